//! Fits with kinship and over sites, against the likelihood and the predictions that the full matrices give.

use super::super::reference::{Dense, any_sample, covariance, design, indicators};
use super::super::tests::fitted;
use super::super::{Fit, Parameter, Sample};
use super::*;
use crate::numeric::random::Random;

/// Of so many lines, from a few random markers, so that it is singular.
fn any_kinship(random: &mut Random, lines: usize) -> DMatrix<f64> {
    let markers = DMatrix::from_fn(lines, 12, |_, _| random.normal());
    &markers * markers.transpose() / 12.0
}

/// A sample with random entries that differ by `merits`, and its fit.
fn sample_with(random: &mut Random, merits: &[f64]) -> Option<(Sample, Fit)> {
    let mut sample = Sample {
        entries_are_fixed: false,
        ..any_sample(random)
    };
    let spread = DVector::from_column_slice(&sample.values).variance().sqrt();
    for (value, &entry) in sample.values.iter_mut().zip(&sample.entries) {
        *value = *value / spread + merits[entry];
    }
    let fit = fitted(&sample).ok()?;
    Some((sample, fit))
}

fn merits_under(random: &mut Random, kinship: &DMatrix<f64>) -> Vec<f64> {
    (kinship * DVector::from_fn(kinship.nrows(), |_, _| random.normal()) * (12.0 / kinship.nrows() as f64).sqrt())
        .data
        .into()
}

fn variance(fit: &GeneticFit, key: &str) -> f64 {
    fit.variances.iter().find(|own| own.0 == key).map_or(0.0, |own| own.1)
}

const LINES: usize = 150;

#[test]
fn a_fit_with_kinship_is_a_maximum_of_the_full_likelihood_with_its_predictions() {
    for seed in 0..16 {
        let mut random = Random::new(seed);
        let kinship = any_kinship(&mut random, LINES);
        let merits = merits_under(&mut random, &kinship);
        let (sample, plain) = sample_with(&mut random, &merits).unwrap();
        let fit = sample.with_kinship(&plain, &kinship).unwrap();
        let of_field = |&(parameter, _): &(Parameter, f64)| match (parameter, fit.correlations.unwrap_or_default()) {
            (Parameter::RhoRow, [rho, _]) | (Parameter::RhoColumn, [_, rho]) => (parameter, rho),
            _ => (parameter, variance(&fit, sample.key(parameter))),
        };
        let others = covariance(&sample, &Vec::from_iter(plain.parameters.iter().map(of_field)));
        let count = sample.values.len();
        let related = DMatrix::from_fn(count, count, |a, b| kinship[(sample.entries[a], sample.entries[b])]);
        let dense = |additive: f64| Dense::of(&sample.values, &design(&sample), &(&others + &related * additive));
        let (additive, rest) = (variance(&fit, "additive"), variance(&fit, "entry"));
        let best = dense(additive);
        assert!((best.log_likelihood - fit.log_likelihood).abs() < 1e-4, "seed {seed}");
        for other in [0.97 * additive, 1.03 * additive + 1e-4] {
            assert!(dense(other).log_likelihood < best.log_likelihood + 1e-6, "seed {seed}");
        }
        let py = &best.p * DVector::from_column_slice(&sample.values);
        // The last line has no plot.
        for line in [0, 3, LINES - 1] {
            let of_kin = DVector::from_fn(count, |plot, _| additive * kinship[(line, sample.entries[plot])]);
            let whole = &of_kin + DVector::from_fn(count, |plot, _| rest * f64::from(sample.entries[plot] == line));
            let reliability = whole.dot(&(&best.p * &whole)) / (additive * kinship[(line, line)] + rest);
            let found = fit.lines[line];
            let pairs = [
                (found.estimate.effect, whole.dot(&py)),
                (found.breeding_value.unwrap(), of_kin.dot(&py)),
                (found.reliability.unwrap(), reliability),
            ];
            assert!(
                pairs.iter().all(|(found, expected)| (found - expected).abs() < 1e-4),
                "seed {seed}: {pairs:?}"
            );
        }
    }
}

#[test]
fn unrelated_lines_get_the_predictions_and_the_errors_of_the_fit_without_kinship() {
    let mut compared = 0;
    for seed in 0..12 {
        let mut random = Random::new(seed);
        let merits: Vec<f64> = (0..LINES).map(|_| random.normal()).collect();
        let (sample, plain) = sample_with(&mut random, &merits).unwrap();
        let count = plain.entries.len();
        let fit = sample.with_kinship(&plain, &DMatrix::identity(count, count)).unwrap();
        if sample.trend.is_none() {
            compared += 1;
            assert!(
                (fit.error_of_difference - plain.error_of_difference.unwrap()).abs() < 2e-3,
                "seed {seed}"
            );
            for (found, expected) in fit.lines.iter().map(|line| line.estimate).zip(&plain.entries) {
                assert!((found.prediction - expected.prediction).abs() < 2e-3, "seed {seed}");
                assert!(
                    (found.standard_error.unwrap() - expected.standard_error.unwrap()).abs() < 2e-3,
                    "seed {seed}"
                );
            }
        }
    }
    assert!(compared > 1);
}

