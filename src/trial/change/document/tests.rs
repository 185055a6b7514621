//! What the user is asked before a change.

use super::*;
use crate::blocks::design::{Design, Edit, Kind, Place, Size};
use crate::blocks::search;
use crate::field::{Cell, Randomisation};
use crate::formats::saved;
use crate::trial::examples::{built, lines, mapped_sketch};
use crate::trial::{Change, DesignChange, Doubling, Origin, Shuffle};
use std::collections::BTreeMap;

fn edit(edit: Edit) -> Change {
    Change::Design(SiteIndex::FIRST, DesignChange::Edit(edit))
}

fn step(document: &Document, change: Change) -> Step {
    document.step("", document.trial().apply(&change).unwrap()).unwrap()
}

/// What grows at each position of each site.
fn planted(trial: &Trial) -> BTreeMap<(usize, Cell), &str> {
    let mut planted = BTreeMap::new();
    for (at, site) in trial.sites().iter().enumerate() {
        for plot in site.placed_plots() {
            planted.insert((at, plot.cell), site.design().entries()[plot.entry].name.as_str());
        }
    }
    planted
}

#[test]
fn an_edit_that_keeps_the_field_moves_no_plot_that_it_does_not_name() {
    let sketch = mapped_sketch(1);
    let single = sketch.sites()[0].design().spare_singles()[0]
        .and_then(|at| sketch.sites()[0].design().plot(at))
        .unwrap();
    let real = built(&lines(47, 4));
    let first = Place { block: 1, plot: 0 };
    for (before, edit) in [
        (
            &sketch,
            Edit::AddPlot {
                entry: single.entry,
                block: 3,
            },
        ),
        (&sketch, Edit::RemovePlot(first)),
        (&real, Edit::RemovePlot(first)),
    ] {
        let after = before.edited(SiteIndex::FIRST, &edit).unwrap();
        let now = planted(&after);
        let changed = planted(before)
            .into_iter()
            .filter(|(position, name)| now.get(position) != Some(name));
        assert_eq!((changed.count(), after.check()), (1, Ok(())), "{edit:?}");
    }
}

#[test]
fn names_that_are_numbers_make_no_sketch() {
    let plots = [("1", "101"), ("1", "201"), ("2", "101"), ("2", "208")].map(|(block, name)| (block, name, Kind::Test));
    let loaded = Trial::of_design("Loaded", Design::from_plots(plots).unwrap(), Origin::Unknown);
    let edited = loaded
        .edited(SiteIndex::FIRST, &Edit::AddPlot { entry: 1, block: 1 })
        .unwrap();
    assert_eq!(
        (edited.entries(), edited.sites()[0].design().block_sizes()),
        (loaded.entries(), vec![2, 3])
    );
}

#[test]
fn a_question_says_what_would_be_lost() {
    let mut draft = lines(12, 1);
    draft.plan.doubling = Doubling::Drawn(6);
    let document = Document::new(built(&draft));
    let asked = |made| {
        step(&document, edit(made))
            .needs_consent()
            .map(|loss| format!("{} {}", loss.question().0, loss.describe()))
    };
    let discarded = "Discard the field? The blocks will no longer fit the field of “Site 1”, so its positions and \
        plot numbers will go.";
    assert_eq!(asked(Edit::RemoveBlock(0)).as_deref(), Some(discarded));
    assert_eq!(asked(Edit::AddBlock), None);
    assert!(
        asked(Edit::RemoveEntry(0))
            .unwrap()
            .starts_with("Remove from the trial? No plot will be left for “L1”. The field will lose")
    );
    assert_eq!(
        asked(Edit::Swap(Place { block: 0, plot: 0 }, Place { block: 1, plot: 1 })),
        None
    );
}

#[test]
fn an_entry_that_leaves_one_site_is_not_said_to_leave_the_trial() {
    let mut draft = lines(12, 1);
    draft.plan.set_site_count(2);
    let before = built(&draft);
    let after = before.edited(SiteIndex::FIRST, &Edit::RemoveEntry(0)).unwrap();
    let loss = Loss::between(&before, &after);
    assert_eq!(loss.question().0, "Remove from the site?");
    let said = loss.describe();
    assert!(
        said.starts_with("“L1” will leave a site, and still be planted at another."),
        "{said}"
    );
}

#[test]
fn a_step_for_a_trial_that_has_changed_since_is_refused() {
    let mut document = Document::new(built(&lines(12, 1)));
    let [first, second] = ["A", "B"].map(|name| step(&document, Change::RenameTrial(name.to_owned())));
    assert!(document.take(&first, false).is_ok());
    assert_eq!(document.take(&second, true).unwrap_err(), ChangeError::Overtaken);
}

