//! Each export against its destination's rules, and all of them against the map.

use super::*;
use crate::blocks::design::{Design, Kind};
use crate::field::Cell;
use crate::formats::workbook::CellValue;
use crate::trial::examples::{any_trial, awkward_trial, built, lines};
use crate::trial::{Change, DesignChange, Map, Origin, TrialParts};
use serde_json::Value as Json;
use std::collections::{BTreeMap, HashSet};

type Row = BTreeMap<String, String>;

fn export(trial: &Trial, site: Option<usize>, format: Format) -> Result<ExportContents, String> {
    let details = Details {
        program: "Wheat".to_owned(),
        year: 2027,
        studies: vec!["s-1".to_owned()],
        ..Details::default()
    };
    Export {
        trial: trial.clone(),
        site: site.map(SiteIndex::new),
        format,
        details,
    }
    .run()
    .map_err(|error| error.to_string())
}

fn text(trial: &Trial, site: Option<usize>, format: Format) -> String {
    match export(trial, site, format).unwrap() {
        ExportContents::Text(text) => text,
        ExportContents::Workbook(_) => panic!("{format:?} is text"),
    }
}

fn sheets(trial: &Trial) -> Vec<crate::formats::workbook::Sheet> {
    match export(trial, None, Format::Xlsx).unwrap() {
        ExportContents::Workbook(workbook) => workbook.sheets,
        ExportContents::Text(_) => panic!("xlsx is a workbook"),
    }
}

fn rows(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

fn header(text: &str) -> &str {
    text.lines().next().unwrap()
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).unwrap().1.split_once(end).unwrap().0
}

/// (plot, row, column, entry) of each plot that an SVG draws.
fn drawn(svg: &str) -> Vec<[String; 4]> {
    let plot = |line: &str| {
        let name: String = line
            .split("<tspan")
            .skip(1)
            .map(|span| between(span, ">", "</tspan"))
            .collect();
        let [plot, row, column] =
            ["plot", "row", "column"].map(|it| between(line, &format!("data-{it}=\""), "\"").to_owned());
        [plot, row, column, name]
    };
    let mut plots: Vec<_> = svg
        .lines()
        .filter(|line| line.starts_with("<g data-plot"))
        .map(plot)
        .collect();
    plots.sort_by_key(|plot| plot[0].parse::<u32>().unwrap());
    plots
}

#[test]
fn every_export_lists_the_maps_plots_in_walking_order() {
    for seed in 0..40 {
        let trial = any_trial(seed).1;
        let mut mapped: Vec<[String; 5]> = Vec::new();
        for site in trial.sites() {
            let mut map = Map::of(site);
            map.plots.sort_by_key(|plot| plot.number);
            for plot in &map.plots {
                let numbers = [plot.number, map.rows[plot.y].unwrap(), map.columns[plot.x].unwrap()];
                let [number, row, column] = numbers.map(|number| number.to_string());
                let block = site.design().blocks()[plot.place.block].name.clone();
                mapped.push([
                    number,
                    row,
                    column,
                    site.design().entries()[plot.entry].name.clone(),
                    block,
                ]);
            }
        }
        let read = |format, columns: [&str; 5]| -> Vec<[String; 5]> {
            rows(&text(&trial, None, format))
                .iter()
                .map(|row| columns.map(|column| row[column].clone()))
                .collect()
        };
        let ours = ["plot", "row", "column", "entry", "block"];
        assert_eq!(read(Format::Plain, ours), mapped);
        assert_eq!(read(Format::Fieldbook, ours), mapped);
        assert_eq!(
            read(
                Format::Breedbase,
                [
                    "plot_number",
                    "row_number",
                    "col_number",
                    "accession_name",
                    "block_number"
                ]
            ),
            mapped
        );
        let mut packed = read(Format::Packing, ours);
        let mut sorted = mapped.clone();
        packed.sort();
        sorted.sort();
        assert_eq!(packed, sorted);

        let units: Vec<Json> = serde_json::from_str(&text(&trial, None, Format::Brapi)).unwrap();
        let paths = [
            "observationLevel/levelCode",
            "positionCoordinateY",
            "positionCoordinateX",
            "",
            "observationLevelRelationships/1/levelCode",
        ];
        let unit = |unit: &Json| {
            let at = |path| {
                unit.pointer(&format!("/observationUnitPosition/{path}"))
                    .unwrap_or(&unit["germplasmName"])
            };
            paths.map(|path| at(path).as_str().unwrap().to_owned())
        };
        assert_eq!(units.iter().map(unit).collect::<Vec<_>>(), mapped);

        let without_block: Vec<[String; 4]> = mapped
            .iter()
            .map(|plot| std::array::from_fn(|i| plot[i].clone()))
            .collect();
        for format in [Format::Map, Format::MapPages] {
            let plots: Vec<_> = (0..trial.sites().len())
                .flat_map(|site| drawn(&text(&trial, Some(site), format)))
                .collect();
            assert_eq!(plots, without_block);
        }

        let sheets = sheets(&trial);
        let plain = text(&trial, None, Format::Plain);
        assert_eq!(
            crate::formats::delimited::write(sheets[0].rows.iter().cloned().map(plain::texts)),
            plain
        );
        for row in rows(&plain) {
            let grid = &sheets
                .iter()
                .find(|sheet| sheet.name == format!("Map {}", row["site"]))
                .unwrap()
                .rows;
            let [y, x] = ["row", "column"].map(|line| CellValue::Number(row[line].parse().unwrap()));
            let cell =
                &grid.iter().find(|cells| cells[0] == y).unwrap()[grid[0].iter().position(|it| *it == x).unwrap()];
            assert!(matches!(cell, CellValue::Filled(name, _) if *name == row["entry"]));
        }
    }
}

