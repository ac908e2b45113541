//! Determinants, linear systems and pivots of a matrix of fractions, by way of integers.

use crate::lifting::System;
use crate::nonzeros::odd_part;
use crate::number::{power_of_two, primitive};
use crate::{
    Budget, Integer, IntegerMatrix, Matrix, Nonzeros, Rational, SparseMatrix, Stopped, nonzeros_of, require_dense,
};
use budget::{Unfinished, work};
use dashu_base::Gcd;

/// The matrix with each row scaled to coprime integers, and the positive factors that do it. It makes n² integers.
pub fn integer_rows(matrix: &Matrix, budget: &Budget) -> Result<(IntegerMatrix, Vec<Rational>), Unfinished> {
    require_dense(matrix)?;
    let order = matrix.order();
    let mut entries = Vec::with_capacity(order.pow(2));
    let mut factors = Vec::with_capacity(order);
    for i in 0..order {
        work::spend(budget, work::of_big_products(order, 0))?;
        let (factor, integers) = match matrix.compact() {
            Some(nonzeros) if nonzeros.doubles().is_some() => coprime_row(nonzeros, i),
            Some(nonzeros) => primitive(&Vec::from_iter((0..order).map(|j| nonzeros.get(i, j).exact()))),
            None => primitive(&matrix.view().row(i)),
        };
        factors.push(factor);
        entries.extend(integers);
    }
    Ok((IntegerMatrix::from_entries(order, entries), factors))
}

/// [`primitive`] for a row of doubles, whose common divisor is that of their odd parts.
fn coprime_row(nonzeros: &Nonzeros, i: usize) -> (Rational, Vec<Integer>) {
    let (columns, values) = nonzeros.double_row(i).expect("they are doubles");
    let (mut divisor, mut least) = (0, i64::MAX);
    for (odd, exponent) in values.iter().map(|&value| odd_part(value)) {
        divisor = if divisor == 1 { 1 } else { odd.unsigned_abs().gcd(divisor) };
        least = least.min(exponent);
    }
    let mut row = vec![Integer::ZERO; nonzeros.order()];
    for (&j, (odd, exponent)) in columns.iter().zip(values.iter().map(|&value| odd_part(value))) {
        row[j as usize] = Integer::from(odd / divisor as i64) << (exponent - least) as usize;
    }
    let factor = if values.is_empty() { Rational::ONE } else { power_of_two(-least) / Rational::from(divisor) };
    (factor, row)
}

/// [`Matrix::determinant`], for a caller that can go on if the matrix is too large.
pub fn determinant(matrix: &Matrix, budget: &Budget) -> Result<Rational, Unfinished> {
    // The generator of a Markov chain is singular at any order.
    let has_zero_sums = |rows: &crate::Nonzeros| rows.has_zero_row_sums() || rows.transpose().has_zero_row_sums();
    if matrix.order() > 0 && matrix.compact().is_some_and(has_zero_sums) {
        return Ok(Rational::ZERO);
    }
    let (integers, factors) = integer_rows(matrix, budget)?;
    let factor = factors.iter().fold(Rational::ONE, |product, factor| product * factor);
    Ok(Rational::from(integers.determinant(budget)?) / factor)
}

/// [`Matrix::solve`], for a caller that can go on if the system is too large.
pub fn solve(matrix: &Matrix, right: &[Rational], budget: &Budget) -> Result<Option<Vec<Rational>>, Unfinished> {
    let (nonzeros, mut integers) = (nonzeros_of(matrix), Vec::new());
    let (mut rows, mut scaled) = (Vec::new(), Vec::new());
    for (i, entry) in right.iter().enumerate().take(matrix.order()) {
        work::spend(budget, work::of_big_products(nonzeros.row(i).len(), 0))?;
        scaled.push(nonzeros.integer_row(i, &mut integers)() * entry);
        rows.push(nonzeros.row(i).map(|(j, _)| j as u32).zip(integers.drain(..)).collect());
    }
    let (factor, right) = primitive(&scaled);
    let mut system = System::new(&rows, rows.len(), budget)?;
    if system.rows().len() < rows.len() {
        if determinant(matrix, budget)?.is_zero() {
            return Ok(None);
        }
        system = System::regular(&rows, budget)?;
    }
    Ok(Some(system.solve(&right, budget)?.over(&factor).reduced(budget)?))
}

impl Matrix {
    /// The determinant.
    pub fn determinant(&self, budget: &Budget) -> Result<Rational, Stopped> {
        determinant(self, budget).map_err(Unfinished::as_released)
    }

    /// The solution of `Mx = right`, or `None` when the matrix is singular.
    pub fn solve(&self, right: &[Rational], budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
        solve(self, right, budget).map_err(Unfinished::as_released)
    }

    /// The principal pivot transform on the distinct `indices`, or `None` when their block is singular.
    pub fn pivot(&self, indices: &[usize], budget: &Budget) -> Result<Option<Self>, Stopped> {
        let mut sparse = SparseMatrix::from(self);
        Ok(sparse.pivot(indices, budget)?.then(|| Self::from(&sparse)))
    }
}
