//! What a search is about, how it goes about it, and how it ends.

use crate::task::Task;
use budget::{Budget, Work, work};
use fractions::{IntegerMatrix, Matrix, Tableau};
use rigorous::{Block, kernel};
use rules::proof::Line;
use rules::tree::Goal;
use std::time::Instant;
use verdict::Witness;

/// Takes finished segments of a certificate.
pub type Sink<'a> = &'a (dyn Fn(Vec<Line>) + Sync);

/// When a run ends with its open nodes. Unlike the budget, it lets the current node finish, so every run makes progress.
#[derive(Clone, Copy, Debug)]
pub struct Pause {
    /// After this much work.
    pub work: Work,
    /// Or at this moment, for a checkpoint.
    pub moment: Option<Instant>,
}

impl Pause {
    pub const NEVER: Self = Self { work: Work::MAX, moment: None };

    /// `budget` counts the work of the run.
    pub(crate) fn is_due(self, budget: &Budget) -> bool {
        work::done(budget) >= self.work || self.moment.is_some_and(|moment| Instant::now() >= moment)
    }
}

/// Which shortcuts the tree takes, and from what sizes.
#[derive(Clone, Copy, Debug)]
pub struct Strategy {
    /// Whether to split and prune.
    pub prunes: bool,
    /// The largest order given to the kernel before anything else is tried.
    pub(crate) kernel_first: usize,
    /// The largest order given to it when pruning has failed.
    pub(crate) kernel_last: usize,
    /// The largest order at which a subtree with zero pivots is tried in doubles.
    pub(crate) zero_pivots_last: usize,
    /// The most nodes spent on proving the strong components of one block to be P.
    pub(crate) attempt_nodes: u64,
    /// The [`Line::size`] at which a segment of a certificate is closed.
    pub(crate) segment_size: usize,
    /// The nodes that a thread visits before it gives work away.
    pub(crate) sharing_nodes: u64,
}

impl Strategy {
    /// Every minor is looked at.
    pub const BARE: Self = Self { prunes: false, kernel_first: kernel::LARGEST, kernel_last: 0, ..Self::PRUNED };
    /// The fastest.
    pub const PRUNED: Self = Self {
        prunes: true,
        kernel_first: 12,
        kernel_last: kernel::LARGEST,
        zero_pivots_last: 14,
        attempt_nodes: 20_000,
        segment_size: 1 << 16,
        sharing_nodes: 32,
    };
    /// With every threshold so low that tiny matrices take every path. For tests.
    pub const EAGER: Self = Self {
        prunes: true,
        kernel_first: 1,
        kernel_last: 2,
        zero_pivots_last: 3,
        attempt_nodes: 4,
        segment_size: 6,
        sharing_nodes: 2,
    };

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
    /// Those of them with a diagonal entry that is not positive. A tree that has none shows a P-matrix.
    pub degenerate_nodes: u64,
    /// Subtrees closed by a scaling.
    pub pruned: u64,
    /// Nodes that fell into parts.
    pub splits: u64,
    /// Subtrees closed by enumeration in doubles.
    pub enumerated: u64,
}

impl std::ops::AddAssign for Statistics {
    fn add_assign(&mut self, other: Self) {
        self.nodes += other.nodes;
        self.exact_nodes += other.exact_nodes;
        self.degenerate_nodes += other.degenerate_nodes;
        self.pruned += other.pruned;
        self.splits += other.splits;
        self.enumerated += other.enumerated;
    }
}

/// How a run ended.
#[derive(Debug)]
pub enum End {
    Refuted(Witness),
    /// What is left to do. If that is nothing, the tasks are proved.
    Open(Vec<Task>),
}

/// The tree of one matrix.
pub struct Tree<'a> {
    pub(crate) matrix: &'a Matrix,
    pub(crate) tableau: Tableau,
    pub(crate) block: Option<Block>,
    pub(crate) goal: Goal,
    pub(crate) strategy: Strategy,
}

impl<'a> Tree<'a> {
    /// `integers` are the rows of the matrix, scaled to coprime integers.
    pub fn new(matrix: &'a Matrix, integers: &IntegerMatrix, goal: Goal, strategy: Strategy) -> Self {
        let tableau = Tableau::new(integers);
        Self { matrix, block: Block::from_tableau(&tableau), tableau, goal, strategy }
    }
}
