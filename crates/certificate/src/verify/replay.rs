//! Follows the steps of one segment.
//!
//! Each step is tried in doubles, under the error bounds of `rigorous`. Where they prove nothing, the node gets
//! its exact tableau, and that decides. So a step is accepted just when it is exactly right.

use super::unreadable;
use crate::VerifyError;
use budget::Unfinished;
use fractions::{Budget, Matrix, Rational, Signed, Tableau, Wide};
use rigorous::{Block, Diagonal, Kernel, kernel};
use rules::path::{self, Place};
use rules::proof::{Line, Step};
use rules::tree::{self, Child, Goal, Node};
use rules::weights::weighted_sign;
use rules::{Fault, require};

/// The numbers of a whole piece.
pub(super) struct Root {
    tableau: Tableau,
    block: Option<Block>,
}

impl Root {
    pub(super) fn new(piece: &Matrix, budget: &Budget) -> Result<Self, Unfinished> {
        let tableau = Tableau::new(&fractions::integer_rows(piece, budget)?.0);
        Ok(Self { block: Block::from_tableau(&tableau), tableau })
    }
}

/// A node whose step has not been read yet.
struct Pending {
    /// The number of its ancestors.
    depth: usize,
    way: Child,
    goal: Goal,
    /// Below an `enumerate` step, where the checker does its own branching.
    is_unwritten: bool,
}

pub(super) struct Replay<'a> {
    path: Vec<Place<'a>>,
    pending: Vec<Pending>,
    deferred: Vec<Node>,
    /// The number of free indices at the segment's node.
    top_order: usize,
    /// The line last read, and the order of the whole matrix.
    line: u64,
    order: usize,
    kernel: Kernel,
    budget: &'a Budget,
}

impl<'a> Replay<'a> {
    pub(super) fn new(root: &'a Root, top: &Node, goal: Goal, (line, order): (u64, usize), budget: &'a Budget) -> Self {
        Self {
            path: vec![Place::root(top.piece, goal, &root.tableau, root.block.as_ref())],
            pending: vec![Pending { depth: 1, way: top.path_from_root(), goal, is_unwritten: false }],
            deferred: Vec::new(),
            top_order: top.free.len(),
            line,
            order,
            kernel: Kernel::default(),
            budget,
        }
    }

    /// Checks the next lines.
    pub(super) fn follow(&mut self, text: &str) -> Result<(), VerifyError> {
        for line in text.split_terminator('\n') {
            self.line += 1;
            self.follow_line(line).map_err(|error| error.at_line(self.line))?;
        }
        Ok(())
    }

    /// The nodes that the segment leaves to others.
    pub(super) fn finish(self) -> Result<Vec<Node>, VerifyError> {
        match self.pending.is_empty() {
            true => Ok(self.deferred),
            false => Err(VerifyError::from(Fault::SegmentEnds).at_line(self.line + 1)),
        }
    }

    fn follow_line(&mut self, text: &str) -> Result<(), VerifyError> {
        let line = Line::parse(text, self.order).ok_or_else(unreadable)?;
        let next = self.pending.pop().ok_or(Fault::NoSegment)?;
        let Line::Step(step) = line else { return Err(Fault::SegmentEnds.into()) };
        self.visit(next, &step)?;
        while let Some(next) = self.pending.pop_if(|next| next.is_unwritten) {
            self.visit(next, &Step::Enumerate)?;
        }
        Ok(())
    }

    fn visit(&mut self, Pending { depth, way, goal, .. }: Pending, step: &Step) -> Result<(), VerifyError> {
        self.budget.check()?;
        self.path.truncate(depth);
        let place = self.top().below(way, goal);
        if *step == Step::Defer {
            require(goal == self.path[0].goal && place.node.free.len() < self.top_order, Fault::CannotDefer)?;
            self.deferred.push(place.node);
            return Ok(());
        }
        self.path.push(place);
        let block = match path::inherited_block(&self.path).filter(|block| block.diagonal() == Diagonal::Positive) {
            None => Block::from_tableau(self.exact()?),
            inherited => inherited,
        };
        if let Some(block) = block {
            path::keep_block(&mut self.path, block);
        }
        let (children, goal) = self.check(step, goal)?;
        let (depth, is_unwritten) = (depth + 1, *step == Step::Enumerate);
        self.pending.extend(children.into_iter().rev().map(|way| Pending { depth, way, goal, is_unwritten }));
        Ok(())
    }

