//! The two ends of a margin, which `docs/margin.md` proves.

use fractions::number::support;
use fractions::{Budget, Matrix, Rational, Stopped, largest_dense, nonzeros_of};

/// `M - shift·I`. If that is a P0-matrix, the margin is at least the shift.
pub fn shifted(matrix: &Matrix, shift: &Rational) -> Matrix {
    nonzeros_of(matrix).less_diagonal(shift).into_matrix(largest_dense(matrix))
}

/// The least t with `x ∘ (M - tI)x ≤ 0`, which the margin cannot exceed. `None` if x is zero or has the wrong length.
pub fn upper_end(matrix: &Matrix, x: &[Rational], budget: &Budget) -> Result<Option<Rational>, Stopped> {
    if x.len() != matrix.order() {
        return Ok(None);
    }
    let image = nonzeros_of(matrix).times(x, budget)?;
    Ok(support(x).into_iter().map(|i| &image[i] / &x[i]).max())
}
