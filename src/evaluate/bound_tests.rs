//! No bound exceeds the optimum: every design of many small sizes is evaluated, with unequal blocks, entries twice in
//! a block, checks and fillers.

use super::reference::assert_close;
use super::*;
use crate::construct::{Recipe, Scheme};
use crate::design::{Block, Entry, Plot, Subdesign};
use crate::random::Random;

const CRITERIA: [Criterion; 4] = [Criterion::A, Criterion::Mv, Criterion::A1, Criterion::A2];

/// Every way to choose `count` of `items` with repeats and without order.
fn multisets<T: Copy>(items: &[T], count: usize) -> Vec<Vec<T>> {
    if count == 0 {
        return vec![Vec::new()];
    }
    let starting = |first: usize| {
        multisets(&items[first..], count - 1).into_iter().map(move |rest| [&[items[first]], &rest[..]].concat())
    };
    (0..items.len()).flat_map(starting).collect()
}

/// Every subdesign, including those with an entry twice in a block.
fn subdesigns(twice: usize, blocks: usize) -> Vec<Subdesign> {
    let pairs: Vec<(usize, usize)> = (0..blocks).flat_map(|a| (a..blocks).map(move |b| (a, b))).collect();
    multisets(&pairs, twice).into_iter().map(|pairs| Subdesign { blocks, pairs }).collect()
}

/// The least value of each criterion over the connected designs of `size`, and how many there are.
fn optima(size: &Size, subdesigns: &[Subdesign]) -> ([f64; 4], usize) {
    let (mut least, mut count, plots) = ([f64::INFINITY; 4], 0, size.test_plots());
    for subdesign in subdesigns.iter().filter(|d| d.degrees().iter().zip(&plots).all(|(degree, room)| degree <= room)) {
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
    let (mut designs, mut bounded, mut attained) = (0, [0; 4], [0; 4]);
    let ranges: [(usize, usize, &[usize]); 4] =
        [(2, 8, &[1, 2, 3, 4, 5, 8, 15]), (3, 6, &[1, 2, 3, 4, 6, 11]), (4, 5, &[1, 2, 3, 7]), (5, 4, &[1, 2, 5])];
    for (blocks, most_twice, plots) in ranges {
        for twice in 0..=most_twice {
            let subdesigns = subdesigns(twice, blocks);
            for (plots, checks) in multisets(plots, blocks).iter().flat_map(|plots| [0, 1, 3].map(|c| (plots, c))) {
                let size = Size { twice, block_sizes: plots.iter().map(|plots| plots + checks).collect(), checks };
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

#[test]
fn fillers_change_neither_the_bounds_nor_the_efficiencies() {
    let mut random = Random::new(15);
    let size = Size { twice: 4, block_sizes: vec![6, 5, 5], checks: 1 };
    for design in subdesigns(4, 3).iter().map(|subdesign| subdesign.filled_to(&size).unwrap()) {
        let filler = Plot::of(design.entries().len());
        let entries = [design.entries(), &[Entry { name: "Filler".to_owned(), kind: Kind::Filler }]].concat();
        let mut blocks = design.blocks().to_vec();
        blocks.iter_mut().for_each(|block| block.plots.extend(vec![filler; random.below(3)]));
        blocks.insert(random.below(4), Block { name: "Spare".to_owned(), plots: vec![filler; 2] });
        let (plain, padded) = (evaluate(&design), evaluate(&Design::new(entries, blocks).unwrap()));
        assert_eq!(plain.size, padded.size);
        for criterion in [Criterion::A, Criterion::Mv, Criterion::A1] {
            let [plain, padded] = [&plain, &padded].map(|found| found.efficiencies.best(criterion).unwrap_or(0.0));
            assert_close(padded, plain);
            assert!(padded <= 1.0 + 1e-11);
        }
    }
}

#[test]
fn the_sharper_bound_has_the_figures_of_an_independent_computation() {
    let figures = |subdesign: &Subdesign, block_sizes: Vec<usize>, checks| {
        let size = Size { twice: subdesign.pairs.len(), block_sizes, checks };
        evaluate(&subdesign.filled_to(&size).unwrap()).efficiencies
    };
    let mut example_2a = Recipe::Linked { blocks: 6, lambda: 1 }.subdesign();
    example_2a.pairs.retain(|pair| ![(0, 1), (4, 5)].contains(pair));
    let clebsch = Recipe::Pbib { scheme: Scheme::Clebsch, lambdas: (1, 0) }.subdesign();
    let queen_bee = Recipe::QueenBee { blocks: 9, ring: 1, most: 9 }.subdesign();
    let six = |figure: f64| format!("{figure:.6}");
    for (found, by_the_paper, by_ours) in [
        (figures(&example_2a, vec![5; 6], 0), Some(0.952372), 0.985382),
        (figures(&example_2a, vec![10; 6], 0), Some(0.985152), 0.991199),
        (figures(&clebsch, [[68; 12].as_slice(), &[67; 4]].concat(), 0), None, 0.971348),
        (figures(&clebsch, vec![23; 16], 3), None, 0.995786),
        (figures(&queen_bee, vec![20; 9], 0), Some(0.718593), 0.749637),
    ] {
        assert_eq!(found.paper.map(|paper| six(paper.a_eff)), by_the_paper.map(six));
        assert_eq!(six(found.sharp.unwrap().a_eff), six(by_ours));
    }
    assert_eq!(figures(&example_2a, vec![10; 6], 0).sharp.unwrap().a1_eff.map(six), Some(six(0.991382)));
}

#[test]
fn the_sharper_bound_is_never_below_equation_9() {
    for blocks in 3..=13 {
        for twice in blocks - 1..40 {
            for k in (2 * twice / blocks + 1..).step_by(3).take(8) {
                let (ours, papers) = (sharp::a_bound(&Size::equal(twice, blocks, k)), paper::Class { twice, blocks });
                assert!(ours.unwrap() >= papers.a_bound(k as f64) * (1.0 - 1e-12), "({twice}, {blocks}, {k})");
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
                let size = Size { checks, ..Size::equal(subdesign.pairs.len(), blocks, k) };
                let efficiencies = evaluate(&subdesign.filled_to(&size).unwrap()).efficiencies;
                assert!(efficiencies.attains(Criterion::A), "{size:?}: {efficiencies:?}");
            }
        }
    }
}
