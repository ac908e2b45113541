//! Encloses the margin of a matrix: the least real eigenvalue of any of its principal submatrices.
//!
//! `M - tI` is a P-matrix exactly when t is below the margin. `docs/margin.md` describes the method.
//!
//! ```
//! use margin::{Budget, Matrix, Options};
//!
//! let m = Matrix::from_rows([[2, 1], [1, 2]]);
//! let found = margin::enclose(&m, &Options::default(), &Budget::unlimited())?;
//! assert_eq!((found.lower, found.upper), (1.into(), 1.into()));
//! # Ok::<(), std::io::Error>(())
//! ```

mod dominance;
mod eigenvector;
mod interval;
mod search;
mod structure;
mod trial;

pub use fractions::{Budget, Matrix, Rational};
pub use interval::{Margin, Options};

/// The tightest interval found before it is closed or the budget ends. It fails only if a proof cannot be kept.
pub fn enclose(matrix: &Matrix, options: &Options, budget: &Budget) -> std::io::Result<Margin> {
    search::enclose(matrix, options, budget)
}
