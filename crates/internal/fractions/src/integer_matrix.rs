//! Square integer matrices, on which the exact algorithms run.

use crate::number::{bit_length, dot};
use crate::{Budget, Integer, Stopped};
use std::ops::Index;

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
