//! How well a line is known from its own plot and from its sisters' plots, by the selection index of Lush (1947).
//!
//! The lines are inbred, from unrelated inbred parents, so half of their variance is between families. Each has one plot.

/// The variances between families, within them, and of a plot's mean within a family of `size`; a plot's own being 1.
fn variances(heritability: f64, size: f64) -> [f64; 3] {
    let half = heritability / 2.0;
    [half, half, (1.0 - half) / size]
}

/// The correlation of a line's prediction with its true value, if it has so many `sisters`.
pub fn with_own_plot(heritability: f64, sisters: usize) -> f64 {
    let size = sisters as f64 + 1.0;
    let [between, within, of_mean] = variances(heritability, size);
    let from_mean = (between + within / size).powi(2) / (between + of_mean);
    let from_own = within * within * (1.0 - 1.0 / size) / (1.0 - between);
    ((from_mean + from_own) / heritability).sqrt()
}

/// The same, for a line that was never sown.
pub fn with_no_plot(heritability: f64, sisters: usize) -> f64 {
    let [between, _, of_mean] = variances(heritability, sisters as f64);
    (between * between / (between + of_mean) / heritability).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::{DMatrix, DVector};

    #[test]
    fn the_accuracies_are_those_of_the_full_matrices() {
        for (heritability, plots) in [(0.25, 1), (0.5, 7), (0.9, 40)] {
            let covariance = DMatrix::from_fn(plots, plots, |a, b| if a == b { 1.0 } else { heritability / 2.0 });
            let accuracy = |own: f64| {
                let with_plots = DVector::from_fn(plots, |plot, _| if plot == 0 { own } else { heritability / 2.0 });
                (covariance
                    .clone()
                    .cholesky()
                    .unwrap()
                    .solve(&with_plots)
                    .dot(&with_plots)
                    / heritability)
                    .sqrt()
            };
            assert!((with_own_plot(heritability, plots - 1) - accuracy(heritability)).abs() < 1e-12);
            assert!((with_no_plot(heritability, plots) - accuracy(heritability / 2.0)).abs() < 1e-12);
        }
        assert_eq!(with_no_plot(0.5, 0), 0.0);
    }
}
