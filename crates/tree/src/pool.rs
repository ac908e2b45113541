//! Shares the subtrees among threads. A busy thread gives its largest waiting one to an idle thread.

use crate::search::{End, Search, Sink, Statistics};
use crate::task::Task;
use crate::walker::{Ending, Walker, is_past};
use arithmetic::Budget;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

impl Search {
    /// Searches below `tasks`, the last first, until all are proved, one is refuted or time is up.
    pub fn run(
        &self,
        tasks: Vec<Task>,
        pause: Option<Instant>,
        sink: Option<Sink<'_>>,
        budget: &Budget,
    ) -> (End, Statistics) {
        let pool = Pool {
            search: self,
            sink,
            pause,
            budget: budget.child(),
            threads: rayon::current_num_threads(),
            workers: AtomicUsize::new(1),
            state: Mutex::new((End::Open(tasks), Statistics::default())),
        };
        rayon::in_place_scope(|scope| pool.work(scope));
        pool.state.into_inner().expect("no worker panicked")
    }

    /// Visits only the top node of `task`.
    pub fn expand(&self, task: Task, sink: Option<Sink<'_>>, budget: &Budget) -> (End, Statistics) {
        let mut walker = Walker::new(self, sink, budget);
        // Its children are wanted, however quickly they would be settled.
        walker.strategy.zero_pivots_last = 0;
        let end = match walker.walk(task, Some(Instant::now()), |_| {}) {
            Ending::Refuted(piece, witness) => End::Refuted(piece, witness),
            Ending::Left(tasks) => End::Open(tasks),
        };
        (end, walker.statistics)
    }
}

struct Pool<'a> {
    search: &'a Search,
    sink: Option<Sink<'a>>,
    pause: Option<Instant>,
    budget: Budget,
    threads: usize,
    workers: AtomicUsize,
    state: Mutex<(End, Statistics)>,
}

impl Pool<'_> {
    fn lock(&self) -> std::sync::MutexGuard<'_, (End, Statistics)> {
        self.state.lock().expect("no worker panicked")
    }

    fn work<'scope>(&'scope self, scope: &rayon::Scope<'scope>) {
        let mut walker = Walker::new(self.search, self.sink, &self.budget);
        while let Some(task) = self.take() {
            match walker.walk(task, self.pause, |walker| self.share(walker, scope)) {
                Ending::Left(tasks) => self.put(tasks.into_iter().rev()),
                Ending::Refuted(piece, witness) => {
                    self.lock().0 = End::Refuted(piece, witness);
                    self.budget.cancel();
                }
            }
            if is_past(self.pause) {
                break;
            }
        }
        self.workers.fetch_sub(1, Relaxed);
        self.lock().1 += walker.statistics;
    }

    fn take(&self) -> Option<Task> {
        match &mut self.lock().0 {
            End::Open(tasks) if self.budget.check().is_ok() => tasks.pop(),
            _ => None,
        }
    }

    fn put(&self, new: impl IntoIterator<Item = Task>) {
        if let End::Open(tasks) = &mut self.lock().0 {
            tasks.extend(new);
        }
    }

    fn share<'scope>(&'scope self, walker: &mut Walker<'_>, scope: &rayon::Scope<'scope>) {
        if self.workers.load(Relaxed) >= self.threads {
            return;
        }
        if matches!(&self.lock().0, End::Open(tasks) if tasks.is_empty()) {
            let Some(task) = walker.give_away() else { return };
            self.put([task]);
        }
        self.workers.fetch_add(1, Relaxed);
        scope.spawn(|scope| self.work(scope));
    }
}
