//! Runs long work without the GIL, while Python still sees Ctrl-C.

use crate::convert::invalid;
use arithmetic::Budget;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

const POLLING: Duration = Duration::from_millis(50);

/// The time limit in seconds, and the number of threads.
pub type Limits = (Option<f64>, Option<usize>);

pub fn run<T: Send + 'static>(
    py: Python<'_>,
    (seconds, threads): Limits,
    work: impl FnOnce(&Budget) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let limit = seconds
        .map(Duration::try_from_secs_f64)
        .transpose()
        .map_err(|_| invalid("the time limit must be a number of seconds"))?;
    let budget = Budget::unlimited().with_time_limit(limit.unwrap_or(Duration::MAX));
    // A pool of its own for each call, since the threads of a global one would not survive a fork.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build().map_err(invalid)?;
    let ((sender, mut receiver), shared) = (mpsc::channel(), budget.clone());
    std::thread::spawn(move || sender.send(pool.install(|| work(&shared))).is_ok());
    loop {
        let received;
        (received, receiver) = py.detach(move || (receiver.recv_timeout(POLLING), receiver));
        match received {
            Ok(result) => return result,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("an internal check of suffmat failed"));
            }
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| budget.cancel())?,
        }
    }
}
