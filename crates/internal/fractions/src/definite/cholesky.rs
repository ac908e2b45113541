//! Proves definiteness from a rounded Cholesky factor.
//!
//! Doubles propose a factor L. Integers then confirm that `A - LL'` is strictly diagonally dominant,
//! so rounding in the proposal cannot cause a wrong answer.

use crate::number::bit_length;
use crate::{Budget, Integer, IntegerMatrix, Signed, Stopped};
use budget::work;
use vectors::dot;

/// The binary digits kept of the factor. Twice as many are kept of the matrix.
const DIGITS: i32 = 50;

pub(super) enum Attempt {
    Definite,
    /// The factorisation broke down, and the form may be negative at this vector.
    Suspect(Vec<Integer>),
    Unknown,
}

pub(super) fn attempt(matrix: &IntegerMatrix, budget: &Budget) -> Result<Attempt, Stopped> {
    let order = matrix.order();
    if (0..order).any(|i| matrix[(i, i)].sgn() <= 0) {
        return Ok(Attempt::Unknown);
    }
    let halves: Vec<usize> = (0..order).map(|i| bit_length(&matrix[(i, i)]) / 2).collect();
    let unit = 2f64.powi(DIGITS);
    let margin = order as f64 * 8.0 / unit;
    let mut factor: Vec<Vec<f64>> = Vec::with_capacity(order);
    let mut rounded: Vec<Vec<i64>> = Vec::with_capacity(order);
    // Truncation moved each entry by less than 1, hence the start.
    let mut dominance = vec![-(order as i128); order];
    for i in 0..order {
        work::spend(budget, work::of(i, i + 30))?;
        let truncated: Vec<i128> = (0..=i).map(|j| truncate(&matrix[(i, j)], halves[i] + halves[j])).collect();
        let start = truncated.iter().position(|&entry| entry != 0).unwrap_or(i);
        let mut row = vec![0.0; i];
        for j in start..i {
            row[j] = (truncated[j] as f64 / (unit * unit) - dot(&row[start..j], &factor[j][start..j])) / factor[j][j];
        }
        let square = truncated[i] as f64 / (unit * unit) - margin - dot(&row, &row);
        if square.is_nan() || square <= 0.0 {
            return Ok(Attempt::Suspect(breakdown_direction(&factor, row, &halves)));
        }
        row.push(square.sqrt());
        rounded.push(row.iter().map(|entry| (entry.clamp(-2.0, 2.0) * unit).round() as i64).collect());
        factor.push(row);
        for j in start..=i {
            let products = rounded[i][start..=j].iter().zip(&rounded[j][start..=j]);
            let residual = truncated[j] - products.map(|(&a, &b)| i128::from(a) * i128::from(b)).sum::<i128>();
            if j == i {
                dominance[i] = dominance[i].saturating_add(residual.min(1 << 100));
            } else {
                dominance[i] = dominance[i].saturating_sub(residual.abs());
                dominance[j] = dominance[j].saturating_sub(residual.abs());
            }
        }
    }
    Ok(if dominance.iter().all(|&slack| slack > 0) { Attempt::Definite } else { Attempt::Unknown })
}

/// `entry · 2^(2·DIGITS - shift)` rounded down. A value too large for a definite form is capped at
/// one whose residual outweighs any diagonal.
fn truncate(entry: &Integer, shift: usize) -> i128 {
    let digits = 2 * DIGITS as usize;
    if bit_length(entry) > shift + 25 {
        return i128::from(entry.sgn()) << (digits + 25);
    }
    let scaled = if shift > digits { entry >> (shift - digits) } else { entry << (digits - shift) };
    i128::try_from(scaled).expect("at most 126 bits")
}

/// The vector at which the form equals the pivot that failed, in the scale of the input.
fn breakdown_direction(factor: &[Vec<f64>], mut x: Vec<f64>, halves: &[usize]) -> Vec<Integer> {
    for i in (0..x.len()).rev() {
        x[i] /= factor[i][i];
        for j in 0..i {
            x[j] -= factor[i][j] * x[i];
        }
    }
    x.push(-1.0);
    let largest = vectors::largest(&x);
    let top = halves.iter().max().unwrap_or(&0);
    x.resize(halves.len(), 0.0);
    let digits = |value: f64| Integer::from((value / largest * 2f64.powi(30)).round() as i64);
    x.iter().zip(halves).map(|(&value, half)| digits(value) << (top - half)).collect()
}
