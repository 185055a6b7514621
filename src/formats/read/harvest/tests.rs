//! Harvest files of each form, read and joined to a trial.

mod planned;
mod sequences;
mod shapes;

use super::*;
use crate::formats::export::{Details, Export, ExportContents, Format};
use crate::formats::findings::UnreadCells;
use crate::harvest::Value;
use crate::trial::{Blanks, Joined, Loading, examples};
use std::io::Write;

fn read(text: &str) -> HarvestFile {
    read_harvest(text.as_bytes(), &Choices::default()).unwrap().worded()
}

/// Twelve entries at two sites, whose plots are called Test_Site_1_1 and so on.
fn trial() -> Trial {
    let mut draft = examples::lines(12, 1);
    draft.plan.set_site_count(2);
    examples::built(&draft)
}

fn joined(text: &str) -> Joined {
    trial().loaded(&Loading::of(read(text).tables)).unwrap()
}

/// The values under `header`, each with its site and its plot's number.
fn values(joined: &Joined, header: &str) -> Vec<(usize, u32, f64)> {
    let harvest = joined.trial.harvest().unwrap();
    let plots = harvest.plots.iter().zip(&harvest.column(header).unwrap().values);
    plots
        .filter_map(|(plot, value)| Some((plot.site, plot.number?, value.number()?)))
        .collect()
}

#[test]
fn with_no_entry_column_the_first_trait_is_not_taken_for_one() {
    let joined = joined("site,plot,yield,height\nSite 1,1,4,81\nSite 1,2,5,80\nSite 1,3,6,79\n");
    let harvest = joined.trial.harvest().unwrap();
    let mut traits = harvest.traits();
    traits.sort_unstable();
    assert_eq!(traits, ["height", "yield"]);
}

#[test]
fn a_site_that_was_added_after_the_first_harvest_takes_its_values() {
    let first = examples::built(&examples::lines(12, 1))
        .loaded(&Loading::of(read("plot_name,yield\nTest_Site_1_1,4\n").tables));
    let mut draft = crate::trial::Draft::revision_of(&first.unwrap().trial, 0);
    draft.plan.set_site_count(2);
    let both = examples::built(&draft)
        .loaded(&Loading::of(read("plot_name,yield\nTest_Site_2_3,5\n").tables))
        .unwrap();
    assert_eq!(values(&both, "yield"), [(0, 1, 4.0), (1, 3, 5.0)]);
}

/// The yields of a small layout that has these cells, and the warnings.
fn yields(separator: &str, cells: &[&str]) -> (Vec<Value>, String) {
    let line = |(row, cell): (usize, &&str)| format!("1{separator}L{row}{separator}\"{cell}\"\n");
    let file = read(&format!(
        "block{separator}entry{separator}yield\n{}",
        cells.iter().enumerate().map(line).collect::<String>()
    ));
    let warnings = file
        .warnings
        .iter()
        .map(|note| note.text.clone())
        .chain(file.unread.iter().map(UnreadCells::text));
    (file.tables[0].columns[2].values.clone(), warnings.collect())
}

#[test]
fn our_field_book_with_a_trait_added_joins_whole_and_is_a_trial_by_itself() {
    let export = Export {
        trial: trial(),
        site: None,
        format: Format::Plain,
        details: Details::default(),
    };
    let Ok(ExportContents::Text(book)) = export.run() else {
        panic!("a CSV file is text")
    };
    let added = |(row, line): (usize, &str)| {
        if row == 0 {
            format!("{line},Yield t/ha\n")
        } else {
            format!("{line},{row}\n")
        }
    };
    let text: String = book.lines().enumerate().map(added).collect();
    let joined = joined(&text);
    assert_eq!(
        (&*joined.summary(), joined.doubts.len()),
        ("Joined to the trial by each plot’s name: 30 rows.", 0)
    );
    assert_eq!(values(&joined, "Yield t/ha")[16], (1, 2, 17.0));
    let own = read(&text).own.unwrap().0.harvest().unwrap();
    let harvest = joined.trial.harvest().unwrap();
    assert_eq!(
        (harvest.traits(), &own.plots, &own.columns),
        (vec!["Yield t/ha"], &harvest.plots, &harvest.columns)
    );
    assert_eq!(
        serde_json::from_str::<Trial>(&serde_json::to_string(&joined.trial).unwrap()).unwrap(),
        joined.trial
    );
}

