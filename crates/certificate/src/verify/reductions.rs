//! Checks and applies the reductions. If the result has the property, so had the matrix before.

use super::{VerifyError, require};
use crate::proof::Reduction;
use exact::{Budget, Rational, Signed, SparseMatrix};

/// Applies a reduction, or says why it does not hold.
pub fn apply(matrix: &mut SparseMatrix, reduction: &Reduction, budget: &Budget) -> Result<(), VerifyError> {
    budget.check()?;
    let order = matrix.order();
    let distinct = |i: usize, j: usize| require(i != j && i.max(j) < order, "the indices must differ and be in range");
    match *reduction {
        Reduction::Pivot(ref indices) => {
            match indices[..] {
                [i] => require(i < order, "the index is out of range")?,
                [i, j] => distinct(i, j)?,
                _ => return Err(VerifyError::because("a pivot takes one or two indices")),
            }
            require(matrix.principal(indices).determinant(budget)?.sgn() > 0, "the pivot is not positive")?;
            matrix.pivot(indices, budget)?;
        }
        Reduction::Duplicate(copy, original) => {
            distinct(copy, original)?;
            require(is_duplicate(matrix, copy, original), "the row and column are not multiples of equal sign")?;
            // The zero that is left behind keeps a duplicate from proving P.
            matrix.clear(copy);
        }
        Reduction::Cut(i, j) => {
            distinct(i, j)?;
            require(matrix.get(i, j).sgn() * matrix.get(j, i).sgn() < 0, "the entries do not have opposite signs")?;
            matrix.set(i, j, Rational::ZERO);
            matrix.set(j, i, Rational::ZERO);
            require(!matrix.connects(i, j), "other entries join the two blocks")?;
        }
    }
    Ok(())
}

/// Whether row and column `copy` are multiples of row and column `original`, by factors of one sign.
pub fn is_duplicate(matrix: &SparseMatrix, copy: usize, original: usize) -> bool {
    let row_sign = sign_of_multiple(matrix.row(copy).collect(), matrix.row(original).collect());
    row_sign * sign_of_multiple(matrix.column(copy).collect(), matrix.column(original).collect()) > 0
}

/// The sign of the factor by which `copy` is a multiple of `original`; 0 if it is none, or is zero.
fn sign_of_multiple(copy: Vec<(usize, &Rational)>, original: Vec<(usize, &Rational)>) -> i8 {
    let Some(factor) = copy.first().zip(original.first()).map(|(a, b)| a.1 / b.1) else { return 0 };
    let proportional =
        copy.len() == original.len() && copy.iter().zip(&original).all(|(a, b)| a.0 == b.0 && *a.1 == &factor * b.1);
    if proportional { factor.sgn() } else { 0 }
}
