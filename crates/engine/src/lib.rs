//! The default method. Quick tests and structure come first, then reductions and scalings, and then the pruned tree.
//!
//! A [`Run`] can be paused, stored, resumed and cut into parts. The engine knows no other method.
//!
//! This crate serves the others of the workspace, and may change in any release.
//! The crates `decide` and `longrun` are its stable part.
//!
//! ```
//! use arithmetic::{Budget, Matrix};
//! use verdict::{Property, Verdict};
//!
//! let m = Matrix::from_rows([[1, 0], [4, 1]]);
//! assert_eq!(engine::decide(&m, Property::Sufficient, &Budget::unlimited()).verdict, Verdict::Yes);
//! ```

// What is left without a comment is a plain accessor.
#![allow(missing_docs)]

mod cycles;
mod explanation;
mod reduce;
mod rounding;
mod run;
pub mod witness_json;

pub use explanation::{Conclusion, Explanation};
pub use reduce::{Reduced, semidefinite_scaling};
pub use rounding::may_be_rounding;
pub use run::{ProofFile, Run, Settings, Snapshot, certify, prove};
pub use tree::Sink;

use arithmetic::{Budget, Matrix};
use verdict::Property;

/// Decides `property` with every technique, and leaves no proof.
pub fn decide(matrix: &Matrix, property: Property, budget: &Budget) -> Conclusion {
    Run::decide(matrix, property, Settings::AUTO, None, budget)
}
