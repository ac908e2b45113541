//! A matrix in doubles, for the searches to work on.

use arithmetic::{Nonzeros, Rational, Value};
use factor::Rows;
use rules::structure::form::has_positive_diagonal;

/// Each row over its diagonal entry. `None` unless those are positive, and the quotients finite.
pub(crate) fn with_unit_diagonal(matrix: &Nonzeros) -> Option<Rows> {
    has_positive_diagonal(matrix).then_some(())?;
    let rows = Rows::from_fn(matrix.order(), |i| {
        let diagonal = matrix.get(i, i).wide();
        matrix.row(i).map(move |(j, entry)| (j, (entry.wide() / diagonal).to_f64()))
    });
    (0..rows.order()).all(|i| rows.row(i).all(|(_, entry)| entry.is_finite())).then_some(rows)
}

/// The exact values of finite doubles.
pub(crate) fn exact(values: &[f64]) -> Vec<Rational> {
    values.iter().map(|&value| Value::Double(value).exact()).collect()
}

/// The value cut to `bits` significant binary digits, which keeps a certificate short. What is not normal becomes zero.
pub(crate) fn shortened(value: f64, bits: u32) -> f64 {
    if value.is_normal() { f64::from_bits(value.to_bits() >> (53 - bits) << (53 - bits)) } else { 0.0 }
}

/// The largest absolute value.
pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

/// The transpose of a matrix whose rows have `width` entries.
pub(crate) fn transposed(entries: &[f64], width: usize) -> Vec<f64> {
    (0..width).flat_map(|j| entries[j..].iter().step_by(width).copied()).collect()
}

pub(crate) fn add_multiple(sum: &mut [f64], factor: f64, terms: &[f64]) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}
