//! Runs long work without the GIL, while Python still sees Ctrl-C and hears of the progress.

use crate::values::invalid;
use fractions::Budget;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const POLLING: Duration = Duration::from_millis(50);
/// How long the work gets to stop by itself. Only a sparse factorisation or a blocked read takes longer.
const GRACE: Duration = Duration::from_millis(800);
const STACK_BYTES: usize = 16 << 20;

/// A pool for one call, since the threads of a global one would not survive a fork. Zero stands for all cores.
pub fn pool(threads: usize) -> PyResult<rayon::ThreadPool> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build().map_err(invalid)
}

/// An exception from a signal or from `on_progress` cancels the budget. It is raised once the work has stopped.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    budget: &Budget,
    on_progress: Option<Bound<'_, PyAny>>,
    may_be_left: impl Fn() -> bool,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let ((sender, mut receiver), mut raised) = (mpsc::channel(), None);
    let mut cancelled_at = None;
    std::thread::spawn(move || sender.send(work()).is_ok());
    loop {
        let received;
        (received, receiver) = py.detach(move || (receiver.recv_timeout(POLLING), receiver));
        match received {
            Ok(result) => return raised.map_or(result, Err),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("an internal check of suffmat failed"));
            }
            Err(RecvTimeoutError::Timeout) if raised.is_none() => {
                let report =
                    |callback: &Bound<'_, PyAny>| callback.call1((budget.phase(), budget.progress())).map(drop);
                raised = py.check_signals().and_then(|()| on_progress.iter().try_for_each(report)).err();
                if raised.is_some() {
                    budget.cancel();
                    cancelled_at = Some(Instant::now());
                }
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Some(error) =
            raised.take_if(|_| cancelled_at.is_some_and(|moment| moment.elapsed() > GRACE) && may_be_left())
        {
            return Err(error);
        }
    }
}
