//! A square matrix of doubles in compressed rows.

use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use std::borrow::Cow;
use vectors::{all_mirrored, are_finite, dot, sum_of_sizes};

/// From this share of nonzeros on, dense algorithms are faster.
const DENSE_SHARE: usize = 8;
/// Up to this order they always are.
const SMALL_ORDER: usize = 48;
/// Rounding adds up along the paths from which weights are found.
const MIRROR_TOLERANCE: f64 = 1e-12;
/// A row and its column are long with more entries than this times the root of the order.
const LONG_LINE: usize = 10;
/// More long lines than this stay in the factors.
const WIDEST_BORDER: usize = 128;

/// Compressed rows, each by ascending columns.
#[derive(Clone, Debug)]
pub struct Rows {
    starts: Vec<usize>,
    /// With all entries held, one list serves every row.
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

    /// The matrix that holds all these entries, by rows.
    pub fn full(order: usize, values: Vec<f64>) -> Self {
        assert_eq!(values.len(), order * order);
        Self { starts: (0..=order).map(|i| i * order).collect(), columns: (0..order).collect(), values }
    }

    fn is_full(&self) -> bool {
        self.columns.len() < self.values.len()
    }

    #[inline]
    fn columns_of(&self, i: usize) -> &[usize] {
        if self.is_full() { &self.columns } else { &self.columns[self.starts[i]..self.starts[i + 1]] }
    }

    #[inline]
    fn values_of(&self, i: usize) -> &[f64] {
        &self.values[self.starts[i]..self.starts[i + 1]]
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
        self.columns_of(i).iter().copied().zip(self.values_of(i).iter().copied())
    }

    /// The product of row `i` with `x`.
    pub fn row_times(&self, i: usize, x: &[f64]) -> f64 {
        if self.is_full() { dot(self.values_of(i), x) } else { self.row(i).map(|(j, entry)| entry * x[j]).sum() }
    }