    fn top(&self) -> &Place<'a> {
        self.path.last().expect("the root stays on the path")
    }

    fn exact(&mut self) -> Result<&Tableau, VerifyError> {
        Ok(path::exact(&mut self.path, self.budget)?.ok_or(Fault::NodeMinor)?)
    }

    /// The children that are left to prove, and their goal.
    fn check(&mut self, step: &Step, goal: Goal) -> Result<(Vec<Child>, Goal), VerifyError> {
        Ok(match step {
            Step::Branch(index) => (self.branch(self.position(*index)?, goal)?, goal),
            Step::Enumerate => {
                let small = self.path.last().and_then(|place| place.block.as_ref());
                let is_proved =
                    small.is_some_and(|block| block.order <= kernel::LARGEST && self.kernel.proves_p(block));
                (if is_proved { Vec::new() } else { self.branch(0, Goal::P)? }, Goal::P)
            }
            Step::Split(parts) => (self.partition(parts, |row, column| row != column)?, goal),
            Step::Blocks(parts) => (self.partition(parts, |row, column| row > column)?, goal.for_blocks()),
            Step::Definite(weights) => {
                require(self.definiteness(weights)? > 0, Fault::WeightsNotDefinite)?;
                (Vec::new(), goal)
            }
            Step::Semidefinite(weights) => {
                require(goal != Goal::P && self.top().node.pivoted.is_empty(), Fault::SemidefiniteMisplaced)?;
                require(self.definiteness(weights)? >= 0, Fault::WeightsNotSemidefinite)?;
                (Vec::new(), goal)
            }
            Step::Defer => unreachable!("the caller collects deferred nodes"),
        })
    }

    fn position(&self, index: usize) -> Result<usize, Fault> {
        self.top().node.free.binary_search(&index).map_err(|_| Fault::NotFree)
    }

    fn branch(&mut self, at: usize, goal: Goal) -> Result<Vec<Child>, VerifyError> {
        match &self.top().block {
            Some(block) => Ok(tree::branch_on_positive(block.order, at)),
            None => Ok(tree::branch(self.exact()?, at, goal).map_err(|_| Fault::Signs)?),
        }
    }

    fn definiteness(&mut self, weights: &[Rational]) -> Result<i8, VerifyError> {
        let are_valid = weights.len() == self.top().node.free.len() && weights.iter().all(|weight| weight.sgn() > 0);
        require(are_valid, Fault::BadWeights)?;
        if let Some(block) = &self.top().block {
            let scaled =
                || weights.iter().zip(&block.weight_exponents).map(|(weight, own)| Wide::from(weight).shifted(-own));
            let common = scaled().next().map_or(0, Wide::exponent);
            if block.is_definite_near(&scaled().map(|weight| weight.shifted(-common).to_f64()).collect::<Vec<_>>()) {
                return Ok(1);
            }
        }
        Ok(weighted_sign(&self.exact()?.active_block(), weights, self.budget)?)
    }

    /// One child a part. `must_vanish` names the blocks, by their parts' numbers, that have to be zero.
    fn partition(
        &mut self,
        parts: &[Vec<usize>],
        must_vanish: impl Fn(usize, usize) -> bool,
    ) -> Result<Vec<Child>, VerifyError> {
        let mut listed = parts.concat();
        listed.sort_unstable();
        let is_proper = parts.len() > 1 && parts.iter().all(|part| !part.is_empty() && part.is_sorted());
        require(is_proper && listed == self.top().node.free, Fault::NoPartition)?;
        let positions =
            |part: &Vec<usize>| part.iter().map(|&index| self.position(index)).collect::<Result<Vec<_>, _>>();
        let parts = parts.iter().map(positions).collect::<Result<Vec<_>, _>>()?;
        let members = || parts.iter().enumerate().flat_map(|(number, part)| part.iter().map(move |&at| (number, at)));
        let vanishes = |is_zero: &dyn Fn(usize, usize) -> bool| {
            members().all(|(a, i)| members().all(|(b, j)| !must_vanish(a, b) || is_zero(i, j)))
        };
        if !self.top().block.as_ref().is_some_and(|block| vanishes(&|i, j| !block.may_be_nonzero(i, j))) {
            let tableau = self.exact()?;
            require(vanishes(&|i, j| tableau.sign(i, j) == 0), Fault::EntryBetweenParts)?;
        }
        Ok(parts.into_iter().map(Child::restrict).collect())
    }
}
