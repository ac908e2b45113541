//! The tree of pivots as a method. It always ends, but may take exponential time.
//!
//! Its open nodes lie outside the search, where a checkpoint or a split can reach them.

use crate::job::{Ending, Finding, Job};
use crate::proof::{Evidence, Proof};
use budget::{Budget, Meter, Work, work};
use rules::proof::Line;
use rules::structure::Strength;
use rules::tree::Goal;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Instant;
use tree::{End, Pause, Statistics, Strategy, Task, Tree};

/// With lines of this [`Line::size`] held back, the tree waits until they can be written.
const MOST_HELD: usize = 1 << 21;
/// So much work makes no more than that.
const HELD_TURN: Work = 100_000_000;
/// A node cannot pause, and an exact one may take minutes. This far past the allowance it is dropped, and starts again
/// in a later turn with four times the room.
const FIRST_OVERRUN: Work = 200_000_000;

/// The reason for a witness from the tree.
pub const FAILED_NODE: &str = "a node of the tree fails";

/// Takes the lines of a certificate, a whole segment at a time.
pub type Sink = Arc<dyn Fn(&[Line]) + Send + Sync>;

/// Where the lines of a tree go.
pub enum Output {
    /// No proof is kept.
    Nowhere,
    /// Another method may yet prove the piece, and a certificate cannot take lines back.
    Held(Vec<Line>),
    /// Into the certificate.
    To(Sink),
}

/// Where the tree of one block stands.
pub struct Branching {
    /// What is left to prove.
    pub open: Vec<Task>,
    /// What it has done.
    pub statistics: Statistics,
    /// How it goes about it.
    pub strategy: Strategy,
    /// Where its lines go.
    pub output: Output,
    /// When it pauses for a checkpoint, whatever its allowance.
    pub pause: Option<Instant>,
    /// Whether an earlier run has proved some of its nodes.
    pub is_resumed: bool,
}

/// A [`Branching`] that the tree and the schedule both hold.
#[derive(Clone)]
pub struct Shared(Arc<Mutex<Branching>>);

impl Shared {
    /// Shares it.
    pub fn new(branching: Branching) -> Self {
        Self(Arc::new(Mutex::new(branching)))
    }

    /// Gives access to it.
    pub fn lock(&self) -> MutexGuard<'_, Branching> {
        self.0.lock().expect("no tree panicked")
    }
}

/// The method.
pub async fn run(job: Job<'_>, meter: Meter, shared: Shared) -> Ending {
    let goal = Goal::of(job.property).expect("PSD is decided without a tree");
    let (integers, _) = job.piece.integer_rows(meter.budget())?;
    let tree = Tree::new(job.piece.matrix(), integers, goal, shared.lock().strategy);
    let mut overrun = FIRST_OVERRUN;
    loop {
        meter.wait_for(1).await?;
        let budget = &work::allow(meter.budget(), meter.left().saturating_add(overrun));
        if let Some(finding) = shared.lock().take_turn(&tree, &job, meter.left(), budget) {
            return Ok(finding);
        }
        meter.budget().check()?;
        if budget.check().is_err() {
            overrun = overrun.saturating_mul(4);
        }
        meter.pause().await;
    }
}

impl Branching {
    /// The share of the tree that is proved.
    pub fn progress(&self) -> f64 {
        1.0 - self.open.iter().map(|task| task.share).sum::<f64>()
    }

    fn take_turn(&mut self, tree: &Tree<'_>, job: &Job<'_>, allowance: Work, budget: &Budget) -> Option<Finding> {
        let tasks = self.open.clone();
        budget.set_progress(self.progress());
        let pause = Pause { work: allowance, moment: self.pause };
        let (end, statistics) = match &mut self.output {
            Output::Nowhere => tree.run(tasks, pause, None, budget),
            Output::To(sink) => tree.run(tasks, pause, Some(&|lines| sink(&lines)), budget),
            Output::Held(held) if held.iter().map(Line::size).sum::<usize>() > MOST_HELD => return None,
            Output::Held(held) => {
                let held = Mutex::new(held);
                let hold = |lines: Vec<Line>| held.lock().expect("no thread panicked").extend(lines);
                tree.run(tasks, Pause { work: pause.work.min(HELD_TURN), ..pause }, Some(&hold), budget)
            }
        };
        self.statistics += statistics;
        tracing::debug!(nodes = self.statistics.nodes, progress = budget.progress(), "searched");
        match end {
            // The nodes stay as they were, for a search of a submatrix.
            End::Refuted(witness) => return Some(Finding::Refuted(witness, FAILED_NODE)),
            End::Open(tasks) => self.open = tasks,
        }
        let is_p = self.statistics.degenerate_nodes == 0 && !self.is_resumed;
        let strength = if is_p { Strength::P } else { Strength::needed_for(job.property) };
        self.open.is_empty().then_some(Finding::Proved(Proof { strength, evidence: Evidence::Tree }))
    }
}
