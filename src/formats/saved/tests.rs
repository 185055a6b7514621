//! Saved files of every version, whole and damaged.

use super::*;
use crate::blocks::evaluate::Criterion;
use crate::blocks::search::{Effort, Searched, Settings};
use crate::field::{Cell, Randomisation};
use crate::formats::export::{Details, Export, ExportContents, Format};
use crate::formats::{link, stored};
use crate::harvest::Harvest;
use crate::trial::examples::{any_trial, awkward_trial};
use crate::trial::{Content, Draft, Origin, SiteIndex};
use serde_json::Value;

/// Users have files like these: never change them.
pub const VERSION_1: &str = include_str!("../../../tests/fixtures/version-1.twinplot.json");
const VERSION_2: &str = include_str!("../../../tests/fixtures/version-2.twinplot.json");

/// A file that release 1 made.
macro_rules! of_release_1 {
    ($name:literal) => {
        include_str!(concat!("../../../tests/fixtures/release-1/", $name))
    };
}

/// A file that release 2 made.
macro_rules! of_release_2 {
    ($name:literal) => {
        include_str!(concat!("../../../tests/fixtures/release-2/", $name))
    };
}

const VERSION_3: &str = include_str!("../../../tests/fixtures/version-3.twinplot.json");

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn field_book(trial: Trial, site: Option<SiteIndex>) -> String {
    match (Export {
        trial,
        site,
        format: Format::Plain,
        details: Details::default(),
    })
    .run()
    {
        Ok(ExportContents::Text(book)) => Format::Plain.for_download(&book),
        other => panic!("there is no field book: {other:?}"),
    }
}

/// A file of today's version with only the keys that version 1 has.
fn as_version_1(file: &str) -> Value {
    let mut file = json(file);
    file["version"] = 1.into();
    for site in file["trial"]["sites"].as_array_mut().unwrap() {
        site.as_object_mut()
            .unwrap()
            .retain(|key, _| !["made", "exported_as"].contains(&key.as_str()));
    }
    file
}

#[test]
fn a_version_1_file_keeps_every_key_and_plants_the_same_field() {
    let trial = read(VERSION_1).unwrap();
    assert_eq!(as_version_1(&write(&trial)), json(VERSION_1));
    let book = field_book(trial, Some(SiteIndex::FIRST));
    let plot = |line: &str| {
        [1, 3, 4, 7, 9]
            .map(|column| line.split(',').nth(column).unwrap())
            .join(" ")
    };
    let planted = [
        "101 1 1 007 test",
        "102 1 2 Standard check",
        "103 1 3 '=1+1 test",
        "201 2 3 007 test",
        "202 2 2 Standard check",
        "203 2 1 Filler filler",
    ];
    assert_eq!(book.lines().skip(1).map(plot).collect::<Vec<_>>(), planted);
}

#[test]
fn the_file_the_link_and_the_storage_of_release_1_give_its_field_book_even_when_renamed() {
    let storage = json(of_release_1!("storage.json"));
    let key = storage["local"]["twinplot/last"].as_str().unwrap();
    for trial in [
        read(of_release_1!("trial.twinplot.json")).unwrap(),
        link::read(of_release_1!("link.txt").strip_prefix("#/open/").unwrap()).unwrap(),
        stored::read(storage["local"][key].as_str().unwrap()).unwrap(),
    ] {
        assert_eq!(as_version_1(&write(&trial)), json(of_release_1!("trial.twinplot.json")));
        assert!(trial.sites().iter().all(|site| site.origin == Origin::SetUp));
        let renamed = read(&write(&trial.renamed("Oats 28"))).unwrap();
        assert_eq!(field_book(renamed, None), of_release_1!("field-book.csv"));
    }
}

