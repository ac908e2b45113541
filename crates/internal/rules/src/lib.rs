//! The rules of the proofs, which the searches follow and the checker replays.
//!
//! `docs/certificates.md` states each rule, and `docs/mathematics.md` proves it. Nothing here searches.
//!
//! This crate serves the others of the workspace, and may change in any release.
//!
//! ```
//! use fractions::{Budget, Matrix, Tableau, integer_rows};
//! use rules::tree::{self, Goal};
//!
//! let (m, budget) = (Matrix::from_rows([[0, 1], [0, 1]]), &Budget::unlimited());
//! let tableau = Tableau::new(&integer_rows(&m, budget)?.0);
//! assert!(tree::branch(&tableau, 0, Goal::Sufficient).is_err());
//! # Ok::<(), budget::Unfinished>(())
//! ```

// The names of the fields are those of the specification, which explains them.
#![allow(missing_docs)]

pub mod carry;
pub mod chain;
pub mod cycle;
pub mod existence;
pub mod faces;
mod fault;
pub mod interval;
pub mod magnitude;
pub mod margin;
pub mod path;
pub mod proof;
pub mod reductions;
pub mod rounded;
pub mod sectors;
pub mod structure;
pub mod tree;
pub mod weights;
pub mod words;

pub use fault::{Failure, Fault, require};
