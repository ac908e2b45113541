//! One command on many matrices. Each thread takes whole matrices, since small ones are not worth sharing.

use crate::answers::{Answer, Answers};
use crate::interruptible::pool;
use crate::matrix::{self, Matrix};
use crate::values::{Values, invalid};
use commands::{Common, Input, Plan};
use fractions::Budget;
use pyo3::prelude::*;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(FromPyObject)]
pub enum Stack {
    /// The height and the width of each matrix, and all their entries.
    Packed(usize, usize, Values),
    Listed(Vec<Py<Matrix>>),
}

impl Stack {
    fn count(&self) -> PyResult<usize> {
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

    /// The answer for each matrix, or the first error. The budget's progress is the share of them that is done.
    pub fn run(self, common: Common, plan: Plan, threads: usize, budget: &Budget) -> PyResult<Answers> {
        let (count, next) = (self.count()?, AtomicUsize::new(0));
        let mut answers = Answers { stack: self, common, plan, all: Vec::new() };
        let results: Vec<OnceLock<PyResult<Answer>>> = (0..count).map(|_| OnceLock::new()).collect();
        let run_one = |number: usize, budget: &Budget| {
            let Answers { stack, common, plan, .. } = &answers;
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
}
