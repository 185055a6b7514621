//! A revision changes what the user has changed, and nothing else.

use super::*;
use crate::blocks::design::{Edit, Kind, Place};
use crate::field::{Cell, Ground};
use crate::trial::examples::{built, filling_three_fields, lines, on_an_l_shaped_field};
use crate::trial::{Book, Change, ChangeError, Document, Doubling, Remedy, Replacement, Room, SiteIndex, Spare};
use std::collections::BTreeSet;

const FIRST: SiteIndex = SiteIndex::FIRST;
const SECOND: SiteIndex = SiteIndex::new(1);

/// Each line of a site's field book.
fn book(trial: &Trial, site: SiteIndex) -> BTreeSet<String> {
    let book = Book::of(trial, Some(site)).unwrap();
    let words = |(site, line): (&crate::trial::SiteBook, &crate::trial::Line)| {
        let (block, entry) = (site.block_name(line), &line.entry.name);
        format!("{} {:?} {block} {entry} {:?}", line.plot, line.cell, line.entry_number)
    };
    book.lines().map(words).collect()
}

fn tests_at(trial: &Trial, site: SiteIndex) -> BTreeSet<&str> {
    let tests = trial[site]
        .design()
        .entries()
        .iter()
        .filter(|entry| entry.kind == Kind::Test);
    tests.map(|entry| entry.name.as_str()).collect()
}

/// The trial after a revision, with the notice of it.
fn revised(trial: &Trial, revise: impl FnOnce(&mut Draft)) -> (Trial, String) {
    let mut draft = Draft::revision_of(trial, 0);
    assert!(draft.is_unchanged());
    revise(&mut draft);
    let applied = trial
        .apply(&Change::SetUp(Box::new(draft.making(&draft.resolve().unwrap()))))
        .unwrap();
    let notice = applied.effects().describe();
    (applied.into_trial(), notice)
}

fn replaced(trial: &Trial, old: &str, new: &str, only: Option<SiteIndex>) -> Trial {
    let (old, new) = (old.to_owned(), new.to_owned());
    trial.after(Change::Replace(Replacement {
        of_fillers: false,
        cells: Vec::new(),
        old,
        new,
        is_filler: false,
        only,
    }))
}

#[test]
fn other_blocks_at_one_site_change_no_other_site_and_no_entry_number() {
    let last = SiteIndex::new(2);
    let trial = replaced(&built(&filling_three_fields(1)), "L10", "Reserve", None);
    let proposals = Draft::revision_of(&trial, 0)
        .resolve()
        .unwrap()
        .sites
        .swap_remove(2)
        .layouts;
    let blocks = trial[last].design().blocks().len() as u32;
    assert!(
        proposals.iter().filter(|it| it.blocks != blocks).count() >= 3,
        "{proposals:?}"
    );
    for layout in proposals.into_iter().filter(|layout| layout.blocks != blocks) {
        let (after, notice) = revised(&trial, |draft| draft.plan.sites[2].pick = Some(layout));
        assert_eq!(
            notice,
            "No plot has moved at Site 1 and Site 2. The plots are laid out anew at Site 3."
        );
        assert_eq!(after[last].design().blocks().len() as u32, layout.blocks);
        assert_eq!(
            [FIRST, SECOND].map(|site| book(&after, site)),
            [FIRST, SECOND].map(|site| book(&trial, site))
        );
        assert_eq!(
            (tests_at(&after, last), after.over_stock()),
            (tests_at(&trial, last), Vec::new())
        );
        assert_eq!(
            (after.entry_numbers(), after[last].design().plot_count()),
            (trial.entry_numbers(), 80)
        );
    }
}

