//! Total nonnegativity of a nonsingular matrix, by Neville elimination (Gasca and Peña).
//!
//! **Idea.** Each column is cleared from below, every row by the one just above it. If no step needs a negative
//! multiplier, for the matrix and then for the transpose of what is left, the matrix is a product of nonnegative
//! bidiagonal factors. Most other matrices fail within the first columns.

use budget::{Unfinished, work};
use fractions::number::{bit_length, primitive, ratio, rationals, sum};
use fractions::{Budget, Integer, Matrix, Rational, Signed, Stopped, Tableau, integer_rows};

pub(super) fn holds(
    matrix: &Matrix,
    flipped: &[usize],
    sequence: &[usize],
    budget: &Budget,
) -> Result<bool, Unfinished> {
    let (order, (integers, _)) = (matrix.order(), integer_rows(matrix, budget)?);
    let is_flipped: Vec<bool> = (0..order).map(|i| flipped.binary_search(&i).is_ok()).collect();
    let index = |place: usize| sequence.get(place).copied().unwrap_or(place);
    let entry = |row: usize, column: usize| {
        let (i, j) = (index(row), index(column));
        if is_flipped[i] == is_flipped[j] { integers[(i, j)].clone() } else { -&integers[(i, j)] }
    };
    let mut rows: Vec<Vec<Integer>> = (0..order).map(|i| (0..order).map(|j| entry(i, j)).collect()).collect();
    if !eliminate(&mut rows, budget)? {
        return Ok(false);
    }
    let mut columns: Vec<Vec<Integer>> = (0..order).map(|j| rows.iter().map(|row| row[j].clone()).collect()).collect();
    Ok(eliminate(&mut columns, budget)?)
}

/// Makes `rows` upper triangular with a positive diagonal, if nonnegative multipliers do that.
fn eliminate(rows: &mut [Vec<Integer>], budget: &Budget) -> Result<bool, Stopped> {
    for k in 0..rows.len() {
        for i in (k + 1..rows.len()).rev() {
            let (above, row) = (&rows[i - 1][k..], &rows[i][k..]);
            if row[0].is_zero() {
                continue;
            }
            // Each product is followed by a greatest common divisor.
            work::spend(budget, work::of_big_products(4 * row.len(), bit_length(&row[0])))?;
            if row[0].sgn() < 0 || above[0].sgn() <= 0 {
                return Ok(false);
            }
            let cleared = rationals(row.iter().zip(above).map(|(entry, upper)| entry * &above[0] - upper * &row[0]));
            if cleared.iter().any(|entry| entry.sgn() < 0) {
                return Ok(false);
            }
            rows[i].splice(k.., primitive(&cleared).1);
        }
        if rows[k][k].sgn() <= 0 {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The diagonal of the inverse of a P-matrix.
pub(super) fn inverse_diagonal(matrix: &Matrix, budget: &Budget) -> Result<Vec<Rational>, Unfinished> {
    let (integers, factors) = integer_rows(matrix, budget)?;
    let mut tableau = Tableau::new(&integers);
    assert!(tableau.pivot(&Vec::from_iter(0..matrix.order()), budget)? > 0, "the matrix is P");
    Ok((0..matrix.order()).map(|i| ratio(tableau.numerator(i, i), tableau.denominator()) * &factors[i]).collect())
}

/// Its sum. One over that is at most the margin of a totally nonnegative matrix.
pub fn inverse_trace(matrix: &Matrix, budget: &Budget) -> Result<Rational, Unfinished> {
    Ok(sum(inverse_diagonal(matrix, budget)?))
}
