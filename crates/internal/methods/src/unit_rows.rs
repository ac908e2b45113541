//! From a matrix to the doubles that the searches work on, and back.

use doubles::Rows;
use fractions::{Nonzeros, Rational, Value};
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
