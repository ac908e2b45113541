//! The paper's nonlinear models of column sufficiency (sections 4.3 and 5.3).
//!
//! [`export`] writes a model for a global solver, [`repair`] turns a solver's point into an exact
//! witness, and [`multistart`] is a local search of our own. No objective value proves anything,
//! so the answer is only ever "no" or "undecided".
//!
//! ```
//! use nlp::{Budget, Format, Matrix, Model, Norm, Property, Side, Verdict};
//!
//! let m = Matrix::from_rows([[1, 2], [2, 1]]);
//! let files = nlp::export(&m, Side::Column, Model::Five(Norm::Infinity), Format::Lp)?;
//! assert!(files[0].text.contains("x1 * x2"));
//! let verdict = nlp::repair(&m, Property::Column, &[0.999999, -1.0], &Budget::unlimited());
//! assert!(matches!(verdict, Verdict::No(_)));
//! # Ok::<(), nlp::Error>(())
//! ```

mod export;
mod multistart;
mod program;
mod repair;
mod solution;

pub use export::{File, Format, export};
pub use fractions::{Budget, Entry, Integer, Matrix, MatrixError, Rational, Stopped, ndarray};
pub use multistart::multistart;
pub use program::{Model, Norm};
pub use repair::repair;
pub use solution::read_solution;
pub use verdict::{Property, Side, Verdict, Witness};

/// Why a model cannot be written or a solution cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The row and column, from 1, of an entry that solvers cannot hold.
    #[error("the entry in row {0}, column {1} is beyond the range of a solver's doubles")]
    OutOfRange(usize, usize),
    /// The name of a parameter that must be a positive number.
    #[error("{0} must be a positive number between 1e-50 and 1e50")]
    BadParameter(&'static str),
    /// What is wrong with a solution file.
    #[error("{0}")]
    BadSolution(String),
}
