use super::scan::{Scanner, random_partner};
use super::state::{Move, SearchState};
use super::*;
use crate::blocks::design::{Kind, Place};
use crate::blocks::evaluate::evaluate;
use crate::blocks::evaluate::reference::{assert_close, random_design};
use crate::numeric::random::Random;

const CRITERIA: [Criterion; 4] = [Criterion::A, Criterion::Mv, Criterion::A1, Criterion::A2];

fn value(design: &Design, criterion: Criterion) -> Option<f64> {
    evaluate(design).criteria.map(|criteria| criteria.value(criterion))
}

/// Random designs with two or more blocks and a replicated entry, and about one plot in ten pinned.
fn designs(seed: u64) -> impl Iterator<Item = Design> {
    let mut random = Random::new(seed);
    std::iter::repeat_with(move || {
        let design = random_design(&mut random);
        let mut blocks = design.blocks().to_vec();
        blocks
            .iter_mut()
            .flat_map(|block| &mut block.plots)
            .for_each(|plot| plot.pinned = random.below(10) == 0);
        design.with_blocks(blocks).unwrap()
    })
    .filter(|design| {
        Some(PosedDesign::of(design)).is_some_and(|it| it.problem.blocks() > 1 && !it.arrangement.is_empty())
    })
}

fn connected_designs(seed: u64) -> impl Iterator<Item = Design> {
    designs(seed).filter(|design| design.groups().len() == 1)
}

fn plots_in(design: &Design, entry: usize, block: usize) -> usize {
    design.blocks()[block]
        .plots
        .iter()
        .filter(|plot| plot.entry == entry)
        .count()
}

/// The plots that an entry has in the block where it has fewest.
fn in_every_block(design: &Design, entry: usize) -> usize {
    design
        .groups()
        .concat()
        .into_iter()
        .map(|block| plots_in(design, entry, block))
        .min()
        .unwrap()
}

/// Every swap between blocks that moves no pin and no filler, and leaves each check what it has in every block.
fn allowed_swaps(design: &Design) -> Vec<(Place, Place)> {
    let is_free = |&(place, plot): &(Place, crate::blocks::design::Plot)| match design.entries()[plot.entry].kind {
        _ if plot.pinned => false,
        Kind::Test => true,
        Kind::Check => plots_in(design, plot.entry, place.block) > in_every_block(design, plot.entry),
        Kind::Filler => false,
    };
    let free: Vec<Place> = design.plots().filter(is_free).map(|(place, _)| place).collect();
    let pairs = free
        .iter()
        .flat_map(|&first| free.iter().map(move |&second| (first, second)));
    pairs.filter(|(first, second)| first.block < second.block).collect()
}

#[test]
fn no_single_swap_improves_a_result_for_any_mix_of_replications_checks_and_pins() {
    let mut swaps = 0;
    let mut check_swaps = 0;
    for ((design, criterion), seed) in designs(7).zip(CRITERIA.repeat(20)).zip(1..) {
        let found = improve(
            &design,
            Settings {
                criterion,
                ..Settings::quick(seed)
            },
        );
        let Some(best) = value(&found, criterion) else { continue };
        for (first, second) in allowed_swaps(&found) {
            let mut after = found.clone();
            after.swap(first, second);
            let lowered = value(&after, criterion).filter(|&value| value < best * (1.0 - 1e-9));
            assert_eq!(
                lowered, None,
                "{criterion:?} was {best} with seed {seed}, before {first:?} and {second:?}"
            );
            swaps += 1;
            check_swaps += usize::from(found.entries()[found.plot(first).unwrap().entry].kind == Kind::Check);
        }
    }
    assert!(
        swaps > 10_000 && check_swaps > 300,
        "only {swaps} swaps were tried, {check_swaps} of a check"
    );
}

#[test]
fn a_search_that_has_nothing_to_try_says_so() {
    let one_block = any_design(&Size::equal(2, 1, 8)).unwrap();
    let augmented = any_design(&Size {
        checks: 2,
        ..Size::equal(0, 4, 6)
    })
    .unwrap();
    for (design, why) in [
        (one_block, "With one block"),
        (augmented, "Only unreplicated entries can change places"),
    ] {
        let mut search = Search::new(&design, Settings::quick(1));
        assert!(search.next_round().is_none());
        assert!(search.verdict(false).starts_with(why), "{}", search.verdict(false));
        assert_eq!(search.origin(false), Searched::NothingToChoose);
        assert!(Gain::of(&design, Settings::quick(1)).audit().unwrap().starts_with(why));
    }
}

#[test]
fn an_audit_offers_only_a_gain_that_shows() {
    let variances = |mean| Some(Variances { mean, worst: 1.0 });
    let design = any_design(&Size::equal(13, 6, 10)).unwrap();
    let weighed = |after| Gain {
        design: design.clone(),
        before: variances(0.84772),
        after: variances(after),
        guarantee: None,
    };
    assert!(!weighed(0.84769).is_better(Criterion::A));
    assert!(
        weighed(0.84769)
            .audit()
            .unwrap()
            .ends_with("nothing better to four decimals.")
    );
    assert!(weighed(0.8476).is_better(Criterion::A) && !weighed(0.8476).is_better(Criterion::Mv));
}

