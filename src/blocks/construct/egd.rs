//! Duals of extended group divisible designs (Appendix 3).
//!
//! The blocks fill an m₁ × … × mₚ array in lexicographic order, and two blocks share an entry when they differ in one
//! coordinate.

use super::{Recipe, Spectrum};
use crate::blocks::design::Subdesign;

/// EGD(`sides`).
pub fn build(sides: &[usize]) -> Subdesign {
    let blocks = sides.iter().product();
    let mut pairs = Vec::new();
    for block in 0..blocks {
        let mut stride = 1;
        for &side in sides.iter().rev() {
            let ahead = side - 1 - block / stride % side;
            pairs.extend((1..=ahead).map(|steps| (block, block + steps * stride)));
            stride *= side;
        }
    }
    Subdesign { blocks, pairs }
}

/// Each nonempty set of sides gives its sum, Π(m − 1) times.
pub fn spectrum(sides: &[usize]) -> Spectrum {
    let mut spectrum = vec![(0.0, 1)];
    for &side in sides {
        for index in 0..spectrum.len() {
            let (value, times) = spectrum[index];
            spectrum.push((value + side as f64, times * (side - 1)));
        }
    }
    spectrum.split_off(1)
}

/// One member for each factorisation of `blocks`, its sides rising.
pub fn all(blocks: usize) -> Vec<Recipe> {
    factorisations(blocks, 2)
        .into_iter()
        .filter(|sides| sides.len() > 1)
        .map(Recipe::Egd)
        .collect()
}

fn factorisations(number: usize, least: usize) -> Vec<Vec<usize>> {
    let mut found = vec![vec![number]];
    for factor in (least..=number.isqrt()).filter(|&factor| number.is_multiple_of(factor)) {
        found.extend(
            factorisations(number / factor, factor)
                .iter()
                .map(|rest| [&[factor], &rest[..]].concat()),
        );
    }
    found
}

/// "EGD(3, 4, 4)".
pub fn name(sides: &[usize]) -> String {
    format!("EGD({})", joined(sides, ", "))
}

/// The construction in words.
pub fn how(sides: &[usize]) -> String {
    format!(
        "The dual of {}: the blocks fill an array of {}, and two blocks in one line of it share an entry.",
        name(sides),
        joined(sides, " × ")
    )
}

fn joined(sides: &[usize], separator: &str) -> String {
    sides.iter().map(usize::to_string).collect::<Vec<_>>().join(separator)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_are_numbered_as_in_appendix_3() {
        // The appendix lists the slices of EGD(2, 2, 3), from 1.
        let rows = (0..4).flat_map(|a| [(1, 2), (1, 3), (2, 3)].map(|(i, j)| (i + 3 * a, j + 3 * a)));
        let columns = [0, 1, 2, 6, 7, 8].map(|a| (1 + a, 4 + a));
        let pillars = (0..6).map(|a| (1 + a, 7 + a));
        let mut expected: Vec<_> = rows
            .chain(columns)
            .chain(pillars)
            .map(|(i, j)| (i - 1, j - 1))
            .collect();
        expected.sort_unstable();
        assert_eq!(build(&[2, 2, 3]).pairs, expected);
    }

    #[test]
    fn every_factorisation_is_found_once() {
        assert_eq!(all(27), [Recipe::Egd(vec![3, 9]), Recipe::Egd(vec![3, 3, 3])]);
        // The multiplicative partitions of 48 number 12, with 48 itself.
        assert_eq!([29, 48].map(|blocks| all(blocks).len()), [0, 11]);
    }
}
