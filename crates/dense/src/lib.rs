//! The dense floating-point linear algebra of the workspace.
//!
//! The default back end is nalgebra, in pure Rust. The feature `lapack` switches to `ndarray-linalg`.
//! Results only ever guide a search; nothing is decided by them.
//!
//! This crate serves the others of the workspace, and may change in any release.
//!
//! ```
//! use ndarray::array;
//!
//! let factor = dense::Cholesky::new(&array![[4.0, 2.0], [2.0, 2.0]]).expect("it is definite");
//! assert!((factor.solve(&array![6.0, 4.0])[0] - 1.0).abs() < 1e-12);
//! ```

#[cfg_attr(feature = "lapack", path = "lapack.rs")]
#[cfg_attr(not(feature = "lapack"), path = "pure.rs")]
mod backend;
mod pivot;

pub use pivot::{Storage, pivot};

use ndarray::{Array1, Array2, ArrayRef1, ArrayRef2};

/// The name of the back end in this build.
pub const BACKEND: &str = backend::NAME;

fn is_finite(matrix: &ArrayRef2<f64>) -> bool {
    !matrix.is_empty() && matrix.iter().all(|entry| entry.is_finite())
}

/// The Cholesky factorisation of a symmetric matrix.
pub struct Cholesky(backend::Cholesky);

impl Cholesky {
    /// `None` when the matrix does not appear positive definite.
    pub fn new(matrix: &ArrayRef2<f64>) -> Option<Self> {
        is_finite(matrix).then(|| backend::Cholesky::new(matrix)).flatten().map(Self)
    }

    /// The natural logarithm of the determinant.
    pub fn ln_determinant(&self) -> f64 {
        self.0.ln_determinant()
    }

    /// The solution of the system with this right-hand side.
    pub fn solve(&self, right: &ArrayRef1<f64>) -> Array1<f64> {
        self.0.solve(right)
    }

    /// The inverse matrix.
    pub fn inverse(&self) -> Array2<f64> {
        self.0.inverse()
    }
}

/// The least eigenvalue of a symmetric matrix, with a unit eigenvector.
pub fn least_eigenpair(matrix: &ArrayRef2<f64>) -> Option<(f64, Array1<f64>)> {
    is_finite(matrix).then(|| backend::least_eigenpair(matrix)).flatten()
}