#[test]
fn updated_scores_equal_recomputed_ones_after_long_runs() {
    let mut random = Random::new(1);
    for (design, criterion) in connected_designs(1)
        .take(60)
        .zip([Criterion::A, Criterion::A1, Criterion::A2].repeat(20))
    {
        let source = PosedDesign::of(&design);
        let mut state = SearchState::new(&source.problem, criterion, source.arrangement.clone());
        for attempt in 0..2_000 {
            let step = Move {
                plot: random.below(state.arrangement.len()),
                partner: random_partner(&state, &mut random),
            };
            if let Some(change) = state.allows(step).then(|| state.score(step)).flatten() {
                state.take(step, change);
            }
            if attempt % 97 == 0 {
                let now = source.rearranged(&state.arrangement);
                assert_close(state.value, value(&now, criterion).unwrap());
                assert_close(minimax::largest_variance(&state), value(&now, Criterion::Mv).unwrap());
            }
        }
    }
}

#[test]
fn the_fast_scan_scores_moves_as_the_general_formula_does() {
    let mut random = Random::new(2);
    let mut compared = 0;
    for (design, criterion) in connected_designs(2)
        .take(90)
        .zip([Criterion::A, Criterion::A1, Criterion::A2].repeat(30))
    {
        let source = PosedDesign::of(&design);
        let mut state = SearchState::new(&source.problem, criterion, source.arrangement.clone());
        let mut scanner = Scanner::new(&state, &mut random);
        for row in (0..scanner.rows()).cycle().take(40) {
            let temperature = state.value / 10.0;
            if let Some((step, change)) = scanner.scan(&state, row, temperature, 0.0, &mut random) {
                assert!(state.allows(step));
                assert_close(state.value + change, state.value + state.score(step).unwrap());
                state.take(step, change);
                scanner.follow(&state);
                compared += 1;
            }
        }
    }
    assert!(compared > 1_000, "only {compared} moves were compared");
}

#[test]
fn a_search_moves_only_what_it_may_and_is_never_worse_than_its_start() {
    for (design, criterion) in designs(3).take(24).zip(CRITERIA.repeat(6)) {
        let found = improve(
            &design,
            Settings {
                criterion,
                ..Settings::quick(1)
            },
        );
        assert_eq!(
            (found.replications(), found.block_sizes()),
            (design.replications(), design.block_sizes())
        );
        for (place, plot) in design.plots() {
            if plot.pinned || design.entries()[plot.entry].kind == Kind::Filler {
                assert_eq!(found.plot(place), Some(plot));
            }
        }
        for check in (0..design.entries().len()).filter(|&entry| design.entries()[entry].kind == Kind::Check) {
            assert!(in_every_block(&found, check) >= in_every_block(&design, check));
        }
        if let Some(before) = value(&design, criterion) {
            assert!(value(&found, criterion).unwrap() <= before * (1.0 + 1e-10));
        }
    }
}

#[test]
fn every_possible_size_gets_a_connected_design() {
    let mut random = Random::new(4);
    let mut possible = 0;
    for _ in 0..3_000 {
        let block_sizes = (0..=random.below(8)).map(|_| 1 + random.below(5)).collect();
        let size = Size {
            twice: random.below(12),
            block_sizes,
            checks: random.below(5) / 4,
        };
        if let Ok(design) = any_design(&size) {
            let connected = reconnect(&design).unwrap();
            assert_eq!((connected.groups().len(), connected.size()), (1, Some(size)));
            possible += 1;
        }
    }
    assert!(possible > 500);
}

#[test]
fn the_order_in_which_pieces_finish_does_not_matter() {
    let design = any_design(&Size::equal(14, 9, 6)).unwrap();
    let settings = Settings::quick(7);
    let mut search = Search::new(&design, settings);
    while let Some(round) = search.next_round() {
        round
            .into_iter()
            .rev()
            .for_each(|(number, job)| search.record(number, job.run()));
    }
    assert_eq!(search.design(), improve(&design, settings));
}

#[test]
fn a_search_that_is_stopped_before_its_start_is_scored_keeps_the_start() {
    let start = improve(&any_design(&Size::equal(83, 27, 42)).unwrap(), Settings::quick(1));
    let mut search = Search::new(&start, Settings::quick(2));
    for (number, job) in search.next_round().unwrap().into_iter().skip(1) {
        search.record(number, job.run());
    }
    assert!(search.guideline().is_some());
    assert_eq!(search.design(), start);
}

