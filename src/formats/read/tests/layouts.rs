use super::*;
use crate::blocks::design::{Design, Kind};
use crate::field::Cell;
use crate::formats::findings::TableFinding;

fn by(block: &str) -> Choices {
    Choices {
        blocks: block.split(',').map(str::to_owned).collect(),
        ..Choices::default()
    }
}

#[test]
fn our_own_layout_comes_back_as_it_was() {
    let plots = [
        ("-1", "=1+1", Kind::Test),
        ("-1", "C", Kind::Check),
        ("b", "C", Kind::Check),
        ("b", "007", Kind::Test),
        ("b", "F", Kind::Filler),
    ];
    let design = Design::from_plots(plots).unwrap();
    let file = crate::formats::layout::write(&design, None);
    assert_eq!(layout(&file).sites()[0].design(), &design);
    assert_eq!(guessed(&file).warnings, []);
}

#[test]
fn the_entry_is_found_under_any_of_its_headers() {
    for header in [
        "entry",
        "Name",
        "LINE",
        "gen",
        "Genotype",
        "id",
        "treatment",
        "accession_name",
        "germplasm",
    ] {
        assert_eq!(
            blocks(&layout(format!("yield,{header},Block\n1.5,A,1\n2,B,1\n3,A,2.0\n"))),
            "1: A B | 2: A"
        );
    }
    assert_eq!(
        blocks(&layout("id,block,entry\np1,1,7\np2,1,8\np3,2,7\n")),
        "1: 7 8 | 2: 7"
    );
    assert_eq!(
        blocks(&layout("block,entry,treatment\n1,7,wet\n1,8,wet\n2,7,wet\n2,9,wet\n")),
        "1: 7 8 | 2: 7 9"
    );
    let choices = Choices {
        entry: Some("2".to_owned()),
        ..by("1")
    };
    assert_eq!(blocks(&layout_with("1,A\n1,B\n2,A\n", &choices)), "1: A B | 2: A");
}

#[test]
fn a_block_lies_within_a_replicate_only_where_the_replicate_is_no_copy_number() {
    let lattice = "rep,block,gen\nR1,1,A\nR1,1,B\nR1,2,C\nR1,2,D\nR2,1,A\nR2,1,C\nR2,2,B\nR2,2,D\n";
    assert_eq!(
        blocks(&layout(lattice)),
        "R1/1: A B | R1/2: C D | R2/1: A C | R2/2: B D"
    );
    assert_warns(lattice, "“block” within “rep”");
    assert_eq!(blocks(&layout_with(lattice, &by("Block"))), "1: A B A C | 2: C D B D");
    let copies = "rep,block,gen\n1,1,A\n1,1,B\n1,1,C\n2,2,A\n1,2,D\n1,2,E\n";
    assert_eq!(blocks(&layout(copies)), "1: A B C | 2: A D E");
    assert_eq!(blocks(&layout("rep,gen\n1,A\n1,B\n2,B\n2,A\n")), "1: A B | 2: B A");
}

#[test]
fn a_fieldhub_field_book_needs_its_blocks_chosen_and_has_no_checks() {
    let file = "ID,EXPT,LOCATION,YEAR,PLOT,ROW,COLUMN,REP,CHECKS,ENTRY,TREATMENT\n1,E,Fargo,2027,101,1,1,1,2,2,G2\n\
                2,E,Fargo,2027,102,1,2,1,0,1,G1\n3,E,Fargo,2027,103,2,2,2,2,2,G2\n\
                4,E,Fargo,2027,104,2,1,NA,0,0,Filler\n";
    assert!(refusal(file).contains("choose “ROW” or “COLUMN” as the block"));
    assert_eq!(blocks(&layout_with(file, &by("column"))), "1: G2 Filler | 2: G1 G2");
    let trial = layout_with(file, &by("ROW"));
    let site = &trial.sites()[0];
    let list = trial.list().unwrap();
    let entries: Vec<_> = site
        .design()
        .entries()
        .iter()
        .map(|entry| (&*entry.name, entry.kind))
        .collect();
    assert_eq!(
        entries,
        [("G1", Kind::Test), ("G2", Kind::Test), ("Filler", Kind::Filler)]
    );
    assert_eq!(site.cells(), [[Cell(1, 1), Cell(1, 2)], [Cell(2, 2), Cell(2, 1)]]);
    assert_eq!((&*site.name, list.entries[1].number), ("Fargo", Some(2)));
    assert_eq!(list.other_columns, ["EXPT", "YEAR"]);
}

#[test]
fn a_digger_design_has_ranges_for_columns() {
    let file = "UNIT,ID,ENTRY,ROW,RANGE,REP,TRT\n1,Axe,1,1,1,1,1\n2,Bow,2,2,1,1,2\n3,Bow,2,1,2,2,2\n4,Axe,1,2,2,2,1\n";
    assert!(refusal(file).contains("choose “ROW” or “RANGE”"));
    assert_eq!(blocks(&layout_with(file, &by("RANGE"))), "1: Axe Bow | 2: Bow Axe");
}

