//! Columns that are told by their values, under headers that no list of ours has.

use super::*;
use crate::blocks::design::Kind;
use crate::field::Cell;
use crate::numeric::random::Random;

/// An augmented trial of three blocks, with a row made by `row` from each plot's number, block and name.
fn augmented(header: &str, row: impl Fn(usize, usize, &str) -> String) -> String {
    let names = "Alder Birch A B C Birch D Alder E F G H Alder Birch I".split(' ');
    names.enumerate().fold(header.to_owned(), |file, (plot, name)| {
        file + "\n" + &row(plot + 1, plot / 5 + 1, name)
    })
}

fn of_kind(trial: &Trial, kind: Kind) -> Vec<&str> {
    trial.sites()[0]
        .design()
        .entries()
        .iter()
        .filter(|entry| entry.kind == kind)
        .map(|entry| &*entry.name)
        .collect()
}

fn sizes(trial: &Trial) -> Vec<(&str, usize, usize)> {
    trial
        .sites()
        .iter()
        .map(|site| (&*site.name, site.design().blocks().len(), site.design().entries().len()))
        .collect()
}

#[test]
fn names_repeat_where_a_serial_number_does_not() {
    for header in [
        "entry,block,Bezeichnung",
        "id,block,cult",
        "entry,block,seed_name",
        "Kennung,block,Bezeichnung",
    ] {
        let trial = layout(augmented(header, |plot, block, name| format!("{plot},{block},{name}")));
        assert!(
            blocks(&trial).starts_with("1: Alder Birch A B C |"),
            "{header}: {}",
            blocks(&trial)
        );
    }
    let by_family = augmented("entry,block,family", |plot, block, _| {
        format!("{plot},{block},F{}", plot % 5)
    });
    assert!(blocks(&layout(by_family)).starts_with("1: 1 2 3 4 5 |"));
}

#[test]
fn a_column_that_picks_out_the_much_replicated_entries_is_their_type() {
    let marked = |header: &str, [check, test]: [&str; 2]| {
        augmented(&format!("block,entry,{header}"), |_, block, name| {
            format!("{block},{name},{}", if name.len() > 1 { check } else { test })
        })
    };
    for (header, labels) in [
        ("Gruppe", ["alt", "neu"]),
        ("type", ["2", "1"]),
        ("status", ["1", "0"]),
        ("genoCheck", ["isCheck", "noCheck"]),
    ] {
        assert_eq!(
            of_kind(&layout(marked(header, labels)), Kind::Check),
            ["Alder", "Birch"],
            "{header}"
        );
    }
    let file = marked("Gruppe", ["alt", "neu"]);
    assert!(
        of_kind(
            &layout_with(&file, &remedied(&file, "Do without this column")),
            Kind::Check
        )
        .is_empty()
    );
    // A bare number may be a score, so its entries are only offered.
    let scored = marked("awns", ["1", "0"]);
    assert!(of_kind(&layout(&scored), Kind::Check).is_empty());
    assert_eq!(
        of_kind(
            &layout_with(&scored, &remedied(&scored, "Make them checks")),
            Kind::Check
        ),
        ["Alder", "Birch"]
    );
    let treated = augmented("block,entry,water", |plot, block, name| {
        format!("{block},{name},{}", ["control", "dry", "dry"][plot % 3])
    });
    assert!(of_kind(&layout(treated), Kind::Check).is_empty());
    assert!(list("name,class\nA,S2\nB,Check\nC,S2\nD,S3\n").entries[1].check);
}

#[test]
fn a_flag_on_only_some_of_an_entrys_plots_goes_by_the_majority() {
    let file = augmented("block,entry,is_a_control", |plot, block, name| {
        format!("{block},{name},{}", u8::from([1, 2, 8].contains(&plot)))
    });
    assert_eq!(of_kind(&layout(&file), Kind::Check), ["Alder"]);
    assert_eq!(
        of_kind(&layout_with(&file, &remedied(&file, "Make it a check")), Kind::Check),
        ["Alder", "Birch"]
    );
    assert_warns("block,entry,check\n1,A,1\n1,B,1\n", "“check” marks every entry");
}

/// Two sites with the same entries in other orders. `row` makes a row from the site, the plot's index and its name.
fn two_sites(header: &str, row: impl Fn(&str, usize, &str) -> String) -> String {
    let mut random = Random::new(1);
    let mut file = header.to_owned();
    for site in ["Ash", "Oak"] {
        let mut singles: Vec<String> = (1..=30).map(|line| format!("L{line}")).collect();
        random.shuffle(&mut singles);
        let names = singles
            .chunks(5)
            .flat_map(|block| block.iter().map(String::as_str).chain(["K"]));
        names
            .enumerate()
            .for_each(|(plot, name)| file += &format!("\n{}", row(site, plot, name)));
    }
    file
}

