//! Exact matrices and the arithmetic that the other crates share.
//!
//! Nothing here knows of matrix classes. Every operation that can run long takes a [`Budget`].
//!
//! ```
//! use exact::{Budget, Matrix, Rational, ndarray::array};
//!
//! let m = Matrix::from_array(&array![[2.0, 0.5], [1.0, 1.0]])?;
//! assert_eq!(m.determinant(&Budget::unlimited())?, Rational::from(3) / Rational::from(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod budget;
mod definite;
#[doc(hidden)]
pub mod graph;
mod inequalities;
mod integer_matrix;
mod lifting;
mod matrix;
mod modular;
pub mod number;
mod random;
mod sparse;
mod tableau;
mod wide;

pub use budget::{Budget, Stopped};
pub use dashu_int::IBig as Integer;
pub use dashu_ratio::RBig as Rational;
pub use definite::Definiteness;
pub use matrix::{Entry, Matrix, MatrixError};
pub use ndarray;

// These serve the other crates of the workspace.
#[doc(hidden)]
pub use {
    definite::QuadraticForm, inequalities::Feasibility, inequalities::Inequalities, integer_matrix::IntegerMatrix,
    number::Signed, random::Random, sparse::SparseMatrix, tableau::Tableau, wide::Wide,
};