#[test]
fn field_books_two_exports_join_on_the_plots_name_alone_or_zipped() {
    let table =
        "\"plot_name\",\"height\"\n\"Test_Site_1_10\",\"0\"\n\"Test_Site_1_2\",\"NA\"\n\"Test_Site_2_1\",\"7.5\"\n";
    assert_eq!(values(&joined(table), "height"), [(0, 10, 0.0), (1, 1, 7.5)]);
    let database = "plot_name,plot,trait,value,timestamp,person,location,number\n\
        Test_Site_1_3,3,yield,4.5,t,,1.5;2.5,1\n\
        Test_Site_1_4,4,yield,5,t,,,1\nTest_Site_1_3,3,yield,6,t,,,2\n\
        Test_Site_1_5,5,ears,9,t,,,1\nTest_Site_1_4,4,ears,many,t,,,1\n";
    let file = read(database);
    assert!(
        file.warnings[0]
            .text
            .starts_with("Some plots have several observations of “yield”.")
    );
    let unread = UnreadCells {
        header: "ears".into(),
        cells: vec![(6, "many".into())],
    };
    assert_eq!(file.unread, [unread]);
    assert_eq!(values(&joined(database), "yield"), [(0, 3, 4.5), (0, 4, 5.0)]);
    assert_eq!(values(&joined(database), "yield (2)"), [(0, 3, 6.0)]);

    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in [("a_table.csv", table), ("b_database.csv", database)] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    let both = read_harvest(&zip.finish().unwrap().into_inner(), &Choices::default()).unwrap();
    let harvest = trial()
        .loaded(&Loading::of(both.tables))
        .unwrap()
        .trial
        .harvest()
        .unwrap();
    assert_eq!(harvest.traits(), ["yield", "yield (2)", "height", "ears"]);
}

#[test]
fn what_does_not_match_is_named_and_another_trial_is_refused() {
    let sown = |plot: usize| trial().unharvested().plots[plot].entry.clone();
    let rows = [
        (1, sown(0)),
        (2, sown(1)),
        (3, sown(2)),
        (4, "Other".to_owned()),
        (99, sown(0)),
        (1, sown(0)),
    ];
    let text: String = rows
        .iter()
        .map(|(plot, entry)| format!("site 1,{plot},{entry},1.5\n"))
        .collect();
    let found = joined(&format!("site,plot,entry,yield\n{text}"));
    let doubts = found.doubts.iter().map(ToString::to_string).collect::<String>();
    for part in [
        "row 5 has “Other”, where the trial has",
        "row 6 names a plot that",
        "row 7 is a plot that an earlier",
        "The file has no usable row for 12 plots",
    ] {
        assert!(doubts.contains(part), "{doubts}");
    }
    let again = found
        .trial
        .loaded(&Loading::of(
            read("plot_name,yield\nOats_Site_1_1,2\nOats_Site_1_2,\n").tables,
        ))
        .unwrap();
    assert_eq!(values(&again, "yield"), [(0, 1, 2.0), (0, 3, 1.5)]);
    assert!(again.doubts[0].to_string().contains("begin “Oats_Site_1”"));
    let refusal = trial()
        .loaded(&Loading::of(read("plot,entry,yield\n1,A,2\n2,B,3\n").tables))
        .unwrap_err();
    assert!(
        refusal.to_string().ends_with("row 2 does not say which site it is at."),
        "{refusal}"
    );
}

#[test]
fn numbers_are_read_under_either_mark_and_a_doubt_is_told() {
    let numbers = |numbers: &[f64]| numbers.iter().copied().map(Value::Number).collect::<Vec<_>>();
    for (separator, cells, expected) in [
        (",", ["1.234", "0", "'-2"], [1.234, 0.0, -2.0]),
        (";", ["1.234", "12,5", "−3,25"], [1234.0, 12.5, -3.25]),
        ("\t", ["1,234", "1,234.5", "-123,456.5"], [1234.0, 1234.5, -123_456.5]),
        (",", ["12,5", "12.5", "1e2"], [12.5, 12.5, 100.0]),
    ] {
        assert_eq!(
            yields(separator, &cells),
            (numbers(&expected), String::new()),
            "{cells:?}"
        );
    }
    for (separator, cells, taken) in [
        (";", ["1.234", "999", "2.500"], "read as 1.234. It could be 1234"),
        (";", ["1,234", "999", "2,500"], "read as 1.234. It could be 1234"),
        (",", ["1,234", "999", "2,500"], "read as 1234. It could be 1.234"),
        (";", ["1.234", "1,5", "2.5"], "read as 1.234. It could be 1234"),
    ] {
        assert!(yields(separator, &cells).1.contains(taken), "{cells:?}");
    }
    let (values, warnings) = yields(",", &["", "NA", ".", "0", "4", "about 5"]);
    assert_eq!(
        values[..4],
        [Value::Missing, Value::Missing, Value::Missing, Value::Number(0.0)]
    );
    assert_eq!(warnings, "Not a number, under “yield”: row 7 has “about 5”.");
}
