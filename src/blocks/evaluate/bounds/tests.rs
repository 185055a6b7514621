//! No bound exceeds the optimum: every design of many small sizes is evaluated, with unequal blocks, entries twice in
//! a block, checks and fillers.

use super::degrees::Sum;
use super::{Proof, SummedPairs};
use crate::blocks::construct::{Recipe, Scheme, catalogue};
use crate::blocks::design::{Block, Design, Entry, Kind, Plot, Size, Subdesign};
use crate::blocks::evaluate::reference::{assert_close, random_design};
use crate::blocks::evaluate::{Contrasts, Criteria, Criterion, bounds, evaluate, pair_count, paper};
use crate::blocks::search::{Settings, any_design, improve};
use crate::numeric::random::Random;
use std::collections::{BTreeMap, BTreeSet};

const CRITERIA: [Criterion; 4] = [Criterion::A, Criterion::Mv, Criterion::A1, Criterion::A2];

/// Every way to choose `count` of `items` with repeats and without order.
fn multisets<T: Copy>(items: &[T], count: usize) -> Vec<Vec<T>> {
    if count == 0 {
        return vec![Vec::new()];
    }
    let starting = |first: usize| {
        multisets(&items[first..], count - 1)
            .into_iter()
            .map(move |rest| [&[items[first]], &rest[..]].concat())
    };
    (0..items.len()).flat_map(starting).collect()
}

/// Every subdesign, including those with an entry twice in a block.
fn subdesigns(twice: usize, blocks: usize) -> Vec<Subdesign> {
    let pairs: Vec<(usize, usize)> = (0..blocks).flat_map(|a| (a..blocks).map(move |b| (a, b))).collect();
    multisets(&pairs, twice)
        .into_iter()
        .map(|pairs| Subdesign { blocks, pairs })
        .collect()
}

/// The least value of each criterion over the connected designs of `size`, and how many there are.
fn optima(size: &Size, subdesigns: &[Subdesign]) -> ([f64; 4], usize) {
    let mut least = [f64::INFINITY; 4];
    let mut count = 0;
    let plots = size.test_plots();
    for subdesign in subdesigns
        .iter()
        .filter(|d| d.degrees().iter().zip(&plots).all(|(degree, room)| degree <= room))
    {
        let design = subdesign.filled_to(size).unwrap();
        let Some(criteria) = Contrasts::of(&design).and_then(|contrasts| Criteria::of(&design, &contrasts)) else {
            continue;
        };
        least = std::array::from_fn(|index| least[index].min(criteria.value(CRITERIA[index])));
        count += 1;
    }
    (least, count)
}

#[test]
fn no_bound_exceeds_the_optimum_of_any_small_size() {
    let mut designs = 0;
    let mut bounded = [0; 4];
    let mut attained = [0; 4];
    let ranges: [(usize, usize, &[usize]); 4] = [
        (2, 8, &[1, 2, 3, 4, 5, 8, 15]),
        (3, 6, &[1, 2, 3, 4, 6, 11]),
        (4, 5, &[1, 2, 3, 7]),
        (5, 4, &[1, 2, 5]),
    ];
    for (blocks, most_twice, plots) in ranges {
        for twice in 0..=most_twice {
            let subdesigns = subdesigns(twice, blocks);
            for (plots, checks) in multisets(plots, blocks)
                .iter()
                .flat_map(|plots| [0, 1, 3].map(|c| (plots, c)))
            {
                let size = Size {
                    twice,
                    block_sizes: plots.iter().map(|plots| plots + checks).collect(),
                    checks,
                };
                let (least, count) = optima(&size, &subdesigns);
                assert_eq!(size.check().is_ok(), count > 0, "{size:?}");
                designs += count;
                for (index, criterion) in CRITERIA.into_iter().enumerate().filter(|_| count > 0) {
                    let Some(bound) = criterion.bound(&size) else { continue };
                    assert!(
                        bound <= least[index] * (1.0 + 1e-11),
                        "{criterion:?} {size:?}: {bound} > {}",
                        least[index]
                    );
                    bounded[index] += 1;
                    attained[index] += usize::from(bound >= least[index] * (1.0 - 1e-11));
                }
            }
        }
    }
    // A bound of zero would pass too, so each must also be met somewhere.
    assert!(attained.iter().all(|&sizes| sizes > 10), "{attained:?} of {bounded:?}");
    assert_eq!((designs, bounded), (118_817, [2_027, 2_027, 1_808, 46]));
}

