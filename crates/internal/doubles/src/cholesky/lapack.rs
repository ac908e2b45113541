//! The back end on LAPACK. Its calls cannot be interrupted.

use budget::{Budget, Stopped, work};
use ndarray::{Array1, Array2, ArrayRef1, ArrayRef2, OwnedRepr};
use ndarray_linalg::{CholeskyFactorized, DeterminantC, FactorizeCInto, InverseC, SolveC, UPLO};

pub(crate) const NAME: &str = "lapack";

pub(crate) struct Cholesky(CholeskyFactorized<OwnedRepr<f64>>);

impl Cholesky {
    pub(crate) fn new(matrix: &ArrayRef2<f64>, budget: &Budget) -> Result<Option<Self>, Stopped> {
        let order = matrix.nrows();
        work::spend(budget, work::of_product(order, order, order) / 6)?;
        let contiguous = Array2::from_shape_fn(matrix.dim(), |place| matrix[place]);
        Ok(contiguous.factorizec_into(UPLO::Lower).ok().map(Self))
    }

    pub(crate) fn ln_determinant(&self) -> f64 {
        self.0.ln_detc()
    }

    pub(crate) fn solve(&self, right: &ArrayRef1<f64>) -> Array1<f64> {
        self.0.solvec(&Array1::from_vec(right.to_vec())).expect("the factor is regular")
    }

    pub(crate) fn inverse(&self, budget: &Budget) -> Result<Array2<f64>, Stopped> {
        let order = self.0.factor.nrows();
        work::spend(budget, work::of_product(order, order, order) / 3)?;
        Ok(self.0.invc().expect("the factor is regular"))
    }
}

pub(crate) fn product(left: &ArrayRef2<f64>, right: &ArrayRef2<f64>, budget: &Budget) -> Result<Array2<f64>, Stopped> {
    work::spend(budget, work::of_product(left.nrows(), right.nrows(), right.ncols()))?;
    Ok(left.dot(right))
}
