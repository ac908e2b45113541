//! One thread's depth-first walk through the tree of principal pivots.
//!
//! **Idea.** A node has pivoted and free indices, and stands for all index sets between the pivoted
//! ones and all of them. Branching on a free index parts the sets that hold it, for which it is pivoted
//! on, from those that do not. Each pivot's sign is that of one more principal minor.
//!
//! **Source.** This is the recursion on Schur complements by which Tsatsomeros and Li test P-matrices.
//! `docs/mathematics.md` extends it to zero pivots, and so to sufficiency.
//!
//! **Departures.**
//! - The path is a stack of our own, not the call stack. So the walk can stop at any node, and give the
//!   children that still wait to another thread, to a checkpoint or to another machine.
//! - A node holds doubles with radii, and gets exact numbers only when those leave a sign open.
//! - `visit` may close a node by a scaling, or divide it into its blocks, instead of branching.
//! - A division into strong components holds only if each is a P-matrix. It is tried for a limited
//!   number of nodes, and taken back, with its lines of the proof, when a zero pivot turns up.
//!
//! **Example.** `[1 3 0; 0 1 3; 3 0 1]`, by branching on index 3:
//!
//! ```text
//! pivoted {}, free {1, 2, 3}
//! ├─ pivoted {3}, free {1, 2}: the block [1 3; -9 1] has positive minors
//! └─ pivoted {},  free {1, 2}: the block [1 3; 0 1] is triangular
//! ```
//!
//! A walk that stops within the first child writes `defer` for the second, and returns it as a task.

mod visit;
mod walk;

use crate::search::{Sink, Statistics, Strategy, Tree};
use crate::task::{Hint, Task};
use budget::{Budget, Work, work};
use rigorous::{Kernel, ZeroPivots};
use rules::path::Place;
use rules::proof::{Line, Step};
use rules::tree::{self, Child, Goal};
use std::borrow::{Borrow, BorrowMut};
use weights::node::Pruner;

/// A node on the path. The first level is the root of the piece, and the second the task's node.
struct Level<'a> {
    place: Place<'a>,
    hint: Option<Hint>,
    branched_on: Option<usize>,
    /// The children still to visit, the next one last.
    waiting: Vec<Child>,
    /// How many of those, from the front, have gone to other threads.
    given_away: usize,
    /// Each child's goal and share of the progress.
    child_goal: Goal,
    child_share: f64,
    /// Whether pruning chose the branch. Most of the work then lies below the pivot.
    is_pivot_side_larger: bool,
}

impl<'a> Level<'a> {
    fn new(place: Place<'a>, hint: Option<Hint>, share: f64) -> Self {
        Self {
            child_goal: place.goal,
            place,
            hint,
            branched_on: None,
            waiting: Vec::new(),
            given_away: 0,
            child_share: share,
            is_pivot_side_larger: false,
        }
    }

    /// The expected size of a child's subtree over the mean of all the children's.
    fn weight(&self, child: &Child) -> f64 {
        match (self.is_pivot_side_larger, child.pivot.is_empty()) {
            (false, _) => 1.0,
            (true, false) => 1.5,
            (true, true) => 0.5,
        }
    }

    fn task(&self, child: &Child) -> Task {
        let (weight, hint) = (self.weight(child), self.hint.as_ref().map(|hint| hint.restrict(&child.keep)));
        Task {
            ln2_size_over_siblings: weight.log2(),
            ..Task::new(self.place.node.child(child), weight * self.child_share, hint)
        }
    }
}

impl<'a> Borrow<Place<'a>> for Level<'a> {
    fn borrow(&self) -> &Place<'a> {
        &self.place
    }
}

impl<'a> BorrowMut<Place<'a>> for Level<'a> {
    fn borrow_mut(&mut self) -> &mut Place<'a> {
        &mut self.place
    }
}

/// A split into strong components that holds only if each proves to be P.
struct Attempt {
    depth: usize,
    share: f64,
    segment_length: usize,
    last_node: u64,
}

pub(crate) struct Walker<'a> {
    tree: &'a Tree<'a>,
    pub(crate) strategy: Strategy,
    sink: Option<Sink<'a>>,
    budget: &'a Budget,
    path: Vec<Level<'a>>,
    attempt: Option<Attempt>,
    segment: Vec<Line>,
    segment_size: usize,
    unreported_work: Work,
    unreported_progress: f64,
    kernel: Kernel,
    zero_pivots: ZeroPivots,
    pruner: Pruner,
    pub(crate) statistics: Statistics,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(tree: &'a Tree<'a>, sink: Option<Sink<'a>>, budget: &'a Budget) -> Self {
        let strategy = if sink.is_some() { tree.strategy.for_certificates() } else { tree.strategy };
        let (kernel, zero_pivots, pruner, statistics) = Default::default();
        Self {
            tree,
            strategy,
            sink,
            budget,
            path: Vec::new(),
            attempt: None,
            segment: Vec::new(),
            segment_size: 0,
            unreported_work: 0,
            unreported_progress: 0.0,
            kernel,
            zero_pivots,
            pruner,
            statistics,
        }
    }

    /// The waiting node nearest to the root, unless it is all that this walk has left.
    pub(crate) fn give_away(&mut self) -> Option<Task> {
        let shareable = self.attempt.as_ref().map_or(self.path.len(), |attempt| attempt.depth);
        let own = |level: &Level<'_>| level.waiting.len().saturating_sub(level.given_away);
        if self.path.iter().map(own).sum::<usize>() < 2 {
            return None;
        }
        let level = self.path[..shareable].iter_mut().find(|level| own(level) > 0)?;
        level.given_away += 1;
        Some(level.task(&level.waiting[level.given_away - 1]))
    }

    /// Takes back the split into strong components, and branches on `zero_pivot` there instead.
    fn abandon_attempt(&mut self, zero_pivot: Option<usize>) {
        let Some(attempt) = self.attempt.take() else { return };
        let zero_pivot =
            zero_pivot.or_else(|| self.path[attempt.depth + 1..].iter().find_map(|level| level.branched_on));
        self.path.truncate(attempt.depth + 1);
        self.segment.truncate(attempt.segment_length);
        self.top().child_share = attempt.share;
        let free = &self.top().place.node.free;
        let at = zero_pivot.and_then(|index| free.binary_search(&index).ok()).unwrap_or(0);
        let children = tree::branch_on_positive(free.len(), at);
        self.branch(at, children);
    }

    fn top(&mut self) -> &mut Level<'a> {
        self.path.last_mut().expect("the path is not empty")
    }

    fn record(&mut self, step: impl FnOnce() -> Step) {
        if self.sink.is_some() {
            let line = Line::Step(step());
            self.segment_size += line.size();
            self.segment.push(line);
        }
    }

    fn branch(&mut self, at: usize, children: Vec<Child>) {
        let (index, goal) = (self.top().place.node.free[at], self.top().place.goal);
        self.top().branched_on = Some(index);
        self.record(|| Step::Branch(index));
        self.pass_on(children, goal);
    }

    /// Leaves the top node's claim to `children`.
    fn pass_on(&mut self, mut children: Vec<Child>, goal: Goal) {
        if children.is_empty() && self.attempt.is_none() {
            self.unreported_progress += self.top().child_share;
        }
        let level = self.top();
        level.child_share /= children.len().max(1) as f64;
        children.reverse();
        (level.waiting, level.child_goal) = (children, goal);
    }

    fn report_progress(&mut self) {
        self.budget.add_progress(std::mem::take(&mut self.unreported_progress));
        // The next node looks at the budget.
        let _ = work::spend(self.budget, std::mem::take(&mut self.unreported_work));
    }
}
