//! Square integer matrices, on which the exact algorithms run.

use crate::modular::{Factors, Field};
use crate::number::{bit_length, dot};
use crate::{Budget, Integer, Stopped, Tableau};
use std::ops::Index;

/// Up to this order elimination in integers beats residues.
const LARGEST_ELIMINATED: usize = 20;

/// A square matrix of integers, indexed by `(row, column)` from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IntegerMatrix {
    order: usize,
    entries: Vec<Integer>,
}

impl IntegerMatrix {
    pub(crate) fn from_entries(order: usize, entries: Vec<Integer>) -> Self {
        assert_eq!(entries.len(), order * order);
        Self { order, entries }
    }

    /// The matrix with `entry(i, j)` in row `i` and column `j`.
    pub fn from_fn(order: usize, mut entry: impl FnMut(usize, usize) -> Integer) -> Self {
        Self { order, entries: (0..order * order).map(|at| entry(at / order, at % order)).collect() }
    }

    /// The number of rows.
    pub fn order(&self) -> usize {
        self.order
    }

    /// Row `i`.
    pub fn row(&self, i: usize) -> &[Integer] {
        &self.entries[i * self.order..][..self.order]
    }

    /// The principal submatrix on `indices`, in their order.
    pub fn principal(&self, indices: &[usize]) -> Self {
        Self::from_fn(indices.len(), |i, j| self[(indices[i], indices[j])].clone())
    }

    /// The product `Mx`.
    pub fn times(&self, x: &[Integer], budget: &Budget) -> Result<Vec<Integer>, Stopped> {
        (0..self.order).map(|i| budget.check().map(|()| dot(self.row(i), x))).collect()
    }

    /// The determinant.
    pub fn determinant(&self, budget: &Budget) -> Result<Integer, Stopped> {
        if self.order <= LARGEST_ELIMINATED {
            let all: Vec<usize> = (0..self.order).collect();
            let mut tableau = Tableau::new(self);
            return Ok(tableau.pivot(&all, budget)? * tableau.denominator());
        }
        let bits: usize = (0..self.order).map(|i| self.row_norm_bits(i)).sum();
        let (mut value, mut modulus) = (Integer::ZERO, Integer::ONE);
        let mut field = Field::FIRST;
        while bit_length(&modulus) < bits + 2 {
            let residue = Factors::new(self, field, budget)?.map_or(0, |factors| factors.determinant());
            let gap = field.sub(residue, field.reduce(&value));
            value += &modulus * field.mul(gap, field.inverse(field.reduce(&modulus)));
            modulus *= field.prime();
            field = field.next();
        }
        Ok(if &value * 2 > modulus { value - modulus } else { value })
    }

    /// Rows and columns that meet in a regular submatrix.
    ///
    /// They are found modulo a large prime, so in rare cases there are fewer than the rank.
    pub fn independent_lines(&self, budget: &Budget) -> Result<(Vec<usize>, Vec<usize>), Stopped> {
        let field = Field::FIRST;
        let mut rows = field.reduce_rows(self, budget)?;
        let mut lines = (Vec::new(), Vec::new());
        for i in 0..self.order {
            budget.check()?;
            let (pivot_row, below) = rows[i..].split_first_mut().expect("i is a row");
            let Some(j) = pivot_row.iter().position(|&entry| entry != 0) else { continue };
            let inverse = field.inverse(pivot_row[j]);
            for row in below {
                let factor = field.mul(row[j], inverse);
                field.subtract_multiple(&mut row[j..], factor, &pivot_row[j..]);
            }
            lines.extend([(i, j)]);
        }
        Ok(lines)
    }

    /// An upper bound on the binary logarithm of the length of row `i`, for Hadamard's inequality.
    pub(crate) fn row_norm_bits(&self, i: usize) -> usize {
        bit_length(&dot(self.row(i), self.row(i))).div_ceil(2)
    }
}

impl Index<(usize, usize)> for IntegerMatrix {
    type Output = Integer;

    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &Integer {
        &self.row(i)[j]
    }
}
