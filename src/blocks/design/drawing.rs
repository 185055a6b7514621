//! Places for a sparse graph's blocks, at which its hubs and chains show.
//!
//! Each block in turn moves to where its distances from the others best match the numbers of links between them: stress
//! majorisation, with near pairs weighted most.

use super::Subdesign;
use std::collections::VecDeque;

/// Where a block is drawn, from −1 to 1 across and down.
pub type Spot = (f64, f64);

/// The pairs that are visited in all. It allows 100 blocks 300 rounds, and 1,000 blocks 30.
const EFFORT: usize = 30_000_000;
const MOST_ROUNDS: usize = 300;

impl Subdesign {
    /// Whether it has so few links, under four a block, that a drawing can show them all.
    pub fn is_sparse(&self) -> bool {
        self.pairs.len() < 2 * self.blocks
    }

    /// A spot for each block. They start from the `earlier` ones if those are for as many blocks, so that an edit moves
    /// them little.
    pub fn drawing(&self, earlier: &[Spot]) -> Vec<Spot> {
        let steps = self.steps();
        let mut spots = if earlier.len() == self.blocks {
            earlier.to_vec()
        } else {
            first_spots(&steps)
        };
        scale_to(&mut spots, &steps);
        for _ in 0..(EFFORT / self.blocks.pow(2).max(1)).min(MOST_ROUNDS) {
            for block in 0..self.blocks {
                spots[block] = best_spot(block, &spots, &steps[block]);
            }
        }
        fitted(&spots)
    }

    /// The fewest links between each two blocks. Those that are not linked count as a step further than any that are.
    fn steps(&self) -> Vec<Vec<f64>> {
        let mut neighbours = vec![Vec::new(); self.blocks];
        for &(first, second) in &self.pairs {
            neighbours[first].push(second);
            neighbours[second].push(first);
        }
        let from = |start: usize| {
            let mut steps = vec![None; self.blocks];
            steps[start] = Some(0_u32);
            let mut queue = VecDeque::from([(start, 0)]);
            while let Some((block, taken)) = queue.pop_front() {
                for &next in &neighbours[block] {
                    if steps[next].is_none() {
                        steps[next] = Some(taken + 1);
                        queue.push_back((next, taken + 1));
                    }
                }
            }
            steps
        };
        let all: Vec<_> = (0..self.blocks).map(from).collect();
        let apart = 1 + all.iter().flatten().flatten().max().unwrap_or(&0);
        let filled = |row: &Vec<Option<u32>>| row.iter().map(|steps| steps.unwrap_or(apart).into()).collect();
        all.iter().map(filled).collect()
    }
}

fn distance(first: Spot, second: Spot) -> f64 {
    ((first.0 - second.0).powi(2) + (first.1 - second.1).powi(2)).sqrt()
}

/// Across, how much nearer each block is to one end of the graph than to the other; and down, its steps from a third.
fn first_spots(steps: &[Vec<f64>]) -> Vec<Spot> {
    let furthest = |from: &[usize]| {
        let nearest = |block: usize| from.iter().map(|&end| steps[end][block]).fold(f64::INFINITY, f64::min);
        (0..steps.len())
            .max_by(|&a, &b| nearest(a).total_cmp(&nearest(b)))
            .unwrap_or(0)
    };
    let left = furthest(&[0]);
    let right = furthest(&[left]);
    let top = furthest(&[left, right]);
    // Blocks on one spot would never part.
    let spot = |block: usize| {
        let (down, across) = libm::sincos(block as f64);
        (
            steps[left][block] - steps[right][block] + 0.3 * across,
            steps[top][block] + 0.3 * down,
        )
    };
    (0..steps.len()).map(spot).collect()
}

/// Makes the spots' distances as long, in all, as the `steps`.
fn scale_to(spots: &mut [Spot], steps: &[Vec<f64>]) {
    let drawn: f64 = spots
        .iter()
        .flat_map(|&a| spots.iter().map(move |&b| distance(a, b)))
        .sum();
    let scale = steps.iter().flatten().sum::<f64>() / drawn.max(1e-9);
    for spot in spots {
        *spot = (spot.0 * scale, spot.1 * scale);
    }
}

/// The weighted mean of where each other block would have this one.
fn best_spot(block: usize, spots: &[Spot], steps: &[f64]) -> Spot {
    let own = spots[block];
    let mut sum = (0.0, 0.0);
    let mut total = 0.0;
    for (&other, &wanted) in spots.iter().zip(steps).filter(|(_, steps)| **steps > 0.0) {
        let weight = 1.0 / (wanted * wanted);
        let stretch = wanted / distance(own, other).max(1e-9);
        sum.0 += weight * (other.0 + stretch * (own.0 - other.0));
        sum.1 += weight * (other.1 + stretch * (own.1 - other.1));
        total += weight;
    }
    if total > 0.0 {
        (sum.0 / total, sum.1 / total)
    } else {
        own
    }
}

/// Centred, and as large as the square allows.
fn fitted(spots: &[Spot]) -> Vec<Spot> {
    let span = |along: fn(&Spot) -> f64| {
        let least = spots.iter().map(along).fold(f64::INFINITY, f64::min);
        let most = spots.iter().map(along).fold(f64::NEG_INFINITY, f64::max);
        ((least + most) / 2.0, (most - least) / 2.0)
    };
    let (x, half_width) = span(|spot| spot.0);
    let (y, half_height) = span(|spot| spot.1);
    let half = half_width.max(half_height).max(1e-9);
    spots
        .iter()
        .map(|spot| ((spot.0 - x) / half, (spot.1 - y) / half))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Five chains of eight blocks that hang from block 0, with their labels out of order.
    fn spider() -> Subdesign {
        let pairs = (1..=40).map(|block: usize| (block.saturating_sub(5), block)).collect();
        Subdesign { blocks: 41, pairs }
    }

    #[test]
    fn a_hub_lies_in_the_middle_and_its_chains_lead_away_from_it() {
        let spots = spider().drawing(&[]);
        assert!(distance(spots[0], (0.0, 0.0)) < 0.25);
        for (inner, outer) in spider().pairs {
            assert!(distance(spots[0], spots[outer]) > distance(spots[0], spots[inner]) + 0.08);
        }
    }

    #[test]
    fn an_edit_moves_the_other_blocks_little_and_a_block_that_is_cut_off_lies_apart() {
        let before = spider().drawing(&[]);
        let mut edited = spider();
        edited.pairs[39] = (30, 40);
        let after = edited.drawing(&before);
        assert!((0..40).all(|block| distance(before[block], after[block]) < 0.15));
        edited.pairs.pop();
        let after = edited.drawing(&after);
        assert!((0..40).all(|block| distance(after[block], after[40]) > 0.2));
        assert!(after.iter().all(|spot| spot.0.abs().max(spot.1.abs()) < 1.0 + 1e-9));
    }
}
