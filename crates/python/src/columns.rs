//! The answers for many right-hand sides.

use commands::{Job, ManyAnswers};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use std::sync::Arc;

/// A sequence of JSON texts, each of which is written when it is asked for.
#[pyclass(frozen, sequence, module = "suffmat._native")]
pub struct Endings {
    pub job: Arc<Job>,
    pub answers: Arc<dyn ManyAnswers>,
}

#[pymethods]
impl Endings {
    fn __len__(&self) -> usize {
        self.answers.count()
    }

    fn __getitem__(&self, column: usize) -> PyResult<String> {
        let text = (column < self.answers.count()).then(|| self.answers.json(&self.job, column));
        text.ok_or_else(|| PyIndexError::new_err("there is no such column"))
    }

    fn statuses(&self) -> Vec<&'static str> {
        (0..self.answers.count()).map(|column| self.answers.status(column)).collect()
    }

    /// The bytes of each u in doubles, one after another. A missing one is NaN.
    fn doubles(&self) -> Vec<u8> {
        let order = *self.job.facts.order.get().unwrap_or(&0);
        let mut bytes = Vec::with_capacity(8 * order * self.answers.count());
        for column in 0..self.answers.count() {
            for entry in self.answers.doubles(column).unwrap_or_else(|| vec![f64::NAN; order]) {
                bytes.extend_from_slice(&entry.to_le_bytes());
            }
        }
        bytes
    }
}
