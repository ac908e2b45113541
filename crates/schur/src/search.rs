//! Shares the subtrees among threads. A busy thread gives its largest waiting one to an idle thread.

use crate::block::Block;
use crate::task::Task;
use crate::walker::{Ending, Walker, is_past};
use certificate::Witness;
use certificate::tree::Goal;
use exact::{Budget, Matrix, Stopped, Tableau};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

/// Takes finished segments of a certificate.
pub type Sink<'a> = &'a (dyn Fn(&str) + Sync);

/// Which shortcuts the tree takes, and from what sizes.
#[derive(Clone, Copy, Debug)]
pub struct Strategy {
    /// Whether to split and prune.
    pub prunes: bool,
    /// The largest order given to the kernel before anything else is tried.
    pub(crate) kernel_first: usize,
    /// The largest order given to it when pruning has failed.
    pub(crate) kernel_last: usize,
    /// The most nodes spent on proving the strong components of one block to be P.
    pub(crate) attempt_nodes: u64,
    /// The length at which a segment of a certificate is closed.
    pub(crate) segment_bytes: usize,
    /// The nodes that a thread visits before it gives work away.
    pub(crate) sharing_nodes: u64,
}

impl Strategy {
    /// Every minor is looked at.
    pub const BARE: Self = Self { prunes: false, kernel_first: crate::kernel::LARGEST, kernel_last: 0, ..Self::PRUNED };
    /// The fastest.
    pub const PRUNED: Self = Self {
        prunes: true,
        kernel_first: 12,
        kernel_last: crate::kernel::LARGEST,
        attempt_nodes: 20_000,
        segment_bytes: 1 << 20,
        sharing_nodes: 32,
    };
    /// With every threshold so low that tiny matrices take every path. For tests.
    pub const EAGER: Self =
        Self { prunes: true, kernel_first: 1, kernel_last: 2, attempt_nodes: 4, segment_bytes: 60, sharing_nodes: 2 };

    /// The same with little left to the kernel, whose work the checker has to repeat exactly.
    pub(crate) fn for_certificates(self) -> Self {
        if self.prunes {
            Self { kernel_first: self.kernel_first.min(3), kernel_last: self.kernel_last.min(6), ..self }
        } else {
            self
        }
    }
}

/// Counts of what the tree did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    pub nodes: u64,
    /// Nodes at which exact arithmetic was needed.
    pub exact_nodes: u64,
    /// Subtrees closed by a scaling.
    pub pruned: u64,
    /// Nodes that fell into parts.
    pub splits: u64,
    /// Subtrees closed by the kernel.
    pub enumerated: u64,
}

impl std::ops::AddAssign for Statistics {
    fn add_assign(&mut self, other: Self) {
        self.nodes += other.nodes;
        self.exact_nodes += other.exact_nodes;
        self.pruned += other.pruned;
        self.splits += other.splits;
        self.enumerated += other.enumerated;
    }
}

/// How a run ended.
#[derive(Debug)]
pub enum End {
    /// A piece, and a witness against it.
    Refuted(usize, Witness),
    /// What is left to do. If that is nothing, the tasks are proved.
    Open(Vec<Task>),
}

pub(crate) struct Piece {
    pub(crate) matrix: Matrix,
    pub(crate) tableau: Tableau,
    pub(crate) block: Option<Block>,
}

/// The trees of some independent matrices.
pub struct Search {
    pub(crate) pieces: Vec<Piece>,
    pub(crate) goal: Goal,
    pub(crate) strategy: Strategy,
}

impl Search {
    pub fn new(pieces: Vec<Matrix>, goal: Goal, strategy: Strategy, budget: &Budget) -> Result<Self, Stopped> {
        let prepare = |matrix: Matrix| {
            let tableau = Tableau::new(&matrix.integer_rows(budget)?.0);
            Ok(Piece { block: Block::from_tableau(&tableau), tableau, matrix })
        };
        Ok(Self { pieces: pieces.into_iter().map(prepare).collect::<Result<_, _>>()?, goal, strategy })
    }

    pub fn piece(&self, number: usize) -> &Matrix {
        &self.pieces[number].matrix
    }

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