fn over_sites(
    all: &[SiteValues],
    kinship: Option<&DMatrix<f64>>,
    asked: Option<Between>,
) -> Result<GeneticFit, FitError> {
    let fit = StructureSearch::default().go_on(&StackedSites::of(all, kinship, &[]), asked)?;
    Ok(fit.expect("so few values are one job"))
}

#[test]
fn the_second_stage_equals_one_stage_with_the_fields_variances_held() {
    for seed in 0..5 {
        let mut random = Random::new(seed);
        let kinship = any_kinship(&mut random, LINES);
        let merits = merits_under(&mut random, &kinship);
        let sites: Vec<(Sample, Fit)> = (0..3).map(|_| sample_with(&mut random, &merits).unwrap()).collect();
        let of_site = |(location, (sample, fit)): (usize, &(Sample, Fit))| SiteValues {
            location,
            entries: (0..fit.entries.len()).collect(),
            values: fit.for_second_stage.as_ref().unwrap().iter().map(|it| it.0).collect(),
            errors: sample.errors_of_entries(fit).unwrap(),
        };
        let all: Vec<SiteValues> = sites.iter().enumerate().map(of_site).collect();
        let fit = over_sites(&all, Some(&kinship), Some(Between::Compound)).unwrap();

        let plots: Vec<(usize, usize)> = sites
            .iter()
            .enumerate()
            .flat_map(|(site, it)| it.0.entries.iter().map(move |&line| (site, line)))
            .collect();
        let values: Vec<f64> = sites.iter().flat_map(|site| site.0.values.clone()).collect();
        let (mut fixed, mut errors) = (DMatrix::zeros(plots.len(), 0), DMatrix::zeros(0, 0));
        for (sample, fit) in &sites {
            let held: Vec<_> = fit
                .parameters
                .iter()
                .copied()
                .filter(|it| it.0 != Parameter::Entries)
                .collect();
            let (own, first, columns) = (design(sample), errors.nrows(), fixed.ncols());
            errors.resize_mut(first + own.nrows(), first + own.nrows(), 0.0);
            errors
                .view_mut((first, first), (own.nrows(), own.nrows()))
                .copy_from(&covariance(sample, &held));
            fixed.resize_horizontally_mut(columns + own.ncols(), 0.0);
            fixed.view_mut((first, columns), own.shape()).copy_from(&own);
        }
        let best = ["additive", "entry", "additive:site", "entry:site"].map(|key| variance(&fit, key));
        let shared = |of: &[f64], first: usize, second: usize| {
            of[0] * kinship[(first, second)] + of[1] * f64::from(first == second)
        };
        let dense = |of: [f64; 4]| {
            let cell = |a: usize, b: usize| {
                shared(&of, plots[a].1, plots[b].1)
                    + f64::from(plots[a].0 == plots[b].0) * shared(&of[2..], plots[a].1, plots[b].1)
            };
            Dense::of(
                &values,
                &fixed,
                &(&errors + DMatrix::from_fn(plots.len(), plots.len(), cell)),
            )
        };
        let top = dense(best);
        for (at, step) in (0..4).flat_map(|at| [(at, 0.005), (at, -0.005)]) {
            let mut moved = best;
            moved[at] = (moved[at] + step).max(0.0);
            assert!(dense(moved).log_likelihood < top.log_likelihood + 1e-5, "seed {seed}");
        }
        let py = &top.p * DVector::from_column_slice(&values);
        for (line, found) in fit.lines.iter().enumerate() {
            let expected: f64 = plots
                .iter()
                .zip(&py)
                .map(|(plot, py)| shared(&best, line, plot.1) * py)
                .sum();
            assert!((found.estimate.effect - expected).abs() < 1e-3, "seed {seed}");
        }
    }
}

