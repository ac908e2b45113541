//! Checks and applies the reductions. If the result has the property, so had the matrix before.

use crate::proof::Reduction;
use crate::{Failure, Fault, require};
use fractions::{Budget, Rational, Signed, SparseMatrix};

/// Applies a reduction, or says why it does not hold.
pub fn apply(matrix: &mut SparseMatrix, reduction: &Reduction, budget: &Budget) -> Result<(), Failure> {
    budget.check()?;
    let order = matrix.order();
    let distinct = |i: usize, j: usize| require(i != j && i.max(j) < order, Fault::BadIndices);
    match *reduction {
        Reduction::Pivot(ref indices) => {
            match indices[..] {
                [i] => require(i < order, Fault::BadIndices)?,
                [i, j] => distinct(i, j)?,
                _ => return Err(Fault::PivotSize.into()),
            }
            require(matrix.principal(indices).determinant(budget)?.sgn() > 0, Fault::PivotSign)?;
            matrix.pivot(indices, budget)?;
        }
        Reduction::Duplicate(copy, original) => {
            distinct(copy, original)?;
            require(is_duplicate(matrix, copy, original), Fault::NotDuplicate)?;
            // The zero that is left behind keeps a duplicate from proving P.
            matrix.clear(copy);
        }
        Reduction::Cut(i, j) => {
            distinct(i, j)?;
            require(matrix.get(i, j).sgn() * matrix.get(j, i).sgn() < 0, Fault::CutSigns)?;
            matrix.set(i, j, Rational::ZERO);
            matrix.set(j, i, Rational::ZERO);
            require(!matrix.connects(i, j), Fault::CutJoined)?;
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

/// The ratio `d_i / d_j` under which a step on `(i, j)` keeps `DM` semidefinite; 1 for any other step.
pub fn ratio_for(matrix: &SparseMatrix, step: &Reduction) -> Rational {
    let quotient = |a: Option<(usize, &Rational)>, b: Option<(usize, &Rational)>| {
        a.zip(b).map_or(Rational::ONE, |(a, b)| a.1 / b.1)
    };
    match *step {
        Reduction::Duplicate(i, j) | Reduction::Cut(i, j) if i.max(j) >= matrix.order() => Rational::ONE,
        Reduction::Duplicate(i, j) => {
            quotient(matrix.column(i).next(), matrix.column(j).next())
                / quotient(matrix.row(i).next(), matrix.row(j).next())
        }
        Reduction::Cut(i, j) if !matrix.get(i, j).is_zero() => -(matrix.get(j, i) / matrix.get(i, j)),
        _ => Rational::ONE,
    }
}
