//! Our own field books, loaded again.

use super::*;
use crate::blocks::design::{Design, Kind};
use crate::blocks::evaluate::evaluate;
use crate::blocks::evaluate::reference::assert_close;
use crate::field::Cell;
use crate::formats::export::{Details, Export, ExportContents, Format};
use crate::trial::examples::{any_trial, awkward_trial, built, lines};
use crate::trial::{Doubling, Figures, Room, Site};

fn exported(trial: &Trial, format: Format) -> Vec<u8> {
    let details = Details {
        program: "Wheat".to_owned(),
        year: 2027,
        studies: Vec::new(),
        ..Details::default()
    };
    match (Export {
        trial: trial.clone(),
        site: None,
        format,
        details,
    })
    .run()
    .unwrap()
    {
        ExportContents::Text(text) => text.into_bytes(),
        ExportContents::Workbook(workbook) => workbook.to_xlsx().unwrap(),
    }
}

/// Each plot's number, position, block, entry and kind, in walking order.
fn planted(site: &Site) -> Vec<(u32, Cell, &str, &str, Kind)> {
    let design = site.design();
    let plots = site.placed_plots().map(|plot| {
        let entry = &design.entries()[plot.entry];
        let block = &design.blocks()[plot.place.block];
        (plot.number, plot.cell, &*block.name, &*entry.name, entry.kind)
    });
    let mut plots: Vec<_> = plots.collect();
    plots.sort_unstable();
    plots
}

#[test]
fn every_export_of_a_layout_comes_back_with_the_same_field_and_figures() {
    let filled_with_a_variety = awkward_trial().after(crate::trial::Change::Mark {
        entry: "MARCH1".to_owned(),
        kind: Kind::Filler,
    });
    let mut doubled = lines(21, 1);
    doubled.plan.doubling = Doubling::Drawn(21);
    doubled.plan.sites[0].room = Room::Blocks(3);
    let trials =
        (0..120)
            .map(|seed| any_trial(seed).1)
            .chain([awkward_trial(), filled_with_a_variety, built(&doubled)]);
    for (index, trial) in trials.enumerate() {
        use Format::*;
        for format in [Plain, Xlsx, Fieldbook, Breedbase, BreedbaseTrials, Brapi, Packing] {
            let loaded = layout(exported(&trial, format));
            assert_eq!(loaded.sites().len(), trial.sites().len(), "trial {index} as {format:?}");
            for before in trial.sites() {
                // Breedbase's file for one trial does not name its site.
                let is_nameless = format == Breedbase && trial.sites().len() == 1;
                let after = loaded
                    .sites()
                    .iter()
                    .find(|site| is_nameless || site.name == before.name)
                    .unwrap();
                assert_eq!(planted(after), planted(before), "trial {index} as {format:?}");
                assert_same_figures(after.design(), before.design());
            }
        }
        let design = trial.sites()[0].design();
        assert_same_figures(
            layout(crate::formats::layout::write(design, None)).sites()[0].design(),
            design,
        );
    }
}

#[track_caller]
fn assert_same_figures(found: &Design, expected: &Design) {
    assert_eq!(Figures::of(found).cells(), Figures::of(expected).cells());
    let [found, expected] = [found, expected].map(|design| evaluate(design).mean_variance().unwrap_or(0.0));
    assert_close(found, expected);
}

#[test]
fn a_breedbase_file_whose_replicates_count_copies_keeps_its_blocks() {
    for seed in 0..60 {
        let trial = any_trial(seed).1;
        // Such a file has neither entry numbers nor types, so its fillers are known by their name.
        let plain = String::from_utf8(exported(&trial, Format::Plain)).unwrap();
        let file = plain
            .replacen("entry_number,type", "serial,is_a_control", 1)
            .replace(",test", ",0")
            .replace(",check", ",1");
        let loaded = layout(file.replace(",filler", ",0"));
        for (before, after) in trial.sites().iter().zip(loaded.sites()) {
            assert_eq!(planted(after), planted(before), "seed {seed}");
        }
    }
}

#[test]
fn a_map_or_a_report_is_not_taken_for_a_table() {
    for format in [Format::Map, Format::MapPages, Format::Report] {
        assert!(refusal(exported(&built(&lines(20, 1)), format)).starts_with("This file is a web page or a drawing"));
    }
}

#[test]
fn a_loaded_book_is_exported_unchanged_with_its_numbers_and_the_users_columns() {
    let trial = awkward_trial();
    let book = exported(&trial, Format::Plain);
    let again = exported(&layout(&book).renamed(trial.name()), Format::Plain);
    assert_eq!(String::from_utf8(again), String::from_utf8(book));
}
