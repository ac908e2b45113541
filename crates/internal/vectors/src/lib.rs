//! The operations on vectors of doubles. No sum is reordered, so every machine rounds alike.
//!
//! They stand apart from `doubles`, so that the small crates need not build `faer`.
//! This crate serves the others of the workspace, and may change in any release.
//!
//! ```
//! assert_eq!(vectors::dot(&[1.0, 2.0], &[3.0, -4.0]), -vectors::largest(&[2.0, -5.0]));
//! ```

/// The scalar product.
#[inline(always)]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let (left, left_rest) = left.as_chunks::<4>();
    let (right, right_rest) = right.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in left.iter().zip(right) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// Adds `factor · terms` to `sum`.
#[inline(always)]
pub fn add_multiple(sum: &mut [f64], factor: f64, terms: &[f64]) {
    for (sum, term) in sum.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}

/// The largest absolute value. It passes over NaN.
#[inline]
pub fn largest<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    values.into_iter().fold(0.0, |largest, value| if value.abs() > largest { value.abs() } else { largest })
}

/// The transpose of a matrix whose rows have `width` entries.
pub fn transposed(entries: &[f64], width: usize) -> Vec<f64> {
    (0..width).flat_map(|j| entries[j..].iter().step_by(width).copied()).collect()
}

/// The value cut to `bits` significant binary digits, which keeps a certificate short. What is not normal becomes zero.
pub fn shortened(value: f64, bits: u32) -> f64 {
    if value.is_normal() { f64::from_bits(value.to_bits() >> (53 - bits) << (53 - bits)) } else { 0.0 }
}
