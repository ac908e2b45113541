//! Brute-force answers and seeded matrices, for tests.
//!
//! The answers come from the definitions, in plain fractions. They use the matrix type of `fractions`
//! and none of its algorithms.
//!
//! ```
//! let truth = oracle::classes(&fractions::Matrix::from_rows([[0, 1], [0, 1]]));
//! assert!(truth.column && !truth.row);
//! ```

mod brute_force;
mod contact;
mod existence;
mod record;
mod samples;

pub use brute_force::{Classes, classes, determinant, pivot, subsets};
pub use contact::contact;
pub use existence::further_class;
pub use record::{record, recorded};
pub use samples::{bipartite, dominant, hidden_dominant, sample, shifted, sufficient_sample, totally_nonnegative};
