//! The dense loops that a search spends its time in, on square matrices stored row by row.
//!
//! They only add and multiply, element by element and in a fixed order, so every machine gives the same bits whether
//! or not it uses vector instructions. nalgebra's products fuse the two on some machines, and so cannot serve here.

/// What `values.map(change)` gives. That one is not inlined without link-time optimisation, and a search in the quick
/// build then takes twice as long.
#[inline(always)]
pub fn each<T: Copy, U: Copy, const COUNT: usize>(values: [T; COUNT], change: impl Fn(T) -> U) -> [U; COUNT] {
    let mut changed = [change(values[0]); COUNT];
    for index in 1..COUNT {
        changed[index] = change(values[index]);
    }
    changed
}

/// Adds Σₜ `left[t]` · `right[t]`ᵀ to `matrix`.
#[cfg_attr(target_arch = "wasm32", target_feature(enable = "simd128"))]
pub fn add_products<const TERMS: usize>(matrix: &mut [f64], left: [&[f64]; TERMS], right: [&[f64]; TERMS]) {
    for (row, values) in matrix.chunks_exact_mut(right[0].len()).enumerate() {
        add_multiples(values, each(left, |vector| vector[row]), right);
    }
}

/// Adds Σₜ `factors[t]` · `vectors[t]` to `sum`.
#[inline]
#[cfg_attr(target_arch = "wasm32", target_feature(enable = "simd128"))]
pub fn add_multiples<const TERMS: usize>(sum: &mut [f64], factors: [f64; TERMS], vectors: [&[f64]; TERMS]) {
    let vectors = each(vectors, |vector| &vector[..sum.len()]);
    for index in 0..sum.len() {
        let mut term = factors[0] * vectors[0][index];
        for t in 1..TERMS {
            term += factors[t] * vectors[t][index];
        }
        sum[index] += term;
    }
}

/// Adds Σₖ `factors[k]` · (row k of `matrix`) to `sum`, which may be shorter than a row. Zero factors cost little.
pub fn add_rows(sum: &mut [f64], factors: &[f64], matrix: &[f64], side: usize) {
    let row = |k: usize| &matrix[k * side..][..side];
    let mut batch = [0; 4];
    let mut held = 0;
    for k in (0..factors.len()).filter(|&k| factors[k] != 0.0) {
        batch[held] = k;
        held += 1;
        if held == batch.len() {
            add_multiples(sum, each(batch, |k| factors[k]), each(batch, row));
            held = 0;
        }
    }
    for &k in batch[..held].iter() {
        add_multiples(sum, [factors[k]], [row(k)]);
    }
}

/// The sum of products, in four running sums so that they need not wait for each other.
#[cfg_attr(target_arch = "wasm32", target_feature(enable = "simd128"))]
pub fn long_dot(first: &[f64], second: &[f64]) -> f64 {
    let (first, first_rest) = first.as_chunks::<4>();
    let (second, second_rest) = second.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in first.iter().zip(second) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest: f64 = first_rest.iter().zip(second_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[1]) + (sums[2] + sums[3]) + rest
}

/// Copies the lower triangle over the upper.
pub fn mirror(matrix: &mut [f64], side: usize) {
    for row in 0..side {
        for column in 0..row {
            matrix[column * side + row] = matrix[row * side + column];
        }
    }
}

/// The inverse of a positive definite matrix, by bordering: b³/2 steps for the factor, and b³/6 for the product.
pub fn inverse(matrix: &[f64], side: usize) -> Vec<f64> {
    inverse_and_pivots(matrix, side).0
}

/// The same, with numbers whose product is the determinant. One is not positive if the matrix is not definite.
pub fn inverse_and_pivots(matrix: &[f64], side: usize) -> (Vec<f64>, Vec<f64>) {
    // Row i of `lower` is row i of L⁻¹, where matrix = L diag(pivots) Lᵀ; `upper` is its transpose.
    let mut lower = vec![0.0; side * side];
    let mut upper = vec![0.0; side * side];
    let mut pivots = vec![0.0; side];
    for i in 0..side {
        let border = &matrix[i * side..][..i];
        let mut solved = vec![0.0; i];
        add_rows(&mut solved, border, &upper, side);
        pivots[i] = matrix[i * side + i] - solved.iter().zip(&pivots).map(|(x, pivot)| x * x / pivot).sum::<f64>();
        solved.iter_mut().zip(&pivots).for_each(|(x, pivot)| *x /= -pivot);
        let (above, row) = lower.split_at_mut(i * side);
        add_rows(&mut row[..i], &solved, above, side);
        row[i] = 1.0;
        (0..=i).for_each(|j| upper[j * side + i] = row[j]);
    }
    let mut result = vec![0.0; side * side];
    for i in 0..side {
        let factors: Vec<f64> = upper[i * side..][..side]
            .iter()
            .zip(&pivots)
            .map(|(x, pivot)| x / pivot)
            .collect();
        add_rows(&mut result[i * side..][..=i], &factors, &lower, side);
    }
    mirror(&mut result, side);
    (result, pivots)
}
