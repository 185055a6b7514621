//! Fits against the full matrices, and against the truth of simulated harvests.

use super::reference::{Dense, any_sample, covariance, design, draw, indicators};
use super::*;
use crate::numeric::random::Random;
use nalgebra::{DMatrix, DVector};

pub fn fitted(sample: &Sample) -> Result<Fit, FitError> {
    let mut progress = Progress::default();
    loop {
        match sample.go_on(progress) {
            FitOutcome::Unfinished(further) => progress = further,
            FitOutcome::Finished(result) => return result,
        }
    }
}

#[track_caller]
fn assert_near(found: f64, expected: f64, within: f64, seed: u64) {
    assert!(
        (found - expected).abs() <= within,
        "seed {seed}: {found}, not {expected}"
    );
}

/// The average plot's value in each fixed column, with none in the first `entries`.
fn average(design: &DMatrix<f64>, entries: usize) -> Vec<f64> {
    design
        .column_iter()
        .enumerate()
        .map(|(at, column)| if at < entries { 0.0 } else { column.mean() })
        .collect()
}

/// What takes the values to the estimates of fixed entries, and their covariance.
fn fixed_entries(sample: &Sample, covariance: &DMatrix<f64>, entries: usize) -> (DMatrix<f64>, DMatrix<f64>) {
    let design = design(&Sample {
        entries_are_fixed: true,
        ..sample.clone()
    });
    let average = average(&design, entries);
    let weights = DMatrix::from_fn(entries, average.len(), |entry, at| average[at] + f64::from(entry == at));
    let map = weights * Dense::of(&sample.values, &design, covariance).to_effects;
    let errors = &map * covariance * map.transpose();
    (map, errors)
}

/// The mean variance of a difference between two of the things that have this covariance.
fn mean_of_differences(covariance: &DMatrix<f64>) -> f64 {
    let count = covariance.nrows() as f64;
    2.0 * (covariance.trace() - covariance.sum() / count) / (count - 1.0)
}

#[test]
fn a_fit_is_a_maximum_of_the_dense_likelihood() {
    let mut seen = [0; 3];
    for seed in 0..120 {
        let sample = any_sample(&mut Random::new(seed));
        let fit = fitted(&sample).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let height = |parameters: &[_]| {
            Dense::of(&sample.values, &design(&sample), &covariance(&sample, parameters)).log_likelihood
        };
        assert_near(fit.log_likelihood, height(&fit.parameters), 1e-4, seed);
        for (at, &(parameter, value)) in fit.parameters.iter().enumerate() {
            let (step, range) = if parameter.is_correlation() {
                (1e-3, -0.99..=0.99)
            } else {
                (50.0, 0.0..=f64::MAX)
            };
            for moved in [value - step, value + step]
                .into_iter()
                .filter(|moved| range.contains(moved))
            {
                let mut parameters = fit.parameters.clone();
                parameters[at].1 = moved;
                assert!(
                    height(&parameters) < height(&fit.parameters) + 2e-6,
                    "seed {seed}: {parameter:?}"
                );
            }
            seen[0] += usize::from(value == 0.0);
            seen[1] += usize::from(value < 0.0);
            seen[2] += usize::from(parameter == Parameter::Spatial && !sample.has_nugget);
        }
    }
    assert!(
        seen.iter().all(|&count| count > 15),
        "zero variances, negative correlations and no nugget: {seen:?}"
    );
}

