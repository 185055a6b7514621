//! Blocks that are grouped into replicates, and the set-up that a selection leads to.

use crate::blocks::design::Kind;
use crate::blocks::evaluate::evaluate;
use crate::blocks::search::{self, Rounds};
use crate::field::Randomisation;
use crate::field::arrange::{Reach, Rules};
use crate::formats::export::{Details, Export, ExportContents, Format};
use crate::formats::saved;
use crate::formats::{Choices, script::read_trial};
use crate::harvest::{Column, Fitting, RankedLines, Request, Value};
use crate::kinship::{Expected, KinshipSources};
use crate::numeric::random::Random;
use crate::selection::{LineTable, Selection, SelectionRules};
use crate::trial::examples::{any_draft, built, lines};
use crate::trial::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Each test entry of a site, with the replicates of its plots in order.
fn replicates(site: &Site) -> BTreeMap<&str, Vec<u32>> {
    let (design, mut found) = (site.design(), BTreeMap::<_, Vec<u32>>::new());
    for (place, plot) in design
        .plots()
        .filter(|(_, plot)| design.entries()[plot.entry].kind == Kind::Test)
    {
        found
            .entry(design.entries()[plot.entry].name.as_str())
            .or_default()
            .push(design.blocks()[place.block].replicate.unwrap());
    }
    found.values_mut().for_each(|replicates| replicates.sort_unstable());
    found
}

fn in_replicates(entries: usize, count: u32, blocks: u32) -> Draft {
    let mut draft = lines(entries, 1);
    draft.plan.set_doubling(Doubling::Complete);
    (draft.plan.replicates, draft.plan.sites[0].room) = (count, Room::Blocks(blocks));
    draft
}

#[test]
fn an_entry_is_spread_evenly_over_the_replicates_whatever_is_done_to_the_site() {
    let (mut complete, mut halves) = (0, 0);
    for seed in 0..150 {
        let mut draft = any_draft(seed);
        draft.plan.replicates = 2 + seed % 3 / 2;
        if seed.is_multiple_of(2) {
            draft.plan.set_doubling(Doubling::Complete);
        }
        if draft.resolve().is_err() {
            continue;
        }
        let (made, count) = (built(&draft), draft.plan.replicates as usize);
        let searched = search::quick(made[SiteIndex::FIRST].design(), seed.into());
        let mut trials = vec![
            made.shuffled(None, Randomisation::usual(seed)),
            made.after(Change::Design(
                SiteIndex::FIRST,
                DesignChange::Found(searched, Origin::SetUp),
            )),
        ];
        trials.extend(seed.is_multiple_of(5).then(|| {
            made.arranged(Rules {
                reach: Reach::AcrossBlocks,
                ..Rules::default()
            })
        }));
        for site in trials.iter().chain([&made]).flat_map(Trial::sites) {
            assert_eq!(site.design().replicate_count(), count, "seed {seed}");
            for (entry, replicates) in replicates(site) {
                let most = replicates.chunk_by(|a, b| a == b).map(<[u32]>::len).max().unwrap();
                assert_eq!(most, replicates.len().div_ceil(count), "seed {seed}: {entry}");
                assert!(
                    draft.plan.doubling != Doubling::Complete || replicates.len() >= count,
                    "seed {seed}: {entry}"
                );
            }
        }
        *if seed.is_multiple_of(2) {
            &mut complete
        } else {
            &mut halves
        } += 1;
    }
    assert!(complete > 15 && halves > 15, "{complete} {halves}");
}

#[test]
fn the_proposed_blocks_fill_each_replicate_if_a_near_number_does() {
    let mut draft = in_replicates(42, 2, 8);
    draft.plan.sites[0].room = Room::Any;
    let site = &draft.resolve().unwrap().sites[0];
    assert_eq!((site.layout.blocks, site.left_over), (6, 0));
}

/// A square lattice in r replicates of s blocks has an efficiency factor of (s + 1)(r − 1) / ((s + 1)(r − 1) + r).
#[test]
fn a_square_number_of_entries_gets_the_lattice() {
    for (side, count) in [(5, 2), (7, 3), (8, 4)] {
        let trial = built(&in_replicates(side * side, count, side as u32 * count));
        let (ties, count) = ((side + 1) as f64 * f64::from(count - 1), f64::from(count));
        let variance = evaluate(trial[SiteIndex::FIRST].design()).mean_variance().unwrap();
        assert!(
            (variance - 2.0 / count * (ties + count) / ties).abs() < 1e-9,
            "{side}: {variance}"
        );
    }
}

