//! The answers for a stack. A report takes longer to write than a small matrix to decide, so it waits until it is asked for.

use crate::stack::Stack;
use crate::values::invalid;
use commands::{Common, Decided, Held, Job, Plan};
use fractions::Budget;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyType};

pub enum Answer {
    Json(String),
    Decided(Box<Decided>),
}

/// A sequence of JSON texts.
#[pyclass(frozen, sequence, module = "suffmat._native")]
pub struct Answers {
    pub stack: Stack,
    pub common: Common,
    pub plan: Plan,
    pub all: Vec<Answer>,
}

impl Answers {
    /// Runs the whole command on one matrix, or only writes its report if it is `decided`.
    pub fn json(&self, number: usize, decided: Option<&Decided>, budget: &Budget) -> PyResult<String> {
        let mut job = Job::new(self.plan.files[0].clone(), self.common.clone(), budget, |_| {});
        job.memory.insert(job.file.clone(), Held::Matrix(self.stack.get(number)?));
        job.decided = decided.cloned();
        self.plan.run(&job).map(|report| job.json(report).to_string()).map_err(|error| invalid(format!("{error:#}")))
    }
}

#[pymethods]
impl Answers {
    fn __len__(&self) -> usize {
        self.all.len()
    }

    fn __getitem__(&self, number: usize) -> PyResult<String> {
        match self.all.get(number) {
            Some(Answer::Json(json)) => Ok(json.clone()),
            Some(Answer::Decided(decided)) => self.json(number, Some(decided), &Budget::unlimited()),
            None => Err(PyIndexError::new_err("the stack has no such matrix")),
        }
    }

    /// It is pickled as a list.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, (Vec<String>,))> {
        let texts = (0..self.all.len()).map(|number| self.__getitem__(number)).collect::<PyResult<_>>()?;
        Ok((py.get_type::<PyList>(), (texts,)))
    }

    /// A byte for each matrix: 0 for no, 1 for yes and 2 for undecided. `None` if only the texts tell.
    fn verdicts(&self) -> Option<Vec<u8>> {
        let code = |answer: &Answer| match answer {
            Answer::Decided(decided) => Some(decided.holds().map_or(2, u8::from)),
            Answer::Json(_) => None,
        };
        self.all.iter().map(code).collect()
    }
}