#[test]
fn predictions_errors_and_residuals_are_those_of_the_full_matrices() {
    for seed in 0..60 {
        let sample = any_sample(&mut Random::new(seed));
        let fit = fitted(&sample).unwrap();
        let count = fit.entries.len();
        let y = DVector::from_column_slice(&sample.values);
        let whole = covariance(&sample, &fit.parameters);
        let dense = Dense::of(&sample.values, &design(&sample), &whole);
        let of_field: Vec<_> = fit
            .parameters
            .iter()
            .copied()
            .filter(|own| own.0 != Parameter::Entries)
            .collect();
        let as_fixed = fixed_entries(&sample, &covariance(&sample, &of_field), count);
        let (map, errors) = match fit.get(Parameter::Entries) {
            Some(variance) => dense.predictions(&whole, &sample.entries, variance, &average(&design(&sample), 0)),
            None => as_fixed.clone(),
        };
        let centring = DMatrix::identity(count, count).add_scalar(-1.0 / count as f64);
        let centred = |errors: &DMatrix<f64>| &centring * errors * &centring * (count as f64 / (count as f64 - 1.0));
        let [predictions, estimates] = [&map * &y, &as_fixed.0 * &y];
        let weights = centred(&as_fixed.1);
        for (entry, (found, staged)) in fit
            .entries
            .iter()
            .zip(fit.for_second_stage.as_ref().unwrap())
            .enumerate()
        {
            assert_near(found.prediction, predictions[entry], 0.01, seed);
            assert_near(found.standard_error.unwrap(), errors[(entry, entry)].sqrt(), 0.01, seed);
            assert_near(staged.0, estimates[entry], 0.01, seed);
            assert_near(staged.1.sqrt(), weights[(entry, entry)].sqrt(), 0.01, seed);
        }
        assert_near(
            fit.variance_of_difference().unwrap(),
            mean_of_differences(&errors),
            1.0,
            seed,
        );
        let py = &dense.p * &y;
        for (plot, found) in fit.plots.iter().enumerate() {
            let expected = Some(dense.p[(plot, plot)])
                .filter(|&cell| cell > 1e-11)
                .map(|cell| py[plot] / cell.sqrt());
            assert_near(found.residual.unwrap_or(9.0), expected.unwrap_or(9.0), 1e-3, seed);
        }
    }
}

#[test]
fn intervals_of_95_percent_cover_the_true_values() {
    let cells: Vec<Cell> = (0..240).map(|at| Cell(1 + at / 12, 1 + at % 12)).collect();
    let truth = [
        (Parameter::Nugget, 0.5),
        (Parameter::Spatial, 1.0),
        (Parameter::RhoRow, 0.6),
        (Parameter::RhoColumn, 0.4),
    ];
    for entries_are_fixed in [false, true] {
        let mut covered = Vec::new();
        for seed in 0..100 {
            let mut random = Random::new(seed);
            let mut entries: Vec<usize> = (0..240).map(|plot| plot % 160).collect();
            random.shuffle(&mut entries);
            let mut sample = Sample {
                entries,
                entries_are_fixed,
                trend: Some(cells.clone()),
                has_nugget: true,
                ..Sample::default()
            };
            let merits: Vec<f64> = (0..160).map(|_| random.normal()).collect();
            let field = draw(&sample, &truth, &mut random);
            sample.values = field
                .iter()
                .zip(&sample.entries)
                .map(|(soil, &entry)| soil + merits[entry])
                .collect();
            let fit = fitted(&sample).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            covered.extend(
                fit.entries
                    .iter()
                    .zip(merits)
                    .map(|(it, merit)| (it.prediction - merit).abs() < 1.96 * it.standard_error.unwrap()),
            );
        }
        let share = covered.iter().filter(|&&is_covered| is_covered).count() as f64 / covered.len() as f64;
        println!("fixed {entries_are_fixed}: {share}");
        assert!((0.93..0.97).contains(&share), "{share}");
    }
}

#[test]
fn a_fit_in_several_jobs_is_the_same_fit() {
    let sample = any_sample(&mut Random::new(3));
    let problem = RemlProblem::of(&sample).unwrap();
    let mut progress = Progress::from(starts::first(&problem).unwrap());
    assert!(matches!(climb::climb(&problem, &mut progress, 2), Ok(Climb::Paused)));
    assert_eq!(sample.go_on(progress), sample.go_on(Progress::default()));
}