#[test]
fn a_variety_that_fills_plots_keeps_them_when_it_is_marked() {
    let entry = |name: &str, kind| crate::blocks::design::Entry {
        name: name.to_owned(),
        kind,
    };
    let block = crate::blocks::design::Block {
        replicate: None,
        name: "1".to_owned(),
        plots: [0, 1, 2].map(crate::blocks::design::Plot::of).to_vec(),
    };
    let entries = vec![
        entry("Alder", Kind::Check),
        entry("Alder", Kind::Filler),
        entry("L1", Kind::Test),
    ];
    let trial = Trial::of_design("", Design::new(entries, vec![block]).unwrap(), Origin::Unknown);
    let kinds = |trial: Trial| {
        trial.sites()[0]
            .design()
            .entries()
            .iter()
            .map(|entry| entry.kind)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        kinds(trial.with_kind("Alder", Kind::Test)),
        [Kind::Test, Kind::Filler, Kind::Test]
    );
    assert_eq!(
        kinds(trial.with_kind("Alder", Kind::Filler)),
        [Kind::Filler, Kind::Test]
    );
    assert_eq!((trial.marked()[0].kind, trial.marked()[0].plots), (Kind::Check, 2));
}

fn example(origin: Origin) -> Trial {
    Trial::sketch("", crate::teach::example_2a().filled(10).unwrap(), origin)
}

const FIRST_PLOTS: [Place; 2] = [Place { block: 0, plot: 0 }, Place { block: 4, plot: 1 }];

#[test]
fn a_design_is_said_to_be_edited_once_its_blocks_change_and_is_saved_so() {
    let [first, second] = FIRST_PLOTS;
    for origin in [
        Origin::Constructed("Example 2(a).".to_owned()),
        Origin::SetUp,
        Origin::Unknown,
    ] {
        let after = |edit| example(origin.clone()).edited(SiteIndex::FIRST, &edit).unwrap();
        for edit in [Edit::TogglePin(first), Edit::Resize(vec![12; 6])] {
            assert_eq!(after(edit)[SiteIndex::FIRST].origin, origin);
        }
        for edit in [Edit::Swap(first, second), Edit::AddBlock, Edit::RemovePlot(first)] {
            let twice = after(edit).edited(SiteIndex::FIRST, &Edit::AddBlock).unwrap();
            assert_eq!(twice[SiteIndex::FIRST].origin, Origin::Edited(Box::new(origin.clone())));
            assert_eq!(saved::read(&saved::write(&twice)), Ok(twice));
        }
    }
    assert_eq!(
        Origin::Typed.edited().to_string(),
        "Edited. Before that: Typed in by hand."
    );
}

#[test]
fn pins_that_go_with_their_plots_are_counted() {
    let pin = |trial: Trial, place| trial.edited(SiteIndex::FIRST, &Edit::TogglePin(place)).unwrap();
    let pinned = FIRST_PLOTS.into_iter().fold(example(Origin::Typed), pin);
    let document = Document::new(pinned.clone());
    let after = |made| step(&document, edit(made)).lost_pins();
    let other_size = search::any_design(&Size::equal(15, 6, 10)).unwrap();
    let found = Change::Design(SiteIndex::FIRST, DesignChange::Found(other_size, Origin::Typed));
    assert_eq!(step(&document, found).lost_pins(), 2);
    assert_eq!(
        [Edit::RemoveBlock(0), Edit::UnpinAll, Edit::AddBlock].map(after),
        [1, 0, 0]
    );
}

#[test]
fn a_repair_asks_before_it_moves_plots_of_a_field() {
    let asked = |trial: Trial| {
        let [first, second] = [0, 1].map(|block| Place { block, plot: 0 });
        let swapped = trial.edited(SiteIndex::FIRST, &Edit::Swap(first, second)).unwrap();
        let repair = DesignChange::Repair(swapped[SiteIndex::FIRST].design().clone());
        let step = step(&Document::new(trial), Change::Design(SiteIndex::FIRST, repair));
        step.needs_consent().map(Loss::describe)
    };
    let mut draft = lines(12, 1);
    draft.plan.doubling = Doubling::Drawn(6);
    assert_eq!(
        asked(built(&draft)).unwrap(),
        "In the field, 2 plots will hold another entry."
    );
    let ring = crate::blocks::design::Subdesign {
        blocks: 3,
        pairs: vec![(0, 2), (1, 2)],
    };
    assert_eq!(asked(Trial::sketch("", ring.filled(3).unwrap(), Origin::Typed)), None);
}

#[test]
fn an_export_is_asked_about_until_its_field_is_randomised_anew() {
    let mut document = Document::new(built(&lines(12, 1)).as_exported(None));
    let mut is_asked = |change: Change| {
        let step = step(&document, change);
        document.take(&step, true).unwrap();
        step.needs_consent().is_some()
    };
    let randomise = |seed| Change::Randomise {
        only: None,
        shuffle: Shuffle::Plain(Randomisation::usual(seed)),
    };
    assert!(is_asked(edit(Edit::Swap(
        Place { block: 0, plot: 0 },
        Place { block: 0, plot: 1 }
    ))));
    assert!(is_asked(randomise(2)));
    assert!(!is_asked(randomise(3)));
}