#[test]
fn a_set_up_of_release_1_comes_back_with_every_choice() {
    let storage = json(of_release_1!("storage.json"));
    let value = storage["session"][set_up::KEY].as_str().unwrap();
    let draft = set_up::read_bare(value).unwrap();
    assert_eq!(json(&set_up::write(&draft))["set_up"], json(value));
    assert_eq!(
        field_book(crate::trial::examples::built(&draft), None),
        of_release_1!("set-up-field-book.csv")
    );
    assert_eq!(
        set_up::read_bare(&value.replace("60.0,\"checks_per_block", "0.0,\"checks_per_block")),
        None
    );
}

#[test]
fn a_set_up_file_opens_as_a_set_up_and_never_as_a_trial() {
    let draft = crate::trial::Draft::sample(7);
    let file = set_up::write(&draft);
    assert_eq!(set_up::read(&file), Ok(draft));
    assert_eq!(read(&file), Err(SavedError::SetUp));
    assert_eq!(set_up::read(VERSION_1), Err(SavedError::Foreign));
    let newer = file.replace(&format!("\"version\":{VERSION}"), "\"version\":99");
    assert_eq!(set_up::read(&newer), Err(SavedError::Newer(99)));
    let cut = &file[..file.len() - 9];
    assert_eq!(set_up::read(cut), Err(SavedError::Damaged(Damage::CutShort)));
    assert_eq!(size_limit(file.as_bytes()), Limit::UnpackedBytes);
}

/// A saved file's sentences are for people, and are made afresh from its records.
fn in_todays_words(text: &str) -> String {
    let searches = ["A₁", "MV"].map(|criterion| format!("for a low {criterion}, with "));
    searches.iter().fold(text.to_owned(), |text, search| {
        text.replace(&format!("{search}seed"), &format!("{search}randomisation number"))
    })
}

#[test]
fn a_sentence_of_version_1_becomes_an_origin_that_says_the_same() {
    let settings = Settings {
        criterion: Criterion::A1,
        effort: Effort::Thorough,
        seed: 12,
    };
    let other = "Found by a colleague, with seed 3.";
    for (sentence, origin) in [
        (
            "Found by a thorough search for a low A₁, with seed 12.",
            Searched::Finished(settings).into(),
        ),
        (
            "Found by a quick search for a low MV, stopped early.",
            Searched::Stopped(Criterion::Mv, Effort::Quick).into(),
        ),
        (
            "Made without a search, as there was nothing to choose.",
            Searched::NothingToChoose.into(),
        ),
        ("Typed in by hand.", Origin::Typed),
        ("From a lesson.", Origin::Lesson),
        (other, Origin::Described(other.to_owned())),
    ] {
        let trial = read(&VERSION_1.replace("Typed in.", sentence)).unwrap();
        assert_eq!(
            (&trial.sites()[0].origin, origin.to_string()),
            (&origin, in_todays_words(sentence))
        );
        assert_eq!(read(&write(&trial)), Ok(trial));
    }
}

#[test]
fn a_version_2_file_keeps_its_plots_identities_their_names_and_those_that_hold_nothing() {
    let trial = read(VERSION_2).unwrap();
    assert_eq!(
        json(&write(&trial))["trial"],
        json(&in_todays_words(VERSION_2))["trial"]
    );
    let plots = trial.sites()[0].plots();
    assert_eq!(
        plots.iter().map(|plot| plot.id.index()).collect::<Vec<_>>(),
        [0, 2, 3, 4, 1, 7, 6]
    );
    let unsown: Vec<_> = plots[4..6]
        .iter()
        .map(|plot| (plot.content, plot.cell, plot.number))
        .collect();
    assert_eq!(
        unsown,
        [
            (Content::Empty, Some(Cell(1, 2)), Some(2)),
            (Content::Unusable, Some(Cell(2, 3)), None)
        ]
    );
    assert_eq!(trial.entries().names(), ["A", "B", "C", "D"]);
    assert_eq!(trial.stems()[0].to_string(), "Oats_North");
    let book = field_book(trial, Some(SiteIndex::FIRST));
    let names: Vec<&str> = book
        .lines()
        .skip(1)
        .map(|line| line.split(',').nth(2).unwrap())
        .collect();
    assert_eq!(names, ["North-001", "North-003", "North-004", "North-005"]);
}

