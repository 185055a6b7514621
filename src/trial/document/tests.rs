//! Random sequences of the page's edits, on whole mapped trials.

use super::*;
use crate::blocks::design::{Design, Edit, Keep, Kind, Place, Size};
use crate::blocks::search;
use crate::field::{Cell, Ground, Numbering, Randomisation};
use crate::formats::stored::{self, Card};
use crate::harvest::{HarvestedPlot, Value};
use crate::numeric::random::Random;
use crate::trial::examples::{any_trial, built, lines};
use crate::trial::{Doubling, Draft, Origin, PlotId, TraitId};
use std::collections::{BTreeMap, BTreeSet};

/// Each site's entries, by the site's place in the trial.
fn entries(trial: &Trial) -> BTreeSet<(usize, &str)> {
    let sites = trial.sites().iter().enumerate();
    sites
        .flat_map(|(at, site)| {
            site.design()
                .entries()
                .iter()
                .map(move |entry| (at, entry.name.as_str()))
        })
        .collect()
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

fn how(random: &mut Random) -> Randomisation {
    Randomisation {
        seed: random.below(1_000) as u32,
        twins_apart: true,
    }
}

fn mapped_sketch(random: &mut Random) -> Trial {
    let design = search::quick(&search::any_design(&Size::equal(9, 5, 8)).unwrap(), 1);
    let ground = Ground::for_blocks(&design.block_sizes())[0];
    Trial::sketch("Sketch", design, Origin::Unknown).placed(SiteIndex::FIRST, ground, false, Some(how(random)))
}

fn any_edit(design: &Design, random: &mut Random) -> Edit {
    let places: Vec<Place> = design.plots().map(|(place, _)| place).collect();
    let [first, second] = [(); 2].map(|()| places[random.below(places.len())]);
    let entry = random.below(design.entries().len());
    let block = random.below(design.blocks().len());
    match random.below(8) {
        0 => Edit::AddPlot { entry, block },
        1 => Edit::RemovePlot(first),
        2 => Edit::RemoveEntry(entry),
        3 => Edit::AddBlock,
        4 => Edit::RemoveBlock(block),
        5 => Edit::TogglePin(first),
        _ => Edit::Swap(first, second),
    }
}

/// One of the things that the page can do to a trial, with the intent that the page gives it.
fn any_change(trial: &Trial, random: &mut Random) -> Option<(Trial, Intent)> {
    let site = SiteIndex::new(random.below(trial.sites().len()));
    let design = trial[site].design();
    let grounds = Ground::for_blocks(&design.block_sizes());
    let ground = grounds[random.below(grounds.len())];
    let edited = match random.below(20) {
        0 => trial.with_design(site, search::quick(design, 1), Origin::SetUp),
        1 => trial.replanted(
            site,
            search::reconnect(design).or_else(|| design.linked_by_second_plots(trial.keep()))?,
        ),
        2 if trial.keep() == Keep::BlockSizes => trial
            .edited(site, &Edit::Resize(vec![6 + random.below(4); design.blocks().len()]))
            .ok()?,
        3 if !trial.sketch => {
            let name = &design.entries()[random.below(design.entries().len())].name;
            trial.with_kind(name, [Kind::Test, Kind::Check, Kind::Filler][random.below(3)])
        }
        4 => return Some((trial.randomised(Some(site), how(random)), Intent::Replace)),
        5 => return Some((trial.reshaped(site, ground), Intent::Replace)),
        6 => {
            let numbering = Numbering {
                by_block: random.below(2) == 0,
                ..Numbering::default()
            };
            return Some((
                trial.with_sites(Some(site), |_, site| site.renumber(numbering)),
                Intent::Replace,
            ));
        }
        7 => {
            let mut draft = Draft::of_trial(trial, 1);
            draft.plan.set_site_count(1 + random.below(3));
            return Some((draft.built(&draft.resolve().ok()?), Intent::Replace));
        }
        8..=10 if trial[site].field().is_none() => trial.placed(site, ground, true, Some(how(random))),
        _ => trial.edited(site, &any_edit(design, random)).ok()?,
    };
    Some((edited, Intent::Edit))
}

#[test]
fn no_entry_and_no_position_is_lost_without_a_recorded_consent() {
    let mut losses = 0;
    let mut declined = 0;
    let mut harmless = 0;
    for seed in 0..60 {
        let mut random = Random::new(seed.into());
        let start = if seed % 4 == 0 {
            mapped_sketch(&mut random)
        } else {
            any_trial(seed).1
        };
        let mut document = Document::new(start);
        for _ in 0..50 {
            let before = document.trial().clone();
            if before.sites().iter().any(|site| site.design().plot_count() < 4) {
                break;
            }
            let (step, is_edit) = match random.below(12) {
                0 => (document.undo(), false),
                1 => (document.redo(), false),
                2 => {
                    document.mark_exported(&before, None);
                    continue;
                }
                _ => {
                    let Some((trial, intent)) = any_change(&before, &mut random) else {
                        continue;
                    };
                    (
                        document.change("an edit", trial, intent).unwrap(),
                        intent == Intent::Edit,
                    )
                }
            };
            let Some(step) = step else { continue };
            let agrees = random.below(2) == 0;
            let Ok(record) = document.take(&step, agrees) else {
                assert!(!agrees && Arc::ptr_eq(document.trial(), &before));
                declined += 1;
                continue;
            };
            let after = document.trial();
            let remaining = entries(after);
            let positions = planted(after);
            let is_filler = |at: usize, name| {
                before.sites()[at]
                    .design()
                    .entries()
                    .iter()
                    .all(|it| it.name != name || it.kind == Kind::Filler)
            };
            let is_real = |at: usize| !before.sketch || before.sites()[at].field().is_some();
            let loses_entry = entries(&before)
                .difference(&remaining)
                .any(|&(at, name)| is_real(at) && !is_filler(at, name));
            if loses_entry
                || planted(&before)
                    .keys()
                    .any(|position| !positions.contains_key(position))
            {
                assert!(agrees || !is_edit, "seed {seed}: an edit lost something unasked");
                let record = record.unwrap_or_else(|| panic!("seed {seed}: a loss was not recorded"));
                assert_eq!(
                    stored::read(&stored::write(&Card::default(), &record.trial)).as_ref(),
                    Ok(&*before)
                );
                losses += 1;
            } else {
                harmless += usize::from(step.needs_consent().is_none());
            }
        }
    }
    assert!(
        losses > 200 && declined > 200 && harmless > 500,
        "{losses}, {declined}, {harmless}"
    );
}

#[test]
fn an_edit_that_keeps_the_field_moves_no_plot_that_it_does_not_name() {
    let mut random = Random::new(1);
    let sketch = mapped_sketch(&mut random);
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
        (entries(&edited), edited.sites()[0].design().block_sizes()),
        (entries(&loaded), vec![2, 3])
    );
}

