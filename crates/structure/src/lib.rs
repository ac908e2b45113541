//! The searches that decide large and structured matrices. Doubles find, and one step of `rules` or `verdict` proves.
//!
//! This crate serves the others of the workspace, and may change in any release.
//!
//! ```
//! use arithmetic::{Budget, Matrix};
//! use structure::{Finding, Test};
//!
//! let m = Matrix::from_rows([[1, -4], [-1, 5]]);
//! let found = structure::examine(&m, verdict::Property::P, &[Test::Dominance], &Budget::unlimited())?;
//! assert!(matches!(found, Some(Finding::Proved(_))));
//! # Ok::<(), arithmetic::Stopped>(())
//! ```

mod comparison;
mod components;
mod definite;
mod doubles;
mod finding;
mod hidden;
mod hunt;
mod negative;
mod null;
mod power;
mod scaling;
mod shrink;
mod single;

pub use components::examine;
pub use definite::{FormSign, form_sign};
pub use finding::{Finding, Proof, Test, found_by_hunt};
pub use null::null_vector;
pub use shrink::shrunk_witness;
