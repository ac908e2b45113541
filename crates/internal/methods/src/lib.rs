//! The methods that decide a matrix, one in each file. They know nothing of the order in which they run.
//!
//! A method is an `async fn` from a [`Job`] to a [`Finding`], which pauses whenever its [`budget::Meter`] says so.
//! Doubles find, and one step of `rules` or `verdict` proves.
//!
//! This crate serves the others of the workspace, and may change in any release.
//!
//! ```
//! use fractions::{Budget, Matrix};
//! use methods::{Finding, Job, Piece};
//!
//! let piece = Piece::owning(Matrix::from_rows([[1, -4], [-1, 5]]));
//! let job = Job::new(piece, verdict::Property::P, &Budget::unlimited());
//! assert!(matches!(job.start(methods::comparison::run).run(1_000_000), Some(Ok(Finding::Proved(_)))));
//! ```

pub mod branching;
pub mod comparison;
pub mod cycles;
pub mod existence;
pub mod form;
pub mod hard_core;
pub mod hidden;
pub mod hunt;
pub mod minor;
pub mod mirror;
pub mod nonnegative;
pub mod pairs;
pub mod plain_rules;
pub mod program;
pub mod reduce;
pub mod scaling;
pub mod singular;
pub mod small;

mod balance;
mod forest;
mod job;
mod negative;
mod null;
mod piece;
mod power;
mod proof;
mod reduced;
mod shrink;
mod unit_rows;

pub use job::{Certified, Ending, Finding, Job};
pub use null::{nearly_null_vector, null_vector};
pub use piece::{FormSign, Piece};
pub use proof::{Evidence, Proof};
pub use reduced::Reduced;
pub use shrink::shrunk_witness;
pub use unit_rows::congruent_unit_diagonal;
