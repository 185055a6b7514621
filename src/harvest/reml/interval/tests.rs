//! How often the heritability's interval holds the truth, in simulated fields whose model is chosen by AIC.
//!
//! `TWINPLOT_FIELDS` sets the number of fields of each kind, and `--nocapture` shows the counts.

use super::super::problem::RemlProblem;
use super::*;
use crate::blocks::design::Kind;
use crate::blocks::search::Rounds;
use crate::field::Cell;
use crate::harvest::{Analysis, Column, Fitting, Harvest, HarvestedPlot, Parameter, Request, Value};
use crate::numeric::random::Random;
use std::sync::Arc;

const SIDE: usize = 10;
const RHO: f64 = 0.6;

fn fields() -> u64 {
    std::env::var("TWINPLOT_FIELDS").map_or(60, |count| count.parse().unwrap())
}

/// A square field with a trend and a nugget of variance 1 each, in which so many lines have a second plot.
fn analysed(seed: u64, replicated: usize, of_lines: f64) -> Analysis {
    let mut random = Random::new(seed);
    let count = SIDE * SIDE;
    let mut lines: Vec<usize> = (0..count).map(|plot| plot % (count - replicated)).collect();
    random.shuffle(&mut lines);
    let merits: Vec<f64> = (0..count).map(|_| of_lines.sqrt() * random.normal()).collect();
    let mut trend: Vec<f64> = (0..count).map(|_| random.normal()).collect();
    for stride in [1, SIDE] {
        for plot in (0..count).filter(|plot| plot / stride % SIDE > 0) {
            trend[plot] = RHO * trend[plot - stride] + (1.0 - RHO * RHO).sqrt() * trend[plot];
        }
    }
    let plot = |plot: usize| HarvestedPlot {
        site: 0,
        number: None,
        entry: lines[plot].to_string(),
        kind: Kind::Test,
        block: String::new(),
        replicate: None,
        cell: Some(Cell((1 + plot / SIDE) as u32, (1 + plot % SIDE) as u32)),
    };
    let value = |plot: usize| Value::Number(merits[lines[plot]] + trend[plot] + random.normal());
    let harvest = Harvest {
        sites: vec![String::new()],
        plots: (0..count).map(plot).collect(),
        columns: vec![Column {
            name: "yield".to_owned(),
            values: (0..count).map(value).collect(),
            ..Column::default()
        }],
        ..Harvest::default()
    };
    let mut fitting = Fitting::new(Arc::new(harvest), Request::of("yield"), None).unwrap();
    fitting.finish();
    fitting.into_analysis()
}

fn interval_of(analysis: &Analysis) -> Option<[f64; 2]> {
    analysis.sites[0].best().unwrap().0.heritability()?.interval
}

/// The heritability under the true model, with the true variances.
fn truth(analysis: &Analysis, of_lines: f64) -> f64 {
    let mut candidates = analysis.sites[0].candidates.iter();
    let model = candidates.find(|it| it.errors.key() == "trend + noise").unwrap();
    let problem = RemlProblem::of(&model.sample).unwrap();
    let value = |&parameter: &Parameter| match parameter {
        Parameter::RhoRow | Parameter::RhoColumn => RHO,
        Parameter::Entries => of_lines / (problem.scale * problem.scale),
        _ => 1.0 / (problem.scale * problem.scale),
    };
    let values: Vec<f64> = problem.parameters.iter().map(value).collect();
    problem.heritability(&problem.at(&values).unwrap())
}

#[test]
fn a_field_with_no_second_plots_has_no_heritability() {
    for seed in 0..fields() / 4 {
        assert_eq!(analysed(seed, 0, 0.0).sites[0].best().unwrap().1.heritability, None);
    }
}

#[test]
fn lines_that_do_not_differ_are_seldom_said_to() {
    for replicated in [6, 32] {
        let is_claimed = |&seed: &u64| interval_of(&analysed(seed, replicated, 0.0)).unwrap()[0] > 0.1;
        let claims = (0..fields()).filter(is_claimed).count() as u64;
        println!(
            "With {replicated} replicated, the interval lies above 0.1 in {claims} of {}.",
            fields()
        );
        assert!(20 * claims <= fields());
    }
}

#[test]
fn where_lines_differ_the_interval_holds_the_truth() {
    for (replicated, of_lines) in [(6, 1.0), (32, 1.0), (32, 4.0)] {
        let holds = |&seed: &u64| {
            let analysis = analysed(seed, replicated, of_lines);
            let [low, high] = interval_of(&analysis).unwrap();
            (low..=high).contains(&truth(&analysis, of_lines))
        };
        let held = (0..fields()).filter(holds).count() as u64;
        println!(
            "With {replicated} replicated and a variance of {of_lines}, it holds the truth in {held} of {}.",
            fields()
        );
        assert!(10 * held >= 9 * fields());
    }
}
