//! The exact matrix and the time budget that the other crates take.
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

pub use fractions::{Budget, Definiteness, Entry, Integer, Matrix, MatrixError, Rational, Stopped, ndarray};

/// Making and converting single numbers.
pub mod number {
    pub use fractions::number::{from_f64, parse_fraction, ratio, rationals, to_f64};
}