/// The harvest in a file of version 2, as that has it.
fn harvest_of(file: &str) -> Harvest {
    let record: version_2::HarvestRecord = serde_json::from_value(json(file)["trial"]["harvest"].take()).unwrap();
    record.try_into().unwrap()
}

#[test]
fn a_harvest_of_release_2_has_the_same_plots_values_and_exclusions() {
    for file in [
        of_release_2!("joined.twinplot.json"),
        of_release_2!("own.twinplot.json"),
    ] {
        let (trial, harvest) = (read(file).unwrap(), harvest_of(file));
        assert_eq!(
            harvest
                .columns
                .iter()
                .map(|column| column.set_aside.len())
                .sum::<usize>(),
            1
        );
        let found = trial.harvest().unwrap();
        assert_eq!(
            (found.sites, found.plots, found.columns),
            (harvest.sites, harvest.plots, harvest.columns)
        );
        assert_eq!(trial.notes_on_harvest().count(), 0);
        assert_eq!(read(&write(&trial)), Ok(trial));
    }
}

#[test]
fn where_its_layout_had_changed_since_both_are_kept() {
    let file = of_release_2!("changed.twinplot.json");
    let (trial, mut expected) = (read(file).unwrap(), harvest_of(file));
    assert_eq!(trial.site_names(), ["Site 1", "Site 2", "Site 2, as harvested"]);
    assert_eq!(
        json(&write(&trial))["trial"]["sites"][1],
        json(file)["trial"]["sites"][1]
    );
    assert!(
        trial
            .notes_on_harvest()
            .next()
            .unwrap()
            .contains("both layouts are kept")
    );

    let harvest = trial.harvest().unwrap();
    let rows: Vec<usize> = harvest.plots_at(0).chain(harvest.plots_at(2)).collect();
    expected.plots.iter_mut().for_each(|plot| plot.site *= 2);
    assert!(rows.iter().map(|&row| &harvest.plots[row]).eq(&expected.plots));
    let [column, expected] = [&harvest, &expected].map(|harvest| harvest.column("yield").unwrap());
    assert!(
        rows.iter()
            .map(|&row| column.in_use(row))
            .eq((0..rows.len()).map(|row| expected.in_use(row)))
    );
    assert_eq!(read(&write(&trial)), Ok(trial));
}

#[test]
fn a_version_3_file_has_its_values_on_its_plots_and_refuses_those_that_are_on_none() {
    let trial = read(VERSION_3).unwrap();
    assert_eq!(json(&write(&trial))["trial"], json(VERSION_3)["trial"]);
    let harvest = trial.harvest().unwrap();
    let column = harvest.column("yield").unwrap();
    let plots: Vec<_> = harvest
        .plots
        .iter()
        .zip(0..)
        .map(|(plot, at)| (plot.label(), column.in_use(at)))
        .collect();
    let expected = [
        ("12 (A)", Some(5.0)),
        ("11 (B)", None),
        ("14 (C)", None),
        ("13 (A)", Some(4.5)),
    ];
    assert_eq!(plots, expected.map(|(label, value)| (label.to_owned(), value)));
    assert_eq!(
        trial.analysis().describe(),
        "Entries are fixed. Fixed terms: stand as a covariate."
    );
    assert_eq!(trial.entry_numbers()["C"], 7);
    for (from, to) in [
        ("\"trait\": 1", "\"trait\": 2"),
        ("\"trait\": 1", "\"trait\": 0"),
        ("[1, \"hail\"]", "[4, \"hail\"]"),
        ("4.5, ", ""),
    ] {
        let refusal = read(&VERSION_3.replacen(from, to, 1)).unwrap_err();
        assert_eq!(refusal.to_string(), damaged("The parts of its harvest do not agree."));
    }
}

