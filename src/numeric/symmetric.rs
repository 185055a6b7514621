//! Symmetric matrices that change by rank one.
//!
//! The constructions choose between near ties, so their arithmetic must round alike on every machine, which a
//! library's matrix products do not promise. Keeping one triangle also halves the work.

/// The lower triangle, row by row.
#[derive(Clone, Debug)]
pub struct Symmetric {
    order: usize,
    cells: Vec<f64>,
}

/// Where a cell and its mirror image lie in a lower triangle that is stored row by row.
#[inline]
pub fn cell(first: usize, second: usize) -> usize {
    let row = first.max(second);
    let column = first.min(second);
    row * (row + 1) / 2 + column
}

impl Symmetric {
    /// With `value` in every cell.
    pub fn filled(order: usize, value: f64) -> Self {
        Self {
            order,
            cells: vec![value; cell(order, 0)],
        }
    }

    /// One cell.
    #[inline]
    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.cells[cell(row, column)]
    }

    /// Adds to one cell and its mirror image.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.cells[cell(row, column)] += value;
    }

    /// A row's cells before the diagonal.
    pub fn before_diagonal(&self, row: usize) -> &[f64] {
        &self.cells[cell(row, 0)..][..row]
    }

    /// A whole column.
    pub fn column(&self, column: usize) -> Vec<f64> {
        (0..self.order).map(|row| self.at(row, column)).collect()
    }

    /// The diagonal.
    pub fn diagonal(&self) -> Vec<f64> {
        (0..self.order).map(|row| self.at(row, row)).collect()
    }

    /// The matrix times e_first − e_second.
    pub fn difference(&self, first: usize, second: usize) -> Vec<f64> {
        (0..self.order)
            .map(|row| self.at(row, first) - self.at(row, second))
            .collect()
    }

    /// Adds `scale` · xxᵀ.
    pub fn add_outer(&mut self, scale: f64, x: &[f64]) {
        for (row, &value) in x.iter().enumerate() {
            let factor = scale * value;
            self.cells[cell(row, 0)..][..=row]
                .iter_mut()
                .zip(x)
                .for_each(|(sum, value)| *sum += factor * value);
        }
    }

    /// xᵀMx.
    pub fn form(&self, x: &[f64]) -> f64 {
        let row = |row: usize| x[row] * (2.0 * dot(self.before_diagonal(row), x) + self.at(row, row) * x[row]);
        (0..self.order).map(row).sum()
    }

    /// The inverse of a positive definite matrix.
    pub fn inverse(self) -> Self {
        let order = self.order;
        let square: Vec<f64> = (0..order).flat_map(|column| self.column(column)).collect();
        let inverse = super::kernels::inverse(&square, order);
        let cells = (0..order)
            .flat_map(|row| &inverse[row * order..][..=row])
            .copied()
            .collect();
        Self { order, cells }
    }
}

/// The sum of products, as far as the shorter goes.
pub fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}
