//! Deadlines, cancellation and progress.

use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// The budget ran out or was cancelled before there was an answer.
///
/// A function that needs every entry of a matrix also returns this for one that is past its order limit.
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
    counter: Option<Counter>,
    progress: Arc<AtomicU64>,
    phase: Arc<Mutex<&'static str>>,
    parent: Option<Budget>,
}

/// The work that has been spent on a budget and on those derived from it, and the most that may be.
#[derive(Debug)]
struct Counter {
    done: AtomicU64,
    limit: u64,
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
        Self(Arc::new(self.derived()))
    }

    /// A derived budget that also stops `limit` from now.
    pub fn with_time_limit(&self, limit: Duration) -> Self {
        Self(Arc::new(State { deadline: Instant::now().checked_add(limit), ..self.derived() }))
    }

    /// A derived budget that also stops after `checks` calls of [`Budget::check`].
    ///
    /// Unlike a clock, it stops single-threaded work at the same place in every run.
    pub fn with_check_limit(&self, checks: u64) -> Self {
        let checks_left = Some(AtomicI64::new(checks.try_into().unwrap_or(i64::MAX)));
        Self(Arc::new(State { checks_left, ..self.derived() }))
    }

    /// A derived budget whose phase and progress are not its parent's.
    pub fn with_own_progress(&self) -> Self {
        Self(Arc::new(State { parent: Some(self.clone()), ..State::default() }))
    }

    fn derived(&self) -> State {
        State {
            cancelled: Arc::default(),
            deadline: None,
            checks_left: None,
            counter: None,
            progress: Arc::clone(&self.0.progress),
            phase: Arc::clone(&self.0.phase),
            parent: Some(self.clone()),
        }
    }

    /// Its own state, and those of the budgets that it derives from.
    fn chain(&self) -> impl Iterator<Item = &State> {
        std::iter::successors(Some(&*self.0), |state| state.parent.as_ref().map(|parent| &*parent.0))
    }

    pub(crate) fn counting(&self, limit: u64) -> Self {
        let counter = Some(Counter { done: AtomicU64::new(0), limit });
        Self(Arc::new(State { counter, ..self.derived() }))
    }

    pub(crate) fn count(&self, work: u64) {
        for counter in self.chain().filter_map(|state| state.counter.as_ref()) {
            counter.done.fetch_add(work, Relaxed);
        }
    }

    pub(crate) fn counted(&self) -> u64 {
        let nearest = self.chain().find_map(|state| state.counter.as_ref());
        nearest.map_or(0, |counter| counter.done.load(Relaxed))
    }

    pub(crate) fn deadline(&self) -> Option<Instant> {
        self.chain().filter_map(|state| state.deadline).min()
    }

    /// Stops everything that runs on this budget or on one derived from it.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Fails once the work should stop.
    pub fn check(&self) -> Result<(), Stopped> {
        let has_ended = |state: &State| {
            state.cancelled.load(Relaxed)
                || state.deadline.is_some_and(|deadline| Instant::now() >= deadline)
                || state.checks_left.as_ref().is_some_and(|left| left.fetch_sub(1, Relaxed) <= 0)
                || state.counter.as_ref().is_some_and(|counter| counter.done.load(Relaxed) > counter.limit)
        };
        if self.chain().any(has_ended) { Err(Stopped) } else { Ok(()) }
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
