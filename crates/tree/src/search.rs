//! What a search is about, how it goes about it, and how it ends.

use crate::task::Task;
use arithmetic::{Budget, Matrix, Stopped, Tableau};
use rigorous::{Block, kernel};
use rules::tree::Goal;
use verdict::Witness;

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
    /// The largest order at which a subtree with zero pivots is tried in doubles.
    pub(crate) zero_pivots_last: usize,
    /// The most nodes spent on proving the strong components of one block to be P.
    pub(crate) attempt_nodes: u64,
    /// The length at which a segment of a certificate is closed.
    pub(crate) segment_bytes: usize,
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
        segment_bytes: 1 << 20,
        sharing_nodes: 32,
    };
    /// With every threshold so low that tiny matrices take every path. For tests.
    pub const EAGER: Self = Self {
        prunes: true,
        kernel_first: 1,
        kernel_last: 2,
        zero_pivots_last: 3,
        attempt_nodes: 4,
        segment_bytes: 60,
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
            let tableau = Tableau::new(&arithmetic::integer_rows(&matrix, budget)?.0);
            Ok(Piece { block: Block::from_tableau(&tableau), tableau, matrix })
        };
        Ok(Self { pieces: pieces.into_iter().map(prepare).collect::<Result<_, _>>()?, goal, strategy })
    }

    pub fn piece(&self, number: usize) -> &Matrix {
        &self.pieces[number].matrix
    }
}
