//! Deadlines, cancellation and progress.

use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// The budget ran out or was cancelled before there was an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("stopped before an answer was found")]
pub struct Stopped;

/// Tells long work when to stop. Clones share their state.
///
/// A derived budget stops when its parent does, but cancelling it leaves the parent running.
#[derive(Clone, Debug, Default)]
pub struct Budget(Arc<State>);

#[derive(Debug, Default)]
struct State {
    cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
    checks_left: Option<AtomicI64>,
    progress: Arc<AtomicU64>,
    phase: Arc<Mutex<&'static str>>,
    parent: Option<Budget>,
}

impl Budget {
    /// A budget that stops only when cancelled.
    pub fn unlimited() -> Self {
        Self::default()
    }

    /// A budget that stops once `flag` is set, by a signal handler for instance.
    pub fn cancelled_by(flag: Arc<AtomicBool>) -> Self {
        Self(Arc::new(State { cancelled: flag, ..State::default() }))
    }

    /// A derived budget that can be cancelled by itself.
    pub fn child(&self) -> Self {
        self.derive(None, None)
    }

    /// A derived budget that also stops `limit` from now.
    pub fn with_time_limit(&self, limit: Duration) -> Self {
        self.derive(Instant::now().checked_add(limit), None)
    }

    /// A derived budget that also stops after `checks` calls of [`Budget::check`].
    ///
    /// Unlike a clock, it stops single-threaded work at the same place in every run.
    pub fn with_check_limit(&self, checks: u64) -> Self {
        self.derive(None, Some(AtomicI64::new(checks.try_into().unwrap_or(i64::MAX))))
    }

    /// A derived budget whose phase and progress are not its parent's.
    pub fn with_own_progress(&self) -> Self {
        Self(Arc::new(State { parent: Some(self.clone()), ..State::default() }))
    }

    fn derive(&self, deadline: Option<Instant>, checks_left: Option<AtomicI64>) -> Self {
        Self(Arc::new(State {
            cancelled: Arc::default(),
            deadline,
            checks_left,
            progress: Arc::clone(&self.0.progress),
            phase: Arc::clone(&self.0.phase),
            parent: Some(self.clone()),
        }))
    }

    /// Stops everything that runs on this budget or on one derived from it.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Fails once the work should stop.
    pub fn check(&self) -> Result<(), Stopped> {
        let state = &*self.0;
        if state.cancelled.load(Relaxed)
            || state.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || state.checks_left.as_ref().is_some_and(|left| left.fetch_sub(1, Relaxed) <= 0)
        {
            return Err(Stopped);
        }
        state.parent.as_ref().map_or(Ok(()), Budget::check)
    }

    /// [`Budget::check`] at each step that `period` divides, for steps that are quicker than a look at the clock.
    #[inline]
    pub fn check_at(&self, step: usize, period: usize) -> Result<(), Stopped> {
        if step.is_multiple_of(period) { self.check() } else { Ok(()) }
    }

    /// What the work is doing, as last reported. It is empty before the first report.
    pub fn phase(&self) -> &'static str {
        self.0.phase.lock().map_or("", |phase| *phase)
    }

    /// Reports that a phase of the work begins, of which nothing is finished.
    pub fn begin(&self, phase: &'static str) {
        if let Ok(mut current) = self.0.phase.lock() {
            *current = phase;
        }
        self.set_progress(0.0);
    }

    /// The finished share of the work, from 0 to 1, as last reported.
    pub fn progress(&self) -> f64 {
        f64::from_bits(self.0.progress.load(Relaxed)).clamp(0.0, 1.0)
    }

    /// Reports the finished share of the work.
    pub fn set_progress(&self, share: f64) {
        self.0.progress.store(share.to_bits(), Relaxed);
    }

    /// Reports that a further share of the work is finished.
    pub fn add_progress(&self, share: f64) {
        let add = |bits| Some((f64::from_bits(bits) + share).to_bits());
        let _ = self.0.progress.fetch_update(Relaxed, Relaxed, add);
    }
}
