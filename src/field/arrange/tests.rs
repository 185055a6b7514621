//! The laws of arranging, on seeded random layouts.

use super::spacing::Spacing;
use super::state::{ArrangingState, steering};
use super::*;
use crate::blocks::design::{Kind, Size};
use crate::blocks::evaluate::{evaluate, pair_count};
use crate::blocks::search::any_design;
use crate::field::layout::Grid;
use crate::field::reference::{self, any_layout, any_model};
use crate::field::{BlockShape, FIXED, FieldVariances, Ground, Preset, SpacingFigures};

#[test]
fn every_swaps_score_is_the_change_that_a_fresh_evaluation_finds() {
    let mut scored = 0;
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let mut layout = any_layout(&mut random);
        let model = any_model(&mut random).with_entries(FIXED);
        // The large variance that stands in for a fixed factor costs two digits.
        let tolerance = if steering(&model) == model { 1e-8 } else { 1e-6 };
        let grid = Grid::of(&layout);
        let mut state = ArrangingState::new(&layout, &grid, &model);
        let mut spacing = Spacing::new(&layout, &grid, 3);
        let pairs = pair_count(state.tests as usize);
        let fresh = |layout: &Layout| {
            let sum = reference::variances(layout, &steering(&model)).unwrap().0 * pairs;
            (sum, Spacing::new(layout, &Grid::of(layout), 3).faults())
        };
        let spots: Vec<usize> = grid.spots_of.concat();
        // Each visit but the first follows a swap, so the updates are tested too.
        for _ in 0..6 {
            let (before, faults) = fresh(&layout);
            assert!(
                (state.value / before - 1.0).abs() < tolerance,
                "seed {seed}: {} against {before}",
                state.value
            );
            let spot = spots[random.below(spots.len())];
            let swapped = |other: usize| {
                let mut swapped = layout.clone();
                swapped
                    .design
                    .swap(grid.places[spot].unwrap(), grid.places[other].unwrap());
                swapped
            };
            state.visit(spot);
            let others: Vec<usize> = spots
                .iter()
                .copied()
                .filter(|&it| spacing.entry_at[it] != spacing.entry_at[spot])
                .collect();
            for &other in &others {
                let (after, faults_after) = fresh(&swapped(other));
                assert!(
                    (state.score(other) - (after - before)).abs() < tolerance * before.max(after),
                    "seed {seed}"
                );
                assert_eq!(spacing.score(spot, other), faults_after - faults, "seed {seed}");
                scored += 1;
            }
            let other = others[random.below(others.len())];
            layout = swapped(other);
            state.take(other);
            spacing.take(spot, other);
        }
    }
    assert!(scored > 3_000, "{scored}");
}

fn mean_variance(layout: &Layout, model: &FieldModel) -> f64 {
    FieldVariances::of(layout, model).unwrap().mean.unwrap()
}

/// A design of `size` on the usual ground for it.
fn laid_out(size: &Size) -> Layout {
    let design = any_design(size).unwrap();
    let cells = Ground::for_blocks(&design.block_sizes())[0]
        .cells(&design.block_sizes())
        .unwrap();
    Layout { design, cells }
}

fn arrange(layout: &Layout, rules: Rules, seed: u64) -> Layout {
    Layout {
        design: arranged(layout.clone(), rules, seed).unwrap(),
        cells: layout.cells.clone(),
    }
}

#[test]
fn the_score_is_still_true_after_a_long_walk() {
    let cells = Ground {
        rows: 12,
        columns: 8,
        shape: BlockShape::Rows,
    }
    .cells(&[48, 48])
    .unwrap();
    let layout = Layout {
        cells,
        ..laid_out(&Size::equal(48, 2, 48))
    };
    let rules = Rules {
        model: Preset::Brien.model(),
        ..Rules::default()
    };
    let mut walk = ArrangingWalk::new(&layout, &rules, Random::new(1));
    walk.anneal(400, [0.6, 0.02], None);
    let best = walk.best();
    let fresh = mean_variance(&best.applied_to(&layout), &steering(&rules.model));
    assert!(
        (best.score.mean_variance / fresh - 1.0).abs() < 1e-5,
        "{:?} against {fresh}",
        best.score
    );
}

