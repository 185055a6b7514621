//! The paper's bounds for its class: b blocks of k plots, u entries with two plots and the rest with one.

/// A subdesign's (u, b), which is all that the bounds need besides k.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Class {
    /// Entries with two plots, u.
    pub twice: usize,
    /// Blocks, b.
    pub blocks: usize,
}

impl Class {
    /// Whether equation (9) is defined: its middle term divides by 2u − b.
    pub fn has_bound(self) -> bool {
        2 * self.twice > self.blocks
    }

    /// The bound on A_UW + A_WW of Section 8: w(3u + 2w − b − 1)/2 + kw(b − 1)²/u.
    pub fn a2_bound(self, block_size: f64) -> f64 {
        let u = self.twice as f64;
        let b = self.blocks as f64;
        let k = block_size;
        let w = b * k - 2.0 * u;
        w * (3.0 * u + 2.0 * w - b - 1.0) / 2.0 + k * w * (b - 1.0) * (b - 1.0) / u
    }

    /// Equation (9): the bound on A₂, plus u(u − 1)²/(2u − b) for A_UU.
    pub fn a_bound(self, block_size: f64) -> f64 {
        let u = self.twice as f64;
        let b = self.blocks as f64;
        self.a2_bound(block_size) + u * (u - 1.0) * (u - 1.0) / (2.0 * u - b)
    }

    /// Theorem 2(a): 2 + 2(b − 1)/u bounds MV for b ≥ 3 and k ≥ k#.
    pub fn mv_bound(self) -> f64 {
        2.0 + 2.0 * (self.blocks - 1) as f64 / self.twice as f64
    }

    /// k# = ⌈2u/(b − 1)⌉.
    pub fn k_hash(self) -> usize {
        (2 * self.twice).div_ceil(self.blocks - 1)
    }

    /// k* = max(k#, k_max + 1), from which equation (20) holds.
    pub fn k_star(self, largest_degree: usize) -> usize {
        self.k_hash().max(largest_degree + 1)
    }

    /// k⁺ = 2(u + 1) − b, from which Theorem 2(b) and equation (21) hold.
    pub fn k_plus(self) -> usize {
        2 * (self.twice + 1) - self.blocks
    }
}
