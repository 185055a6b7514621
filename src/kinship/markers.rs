//! K from markers, by VanRaden's (2008) first method: ZZᵀ/(φ Σ p(1 − p)), where z is a dosage less its marker's mean,
//! φ the ploidy and p the allele's frequency. A missing call has z = 0.
//!
//! K is a sum over markers, so only a batch of them is ever held. Cost: lines² × markers.

use super::Kinship;
use crate::limits::{Limit, LimitError};
use crate::numeric::dense::add_gram;
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

/// The markers that are added at once. The first batch shows how the dosages are written.
const BATCH: usize = 1_000;
/// A marker with a larger share of missing calls is left out.
const MOST_MISSING: f64 = 0.6;
/// How far an imputed dosage may lie outside its range.
const SLACK: f64 = 0.25;
const HIGHEST_PLOIDY: f64 = 12.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct MarkerRules {
    /// If it is not given, the calls show it.
    pub ploidy: Option<u8>,
    /// A marker whose rarer allele has a lower frequency is left out.
    pub least_frequency: f64,
}

impl Default for MarkerRules {
    fn default() -> Self {
        Self {
            ploidy: None,
            least_frequency: 0.01,
        }
    }
}

/// What became of the markers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MarkerCounts {
    pub ploidy: u8,
    pub kept: usize,
    pub often_missing: usize,
    pub invariant: usize,
    pub rare: usize,
    /// The lines that have no call at a marker that is kept. They are not in K.
    pub uncalled: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum MarkerError {
    Limit(LimitError),
    /// A dosage that a line of this ploidy cannot have.
    OutOfRange {
        dosage: f64,
        ploidy: u8,
    },
    NoneKept(MarkerCounts),
}

/// The numbers that are written for the two homozygotes, and the ploidy.
#[derive(Clone, Copy)]
struct DosageScale {
    low: f64,
    high: f64,
    ploidy: f64,
}

impl DosageScale {
    /// From 0 to the ploidy; centred on 0, as −1, 0 and 1 are; or 0 and 1 for inbred lines.
    fn of(dosages: &[f64], ploidy: Option<u8>) -> Self {
        let (least, most) = dosages
            .iter()
            .fold((0.0_f64, 0.0_f64), |(low, high), &it| (low.min(it), high.max(it)));
        let is_centred = least < -SLACK;
        let span = if is_centred {
            2.0 * (most.max(-least) - SLACK)
        } else {
            most - SLACK
        };
        let ploidy = ploidy.map_or((2.0 * (span / 2.0).ceil()).clamp(2.0, HIGHEST_PLOIDY), f64::from);
        let (low, high) = match is_centred {
            true => (-ploidy / 2.0, ploidy / 2.0),
            false if span <= 1.0 && ploidy == 2.0 => (0.0, 1.0),
            false => (0.0, ploidy),
        };
        Self { low, high, ploidy }
    }
}

/// The sum over the markers that have been added.
pub struct MarkerSum {
    names: Vec<String>,
    rules: MarkerRules,
    scale: Option<DosageScale>,
    /// Marker after marker.
    batch: Vec<f64>,
    /// The lower triangle of ZZᵀ.
    products: DMatrix<f64>,
    /// φ Σ p(1 − p).
    spread: f64,
    is_called: Vec<bool>,
    counts: MarkerCounts,
}

impl MarkerSum {
    pub fn new(names: Vec<String>, rules: MarkerRules) -> Result<Self, MarkerError> {
        Limit::RelatedLines
            .check(names.len() as u64)
            .map_err(MarkerError::Limit)?;
        Ok(Self {
            rules,
            scale: None,
            batch: Vec::new(),
            products: DMatrix::zeros(names.len(), names.len()),
            spread: 0.0,
            is_called: vec![false; names.len()],
            counts: MarkerCounts::default(),
            names,
        })
    }

    /// Takes the ploidy that calls of alleles show, unless it is known already.
    pub fn note_ploidy(&mut self, alleles: u8) {
        self.rules.ploidy.get_or_insert(alleles);
    }

    /// Adds one marker, with a dosage for each line. A missing one is NaN.
    pub fn add(&mut self, dosages: impl IntoIterator<Item = f64>) -> Result<(), MarkerError> {
        self.batch.extend(dosages);
        if self.batch.len() >= BATCH * self.names.len() {
            self.add_batch()
        } else {
            Ok(())
        }
    }

    fn add_batch(&mut self) -> Result<(), MarkerError> {
        let lines = self.names.len();
        let DosageScale { low, high, ploidy } = *self
            .scale
            .get_or_insert_with(|| DosageScale::of(&self.batch, self.rules.ploidy));
        self.counts.ploidy = ploidy as u8;
        if let Some(&dosage) = self.batch.iter().find(|&&it| it < low - SLACK || it > high + SLACK) {
            return Err(MarkerError::OutOfRange {
                dosage,
                ploidy: self.counts.ploidy,
            });
        }
        let mut centred = Vec::with_capacity(self.batch.len());
        for marker in self.batch.chunks(lines) {
            let calls = || marker.iter().copied().filter(|dosage| !dosage.is_nan());
            let (count, first) = (calls().count() as f64, calls().next());
            let mean = calls().sum::<f64>() / count;
            let frequency = (mean - low) / (high - low);
            if count < (1.0 - MOST_MISSING) * lines as f64 {
                self.counts.often_missing += 1;
            } else if calls().all(|dosage| Some(dosage) == first) {
                self.counts.invariant += 1;
            } else if frequency.min(1.0 - frequency) < self.rules.least_frequency - 1e-12 {
                self.counts.rare += 1;
            } else {
                self.counts.kept += 1;
                self.spread += ploidy * frequency * (1.0 - frequency);
                for (dosage, is_called) in marker.iter().zip(&mut self.is_called) {
                    *is_called |= !dosage.is_nan();
                    centred.push(if dosage.is_nan() {
                        0.0
                    } else {
                        (dosage - mean) * ploidy / (high - low)
                    });
                }
            }
        }
        self.batch.clear();
        add_gram(
            &mut self.products,
            &DMatrix::from_vec(lines, centred.len() / lines, centred),
        );
        Ok(())
    }

    pub fn finish(mut self) -> Result<(Kinship, MarkerCounts), MarkerError> {
        self.add_batch()?;
        if self.counts.kept == 0 {
            return Err(MarkerError::NoneKept(self.counts));
        }
        let (called, uncalled): (Vec<usize>, Vec<usize>) =
            (0..self.names.len()).partition(|&line| self.is_called[line]);
        let names = |lines: &[usize]| lines.iter().map(|&line| self.names[line].clone()).collect();
        let cell = |a: usize, b: usize| self.products[(called[a.max(b)], called[a.min(b)])] / self.spread;
        let kinship = Kinship::of_samples(names(&called), DMatrix::from_fn(called.len(), called.len(), cell));
        Ok((
            kinship,
            MarkerCounts {
                uncalled: names(&uncalled),
                ..self.counts
            },
        ))
    }
}
