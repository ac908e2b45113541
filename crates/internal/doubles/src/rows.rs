//! A square matrix of doubles in compressed rows.

use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};

/// From this share of nonzeros on, dense algorithms are faster.
const DENSE_SHARE: usize = 8;
/// Up to this order they always are.
const SMALL_ORDER: usize = 48;

/// Compressed rows, each by ascending columns.
#[derive(Clone, Debug)]
pub struct Rows {
    starts: Vec<usize>,
    columns: Vec<usize>,
    values: Vec<f64>,
}

impl Rows {
    /// The matrix whose row `i` has the columns and entries `row(i)`.
    pub fn from_fn<R: IntoIterator<Item = (usize, f64)>>(order: usize, mut row: impl FnMut(usize) -> R) -> Self {
        let (mut starts, mut entries) = (vec![0], (Vec::new(), Vec::new()));
        for i in 0..order {
            entries.extend(row(i));
            starts.push(entries.0.len());
        }
        Self { starts, columns: entries.0, values: entries.1 }
    }

    /// The number of rows.
    pub fn order(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of entries.
    pub fn count(&self) -> usize {
        self.values.len()
    }

    /// The entries of row `i`, with their columns.
    #[inline]
    pub fn row(&self, i: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let places = self.starts[i]..self.starts[i + 1];
        self.columns[places.clone()].iter().copied().zip(self.values[places].iter().copied())
    }

    /// The product of row `i` with `x`.
    pub fn row_times(&self, i: usize, x: &[f64]) -> f64 {
        self.row(i).map(|(j, entry)| entry * x[j]).sum()
    }

    /// All entries, zeros too, by rows.
    pub fn dense(&self) -> Vec<f64> {
        let order = self.order();
        let mut entries = vec![0.0; order * order];
        (0..order).for_each(|i| self.row(i).for_each(|(j, entry)| entries[i * order + j] = entry));
        entries
    }

    /// Whether dense algorithms suit it.
    pub fn is_dense(&self) -> bool {
        self.order() <= SMALL_ORDER || self.count() * DENSE_SHARE >= self.order().pow(2)
    }

    /// Whether it equals its transpose.
    pub fn is_symmetric(&self) -> bool {
        // In a symmetric matrix, each row is read from left to right as the rows are gone through.
        let mut next = self.starts.clone();
        (0..self.order()).all(|i| {
            self.row(i).all(|(j, entry)| {
                next[j] += 1;
                next[j] <= self.starts[j + 1] && (self.columns[next[j] - 1], self.values[next[j] - 1]) == (i, entry)
            })
        })
    }

    /// The number of entries in each row and its column together.
    pub(crate) fn line_counts(&self) -> Vec<usize> {
        let mut counts: Vec<usize> = self.starts.windows(2).map(|ends| ends[1] - ends[0]).collect();
        for &j in &self.columns {
            counts[j] += 1;
        }
        counts
    }

    /// Compressed rows are the compressed columns of the transpose.
    pub(crate) fn transposed(&self) -> SparseColMatRef<'_, usize, f64> {
        let order = self.order();
        SparseColMatRef::new(
            SymbolicSparseColMatRef::new_checked(order, order, &self.starts, None, &self.columns),
            &self.values,
        )
    }

    /// The same with `change(i)` added to each diagonal entry, which must be stored.
    pub(crate) fn shifted(&self, change: impl Fn(usize) -> f64) -> Self {
        let change = &change;
        Self::from_fn(self.order(), |i| {
            self.row(i).map(move |(j, entry)| (j, if i == j { entry + change(i) } else { entry }))
        })
    }
}
