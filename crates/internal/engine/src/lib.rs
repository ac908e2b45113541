//! The one schedule behind every command: a table of methods, and a loop that shares the work among them.
//!
//! A [`Search`] keeps what it has learnt from one question to the next. It can be paused, stored, resumed and cut
//! into parts.
//!
//! This crate serves the others of the workspace, and may change in any release.
//! The crates `decide` and `longrun` are its stable part.
//!
//! ```
//! use engine::{Search, Settings};
//! use fractions::{Budget, Matrix};
//! use verdict::{Property, Verdict};
//!
//! let m = Matrix::from_rows([[1, 0], [4, 1]]);
//! let mut search = Search::new(&m, Settings::AUTO, &Budget::unlimited());
//! assert_eq!(search.decide(Property::Sufficient), Verdict::Yes);
//! assert_eq!(search.holds(Property::P), Some(true));
//! ```

// What is left without a comment is a plain accessor.
#![allow(missing_docs)]

mod explanation;
mod parts;
mod proof_file;
mod rounding;
mod schedule;
mod search;
mod settings;
mod split;
mod table;
pub mod witness_json;

pub use explanation::{Conclusion, Explanation};
pub use methods::branching::Sink;
pub use proof_file::{ProofFile, certify, prove};
pub use rounding::may_be_rounding;
pub use search::{Search, Snapshot};
pub use settings::Settings;
pub use table::method_names;

use fractions::{Budget, Matrix};
use verdict::Property;

/// Decides `property` with every method, and leaves no proof.
pub fn decide(matrix: &Matrix, property: Property, budget: &Budget) -> Conclusion {
    let mut search = Search::new(matrix, Settings::AUTO, budget);
    search.decide(property);
    search.conclusion()
}