/// Every design with entries of these `replications` and a check in `check`'s blocks, by its blocks' test plots: the
/// least A and MV, and one such design.
fn optima_by_block_sizes(replications: &[usize], check: &[usize], blocks: usize) -> Vec<([f64; 2], Design)> {
    let names: Vec<String> = (0..blocks.max(replications.len()))
        .map(|number| number.to_string())
        .collect();
    let mut designs: Vec<Vec<Vec<usize>>> = vec![Vec::new()];
    for same in replications.chunk_by(|a, b| a == b) {
        let spreads = multisets(&(0..blocks).collect::<Vec<_>>(), same[0]);
        let choices = multisets(&spreads.iter().collect::<Vec<_>>(), same.len());
        let extended = |design: &Vec<Vec<usize>>| {
            choices
                .iter()
                .map(|more| design.iter().chain(more.iter().copied()).cloned().collect())
                .collect::<Vec<_>>()
        };
        designs = designs.iter().flat_map(extended).collect();
    }
    let mut optima: BTreeMap<Vec<usize>, ([f64; 2], Design)> = BTreeMap::new();
    for entries in designs {
        let mut plots: Vec<_> = check
            .iter()
            .map(|&block| (names[block].as_str(), "Check", Kind::Check))
            .collect();
        let mut sizes = vec![0; blocks];
        for (entry, &block) in entries
            .iter()
            .zip(&names)
            .flat_map(|(at, name)| at.iter().map(move |it| (name, it)))
        {
            plots.push((&names[block], entry, Kind::Test));
            sizes[block] += 1;
        }
        let design = Design::from_plots(plots).unwrap();
        let contrasts = Contrasts::of(&design).filter(|_| design.blocks().len() == blocks);
        let Some(criteria) = contrasts.and_then(|contrasts| Criteria::of(&design, &contrasts)) else {
            continue;
        };
        let (least, _) = optima.entry(sizes).or_insert(([f64::INFINITY; 2], design));
        *least = [least[0].min(criteria.a()), least[1].min(criteria.mv.variance)];
    }
    optima.into_values().collect()
}

#[test]
fn the_replication_bound_never_exceeds_the_optimum_of_any_small_class() {
    let mut classes = 0;
    let mut attained = 0;
    let lists: [(usize, &[&[usize]]); 3] = [
        (
            2,
            &[
                &[1, 1, 1, 1, 3],
                &[1, 1, 2, 3, 4, 5],
                &[5, 5, 5],
                &[1, 1, 1, 1, 1, 1],
                &[1, 1, 1, 1, 4, 4],
            ],
        ),
        (
            3,
            &[
                &[1, 1, 1, 3],
                &[1, 1, 2, 4],
                &[1, 2, 3, 3],
                &[1, 1, 1, 5],
                &[4, 5],
                &[1, 1, 1, 1, 1, 1, 2],
            ],
        ),
        (4, &[&[1, 1, 1, 1, 4], &[1, 2, 3], &[1, 1, 5], &[3, 3]]),
    ];
    for (blocks, replications) in lists {
        let everywhere: Vec<usize> = (0..blocks).collect();
        let checks = [vec![], vec![0, 1], [&[0, 0], &everywhere[..]].concat(), everywhere];
        for (replications, check) in replications
            .iter()
            .flat_map(|it| checks.iter().map(move |check| (it, check)))
        {
            for ([a, mv], design) in optima_by_block_sizes(replications, check, blocks) {
                let bound = bounds::replication_bound(&design).unwrap().value;
                assert!(bound <= a * (1.0 + 1e-11), "{design:?}: {bound} > {a}");
                assert!(bound / pair_count(replications.len()) <= mv * (1.0 + 1e-11));
                classes += 1;
                attained += usize::from(bound >= a * (1.0 - 1e-11));
            }
        }
    }
    assert!(classes > 1_000 && attained > 10, "{attained} of {classes}");
}

