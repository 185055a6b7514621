//! Our sharper bounds on A and A₁, which also cover unequal blocks and checks in every block.
//!
//! Each is a constant plus the least Σⱼ xⱼ(n − xⱼ)²/(n δⱼ) over the ways to share the 2u twice-replicated plots among
//! the blocks. `docs/mathematics.md` has the proof. Cost: O(plots · log) when the terms' convex hulls give the
//! minimum, which is nearly always; otherwise a dynamic programme of bounded work.

use crate::design::Size;

/// The most steps that the dynamic programme may take. Past it the hulls' value stands, which is still a bound.
const EXACT_WORK: u64 = 4_000_000;

/// A lower bound on A for every connected design of `size`.
pub fn a_bound(size: &Size) -> Option<f64> {
    let (u, b, c) = (size.twice as f64, size.blocks() as f64, size.checks as f64);
    let v = size.entries() as f64;
    let least = least_sum(size, v, 0.5)?;
    let t = u / (b - 1.0);
    Some((v - 1.0) * (v - u / 2.0) - v / 2.0 * (b - 1.0) * t / (t + c) + least)
}

/// A lower bound on A_WW for every connected design of `size`, if it has two singles.
pub fn a1_bound(size: &Size) -> Option<f64> {
    let w = size.entries().saturating_sub(size.twice) as f64;
    Some(w * (w - 1.0) + least_sum(size, w, 1.0)?)
}

/// The least Σ x(total − x)²/(total · δ), where a block with d twice-replicated plots has x = plots − `loss` · d.
fn least_sum(size: &Size, total: f64, loss: f64) -> Option<f64> {
    if size.blocks() < 2 || total < 2.0 {
        return None;
    }
    let fewest = usize::from(size.checks == 0);
    let spare = (2 * size.twice).checked_sub(fewest * size.blocks())?;
    let from_checks = size.checks as f64 * (1.0 - 1.0 / size.blocks() as f64);
    let mut plots = size.test_plots();
    plots.sort_unstable();
    let family = |same: &[usize]| {
        let term = |degree: usize| {
            let x = same[0] as f64 - loss * degree as f64;
            x * (total - x) * (total - x) / (total * (degree as f64 / 2.0 + from_checks))
        };
        Family { blocks: same.len(), terms: (fewest..=same[0].min(fewest + spare)).map(term).collect() }
    };
    let families: Vec<Family> = plots.chunk_by(|a, b| a == b).map(family).collect();
    let (relaxed, exact) = least_on_hulls(&families, spare)?;
    let work = families.iter().map(|family| (family.blocks * family.terms.len()) as u64).sum::<u64>() * spare as u64;
    Some(if exact || work > EXACT_WORK { relaxed } else { least_exactly(&families, spare) })
}

/// Blocks of one size, and a block's term for each number of plots above the fewest.
struct Family {
    blocks: usize,
    terms: Vec<f64>,
}

/// The minimum with each family's terms replaced by their lower convex hull, and whether it is the true minimum.
///
/// Taking the hulls' steepest segments first is optimal, as they are convex. If that leaves every block at a corner
/// of its hull, where hull and term agree, nothing was lost.
fn least_on_hulls(families: &[Family], mut spare: usize) -> Option<(f64, bool)> {
    let (mut sum, mut segments) = (0.0, Vec::new());
    for Family { blocks, terms } in families {
        sum += *blocks as f64 * terms.first()?;
        let slope = |from: usize, to: usize| (terms[to] - terms[from]) / (to - from) as f64;
        let mut corners: Vec<usize> = Vec::new();
        for next in 0..terms.len() {
            while matches!(corners[..], [.., a, b] if slope(a, b) > slope(b, next)) {
                corners.pop();
            }
            corners.push(next);
        }
        segments.extend(corners.windows(2).map(|ends| (slope(ends[0], ends[1]), ends[1] - ends[0], *blocks)));
    }
    segments.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut exact = true;
    for (slope, length, blocks) in segments {
        let taken = spare.min(length * blocks);
        sum += slope * taken as f64;
        exact &= taken.is_multiple_of(length);
        spare -= taken;
    }
    (spare == 0).then_some((sum, exact))
}

fn least_exactly(families: &[Family], spare: usize) -> f64 {
    let mut least = vec![f64::INFINITY; spare + 1];
    least[0] = 0.0;
    for terms in families.iter().flat_map(|family| std::iter::repeat_n(&family.terms, family.blocks)) {
        for used in (0..=spare).rev() {
            let options = terms.iter().take(used + 1).enumerate().map(|(here, term)| term + least[used - here]);
            least[used] = options.fold(f64::INFINITY, f64::min);
        }
    }
    least[spare]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn the_hulls_never_pass_the_true_minimum_and_meet_it_when_they_say_so() {
        let mut random = Random::new(4);
        let mut inexact = 0;
        for _ in 0..500 {
            let mut family = |_| Family { blocks: 1 + random.below(3), terms: (0..5).map(|_| random.unit()).collect() };
            let families: Vec<Family> = (0..3).map(&mut family).collect();
            let spare = random.below(12);
            let ((relaxed, exact), least) =
                (least_on_hulls(&families, spare).unwrap(), least_exactly(&families, spare));
            assert!(relaxed <= least + 1e-12);
            assert!(!exact || (relaxed - least).abs() < 1e-12);
            inexact += usize::from(relaxed < least - 1e-9);
        }
        assert!(inexact > 0, "the terms were never far enough from convex to test anything");
    }
}
