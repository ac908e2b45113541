//! The searches for positive row weights D that make `DM` positive semidefinite.
//!
//! [`search`] solves the semidefinite program and confirms its answer exactly. [`narrowest`] lowers their spread. [`node`] takes a few
//! steps at a node of the tree, and [`refine`] does so elsewhere. Those are confirmed by `rigorous`.
//!
//! This crate serves the others of the workspace, and may change in any release.
//! The crate `scaling` is its stable part.
//!
//! ```
//! use fractions::{Budget, Matrix, number::rationals};
//!
//! let found = weights::for_matrix(&Matrix::from_rows([[0, 2], [-1, 0]]), &Budget::unlimited());
//! assert_eq!(found, Ok(Some(rationals([1, 2]))));
//! ```

// The fields are the symbols that each module's header explains.
#![allow(missing_docs)]

mod barrier;
mod frame;
pub mod narrowest;
pub mod node;
mod ratios;
mod recover;
pub mod refine;
mod scaled;
pub mod search;

use budget::Unfinished;
use fractions::number::{primitive, rationals};
use fractions::{Budget, Matrix, Rational};
use search::{Attempt, attempt};

/// Coprime positive integers D with `DM` positive semidefinite.
///
/// `None` does not prove that there are none: the search is numerical.
pub fn for_matrix(matrix: &Matrix, budget: &Budget) -> Result<Option<Vec<Rational>>, Unfinished> {
    let (integers, factors) = fractions::integer_rows(matrix, budget)?;
    let Attempt::Found { weights, .. } = attempt(&integers, None, budget)? else { return Ok(None) };
    let weights: Vec<Rational> = weights.iter().zip(&factors).map(|(weight, factor)| weight * factor).collect();
    Ok(Some(rationals(primitive(&weights).1)))
}
