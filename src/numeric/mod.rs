//! Dense kernels, vector instructions and random numbers. All but `dense` and `product` give the same bits on every
//! machine.

pub mod band;
pub mod dense;
pub mod kernels;
pub mod order;
pub mod product;
pub mod random;
pub mod simd;
pub mod symmetric;
