//! What to do at one node: refute, close, divide or branch.
//!
//! The cheapest thing that may work comes first. With a positive diagonal, that is the kernel for a small
//! block, then a division by the pattern of zeros, then a scaling, whose failure names the index to branch
//! on. With a zero on the diagonal the node is exact. A small one is tried in doubles, and any other branches
//! where that makes the fewest children.
//! The rules are those of `rules::tree`; only the order in which they are tried is chosen here.
//!
//! For example, `[0 1; -1 2]` branches on its zero, which gives the pivot on both indices and the block
//! `[2]`. For `[0 1; 1 2]` the signs beside that zero are equal, and give a witness.

use super::{Attempt, Walker};
use crate::task::Hint;
use budget::work;
use fractions::{Rational, Stopped, Tableau, graph};
use rigorous::{Block, Diagonal};
use rules::path;
use rules::proof::Step;
use rules::tree::{self, Child, Goal, Obstacle};
use verdict::Witness;
use weights::node::{Origin, Refinement};
use weights::refine::Guess;

/// The lengths to which the weights in a certificate are cut, if they still serve.
const WEIGHT_BITS: [u32; 3] = [8, 12, 24];
/// The work of any node, however small.
const NODE_WORK: u64 = 500;
/// A node cannot be stopped, and above this order the search for its weights would take too long for one.
const LARGEST_PRUNED: usize = 1500;