#[test]
fn a_search_stops_when_it_attains_a_bound() {
    let settings = Settings {
        effort: Effort::Thorough,
        ..Settings::quick(1)
    };
    // A linked block design attains the block bound, and the Petersen graph the neighbour bound.
    for size in [Size::equal(15, 6, 10), Size::equal(15, 10, 20)] {
        let mut search = Search::new(&any_design(&size).unwrap(), settings);
        while let Some(round) = search.next_round() {
            for (number, job) in round {
                search.record(number, job.run());
            }
        }
        assert!(evaluate(&search.design()).efficiencies.attains(Criterion::A));
        assert!(search.progress() < 0.5);
    }
}

#[test]
fn a_large_design_has_its_worst_variance_lowered_past_that_of_a_search_for_a() {
    let start = any_design(&Size::equal(390, 130, 12)).unwrap();
    let worst = |criterion| {
        let design = improve(
            &start,
            Settings {
                criterion,
                ..Settings::quick(1)
            },
        );
        evaluate(&design).criteria.unwrap().mv.variance
    };
    assert!(worst(Criterion::Mv) < worst(Criterion::A) - 1e-4);
}

fn swapped(design: &Design, first: Place, second: Place) -> Option<f64> {
    let mut after = design.clone();
    after.swap(first, second);
    value(&after, Criterion::A)
}

#[test]
fn advice_foretells_every_swap() {
    let mut cut_off = 0;
    for design in designs(5).take(150) {
        let place = PosedDesign::of(&design).places[0];
        let scores = SwapScores::of(&design, place);
        for &(partner, outcome) in scores.blocks.iter().flatten().chain(&scores.plots) {
            match (outcome, swapped(&design, place, partner)) {
                (SwapOutcome::Gives(a), Some(expected)) => assert_close(a, expected),
                (SwapOutcome::Apart | SwapOutcome::Links, None) => cut_off += 1,
                mismatch => panic!("{mismatch:?}"),
            }
        }
    }
    assert!(cut_off > 0);
}

#[test]
fn the_suggestion_is_the_best_of_all_swaps() {
    for design in connected_designs(6).take(25) {
        let now = value(&design, Criterion::A).unwrap();
        let least = allowed_swaps(&design)
            .into_iter()
            .filter_map(|(a, b)| swapped(&design, a, b))
            .fold(now, f64::min);
        let suggestion = Suggestion::best(&design);
        assert_close(suggestion.map_or(now, |it| it.a), least);
        assert_close(
            suggestion
                .and_then(|it| swapped(&design, it.plot, it.partner))
                .unwrap_or(now),
            least,
        );
    }
}

#[test]
fn a_quick_search_finds_the_enumerated_optimum_throughout_table_1() {
    let sizes = (4..=8).flat_map(|blocks| (4.max(blocks - 1)..=16 - blocks).map(move |twice| (twice, blocks)));
    assert_eq!(sizes.clone().count(), 29);
    for size in sizes.flat_map(|(twice, blocks)| [10, 20].map(|k| Size::equal(twice, blocks, k))) {
        let optima = crate::blocks::construct::catalogue::proofs(&size, CRITERIA).unwrap();
        // Pinning one plot costs nothing in equal blocks, and keeps the catalogue's own answer out of the search.
        let pin = crate::blocks::design::Edit::TogglePin(Place { block: 0, plot: 0 });
        let start = any_design(&size)
            .unwrap()
            .edited(&pin, crate::blocks::design::Keep::Entries)
            .unwrap();
        for ((criterion, enumerated), seed) in CRITERIA
            .into_iter()
            .zip(optima)
            .flat_map(|it| [1, 2, 3].map(|seed| (it.clone(), seed)))
        {
            let found = value(
                &improve(
                    &start,
                    Settings {
                        criterion,
                        ..Settings::quick(seed)
                    },
                ),
                criterion,
            )
            .unwrap();
            assert!(
                found <= enumerated.optimum * (1.0 + 1e-10),
                "{criterion:?} at {size:?}: {found}"
            );
        }
    }
}

#[test]
fn a_search_is_never_worse_than_the_guideline() {
    for (size, criterion) in [(40, 16, 67), (100, 20, 80), (24, 20, 12), (18, 9, 20)]
        .into_iter()
        .zip(CRITERIA)
    {
        let size = Size::equal(size.0, size.1, size.2);
        let built = crate::blocks::construct::guideline::best(&size, criterion)
            .unwrap()
            .subdesign
            .filled_to(&size)
            .unwrap();
        let found = improve(
            &any_design(&size).unwrap(),
            Settings {
                criterion,
                ..Settings::quick(1)
            },
        );
        assert!(value(&found, criterion).unwrap() <= value(&built, criterion).unwrap() * (1.0 + 1e-10));
    }
}

#[test]
fn a_construction_is_transplanted_only_into_a_design_of_its_size() {
    let own = any_design(&Size::equal(13, 6, 10)).unwrap();
    let model = crate::teach::example_2a();
    let taken = transplant(&own, &model.filled(10).unwrap()).unwrap();
    assert_eq!((taken.entries(), taken.subdesign()), (own.entries(), model.clone()));
    assert_eq!(transplant(&own, &model.filled(11).unwrap()), None);
}