#[test]
fn blocks_that_the_replicates_cannot_share_are_refused_with_the_nearest_that_they_can() {
    let error = in_replicates(30, 2, 7).resolve().unwrap_err();
    assert_eq!(
        error.remedies,
        [6, 8].map(|blocks| Remedy::Room(0, Room::Blocks(blocks)))
    );
}

#[test]
fn exports_carry_the_true_replicate_and_it_is_read_back() {
    let trial = built(&in_replicates(20, 3, 12));
    for format in [
        Format::Plain,
        Format::Fieldbook,
        Format::Breedbase,
        Format::Brapi,
        Format::Packing,
        Format::Drilling,
    ] {
        let export = Export {
            trial: trial.clone(),
            site: None,
            format,
            details: Details::default(),
        };
        let Ok(ExportContents::Text(text)) = export.run() else {
            panic!("it is text")
        };
        let again = read_trial(text.as_bytes(), &Choices::default()).content.unwrap();
        let of_blocks = |trial: &Trial| {
            BTreeMap::from_iter(
                trial.sites()[0]
                    .design()
                    .blocks()
                    .iter()
                    .map(|it| (it.name.clone(), it.replicate)),
            )
        };
        assert_eq!(of_blocks(&again), of_blocks(&trial), "{format:?}");
    }
}

/// 60 lines in six families and a check, at two sites in 2026. A later line yields more.
fn harvested() -> Trial {
    let mut draft = lines(61, 2);
    let list = Arc::make_mut(&mut draft.list);
    list.other_columns = vec!["family".to_owned()];
    for (index, row) in list.entries.iter_mut().enumerate() {
        (row.check, row.stock, row.number, row.other) = (
            index == 0,
            Some(900.0),
            Some(index as u32 + 1),
            vec![format!("F{}", index % 6)],
        );
    }
    draft.name = "Oats 2026".to_owned();
    draft.plan.set_site_count(2);
    draft.plan.sites[0].name = "North 2026".to_owned();
    let trial = built(&draft);
    let (mut harvest, mut random) = (trial.unharvested(), Random::new(1));
    let values = harvest
        .plots
        .iter()
        .map(|plot| Value::Number(plot.entry[1..].parse::<f64>().unwrap() + random.normal()));
    harvest.columns.push(Column {
        name: "yield".to_owned(),
        values: values.collect(),
        ..Column::default()
    });
    let kinship = KinshipSources {
        expected: Some(Expected::Families("family".to_owned())),
        ..KinshipSources::default()
    };
    let changes = [
        Change::SetYear {
            only: None,
            year: Some(2026),
        },
        Change::Locate(SiteIndex::FIRST, Some("Upland".to_owned())),
        Change::Relate(kinship),
    ];
    trial
        .with_harvest(&harvest)
        .unwrap()
        .after(Change::Several(changes.to_vec()))
}

#[test]
fn the_next_trial_has_the_chosen_lines_and_what_went_with_them_even_after_a_reload() {
    let trial = harvested();
    let harvest = Arc::new(trial.harvest().unwrap());
    let mut fitting = Fitting::new(harvest.clone(), Request::of("yield"), None).unwrap();
    fitting.finish();
    let analysis = Arc::new(fitting.into_analysis());
    let table = LineTable::of(
        vec![("yield".to_owned(), Ok(analysis.clone()))],
        OwnColumns::of_lines(&trial, &harvest, trial.kinship(), None),
    );
    let rules = SelectionRules {
        keep: Some(12),
        per_family: Some(2),
        ..SelectionRules::default()
    };
    let selection = Selection::of(Arc::new(table), &rules);
    let draft = trial.advanced(&selection);
    assert_eq!(saved::set_up::read(&saved::set_up::write(&draft)).unwrap(), draft);
    assert_eq!(
        draft.plan.arranging.unwrap().model,
        analysis.fitted_field(None).unwrap().model
    );
    assert!(
        draft
            .list
            .entries
            .iter()
            .all(|row| row.stock.is_none() && row.number.is_none() && row.other[0].starts_with('F'))
    );

    let next = built(&draft);
    assert_eq!(
        (next.name(), next.site_names()),
        ("Oats 2027", vec!["North 2027", "Site 2"])
    );
    assert_eq!(
        (next.sites()[0].location.as_deref(), next.sites()[1].year),
        (Some("Upland"), Some(2027))
    );
    assert_eq!(
        (next.kinship(), &next.analysis().ranked),
        (trial.kinship(), &RankedLines::Sown)
    );
    assert!(next.traits()[0].is_planned && !next.has_values());
    assert_eq!(next.selection().family.as_deref(), Some("family"));
    let chosen = BTreeMap::from_iter(
        selection
            .chosen()
            .into_iter()
            .map(|line| (selection.table.lines[line].name.as_str(), vec![1, 2])),
    );
    assert!(
        chosen.len() == 12 && chosen.contains_key("L61") && next.sites().iter().all(|site| replicates(site) == chosen)
    );
    assert_eq!(next.plot_count(), 2 * 2 * 13);
}

