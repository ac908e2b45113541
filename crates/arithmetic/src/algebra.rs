//! Determinants, linear systems and pivots of a matrix of fractions, by way of integers.

use crate::lifting::System;
use crate::number::primitive;
use crate::{Budget, IntegerMatrix, Matrix, Rational, SparseMatrix, Stopped};

/// The matrix with each row scaled to coprime integers, and the positive factors that do it.
///
/// A matrix that may not be made dense stops the work.
pub fn integer_rows(matrix: &Matrix, budget: &Budget) -> Result<(IntegerMatrix, Vec<Rational>), Stopped> {
    if !matrix.fits_dense() {
        return Err(Stopped);
    }
    let mut entries = Vec::with_capacity(matrix.order().pow(2));
    let mut factors = Vec::with_capacity(matrix.order());
    for row in matrix.view().rows() {
        budget.check()?;
        let (factor, integers) = primitive(&row);
        factors.push(factor);
        entries.extend(integers);
    }
    Ok((IntegerMatrix::from_entries(matrix.order(), entries), factors))
}

impl Matrix {
    /// The determinant.
    pub fn determinant(&self, budget: &Budget) -> Result<Rational, Stopped> {
        // The generator of a Markov chain is singular at any order.
        let has_zero_sums = |rows: &crate::Nonzeros| rows.has_zero_row_sums() || rows.transpose().has_zero_row_sums();
        if self.order() > 0 && self.compact().is_some_and(has_zero_sums) {
            return Ok(Rational::ZERO);
        }
        let (integers, factors) = integer_rows(self, budget)?;
        let scaled = Rational::from(integers.determinant(budget)?);
        Ok(factors.iter().fold(scaled, |value, factor| value / factor))
    }

    /// The solution of `Mx = right`, or `None` when the matrix is singular.
    pub fn solve(&self, right: &[Rational], budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
        let (integers, factors) = integer_rows(self, budget)?;
        let scaled: Vec<Rational> = right.iter().zip(&factors).map(|(b, factor)| b * factor).collect();
        let (factor, right) = primitive(&scaled);
        let row = |i: usize| (0..).zip(integers.row(i).iter().cloned()).filter(|(_, entry)| !entry.is_zero()).collect();
        let rows: Vec<_> = (0..self.order()).map(row).collect();
        let mut system = System::new(&rows, rows.len(), budget)?;
        if system.rows().len() < rows.len() {
            if integers.determinant(budget)?.is_zero() {
                return Ok(None);
            }
            system = System::regular(&rows, budget)?;
        }
        system.solve(&right, budget)?.over(&factor).reduced(budget).map(Some)
    }

    /// The principal pivot transform on the distinct `indices`, or `None` when their block is singular.
    pub fn pivot(&self, indices: &[usize], budget: &Budget) -> Result<Option<Self>, Stopped> {
        let mut sparse = SparseMatrix::from(self);
        Ok(sparse.pivot(indices, budget)?.then(|| Self::from(&sparse)))
    }
}