#[test]
fn pooled_sites_are_parted_whatever_their_column_is_called() {
    let parted = [("Ash", 6, 31), ("Oak", 6, 31)];
    let by_positions = two_sites("score,Kreis,row,col,block,gen", |site, plot, name| {
        format!(
            "{},{site},{},{},{1},{name}",
            (plot * 7 + site.len()) % 9,
            plot / 6 + 1,
            plot % 6 + 1
        )
    });
    let by_numbers = two_sites("Kreis,plot,block,gen", |site, plot, name| {
        format!("{site},{},{},{name}", plot + 1, plot / 6 + 1)
    });
    let stacked = two_sites("Kreis,block,gen", |site, plot, name| {
        format!("{site},{},{name}", plot / 6 + 1)
    });
    for file in [&by_positions, &by_numbers, &stacked] {
        assert_eq!(sizes(&layout(file)), parted, "{}", &file[..30]);
        assert_eq!(layout_with(file, &remedied(file, "Read them as one")).sites().len(), 1);
    }
    let years = two_sites("loc,year,block,gen", |site, plot, name| {
        format!("Hill,{site},{},{name}", plot / 6 + 1)
    });
    let more = years
        .lines()
        .skip(1)
        .map(|line| format!("\n{}", line.replace("Hill", "Dale")))
        .collect::<String>();
    let names: Vec<String> = layout(years + &more)
        .sites()
        .iter()
        .map(|site| site.name.clone())
        .collect();
    assert_eq!(names, ["Hill/Ash", "Hill/Oak", "Dale/Ash", "Dale/Oak"]);
}

#[test]
fn a_trait_that_only_one_site_scored_is_not_the_site() {
    for scale in [1.0, 0.25] {
        let file = two_sites("mites,row,col,gen,block", |site, plot, name| {
            let score = if site == "Ash" {
                (scale * (plot % 5) as f64).to_string()
            } else {
                "NA".to_owned()
            };
            format!("{score},{},{},{name},{0}", plot / 6 + 1, plot % 6 + 1)
        });
        assert_eq!(layout(&file).sites().len(), 1);
        assert_warns(&file, "several sites may have been read as one");
    }
}

#[test]
fn a_flag_may_be_written_as_a_number_with_a_point() {
    let trial = layout("block,entry,local check,is_a_filler\n1,A,1.0,0.0\n1,B,0.0,0.0\n1,C,0.0,1.0\n1,D,0.0,0.0\n");
    assert_eq!(
        [Kind::Check, Kind::Filler].map(|kind| of_kind(&trial, kind)),
        [["A"], ["C"]]
    );
}

#[test]
fn a_column_that_splits_one_field_is_not_taken_for_sites() {
    let file = two_sites("year,row,col,block,gen", |site, plot, name| {
        format!(
            "{site},{},{},{0},{name}",
            plot / 6 + 1,
            plot % 6 + 1 + 6 * usize::from(site == "Oak")
        )
    });
    assert_eq!(sizes(&layout(&file)), [("Site 1", 6, 31)]);
    assert_eq!(
        layout_with(&file, &remedied(&file, "Each “year” is a site"))
            .sites()
            .len(),
        2
    );
}

/// A lattice of 36 entries in two replicates of six blocks, less the plots that are `lost`.
fn lattice(site: &str, lost: impl Fn(usize) -> bool) -> String {
    let plot = |plot: usize| {
        format!(
            "{site},{},{},L{}\n",
            plot / 36 + 1,
            plot % 36 / 6 + 1,
            if plot < 36 { plot } else { plot % 6 * 6 + plot % 36 / 6 }
        )
    };
    (0..72).filter(|&plot| !lost(plot)).map(plot).collect()
}

#[test]
fn nesting_is_decided_site_by_site_and_survives_lost_plots() {
    let mut random = Random::new(1);
    for _ in 0..200 {
        let lost: Vec<bool> = (0..72).map(|plot| plot % 6 > 1 && random.below(4) == 0).collect();
        let trial = layout(format!("site,rep,block,entry\n{}", lattice("A", |plot| lost[plot])));
        assert_eq!(trial.sites()[0].design().blocks().len(), 12, "{lost:?}");
    }
    let copies = "B,1,1,K\nB,1,1,P\nB,1,1,Q\nB,2,2,K\nB,1,2,R\nB,1,2,S\n";
    let complete = "C,1,,K\nC,1,,P\nC,2,,P\nC,2,,K\n";
    let file = format!("site,rep,block,entry\n{}{copies}{complete}", lattice("A", |_| false));
    assert_eq!(sizes(&layout(&file)), [("A", 12, 36), ("B", 2, 5), ("C", 2, 2)]);
    assert_warns(&file, "At “B”, a block is taken to be “block” alone");
    assert_eq!(
        sizes(&layout(format!("site,Wdh,block,entry\n{}", lattice("A", |_| false)))),
        [("A", 12, 36)]
    );
}

#[test]
fn true_replicates_may_have_blocks_of_very_different_sizes() {
    let block =
        |replicate: usize, entry: usize| [[1, 2, 2, 2, 2, 2, 2, 3], [3, 1, 1, 1, 1, 1, 1, 2]][replicate - 1][entry / 2];
    let rows: String = (1..=2)
        .flat_map(|rep| (0..16).map(move |entry| format!("{rep},{},L{entry}\n", block(rep, entry))))
        .collect();
    assert_eq!(sizes(&layout(format!("rep,block,entry\n{rows}"))), [("Site 1", 6, 16)]);
}

