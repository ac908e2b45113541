//! From a zero determinant to an exact vector.

use budget::Unfinished;
use fractions::{Budget, Matrix, Rational, nonzeros_of};

/// For a singular matrix, a vector that one of its leading submatrices takes to zero, padded with zeros.
pub fn null_vector(block: &Matrix, budget: &Budget) -> Result<Vec<Rational>, Unfinished> {
    let rows = nonzeros_of(block);
    if rows.has_zero_row_sums() {
        return Ok(vec![Rational::ONE; block.order()]);
    }
    let mut x = Vec::new();
    for last in (1..block.order()).rev() {
        let column: Vec<Rational> = (0..last).map(|i| -rows.get(i, last).exact()).collect();
        if let Some(solved) = fractions::solve(&block.principal(&Vec::from_iter(0..last)), &column, budget)? {
            x = solved;
            break;
        }
    }
    x.push(Rational::ONE);
    x.resize(block.order(), Rational::ZERO);
    Ok(x)
}