#[test]
fn a_question_says_what_would_be_lost() {
    let mut draft = lines(12, 1);
    draft.plan.doubling = Doubling::Drawn(6);
    let document = Document::new(built(&draft));
    let asked = |edit| {
        let step = document
            .change(
                "",
                document.trial().edited(SiteIndex::FIRST, &edit).unwrap(),
                Intent::Edit,
            )
            .unwrap()
            .unwrap();
        step.needs_consent()
            .map(|loss| format!("{} {}", loss.question().0, loss.describe()))
    };
    let discarded = "Discard the field? The blocks will no longer fit the field of “Site 1”, so its positions and \
        plot numbers will go.";
    assert_eq!(asked(Edit::AddBlock).as_deref(), Some(discarded));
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
    let renamed = |name: &str| Trial {
        name: name.to_owned(),
        ..Trial::clone(document.trial())
    };
    let [first, second] = ["A", "B"].map(|name| document.change("", renamed(name), Intent::Edit).unwrap().unwrap());
    assert!(document.take(&first, false).is_ok());
    assert_eq!(document.take(&second, true).unwrap_err(), Refusal::Overtaken);
}

#[test]
fn a_variety_that_fills_plots_keeps_them_when_it_is_marked() {
    let entry = |name: &str, kind| crate::blocks::design::Entry {
        name: name.to_owned(),
        kind,
    };
    let block = crate::blocks::design::Block {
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
            assert_eq!(stored::read(&stored::write(&Card::default(), &twice)), Ok(twice));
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
    let lost = |trial| document.change("", trial, Intent::Edit).unwrap().unwrap().lost_pins();
    let after = |edit| lost(pinned.edited(SiteIndex::FIRST, &edit).unwrap());
    let other_size = search::any_design(&Size::equal(15, 6, 10)).unwrap();
    assert_eq!(lost(pinned.with_design(SiteIndex::FIRST, other_size, Origin::Typed)), 2);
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
        let step = Document::new(trial)
            .change("", swapped, Intent::Repair)
            .unwrap()
            .unwrap();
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

/// With a value of its own on each sown plot that has none: the next of `count`.
fn with_fresh_values(trial: &Trial, count: &mut f64) -> Trial {
    let mut trial = trial.clone();
    if trial.traits().is_empty() {
        trial.add_trait("yield", false);
    }
    trial.with_sites(None, |_, site| {
        let plots: Vec<PlotId> = site.sown_plots().iter().map(|plot| plot.id).collect();
        site.record(TraitId::new(0), |recorded| {
            for plot in plots {
                if *recorded.value(plot) == Value::Missing {
                    *count += 1.0;
                    recorded.set(plot, Value::Number(*count));
                }
            }
        });
    })
}

/// For each value, its site and position, and its entry.
fn values(trial: &Trial) -> BTreeMap<u64, ((usize, Option<Cell>), String)> {
    let harvest = trial.harvest().unwrap_or_default();
    let values = harvest.columns.iter().flat_map(|column| &column.values);
    let of_plot = |(value, plot): (&Value, &HarvestedPlot)| {
        Some((value.number()? as u64, ((plot.site, plot.cell), plot.entry.clone())))
    };
    values.zip(&harvest.plots).filter_map(of_plot).collect()
}

#[test]
fn no_value_moves_and_none_goes_or_changes_its_entry_unasked() {
    let (mut lost, mut corrected, mut untouched) = (0, 0, 0);
    for seed in 0..40 {
        let mut random = Random::new(seed.into());
        let start = if seed % 4 == 0 {
            mapped_sketch(&mut random)
        } else {
            any_trial(seed).1
        };
        let (mut document, mut count) = (Document::new(start), 0.0);
        for _ in 0..40 {
            if document
                .trial()
                .sites()
                .iter()
                .any(|site| site.design().plot_count() < 4)
            {
                break;
            }
            let loaded = with_fresh_values(document.trial(), &mut count).with_exclusion("yield", 0, Some("hail"));
            if let Some(step) = document.change("loading", loaded, Intent::Reviewed).unwrap() {
                document.take(&step, false).unwrap();
            }
            let before = document.trial().clone();
            let Some((trial, intent)) = any_change(&before, &mut random) else {
                continue;
            };
            let Some(step) = document.change("an edit", trial, intent).unwrap() else {
                continue;
            };
            document.take(&step, true).unwrap();
            let after = document.trial().clone();
            let (was, is) = (values(&before), values(&after));
            assert!(
                is.iter().all(|(value, now)| was[value].0 == now.0),
                "seed {seed}: a value has moved"
            );
            let changed = is.iter().filter(|(value, now)| was[value].1 != now.1).count();
            assert!(
                changed <= 2,
                "seed {seed}: more than a swap gave {changed} values other entries"
            );
            let asked = step.needs_consent().filter(|loss| loss.touches_values());
            assert_eq!(asked.is_some(), was != is, "seed {seed}");
            assert_eq!(asked.map_or(0, |loss| loss.corrected), changed, "seed {seed}");
            lost += usize::from(is.len() < was.len());
            corrected += usize::from(changed > 0);
            untouched += usize::from(was == is);

            assert_eq!(
                stored::read(&stored::write(&Card::default(), &after)).as_ref(),
                Ok(&*after)
            );
            document.take(&document.undo().unwrap(), true).unwrap();
            assert_eq!(*document.trial(), before);
            document.take(&document.redo().unwrap(), true).unwrap();
        }
    }
    assert!(
        lost > 200 && corrected > 100 && untouched > 100,
        "{lost}, {corrected}, {untouched}"
    );
}

#[test]
fn an_export_is_asked_about_until_its_field_is_randomised_anew() {
    let mut document = Document::new(built(&lines(12, 1)).as_exported(None));
    let mut is_asked = |change: &dyn Fn(&Trial) -> Trial| {
        let step = document
            .change("", change(document.trial()), Intent::Replace)
            .unwrap()
            .unwrap();
        document.take(&step, true).unwrap();
        step.needs_consent().is_some()
    };
    let swap = Edit::Swap(Place { block: 0, plot: 0 }, Place { block: 0, plot: 1 });
    assert!(is_asked(&|trial| trial.edited(SiteIndex::FIRST, &swap).unwrap()));
    assert!(is_asked(&|trial| trial.randomised(None, Randomisation::usual(2))));
    assert!(!is_asked(&|trial| trial.randomised(None, Randomisation::usual(3))));
}
