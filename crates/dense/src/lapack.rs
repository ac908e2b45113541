//! The back end on LAPACK.

use ndarray::{Array1, Array2, ArrayRef1, ArrayRef2, OwnedRepr};
use ndarray_linalg::{CholeskyFactorized, DeterminantC, EighInto, FactorizeCInto, InverseC, SolveC, UPLO};

pub(crate) const NAME: &str = "lapack";

fn contiguous(array: &ArrayRef2<f64>) -> Array2<f64> {
    Array2::from_shape_fn(array.dim(), |place| array[place])
}

pub(crate) struct Cholesky(CholeskyFactorized<OwnedRepr<f64>>);

impl Cholesky {
    pub(crate) fn new(matrix: &ArrayRef2<f64>) -> Option<Self> {
        contiguous(matrix).factorizec_into(UPLO::Lower).ok().map(Self)
    }

    pub(crate) fn ln_determinant(&self) -> f64 {
        self.0.ln_detc()
    }

    pub(crate) fn solve(&self, right: &ArrayRef1<f64>) -> Array1<f64> {
        self.0.solvec(&Array1::from_vec(right.to_vec())).expect("the factor is regular")
    }

    pub(crate) fn inverse(&self) -> Array2<f64> {
        self.0.invc().expect("the factor is regular")
    }
}

pub(crate) fn least_eigenpair(matrix: &ArrayRef2<f64>) -> Option<(f64, Array1<f64>)> {
    let (values, vectors) = contiguous(matrix).eigh_into(UPLO::Lower).ok()?;
    Some((values[0], vectors.column(0).to_owned()))
}