#[test]
fn a_new_shape_and_a_replacement_at_one_site_outlast_any_revision() {
    let mut draft = lines(50, 1);
    draft.plan.sites[0].room = Room::Field(6, 10);
    draft.plan.set_site_count(2);
    let trial = built(&draft);
    let ground = trial.grounds_for(FIRST, Some([15, 4]))[0];
    let trial = replaced(
        &trial.after(Change::Reshape(FIRST, ground)),
        "L7",
        "Reserve",
        Some(SECOND),
    );
    let revisions: [fn(&mut Draft); 5] = [
        |draft| draft.name = "Other".to_owned(),
        |draft| {
            draft.plan.set_site_count(3);
            (draft.plan.sites[2].room, draft.plan.sites[2].pick) = (Room::Any, None);
        },
        |draft| draft.plan.randomisation.seed += 1,
        |draft| draft.plan.doubling = Doubling::Drawn(9),
        |draft| draft.plan.sites[1].room = Room::Blocks(3),
    ];
    for revise in revisions {
        let after = revised(&trial, revise).0;
        assert_eq!(after[FIRST].extent(), (15, 4));
        assert_eq!(
            [FIRST, SECOND].map(|site| tests_at(&after, site)),
            [FIRST, SECOND].map(|site| tests_at(&trial, site))
        );
    }
}

#[test]
fn a_late_entry_takes_a_spare_plot_of_an_l_shaped_field() {
    for spare in [Spare::Fillers, Spare::End] {
        let trial = built(&on_an_l_shaped_field(1, 2, spare));
        let (after, notice) = revised(&trial, |draft| draft.add_entry("Late", None).unwrap());
        assert!(
            notice.starts_with("At Site 1, “Late” has plot") && !notice.contains("beyond"),
            "{notice}"
        );
        for site in [FIRST, SECOND] {
            let (was, is) = (book(&trial, site), book(&after, site));
            assert!(was.difference(&is).all(|line| line.contains("Filler")) && was.difference(&is).count() <= 1);
            assert!(matches!(Vec::from_iter(is.difference(&was))[..], [line] if line.ends_with("Late Some(62)")));
            assert!(after[site].surroundings().eq(trial[site].surroundings()));
            assert_eq!(after[site].extent(), (12, 13));
        }
    }
}

#[test]
fn in_a_full_field_a_late_entry_a_plot_and_a_block_lie_beyond_the_last_row() {
    let mut draft = lines(50, 1);
    draft.plan.sites[0].room = Room::Field(6, 10);
    let trial = built(&draft);
    let (late, notice) = revised(&trial, |draft| draft.add_entry("Late", None).unwrap());
    assert_eq!(
        notice,
        "At Site 1, “Late” has plot 61 (row 7, column 1) and 1 plot is beyond the field’s last row. No other plot \
         there has changed."
    );
    let plot = late.after_edit(FIRST, Edit::AddPlot { entry: 0, block: 0 });
    let block = plot.after_edit(FIRST, Edit::AddBlock);
    let last_block = plot[FIRST].design().block_sizes().pop().unwrap();
    for (before, after, added, rows) in [
        (&trial, &late, 1, 7),
        (&late, &plot, 1, 7),
        (&plot, &block, last_block, 7 + last_block.div_ceil(10)),
    ] {
        let (was, is) = (book(before, FIRST), book(after, FIRST));
        assert!(is.is_superset(&was));
        assert_eq!(
            (is.len() - was.len(), after[FIRST].extent()),
            (added, (rows as u32, 10))
        );
    }
    assert!(block.is_designed());
}

#[test]
fn a_plot_that_was_emptied_is_the_first_to_be_sown_again_under_its_own_number() {
    let trial = built(&lines(50, 1));
    let emptied = trial[FIRST].placed_plots().nth(3).unwrap();
    let trial = trial.after_edit(FIRST, Edit::RemovePlot(emptied.place));
    let notice = revised(&trial, |draft| draft.add_entry("Late", None).unwrap()).1;
    let Cell(row, column) = emptied.cell;
    assert!(
        notice.contains(&format!("has plot {} (row {row}, column {column}).", emptied.number)),
        "{notice}"
    );
}