#[test]
fn plot_names_are_unique_and_an_entry_keeps_its_number_and_counts_its_copies() {
    for trial in (0..40).map(|seed| any_trial(seed).1).chain([awkward_trial()]) {
        let mut names = HashSet::new();
        let mut numbers = BTreeMap::new();
        let mut copies = BTreeMap::new();
        for row in rows(&text(&trial, None, Format::Plain)) {
            assert!(names.insert(row["plot_name"].to_lowercase()));
            assert!(!row["plot_name"].contains([' ', '/', '\\']));
            assert_eq!(
                *numbers
                    .entry(row["entry"].clone())
                    .or_insert(row["entry_number"].clone()),
                row["entry_number"]
            );
            assert_eq!(row["entry_number"].is_empty(), row["type"] == "filler");
            let copy = copies.entry((row["site"].clone(), row["entry"].clone())).or_insert(0);
            *copy += 1;
            assert_eq!(row["rep"], copy.to_string());
        }
        assert_eq!(numbers.values().collect::<HashSet<_>>().len(), numbers.len());
    }
}

#[test]
fn the_plain_book_carries_the_users_numbers_and_columns_and_guards_formulas() {
    let plain = text(&awkward_trial(), None, Format::Plain);
    assert_eq!(
        header(&plain),
        "site,plot,plot_name,row,column,block,rep,entry,entry_number,type,ID,Rep_listed,seed (g)"
    );
    let rows = rows(&plain);
    let row = |name: &str| rows.iter().find(|row| row["entry"] == name).unwrap();
    assert_eq!(
        [
            &row("007")["entry_number"],
            &row("007")["ID"],
            &row("'=1+1")["entry_number"]
        ],
        ["89", "id 1", "90"]
    );
}

#[test]
fn field_book_gets_its_identifier_first_plain_headers_and_exact_names() {
    let trial = awkward_trial();
    let file = text(&trial, None, Format::Fieldbook);
    assert_eq!(
        header(&file),
        "plot_name,site,plot,row,column,block,copy,entry,entry_number,type,ID_listed,Rep_listed,seed_g"
    );
    assert!(rows(&file).iter().any(|row| row["entry"] == "=1+1"));
    assert_eq!(
        Format::Fieldbook.file_name(&trial, Some(SiteIndex::FIRST)),
        "Blé_i_27_i_North_1_FieldBook_app.csv"
    );
    let named = |name: &str| Format::Fieldbook.file_name(&trial.renamed(name), None);
    assert_eq!(
        ["Пшеница", "小麦/春"].map(named),
        ["Пшеница_FieldBook_app.csv", "小麦_春_FieldBook_app.csv"]
    );
    assert!(named(&"麦".repeat(200)).len() < 255);
}

