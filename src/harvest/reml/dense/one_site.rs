//! One site's model as a list of terms: to fit it again with kinship, and for all that it says of its entries.

use super::errors::TrendTerm;
use super::genetic_values::{GeneticFit, Targets, WithoutKinship, above_floor};
use super::grouped::GroupedTerm;
use super::{DenseModel, EXACTLY, RandomTerm};
use crate::harvest::reml::climb::{FLOOR, Likelihood};
use crate::harvest::reml::problem::{EntryRole, RemlProblem};
use crate::harvest::reml::{Fit, FitError, Parameter, Sample};
use crate::limits::Limit;
use crate::numeric::dense::inverse_in_blocks;
use nalgebra::{DMatrix, DVector};

/// A variance starts from no less than this, where the values' own is 1.
const LEAST_START: f64 = 0.02;

/// A sample without its entries.
struct FieldTerms<'a> {
    problem: RemlProblem<'a>,
    /// The random factors, and then any nugget.
    factors: Vec<GroupedTerm<'static>>,
    trend: Option<TrendTerm>,
    /// What each of their parameters is.
    parameters: Vec<Parameter>,
}

impl<'a> FieldTerms<'a> {
    fn of(sample: &'a Sample) -> Result<Self, FitError> {
        Limit::DenseValues.check(sample.values.len() as u64)?;
        if let Some((name, _)) = sample.random.iter().find(|(name, _)| sample.of_entries.contains(name)) {
            return Err(FitError::RandomOfEntries(name.clone()));
        }
        let factors = sample
            .random
            .iter()
            .enumerate()
            .map(|(at, (_, levels))| (Parameter::Factor(at), levels.clone()));
        let nugget = sample
            .has_nugget
            .then(|| (Parameter::Nugget, (0..sample.values.len()).collect()));
        let term = |(parameter, levels)| (parameter, GroupedTerm::at_one_site(levels, None));
        let (mut parameters, factors): (Vec<_>, Vec<_>) = factors.chain(nugget).map(term).unzip();
        parameters.extend(
            sample
                .trend
                .iter()
                .flat_map(|_| [Parameter::Spatial, Parameter::RhoRow, Parameter::RhoColumn]),
        );
        Ok(Self {
            problem: RemlProblem::with_entries(sample, false)?,
            factors,
            trend: sample.trend.as_deref().map(TrendTerm::of),
            parameters,
        })
    }

    fn fixed_columns(&self) -> Vec<usize> {
        (0..self.problem.columns.len())
            .filter(|&column| self.problem.columns[column].is_none())
            .collect()
    }

    /// With these of the problem's fixed `columns`, and with the `genetic` terms first.
    fn model<'m>(&'m self, columns: &[usize], genetic: &'m [GroupedTerm]) -> DenseModel<'m> {
        let rows = &self.problem.rows;
        let grouped = genetic.iter().chain(&self.factors).map(|term| term as &dyn RandomTerm);
        DenseModel {
            values: DVector::from_fn(rows.len(), |plot, _| self.problem.values[rows[plot].cell]),
            fixed: DMatrix::from_fn(rows.len(), columns.len(), |plot, at| {
                weight(&rows[plot].effects, columns[at])
            }),
            terms: grouped
                .chain(self.trend.iter().map(|term| term as &dyn RandomTerm))
                .collect(),
            least_promise: EXACTLY,
        }
    }

    /// A `fit`'s `parameter`, on the problem's scale. A variance is at least `least`.
    fn scaled(&self, fit: &Fit, parameter: Parameter, least: f64) -> f64 {
        match fit.get(parameter) {
            rho if parameter.is_correlation() => rho.unwrap_or(0.5),
            variance => (variance.unwrap_or(0.0) / (self.problem.scale * self.problem.scale)).max(least),
        }
    }
}

fn weight(effects: &[(usize, f64)], column: usize) -> f64 {
    effects
        .iter()
        .find(|effect| effect.0 == column)
        .map_or(0.0, |effect| effect.1)
}

