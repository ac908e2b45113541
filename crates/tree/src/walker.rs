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

use crate::search::{Search, Sink, Statistics, Strategy};
use crate::task::{Hint, Task};
use arithmetic::{Budget, Stopped};
use rigorous::{Kernel, ZeroPivots};
use rules::path::Place;
use rules::proof::{Line, Step};
use rules::tree::{self, Child, Goal};
use std::borrow::{Borrow, BorrowMut};
use std::time::Instant;
use verdict::Witness;
use weights::node::Pruner;

pub(crate) enum Ending {
    Refuted(usize, Witness),
    /// The nodes that the walk has deferred, deepest first.
    Left(Vec<Task>),
}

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
    search: &'a Search,
    pub(crate) strategy: Strategy,
    sink: Option<Sink<'a>>,
    budget: &'a Budget,
    path: Vec<Level<'a>>,
    attempt: Option<Attempt>,
    segment: String,
    unreported_progress: f64,
    kernel: Kernel,
    zero_pivots: ZeroPivots,
    pruner: Pruner,
    pub(crate) statistics: Statistics,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(search: &'a Search, sink: Option<Sink<'a>>, budget: &'a Budget) -> Self {
        let strategy = if sink.is_some() { search.strategy.for_certificates() } else { search.strategy };
        let (kernel, zero_pivots, pruner, statistics) = Default::default();
        Self {
            search,
            strategy,
            sink,
            budget,
            path: Vec::new(),
            attempt: None,
            segment: String::new(),
            unreported_progress: 0.0,
            kernel,
            zero_pivots,
            pruner,
            statistics,
        }
    }

    /// Walks below `task`, calling `at_intervals` on the way. Unlike the budget, `pause` lets the
    /// current node finish, so that every walk makes progress.
    pub(crate) fn walk(
        &mut self,
        task: Task,
        pause: Option<Instant>,
        mut at_intervals: impl FnMut(&mut Self),
    ) -> Ending {
        self.start(&task);
        let mut hint = task.hint();
        while let Some(parent) = self.path.last_mut() {
            let Some(way) = parent.waiting.pop() else {
                self.path.pop();
                let finished = self.attempt.take_if(|attempt| attempt.depth == self.path.len());
                self.unreported_progress += finished.map_or(0.0, |attempt| attempt.share);
                continue;
            };
            if parent.waiting.len() < parent.given_away {
                self.record(|| Step::Defer);
                continue;
            }
            let hint = hint.take().or_else(|| parent.hint.as_ref().map(|hint| hint.restrict(&way.keep)));
            let share = parent.weight(&way) * parent.child_share;
            let level = Level::new(parent.place.below(way, parent.child_goal), hint, share);
            self.path.push(level);
            match self.budget.check().and_then(|()| self.visit()) {
                Ok(Some(witness)) => return Ending::Refuted(task.node.piece, witness),
                Ok(None) => self.statistics.nodes += 1,
                Err(Stopped) if self.path.len() == 2 => return Ending::Left(vec![task]),
                Err(Stopped) => {
                    let unvisited = self.path.pop().expect("it was just pushed").place.way;
                    self.top().waiting.push(unvisited);
                    break;
                }
            }
            match &self.attempt {
                Some(attempt) if self.statistics.nodes > attempt.last_node => self.abandon_attempt(None),
                None if is_past(pause) || self.segment.len() > self.strategy.segment_bytes => break,
                _ => {}
            }
            if self.statistics.nodes.is_multiple_of(self.strategy.sharing_nodes) {
                self.report_progress();
                at_intervals(self);
            }
        }
        Ending::Left(self.finish())
    }

    fn start(&mut self, task: &Task) {
        let piece = &self.search.pieces[task.node.piece];
        let place = Place::root(task.node.piece, self.search.goal, &piece.tableau, piece.block.as_ref());
        let mut root = Level::new(place, None, task.share);
        root.waiting.push(task.node.path_from_root());
        (self.path, self.attempt) = (vec![root], None);
        self.segment.clear();
        if self.sink.is_some() {
            Line::Segment(task.node.clone()).append_to(&mut self.segment);
        }
    }

    /// Defers all that is still waiting, and hands the segment over.
    fn finish(&mut self) -> Vec<Task> {
        self.abandon_attempt(None);
        let mut deferred = Vec::new();
        while let Some(level) = self.path.pop() {
            level.waiting.iter().for_each(|_| self.record(|| Step::Defer));
            deferred.extend(level.waiting.iter().skip(level.given_away).rev().map(|child| level.task(child)));
        }
        if let Some(sink) = self.sink {
            sink(&self.segment);
        }
        self.report_progress();
        deferred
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
            Line::Step(step()).append_to(&mut self.segment);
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
    }
}

pub(crate) fn is_past(moment: Option<Instant>) -> bool {
    moment.is_some_and(|moment| Instant::now() >= moment)
}
