//! Mutually orthogonal Latin squares, for the Latin-square type association schemes.
//!
//! Square a has the letter column + a · row. If the side is a prime power, that sum is taken in its finite field, where
//! every a serves. Otherwise it is taken modulo the side, where a must stay below the side's smallest prime factor.

/// The smallest prime factor of a number from 2 up.
pub fn smallest_factor(number: usize) -> usize {
    (2..=number.isqrt())
        .find(|&factor| number.is_multiple_of(factor))
        .unwrap_or(number)
}

fn is_prime_power(side: usize) -> bool {
    let prime = smallest_factor(side);
    prime.pow(side.ilog(prime)) == side
}

/// How many orthogonal squares of `side` ≥ 2 [`squares`] can make.
pub fn most(side: usize) -> usize {
    if is_prime_power(side) {
        side - 1
    } else {
        smallest_factor(side) - 1
    }
}

/// `count` orthogonal squares, each as its letters row by row.
pub fn squares(side: usize, count: usize) -> Vec<Vec<usize>> {
    // A field element is a polynomial, written as its digits in the prime's base.
    let base = if is_prime_power(side) {
        smallest_factor(side)
    } else {
        side
    };
    let places = || std::iter::successors(Some(1), |place| Some(place * base)).take_while(|&place| place < side);
    let add = |a: usize, b: usize| {
        places()
            .map(|place| (a / place + b / place) % base * place)
            .sum::<usize>()
    };
    // Multiplies by x, where the power of x that overflows stands for `carry`.
    let shift = |a: usize, carry: usize| (0..a * base / side).fold(a * base % side, |sum, _| add(sum, carry));
    let is_primitive = |&carry: &usize| {
        let powers = std::iter::successors(Some(shift(1, carry)), |&power| Some(shift(power, carry)));
        powers.take(side).position(|power| power == 1) == Some(side - 2)
    };
    let carry = (1..side).find(is_primitive);
    let next = |rows: &Vec<usize>| {
        let times = |(row, &product): (usize, &usize)| carry.map_or(add(product, row), |carry| shift(product, carry));
        Some(rows.iter().enumerate().map(times).collect())
    };
    let square = |rows: Vec<usize>| {
        (0..side * side)
            .map(|cell| add(cell % side, rows[cell / side]))
            .collect()
    };
    std::iter::successors(Some((0..side).collect()), next)
        .take(count)
        .map(square)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::super::all_pairs;
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn rows_columns_and_all_the_squares_are_orthogonal() {
        for side in 2..=31 {
            let cells = 0..side * side;
            let mut labellings = squares(side, most(side));
            labellings.extend([
                cells.clone().map(|cell| cell / side).collect(),
                cells.map(|cell| cell % side).collect(),
            ]);
            for (a, b) in all_pairs(labellings.len()) {
                let meetings: BTreeSet<_> = labellings[a].iter().zip(&labellings[b]).collect();
                assert_eq!(meetings.len(), side * side, "side {side}");
            }
        }
        assert_eq!([6, 7, 8, 15, 27].map(most), [1, 6, 7, 2, 26]);
    }
}
