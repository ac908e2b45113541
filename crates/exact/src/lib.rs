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
pub use definite::{Definiteness, QuadraticForm};
pub use inequalities::{Feasibility, Inequalities};
pub use integer_matrix::IntegerMatrix;
pub use matrix::{Entry, Matrix, MatrixError};
pub use ndarray;
pub use number::Signed;
pub use random::Random;
pub use sparse::SparseMatrix;
pub use tableau::Tableau;
pub use wide::Wide;
