//! Proves in doubles that a weighted block, known only to within radii, is positive definite.
//!
//! **Idea and source.** A Cholesky factorisation that succeeds after the diagonal is lowered by a bound on
//! every error is a proof (Demmel; Rump). **Departure.** The radii are taken off row by row, by diagonal
//! dominance, instead of by one norm. `docs/error-analysis.md` derives the bound.
//!
//! **Example.** `[1 0; 4 1]` passes with the weights 5 and 1. With 4 and 1 it is only semidefinite, and fails.

use crate::lanes::{Square, dot};
use pulp::Simd;

/// Twice the unit roundoff.
const EPSILON: f64 = f64::EPSILON;
/// Weights and diagonal entries outside 2^±250 are refused, which keeps underflow negligible.
const RANGE: f64 = 1.8e75;

/// Whether `diag(weights) · B` is positive definite for every B with `|B - middle| ≤ radius`.
#[inline(always)]
pub fn is_definite<S: Simd>(simd: S, middle: &[f64], radius: &[f64], weights: &[f64], work: &mut Square<f64>) -> bool {
    let order = weights.len();
    let in_range = |value: f64| value > 1.0 / RANGE && value < RANGE;
    if !(0..order).all(|i| in_range(weights[i]) && in_range(middle[i * order + i])) {
        return false;
    }
    let right: Vec<f64> = (0..order).map(|i| 1.0 / (2.0 * weights[i] * middle[i * order + i]).sqrt()).collect();
    work.reset::<S>(order);
    let mut errors = vec![0.0; order];
    let (mut row_errors, ones) = (vec![0.0; work.stride], vec![1.0; work.stride]);
    for i in 0..order {
        let left = weights[i] * right[i];
        let entries = middle[i * order..][..order].iter().zip(&radius[i * order..][..order]);
        for (((entry, error), (middle, radius)), right) in
            work.row_mut(i).iter_mut().zip(&mut row_errors).zip(entries).zip(&right)
        {
            *entry = left * right * middle;
            *error = left * right * radius + 4.0 * EPSILON * entry.abs();
        }
        errors.iter_mut().zip(&row_errors).for_each(|(total, error)| *total += error);
        errors[i] += dot(simd, &row_errors, &ones);
    }
    // The trace is the order, up to rounding. A NaN among the errors fails the comparison.
    let factorisation_error = (order + 4) as f64 * EPSILON * order as f64;
    if !errors.iter().all(|&error| error < 1.0) {
        return false;
    }
    let (stride, cells) = (work.stride, &mut work.cells[..]);
    for i in 0..order {
        for j in i..order {
            cells[i * stride + j] += cells[j * stride + i];
        }
        cells[i * stride + i] -= 2.0 * errors[i] + factorisation_error;
    }
    work.factor(simd)
}