#[test]
fn pins_and_fillers_stay_and_within_blocks_no_block_figure_changes() {
    let mut changed_blocks = 0;
    for seed in 0..60 {
        let mut random = Random::new(seed);
        let layout = any_layout(&mut random);
        let reach = [Reach::WithinBlocks, Reach::AcrossBlocks][random.below(2)];
        let before = &layout.design;
        let after = arrange(
            &layout,
            Rules {
                model: any_model(&mut random),
                reach,
                ..Rules::default()
            },
            seed,
        )
        .design;
        for ((_, old), (_, new)) in before.plots().zip(after.plots()) {
            let stays = old.pinned || before.entries()[old.entry].kind == Kind::Filler;
            assert!(old.pinned == new.pinned && (old == new || !stays), "seed {seed}");
        }
        assert_eq!(before.replications(), after.replications());
        let blocks = before.blocks_of_entries().into_iter().zip(after.blocks_of_entries());
        for (entry, (old, new)) in before.entries().iter().zip(blocks) {
            assert!(
                old == new || reach == Reach::AcrossBlocks && entry.kind == Kind::Test,
                "seed {seed}"
            );
            changed_blocks += usize::from(old != new);
        }
        if reach == Reach::WithinBlocks {
            assert_eq!(evaluate(before), evaluate(&after));
        }
    }
    assert!(changed_blocks > 20, "{changed_blocks}");
}

#[test]
fn arranging_beats_every_one_of_many_randomisations_and_follows_its_seed() {
    let layout = laid_out(&Size::equal(30, 10, 15));
    let rules = Rules::default();
    let random = |seed| mean_variance(&layout.shuffled(&mut Random::new(seed)), &rules.model);
    let best_random = (0..30).map(random).fold(f64::INFINITY, f64::min);
    let found = arrange(&layout, rules, 1);
    assert!(mean_variance(&found, &rules.model) < 0.97 * best_random);
    assert_eq!(arrange(&layout, rules, 1), found);
    assert_ne!(arrange(&layout, rules, 2), found);
}

#[test]
fn twins_keep_their_distance_and_checks_are_spread_even_where_the_model_does_not_care() {
    let layout = laid_out(&Size {
        checks: 2,
        ..Size::equal(24, 12, 12)
    });
    let indifferent = "spatial=0,nugget=1,rows=0,columns=0,blocks=inf".parse().unwrap();
    for (seed, model) in [indifferent, Preset::Default.model(), Preset::Digger.model()]
        .into_iter()
        .enumerate()
    {
        for twin_distance in [NOT_TOUCHING, 4] {
            let found = arrange(
                &layout,
                Rules {
                    model,
                    twin_distance,
                    ..Rules::default()
                },
                seed as u64,
            );
            let spacing = SpacingFigures::of(&found);
            assert!(
                spacing.touching == 0 && spacing.nearest >= Some(twin_distance),
                "{spacing:?}"
            );
            let mut in_column = [0; 12];
            for (_, cell, _) in found
                .plots()
                .filter(|it| found.design.entries()[it.2].kind == Kind::Check)
            {
                in_column[cell.1 as usize - 1] += 1;
            }
            assert!(in_column.iter().all(|&checks| checks <= 3), "{in_column:?}");
        }
    }
}

#[test]
fn a_rounds_jobs_may_end_in_any_order() {
    let layout = laid_out(&Size::equal(4, 2, 8));
    let rules = Rules {
        effort: Effort::Standard,
        ..Rules::default()
    };
    let mut arranging = Arranging::new(layout.clone(), rules, 3).unwrap();
    assert_eq!(arranging.design(), None);
    while let Some(round) = arranging.next_round() {
        assert_eq!(round.len(), 4);
        for (number, job) in round.into_iter().rev() {
            arranging.record(number, job.run());
        }
    }
    assert_eq!(
        (arranging.progress(), arranging.design()),
        (1.0, Some(arrange(&layout, rules, 3).design))
    );
}

#[test]
fn a_layout_past_the_limit_is_refused_before_any_work() {
    assert!(Arranging::new(laid_out(&Size::equal(2_000, 100, 100)), Rules::default(), 1).is_ok());
    let refusal = Arranging::new(laid_out(&Size::equal(2_000, 100, 121)), Rules::default(), 1)
        .err()
        .unwrap();
    assert_eq!(
        refusal.to_string(),
        "The limit is 12,000 plots a site under a field model, and this has 12,100 plots."
    );
}

#[test]
fn the_maps_shading_is_what_each_swap_then_does() {
    let layout = laid_out(&Size::equal(6, 3, 8));
    let model = FieldModel::default();
    let held = layout.plots().next().unwrap().0;
    let changes = swap_changes(&layout, &model, held);
    assert_eq!(changes.concat().into_iter().flatten().count(), 22);
    for (place, _) in layout.design.plots() {
        let mut swapped = layout.clone();
        swapped.design.swap(held, place);
        let real = mean_variance(&swapped, &model) / mean_variance(&layout, &model) - 1.0;
        assert!((f64::from(changes[place.block][place.plot].unwrap_or(0.0)) - real).abs() < 1e-6);
    }
}