#[test]
fn in_the_page_a_list_that_counts_every_plot_gets_those_plots() {
    let mut list = EntryList::clone(&lines(30, 1).list);
    for (index, row) in list.entries.iter_mut().enumerate() {
        (row.check, row.replications) = (index == 0, Some(if index < 12 { 2 } else { 1 }));
    }
    assert_eq!(
        built(&Draft::new("Test", Arc::new(list), 1).for_the_field()).plot_count(),
        42
    );
}

#[test]
fn a_late_entry_that_finds_no_room_in_each_replicate_is_named() {
    let trial = built(&in_replicates(8, 2, 4));
    assert_eq!(trial.describe_spoilt_replicates(), None);
    let mut draft = Draft::revision_of(&trial, 1);
    draft.add_entry("Late", None).unwrap();
    let is_warned = |draft: &Draft| {
        draft
            .resolve()
            .unwrap()
            .notes
            .iter()
            .any(|note| note.to_string().ends_with("another: Late at Site 1."))
    };
    assert!(
        is_warned(&draft)
            && built(&draft)
                .describe_spoilt_replicates()
                .unwrap()
                .ends_with("Late at Site 1.")
    );
    draft.plan.is_afresh = true;
    assert!(!is_warned(&draft) && built(&draft).describe_spoilt_replicates().is_none());
}

#[test]
fn checks_in_replicates_do_not_gather_in_one_block() {
    for (entries, replicates, blocks) in [(27, 2, 10), (64, 2, 16), (64, 3, 12)] {
        let mut draft = in_replicates(entries, replicates, blocks);
        for row in &mut std::sync::Arc::make_mut(&mut draft.list).entries[..4] {
            (row.check, row.replications) = (true, Some(replicates));
        }
        draft.plan.checks_per_block = false;
        let trial = built(&draft);
        let design = trial.sites()[0].design();
        let is_check = |plot: &&crate::blocks::design::Plot| {
            design.entries()[plot.entry].kind == crate::blocks::design::Kind::Check
        };
        let checks = design
            .blocks()
            .iter()
            .map(|block| block.plots.iter().filter(is_check).count());
        assert_eq!((checks.max(), design.pins()), (Some(1), 0), "{entries} entries");
    }
}

#[test]
fn the_set_up_says_when_spare_plots_replicate_more_entries_than_were_asked_for() {
    let mut draft = lines(100, 1).for_the_field();
    draft.plan.doubling = Doubling::Drawn(20);
    draft.plan.sites[0].room = Room::Field(10, 12);
    let said = |draft: &Draft| draft.describe_more_twins(&draft.resolve().unwrap());
    assert_eq!(said(&draft), None);
    draft.plan.sites[0].room = Room::Field(10, 15);
    assert!(
        said(&draft)
            .unwrap()
            .starts_with("There are plots to spare, so 50 entries are replicated, and not 20.")
    );
}

#[test]
fn a_compared_plan_is_named_by_the_plots_that_it_sows() {
    let mut draft = lines(100, 1);
    draft.plan.set_site_count(3);
    draft.plan.doubling = Doubling::Drawn(20);
    draft.plan.sharing.coverage = crate::trial::Coverage::Sites(2);
    let plans = draft.alternatives(&draft.resolve().unwrap(), crate::trial::Question::Sites);
    for plan in &plans {
        let sown = plan.draft.outlook().unwrap().unwrap().plots;
        let each = format!("of {} plots", sown / plan.draft.plan.sites.len());
        assert!(
            plan.label.ends_with(&each) || plan.label.ends_with(&format!("only {sown} plots sown")),
            "{}",
            plan.label
        );
    }
    assert!(!plans.is_empty());
}
