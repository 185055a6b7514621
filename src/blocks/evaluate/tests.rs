use super::reference::{assert_close, random_design, variances};
use super::*;
use crate::blocks::design::Subdesign;
use crate::numeric::random::Random;

#[test]
fn every_sum_and_maximum_agrees_with_the_full_matrix() {
    let mut random = Random::new(2);
    let mut connected = 0;
    for _ in 0..1_000 {
        let design = random_design(&mut random);
        let Some(criteria) = evaluate(&design).criteria else {
            continue;
        };
        connected += 1;
        let slow = variances(&design);
        let plots = design.replications();
        let tests: Vec<usize> = (0..plots.len())
            .filter(|&e| design.entries()[e].kind == Kind::Test)
            .collect();
        let parts = [
            (criteria.a_uu, criteria.mv_uu),
            (criteria.a_uw, criteria.mv_uw),
            (criteria.a_ww, criteria.mv_ww),
        ];
        for (singles, (sum, worst)) in parts.into_iter().enumerate() {
            let pairs = tests
                .iter()
                .flat_map(|&i| tests.iter().map(move |&j| (i, j)))
                .filter(|(i, j)| i < j);
            let of_part = |&(i, j): &(usize, usize)| usize::from(plots[i] == 1) + usize::from(plots[j] == 1) == singles;
            let expected: Vec<f64> = pairs.filter(of_part).map(|pair| slow[pair]).collect();
            assert_close(sum, expected.iter().sum());
            assert_eq!(worst.is_some(), !expected.is_empty());
            if let Some(worst) = worst {
                assert_close(worst.variance, expected.iter().copied().fold(0.0, f64::max));
                assert_close(worst.variance, slow[worst.entries]);
                assert!(worst.variance <= criteria.mv.variance);
            }
        }
    }
    assert!((500..1_000).contains(&connected), "{connected} designs were connected");
}

#[test]
fn any_two_entries_have_the_variance_of_the_full_matrix() {
    let mut random = Random::new(3);
    let designs = (0..200).map(|_| random_design(&mut random));
    let connected: Vec<Design> = designs.filter(|design| design.groups().len() == 1).collect();
    assert!(connected.len() > 100, "{} designs were connected", connected.len());
    for design in connected {
        let contrasts = Contrasts::of(&design).expect("a connected design has them");
        let slow = variances(&design);
        let blocks = design.blocks_of_entries();
        let entries = || (0..blocks.len()).filter(|&entry| design.entries()[entry].kind != Kind::Filler);
        for (i, j) in entries()
            .flat_map(|i| entries().map(move |j| (i, j)))
            .filter(|(i, j)| i != j)
        {
            assert_close(
                contrasts.variance(&Spread::of(&blocks[i]), &Spread::of(&blocks[j])),
                slow[(i, j)],
            );
        }
    }
}

fn random_subdesign(random: &mut Random) -> Subdesign {
    let blocks = 3 + random.below(6);
    let mut pairs: Vec<(usize, usize)> = (1..blocks).map(|block| (random.below(block), block)).collect();
    pairs.extend((0..random.below(20)).map(|_| (random.below(blocks), random.below(blocks))));
    Subdesign { blocks, pairs }
}

#[test]
fn the_curve_gives_a_at_every_block_size() {
    let mut random = Random::new(5);
    for _ in 0..100 {
        let subdesign = random_subdesign(&mut random);
        let checks = random.below(3);
        let at = |k| Size {
            checks,
            ..Size::equal(subdesign.pairs.len(), subdesign.blocks, k)
        };
        let curve = evaluate(&subdesign.filled_to(&at(30)).unwrap()).curve.unwrap();
        assert_eq!(curve.k0(), subdesign.smallest_block_size() + checks);
        for k in [curve.k0(), 47] {
            let evaluation = evaluate(&subdesign.filled_to(&at(k)).unwrap());
            assert_close(curve.a(k as f64), evaluation.criteria.unwrap().a());
            assert_close(
                curve.sharp_efficiency(k).unwrap(),
                evaluation.efficiencies.sharp.unwrap().a_eff,
            );
        }
    }
}

#[test]
fn a_threshold_is_where_the_level_starts_to_hold_for_good() {
    let mut random = Random::new(6);
    let mut past_the_papers_limit = 0;
    for _ in 0..300 {
        let curve = evaluate(&random_subdesign(&mut random).filled(40).unwrap())
            .curve
            .unwrap();
        for (level, threshold) in crate::words::LEVELS.into_iter().zip(curve.thresholds().unwrap()) {
            let last_miss = (curve.k0()..3_000).rfind(|&k| curve.efficiency(k).unwrap() < level - 1e-12);
            assert_eq!(
                threshold.0.unwrap_or(3_000).min(3_000),
                last_miss.map_or(curve.k0(), |k| k + 1)
            );
            past_the_papers_limit += usize::from(threshold.0 != threshold.as_printed());
        }
    }
    assert!(past_the_papers_limit > 0);
    assert_eq!(Threshold(Some(37)).to_string(), "X (reached at 37)");
}

#[test]
fn a_disconnected_design_has_groups_and_no_figures() {
    let design = Subdesign {
        blocks: 5,
        pairs: vec![(0, 3), (1, 2), (2, 4), (1, 4)],
    }
    .filled(4)
    .unwrap();
    let evaluation = evaluate(&design);
    assert_eq!(evaluation.groups, [vec![1, 2, 4], vec![0, 3]]);
    assert_eq!(
        (evaluation.criteria, evaluation.efficiencies, evaluation.curve),
        (None, Efficiencies::default(), None)
    );
}