#[test]
fn any_trial_comes_back_as_it_was_saved() {
    for (_, trial) in (0..25).map(any_trial) {
        assert_eq!(read(&write(&trial)), Ok(trial));
    }
}

#[test]
fn the_manuals_example_opens() {
    let mut blocks = include_str!("../../../docs/saving.md").split("```");
    let example = blocks.find_map(|block| block.strip_prefix("json")).unwrap();
    assert_eq!(read(example).unwrap().sites()[0].design().replications(), [2, 1, 1]);
}

fn damaged(why: &str) -> String {
    format!("This saved trial is damaged. {why}")
}

#[test]
fn a_file_that_cannot_be_opened_is_explained() {
    let refusal = |from, to| read(&VERSION_1.replacen(from, to, 1)).unwrap_err();
    assert_eq!(refusal("\"version\": 1", "\"version\": 4"), SavedError::Newer(4));
    assert_eq!(refusal("twinplot-trial", "other"), SavedError::Foreign);
    let why = |from, to| refusal(from, to).to_string();
    assert_eq!(
        why("[0, 2, 1]", "[0, 2, 9]"),
        damaged("The design refers to entry number 9, but has only 4.")
    );
    assert_eq!(
        why("[0, 0]", "[0]"),
        damaged("The field of site “South” does not match its blocks.")
    );
    let cut_short = read(&VERSION_1[..500]).unwrap_err().to_string();
    assert_eq!(cut_short, damaged("It stops before its end, so part of it is missing."));
}

#[test]
fn plots_that_clash_are_refused_and_a_limit_is_told_from_damage() {
    let refusal = |from, to: &str| read(&VERSION_2.replacen(from, to, 1)).unwrap_err();
    let clash = damaged("The plots of site “North” do not each have an identity, a block and a place of their own.");
    for (from, to) in [
        ("[0, 2, 3, 4]", "[0, 2, 3]"),
        ("[0, 2, 3, 4]", "[0, 1, 3, 4]"),
        ("\"next_plot_id\": 9", "\"next_plot_id\": 7"),
        ("\"block\": 1", "\"block\": 2"),
    ] {
        assert_eq!(refusal(from, to).to_string(), clash, "{to}");
    }
    let same_cell = damaged("The field of site “North” is faulty. Two plots lie at row 2, column 2.");
    assert_eq!(refusal("\"cell\": [2, 3]", "\"cell\": [2, 2]").to_string(), same_cell);
    let too_many = format!("[0, 1{}]", ", 0".repeat(Limit::Plots.most()));
    assert!(matches!(
        refusal("[0, 1]", &too_many),
        SavedError::TooLarge(LimitError {
            limit: Limit::Plots,
            ..
        })
    ));
    let wrong_type = damaged("At line 6, column 15: invalid type: string \"x\", expected u32.");
    assert_eq!(refusal("\"seed\": 5", "\"seed\": \"x\"").to_string(), wrong_type);
}

#[test]
fn a_saved_trial_comes_back_whole_and_a_mangled_one_is_refused_or_harmless() {
    let trial = awkward_trial();
    let saved = write(&trial);
    assert_eq!(read(&saved).unwrap(), trial);
    let mut refused = 0;
    let digits = saved.match_indices(|character: char| character.is_ascii_digit());
    for ((at, _), wrong) in digits.flat_map(|digit| ["0", "7", "999999", "4294967295"].map(|wrong| (digit, wrong))) {
        let Ok(mangled) = read(&[&saved[..at], wrong, &saved[at + 1..]].concat()) else {
            refused += 1;
            continue;
        };
        let _ = Draft::revision_of(&mangled, 1).resolve();
        assert_eq!(mangled.shuffled(None, Randomisation::usual(1)).check(), Ok(()));
        for format in [Format::Xlsx, Format::MapPages] {
            assert!(
                Export {
                    trial: mangled.clone(),
                    site: None,
                    format,
                    details: Details::default()
                }
                .run()
                .is_ok()
            );
        }
    }
    assert!(refused > 100);
}
