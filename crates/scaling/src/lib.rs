//! Positive row weights D that make `DM` positive semidefinite, and so prove M sufficient.
//!
//! [`find`] solves the semidefinite program in floating point and confirms its answer exactly.
//!
//! ```
//! use exact::{Budget, Matrix};
//!
//! let m = Matrix::from_rows([[1, 100], [-1, 0]]);
//! let weights = scaling::find(&m, &Budget::unlimited())?.expect("such weights exist");
//! assert_eq!(&weights[1] / &weights[0], 100.into());
//! # Ok::<(), exact::Stopped>(())
//! ```

use fractions::{Budget, Matrix, Rational, Stopped};

/// Coprime positive integers D with `DM` positive semidefinite.
///
/// `None` does not prove that there are none: the search is numerical.
pub fn find(matrix: &Matrix, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    weights::for_matrix(matrix, budget).map_err(budget::Unfinished::as_released)
}