#[test]
fn every_connected_design_has_an_efficiency_of_at_most_one() {
    let mut random = Random::new(8);
    let mut proofs = BTreeSet::new();
    for design in std::iter::repeat_with(|| random_design(&mut random)).take(400) {
        let evaluation = evaluate(&design);
        if evaluation.criteria.is_some() && evaluation.block_sizes.len() > 1 {
            let sharp = evaluation.efficiencies.sharp.unwrap();
            assert!(
                [sharp.a_eff, sharp.mv_eff]
                    .iter()
                    .all(|&it| 0.0 < it && it <= 1.0 + 1e-11),
                "{design:?}"
            );
            proofs.insert((sharp.proof.name(), sharp.proof.class()));
        }
    }
    assert_eq!(proofs.len(), 4);
}

#[test]
fn no_bound_exceeds_what_a_search_finds_with_more_blocks() {
    let mut random = Random::new(21);
    let mut by_neighbours = 0;
    for _ in 0..60 {
        let blocks = 6 + random.below(9);
        let checks = [0, 0, 1, 2][random.below(4)];
        let twice = blocks - 1 + random.below(blocks);
        let least = (2 * twice).div_ceil(blocks) + checks + random.below(12);
        let spread = 1 + 2 * random.below(2);
        let size = Size {
            twice,
            block_sizes: (0..blocks).map(|_| least + random.below(spread)).collect(),
            checks,
        };
        for criterion in [Criterion::A, Criterion::A1] {
            let design = improve(
                &any_design(&size).unwrap(),
                Settings {
                    criterion,
                    ..Settings::quick(1)
                },
            );
            let efficiencies = evaluate(&design).efficiencies;
            assert!(
                efficiencies.best(criterion).unwrap_or(0.0) <= 1.0 + 1e-11,
                "{criterion:?} {size:?}"
            );
            by_neighbours += usize::from(efficiencies.sharp.unwrap().proof == Proof::Neighbour);
        }
    }
    assert!(by_neighbours > 80, "{by_neighbours}");
}

#[test]
fn no_bound_exceeds_the_best_known_on_a_benchmark_size() {
    let mut sizes = 0;
    for line in include_str!("../../../../benches/marks.js")
        .lines()
        .filter(|line| line.trim_start().starts_with("{ u:"))
    {
        let figures: Vec<f64> = line
            .split([':', ',', '}'])
            .filter_map(|it| it.trim().parse().ok())
            .collect();
        let size = Size::equal(figures[0] as usize, figures[1] as usize, figures[2] as usize);
        assert!(Criterion::A.bound(&size).unwrap() <= figures[3] + 1e-4, "{line}");
        assert!(Criterion::Mv.bound(&size).unwrap() <= figures[4] + 1e-5, "{line}");
        sizes += 1;
    }
    assert_eq!(sizes, 24);
}

#[test]
fn the_neighbour_bound_meets_the_figures_of_an_independent_computation() {
    // Each size with the best A known, and that design's efficiency by a bound with one price and whole degrees.
    for ((twice, blocks, k), a, efficiency) in [
        ((13, 6, 10), 2_484.333_3, 0.99346),
        ((269, 12, 84), 462_536.533_3, 0.99998),
        ((83, 27, 42), 1_419_701.339_7, 0.99829),
        ((190, 48, 50), 5_927_069.720_6, 0.99906),
        ((86, 38, 12), 185_640.704_4, 0.98964),
        ((600, 200, 18), 11_417_312.035_3, 0.99214),
        ((1000, 500, 12), 39_554_398.911_3, 0.95518),
        ((60, 50, 22), 2_843_372.427_9, 0.86127),
        ((100, 80, 15), 3_207_920.742_9, 0.82440),
    ] {
        let found = bounds::a_bound(&Size::equal(twice, blocks, k)).unwrap().value / a;
        assert!(
            found > efficiency - 1e-5 && found < 1.0,
            "({twice}, {blocks}, {k}): {found}"
        );
    }
}

