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

/// A sum in single precision is kept in so many parts, which the processor adds to at once.
const LANES: usize = 32;

/// The scalar product in single precision.
#[inline(always)]
pub fn dot_of_singles(left: &[f32], right: &[f32]) -> f32 {
    let (left, left_rest) = left.as_chunks::<LANES>();
    let (right, right_rest) = right.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (a, b) in left.iter().zip(right) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f32>() + left_rest.iter().zip(right_rest).map(|(a, b)| a * b).sum::<f32>()
}

/// The sum of `term(value)`.
#[inline(always)]
pub fn sum_of_singles(values: &[f32], term: impl Fn(f32) -> f32) -> f32 {
    let (chunks, rest) = values.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for chunk in chunks {
        for lane in 0..LANES {
            sums[lane] += term(chunk[lane]);
        }
    }
    sums.iter().sum::<f32>() + rest.iter().map(|&value| term(value)).sum::<f32>()
}

/// The sum of the absolute values.
#[inline(always)]
pub fn sum_of_sizes(values: &[f64]) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for chunk in chunks {
        for lane in 0..8 {
            sums[lane] += chunk[lane].abs();
        }
    }
    sums.iter().sum::<f64>() + rest.iter().map(|value| value.abs()).sum::<f64>()
}

/// Whether no value is infinite or NaN.
#[inline]
pub fn are_finite(values: &[f64]) -> bool {
    // Without an early exit the loop is vectorised.
    values.iter().fold(true, |all, value| all & (value.abs() <= f64::MAX))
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

/// So many columns are gathered side by side, so that each line of the cache is read once.
const BAND: usize = 16;

/// The transpose of a matrix whose rows have `width` entries.
pub fn transposed(entries: &[f64], width: usize) -> Vec<f64> {
    let mut result = Vec::with_capacity(entries.len());
    all_columns(entries, width, false, |_, column| {
        result.extend_from_slice(column);
        true
    });
    result
}

/// Whether `holds(i, row, column)` for each index of a square matrix. The row and the column start at the diagonal.
pub fn all_mirrored(entries: &[f64], order: usize, mut holds: impl FnMut(usize, &[f64], &[f64]) -> bool) -> bool {
    all_columns(entries, order, true, |i, column| holds(i, &entries[i * order..][i..order], column))
}

fn all_columns(
    entries: &[f64],
    width: usize,
    is_from_diagonal: bool,
    mut holds: impl FnMut(usize, &[f64]) -> bool,
) -> bool {
    let height = entries.len() / width.max(1);
    // With a power of two between them, the columns would push one another out of the cache.
    let stride = height | 8;
    let mut band = vec![0.0; BAND.min(width) * stride];
    for first in (0..width).step_by(BAND) {
        let count = BAND.min(width - first);
        for i in if is_from_diagonal { first } else { 0 }..height {
            for (column, &entry) in band.chunks_exact_mut(stride).zip(&entries[i * width + first..][..count]) {
                column[i] = entry;
            }
        }
        for (j, column) in (first..first + count).zip(band.chunks_exact(stride)) {
            if !holds(j, &column[if is_from_diagonal { j } else { 0 }..height]) {
                return false;
            }
        }
    }
    true
}

/// The value cut to `bits` significant binary digits, which keeps a certificate short. What is not normal becomes zero.
pub fn shortened(value: f64, bits: u32) -> f64 {
    if value.is_normal() { f64::from_bits(value.to_bits() >> (53 - bits) << (53 - bits)) } else { 0.0 }
}