impl Sample {
    /// Takes its `fit` on with a `kinship`, whose first lines are its entries. The others have no plot.
    ///
    /// Where no entry has a second plot, what kinship leaves of a line's value cannot be told from the noise.
    pub fn with_kinship(&self, fit: &Fit, kinship: &DMatrix<f64>) -> Result<GeneticFit, FitError> {
        let field = FieldTerms::of(self)?;
        let problem = &field.problem;
        let has_rest = problem.entry_role == EntryRole::Random;
        let kinships = [Some(kinship)].into_iter().chain(has_rest.then_some(None));
        let genetic: Vec<GroupedTerm> = kinships
            .map(|kinship| GroupedTerm::at_one_site(self.entries.clone(), kinship))
            .collect();
        let shared_out = if has_rest {
            Parameter::Entries
        } else {
            Parameter::Nugget
        };
        let half = field.scaled(fit, shared_out, 2.0 * LEAST_START) / 2.0;
        let start_of = |&parameter: &Parameter| {
            if parameter == shared_out {
                half
            } else {
                field.scaled(fit, parameter, LEAST_START)
            }
        };
        let start = [half / kinship.diagonal().mean()]
            .into_iter()
            .chain(has_rest.then_some(half));
        let columns = field.fixed_columns();
        let model = field.model(&columns, &genetic);
        let top = model.maximum(start.chain(field.parameters.iter().map(start_of)).collect())?;

        // A line with no plot is like the average line in the fixed terms that go with the entry.
        let tested = problem.entry_terms.len();
        let lines: Vec<usize> = (0..tested).filter(|line| !self.fixed_checks.contains(line)).collect();
        let usual = |&column: &usize| {
            lines
                .iter()
                .map(|&line| weight(&problem.entry_terms[line], column))
                .sum::<f64>()
                / lines.len() as f64
        };
        let usual: Vec<f64> = columns.iter().map(usual).collect();
        let of_line = |line: usize, at: usize| {
            problem.average[columns[at]]
                + problem
                    .entry_terms
                    .get(line)
                    .map_or(usual[at], |terms| weight(terms, columns[at]))
        };
        let mut result = top.genetic_fit(&Targets {
            terms: &genetic,
            fixed: DMatrix::from_fn(kinship.nrows(), columns.len(), of_line),
            tested,
            fixed_checks: &self.fixed_checks,
            centre: problem.centre,
            scale: problem.scale,
            log_scale: problem.log_scale,
        });
        let of_field = field
            .parameters
            .iter()
            .filter(|it| !it.is_correlation())
            .map(|&it| self.key(it));
        let keys = ["additive"]
            .into_iter()
            .chain(has_rest.then_some("entry"))
            .chain(of_field);
        let in_units =
            |(key, &value): (&str, &f64)| (key.to_owned(), above_floor(value) * problem.scale * problem.scale);
        result.variances = keys.zip(&top.parameters).map(in_units).collect();
        if let [.., spatial, down, across] = top.parameters[..] {
            result.correlations = (self.trend.is_some() && spatial > FLOOR).then_some([down, across]);
        }
        let count = lines.len() as f64;
        result.without_kinship = Some(WithoutKinship {
            aic: fit.aic(),
            predictions: fit.entries.iter().map(|entry| entry.prediction).collect(),
            // Independent entries' predictions add up to zero, which leaves their mean reliability just this.
            reliability: fit
                .heritability
                .map(|heritability| heritability * (count - 1.0) / count),
        });
        Ok(result)
    }

    /// The covariance of its entries' estimates as fixed effects, with its `fit`'s variances held, but for a part that
    /// they all share. That is the inverse of W = ZᵀPZ, the information on the entries, once its mean has been given some.
    pub fn errors_of_entries(&self, fit: &Fit) -> Result<DMatrix<f64>, FitError> {
        let field = FieldTerms::of(self)?;
        let problem = &field.problem;
        let mut columns = field.fixed_columns();
        columns.retain(|&column| problem.entry_terms.iter().all(|terms| weight(terms, column) == 0.0));
        let model = field.model(&columns, &[]);
        let parameters: Vec<f64> = field
            .parameters
            .iter()
            .map(|&parameter| field.scaled(fit, parameter, FLOOR))
            .collect();
        let p = model.at(&parameters).ok_or(FitError::NotConverged)?.p;
        let count = problem.entry_terms.len();
        let mut information = DMatrix::zeros(count, count);
        for (column, &second) in p.column_iter().zip(&self.entries) {
            column
                .iter()
                .zip(&self.entries)
                .for_each(|(cell, &first)| information[(first, second)] += cell);
        }
        let of_mean = information.diagonal().mean() / count as f64;
        let (errors, _) =
            inverse_in_blocks(information.add_scalar(of_mean), &mut |_| ()).ok_or(FitError::NotConverged)?;
        Ok(errors * (problem.scale * problem.scale))
    }
}
