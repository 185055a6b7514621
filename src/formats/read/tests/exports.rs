//! Our own field books, loaded again.

use super::*;
use crate::design::Kind;
use crate::evaluate::evaluate;
use crate::formats::export::{Contents, Details, Export, Format};
use crate::task::Task;
use crate::trial::examples::{any_trial, awkward_trial};
use crate::trial::{Cell, Site};

fn exported(trial: &Trial, format: Format) -> Vec<u8> {
    let details = Details { program: "Wheat".to_owned(), year: 2027, studies: Vec::new() };
    match (Export { trial: trial.clone(), site: None, format, details }).run().unwrap() {
        Contents::Text(text) => text.into_bytes(),
        Contents::Workbook(workbook) => workbook.to_xlsx().unwrap(),
    }
}

/// Each plot's number, position, block, entry and kind, in walking order.
fn planted(site: &Site) -> Vec<(u32, Cell, &str, &str, Kind)> {
    let (design, field) = (&site.design, site.field.as_ref().unwrap());
    let plots = design.plots().map(|(at, plot)| {
        let (entry, block) = (&design.entries()[plot.entry], &design.blocks()[at.block]);
        (field.numbers[at.block][at.plot], field.cells[at.block][at.plot], &*block.name, &*entry.name, entry.kind)
    });
    let mut plots: Vec<_> = plots.collect();
    plots.sort_unstable();
    plots
}

#[test]
fn the_plain_book_gives_the_same_field_and_figures_as_csv_and_as_xlsx() {
    for trial in (0..25).map(|seed| any_trial(seed).1).chain([awkward_trial()]) {
        for format in [Format::Plain, Format::Xlsx] {
            let loaded = layout(exported(&trial, format));
            assert_eq!(loaded.sites.len(), trial.sites.len());
            for (before, after) in trial.sites.iter().zip(&loaded.sites) {
                assert_eq!((&after.name, planted(after)), (&before.name, planted(before)));
                let [was, is] = [before, after].map(|site| evaluate(&site.design).mean_variance().unwrap_or(0.0));
                assert!((was - is).abs() < 1e-9, "{was} became {is}");
            }
        }
    }
}

#[test]
fn a_loaded_book_is_exported_unchanged_with_its_numbers_and_the_users_columns() {
    let trial = awkward_trial();
    let book = exported(&trial, Format::Plain);
    let again = exported(&Trial { name: trial.name, ..layout(&book) }, Format::Plain);
    assert_eq!(String::from_utf8(again), String::from_utf8(book));
}

#[test]
fn the_books_for_field_book_and_breedbase_load_too() {
    let trial = awkward_trial();
    for format in [Format::Fieldbook, Format::BreedbaseTrials] {
        let loaded = layout(exported(&trial, format));
        assert_eq!(loaded.sites.len(), 2);
        let mut sizes = [&trial, &loaded].map(|trial| trial.sites[0].design.block_sizes());
        sizes.iter_mut().for_each(|sizes| sizes.sort_unstable());
        assert_eq!(sizes[0], sizes[1]);
    }
}
