//! Replays the trees of the reduced matrix's pieces.
//!
//! A segment proves one node, given the nodes that it defers. Those have fewer free indices, so
//! segments cannot support each other in a circle, and they may come in any order.

use super::{VerifyError, next_proof_line, require};
use crate::document::Reader;
use crate::proof::{Line, Step};
use crate::tree::{self, Child, Goal, Node};
use crate::weights::weighted_sign;
use exact::{Budget, Rational, Signed, SparseMatrix, Tableau};
use std::collections::HashMap;
use std::io::BufRead;
use std::rc::Rc;

/// The nodes that are owed a proof, less those that have one.
pub(super) struct Ledger {
    goal: Goal,
    pieces: Vec<Rc<(Node, Tableau)>>,
    owed: HashMap<Node, i64>,
}

/// A node whose step has not been read yet.
struct Pending {
    parent: Rc<(Node, Tableau)>,
    child: Child,
    goal: Goal,
    /// Below an `enumerate` step, where the checker does its own branching.
    unwritten: bool,
}

impl Ledger {
    pub(super) fn new(matrix: &SparseMatrix, goal: Goal, budget: &Budget) -> Result<Self, VerifyError> {
        let mut ledger = Self { goal, pieces: Vec::new(), owed: HashMap::new() };
        for (piece, indices) in matrix.blocks(0..matrix.order()).iter().enumerate() {
            let root = Node::root(piece, indices.len());
            let tableau = Tableau::new(&matrix.principal(indices).integer_rows(budget)?.0);
            ledger.book(root.clone(), 1);
            ledger.pieces.push(Rc::new((root, tableau)));
        }
        Ok(ledger)
    }

    pub(super) fn is_settled(&self) -> bool {
        self.owed.is_empty()
    }

    fn book(&mut self, mut node: Node, change: i64) {
        node.pivoted.sort_unstable();
        let balance = self.owed.remove(&node).unwrap_or(0) + change;
        if balance != 0 {
            self.owed.insert(node, balance);
        }
    }

    pub(super) fn check_segment(
        &mut self,
        top: Node,
        reader: &mut Reader<impl BufRead>,
        budget: &Budget,
    ) -> Result<(), VerifyError> {
        let piece = self.pieces.get(top.piece).filter(|piece| top.fits(piece.0.free.len()));
        let parent = Rc::clone(piece.ok_or_else(|| VerifyError::because("there is no such node"))?);
        let mut pending = vec![Pending { parent, child: top.path_from_root(), goal: self.goal, unwritten: false }];
        while let Some(Pending { parent, child, goal, unwritten }) = pending.pop() {
            budget.check()?;
            let node = parent.0.child(&child);
            let step = match if unwritten { Some(Line::Step(Step::Enumerate)) } else { next_proof_line(reader)? } {
                Some(Line::Step(step)) => step,
                _ => return Err(VerifyError::because("the segment ends before its tree does")),
            };
            if step == Step::Defer {
                require(goal == self.goal && node.free.len() < top.free.len(), "this node cannot be deferred")?;
                self.book(node, 1);
                continue;
            }
            let tableau = child.descend(&parent.1, goal, budget)?;
            let tableau = tableau.ok_or_else(|| VerifyError::because("the pivoted minor is not positive"))?;
            let (children, goal) = check_step(&step, &node, &tableau, goal, budget)?;
            let (parent, unwritten) = (Rc::new((node, tableau)), step == Step::Enumerate);
            pending.extend(children.into_iter().rev().map(|child| Pending {
                parent: Rc::clone(&parent),
                child,
                goal,
                unwritten,
            }));
        }
        self.book(top, -1);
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
        Err(_) => Err(VerifyError::because("the signs at this node do not allow the step")),
    };
    match step {
        Step::Branch(index) => branch(position(node, *index)?, goal),
        Step::Enumerate => branch(0, Goal::P),
        Step::Split(parts) => Ok((partition(parts, node, tableau, |row, column| row != column)?, goal)),
        Step::Blocks(parts) => Ok((partition(parts, node, tableau, |row, column| row > column)?, goal.for_blocks())),
        Step::Definite(weights) => {
            let definite = definiteness(tableau, weights, budget)? > 0;
            require(definite, "the weights do not make the block positive definite").map(|()| (Vec::new(), goal))
        }
        Step::Semidefinite(weights) => {
            require(goal != Goal::P && node.pivoted.is_empty(), "a semidefinite block proves nothing at this node")?;
            let semidefinite = definiteness(tableau, weights, budget)? >= 0;
            require(semidefinite, "the weights do not make the block semidefinite").map(|()| (Vec::new(), goal))
        }
        Step::Defer => unreachable!("the caller books deferred nodes"),
    }
}

fn position(node: &Node, index: usize) -> Result<usize, VerifyError> {
    node.free.binary_search(&index).map_err(|_| VerifyError::because("the index is not free at this node"))
}

fn definiteness(tableau: &Tableau, weights: &[Rational], budget: &Budget) -> Result<i8, VerifyError> {
    let valid = weights.len() == tableau.active() && weights.iter().all(|weight| weight.sgn() > 0);
    require(valid, "each free index needs one positive weight")?;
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
    require(proper && listed == node.free, "the parts do not partition the free indices")?;
    let positions = |part: &Vec<usize>| part.iter().map(|&index| position(node, index)).collect::<Result<Vec<_>, _>>();
    let parts = parts.iter().map(positions).collect::<Result<Vec<_>, _>>()?;
    let members = || parts.iter().enumerate().flat_map(|(number, part)| part.iter().map(move |&at| (number, at)));
    let vanishes = members().all(|(a, i)| members().all(|(b, j)| !must_vanish(a, b) || tableau.sign(i, j) == 0));
    require(vanishes, "an entry between the parts is not zero")?;
    Ok(parts.into_iter().map(Child::restrict).collect())
}