#[test]
fn the_second_ring_meets_the_figures_of_a_separate_prototype() {
    for ((twice, blocks, k), a, efficiency) in [
        ((600, 200, 18), 11_417_312.035_3, 0.9960),
        ((1000, 500, 12), 39_554_398.911_3, 0.9776),
        ((60, 50, 22), 2_843_372.427_9, 0.9001),
        ((100, 80, 15), 3_207_920.742_9, 0.8835),
    ] {
        let found = bounds::a_bound(&Size::equal(twice, blocks, k)).unwrap().value / a;
        assert!((found - efficiency).abs() < 1.5e-3, "({twice}, {blocks}, {k}): {found}");
    }
}

#[test]
fn no_bound_exceeds_the_proved_optimum_of_a_sparse_size() {
    let mut closest: f64 = 0.0;
    for (twice, blocks) in [(6, 7), (7, 7), (8, 7), (9, 7), (7, 8), (8, 8), (9, 8), (8, 9), (9, 9)] {
        for k in [3, 4, 6, 10, 40] {
            let size = Size::equal(twice, blocks, k);
            let [proof] = catalogue::proofs(&size, [Criterion::A]).unwrap();
            let efficiency = bounds::a_bound(&size).unwrap().value / proof.optimum;
            assert!(efficiency <= 1.0 + 1e-11, "{size:?}: {efficiency}");
            closest = closest.max(efficiency);
        }
    }
    assert!(closest > 0.95, "{closest}");
}

#[test]
fn regular_graphs_with_no_triangle_and_few_steps_attain_the_neighbour_bound() {
    let pbib = |scheme, lambdas| Recipe::Pbib { scheme, lambdas }.subdesign();
    let petersen = pbib(Scheme::Triangular(5), (0, 1));
    let [k_6_6, k_10_10] = [6, 10].map(|side| Subdesign {
        blocks: 2 * side,
        pairs: (0..side * side).map(|pair| (pair / side, side + pair % side)).collect(),
    });
    for (subdesign, k) in [
        (petersen, 20),
        (pbib(Scheme::Clebsch, (1, 0)), 67),
        (k_6_6, 90),
        (k_10_10, 80),
    ] {
        let efficiencies = evaluate(&subdesign.filled(k).unwrap()).efficiencies;
        assert!(
            efficiencies.attains(Criterion::A) && efficiencies.attains(Criterion::A1),
            "{efficiencies:?}"
        );
        assert_eq!(efficiencies.sharp.unwrap().proof, Proof::Neighbour);
    }
}

#[test]
fn fillers_change_neither_the_bounds_nor_the_efficiencies() {
    let mut random = Random::new(15);
    let size = Size {
        twice: 4,
        block_sizes: vec![6, 5, 5],
        checks: 1,
    };
    for design in subdesigns(4, 3)
        .iter()
        .map(|subdesign| subdesign.filled_to(&size).unwrap())
    {
        let filler = Plot::of(design.entries().len());
        let entries = [
            design.entries(),
            &[Entry {
                name: "Filler".to_owned(),
                kind: Kind::Filler,
            }],
        ]
        .concat();
        let mut blocks = design.blocks().to_vec();
        blocks
            .iter_mut()
            .for_each(|block| block.plots.extend(vec![filler; random.below(3)]));
        blocks.insert(
            random.below(4),
            Block {
                replicate: None,
                name: "Spare".to_owned(),
                plots: vec![filler; 2],
            },
        );
        let plain = evaluate(&design);
        let padded = evaluate(&Design::new(entries, blocks).unwrap());
        assert_eq!(plain.size, padded.size);
        for criterion in [Criterion::A, Criterion::Mv, Criterion::A1] {
            let [plain, padded] = [&plain, &padded].map(|found| found.efficiencies.best(criterion).unwrap_or(0.0));
            assert_close(padded, plain);
            assert!(padded <= 1.0 + 1e-11);
        }
    }
}

