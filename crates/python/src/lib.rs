//! The native half of the Python package. `suffmat/__init__.py` is its public face.
//!
//! It runs the crate `commands` on matrices in memory, and returns the JSON that the binary would print.
//!
//! ```python
//! import suffmat
//! assert suffmat.check([[1, 0], [4, 1]]).verdict == "yes"
//! ```
#![cfg(feature = "extension")]

mod answers;
mod columns;
mod interruptible;
mod matrix;
mod stack;
mod values;

use answers::Answers;
use columns::Endings;
use commands::{Held, Job};
use formats::Labels;
use fractions::{Budget, Integer};
use matrix::Matrix;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use stack::Stack;
use std::collections::HashMap;
use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use values::{Values, invalid};

/// What a name in the command stands for. `None` takes the matrix that the command writes.
#[derive(FromPyObject)]
enum Operand {
    Matrix(Py<Matrix>),
    Bytes(PyBackedBytes),
    /// With its labels.
    Vector(Values, Option<Vec<String>>),
    /// The same for an array by rows with so many columns, whose entries need not be finite.
    Columns(Values, Option<Vec<String>>, usize),
}

fn held(operand: Option<Operand>) -> PyResult<Held> {
    Ok(match operand {
        Some(Operand::Matrix(matrix)) => Held::Matrix(matrix.get().input.clone()),
        Some(Operand::Bytes(bytes)) => Held::Bytes(bytes.to_vec()),
        Some(Operand::Vector(values, labels)) => Held::Vector(values.vector()?, Labels::new(values.count(), labels)),
        Some(Operand::Columns(values, labels, count)) => {
            let columns = values.columns(count)?;
            let labels = Labels::new(columns.length(), labels);
            Held::Columns(columns, labels)
        }
        None => Held::Output,
    })
}

type Results = (String, Vec<String>, Option<Matrix>, Option<Endings>);

/// An OSError where a file is at fault, and otherwise a ValueError.
fn exception(job: &Job, error: &anyhow::Error) -> PyErr {
    let is_file = !job.memory.contains_key(&job.file);
    let message = if is_file { format!("{}: {error:#}", job.file.display()) } else { format!("{error:#}") };
    match error.chain().find_map(|cause| cause.downcast_ref::<io::Error>()) {
        Some(cause) => io::Error::new(cause.kind(), message).into(),
        None => invalid(message),
    }
}

/// The JSON, the notes, the matrix that the command wrote, and the answers for its columns.
#[pyfunction]
fn run(
    py: Python<'_>,
    words: Vec<OsString>,
    operands: HashMap<PathBuf, Option<Operand>>,
    threads: usize,
    on_progress: Option<Bound<'_, PyAny>>,
) -> PyResult<Results> {
    let ((common, plan), (sender, notes)) = (commands::parse(words).map_err(invalid)?, mpsc::channel());
    let mut job = Job::new(plan.files[0].clone(), common, &Budget::unlimited(), move |note| drop(sender.send(note)));
    job.memory = operands.into_iter().map(|(name, operand)| Ok((name, held(operand)?))).collect::<PyResult<_>>()?;
    let (job, pool) = (Arc::new(job), interruptible::pool(threads)?);
    let shared = Arc::clone(&job);
    let work = move || {
        let report = pool.install(|| plan.run(&shared)).map_err(|error| exception(&shared, &error))?;
        let endings = shared.facts.answers.get().cloned().map(|answers| Endings { job: Arc::clone(&shared), answers });
        Ok((shared.json(report).to_string(), shared.facts.kept.get().map(Matrix::from), endings))
    };
    let (json, kept, endings) = interruptible::run(py, &job.budget, on_progress, || job.may_be_left(), work)?;
    Ok((json, notes.try_iter().collect(), kept, endings))
}

/// The JSON for each matrix of the stack.
#[pyfunction]
fn run_each(
    py: Python<'_>,
    words: Vec<OsString>,
    stack: Stack,
    threads: usize,
    on_progress: Option<Bound<'_, PyAny>>,
) -> PyResult<Answers> {
    let ((common, plan), budget) = (commands::parse(words).map_err(invalid)?, Budget::unlimited());
    let shared = budget.clone();
    interruptible::run(py, &budget, on_progress, || true, move || Answers::find(stack, common, plan, threads, &shared))
}

/// An integer in the other base. Python's own conversion of long decimals is limited, and slow.
#[pyfunction]
fn rebase(digits: &str, to_hexadecimal: bool) -> PyResult<String> {
    let value = Integer::from_str_radix(digits, if to_hexadecimal { 10 } else { 16 }).map_err(invalid)?;
    Ok(if to_hexadecimal { format!("{value:x}") } else { value.to_string() })
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::{Answers, Endings, Matrix, rebase, run, run_each};
}
