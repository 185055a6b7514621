//! How closely lines are related: the matrix K, from markers, a pedigree or families. `docs/kinship.md` is the manual.
//!
//! A trial keeps its [`KinshipSources`]. With the harvest's columns they give a [`KinshipRecipe`], which is small enough
//! to compare and to send, and from which a worker makes the [`Kinship`].

mod components;
mod markers;
mod matching;
mod packed;
mod pedigree;
mod purdy;
mod recipe;
mod single_step;
mod sources;

#[cfg(test)]
mod tests;

pub use components::Components;
pub use markers::{MarkerCounts, MarkerError, MarkerRules, MarkerSum};
pub use matching::Matching;
pub use packed::PackedKinship;
pub use pedigree::{Pedigree, PedigreeError};
pub use recipe::{KinshipError, KinshipRecipe, Relatives};
pub use sources::{Expected, KinshipFile, KinshipSources};

use crate::limits::{Limit, LimitError};
use crate::numeric::dense::inverse_in_blocks;
use nalgebra::DMatrix;
use std::collections::HashMap;

/// Two lines that correlate more than this are likely to be one.
const DUPLICATE: f64 = 0.95;

/// The covariance of some lines' additive values, in units of the additive variance. Their names all differ.
#[derive(Clone, Debug, PartialEq)]
pub struct Kinship {
    names: Vec<String>,
    matrix: DMatrix<f64>,
}

/// The second of the pair whose first is `name`, or else that name.
fn present_name<'a>(name: &'a str, pairs: &'a [(String, String)]) -> &'a str {
    pairs.iter().find(|pair| pair.0 == name).map_or(name, |pair| &pair.1)
}

impl Kinship {
    /// Of the samples with these `names`. Those that have one name are one line, which is their mean.
    pub fn of_samples(names: Vec<String>, matrix: DMatrix<f64>) -> Self {
        let mut samples: Vec<Vec<usize>> = Vec::new();
        let mut places = HashMap::new();
        for (sample, name) in names.iter().enumerate() {
            let place = *places.entry(name).or_insert(samples.len());
            samples.resize_with(places.len(), Vec::new);
            samples[place].push(sample);
        }
        if samples.len() == names.len() {
            return Self { names, matrix };
        }
        let mean = |first: usize, second: usize| {
            let with_second = |&row: &usize| samples[second].iter().map(|&column| matrix[(row, column)]).sum::<f64>();
            samples[first].iter().map(with_second).sum::<f64>() / (samples[first].len() * samples[second].len()) as f64
        };
        Self {
            names: samples.iter().map(|same| names[same[0]].clone()).collect(),
            matrix: DMatrix::from_fn(samples.len(), samples.len(), mean),
        }
    }

    /// Of `lines` that are each given with their family: 1 within a family, and 0 between.
    pub fn of_families(lines: &[(String, String)]) -> Result<Self, LimitError> {
        Limit::RelatedLines.check(lines.len() as u64)?;
        let matrix = DMatrix::from_fn(lines.len(), lines.len(), |a, b| f64::from(lines[a].1 == lines[b].1));
        Ok(Self::of_samples(
            lines.iter().map(|line| line.0.clone()).collect(),
            matrix,
        ))
    }

    fn halved_between_lines(mut self) -> Self {
        let diagonal = self.matrix.diagonal();
        self.matrix /= 2.0;
        self.matrix.set_diagonal(&diagonal);
        self
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn matrix(&self) -> &DMatrix<f64> {
        &self.matrix
    }

    fn places(&self) -> HashMap<&str, usize> {
        self.names.iter().map(String::as_str).zip(0..).collect()
    }

    /// The matrix of these lines. One that it lacks is related to no other, and has the mean of the diagonal.
    pub fn among(&self, names: &[impl AsRef<str>]) -> DMatrix<f64> {
        let places = self.places();
        let places: Vec<Option<usize>> = names.iter().map(|name| places.get(name.as_ref()).copied()).collect();
        let usual = self.matrix.diagonal().mean();
        DMatrix::from_fn(names.len(), names.len(), |a, b| match places[a].zip(places[b]) {
            Some(cell) => self.matrix[cell],
            None => usual * f64::from(a == b),
        })
    }

    /// With each line that is the first of a pair called by the second.
    pub fn renamed(self, pairs: &[(String, String)]) -> Self {
        let present = |name: String| present_name(&name, pairs).to_owned();
        Self::of_samples(self.names.into_iter().map(present).collect(), self.matrix)
    }

    /// Adds what its diagonal needs, to within a factor of four, to be a covariance. Returns that, unless it is nothing
    /// but rounding.
    pub fn bend(&mut self) -> Option<f64> {
        let side = self.names.len();
        let rounding = 1e-4 * self.matrix.diagonal().mean();
        let with = |added: f64| &self.matrix + DMatrix::from_diagonal_element(side, side, added);
        let mut amounts = std::iter::successors(Some(rounding), |added| Some(4.0 * added)).take(20);
        let added = amounts.find(|&added| inverse_in_blocks(with(added), &mut |_| ()).is_some());
        let added = added.filter(|&added| added > rounding)?;
        self.matrix = with(added);
        Some(added)
    }

    /// The pairs of lines that are so alike as to be one line under two names.
    pub fn likely_duplicates(&self) -> Vec<[&str; 2]> {
        let own = |line: usize| self.matrix[(line, line)];
        let pairs = (0..self.names.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        let alike = pairs.filter(|&(a, b)| self.matrix[(a, b)] > DUPLICATE * (own(a) * own(b)).sqrt());
        alike
            .map(|(a, b)| [self.names[a].as_str(), self.names[b].as_str()])
            .collect()
    }
}
