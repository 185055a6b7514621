//! The laws of making, randomising and saving a trial, on seeded random drafts.

use super::examples::{any_draft, any_trial, built, lines, site_of};
use super::*;
use crate::blocks::design::{Kind, Place, Subdesign};
use crate::blocks::evaluate::evaluate;
use crate::field::{BlockShape, Ground, Randomisation};
use std::collections::BTreeMap;

fn how(seed: u32, twins_apart: bool) -> Randomisation {
    Randomisation { seed, twins_apart }
}

/// The plots of each name at a site.
fn plots(site: &Site) -> BTreeMap<&str, usize> {
    site.design()
        .entries()
        .iter()
        .map(|entry| entry.name.as_str())
        .zip(site.design().replications())
        .collect()
}

#[test]
fn every_entry_has_exactly_its_plots_in_a_connected_field() {
    for seed in 0..300 {
        let (draft, trial) = any_trial(seed);
        assert_eq!(trial.check(), Ok(()));
        for (site, plan) in trial.sites().iter().zip(&draft.plan.sites) {
            let design = site.design();
            let plots = plots(site);
            let rows = || {
                draft
                    .list
                    .entries
                    .iter()
                    .filter(|row| row.site.as_ref().is_none_or(|at| *at == site.name))
            };
            let planted = design.entries().iter().filter(|entry| entry.kind != Kind::Filler);
            assert!(
                planted.map(|entry| &entry.name).eq(rows().map(|row| &row.name)),
                "seed {seed}"
            );
            for row in rows() {
                let listed = row.replications.unwrap_or(1) as usize;
                let has = plots[row.name.as_str()];
                let (least, most) = match (row.check, draft.plan.doubling) {
                    (true, _) => {
                        let listed = listed
                            * if draft.plan.checks_per_block {
                                design.blocks().len()
                            } else {
                                1
                            };
                        (
                            listed,
                            if plan.spare == Spare::Checks {
                                usize::MAX
                            } else {
                                listed
                            },
                        )
                    }
                    (false, Doubling::Listed) => (listed, listed.max(1 + usize::from(plan.spare == Spare::Doubled))),
                    (false, _) => (1, 2),
                };
                assert!((least..=most).contains(&has), "seed {seed}: {} has {has}", row.name);
            }
            let evaluation = evaluate(design);
            if let (Doubling::Drawn(twice), false) = (draft.plan.doubling, plan.spare == Spare::Doubled) {
                assert_eq!(evaluation.replicated, twice as usize, "seed {seed}");
            }
            assert!(evaluation.is_connected(), "seed {seed}");
            let sizes = design.block_sizes();
            assert!(
                sizes.iter().max().unwrap() - sizes.iter().min().unwrap() <= 1,
                "seed {seed}"
            );
            if let Room::Field(rows, columns) = plan.room {
                assert!(site.cells().iter().flatten().all(|it| it.0 <= rows && it.1 <= columns));
                assert!(
                    plan.spare.is_unsown() || design.plot_count() == (rows * columns) as usize,
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn each_remedy_removes_its_problem() {
    let mut problems = 0;
    for seed in 0..1_500 {
        let draft = any_draft(seed);
        let Err(problem) = draft.resolve() else { continue };
        problems += 1;
        assert!(!problem.remedies.is_empty(), "{problem}");
        for remedy in &problem.remedies {
            let mut mended = draft.clone();
            remedy.apply(&mut mended);
            assert_ne!(
                mended.resolve().err().as_ref(),
                Some(&problem),
                "seed {seed}: {remedy:?}"
            );
        }
    }
    assert!(problems > 300);
}

#[test]
fn plots_that_do_not_divide_can_be_taken_up_in_four_ways() {
    // 44 lines, 13 of them twice, and a check in each of 6 blocks: 63 plots in a field of 66.
    let mut draft = lines(45, 1);
    Arc::make_mut(&mut draft.list).entries[0].check = true;
    draft.plan.doubling = Doubling::Drawn(13);
    let ground = Ground {
        rows: 6,
        columns: 11,
        shape: BlockShape::Rectangles(1, 11),
    };
    let mut with = |spare| {
        draft.plan.sites[0] = SitePlan {
            name: "A".to_owned(),
            room: Room::Field(6, 11),
            pick: Some(BlockLayout { blocks: 6, ground }),
            spare,
            ..SitePlan::default()
        };
        let design = built(&draft).sites()[0].design().clone();
        let figures = Figures::of(&design);
        assert!(figures.fillers == 0 || evaluate(&design).block_sizes.iter().all(|&size| size >= 10));
        (
            figures.block_sizes,
            figures.replicated,
            figures.check_plots,
            figures.fillers,
        )
    };
    assert_eq!(with(Spare::Empty), ((10, 11), 13, 6, 0));
    assert_eq!(with(Spare::Doubled), ((11, 11), 16, 6, 0));
    assert_eq!(with(Spare::Checks), ((11, 11), 13, 9, 0));
    assert_eq!(with(Spare::Fillers), ((11, 11), 13, 6, 3));
}

#[test]
fn checks_that_are_counted_for_the_whole_site_link_blocks_with_no_twins() {
    let mut draft = lines(103, 1);
    for row in &mut Arc::make_mut(&mut draft.list).entries[..3] {
        row.check = true;
        row.replications = Some(8);
    }
    draft.plan.doubling = Doubling::Listed;
    draft.plan.checks_per_block = false;
    draft.plan.sites[0].room = Room::Blocks(20);
    assert_eq!(built(&draft).sites()[0].design().groups().len(), 1);
}

#[test]
fn a_field_that_is_too_small_says_so_and_offers_larger_ones() {
    let mut draft = lines(50, 1);
    draft.plan.sites[0].room = Room::Field(7, 8);
    let problem = draft.resolve().unwrap_err();
    assert_eq!(
        problem.to_string(),
        "A field of 7 rows × 8 columns has 56 plots, and the entries need at least 60 plots."
    );
    let labels: Vec<String> = problem.remedies.iter().map(|remedy| remedy.label()).collect();
    assert_eq!(
        labels,
        [
            "Use 8 rows × 8 columns",
            "Use 7 rows × 9 columns",
            "Give two plots to 6 entries"
        ]
    );
}

#[test]
fn repeated_names_are_refused_until_they_are_told_apart() {
    let mut draft = lines(8, 1);
    let rows = &mut Arc::make_mut(&mut draft.list).entries;
    rows[3].name = "L1".to_owned();
    rows[4].name = "L1 (2)".to_owned();
    rows[5].name = "L1".to_owned();
    draft.resolve().unwrap_err().remedies[0].apply(&mut draft);
    let names: Vec<&str> = draft.list.entries.iter().map(|row| row.name.as_str()).collect();
    assert_eq!(names[3..6], ["L1 (3)", "L1 (2)", "L1 (4)"]);
    assert!(draft.resolve().is_ok());
}

#[test]
fn the_doubled_set_rotates_as_evenly_as_the_seed_allows() {
    // The example in Section 10 of the paper: 100 entries, 20 of them doubled at each of five sites.
    let mut draft = lines(100, 1);
    draft.plan.set_site_count(5);
    let [sown, replicated, ..] = Overview::of_trial(&built(&draft)).tables();
    assert_eq!(sown.rows, [["5 sites", "100"]]);
    assert_eq!(replicated.rows, [["1 site", "100"]]);

    for seed in 0..100 {
        let mut draft = Draft::sample(seed);
        let sites = 2 + seed as usize % 4;
        draft.plan.set_site_count(sites);
        draft.plan.doubling = if seed % 5 == 0 {
            Doubling::Stock
        } else {
            Doubling::Drawn(3 + seed % 8 * (6 - sites as u32))
        };
        let resolved = draft.resolve().unwrap();
        let doubled = |row: usize| {
            resolved
                .sites
                .iter()
                .filter(|site| site.members[row].plots == 2)
                .count()
        };
        let allowed = |row: usize| {
            ((draft.list.entries[row].stock.unwrap() / 50.0) as usize)
                .saturating_sub(sites)
                .min(sites)
        };
        let most = (2..122).map(doubled).max().unwrap();
        for row in 2..122 {
            assert!(doubled(row) <= allowed(row));
            assert!(
                doubled(row) == allowed(row) || (doubled(row) + 1 >= most && seed % 5 != 0),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn randomising_changes_no_criterion_and_a_seed_always_gives_the_same_layout() {
    let mut moved = 0;
    for seed in 0..100 {
        let (draft, trial) = any_trial(seed);
        let again = trial.shuffled(None, how(seed + 1_000, seed % 2 == 0));
        for (before, after) in trial.sites().iter().zip(&again.sites) {
            let [a, b] = [before, after].map(|site| evaluate(site.design()).criteria.unwrap());
            assert!((a.a() / b.a() - 1.0).abs() < 1e-10 && (a.mv.variance - b.mv.variance).abs() < 1e-9);
            assert_eq!(plots(before), plots(after));
        }
        moved += usize::from(!trial.same_layout(&again));
        assert_eq!(again.shuffled(None, draft.plan.randomisation), trial);
    }
    assert_eq!(moved, 100);
}

/// Example 2(a) of the paper, a block to a row.
fn small_site() -> Site {
    let pairs = (0..6)
        .flat_map(|a| (a + 1..6).map(move |b| (a, b)))
        .filter(|pair| ![(0, 1), (4, 5)].contains(pair));
    let design = Subdesign {
        blocks: 6,
        pairs: pairs.collect(),
    }
    .filled(10)
    .unwrap();
    let mut site = site_of(design);
    site.lay_out(Ground::around(6, 10, 60)[0]);
    site
}

/// Pearson's statistic against equal counts.
fn chi_squared(counts: &[u32]) -> f64 {
    let expected = f64::from(counts.iter().sum::<u32>()) / counts.len() as f64;
    counts
        .iter()
        .map(|&count| (f64::from(count) - expected).powi(2) / expected)
        .sum()
}

#[test]
fn each_plot_is_equally_likely_to_hold_a_twin_and_to_hold_any_one_entry() {
    for twins_apart in [false, true] {
        let mut twins = [0; 60];
        let mut first = [0; 60];
        let mut last = [0; 60];
        let mut touching = 0;
        for seed in 0..6_000 {
            let mut site = small_site();
            site.randomise(how(seed, twins_apart));
            touching += site.twins_side_by_side();
            for (index, (_, plot)) in site.design().plots().enumerate() {
                twins[index] += u32::from(plot.entry < 13);
                first[index] += u32::from(plot.entry == 0);
                last[index] += u32::from(plot.entry == 46);
            }
        }
        // With 59 degrees of freedom, chance passes 99 less than once in a thousand.
        assert!(
            [twins, first, last].iter().all(|counts| chi_squared(counts) < 99.0),
            "{twins:?}"
        );
        assert!(if twins_apart { touching == 0 } else { touching > 2_000 }, "{touching}");
    }
}

#[test]
fn keeping_twins_apart_puts_no_more_of_them_on_the_border() {
    for seed in 0..100 {
        let trial = any_trial(seed).1;
        let [free, apart] = [false, true].map(|apart| trial.shuffled(None, how(seed, apart)).sites()[0].clone());
        let on_border = |site: &Site| {
            let map = Map::of(site);
            let sides = |x: usize, y: usize| [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)];
            let twins = map.plots.iter().filter(|plot| plot.role == Role::Twin);
            twins
                .filter(|plot| sides(plot.x, plot.y).iter().any(|&(x, y)| map.at(x, y).is_none()))
                .count()
        };
        assert_eq!(on_border(&free), on_border(&apart));
        assert!(apart.twins_side_by_side() <= free.twins_side_by_side());
    }
}

#[test]
fn the_map_has_a_border_wherever_two_replicates_meet() {
    let mut draft = Draft::sample(1);
    assert!(
        Map::of(&built(&draft).sites()[0])
            .between_replicates(built(&draft).sites()[0].design())
            .is_empty()
    );
    draft.plan.set_doubling(Doubling::Complete);
    let site = built(&draft).sites()[0].clone();
    let map = Map::of(&site);
    let replicate = |plot: &MapPlot| site.design().blocks()[plot.place.block].replicate;
    let pairs = map.plots.iter().flat_map(|a| map.plots.iter().map(move |b| (a, b)));
    let meeting = pairs.filter(|(a, b)| a.x.abs_diff(b.x) + a.y.abs_diff(b.y) == 1 && replicate(a) < replicate(b));
    let shared_side =
        |(a, b): (&MapPlot, &MapPlot)| [[a.x.max(b.x), a.y.max(b.y)], [a.x.min(b.x) + 1, a.y.min(b.y) + 1]];
    let (mut expected, mut found) = (
        Vec::from_iter(meeting.map(shared_side)),
        map.between_replicates(site.design()),
    );
    expected.sort_unstable();
    found.sort_unstable();
    assert!(!found.is_empty());
    assert_eq!(found, expected);
}

#[test]
fn sites_are_randomised_on_their_own_and_pinned_plots_keep_their_blocks() {
    let mut site = small_site();
    let mut blocks = site.design().blocks().to_vec();
    blocks[2].plots[0].pinned = true;
    let pinned = blocks[2].plots[0];
    site.rearrange(&site.design().with_blocks(blocks).unwrap());
    let mut trial = TrialParts::called("T").into_trial();
    for name in ["A", "B"] {
        trial
            .add_site(name, site.design(), Origin::Unknown)
            .lay_out(Ground::around(6, 10, 60)[0]);
    }
    for seed in 0..20 {
        let sites = trial.shuffled(None, how(seed, true)).sites;
        assert_ne!(sites[0].design(), sites[1].design());
        assert!(
            sites
                .iter()
                .all(|site| site.design().blocks()[2].plots.contains(&pinned))
        );
    }
    assert_eq!(
        trial.shuffled(Some(SiteIndex::new(1)), how(1, true)).sites()[0],
        trial.sites()[0]
    );
}

#[test]
fn numbered_by_block_a_plots_hundred_is_its_block() {
    for seed in 0..60 {
        let trial = any_trial(seed).1;
        let book = Book::of(&trial, None).unwrap();
        for (site, line) in book.lines().filter(|(site, _)| site.field.numbering.unwrap().by_block) {
            let stride = if site.site.design().block_sizes().iter().any(|&size| size > 99) {
                1000
            } else {
                100
            };
            assert_eq!(site.block_name(line), (line.plot / stride).to_string());
        }
    }
}

#[test]
fn designs_with_no_field_are_placed_and_reshaped_with_their_blocks_whole() {
    let mut trial = TrialParts::called("T").into_trial();
    trial.add_site("A", small_site().design(), Origin::Unknown);
    trial.add_site("B", built(&lines(90, 1)).sites()[0].design(), Origin::Unknown);
    let [rows, columns, ..] = Ground::around(6, 10, 60)[..] else {
        panic!("there are four shapes")
    };
    assert_eq!(
        trial
            .placed(SiteIndex::FIRST, rows, false, Some(how(1, true)))
            .unwrap()
            .sites()[1],
        trial.sites()[1]
    );

    let kept = trial.placed(SiteIndex::FIRST, rows, true, None).unwrap();
    assert_eq!(kept.check(), Ok(()));
    for (site, before) in kept.sites().iter().zip(trial.sites()) {
        assert_eq!(
            (site.design(), site.ready_field().unwrap().order),
            (before.design(), Order::Given)
        );
    }
    assert_eq!(
        kept.reshaped(SiteIndex::FIRST, columns).unwrap().sites()[0].design(),
        trial.sites()[0].design()
    );
    for seed in 0..20 {
        let reshaped = trial
            .placed(SiteIndex::FIRST, rows, true, Some(how(seed, true)))
            .unwrap()
            .reshaped(SiteIndex::FIRST, columns)
            .unwrap();
        assert_eq!(
            reshaped.sites()[0],
            trial
                .placed(SiteIndex::FIRST, columns, true, Some(how(seed, true)))
                .unwrap()
                .sites()[0]
        );
    }
}

#[test]
fn a_swap_is_recorded_and_keeps_the_field() {
    let trial = built(&lines(47, 4));
    let mut design = trial.sites()[0].design().clone();
    assert_eq!(trial.with_edit(SiteIndex::FIRST, design.clone()), trial);
    design.swap(Place { block: 0, plot: 0 }, Place { block: 0, plot: 1 });
    let swapped = trial.with_edit(SiteIndex::FIRST, design);
    assert!(!swapped.same_layout(&trial));
    assert_eq!(
        swapped.sites()[0].ready_field().unwrap().history(),
        "Randomised with number 4, then changed by hand"
    );
}

#[test]
fn a_seed_gives_the_same_layout_in_every_release() {
    let mut site = small_site();
    site.randomise(how(2026, true));
    let first: Vec<usize> = site.design().blocks()[0].plots.iter().map(|plot| plot.entry).collect();
    // Recorded from the first release.
    assert_eq!(first, [0, 27, 33, 14, 15, 6, 12, 11, 22, 35]);
}

#[test]
fn the_page_fills_spare_plots_and_leaves_bare_ground_only_at_the_end() {
    let mut draft = lines(384, 1).for_the_field();
    draft.plan.sites[0].room = Room::Field(20, 25);
    let resolved = draft.resolve().unwrap();
    let site = &resolved.sites[0];
    assert_eq!(
        resolved.describe(),
        "500 plots at 1 site, with 39 spare plots used for more replication"
    );
    assert_eq!((site.need.replicated, site.fillers), (116, 0));
    assert_eq!(site.spare_uses(), [Spare::Doubled, Spare::Fillers, Spare::End]);

    draft.plan.sites[0].spare = Spare::End;
    for layout in draft.resolve().unwrap().sites[0].layouts.clone() {
        draft.plan.sites[0].pick = Some(layout);
        let cells = built(&draft).sites[0].cells().concat();
        let rows = cells.iter().filter(|cell| cell.0 <= 18).count();
        let columns = cells.iter().filter(|cell| cell.1 <= 23).count();
        assert!(
            cells.len() == 461 && (rows == 18 * 25 || columns == 23 * 20),
            "{layout:?}"
        );
    }
}

#[test]
fn a_choice_that_would_sow_fillers_says_so() {
    let words = |rows: u32, twice: u32| {
        let mut draft = lines(20, 1).for_the_field();
        draft.plan.doubling = Doubling::Drawn(twice);
        draft.plan.sites[0].room = Room::Field(rows, 10);
        draft.resolve().unwrap().sites[0].describe_spare()
    };
    assert_eq!(words(3, 4), "Give two plots to 6 more entries");
    assert_eq!(
        words(5, 4),
        "Give two plots to 16 more entries, which is all that can have them, and sow 10 fillers"
    );
    assert_eq!(words(5, 20), "Sow 10 fillers, as no more entries can have two plots");
}

#[test]
fn a_design_with_unequal_blocks_is_first_offered_ground_with_no_gaps_inside() {
    let sizes = [10, 10, 10, 10, 9, 9];
    assert_eq!(Ground::for_blocks(&sizes)[0].shape, BlockShape::Rectangles(1, 10));
    assert_eq!(
        Ground::gapless_first(Ground::for_blocks(&sizes), &sizes)[0].shape,
        BlockShape::Rows
    );
}

#[test]
fn the_steps_that_are_done_follow_the_trial() {
    let trial = built(&lines(30, 1));
    assert!(trial.is_designed() && trial.is_mapped());
    let apart = Subdesign {
        blocks: 3,
        pairs: vec![(0, 1)],
    };
    let trial = trial.with_design(SiteIndex::FIRST, apart.filled(4).unwrap(), Origin::Typed);
    assert!(!trial.is_designed() && !trial.is_mapped());
}

#[test]
fn a_list_that_says_who_has_two_plots_gets_no_more_twins_unasked() {
    let mut draft = lines(23, 1).for_the_field();
    draft.plan.doubling = Doubling::Listed;
    let spare = |draft: &Draft| draft.resolve().unwrap().sites[0].spare;
    assert_eq!(spare(&draft), Spare::End);
    draft.plan.sites[0].room = Room::Field(5, 5);
    assert_eq!(spare(&draft), Spare::Fillers);
    Arc::make_mut(&mut draft.list).entries[0].check = true;
    assert_eq!(spare(&draft), Spare::Checks);
}