#[test]
fn a_model_that_the_data_cannot_bear_gives_no_numbers() {
    let mut random = Random::new(1);
    let plain = Sample {
        values: (0..24).map(|_| random.normal()).collect(),
        entries: (0..24).map(|plot| plot % 12).collect(),
        has_nugget: true,
        ..Sample::default()
    };
    let halves = |name: &str| (name.to_owned(), (0..24).map(|plot| plot / 12).collect::<Vec<usize>>());
    let fixed = |(name, levels)| vec![(name, Regressor::Levels(levels))];
    let singles: Vec<usize> = (0..24).collect();
    let family = ("family".to_owned(), (0..24).map(|plot| plot % 2).collect());
    let cases = [
        (
            Sample {
                entries: singles,
                entries_are_fixed: true,
                ..plain.clone()
            },
            FitError::TooFewPlots { left: 0, parameters: 1 },
        ),
        (
            Sample {
                values: vec![0.1; 24],
                ..plain.clone()
            },
            FitError::Constant,
        ),
        (
            Sample {
                values: (0..24).map(|plot| f64::from(plot % 12)).collect(),
                ..plain.clone()
            },
            FitError::NoVariation,
        ),
        (
            Sample {
                entries: vec![0; 24],
                ..plain.clone()
            },
            FitError::TooFewEntries,
        ),
        (
            Sample {
                random: vec![halves("rep"), halves("block")],
                ..plain.clone()
            },
            FitError::Confounded("block".to_owned()),
        ),
        (
            Sample {
                fixed: fixed(halves("rep")),
                random: vec![halves("block")],
                ..plain.clone()
            },
            FitError::Confounded("block".to_owned()),
        ),
        (
            Sample {
                fixed: fixed(family),
                entries_are_fixed: true,
                ..plain.clone()
            },
            FitError::Inestimable("family".to_owned()),
        ),
    ];
    for (sample, error) in cases {
        assert_eq!(fitted(&sample).err(), Some(error));
    }
}

#[test]
fn the_second_stage_is_a_maximum_of_its_dense_likelihood_with_the_same_predictions() {
    for seed in 0..20 {
        let mut random = Random::new(seed);
        let mut all = Vec::new();
        for entry in 0..25 {
            let merit = random.normal();
            for site in (0..4).filter(|site| entry % 4 == *site || (entry * 7 + site) % 3 == 0) {
                let value = 10.0 * site as f64 + merit + 1.2 * random.normal();
                all.push(SiteEstimate {
                    site,
                    entry,
                    is_fixed: false,
                    value,
                    variance: 0.2 + random.unit(),
                });
            }
        }
        let fit = SecondStageFit::of(all.clone()).unwrap();
        let values: Vec<f64> = all.iter().map(|it| it.value).collect();
        let entries: Vec<usize> = all.iter().map(|it| it.entry).collect();
        let sites = indicators(&all.iter().map(|it| it.site).collect::<Vec<_>>());
        let covariance = |of_entries: f64, interaction: f64| {
            DMatrix::from_fn(all.len(), all.len(), |a, b| {
                of_entries * f64::from(entries[a] == entries[b]) + f64::from(a == b) * (interaction + all[a].variance)
            })
        };
        let best = covariance(fit.of_entries, fit.interaction);
        let dense = Dense::of(&values, &sites, &best);
        assert_near(fit.log_likelihood, dense.log_likelihood, 1e-5, seed);
        for (more, other) in [(1e-3, 0.0), (-1e-3, 0.0), (0.0, 1e-3), (0.0, -1e-3)] {
            let moved = covariance((fit.of_entries + more).max(0.0), (fit.interaction + other).max(0.0));
            assert!(
                Dense::of(&values, &sites, &moved).log_likelihood < dense.log_likelihood + 1e-7,
                "seed {seed}"
            );
        }
        let (map, errors) = dense.predictions(&best, &entries, fit.of_entries, &[0.25; 4]);
        let predictions = map * DVector::from_column_slice(&values);
        for (entry, found) in fit.entries.iter().enumerate() {
            assert_near(found.prediction, predictions[entry], 1e-5, seed);
            assert_near(found.standard_error.unwrap(), errors[(entry, entry)].sqrt(), 1e-5, seed);
        }
        assert_near(fit.error_of_difference, mean_of_differences(&errors), 1e-5, seed);
    }
    let apart = (0..8).map(|entry| SiteEstimate {
        site: entry % 2,
        entry,
        is_fixed: false,
        value: entry as f64,
        variance: 1.0,
    });
    assert_eq!(SecondStageFit::of(apart.collect()), Err(FitError::Unlinked));
}
