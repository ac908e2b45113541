//! Exact arithmetic on matrices: pivots, linear systems, definiteness and graphs.
//!
//! Nothing here knows of matrix classes. Every operation that can run long takes a [`Budget`].
//!
//! This crate serves the others of the workspace, and may change in any release.
//! The crate `exact` is its stable part.
//!
//! ```
//! use fractions::{Budget, Matrix, Tableau, integer_rows};
//!
//! let budget = &Budget::unlimited();
//! let mut tableau = Tableau::new(&integer_rows(&Matrix::from_rows([[2, 1], [1, 3]]), budget)?.0);
//! assert_eq!(tableau.pivot(&[0, 1], budget)?, 1);
//! assert_eq!(tableau.denominator(), 5.into());
//! # Ok::<(), budget::Unfinished>(())
//! ```

mod algebra;
mod definite;
mod elimination;
pub mod graph;
mod inequalities;
mod integer_matrix;
pub mod lifting;
pub mod lu;
mod matrix;
mod modular;
pub mod nonzeros;
pub mod number;
mod random;
mod sparse;
mod tableau;
mod wide;

pub use algebra::{determinant, integer_rows, solve};
pub use budget::{Budget, Stopped};
pub use dashu_int::IBig as Integer;
pub use dashu_ratio::RBig as Rational;
pub use definite::{Definiteness, QuadraticForm};
pub use inequalities::{Feasibility, Inequalities};
pub use integer_matrix::IntegerMatrix;
pub use matrix::{Entry, Matrix, MatrixError, doubles_of, fits_in_doubles, largest_dense, nonzeros_of, require_dense};
pub use ndarray;
pub use nonzeros::{Nonzeros, Value};
pub use number::Signed;
pub use random::Random;
pub use sparse::SparseMatrix;
pub use tableau::Tableau;
pub use wide::Wide;