#[test]
fn two_groups_of_sites_are_found_by_two_factors() {
    let mut random = Random::new(1);
    let scores = DMatrix::from_fn(2, 70, |_, _| random.normal());
    let of_site = |site: usize| SiteValues {
        location: site,
        entries: (0..70).collect(),
        values: (0..70)
            .map(|line| {
                5.0 * site as f64 + (1.0 + site as f64 / 4.0) * scores[(site / 3, line)] + 0.5 * random.normal()
            })
            .collect(),
        errors: DMatrix::from_diagonal_element(70, 70, 0.1),
    };
    let all: Vec<SiteValues> = (0..6).map(of_site).collect();
    let fit = over_sites(&all, None, None).unwrap();
    let between = fit.between.as_ref().unwrap();
    assert_eq!(
        (between.structure, between.tried.len()),
        (Between::Fa2, 5),
        "{:?}",
        between.tried
    );
    assert!(between.correlation(0, 2).unwrap() > 0.75 && between.correlation(0, 4).unwrap().abs() < 0.3);
    assert!(between.explained.iter().all(|share| share.unwrap() > 0.7));

    let sites: Vec<usize> = (0..420).map(|value| value / 70).collect();
    let cell =
        |a: usize, b: usize| f64::from(a % 70 == b % 70) * between.covariance[a / 70][b / 70] + 0.1 * f64::from(a == b);
    let values: Vec<f64> = all.iter().flat_map(|site| site.values.clone()).collect();
    let dense = Dense::of(&values, &indicators(&sites), &DMatrix::from_fn(420, 420, cell));
    assert!((dense.log_likelihood - fit.log_likelihood).abs() < 1e-6);
    assert!(matches!(
        over_sites(&all[..4], None, Some(Between::Fa2)),
        Err(FitError::TooFewSitesFor(_))
    ));
}

#[test]
fn over_years_the_structure_is_between_locations_and_a_line_that_strays_is_unstable() {
    const COUNT: usize = 60;
    let mut random = Random::new(2);
    let merits: Vec<f64> = (0..COUNT).map(|_| random.normal()).collect();
    let mut liking = DMatrix::from_fn(COUNT, 3, |_, _| 0.5 * random.normal());
    liking.row_mut(0).copy_from_slice(&[3.0, -3.0, 0.0]);
    let of_site = |site: usize| SiteValues {
        location: site % 3,
        entries: (0..COUNT).collect(),
        values: (0..COUNT)
            .map(|line| merits[line] + liking[(line, site % 3)] + 0.7 * random.normal())
            .collect(),
        errors: DMatrix::from_diagonal_element(COUNT, COUNT, 0.09),
    };
    // The third location has one year, and the first two have two, so they share their variance with it.
    let all: Vec<SiteValues> = (0..5).map(of_site).collect();
    let fit = over_sites(&all, None, Some(Between::Compound)).unwrap();
    assert!((variance(&fit, "entry:year") - 0.4).abs() < 0.15, "{:?}", fit.variances);
    let between = fit.between.unwrap();
    assert!(between.covariance.len() == 3 && (0.5..0.85).contains(&between.correlation(0, 1).unwrap()));
    assert!(
        between.instability[1..]
            .iter()
            .all(|other| other.is_some() && *other < between.instability[0])
    );
}

#[test]
fn the_mean_reliability_without_kinship_is_that_of_unrelated_lines() {
    let mut compared = 0;
    for seed in 0..10 {
        let mut random = Random::new(seed);
        let merits = merits_under(&mut random, &DMatrix::identity(LINES, LINES));
        let (sample, plain) = sample_with(&mut random, &merits).unwrap();
        let count = plain.entries.len();
        let fit = sample.with_kinship(&plain, &DMatrix::identity(count, count)).unwrap();
        let without = fit.without_kinship.as_ref().unwrap();
        if (fit.log_likelihood - plain.log_likelihood).abs() < 1e-4 {
            assert!(
                (without.reliability.unwrap() - fit.mean_reliability(count)).abs() < 5e-3,
                "seed {seed}"
            );
            compared += 1;
        }
    }
    assert!(compared > 4);
}

#[test]
fn small_unreplicated_sites_that_are_alike_keep_compound_symmetry() {
    let (mut with_lower_aic, mut with_an_exact_site) = (0, 0);
    for seed in 0..60 {
        let mut random = Random::new(seed);
        let merits: Vec<f64> = (0..25).map(|_| random.normal()).collect();
        let of_site = |location: usize| SiteValues {
            location,
            entries: (0..25).collect(),
            values: merits.iter().map(|merit| merit + 1.4 * random.normal()).collect(),
            errors: DMatrix::zeros(25, 25),
        };
        let all: Vec<SiteValues> = (0..4).map(of_site).collect();
        let fit = over_sites(&all, None, None).unwrap();
        let between = fit.between.unwrap();
        assert!(
            between.structure == Between::Compound && between.taken_as_exact.is_none(),
            "seed {seed}"
        );
        with_lower_aic += usize::from(
            between
                .tried
                .iter()
                .any(|tried| tried.1.as_ref().is_ok_and(|&aic| aic < fit.aic)),
        );
        let asked = over_sites(&all, None, Some(Between::Fa1)).ok();
        with_an_exact_site += usize::from(asked.and_then(|fit| fit.between?.taken_as_exact).is_some());
    }
    assert!(
        with_lower_aic > 0 && with_an_exact_site > 0,
        "{with_lower_aic}, {with_an_exact_site}"
    );
}
