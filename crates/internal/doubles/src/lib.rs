//! The linear algebra in doubles of the whole workspace, sparse or dense, by `faer`.
//!
//! All are the classical algorithms, so the classical error bounds hold for them. Nothing here decides anything. A dense
//! factorisation looks at the budget between its panels. A sparse one cannot, so it is estimated before it starts.
//!
//! This crate serves the others of the workspace, and may change in any release.
//!
//! ```
//! let rows = doubles::Rows::from_fn(2, |i| [(0, 2.0 - i as f64), (1, 1.0)]);
//! let solver = doubles::Solver::new(&rows, &budget::Budget::unlimited())?;
//! assert_eq!(solver.solve(&[3.0, 2.0]), Some(vec![1.0, 1.0]));
//! # Ok::<(), budget::Unfinished>(())
//! ```

mod breakdown;
mod cholesky;
mod lu;
mod panels;
mod pivot;
mod projection;
mod rows;
mod solver;
mod sparse;
mod transform;

pub use breakdown::{Breakdown, CholeskyPlan, FailedFactor};
pub use cholesky::{BACKEND, Cholesky, product};
pub use lu::DenseLu;
pub use panels::add_product;
pub use pivot::{Storage, pivot};
pub use projection::{Projection, flushed};
pub use rows::Rows;
pub use solver::{Shifted, Solver, Symmetry};
pub use transform::Transform;
