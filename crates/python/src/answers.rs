//! One command on many matrices. Each thread takes whole matrices, since small ones are not worth sharing.
//!
//! A report takes longer to write than a small matrix to decide, so it waits until it is asked for.

use crate::interruptible::pool;
use crate::stack::Stack;
use crate::values::invalid;
use commands::{Common, Decided, Held, Job, Plan};
use fractions::Budget;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyType};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

enum Answer {
    Json(String),
    Decided(Box<Decided>),
}

/// A sequence of JSON texts.
#[pyclass(frozen, sequence, module = "suffmat._native")]
pub struct Answers {
    stack: Stack,
    common: Common,
    plan: Plan,
    all: Vec<Answer>,
}

impl Answers {
    /// The answer for each matrix, or the first error. The budget's progress is the share of them that is done.
    pub fn find(stack: Stack, common: Common, plan: Plan, threads: usize, budget: &Budget) -> PyResult<Self> {
        let (count, next) = (stack.count()?, AtomicUsize::new(0));
        let mut answers = Self { stack, common, plan, all: Vec::new() };
        let results: Vec<OnceLock<PyResult<Answer>>> = (0..count).map(|_| OnceLock::new()).collect();
        let run_one = |number: usize, budget: &Budget| {
            let Self { stack, common, plan, .. } = &answers;
            Ok(match plan.question(common) {
                Some(question) => Answer::Decided(Box::new(question.decide(&stack.get(number)?.matrix, budget))),
                None => Answer::Json(answers.json(number, None, budget)?),
            })
        };
        let work = || {
            let own_budget = &budget.with_own_progress();
            while let number = next.fetch_add(1, Relaxed)
                && number < count
                && budget.check().is_ok()
            {
                if results[number].get_or_init(|| run_one(number, own_budget)).is_err() {
                    next.store(count, Relaxed);
                }
                budget.add_progress(1.0 / count as f64);
            }
        };
        let threads = Some(threads)
            .filter(|&threads| threads > 0)
            .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        // With fewer matrices than threads, each gets several.
        let workers = threads.min(count);
        let pools = (0..workers).map(|_| pool(threads / workers)).collect::<PyResult<Vec<_>>>()?;
        budget.begin("matrices of the stack");
        std::thread::scope(|scope| pools.iter().for_each(|pool| drop(scope.spawn(|| pool.install(work)))));
        let named = |(number, result): (usize, PyResult<Answer>)| {
            result.map_err(|error| {
                invalid(format!("matrix {number} of the stack: {}", Python::attach(|py| error.value(py).to_string())))
            })
        };
        answers.all =
            results.into_iter().map_while(OnceLock::into_inner).enumerate().map(named).collect::<PyResult<_>>()?;
        Ok(answers)
    }

    /// Runs the whole command on one matrix, or only writes its report if it is `decided`.
    fn json(&self, number: usize, decided: Option<&Decided>, budget: &Budget) -> PyResult<String> {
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
