//! Many matrices, as Python hands them over.

use crate::matrix::{self, Matrix};
use crate::values::Values;
use commands::Input;
use pyo3::prelude::*;

#[derive(FromPyObject)]
pub enum Stack {
    /// The height and the width of each matrix, and all their entries.
    Packed(usize, usize, Values),
    Listed(Vec<Py<Matrix>>),
}

impl Stack {
    pub fn count(&self) -> PyResult<usize> {
        match self {
            Self::Packed(height, width, values) => {
                matrix::check_shape(*height, *width, height * width).map(|()| values.count() / (height * width))
            }
            Self::Listed(matrices) => Ok(matrices.len()),
        }
    }

    pub fn get(&self, number: usize) -> PyResult<Input> {
        match self {
            &Self::Packed(order, _, ref values) => matrix::assemble_dense(order, values, number * order * order),
            Self::Listed(matrices) => Ok(matrices[number].get().input.clone()),
        }
    }
}