#[test]
fn each_site_is_its_own_design_and_columns_of_the_entry_are_kept() {
    let file = "env,id,block,yield,family\nN,A,1,5,f\nS,A,1,6,f\nN,A,2,7,f\nN,B,2,8,g\n";
    let trial = layout(file);
    assert_eq!(
        trial
            .sites()
            .iter()
            .map(|s| (&*s.name, s.design().plot_count()))
            .collect::<Vec<_>>(),
        [("N", 3), ("S", 1)]
    );
    let list = trial.list().unwrap();
    let rows: Vec<_> = list
        .entries
        .iter()
        .map(|e| (e.site.as_deref().unwrap(), &*e.name, &*e.other[0]))
        .collect();
    assert_eq!(rows, [("N", "A", "f"), ("N", "B", "g"), ("S", "A", "f")]);
    assert_warns(file, "are not kept: “yield”");
}

#[test]
fn a_plot_that_has_no_block_is_explained_and_adds_none_to_the_count() {
    let file = "block,entry,row,col\n1,A,1,1\n1,B,1,2\n2,A,2,1\n2,C,2,2\n,D,3,1\n";
    assert_eq!(blocks(&layout(file)), "1: A B | 2: A C | none: D");
    assert_warns(file, "row 6. Such plots are listed under “none”");
    assert_eq!(layout(file).describe_size(), "3 entries, 5 plots in 2 blocks");
}

#[test]
fn a_flaw_in_a_layout_is_named() {
    assert!(refusal("block,entry\n1,A\n1,B\nNA,C\n").contains("no block under “block” in row 4"));
    assert_warns(
        "block,entry,type\n1,A,check\n2,A,test\n",
        "on only some of its plots, and read as a check: “A”",
    );
    assert_warns("block,entry,row,col\n1,A,1,1\n1,B,1,1\n", "There is no field map.");
    assert_warns("block,entry\n1,A\n2,A \n", "with or without the spaces around it: “A”");
    assert_warns(
        "year,block,entry\n2026,1,A\n2027,1,A\n",
        "“year” changes within a block",
    );
    let renumbered = "block,entry,row,col,plot\n1,A,1,1,1\n2,A,2,1,1\n";
    assert_warns(renumbered, "numbered afresh");
    assert!(layout(renumbered).sites()[0].field().is_some());
    assert_warns("site,block,entry\nNorth.,1,A\nNorth,1,B\n", "kept as different sites");
    assert_warns("block,entry\nb1,A\nB1,B\n", "kept as different blocks");
    assert_warns("block,entry,type\n1,A,check\n1,B,chek\n", "“chek” under “type”");
    assert_eq!(blocks(&layout("block,entry\n1,A\n,B\n2,A\n,C\n")), "1: A B | 2: A C");
    let missing = read(b"block,entry\n1,A\n", &by("blk"), Wanted::Layout)
        .content
        .unwrap_err();
    let finding = TableFinding::NoSuchColumn {
        role: ColumnRole::Block,
        chosen: "blk".into(),
        headers: vec!["block".into(), "entry".into()],
    };
    assert_eq!(missing, finding.into());
    assert_eq!(
        missing.text(),
        "There is no column “blk”. The file has “block” and “entry”."
    );
}

#[test]
fn a_grid_is_read_with_or_without_labels() {
    for file in [
        "A,B,C\nD,A\n",
        "Field plan\n\nBlock 1,A,B,C\nBlock 2,D,A,\n",
        "Block 1\tBlock 2\nA\tD\nB\tA\nC\t\n",
        "Block,Plot 1,Plot 2,Plot 3\n1,A,B,C\n2,D,A,\n",
        ",1,2,3\n1,A,B,C\n2,D,A,\n",
        "Block 1,Block 2,Notes\nA,D,wet\nB,A,\nC,,\n",
        "Plot;Block 1;Block 2\n1;A;D\n2;B;A\n3;C;\n",
    ] {
        assert_eq!(blocks(&layout(file)), "1: A B C | 2: D A", "{file:?}");
    }
    assert_eq!(
        blocks(&layout("1,2,3\n2,4,5\n3,4,6\n")),
        "1: 1 2 3 | 2: 2 4 5 | 3: 3 4 6"
    );
    assert_warns("A,B,C\nD,A\n", "The blocks may be its columns.");
    let columns = layout_with(
        "A,B\nC,A\n",
        &Choices {
            form: Some(FileForm::GridColumns),
            ..Choices::default()
        },
    );
    assert_eq!(blocks(&columns), "1: A C | 2: B A");
    assert_eq!(columns.sites()[0].cells()[1], [Cell(1, 2), Cell(2, 2)]);
}

#[test]
fn blocks_in_braces_are_a_subdesign_its_dual_or_a_whole_design() {
    assert_eq!(
        blocks(&layout("{1, 2}, {1, 3}, {2, 3}")),
        "1: 1 2 4 | 2: 1 3 5 | 3: 2 3 6"
    );
    let dual = Choices {
        form: Some(FileForm::Dual),
        block_size: Some(3),
        ..Choices::default()
    };
    assert_eq!(blocks(&layout_with("{1, 2}, {1, 2}", &dual)), "1: 1 2 3 | 2: 1 2 4");
    assert_eq!(blocks(&layout("{1, 2, 3}, {1, 4, 5}")), "1: 1 2 3 | 2: 1 4 5");
}
