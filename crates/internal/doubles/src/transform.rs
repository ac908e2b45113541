//! A principal pivot transform of which only the diagonal is wanted after each pivot.
//!
//! **Idea.** With the column c, the row r and the pivot p, a pivot on k subtracts `(c + e_k)(r - e_k)' / p`. These terms
//! are gathered, and applied as one product of matrices. Until then only the next row and column are brought up to date.

use crate::panels::threads_for;
use crate::pivot::{Storage, pivot};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef};
use pulp::{Arch, Simd, WithSimd};
use vectors::add_multiple;

/// A matrix up to this order lies in the first cache, where gathering gains nothing.
const LARGEST_PIVOTED_AT_ONCE: usize = 72;
const MOST_GATHERED: usize = 48;

/// The matrix is `entries` plus the products of the columns in `left` with the rows in `right`.
pub struct Transform {
    entries: Vec<f64>,
    diagonal: Vec<f64>,
    left: Vec<f64>,
    right: Vec<f64>,
}

impl Transform {
    /// Starts from a matrix that is stored by rows.
    pub fn new(entries: Vec<f64>, order: usize) -> Self {
        let diagonal = entries.iter().step_by(order + 1).copied().collect();
        Self { entries, diagonal, left: Vec::new(), right: Vec::new() }
    }

    /// The diagonal after all pivots so far.
    pub fn diagonal(&self) -> &[f64] {
        &self.diagonal
    }

    /// Exchanges variable `k` with entry `k` of the image.
    pub fn pivot(&mut self, k: usize) {
        let order = self.diagonal.len();
        if order <= LARGEST_PIVOTED_AT_ONCE {
            pivot(&mut self.entries, Storage::ByRows, k);
            for i in 0..order {
                self.diagonal[i] = self.entries[i * order + i];
            }
            return;
        }
        Arch::new().dispatch(Gathering { transform: self, k });
        let count = self.left.len() / order;
        if count >= (order / 8).min(MOST_GATHERED) {
            // Stored by columns, all three are the transposes.
            let sum = MatMut::from_column_major_slice_mut(&mut self.entries, order, order);
            let rows = MatRef::from_column_major_slice(&self.right, order, count);
            let columns = MatRef::from_row_major_slice(&self.left, count, order);
            matmul(sum, Accum::Add, rows, columns, 1.0, threads_for(order * order * count));
            self.left.clear();
            self.right.clear();
        }
    }
}

struct Gathering<'a> {
    transform: &'a mut Transform,
    k: usize,
}

impl WithSimd for Gathering<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { transform: Transform { entries, diagonal, left, right }, k } = self;
        let (order, gathered) = (diagonal.len(), left.len());
        left.extend(entries.chunks_exact(order).map(|row| row[k]));
        right.extend_from_slice(&entries[k * order..][..order]);
        let (columns, column) = left.split_at_mut(gathered);
        let (rows, row) = right.split_at_mut(gathered);
        for (earlier_column, earlier_row) in columns.chunks_exact(order).zip(rows.chunks_exact(order)) {
            add_multiple(row, earlier_column[k], earlier_row);
            add_multiple(column, earlier_row[k], earlier_column);
        }
        let factor = -1.0 / row[k];
        column[k] += 1.0;
        row[k] -= 1.0;
        for ((entry, row), column) in diagonal.iter_mut().zip(row).zip(column) {
            *row *= factor;
            *entry += *column * *row;
        }
    }
}

#[test]
fn gathered_pivots_give_the_diagonal_of_single_ones() {
    let order = LARGEST_PIVOTED_AT_ONCE + 5;
    let entry = |at: usize| if at.is_multiple_of(order + 1) { 40.0 } else { (at * at % 17) as f64 / 8.0 - 1.0 };
    let mut entries: Vec<f64> = (0..order * order).map(entry).collect();
    let mut transform = Transform::new(entries.clone(), order);
    for k in (0..60).map(|step| step * step % order) {
        pivot(&mut entries, Storage::ByRows, k);
        transform.pivot(k);
        assert!((0..order).all(|i| (transform.diagonal()[i] / entries[i * order + i] - 1.0).abs() < 1e-9));
    }
}
