//! A term with an effect for each level at each site, whose covariance is Σ ⊗ K: Σ between the sites, and K between the
//! levels. With one site and no K it is an ordinary random factor.

use super::RandomTerm;
use super::structures::{Compound, SiteStructure};
use nalgebra::DMatrix;

pub struct GroupedTerm<'a> {
    /// Each value's level, and its site.
    pub levels: Vec<usize>,
    pub sites: Vec<usize>,
    /// Without one, the levels are independent.
    pub kinship: Option<&'a DMatrix<f64>>,
    pub structure: Box<dyn SiteStructure>,
}

impl<'a> GroupedTerm<'a> {
    /// With one variance.
    pub fn at_one_site(levels: Vec<usize>, kinship: Option<&'a DMatrix<f64>>) -> Self {
        Self {
            sites: vec![0; levels.len()],
            levels,
            kinship,
            structure: Box::new(Compound::ONE_SITE),
        }
    }

    pub fn related(&self, first: usize, second: usize) -> f64 {
        self.kinship
            .map_or(f64::from(first == second), |kinship| kinship[(first, second)])
    }

    /// Calls `visit` with each pair of values whose levels are related, and their kinship.
    fn for_each_pair(&self, mut visit: impl FnMut(usize, usize, f64)) {
        let Some(kinship) = self.kinship else {
            let mut order: Vec<usize> = (0..self.levels.len()).collect();
            order.sort_by_key(|&value| self.levels[value]);
            for same in order.chunk_by(|&a, &b| self.levels[a] == self.levels[b]) {
                same.iter()
                    .for_each(|&column| same.iter().for_each(|&row| visit(row, column, 1.0)));
            }
            return;
        };
        for (column, &level) in self.levels.iter().enumerate() {
            let related = kinship.column(level);
            self.levels
                .iter()
                .enumerate()
                .for_each(|(row, &other)| visit(row, column, related[other]));
        }
    }
}

impl RandomTerm for GroupedTerm<'_> {
    fn parameter_count(&self) -> usize {
        self.structure.parameter_count()
    }

    fn reach(&self, parameters: &[f64]) -> Vec<(f64, f64)> {
        self.structure.reach(parameters)
    }

    fn add_to(&self, parameters: &[f64], covariance: &mut DMatrix<f64>) {
        let between = self.structure.whole(parameters);
        self.for_each_pair(|row, column, related| {
            covariance[(row, column)] += related * between[(self.sites[row], self.sites[column])]
        });
    }

    fn slopes(&self, parameters: &[f64], p: &DMatrix<f64>, py: &[f64]) -> Vec<(f64, Vec<f64>)> {
        let count = self.structure.sites();
        // P against K for each pair of sites, and K·Py from each site.
        let (mut traces, mut sums) = (DMatrix::zeros(count, count), DMatrix::zeros(py.len(), count));
        self.for_each_pair(|row, column, related| {
            traces[(self.sites[row], self.sites[column])] += related * p[(row, column)];
            sums[(row, self.sites[column])] += related * py[column];
        });
        let slope = |at: usize| {
            let derivative = self.structure.derivative(parameters, at);
            let direction = self
                .sites
                .iter()
                .enumerate()
                .map(|(value, &site)| sums.row(value).dot(&derivative.row(site)));
            (traces.dot(&derivative), direction.collect())
        };
        (0..parameters.len()).map(slope).collect()
    }
}
