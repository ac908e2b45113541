//! The back end on `faer`.

use crate::panels::{self, PANEL, threads_for};
use budget::{Budget, Stopped, work};
use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Mat, MatMut, MatRef, Par};
use ndarray::{Array1, Array2, ArrayRef1, ArrayRef2};
use vectors::{add_multiple, dot};

pub(crate) const NAME: &str = "faer";

/// The first product of `faer` asks the processor for its caches, which takes a millisecond in a virtual machine.
/// Up to this order, a whole search takes little more by plain loops.
const LARGEST_PLAIN: usize = 32;

/// The factor, in the lower triangle.
pub(crate) struct Cholesky(Mat<f64>);

impl Cholesky {
    pub(crate) fn new(matrix: &ArrayRef2<f64>, budget: &Budget) -> Result<Option<Self>, Stopped> {
        let mut factor = Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(j, i)]);
        Ok(panels::cholesky(factor.rb_mut(), budget)?.is_none().then_some(Self(factor)))
    }

    pub(crate) fn ln_determinant(&self) -> f64 {
        (0..self.0.nrows()).map(|i| 2.0 * self.0[(i, i)].ln()).sum()
    }

    pub(crate) fn solve(&self, right: &ArrayRef1<f64>) -> Array1<f64> {
        let mut x = right.to_vec();
        let mut column = MatMut::from_column_major_slice_mut(&mut x, right.len(), 1);
        solve_lower_triangular_in_place(self.0.rb(), column.rb_mut(), Par::Seq);
        solve_upper_triangular_in_place(self.0.transpose(), column, Par::Seq);
        x.into()
    }

    /// A panel of columns at a time. On and below its diagonal block it depends only on the factor from there on.
    pub(crate) fn inverse(&self, budget: &Budget) -> Result<Array2<f64>, Stopped> {
        let order = self.0.nrows();
        if order <= LARGEST_PLAIN {
            return Ok(self.small_inverse());
        }
        let mut inverse = Mat::<f64>::identity(order, order);
        let panel = (order / 4).clamp(PANEL / 16, PANEL / 2);
        for first in (0..order).step_by(panel) {
            let height = order - first;
            let width = panel.min(height);
            work::spend(budget, work::of_product(height, height, width))?;
            let threads = threads_for(height * height * width);
            let factor = self.0.submatrix(first, first, height, height);
            let mut columns = inverse.submatrix_mut(first, first, height, width);
            solve_lower_triangular_in_place(factor, columns.rb_mut(), threads);
            solve_upper_triangular_in_place(factor.transpose(), columns, threads);
        }
        Ok(Array2::from_shape_fn((order, order), |(i, j)| inverse[(i.max(j), i.min(j))]))
    }

    fn small_inverse(&self) -> Array2<f64> {
        let order = self.0.nrows();
        // The columns of the inverse of the factor.
        let mut columns = vec![0.0; order * order];
        for (j, column) in columns.chunks_exact_mut(order).enumerate() {
            column[j] = 1.0;
            for k in j..order {
                let (solved, rest) = column.split_at_mut(k + 1);
                solved[k] /= self.0[(k, k)];
                add_multiple(rest, -solved[k], &self.0.col_as_slice(k)[k + 1..]);
            }
        }
        let tail = |j: usize, first: usize| &columns[j * order..][first..order];
        Array2::from_shape_fn((order, order), |(i, j)| dot(tail(i, i.max(j)), tail(j, i.max(j))))
    }
}

/// Each matrix must lie in one piece, by rows or by columns.
pub(crate) fn product(left: &ArrayRef2<f64>, right: &ArrayRef2<f64>, budget: &Budget) -> Result<Array2<f64>, Stopped> {
    let (height, width) = (left.nrows(), right.ncols());
    let mut entries = vec![0.0; height * width];
    if height.max(width) <= LARGEST_PLAIN {
        let right: Vec<f64> = right.iter().copied().collect();
        for ((i, k), &factor) in left.indexed_iter() {
            add_multiple(&mut entries[i * width..][..width], factor, &right[k * width..][..width]);
        }
    } else {
        panels::accumulate(
            MatMut::from_row_major_slice_mut(&mut entries, height, width),
            1.0,
            view(left),
            view(right),
            budget,
        )?;
    }
    Ok(Array2::from_shape_vec((height, width), entries).expect("it has one entry a place"))
}

fn view(array: &ArrayRef2<f64>) -> MatRef<'_, f64> {
    let entries = array.as_slice_memory_order().expect("the matrix lies in one piece");
    if array.is_standard_layout() {
        MatRef::from_row_major_slice(entries, array.nrows(), array.ncols())
    } else {
        MatRef::from_column_major_slice(entries, array.nrows(), array.ncols())
    }
}