#[test]
fn breedbase_gets_only_its_own_columns_with_digits_from_one() {
    let trial = awkward_trial();
    let plot = "plot_name,accession_name,plot_number,block_number,is_a_control,rep_number,range_number,row_number,\
                col_number,entry_number";
    assert_eq!(header(&text(&trial, Some(1), Format::Breedbase)), plot);
    let several = text(&trial, None, Format::Breedbase);
    assert_eq!(
        header(&several),
        format!("trial_name,breeding_program,location,year,design_type,description,{plot}")
    );
    assert_eq!(
        header(&text(&trial, Some(1), Format::BreedbaseTrials)),
        header(&several)
    );
    let rows = rows(&several);
    for row in &rows {
        let is_filler = row["accession_name"] == "Filler_";
        assert!(
            row.iter()
                .all(|(column, cell)| cell.is_empty() == (is_filler && column == "entry_number"))
        );
        assert_eq!(row["rep_number"], "1");
        assert_eq!(
            [&row["design_type"], &row["year"], &row["breeding_program"]],
            ["p-rep", "2027", "Wheat"]
        );
        assert!(!row["trial_name"].contains(' ') && !row["plot_name"].contains(' '));
        assert_eq!(
            row["is_a_control"],
            if row["accession_name"] == "<b>x</b>" { "1" } else { "0" }
        );
        for (_, cell) in row
            .iter()
            .filter(|(column, cell)| column.ends_with("_number") && !cell.is_empty())
        {
            assert!(plain::whole_number(cell).unwrap() >= 1);
        }
    }
    assert_eq!(
        rows.iter().map(|row| &row["trial_name"]).collect::<HashSet<_>>().len(),
        2
    );
    let blank = Export {
        trial,
        site: None,
        format: Format::Breedbase,
        details: Details::default(),
    };
    assert_eq!(
        blank.run().map_err(|error| error.to_string()),
        Err("Breedbase needs the name of your breeding program.".to_owned())
    );
}

fn loaded(numbers: [u32; 4]) -> Trial {
    let plots = [("I", "a"), ("I", "b"), ("II", "a"), ("II", "c")].map(|(block, entry)| (block, entry, Kind::Test));
    let cells = vec![vec![Cell(5, 9), Cell(5, 8)], vec![Cell(900_000, 9), Cell(900_000, 8)]];
    let numbers: Vec<Vec<u32>> = numbers.chunks(2).map(<[u32]>::to_vec).collect();
    let mut parts = TrialParts::called("Old");
    let site = parts.add_site("Site 1", &Design::from_plots(plots).unwrap(), Origin::Unknown);
    site.lay_out_as_given(&cells, Some(numbers)).unwrap();
    parts.into_trial()
}

#[test]
fn a_loaded_layout_keeps_its_positions_and_numbers() {
    let trial = loaded([40, 30, 20, 10]);
    let plain = text(&trial, None, Format::Plain);
    assert_eq!(
        plain.lines().nth(1),
        Some("Site 1,10,Old_Site_1_10,900000,8,II,1,c,3,test")
    );
    assert_eq!(
        text(&trial, None, Format::Breedbase).lines().nth(1),
        Some("Old_Site_1_10,c,10,2,0,1,8,900000,8,3")
    );
    assert!(text(&trial, None, Format::Map).len() < 5_000);
    let report = text(&trial, None, Format::Report);
    assert!(report.contains("Twinplot did not randomise them") && !report.contains("at random"));
    assert!(
        export(&loaded([0, 1, 2, 3]), None, Format::Breedbase)
            .unwrap_err()
            .contains("has a plot 0")
    );
}

#[test]
fn brapi_units_name_their_axes_and_levels() {
    let units: Vec<Json> = serde_json::from_str(&text(&awkward_trial(), None, Format::Brapi)).unwrap();
    let mut types = HashSet::new();
    for unit in &units {
        let position = &unit["observationUnitPosition"];
        assert_eq!(
            [
                &position["positionCoordinateXType"],
                &position["positionCoordinateYType"]
            ],
            ["GRID_COL", "GRID_ROW"]
        );
        let related = position["observationLevelRelationships"].as_array().unwrap();
        let levels = [&related[0], &related[1], &position["observationLevel"]];
        assert_eq!(levels.map(|level| &level["levelName"]), ["rep", "block", "plot"]);
        assert!(
            levels
                .iter()
                .all(|level| level["levelOrder"].is_u64() && level["levelCode"].is_string())
        );
        assert!(unit["observationUnitName"].is_string());
        assert_eq!(related[0]["levelCode"], "1");
        assert_eq!(
            unit["additionalInfo"]["entry_number"].is_string(),
            position["entryType"] != "FILLER"
        );
        types.insert(position["entryType"].as_str().unwrap());
    }
    assert_eq!(types, HashSet::from(["TEST", "CHECK", "FILLER"]));
    assert_eq!(
        [&units[0]["studyDbId"], &units[units.len() - 1]["studyDbId"]],
        ["s-1", "Blé_i_27_i_north_1_2"]
    );
}

#[test]
fn users_text_stays_text_in_the_map_and_the_report() {
    let trial = awkward_trial();
    for format in [Format::Map, Format::MapPages, Format::Report] {
        let markup = text(&trial, Some(0), format);
        assert!(
            markup.contains("&lt;b&gt;x&lt;/b&gt;") && markup.contains("Blé &lt;i&gt;27"),
            "{format:?}"
        );
        assert!(
            !markup.contains("<b>") && !markup.contains("<i>27") && !markup.contains('\u{1}'),
            "{format:?}"
        );
    }
}

