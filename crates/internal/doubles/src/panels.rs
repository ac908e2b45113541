//! Dense products and factorisations, a panel at a time, so that a stop need not wait for the whole.

use budget::{Budget, Stopped, work};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{LltError, cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use vectors::{add_multiple, dot};

/// The columns of a panel. With fewer, the products lose speed.
pub(crate) const PANEL: usize = 512;
const CHOLESKY_PANEL: usize = 256;
/// The multiplications between two looks at the budget, in a product.
const PRODUCTS_A_CHECK: usize = 1 << 32;
/// Fewer multiplications than this are not worth waking a thread for.
const PARALLEL_PRODUCTS: usize = 1 << 24;

pub(crate) fn threads_for(products: usize) -> Par {
    if products < PARALLEL_PRODUCTS { Par::Seq } else { Par::rayon(0) }
}

/// A copy of a matrix, whose columns are not a multiple of a large power of two apart.
///
/// Those share few places in the cache, and `faer` reads them as they lie, at a third of its speed.
pub(crate) struct Spread<T> {
    entries: Vec<T>,
    shape: (usize, usize),
    /// Whether it is the transpose that is stored by columns.
    is_by_rows: bool,
}

impl<T: Copy + Default> Spread<T> {
    fn of(matrix: MatRef<'_, T>) -> Self {
        let is_by_rows = matrix.row_stride() != 1;
        let matrix = if is_by_rows { matrix.transpose() } else { matrix };
        let mut entries = Vec::with_capacity(stride_for(matrix.nrows()) * matrix.ncols());
        for column in matrix.col_iter() {
            entries.extend_from_slice(column.try_as_col_major().expect("one stride is 1").as_slice());
            entries.resize(entries.len() + stride_for(matrix.nrows()) - matrix.nrows(), T::default());
        }
        Self { entries, shape: matrix.shape(), is_by_rows }
    }

    pub(crate) fn view(&self) -> MatRef<'_, T> {
        let (height, width) = self.shape;
        let stored = MatRef::from_column_major_slice_with_stride(&self.entries, height, width, stride_for(height));
        if self.is_by_rows { stored.transpose() } else { stored }
    }

    fn view_mut(&mut self) -> MatMut<'_, T> {
        let (height, width) = self.shape;
        let stored =
            MatMut::from_column_major_slice_with_stride_mut(&mut self.entries, height, width, stride_for(height));
        if self.is_by_rows { stored.transpose_mut() } else { stored }
    }
}

/// An odd multiple of 16.
fn stride_for(height: usize) -> usize {
    height.next_multiple_of(16) | 16
}

/// A copy, if the matrix needs one.
pub(crate) fn spread_out<T: Copy + Default>(matrix: MatRef<'_, T>) -> Option<Spread<T>> {
    let stride = matrix.row_stride().max(matrix.col_stride()) as usize;
    let is_crowded = (stride * size_of::<T>()).is_multiple_of(1024) && matrix.nrows().min(matrix.ncols()) >= 32;
    is_crowded.then(|| Spread::of(matrix))
}

/// Adds `factor · left · right` to `sum`.
pub(crate) fn accumulate(
    mut sum: MatMut<'_, f64>,
    factor: f64,
    left: MatRef<'_, f64>,
    right: MatRef<'_, f64>,
    budget: &Budget,
) -> Result<(), Stopped> {
    let (left_copy, right_copy) = (spread_out(left), spread_out(right));
    let (left, right) =
        (left_copy.as_ref().map_or(left, Spread::view), right_copy.as_ref().map_or(right, Spread::view));
    let products_a_row = (right.nrows() * right.ncols()).max(1);
    let band = (PRODUCTS_A_CHECK / products_a_row).max(1);
    for first in (0..sum.nrows()).step_by(band) {
        let height = band.min(sum.nrows() - first);
        work::spend(budget, work::of_product(height, right.nrows(), right.ncols()))?;
        let threads = threads_for(height * products_a_row);
        matmul(
            sum.rb_mut().subrows_mut(first, height),
            Accum::Add,
            left.subrows(first, height),
            right,
            factor,
            threads,
        );
    }
    Ok(())
}

/// Adds `left · right` to `sum`. All are stored by rows, and `right` and `sum` have `width` columns.
pub fn add_product(sum: &mut [f64], left: &[f64], right: &[f64], width: usize, budget: &Budget) -> Result<(), Stopped> {
    let (height, inner) = (sum.len() / width, right.len() / width);
    let left = MatRef::from_row_major_slice(left, height, inner);
    let right = MatRef::from_row_major_slice(right, inner, width);
    accumulate(MatMut::from_row_major_slice_mut(sum, height, width), 1.0, left, right, budget)
}

/// Replaces a lower triangle by its Cholesky factor. Returns the place of the first pivot that is not positive.
pub(crate) fn cholesky(mut matrix: MatMut<'_, f64>, budget: &Budget) -> Result<Option<usize>, Stopped> {
    let order = matrix.nrows();
    for first in (0..order).step_by(CHOLESKY_PANEL) {
        let left = order - first;
        let width = CHOLESKY_PANEL.min(left);
        work::spend(budget, work::of_product(left, left, width) / 2)?;
        let threads = threads_for(left * left * width / 3);
        let rest = matrix.rb_mut().submatrix_mut(first, first, left, left);
        let (mut panel, beside) = rest.split_at_col_mut(width);
        let trailing = beside.subrows_mut(width, left - width);
        let failure = match spread_out(panel.rb()) {
            Some(mut copy) => {
                let failure = eliminate_panel(copy.view_mut(), trailing, threads);
                panel.copy_from(copy.view());
                failure
            }
            None => eliminate_panel(panel, trailing, threads),
        };
        if let Some(index) = failure {
            return Ok(Some(first + index));
        }
    }
    Ok(None)
}

fn eliminate_panel(panel: MatMut<'_, f64>, trailing: MatMut<'_, f64>, threads: Par) -> Option<usize> {
    let width = panel.ncols();
    let (mut corner, mut below) = panel.split_at_row_mut(width);
    let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(width, Par::Seq, Default::default()));
    let stack = MemStack::new(&mut scratch);
    let ending = cholesky_in_place(corner.rb_mut(), Default::default(), Par::Seq, stack, Default::default());
    if let Err(LltError::NonPositivePivot { index }) = ending {
        return Some(index);
    }
    if below.nrows() > 0 {
        solve_lower_triangular_in_place(corner.rb(), below.rb_mut().transpose_mut(), threads);
        let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
        let below = below.rb();
        triangular::matmul(trailing, lower, Accum::Add, below, full, below.transpose(), full, -1.0, threads);
    }
    None
}

/// Solves with the leading part of a Cholesky factor that is as large as `x`. Its columns lie `stride` apart.
pub(crate) fn solve_by_cholesky(factor: &[f64], stride: usize, x: &mut [f64]) {
    let order = x.len();
    let column = |k: usize| &factor[k * stride..][k..order];
    for k in 0..order {
        x[k] /= column(k)[0];
        let solved = x[k];
        add_multiple(&mut x[k + 1..], -solved, &column(k)[1..]);
    }
    for k in (0..order).rev() {
        x[k] = (x[k] - dot(&column(k)[1..], &x[k + 1..])) / column(k)[0];
    }
}
