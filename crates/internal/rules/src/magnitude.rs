//! A bound on the handicap of any sufficient matrix, from the sizes of its entries alone.
//!
//! It is far too large to be of use, but finite, and it needs no more than a proof of sufficiency.
//! `docs/handicap.md` derives it.

use crate::weights::spread;
use budget::Unfinished;
use fractions::number::dot;
use fractions::{Budget, Integer, Matrix, Rational};

/// A θ with `1 + 4κ ≤ θ`, given that the matrix is sufficient, or that it `is_p`.
pub fn theta(matrix: &Matrix, is_p: bool, budget: &Budget) -> Result<Rational, Unfinished> {
    let mut largest = Rational::ONE;
    for block in matrix.blocks() {
        let (integers, factors) = fractions::integer_rows(&matrix.principal(&block), budget)?;
        // By Hadamard's inequality, no minor has a larger square.
        let square: Integer =
            (0..block.len()).map(|i| dot(integers.row(i), integers.row(i)).max(Integer::ONE)).product();
        let of_zero_minors = if is_p { Integer::ZERO } else { &square * &square };
        largest = largest.max(spread(&factors) * (square * block.len().pow(2) + of_zero_minors));
    }
    Ok(largest)
}
