//! Which entries carry a comparison, read as the currents in a network of one-ohm wires.

use crate::blocks::design::Subdesign;
use crate::blocks::evaluate::{Contrasts, Spread};

/// The current in each twice-replicated entry's wire, when one ampere enters at the blocks of `from` and leaves at
/// those of `to`. `contrasts` must be those of a design with this subdesign and no checks.
pub fn currents(subdesign: &Subdesign, contrasts: &Contrasts, from: &Spread, to: &Spread) -> Vec<f64> {
    // The Laplacian is 2D, so the voltages are D⁺(p − q)/2.
    let voltage = |block: usize| {
        let here = Spread::of(&[block]);
        (contrasts.product(&here, from) - contrasts.product(&here, to)) / 2.0
    };
    subdesign
        .pairs
        .iter()
        .map(|&(first, second)| (voltage(first) - voltage(second)).abs())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::evaluate::reference::assert_close;

    #[test]
    fn a_triangle_splits_the_current_two_to_one_and_its_heat_is_the_variance() {
        let triangle = Subdesign {
            blocks: 3,
            pairs: vec![(0, 1), (1, 2), (0, 2)],
        };
        let contrasts = Contrasts::of(&triangle.filled(4).unwrap()).unwrap();
        let from = Spread::of(&[0]);
        let to = Spread::of(&[1]);
        let found = currents(&triangle, &contrasts, &from, &to);
        found
            .iter()
            .zip([2.0, 1.0, 1.0])
            .for_each(|(&current, thirds)| assert_close(current, thirds / 3.0));
        assert_close(
            contrasts.variance(&from, &to),
            2.0 + 2.0 * found.iter().map(|it| it * it).sum::<f64>(),
        );
    }
}
