//! From a determinant that is zero, or nearly so, to a vector.

use crate::balance::{Accuracy, Balanced};
use budget::{Stopped, Unfinished};
use doubles::DenseLu;
use fractions::lifting::System;
use fractions::number::{placed, rationals};
use fractions::{Budget, Integer, Matrix, Nonzeros, Rational, Wide, nonzeros_of};

/// Up to this order an exact solution costs next to nothing.
const LARGEST_EXACT: usize = 32;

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

/// A null vector of a singular matrix of any rank, sparse or dense. In rare cases, the prime of the elimination hides it.
pub(crate) fn dependence(matrix: &Nonzeros, budget: &Budget) -> Result<Vec<Rational>, Unfinished> {
    let integer_row = |i: usize| {
        let mut integers = Vec::new();
        _ = matrix.integer_row(i, &mut integers);
        matrix.row(i).map(|(j, _)| j as u32).zip(integers).collect::<Vec<_>>()
    };
    let rows: Vec<_> = (0..matrix.order()).map(integer_row).collect();
    let system = System::new(&rows, rows.len(), budget)?;
    let is_used = placed(rows.len(), system.columns(), std::iter::repeat(true));
    let free = is_used.iter().position(|&is_used| !is_used).expect("it is singular for every prime");
    let negated = |row: &Vec<(u32, Integer)>| {
        row.iter().find(|entry| entry.0 as usize == free).map_or(Integer::ZERO, |entry| -&entry.1)
    };
    let mut x = system.solve(&Vec::from_iter(rows.iter().map(negated)), budget)?;
    x.numerators[free] = x.denominator;
    Ok(rationals(x.numerators))
}

/// The vector that a nearly singular matrix nearly takes to zero, by one step of inverse iteration.
pub fn nearly_null_vector(block: &Matrix, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    let order = block.order();
    let balanced =
        if order > LARGEST_EXACT { Balanced::new(nonzeros_of(block), Accuracy::ROUGH, budget)? } else { None };
    let Some(Balanced { rows, column_units, .. }) = balanced else {
        let start: Vec<Rational> = (0..order).map(|i| &block[(i, i)] * Rational::from(2 * i + 3)).collect();
        return block.solve(&start, budget);
    };
    let start: Vec<f64> = (0..order).map(|i| (2 * i + 3) as f64).collect();
    let x = DenseLu::new(&rows.dense(), order, budget)?.solve(&start);
    let exact = |(entry, unit): (f64, Wide)| (Wide::new(entry, 0) * unit).round(f64::MANTISSA_DIGITS);
    Ok(x.map(|x| x.into_iter().zip(column_units).map(exact).collect()))
}
