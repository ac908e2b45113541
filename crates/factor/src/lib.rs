//! Factorisations and products in doubles for large matrices, sparse or dense, by `faer`.
//!
//! All are the classical algorithms, so the classical error bounds hold for them.
//!
//! This crate serves the others of the workspace, and may change in any release.
//!
//! ```
//! let rows = factor::Rows::from_fn(2, |i| [(0, 2.0 - i as f64), (1, 1.0)]);
//! let solver = factor::Solver::new(&rows).expect("it is small");
//! assert_eq!(solver.solve(&[3.0, 2.0]), Some(vec![1.0, 1.0]));
//! ```

mod cholesky;
mod rows;
mod shifted;
mod solver;

pub use cholesky::{Breakdown, Cholesky};
pub use rows::Rows;
pub use shifted::{Shifted, ShiftedSolver};
pub use solver::Solver;

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

/// The most entries in a factor: 2 GB of doubles.
const LARGEST_FACTOR: usize = 1 << 28;

/// Less work than this is not worth waking a thread for.
const PARALLEL_OPERATIONS: usize = 1 << 24;

fn threads_for(operations: usize) -> Par {
    if operations < PARALLEL_OPERATIONS { Par::Seq } else { Par::rayon(0) }
}

/// Adds `left · right` to `sum`. All are stored by rows, and `right` and `sum` have `width` columns.
pub fn add_product(sum: &mut [f64], left: &[f64], right: &[f64], width: usize) {
    let (height, inner) = (sum.len() / width, right.len() / width);
    matmul(
        MatMut::from_row_major_slice_mut(sum, height, width),
        Accum::Add,
        MatRef::from_row_major_slice(left, height, inner),
        MatRef::from_row_major_slice(right, inner, width),
        1.0,
        threads_for(height * inner * width),
    );
}
