//! Dense products and factorisations, a panel at a time, so that a stop need not wait for the whole.

use budget::{Budget, Stopped, work};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{LltError, cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};

/// The columns of a panel. With fewer, the products lose speed.
pub(crate) const PANEL: usize = 512;
/// The multiplications between two looks at the budget, in a product.
const PRODUCTS_A_CHECK: usize = 1 << 32;
/// Fewer multiplications than this are not worth waking a thread for.
const PARALLEL_PRODUCTS: usize = 1 << 24;

pub(crate) fn threads_for(products: usize) -> Par {
    if products < PARALLEL_PRODUCTS { Par::Seq } else { Par::rayon(0) }
}

/// Adds `factor · left · right` to `sum`.
pub(crate) fn accumulate(
    mut sum: MatMut<'_, f64>,
    factor: f64,
    left: MatRef<'_, f64>,
    right: MatRef<'_, f64>,
    budget: &Budget,
) -> Result<(), Stopped> {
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
    for first in (0..order).step_by(PANEL) {
        let left = order - first;
        let width = PANEL.min(left);
        work::spend(budget, work::of_product(left, left, width) / 2)?;
        let threads = threads_for(left * left * width / 3);
        let rest = matrix.rb_mut().submatrix_mut(first, first, left, left);
        let (mut corner, _, mut below, trailing) = rest.split_at_mut(width, width);
        let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(width, threads, Default::default()));
        let stack = MemStack::new(&mut scratch);
        let ending = cholesky_in_place(corner.rb_mut(), Default::default(), threads, stack, Default::default());
        if let Err(LltError::NonPositivePivot { index }) = ending {
            return Ok(Some(first + index));
        }
        if width < left {
            solve_lower_triangular_in_place(corner.rb(), below.rb_mut().transpose_mut(), threads);
            let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
            let below = below.rb();
            triangular::matmul(trailing, lower, Accum::Add, below, full, below.transpose(), full, -1.0, threads);
        }
    }
    Ok(None)
}
