//! The first two principal components of K, by subspace iteration. Cost: lines².

use super::Kinship;
use crate::numeric::product::product;
use crate::numeric::random::Random;
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

/// The directions that are followed. Those beyond the second speed it up where families are alike in size.
const FOLLOWED: usize = 8;
const ROUNDS: usize = 40;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Components {
    /// Each line, with its two scores.
    pub lines: Vec<(String, [f64; 2])>,
    /// The share of the variance between the lines that each component has.
    pub shares: [f64; 2],
}

impl Kinship {
    /// Among those of these lines that it has, unless they are too few or all alike.
    pub fn components(&self, names: &[String]) -> Option<Components> {
        let places = self.places();
        let names: Vec<&String> = names.iter().filter(|name| places.contains_key(name.as_str())).collect();
        let count = Some(names.len()).filter(|&count| count > 2)?;
        let mut centred = self.among(&names);
        let (means, mean) = (centred.column_mean(), centred.mean());
        for (line, mut column) in centred.column_iter_mut().enumerate() {
            column -= &means;
            column.add_scalar_mut(mean - means[line]);
        }
        let total = Some(centred.trace()).filter(|&total| total > 1e-9)?;
        let mut random = Random::new(1);
        let mut basis = DMatrix::from_fn(count, FOLLOWED.min(count), |_, _| random.normal());
        for _ in 0..ROUNDS {
            basis = product(centred.as_view(), basis.as_view()).qr().q();
        }
        let within = (basis.transpose() * product(centred.as_view(), basis.as_view())).symmetric_eigen();
        let mut order: Vec<usize> = (0..basis.ncols()).collect();
        order.sort_by(|&a, &b| within.eigenvalues[b].total_cmp(&within.eigenvalues[a]));
        let variances = [0, 1].map(|at| within.eigenvalues[order[at]].max(0.0));
        let scores = [0, 1].map(|at| &basis * within.eigenvectors.column(order[at]) * variances[at].sqrt());
        let line = |(line, name): (usize, &String)| (name.clone(), [scores[0][line], scores[1][line]]);
        Some(Components {
            lines: names.into_iter().enumerate().map(line).collect(),
            shares: variances.map(|variance| variance / total),
        })
    }
}
