//! The field model's figures against the full matrices, against the paper's model, and against simulated harvests.

use super::reference::{self, any_layout, any_model};
use super::*;
use crate::blocks::design::Kind;
use crate::blocks::evaluate::evaluate;
use crate::numeric::random::Random;
use nalgebra::{DMatrix, DVector};

fn assert_near(found: Option<f64>, expected: f64, context: impl std::fmt::Debug) {
    assert!(
        found.is_some_and(|found| (found / expected - 1.0).abs() < 1e-8),
        "{found:?}, not {expected}: {context:?}"
    );
}

#[test]
fn the_variances_are_those_of_the_full_matrices_under_every_term() {
    let mut disconnected = 0;
    let mut with_fixed = 0;
    for seed in 0..600 {
        let mut random = Random::new(seed);
        let layout = any_layout(&mut random);
        let model = any_model(&mut random);
        let found = FieldVariances::of(&layout, &model).unwrap();
        let Some((mean, worst)) = reference::variances(&layout, &model) else {
            assert_eq!(
                (found.connected, found.mean, found.worst),
                (false, None, None),
                "seed {seed}"
            );
            disconnected += 1;
            continue;
        };
        assert_near(found.mean, mean, (seed, model));
        assert_near(found.worst, worst, (seed, model));
        let of_entries: Vec<f32> = found.of_entries.into_iter().flatten().collect();
        assert!((f64::from(of_entries.iter().sum::<f32>()) / of_entries.len() as f64 / mean - 1.0).abs() < 1e-5);
        with_fixed += usize::from(Term::FACTORS.iter().any(|&factor| model[factor] == FIXED));
    }
    assert!(disconnected > 20 && with_fixed > 100, "{disconnected}, {with_fixed}");
}

#[test]
fn the_papers_model_is_one_of_the_field_models() {
    let papers = "spatial=0,nugget=1,rows=0,columns=0,blocks=inf".parse().unwrap();
    for seed in 0..100 {
        let layout = any_layout(&mut Random::new(seed));
        let found = FieldVariances::of(&layout, &papers).unwrap();
        match evaluate(&layout.design).mean_variance() {
            Some(expected) => assert_near(found.mean, expected, seed),
            None => assert_eq!(found.mean, None),
        }
    }
}

#[test]
fn the_estimates_of_simulated_harvests_spread_as_computed() {
    const HARVESTS: usize = 4_000;
    let mut random = Random::new(5);
    let layout = any_layout(&mut random);
    let model = Preset::Default.model();
    let sown: Vec<usize> = layout.plots().map(|(.., entry)| entry).collect();
    let entries = layout.design.entries();
    let incidence = DMatrix::from_fn(sown.len(), entries.len(), |plot, entry| f64::from(sown[plot] == entry));
    let covariance = reference::covariance(&layout, &model);
    let weighted = incidence.transpose() * covariance.clone().try_inverse().unwrap();
    let estimator = (&weighted * &incidence).pseudo_inverse(1e-9).unwrap() * weighted;
    let root = covariance.cholesky().unwrap().l();

    // The true effects are all zero, so the mean square of a difference is twice the estimates' sample variance.
    let mut sum = 0.0;
    for _ in 0..HARVESTS {
        let estimates = &estimator * (&root * DVector::from_fn(sown.len(), |_, _| random.normal()));
        let tests = (0..entries.len()).filter(|&entry| entries[entry].kind == Kind::Test);
        let tests = DVector::from_vec(tests.map(|entry| estimates[entry]).collect());
        sum += 2.0 * tests.variance() * tests.len() as f64 / (tests.len() - 1) as f64;
    }
    let computed = FieldVariances::of(&layout, &model).unwrap().mean.unwrap();
    // The standard error of the ratio is under 0.01.
    assert!(
        (sum / HARVESTS as f64 / computed - 1.0).abs() < 0.03,
        "{} against {computed}",
        sum / HARVESTS as f64
    );
}