#[test]
fn the_block_bound_has_the_figures_of_an_independent_computation() {
    let figures = |subdesign: &Subdesign, block_sizes: Vec<usize>, checks| {
        let size = Size {
            twice: subdesign.pairs.len(),
            block_sizes,
            checks,
        };
        let evaluation = evaluate(&subdesign.filled_to(&size).unwrap());
        let criteria = evaluation.criteria.unwrap();
        let bound = |pairs| Sum::of(&size, pairs).unwrap().block_bound().unwrap();
        (
            evaluation.efficiencies.paper,
            bound(SummedPairs::All) / criteria.a(),
            bound(SummedPairs::OfSingles) / criteria.a_ww,
        )
    };
    let mut example_2a = Recipe::Linked { blocks: 6, lambda: 1 }.subdesign();
    example_2a.pairs.retain(|pair| ![(0, 1), (4, 5)].contains(pair));
    let clebsch = Recipe::Pbib {
        scheme: Scheme::Clebsch,
        lambdas: (1, 0),
    }
    .subdesign();
    let queen_bee = Recipe::QueenBee {
        blocks: 9,
        ring: 1,
        most: 9,
    }
    .subdesign();
    let six = |figure: f64| format!("{figure:.6}");
    for (found, by_the_paper, by_ours) in [
        (figures(&example_2a, vec![5; 6], 0), Some(0.952372), 0.985382),
        (figures(&example_2a, vec![10; 6], 0), Some(0.985152), 0.991199),
        (
            figures(&clebsch, [[68; 12].as_slice(), &[67; 4]].concat(), 0),
            None,
            0.971348,
        ),
        (figures(&clebsch, vec![23; 16], 3), None, 0.995786),
        (figures(&queen_bee, vec![20; 9], 0), Some(0.718593), 0.749637),
    ] {
        assert_eq!(found.0.map(|paper| six(paper.a_eff)), by_the_paper.map(six));
        assert_eq!(six(found.1), six(by_ours));
    }
    assert_eq!(six(figures(&example_2a, vec![10; 6], 0).2), six(0.991382));
}

#[test]
fn the_sharper_bound_is_never_below_equation_9() {
    for blocks in 3..=13 {
        for twice in blocks - 1..40 {
            for k in (2 * twice / blocks + 1..).step_by(3).take(8) {
                let ours = bounds::a_bound(&Size::equal(twice, blocks, k));
                let papers = paper::Class { twice, blocks };
                assert!(
                    ours.unwrap().value >= papers.a_bound(k as f64) * (1.0 - 1e-12),
                    "({twice}, {blocks}, {k})"
                );
            }
        }
    }
}

#[test]
fn linked_block_and_plain_augmented_designs_attain_it() {
    for blocks in 3..=14 {
        for (lambda, checks) in [(1, 0), (2, 0), (3, 0), (1, 2), (0, 1), (0, 4)] {
            let subdesign = Recipe::Linked { blocks, lambda }.subdesign();
            for singles in [2, 5, 40] {
                let k = lambda * (blocks - 1) + singles + checks;
                let size = Size {
                    checks,
                    ..Size::equal(subdesign.pairs.len(), blocks, k)
                };
                let efficiencies = evaluate(&subdesign.filled_to(&size).unwrap()).efficiencies;
                assert!(efficiencies.attains(Criterion::A), "{size:?}: {efficiencies:?}");
            }
        }
    }
}