#[test]
fn a_year_parts_trials_that_share_few_entries_and_a_weight_does_not() {
    let file = |header: &str| {
        let rows = (0..24).map(|plot| {
            format!(
                "{},{},L{}\n",
                2025 + plot % 2,
                plot / 6 + 1,
                if plot % 6 < 2 { 0 } else { plot }
            )
        });
        format!("{header},block,entry\n{}", rows.collect::<String>())
    };
    assert_eq!(sizes(&layout(file("Ano"))), [("2025", 4, 9), ("2026", 4, 9)]);
    assert_eq!(layout(file("Field weight")).sites().len(), 1);
}

#[test]
fn the_partner_of_a_row_or_a_range_is_the_column_that_makes_a_grid_with_it() {
    let file = augmented("block,range,Spur,score,gen", |plot, block, name| {
        format!("{block},{block},{},{},{name}", (plot - 1) % 5 + 1, plot % 2)
    });
    assert_eq!(layout(file).sites()[0].cells()[2][..2], [Cell(3, 1), Cell(3, 2)]);
}

#[test]
fn what_was_passed_over_can_be_had_by_its_remedy() {
    let alike = "block,entry\n1,Alder\n1,A\n2,ALDER\n2,B\n";
    assert_eq!(
        blocks(&layout_with(alike, &remedied(alike, "Read them as one"))),
        "1: Alder A | 2: Alder B"
    );
    let last = "name,reps\nA,1\nB,1\nMean,2\n";
    assert_eq!(
        (
            names(last).len(),
            list_with(last, &remedied(last, "Read it as data")).entries.len()
        ),
        (2, 3)
    );
    let stray = "block,entry\n1,A\n1,B\nNA,C\n";
    assert_eq!(
        of_kind(
            &layout_with(stray, &remedied(stray, "Read those plots as fillers")),
            Kind::Filler
        ),
        ["C"]
    );
    let both = "block,entry,type\n1,A,check\n1,B,test\n2,A,test\n";
    assert_eq!(of_kind(&layout(both), Kind::Check), ["A"]);
    assert_eq!(
        of_kind(&layout_with(both, &remedied(both, "Make it a test entry")), Kind::Test),
        ["A", "B"]
    );
    let gaps = "block,entry\n1,A\n1,NA\n2,A\n2,NA\n";
    assert_eq!(
        of_kind(&layout_with(gaps, &remedied(gaps, "Make it a filler")), Kind::Filler),
        ["NA"]
    );
    let two_tables = "code,entry,source\n1,A,x\n2,B,x\n3,C,x\n\n,Trait,reps\n,Height,2\n";
    assert_eq!(
        (
            names(two_tables).len(),
            list_with(two_tables, &remedied(two_tables, "The table ends at row 4"))
                .entries
                .len()
        ),
        (5, 3)
    );
    assert_eq!(names("name\nGuard\nBlank\nA\n"), ["Guard", "A"]);
}

#[test]
fn a_code_page_is_told_by_its_text() {
    use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
    for (encoding, typed) in [
        (WINDOWS_1251, ["Безостая", "Мироновская", "Саратовская", "Дон"]),
        (GBK, ["济麦二十二号", "郑单九五八", "扬麦对照", "中黄十三"]),
        (SHIFT_JIS, ["コシヒカリ", "あきたこまち", "日本晴", "ひとめぼれ"]),
        (EUC_KR, ["삼광벼", "신동진", "새누리", "오대벼"]),
        (WINDOWS_1250, ["Łęczyńska", "Żółtka", "Świętokrzyska", "Małopolska"]),
        (WINDOWS_1252, ["Cañete", "Maíz Peña", "São João", "Müller"]),
    ] {
        assert_eq!(names(encoding.encode(&format!("name\n{}", typed.join("\n"))).0), typed);
    }
}

#[test]
fn a_servers_observation_units_are_a_layout() {
    let unit = |name: &str, x: u32, level: &str| {
        let position = serde_json::json!({
            "positionCoordinateX": x,
            "positionCoordinateXType": "GRID_ROW",
            "positionCoordinateY": "1",
            "observationLevel": { "levelName": level },
            "observationLevelRelationships": [{ "levelName": "block", "levelCode": 1 }],
        });
        serde_json::json!({ "germplasmName": name, "studyDbId": 7, "observationUnitPosition": position })
    };
    let file = format!(
        r#"{{"metadata":{{}},"result":{{"data":[{},{},{}]}}}}"#,
        unit("A", 1, "plot"),
        unit("B", 2, "plot"),
        unit("B", 2, "plant")
    );
    let trial = layout(&file);
    assert_eq!(
        (blocks(&trial), &trial.sites()[0].cells()[0][..]),
        ("1: A B".to_owned(), &[Cell(1, 1), Cell(2, 1)][..])
    );
    assert_warns(&file, "not being a plot: 1 unit.");
}
