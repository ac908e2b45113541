//! From a matrix to doubles with a unit diagonal, and back.

use doubles::Rows;
use fractions::{Nonzeros, Rational, Value, Wide};
use rules::structure::form::has_positive_diagonal;

/// From this share of nonzeros on, all entries are held.
const FULL_SHARE: usize = 4;
/// The product of two factors within two to this power is a normal double.
const LARGEST_EXPONENT: i64 = 500;

/// Each row over its diagonal entry. `None` unless those are positive, and the quotients finite.
pub(crate) fn with_unit_diagonal(matrix: &Nonzeros) -> Option<Rows> {
    has_positive_diagonal(matrix).then_some(())?;
    let inverses: Vec<Wide> = (0..matrix.order()).map(|i| Wide::ONE / matrix.get(i, i).wide()).collect();
    scaled_rows(matrix, &inverses, &vec![Wide::ONE; matrix.order()])
}

/// The matrix with each row and its column over the root of their diagonal entry, and those roots. That keeps all products.
pub fn congruent_unit_diagonal(matrix: &Nonzeros) -> Option<(Rows, Vec<Wide>)> {
    has_positive_diagonal(matrix).then_some(())?;
    let roots: Vec<Wide> = (0..matrix.order()).map(|i| matrix.get(i, i).wide().sqrt()).collect();
    let inverses: Vec<Wide> = roots.iter().map(|&root| Wide::ONE / root).collect();
    Some((scaled_rows(matrix, &inverses, &inverses)?, roots))
}

/// The entries `left[i] · m_ij · right[j]`, for factors that make the diagonal 1. `None` if one is not finite.
pub(crate) fn scaled_rows(matrix: &Nonzeros, left: &[Wide], right: &[Wide]) -> Option<Rows> {
    let order = matrix.order();
    let entry =
        |i: usize, j: usize, value: Value<'_>| if i == j { 1.0 } else { (left[i] * value.wide() * right[j]).to_f64() };
    if matrix.count() * FULL_SHARE < order.saturating_mul(order) {
        let rows = Rows::from_fn(order, |i| matrix.row(i).map(move |(j, value)| (j, entry(i, j, value))));
        return rows.is_finite().then_some(rows);
    }
    let mut entries = Vec::with_capacity(order * order);
    let are_moderate = left.iter().chain(right).all(|factor| factor.exponent().abs() < LARGEST_EXPONENT);
    let right_doubles: Vec<f64> = right.iter().map(|factor| factor.to_f64()).collect();
    for i in 0..order {
        if let Some((_, row)) = matrix.double_row(i).filter(|(_, row)| are_moderate && row.len() == order) {
            let factor = left[i].to_f64();
            entries.extend(row.iter().zip(&right_doubles).map(|(entry, right)| entry * (factor * right)));
            entries[i * order + i] = 1.0;
            continue;
        }
        entries.resize((i + 1) * order, 0.0);
        for (j, value) in matrix.row(i) {
            entries[i * order + j] = entry(i, j, value);
        }
    }
    Some(Rows::full(order, entries)).filter(Rows::is_finite)
}

/// The exact values of finite doubles.
pub(crate) fn exact(values: &[f64]) -> Vec<Rational> {
    values.iter().map(|&value| Value::Double(value).exact()).collect()
}
