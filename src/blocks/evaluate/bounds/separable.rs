//! The least sum of a term for each block, when the blocks share out a fixed amount.
//!
//! Cost: O(terms · log) on the terms' convex hulls. Whole amounts may need a dynamic programme, of bounded work.

/// Blocks that are alike.
pub struct AlikeBlocks {
    /// How many there are.
    pub blocks: usize,
    /// A block's amount and its term, by rising amount.
    pub terms: Vec<(f64, f64)>,
}

/// The minimum with each family's terms replaced by their lower convex hull, and whether it is the true minimum.
/// `None` if the blocks cannot hold `total`.
///
/// Taking the hulls' steepest segments first is optimal, as they are convex. If that leaves every block at a corner
/// of its hull, where hull and term agree, nothing was lost.
pub fn least_on_hulls(families: &[AlikeBlocks], total: f64) -> Option<(f64, bool)> {
    let mut sum = 0.0;
    let mut spare = total;
    let mut segments = Vec::new();
    let slope = |from: (f64, f64), to: (f64, f64)| (to.1 - from.1) / (to.0 - from.0);
    for AlikeBlocks { blocks, terms } in families {
        let blocks = *blocks as f64;
        let first = terms.first()?;
        spare -= blocks * first.0;
        sum += blocks * first.1;
        let mut corners: Vec<(f64, f64)> = Vec::new();
        for &next in terms {
            while matches!(corners[..], [.., a, b] if slope(a, b) > slope(b, next)) {
                corners.pop();
            }
            corners.push(next);
        }
        segments.extend(
            corners
                .windows(2)
                .map(|ends| (slope(ends[0], ends[1]), ends[1].0 - ends[0].0, blocks)),
        );
    }
    segments.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut is_exact = true;
    for (slope, length, blocks) in segments {
        let taken = spare.clamp(0.0, length * blocks);
        sum += slope * taken;
        is_exact &= (taken / length).fract() == 0.0;
        spare -= taken;
    }
    (spare.abs() <= 1e-9 * total).then_some((sum, is_exact))
}

/// The minimum, where each family has a term for every whole amount in its range. If that would take more than
/// `most_work` steps, the hulls' value stands, which is no larger.
pub fn least_whole(families: &[AlikeBlocks], total: usize, most_work: u64) -> Option<f64> {
    let (relaxed, is_exact) = least_on_hulls(families, total as f64)?;
    let spare = total
        - families
            .iter()
            .map(|family| family.blocks * family.terms[0].0 as usize)
            .sum::<usize>();
    let work = families
        .iter()
        .map(|family| (family.blocks * family.terms.len()) as u64)
        .sum::<u64>()
        * spare as u64;
    if is_exact || work > most_work {
        return Some(relaxed);
    }
    let mut least = vec![f64::INFINITY; spare + 1];
    least[0] = 0.0;
    for terms in families
        .iter()
        .flat_map(|family| std::iter::repeat_n(&family.terms, family.blocks))
    {
        for used in (0..=spare).rev() {
            let options = terms
                .iter()
                .take(used + 1)
                .enumerate()
                .map(|(here, term)| term.1 + least[used - here]);
            least[used] = options.fold(f64::INFINITY, f64::min);
        }
    }
    Some(least[spare])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    /// By trying every way to share `total` among `blocks`.
    fn least_of_all(blocks: &[&AlikeBlocks], total: f64) -> f64 {
        let Some((first, rest)) = blocks.split_first() else {
            return if total == 0.0 { 0.0 } else { f64::INFINITY };
        };
        let sums = first
            .terms
            .iter()
            .map(|(amount, term)| term + least_of_all(rest, total - amount));
        sums.fold(f64::INFINITY, f64::min)
    }

    #[test]
    fn the_hulls_never_pass_the_true_minimum_and_the_programme_finds_it() {
        let mut random = Random::new(4);
        let mut inexact = 0;
        for _ in 0..300 {
            let mut family = |_| AlikeBlocks {
                blocks: 1 + random.below(2),
                terms: (1..6).map(|amount| (f64::from(amount), random.unit())).collect(),
            };
            let families: Vec<AlikeBlocks> = (0..3).map(&mut family).collect();
            let blocks: Vec<&AlikeBlocks> = families
                .iter()
                .flat_map(|it| std::iter::repeat_n(it, it.blocks))
                .collect();
            let total = blocks.len() + random.below(12);
            let least = least_of_all(&blocks, total as f64);
            let (relaxed, _) = least_on_hulls(&families, total as f64).unwrap();
            assert!(relaxed <= least + 1e-12);
            assert!((least_whole(&families, total, u64::MAX).unwrap() - least).abs() < 1e-12);
            inexact += usize::from(relaxed < least - 1e-9);
        }
        assert!(
            inexact > 0,
            "the terms were never far enough from convex to test anything"
        );
    }
}
