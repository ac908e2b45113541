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

mod barrier;
mod certain;
mod frame;
mod lanes;
mod ratios;
mod recover;
#[doc(hidden)]
pub mod refine;
#[doc(hidden)]
pub mod search;

use exact::number::{primitive, rationals};
use exact::{Budget, Matrix, Rational, Stopped};
use search::{Attempt, attempt};

/// Coprime positive integers D with `DM` positive semidefinite.
///
/// `None` does not prove that there are none: the search is numerical.
pub fn find(matrix: &Matrix, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    let (integers, factors) = matrix.integer_rows(budget)?;
    let Attempt::Found { weights, .. } = attempt(&integers, None, budget)? else { return Ok(None) };
    let weights: Vec<Rational> = weights.iter().zip(&factors).map(|(weight, factor)| weight * factor).collect();
    Ok(Some(rationals(primitive(&weights).1)))
}
