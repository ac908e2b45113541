//! Shares the subtrees among threads. A busy thread gives its largest waiting one to an idle thread.

use crate::search::{End, Pause, Sink, Statistics, Tree};
use crate::task::Task;
use crate::walker::Walker;
use budget::{Budget, Work, work};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

impl Tree<'_> {
    /// Searches below `tasks`, the last first, until all are proved, one is refuted or the pause is due.
    pub fn run(&self, tasks: Vec<Task>, pause: Pause, sink: Option<Sink<'_>>, budget: &Budget) -> (End, Statistics) {
        let pool = Pool {
            tree: self,
            sink,
            pause,
            budget: work::allow(budget, Work::MAX),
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
        let end = walker.walk(task, Pause { work: 0, moment: None }, |_| {});
        (end, walker.statistics)
    }
}

struct Pool<'a> {
    tree: &'a Tree<'a>,
    sink: Option<Sink<'a>>,
    pause: Pause,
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
        let mut walker = Walker::new(self.tree, self.sink, &self.budget);
        while let Some(task) = self.take() {
            match walker.walk(task, self.pause, |walker| self.share(walker, scope)) {
                End::Open(tasks) => self.put(tasks.into_iter().rev()),
                refuted => {
                    self.lock().0 = refuted;
                    self.budget.cancel();
                }
            }
            if self.pause.is_due(&self.budget) {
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