impl Walker<'_> {
    /// Settles the top node or gives it children. Returns a witness if it is refuted.
    pub(super) fn visit(&mut self) -> Result<Option<Witness>, Stopped> {
        self.unreported_work +=
            NODE_WORK + work::of(self.path.last().map_or(0, |level| level.place.node.free.len().pow(2)), 2);
        let block = match path::inherited_block(&self.path).map(|block| (block.diagonal(), block)) {
            Some((Diagonal::Positive, block)) => block,
            Some((Diagonal::NegativeAt(at), _)) => return self.refute(at, Obstacle::Diagonal),
            _ => {
                let tableau =
                    path::exact(&mut self.path, self.budget)?.expect("the tree pivots only on positive minors");
                let block = Block::from_tableau(tableau);
                self.statistics.exact_nodes += 1;
                let Some(block) = block else { return self.visit_degenerate() };
                block
            }
        };
        self.visit_positive(&block);
        path::keep_block(&mut self.path, block);
        Ok(None)
    }

    /// A node whose diagonal is positive.
    fn visit_positive(&mut self, block: &Block) {
        let order = block.order;
        if order <= self.strategy.kernel_first && self.enumerate(block) {
            return;
        }
        let mut at = order - 1;
        if self.strategy.prunes {
            // A block with fewer zeros is strongly connected.
            if block.has_zeros(order - 1) && self.split(|i, j| block.may_be_nonzero(i, j), true) {
                return;
            }
            let Some(best) = self.prune(block) else { return };
            if order > self.strategy.kernel_first && order <= self.strategy.kernel_last && self.enumerate(block) {
                return;
            }
            (at, self.top().is_pivot_side_larger) = (best, true);
        }
        self.branch(at, tree::branch_on_positive(order, at));
    }

    fn enumerate(&mut self, block: &Block) -> bool {
        self.unreported_work += 1 << block.order;
        let proved = block.order == 1 || self.kernel.proves_p(block);
        if proved {
            self.statistics.enumerated += 1;
            self.close(|| Step::Enumerate);
        }
        proved
    }

    /// Closes the node by a scaling, or else returns the position to branch on.
    fn prune(&mut self, block: &Block) -> Option<usize> {
        if block.order > LARGEST_PRUNED {
            return Some(block.order - 1);
        }
        self.unreported_work += 2 * work::of_product(block.order, block.order, block.order);
        let inherited = self.top().hint.take();
        let mut guess = Hint::to_guess(inherited.as_ref(), block);
        let origin = match &self.path[..] {
            _ if inherited.is_none() => Origin::Fresh,
            [.., parent, own] if parent.is_pivot_side_larger => {
                Origin::Branch { is_pivoted: !own.place.way.pivot.is_empty() }
            }
            _ => Origin::Weights,
        };
        let outcome = self.pruner.prune(block, &mut guess, origin);
        if let Refinement::Branch(at) = outcome {
            self.top().hint = Some(Hint::from_guess(&guess, block));
            return Some(at);
        }
        self.statistics.pruned += 1;
        let written = self.sink.map(|_| self.short_weights(block, guess)).unwrap_or_default();
        self.close(|| Step::Definite(written));
        None
    }

    /// The weights that have closed `block`, as integers of as few bits as still do.
    fn short_weights(&mut self, block: &Block, mut guess: Guess) -> Vec<Rational> {
        let rounded = |bits: u32| {
            let cut = f64::MANTISSA_DIGITS - bits;
            guess
                .weights
                .iter()
                .map(|weight| f64::from_bits((weight.to_bits() + (1 << (cut - 1))) >> cut << cut))
                .collect()
        };
        let found = WEIGHT_BITS.into_iter().find_map(|bits| {
            let weights: Vec<f64> = rounded(bits);
            self.pruner.is_definite(block, &weights).then_some((bits, weights))
        });
        let bits;
        (bits, guess.weights) = found.unwrap_or((f64::MANTISSA_DIGITS, guess.weights));
        let exact = Hint::from_guess(&guess, block).weights;
        let shift = i64::from(bits) - 1 - exact.iter().map(|weight| weight.exponent()).min().unwrap_or(0);
        exact.iter().map(|weight| weight.shifted(shift).round(f64::MANTISSA_DIGITS)).collect()
    }

    fn close(&mut self, step: impl FnOnce() -> Step) {
        self.record(step);
        self.pass_on(Vec::new(), self.tree.goal);
    }

    /// Passes the node on to its unconnected parts or its strong components, if it has several.
    fn split(&mut self, arc: impl Fn(usize, usize) -> bool, is_diagonal_positive: bool) -> bool {
        let (order, goal) = (self.top().place.node.free.len(), self.top().place.goal);
        let mut parts = graph::components(order, &arc);
        let is_diagonal = parts.len() > 1;
        if !is_diagonal && (is_diagonal_positive || goal == Goal::P0) {
            parts = graph::strong_components(order, &arc);
        }
        if parts.len() == 1 {
            return false;
        }
        let child_goal = if is_diagonal { goal } else { goal.for_blocks() };
        if child_goal != goal {
            let last_node = self.statistics.nodes + parts.len() as u64 + self.strategy.attempt_nodes;
            self.attempt = Some(Attempt {
                depth: self.path.len() - 1,
                share: self.top().child_share,
                segment_length: self.segment.len(),
                last_node,
            });
        }
        let free = self.top().place.node.free.clone();
        let indices = || parts.iter().map(|part| part.iter().map(|&at| free[at]).collect()).collect();
        self.record(|| if is_diagonal { Step::Split(indices()) } else { Step::Blocks(indices()) });
        self.statistics.splits += 1;
        self.pass_on(parts.into_iter().map(Child::restrict).collect(), child_goal);
        true
    }

    /// A node with a diagonal entry that is not positive.
    fn visit_degenerate(&mut self) -> Result<Option<Witness>, Stopped> {
        self.statistics.degenerate_nodes += 1;
        let tableau = self.top().place.exact.take().expect("the signs came from it");
        let choice = choose(&tableau, self.top().place.goal);
        // Splitting off a few indices saves less than it costs.
        let is_split = self.strategy.prunes
            && choice.1.is_ok()
            && tableau.active() > self.strategy.kernel_first.min(6)
            && self.split(|i, j| tableau.sign(i, j) != 0, false);
        let is_passed_on = is_split || choice.1.is_ok() && self.enumerate_with_zeros(&tableau);
        let is_zero = tableau.sign(choice.0, choice.0) == 0;
        self.top().place.exact = Some(tableau);
        match choice {
            _ if is_passed_on => {}
            (at, Ok(children)) => self.branch(at, children),
            (at, Err(_)) if is_zero && self.attempt.is_some() => {
                let zero_pivot = self.top().place.node.free[at];
                self.abandon_attempt(Some(zero_pivot));
            }
            (at, Err(obstacle)) => return self.refute(at, obstacle),
        }
        Ok(None)
    }

    /// Closes a small node in doubles, if zeros fill half of its diagonal. With fewer, exact nodes soon end.
    fn enumerate_with_zeros(&mut self, tableau: &Tableau) -> bool {
        let order = tableau.active();
        let zeros = (0..order).filter(|&i| tableau.sign(i, i) == 0).count();
        if order > self.strategy.zero_pivots_last || 2 * zeros < order || self.top().place.goal == Goal::P {
            return false;
        }
        let Some(branches) = self.zero_pivots.prove(tableau) else { return false };
        self.unreported_work += work::of(branches.len(), order * order);
        let steps: Vec<usize> = if self.sink.is_some() { branches.to_vec() } else { Vec::new() };
        for at in steps {
            let index = self.top().place.node.free[at];
            self.record(|| Step::Branch(index));
        }
        self.statistics.enumerated += 1;
        self.pass_on(Vec::new(), self.tree.goal);
        true
    }

    fn refute(&self, at: usize, obstacle: Obstacle) -> Result<Option<Witness>, Stopped> {
        let node = &self.path.last().expect("the path is not empty").place.node;
        let matrix = self.tree.matrix;
        let indices = [&node.free[..], &node.pivoted].concat();
        let property = self.tree.goal.property();
        let from_pivot =
            |partner| verdict::witness_from_pivot(matrix, property, &node.pivoted, indices[at], partner, self.budget);
        let witness = match obstacle {
            Obstacle::Cycle(cycle) => {
                let set: Vec<usize> = cycle.iter().map(|&at| indices[at]).chain(node.pivoted.iter().copied()).collect();
                Witness::minor(matrix, &set, self.budget)?
            }
            Obstacle::Partner(other) => from_pivot(Some(indices[other]))?,
            Obstacle::Diagonal | Obstacle::Postponed => from_pivot(None)?,
        };
        Ok(Some(
            witness.filter(|witness| witness.refutes(property)).expect("the signs that refute a node give a witness"),
        ))
    }
}

/// The position to branch on when some diagonal entry is not positive, and what comes of it.
fn choose(tableau: &Tableau, goal: Goal) -> (usize, Result<Vec<Child>, Obstacle>) {
    let all = || 0..tableau.active();
    let cost = |&i: &usize| match tableau.sign(i, i) {
        0 => {
            let partners = all().filter(|&j| tableau.sign(i, j) != 0).count();
            // For P0 a zero pivot can give children that overlap, so it comes last.
            1 + partners + if goal == Goal::P0 && partners > 0 { 2 * tableau.active() } else { 0 }
        }
        1 => 1 + tableau.active(),
        _ => 0,
    };
    let cheapest = all().min_by_key(cost).expect("something is free");
    let mut outcomes = std::iter::once(cheapest).chain(all()).map(|at| (at, tree::branch(tableau, at, goal)));
    outcomes
        .find(|(_, outcome)| !matches!(outcome, Err(Obstacle::Postponed)))
        .expect("the partner of a postponed position is not postponed")
}
