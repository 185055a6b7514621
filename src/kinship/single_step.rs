//! Markers for some lines and a pedigree for more, joined in the single-step matrix H (Legarra, Aguilar and Misztal,
//! 2009). With the pedigree's A, the markers' G and T = A₁₂A₂₂⁻¹, H₂₂ = G, H₁₂ = TG and H₁₁ = A₁₁ + T(G − A₂₂)Tᵀ.

use super::Kinship;
use crate::limits::{Limit, LimitError};
use crate::numeric::dense::inverse_in_blocks;
use crate::numeric::product::product;
use nalgebra::DMatrix;

/// Added to the diagonal of A₂₂, which is singular if it is of families.
const RIDGE: f64 = 1e-6;

impl Kinship {
    /// The markers' kinship, extended to the other lines of a `pedigree`, and on that one's scale.
    pub fn joined_to(&self, pedigree: &Self) -> Result<Self, LimitError> {
        let places = self.places();
        let others = pedigree.names.iter().filter(|name| !places.contains_key(name.as_str()));
        let names: Vec<String> = self.names.iter().chain(others).cloned().collect();
        Limit::RelatedLines.check(names.len() as u64)?;
        let (typed, rest) = (self.names.len(), names.len() - self.names.len());
        let mut matrix = pedigree.among(&names);
        let expected = matrix.view((0, 0), (typed, typed)).into_owned();
        // G is given the mean and the mean diagonal that the pedigree expects of the same lines.
        let spread = |matrix: &DMatrix<f64>| matrix.diagonal().mean() - matrix.mean();
        let factor = Some(spread(&expected) / spread(&self.matrix))
            .filter(|&it| it > RIDGE && it.is_finite())
            .unwrap_or(1.0);
        let observed = (&self.matrix * factor).add_scalar((expected.mean() - factor * self.matrix.mean()).max(0.0));
        let definite = &expected + DMatrix::from_diagonal_element(typed, typed, RIDGE);
        let (inverse, _) = inverse_in_blocks(definite, &mut |_| ()).expect("a pedigree's matrix is a covariance");
        let through = product(matrix.view((typed, 0), (rest, typed)), inverse.as_view());
        let linked = product(through.as_view(), observed.as_view());
        let gained = &linked - matrix.view((typed, 0), (rest, typed));
        let surprise = product(gained.as_view(), through.transpose().as_view());
        let mut untyped = matrix.view_mut((typed, typed), (rest, rest));
        untyped += (&surprise + surprise.transpose()) / 2.0;
        matrix.view_mut((0, 0), (typed, typed)).copy_from(&observed);
        matrix.view_mut((typed, 0), (rest, typed)).copy_from(&linked);
        matrix
            .view_mut((0, typed), (typed, rest))
            .copy_from(&linked.transpose());
        Ok(Self { names, matrix })
    }
}