#[test]
fn blocks_that_lose_their_field_are_laid_out_again_round_its_unusable_ground() {
    let trial = built(&on_an_l_shaped_field(1, 1, Spare::End));
    let unmapped = trial.after_edit(FIRST, Edit::RemoveBlock(0));
    let map = |ground| Change::Map {
        site: FIRST,
        ground,
        others: false,
        how: None,
    };
    let mapped = unmapped.after(map(unmapped.grounds_for(FIRST, None)[0]));
    let surroundings = |trial: &Trial| BTreeSet::from_iter(trial[FIRST].surroundings().map(|it| it.0));
    assert_eq!(surroundings(&mapped), surroundings(&trial));
    let plain = Ground::for_blocks(&unmapped[FIRST].design().block_sizes())[0];
    assert_eq!(unmapped.apply(&map(plain)).unwrap_err(), ChangeError::NoRoom);
}

#[test]
fn a_site_can_be_added_to_an_exported_trial_and_doubles_other_entries() {
    let mut draft = lines(90, 1).for_the_field();
    draft.plan.sites[0].room = Room::Field(10, 12);
    let mut document = Document::new(built(&draft).as_exported(None));
    let mut draft = Draft::revision_of(document.trial(), 0);
    draft.plan.set_site_count(3);
    let change = Change::SetUp(Box::new(draft.making(&draft.resolve().unwrap())));
    let step = document
        .step("adding sites", document.trial().apply(&change).unwrap())
        .unwrap();
    assert!(document.take(&step, false).is_ok() && document.trial().exported);
    assert_eq!(
        crate::trial::Overview::of_trial(document.trial()).tables()[1].rows,
        [["1 site", "90"]]
    );
}

#[test]
fn a_site_that_joins_shared_out_entries_takes_those_with_seed_left() {
    let trial = built(&filling_three_fields(1));
    let (after, notice) = revised(&trial, |draft| {
        draft.plan.set_site_count(4);
        draft.plan.sites[3].room = Room::Field(5, 8);
        draft.plan.sites[3].pick = None;
    });
    assert_eq!(
        notice,
        "No plot has moved at Site 1, Site 2 and Site 3. The trial now also has Site 4."
    );
    assert_eq!((&after.sites()[..3], after.over_stock()), (trial.sites(), Vec::new()));
    assert!(tests_at(&after, SiteIndex::new(3)).len() > 20);
}

#[test]
fn the_first_of_three_sites_goes_and_the_others_keep_their_plots_and_their_names() {
    let mut draft = lines(20, 1);
    draft.plan.set_site_count(3);
    let trial = built(&draft).as_exported(None);
    let (after, notice) = revised(&trial, |draft| draft.plan.remove_site(0));
    assert_eq!(
        notice,
        "No plot has moved at Site 2 and Site 3. The trial no longer has Site 1."
    );
    assert_eq!(after.sites(), &trial.sites()[1..]);
}

#[test]
fn a_revision_follows_a_change_to_its_trial_and_is_refused_if_it_does_not() {
    let trial = built(&lines(50, 1));
    let mut draft = Draft::revision_of(&trial, 0);
    draft.add_entry("Late", None).unwrap();
    draft.plan.set_site_count(2);
    let swapped = trial.after_edit(
        FIRST,
        Edit::Swap(Place { block: 0, plot: 0 }, Place { block: 1, plot: 0 }),
    );
    let changed = replaced(&swapped, "L7", "Reserve", None);
    let change = |draft: &Draft| Change::SetUp(Box::new(draft.making(&draft.resolve().unwrap())));
    assert_eq!(changed.apply(&change(&draft)).unwrap_err(), ChangeError::Overtaken);
    let after = changed.after(change(&draft.following(&changed)));
    assert!(book(&after, FIRST).is_superset(&book(&changed, FIRST)));
    assert_eq!(tests_at(&after, SECOND), tests_at(&after, FIRST));
    assert!(tests_at(&after, FIRST).is_superset(&BTreeSet::from(["Late", "Reserve"])));
}

#[test]
fn a_field_that_is_too_small_for_a_sites_entries_can_be_filled_afresh() {
    let mut draft = Draft::revision_of(&built(&filling_three_fields(1)), 0);
    draft.plan.sites[2].room = Room::Field(5, 8);
    assert!(draft.resolve().unwrap_err().remedies.contains(&Remedy::Afresh));
}
