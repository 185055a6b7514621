//! Two numbers in one vector register. Left to itself, the compiler vectorises the scans only in part.
//!
//! `wide` uses wasm's vector instructions only if the whole module may, which would shut the page out of older
//! browsers, so the wasm half is written here. Each lane gets the same bits as plain arithmetic would give.

use std::ops::{Add, Mul, Sub};

#[cfg(target_arch = "wasm32")]
mod lanes {
    use std::arch::wasm32::{f64x2, f64x2_extract_lane, f64x2_lt, v128_any_true};
    pub use std::arch::wasm32::{f64x2_add as add, f64x2_mul as mul, f64x2_sub as sub, v128 as Lanes};

    #[inline(always)]
    pub fn pack([first, second]: [f64; 2]) -> Lanes {
        f64x2(first, second)
    }

    #[inline(always)]
    pub fn unpack(lanes: Lanes) -> [f64; 2] {
        [f64x2_extract_lane::<0>(lanes), f64x2_extract_lane::<1>(lanes)]
    }

    #[inline(always)]
    pub fn any_below(left: Lanes, right: Lanes) -> bool {
        v128_any_true(f64x2_lt(left, right))
    }
}

#[cfg(not(target_arch = "wasm32"))]
mod lanes {
    pub use wide::f64x2 as Lanes;

    #[inline(always)]
    pub fn pack(values: [f64; 2]) -> Lanes {
        Lanes::from_array(values)
    }

    #[inline(always)]
    pub fn unpack(lanes: Lanes) -> [f64; 2] {
        lanes.to_array()
    }

    #[inline(always)]
    pub fn any_below(left: Lanes, right: Lanes) -> bool {
        left.simd_lt(right).any()
    }
}

/// The same quantity for two moves.
#[derive(Clone, Copy)]
pub struct F64x2(lanes::Lanes);

impl F64x2 {
    #[inline(always)]
    pub fn new(values: [f64; 2]) -> Self {
        Self(lanes::pack(values))
    }

    /// `value` twice.
    #[inline(always)]
    pub fn both(value: f64) -> Self {
        // In a worker that is built small, `[value; 2]` stays a loop through memory, and a product is ten times slower.
        Self::new([value, value])
    }

    #[inline(always)]
    pub fn values(self) -> [f64; 2] {
        lanes::unpack(self.0)
    }

    /// The two the other way round.
    #[inline(always)]
    pub fn flipped(self) -> Self {
        let [first, second] = self.values();
        Self::new([second, first])
    }

    /// Whether either is below its counterpart in `other`.
    #[inline(always)]
    pub fn any_below(self, other: Self) -> bool {
        lanes::any_below(self.0, other.0)
    }
}

macro_rules! lanewise {
    ($($name:ident $method:ident),*) => {$(
        impl $name for F64x2 {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                #[cfg(target_arch = "wasm32")]
                return Self(lanes::$method(self.0, other.0));
                #[cfg(not(target_arch = "wasm32"))]
                Self(self.0.$method(other.0))
            }
        }
    )*};
}

lanewise!(Add add, Sub sub, Mul mul);
