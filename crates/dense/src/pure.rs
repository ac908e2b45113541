//! The back end in pure Rust.

use nalgebra::{DMatrix, DVector, Dyn};
use ndarray::{Array1, Array2, ArrayRef1, ArrayRef2};

pub(crate) const NAME: &str = "nalgebra";

fn matrix_from(array: &ArrayRef2<f64>) -> DMatrix<f64> {
    DMatrix::from_fn(array.nrows(), array.ncols(), |i, j| array[(i, j)])
}

pub(crate) struct Cholesky(nalgebra::Cholesky<f64, Dyn>);

impl Cholesky {
    pub(crate) fn new(matrix: &ArrayRef2<f64>) -> Option<Self> {
        matrix_from(matrix).cholesky().map(Self)
    }

    pub(crate) fn ln_determinant(&self) -> f64 {
        self.0.ln_determinant()
    }

    pub(crate) fn solve(&self, right: &ArrayRef1<f64>) -> Array1<f64> {
        self.0.solve(&DVector::from_vec(right.to_vec())).iter().copied().collect()
    }

    pub(crate) fn inverse(&self) -> Array2<f64> {
        // Inverting the triangle and multiplying is several times faster than nalgebra's own inverse.
        let lower = self.0.l_dirty();
        let order = lower.nrows();
        let mut transposed = Array2::eye(order);
        for (j, mut row) in transposed.rows_mut().into_iter().enumerate() {
            let x: &mut [f64] = row.as_slice_mut().expect("rows are contiguous");
            for k in j..order {
                let column = &lower.as_slice()[k * order..][k..order];
                let (head, rest) = x[k..].split_first_mut().expect("k is an index");
                *head /= column[0];
                rest.iter_mut().zip(&column[1..]).for_each(|(entry, below)| *entry -= *head * below);
            }
        }
        transposed.dot(&transposed.t())
    }
}

pub(crate) fn least_eigenpair(matrix: &ArrayRef2<f64>) -> Option<(f64, Array1<f64>)> {
    let eigen = matrix_from(matrix).try_symmetric_eigen(f64::EPSILON, 100 * matrix.nrows())?;
    let least = eigen.eigenvalues.imin();
    Some((eigen.eigenvalues[least], eigen.eigenvectors.column(least).iter().copied().collect()))
}