#[test]
fn the_packing_list_keeps_an_entrys_packets_together_and_weighs_them() {
    let mut draft = crate::trial::Draft::sample(3);
    draft.plan.set_site_count(2);
    let rows = rows(&text(&built(&draft), None, Format::Packing));
    assert!(rows.is_sorted_by_key(|row| row["entry_number"].parse::<u32>().unwrap()));
    for (packets, listed) in rows.chunk_by(|a, b| a["entry"] == b["entry"]).zip(&draft.list.entries) {
        let last = &packets[packets.len() - 1];
        let grams = 50.0 * packets.len() as f64;
        assert_eq!([&last["entry"], &last["packet"]], [&listed.name, &last["packets"]]);
        assert_eq!(last["grams_in_all"], grams.to_string());
        assert_eq!(
            last["grams_left"].trim_start_matches('\''),
            listed.stock.map(|it| (it - grams).to_string()).unwrap_or_default()
        );
    }
}

#[test]
fn the_report_has_the_seed_the_figures_the_paper_and_the_formula() {
    let trial = built(&lines(47, 77));
    let report = text(&trial, None, Format::Report);
    let variance = crate::blocks::evaluate::evaluate(trial.sites()[0].design())
        .mean_variance()
        .unwrap();
    for part in [
        "The randomisation number was 77.",
        &format!("<td>{variance:.4}</td>"),
        "Rahul Mukerjee",
        "\nfit &lt;- lm(yield ~ block + entry",
    ] {
        assert!(report.contains(part), "{part}");
    }
}

#[test]
fn the_report_names_the_draws_seed_only_while_the_draw_stands() {
    let trial = built(&lines(47, 77)).shuffled(
        None,
        crate::field::Randomisation {
            seed: 5,
            twins_apart: false,
        },
    );
    let report = text(&trial, None, Format::Report);
    assert!(
        report.contains("drawn at random, with randomisation number 77.")
            && report.contains("The randomisation number was 5.")
    );
    let other = trial.after(Change::Design(
        SiteIndex::FIRST,
        DesignChange::Repair(built(&lines(47, 78)).sites()[0].design().clone()),
    ));
    assert!(!text(&other, None, Format::Report).contains("drawn at random"));
}

#[test]
fn a_design_that_a_search_replaced_cannot_be_exported_until_it_is_randomised() {
    let draft = lines(47, 1);
    let trial = built(&draft);
    let dealt = draft.initial_allocation(&draft.resolve().unwrap().sites[0]);
    let replaced = trial.after(Change::Design(
        SiteIndex::FIRST,
        DesignChange::Found(dealt, Origin::SetUp),
    ));
    for format in [Format::Plain, Format::Xlsx, Format::Brapi, Format::Map, Format::Report] {
        assert_eq!(
            export(&replaced, None, format),
            Err("“Site 1” has not been randomised yet.".to_owned())
        );
    }
    assert!(export(&replaced.shuffled(None, draft.plan.randomisation), None, Format::Plain).is_ok());
}

#[test]
fn the_packing_list_keeps_the_users_columns_and_comes_in_drilling_order() {
    let trial = awkward_trial();
    let [packed, drilled, book] =
        [Format::Packing, Format::Drilling, Format::Plain].map(|format| rows(&text(&trial, None, format)));
    let of = |rows: &[Row]| {
        Vec::from_iter(
            rows.iter()
                .map(|row| ["plot_name", "ID", "Rep_listed"].map(|it| row[it].clone())),
        )
    };
    assert_eq!(of(&drilled), of(&book));
    assert_eq!(HashSet::<_>::from_iter(of(&packed)), HashSet::from_iter(of(&book)));
    assert!(drilled.iter().all(|row| row["drilling_order"] == row["plot"]));
}

#[test]
fn labels_start_after_the_used_ones_and_keep_names_as_text() {
    let labels = |used| {
        let details = Details {
            labels: LabelPaper {
                used,
                ..LabelPaper::default()
            },
            ..Details::default()
        };
        Export {
            trial: awkward_trial(),
            site: None,
            format: Format::PacketLabels,
            details,
        }
        .run()
    };
    let Ok(ExportContents::Text(page)) = labels(20) else {
        panic!("it is text")
    };
    assert_eq!(
        Vec::from_iter(
            page.split("<section>")
                .skip(1)
                .map(|sheet| sheet.matches("<svg").count())
        ),
        [1, 21, 14]
    );
    assert!(
        page.contains("&lt;b&gt;x&lt;/b&gt;")
            && !page.contains("<b>")
            && !page.contains("<i>")
            && !page.contains('\u{1}')
    );
    assert_eq!(
        labels(21).unwrap_err().to_string(),
        "This sheet has 21 labels, so at most 20 of them can be used already."
    );
}
