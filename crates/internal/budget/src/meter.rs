//! Lets a search pause when its allowance is spent, and go on later from the same place.
//!
//! A search is written as a plain `async fn`, which says `meter.step(work).await?` before each costly step. The
//! compiler keeps its variables across a pause. There is no thread and no runtime: [`Pausable::run`] is all that drives it.

use crate::work::{self, Work};
use crate::{Budget, Stopped, Unfinished};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::task::{Context, Poll, Waker};

/// A search that cannot pause starts again with this many times the work.
const RESTART_GROWTH: u64 = 4;

/// What a search has been allowed, and what it has spent.
#[derive(Clone, Debug)]
pub struct Meter {
    budget: Budget,
    allowed: Arc<AtomicU64>,
}

impl Meter {
    fn new(budget: &Budget) -> Self {
        Self { budget: work::allow(budget, Work::MAX), allowed: Arc::default() }
    }

    /// Runs a search from start to end.
    pub fn without_pauses<T>(budget: &Budget, search: impl AsyncFnOnce(&Self) -> T) -> T {
        let meter = Self::new(budget);
        meter.allowed.store(Work::MAX, Relaxed);
        match std::pin::pin!(search(&meter)).poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => result,
            Poll::Pending => unreachable!("every step is allowed"),
        }
    }

    /// For the calls within a step. What they spend counts as well.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// What is left of the allowance.
    pub fn left(&self) -> Work {
        self.allowed.load(Relaxed).saturating_sub(work::done(&self.budget))
    }

    /// Pauses until the allowance covers `work`. It is for a step that counts its work itself.
    pub async fn wait_for(&self, work: Work) -> Result<(), Stopped> {
        std::future::poll_fn(|_| if self.left() >= work { Poll::Ready(()) } else { Poll::Pending }).await;
        self.budget.check()
    }

    /// Pauses once, whatever is left.
    pub async fn pause(&self) {
        let mut has_paused = false;
        std::future::poll_fn(|_| if std::mem::replace(&mut has_paused, true) { Poll::Ready(()) } else { Poll::Pending })
            .await
    }

    /// Pauses until the allowance covers `work`, and counts it.
    pub async fn step(&self, work: Work) -> Result<(), Stopped> {
        self.wait_for(work).await?;
        work::spend(&self.budget, work)
    }

    /// Runs an `attempt` that cannot pause. If it needs more than the `likely` work, it starts again when more is allowed.
    pub async fn with_restarts<T, E: From<Stopped>>(
        &self,
        likely: Work,
        attempt: impl Fn(&Budget) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut wanted = likely.max(1);
        loop {
            self.wait_for(wanted).await?;
            let limit = self.left();
            let own = work::allow(&self.budget, limit);
            let result = attempt(&own);
            if result.is_ok() || work::done(&own) <= limit {
                return result;
            }
            wanted = limit.saturating_mul(RESTART_GROWTH);
        }
    }
}

/// A search that is under way.
pub struct Pausable<'a, T> {
    meter: Meter,
    search: Pin<Box<dyn Future<Output = Result<T, Unfinished>> + Send + 'a>>,
}

impl<'a, T> Pausable<'a, T> {
    /// Sets up the search that `start` makes. Nothing runs yet.
    pub fn new<F>(budget: &Budget, start: impl FnOnce(Meter) -> F) -> Self
    where
        F: Future<Output = Result<T, Unfinished>> + Send + 'a,
    {
        let meter = Meter::new(budget);
        Self { search: Box::pin(start(meter.clone())), meter }
    }

    /// Adds `allowance` to what it may spend, and goes on. `None` means that it has paused; otherwise it is over.
    pub fn run(&mut self, allowance: Work) -> Option<Result<T, Unfinished>> {
        let allowed = &self.meter.allowed;
        allowed.store(allowed.load(Relaxed).saturating_add(allowance), Relaxed);
        match self.search.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => Some(result),
            Poll::Pending => None,
        }
    }
}

#[test]
fn a_search_pauses_before_a_step_that_it_cannot_afford() {
    let steps = &AtomicU64::new(0);
    let mut search = Pausable::new(&Budget::unlimited(), |meter| async move {
        for _ in 0..3 {
            meter.step(10).await?;
            steps.fetch_add(1, Relaxed);
        }
        Ok("done")
    });
    let turns = [9, 12, 8, 1].map(|allowance| (search.run(allowance), steps.load(Relaxed)));
    assert_eq!(turns, [(None, 0), (None, 2), (None, 2), (Some(Ok("done")), 3)]);
}

#[test]
fn an_attempt_that_cannot_pause_starts_again_with_more() {
    let starts = &AtomicU64::new(0);
    let attempt = |budget: &Budget| {
        starts.fetch_add(1, Relaxed);
        (0..100).try_for_each(|_| work::spend(budget, 1))
    };
    let mut search =
        Pausable::new(&Budget::unlimited(), |meter| async move { Ok(meter.with_restarts(10, attempt).await?) });
    assert_eq!(work::turns(10).find_map(|turn| search.run(turn)), Some(Ok(())));
    assert_eq!(starts.load(Relaxed), 3);
}
