//! Replays the trees of the reduced matrix's pieces.
//!
//! A segment proves one node, given the nodes that it defers. Those have fewer free indices, so
//! segments cannot support each other in a circle, and they may come in any order.

use super::next_proof_line;
use crate::VerifyError;
use crate::document::Reader;
use arithmetic::{Budget, Matrix, Rational, Signed, SparseMatrix, Tableau};
use rules::proof::{Line, Step};
use rules::tree::{self, Child, Goal, Node};
use rules::weights::weighted_sign;
use rules::{Fault, require};
use std::collections::hash_map::{Entry, HashMap};
use std::io::BufRead;
use std::rc::Rc;

/// The nodes that are owed a proof, less those that have one.
pub(super) struct OpenNodes {
    goal: Goal,
    pieces: Vec<Matrix>,
    /// The root of each piece that a segment has needed so far.
    roots: HashMap<usize, Rc<(Node, Tableau)>>,
    unproved: HashMap<Node, i64>,
}

/// A node whose step has not been read yet.
struct Pending {
    parent: Rc<(Node, Tableau)>,
    child: Child,
    goal: Goal,
    /// Below an `enumerate` step, where the checker does its own branching.
    unwritten: bool,
}

impl OpenNodes {
    pub(super) fn new(matrix: &SparseMatrix, largest_dense: usize, goal: Goal) -> Self {
        let blocks = matrix.blocks(0..matrix.order());
        Self {
            goal,
            pieces: blocks.iter().map(|indices| matrix.block(indices).into_matrix(largest_dense)).collect(),
            roots: HashMap::new(),
            unproved: blocks.iter().enumerate().map(|(piece, indices)| (Node::root(piece, indices.len()), 1)).collect(),
        }
    }

    /// A piece that the caller is about to prove.
    pub(super) fn take_piece(&mut self, number: usize) -> Result<Matrix, Fault> {
        let piece = self.pieces.get(number).ok_or(Fault::NoSuchPiece)?.clone();
        self.count(Node::root(number, piece.order()), -1);
        Ok(piece)
    }

    pub(super) fn are_all_proved(&self) -> bool {
        self.unproved.is_empty()
    }

    fn count(&mut self, mut node: Node, change: i64) {
        node.pivoted.sort_unstable();
        let balance = self.unproved.remove(&node).unwrap_or(0) + change;
        if balance != 0 {
            self.unproved.insert(node, balance);
        }
    }

    pub(super) fn check_segment(
        &mut self,
        top: Node,
        reader: &mut Reader<impl BufRead>,
        budget: &Budget,
    ) -> Result<(), VerifyError> {
        let piece = self.pieces.get(top.piece).filter(|piece| top.fits(piece.order())).ok_or(Fault::NoSuchNode)?;
        let parent = Rc::clone(match self.roots.entry(top.piece) {
            Entry::Occupied(root) => root.into_mut(),
            Entry::Vacant(place) => {
                let tableau = Tableau::new(&arithmetic::integer_rows(piece, budget)?.0);
                place.insert(Rc::new((Node::root(top.piece, piece.order()), tableau)))
            }
        });
        let mut pending = vec![Pending { parent, child: top.path_from_root(), goal: self.goal, unwritten: false }];
        while let Some(Pending { parent, child, goal, unwritten }) = pending.pop() {
            budget.check()?;
            let node = parent.0.child(&child);
            let step = match if unwritten { Some(Line::Step(Step::Enumerate)) } else { next_proof_line(reader)? } {
                Some(Line::Step(step)) => step,
                _ => return Err(Fault::SegmentEnds.into()),
            };
            if step == Step::Defer {
                require(goal == self.goal && node.free.len() < top.free.len(), Fault::CannotDefer)?;
                self.count(node, 1);
                continue;
            }
            let tableau = child.descend(&parent.1, goal, budget)?;
            let tableau = tableau.ok_or(Fault::NodeMinor)?;
            let (children, goal) = check_step(&step, &node, &tableau, goal, budget)?;
            let (parent, unwritten) = (Rc::new((node, tableau)), step == Step::Enumerate);
            pending.extend(children.into_iter().rev().map(|child| Pending {
                parent: Rc::clone(&parent),
                child,
                goal,
                unwritten,
            }));
        }
        self.count(top, -1);
        Ok(())
    }
}

/// The children that are left to prove, and their goal.
fn check_step(
    step: &Step,
    node: &Node,
    tableau: &Tableau,
    goal: Goal,
    budget: &Budget,
) -> Result<(Vec<Child>, Goal), VerifyError> {
    let branch = |at, goal| match tree::branch(tableau, at, goal) {
        Ok(children) => Ok((children, goal)),
        Err(_) => Err(Fault::Signs.into()),
    };
    match step {
        Step::Branch(index) => branch(position(node, *index)?, goal),
        Step::Enumerate => branch(0, Goal::P),
        Step::Split(parts) => Ok((partition(parts, node, tableau, |row, column| row != column)?, goal)),
        Step::Blocks(parts) => Ok((partition(parts, node, tableau, |row, column| row > column)?, goal.for_blocks())),
        Step::Definite(weights) => {
            let definite = definiteness(tableau, weights, budget)? > 0;
            require(definite, Fault::WeightsNotDefinite)?;
            Ok((Vec::new(), goal))
        }
        Step::Semidefinite(weights) => {
            require(goal != Goal::P && node.pivoted.is_empty(), Fault::SemidefiniteMisplaced)?;
            let semidefinite = definiteness(tableau, weights, budget)? >= 0;
            require(semidefinite, Fault::WeightsNotSemidefinite)?;
            Ok((Vec::new(), goal))
        }
        Step::Defer => unreachable!("the caller counts deferred nodes"),
    }
}

fn position(node: &Node, index: usize) -> Result<usize, VerifyError> {
    node.free.binary_search(&index).map_err(|_| VerifyError::from(Fault::NotFree))
}

fn definiteness(tableau: &Tableau, weights: &[Rational], budget: &Budget) -> Result<i8, VerifyError> {
    let valid = weights.len() == tableau.active() && weights.iter().all(|weight| weight.sgn() > 0);
    require(valid, Fault::BadWeights)?;
    Ok(weighted_sign(&tableau.active_block(), weights, budget)?)
}

/// One child a part. `must_vanish` names the blocks, by their parts' numbers, that have to be zero.
fn partition(
    parts: &[Vec<usize>],
    node: &Node,
    tableau: &Tableau,
    must_vanish: impl Fn(usize, usize) -> bool,
) -> Result<Vec<Child>, VerifyError> {
    let mut listed = parts.concat();
    listed.sort_unstable();
    let proper = parts.len() > 1 && parts.iter().all(|part| !part.is_empty() && part.is_sorted());
    require(proper && listed == node.free, Fault::NoPartition)?;
    let positions = |part: &Vec<usize>| part.iter().map(|&index| position(node, index)).collect::<Result<Vec<_>, _>>();
    let parts = parts.iter().map(positions).collect::<Result<Vec<_>, _>>()?;
    let members = || parts.iter().enumerate().flat_map(|(number, part)| part.iter().map(move |&at| (number, at)));
    let vanishes = members().all(|(a, i)| members().all(|(b, j)| !must_vanish(a, b) || tableau.sign(i, j) == 0));
    require(vanishes, Fault::EntryBetweenParts)?;
    Ok(parts.into_iter().map(Child::restrict).collect())
}
