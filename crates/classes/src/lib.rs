//! The classes that take polynomial time, and the handicaps that have a closed form.
//!
//! These are sections 2, 3.1 and 3.2 of the paper. Nothing here enumerates.
//!
//! ```
//! use classes::{Budget, Matrix, Rational};
//!
//! let m = Matrix::from_rows([[0, 2], [-1, 1]]);
//! assert_eq!(classes::semidefinite(&m, &Budget::unlimited()).name(), "no");
//! let block = classes::TwoByTwo::of(&m, 0, 1);
//! assert!(block.is_sufficient());
//! assert_eq!(block.handicap().expect("it is sufficient").bounds(64).0, Rational::from(1) / Rational::from(4));
//! ```

mod criteria;
mod csizmadia;
mod definite;
mod two_by_two;

pub use criteria::{is_triangular, order_two_witness, rank_one, triangular, zero_diagonal_violation};
pub use csizmadia::{csizmadia, csizmadia_handicap, csizmadia_weights, csizmadia_witness};
pub use definite::{definiteness, is_skew, semidefinite};
pub use fractions::{Budget, Definiteness, Entry, Integer, Matrix, MatrixError, Rational, Stopped, ndarray};
pub use two_by_two::{ClosedForm, TwoByTwo};
pub use verdict::{Kappa, Property, Side, Verdict, Witness, kappa};