    /// All entries, zeros too, by rows.
    pub fn dense(&self) -> Cow<'_, [f64]> {
        if self.is_full() {
            return Cow::Borrowed(&self.values);
        }
        let order = self.order();
        let mut entries = vec![0.0; order * order];
        for i in 0..order {
            for (j, entry) in self.row(i) {
                entries[i * order + j] = entry;
            }
        }
        Cow::Owned(entries)
    }

    pub(crate) fn into_dense(self) -> Vec<f64> {
        if self.is_full() { self.values } else { self.dense().into_owned() }
    }

    /// Whether every entry is finite.
    pub fn is_finite(&self) -> bool {
        are_finite(&self.values)
    }

    /// The same pattern, with `change(i, j, entry)` in the place of each entry.
    pub fn map(&self, change: impl Fn(usize, usize, f64) -> f64) -> Self {
        let mut values = Vec::with_capacity(self.count());
        for i in 0..self.order() {
            values.extend(self.row(i).map(|(j, entry)| change(i, j, entry)));
        }
        Self { starts: self.starts.clone(), columns: self.columns.clone(), values }
    }

    /// Multiplies each entry beside the diagonal by the unit of its column over that of its row.
    pub fn rescale(&mut self, units: &[f64]) {
        let is_full = self.is_full();
        for i in 0..self.order() {
            let places = self.starts[i]..self.starts[i + 1];
            let columns = if is_full { &self.columns[..] } else { &self.columns[places.clone()] };
            let inverse = 1.0 / units[i];
            for (entry, &j) in self.values[places].iter_mut().zip(columns) {
                *entry *= if i == j { 1.0 } else { units[j] * inverse };
            }
        }
    }

    /// For each row and each column, the sum of `term(entry)` beside the diagonal, as it would be after [`Rows::rescale`].
    /// No term may be negative.
    pub fn line_sums(&self, units: &[f64], term: impl Fn(f64) -> f64) -> (Vec<f64>, Vec<f64>) {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || self.line_sums_inline(units, term),
        )
    }

    #[inline(always)]
    fn line_sums_inline(&self, units: &[f64], term: impl Fn(f64) -> f64) -> (Vec<f64>, Vec<f64>) {
        let order = self.order();
        let (mut of_rows, mut of_columns) = (vec![0.0; order], vec![0.0; order]);
        let mut terms = vec![0.0; order];
        for i in 0..order {
            let inverse = 1.0 / units[i];
            if self.is_full() {
                for ((place, entry), unit) in terms.iter_mut().zip(self.values_of(i)).zip(units) {
                    *place = term(entry * (unit * inverse));
                }
                terms[i] = 0.0;
                of_rows[i] = sum_of_sizes(&terms);
                vectors::add_multiple(&mut of_columns, 1.0, &terms);
                continue;
            }
            for (j, entry) in self.row(i).filter(|&(j, _)| j != i) {
                let term = term(entry * (units[j] * inverse));
                of_rows[i] += term;
                of_columns[j] += term;
            }
        }
        (of_rows, of_columns)
    }

    /// The transpose.
    pub fn transpose(&self) -> Self {
        let order = self.order();
        if self.is_full() {
            return Self::full(order, vectors::transposed(&self.values, order));
        }
        let mut starts = vec![0; order + 1];
        for &j in &self.columns {
            starts[j + 1] += 1;
        }
        for j in 0..order {
            starts[j + 1] += starts[j];
        }
        let mut next = starts.clone();
        let (mut columns, mut values) = (vec![0; self.count()], vec![0.0; self.count()]);
        for i in 0..order {
            for (j, entry) in self.row(i) {
                (columns[next[j]], values[next[j]]) = (i, entry);
                next[j] += 1;
            }
        }
        Self { starts, columns, values }
    }

    /// The matrix of `combine(i, j, entry, mirrored entry)`, wherever either of the two is held.
    pub fn with_transpose(&self, combine: impl Fn(usize, usize, f64, f64) -> f64) -> Self {
        let (combine, mut transpose) = (&combine, self.transpose());
        if self.is_full() {
            for (i, row) in transpose.values.chunks_exact_mut(self.order()).enumerate() {
                for (j, (back, &forth)) in row.iter_mut().zip(self.values_of(i)).enumerate() {
                    *back = combine(i, j, forth, *back);
                }
            }
            return transpose;
        }
        Self::from_fn(self.order(), |i| {
            let (mut row, mut column) = (self.row(i).peekable(), transpose.row(i).peekable());
            std::iter::from_fn(move || {
                let j = row.peek().into_iter().chain(column.peek()).map(|&(j, _)| j).min()?;
                let forth = row.next_if(|&(place, _)| place == j).map_or(0.0, |(_, entry)| entry);
                let back = column.next_if(|&(place, _)| place == j).map_or(0.0, |(_, entry)| entry);
                Some((j, combine(i, j, forth, back)))
            })
        })
    }

    /// Whether dense algorithms suit it.
    pub fn is_dense(&self) -> bool {
        self.order() <= SMALL_ORDER || self.count() * DENSE_SHARE >= self.order().pow(2)
    }

    /// Whether it equals its transpose.
    pub fn is_symmetric(&self) -> bool {
        if self.is_full() {
            return all_mirrored(&self.values, self.order(), |_, row, column| row == column);
        }
        // In a symmetric matrix, each row is read from left to right as the rows are gone through.
        let mut next = self.starts.clone();
        (0..self.order()).all(|i| {
            self.row(i).all(|(j, entry)| {
                next[j] += 1;
                next[j] <= self.starts[j + 1] && (self.columns[next[j] - 1], self.values[next[j] - 1]) == (i, entry)
            })
        })
    }

    /// Weights of either sign that make the rows of a sparse matrix mirror its columns, up to rounding.
    pub(crate) fn mirroring_weights(&self) -> Option<Vec<f64>> {
        let transpose = self.transpose();
        if transpose.starts != self.starts || transpose.columns != self.columns {
            return None;
        }
        let (mut weights, mut waiting) = (vec![0.0; self.order()], Vec::new());
        for first in 0..self.order() {
            if weights[first] == 0.0 {
                weights[first] = 1.0;
                waiting.push(first);
            }
            while let Some(i) = waiting.pop() {
                for ((j, forth), (_, back)) in self.row(i).zip(transpose.row(i)).filter(|((j, _), _)| *j != i) {
                    let weight: f64 = weights[i] * (forth / back);
                    if weights[j] == 0.0 {
                        weights[j] = weight;
                        waiting.push(j);
                    }
                    if !weight.is_normal() || (weights[j] - weight).abs() > MIRROR_TOLERANCE * weight.abs() {
                        return None;
                    }
                }
            }
        }
        Some(weights)
    }

    /// The principal submatrix on the ascending `indices`.
    pub fn principal(&self, indices: &[usize]) -> Self {
        let mut place = vec![None; self.order()];
        indices.iter().enumerate().for_each(|(at, &i)| place[i] = Some(at));
        Self::from_fn(indices.len(), |at| self.row(indices[at]).filter_map(|(j, entry)| Some((place[j]?, entry))))
    }

    /// The indices of a sparse matrix whose row and column would fill its factors, if they are few enough to be taken out.
    pub fn long_lines(&self) -> Vec<usize> {
        let mut counts: Vec<usize> = self.starts.windows(2).map(|ends| ends[1] - ends[0]).collect();
        for &j in &self.columns {
            counts[j] += 1;
        }
        let longest = LONG_LINE * self.order().isqrt();
        let lines: Vec<usize> = (0..counts.len()).filter(|&i| counts[i] > longest).collect();
        if lines.len() <= WIDEST_BORDER { lines } else { Vec::new() }
    }

    /// Compressed rows are the compressed columns of the transpose. It is for a sparse matrix.
    pub(crate) fn as_columns(&self) -> SparseColMatRef<'_, usize, f64> {
        let order = self.order();
        SparseColMatRef::new(
            SymbolicSparseColMatRef::new_checked(order, order, &self.starts, None, &self.columns),
            &self.values,
        )
    }

    /// The same with `change(i)` added to each diagonal entry, which must be stored.
    pub(crate) fn shifted(&self, change: impl Fn(usize) -> f64) -> Self {
        self.map(|i, j, entry| if i == j { entry + change(i) } else { entry })
    }
}
