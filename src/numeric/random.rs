//! Seeded random numbers that are the same on every machine and in every release.
//!
//! The generator is xoshiro256++. Ranges and shuffles are derived here, because the `rand` crate's may change
//! between its releases and differ on 32-bit targets.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

/// A reproducible source of random numbers.
#[derive(Clone, Debug)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    /// The generator for `seed`.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// One of many unrelated generators for `seed`: one a site, say, or one a job of a search.
    pub fn stream(seed: u64, stream: u64) -> Self {
        Self::new(Self::new(seed).bits() ^ Self::new(!stream).bits())
    }

    /// Sixty-four random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number in `0..bound`, uniform to within `bound / 2⁶⁴`.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        let bits = self.bits();
        let bound = bound as u64;
        // The top of a 64 × 32-bit product, without the 128-bit arithmetic that wasm lacks.
        (((bits >> 32) * bound + (((bits & 0xffff_ffff) * bound) >> 32)) >> 32) as usize
    }

    /// A number in `[0, 1)`.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// A standard normal variate, by Box and Muller's method.
    pub fn normal(&mut self) -> f64 {
        (-2.0 * libm::log(1.0 - self.unit())).sqrt() * libm::cos(std::f64::consts::TAU * self.unit())
    }

    /// Puts `items` in a uniformly random order (Fisher–Yates).
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A saved seed must give the same randomisation in every release.
    #[test]
    fn the_output_is_pinned() {
        let mut items = [0, 1, 2, 3, 4, 5, 6, 7];
        Random::stream(1, 2).shuffle(&mut items);
        assert_eq!(
            (Random::new(1).bits(), items),
            (14971601782005023387, [4, 1, 5, 3, 6, 7, 0, 2])
        );
    }
}
