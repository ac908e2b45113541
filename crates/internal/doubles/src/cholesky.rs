//! Dense symmetric systems and products, for the semidefinite programs. The feature `lapack` moves them to LAPACK.

#[cfg_attr(feature = "lapack", path = "cholesky/lapack.rs")]
#[cfg_attr(not(feature = "lapack"), path = "cholesky/pure.rs")]
mod backend;

use budget::{Budget, Stopped};
use ndarray::{Array1, Array2, ArrayRef1, ArrayRef2};

/// The name of the back end in this build.
pub const BACKEND: &str = backend::NAME;

/// The Cholesky factorisation of a symmetric matrix.
pub struct Cholesky(backend::Cholesky);

impl Cholesky {
    /// `None` when the matrix does not appear positive definite.
    pub fn new(matrix: &ArrayRef2<f64>, budget: &Budget) -> Result<Option<Self>, Stopped> {
        if matrix.is_empty() || !matrix.iter().all(|entry| entry.is_finite()) {
            return Ok(None);
        }
        Ok(backend::Cholesky::new(matrix, budget)?.map(Self))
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
    pub fn inverse(&self, budget: &Budget) -> Result<Array2<f64>, Stopped> {
        self.0.inverse(budget)
    }
}

/// The product of two matrices.
pub fn product(left: &ArrayRef2<f64>, right: &ArrayRef2<f64>, budget: &Budget) -> Result<Array2<f64>, Stopped> {
    backend::product(left, right, budget)
}
