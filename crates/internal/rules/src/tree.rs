//! The branching rule of the tree, which the search follows and the checker replays.
//!
//! **Idea.** A node has pivoted indices P and free indices F. It claims that no minimal offending index
//! set T has P ⊂ T ⊆ P ∪ F. In its tableau the free indices are active and the pivoted ones passive.
//!
//! **Source.** At a positive pivot this is the recursion of Tsatsomeros and Li. **Departure.** At a zero
//! pivot, which they need not pass, the index is pivoted on together with each partner in turn.
//! `docs/mathematics.md` proves that no minimal set is lost.
//!
//! **Example.** Branching on index 1 of `[0 1 2; -1 0 0; -2 0 1]` gives the child that pivots on {1, 2}
//! with 3 free, and the child without 1. The one that pivots on {1, 3} has nothing free, and is left out.

use fractions::{Budget, Stopped, Tableau, graph};
use serde::{Deserialize, Serialize};
use verdict::Property;

/// What a tree proves. Row sufficiency is `Column` on the transpose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Sufficient,
    Column,
    P,
    P0,
}

impl Goal {
    /// `None` for a property that takes no tree.
    pub fn of(property: Property) -> Option<Self> {
        match property {
            Property::Sufficient => Some(Self::Sufficient),
            Property::Column | Property::Row => Some(Self::Column),
            Property::P => Some(Self::P),
            Property::P0 => Some(Self::P0),
            _ => None,
        }
    }

    pub fn property(self) -> Property {
        match self {
            Self::Sufficient => Property::Sufficient,
            Self::Column => Property::Column,
            Self::P => Property::P,
            Self::P0 => Property::P0,
        }
    }

    /// Whether the rule at a zero pivot looks at pivoted rows and columns.
    fn needs_pivoted_entries(self) -> bool {
        matches!(self, Self::Sufficient | Self::Column)
    }

    /// The goal for each diagonal block of a block triangular free block.
    pub fn for_blocks(self) -> Self {
        if self == Self::P0 { self } else { Self::P }
    }
}

/// A node of one piece of the reduced matrix. Indices count from 0 within the piece.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Node {
    pub piece: usize,
    pub pivoted: Vec<usize>,
    /// Ascending.
    pub free: Vec<usize>,
}

impl Node {
    /// The root of a piece of the given order.
    pub fn root(piece: usize, order: usize) -> Self {
        Self { piece, pivoted: Vec::new(), free: (0..order).collect() }
    }

    /// Whether this has the form of a node in a piece of the given order.
    pub fn fits(&self, order: usize) -> bool {
        let mut all = [&self.pivoted[..], &self.free].concat();
        all.sort_unstable();
        let distinct = all.windows(2).all(|pair| pair[0] != pair[1]);
        !self.free.is_empty() && self.free.is_sorted() && distinct && all.last() < Some(&order)
    }

    /// The node that `child` leads to.
    pub fn child(&self, child: &Child) -> Self {
        let newly_pivoted = child.pivot.iter().map(|&at| self.free[at]);
        let pivoted = newly_pivoted.chain(self.pivoted.iter().copied()).collect();
        Self { piece: self.piece, pivoted, free: child.keep.iter().map(|&at| self.free[at]).collect() }
    }

    /// The way from the root of the piece to this node.
    pub fn path_from_root(&self) -> Child {
        Child { pivot: self.pivoted.clone(), keep: self.free.clone() }
    }
}

/// The way from a node to one below it, by positions in the node's free indices.
#[derive(Clone, Debug, Default)]
pub struct Child {
    pub pivot: Vec<usize>,
    /// The positions that stay free, ascending.
    pub keep: Vec<usize>,
}

impl Child {
    /// The child that keeps `positions` free and pivots on nothing.
    pub fn restrict(positions: Vec<usize>) -> Self {
        Self { pivot: Vec::new(), keep: positions }
    }

    /// The child's tableau, or `None` when the determinant of its pivot block is not positive.
    pub fn descend(&self, parent: &Tableau, goal: Goal, budget: &Budget) -> Result<Option<Tableau>, Stopped> {
        let (kept, active) = (self.keep.len(), self.keep.len() + self.pivot.len());
        let mut positions = Vec::with_capacity(parent.size());
        positions.extend(self.keep.iter().chain(&self.pivot));
        if goal.needs_pivoted_entries() {
            positions.extend(parent.active()..parent.size());
        }
        let mut tableau = parent.select(&positions, active);
        let (free, pivots) = positions[..active].split_at_mut(kept);
        pivots.iter_mut().zip(kept..).for_each(|(position, now)| *position = now);
        if tableau.pivot(pivots, budget)? <= 0 {
            return Ok(None);
        }
        tableau.deactivate_from(free.len());
        Ok(Some(tableau))
    }
}

/// Why the rule does not apply at a position.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The diagonal entry refutes the goal.
    Diagonal,
    /// The entries against this position, beside the zero diagonal entry, refute the goal.
    Partner(usize),
    /// The principal minor on these positions is negative.
    Cycle(Vec<usize>),
    /// Nothing is refuted, but another position must be branched on first.
    Postponed,
}

fn without(positions: &[usize], removed: &[usize]) -> Vec<usize> {
    let mut kept = Vec::with_capacity(positions.len());
    kept.extend(positions.iter().filter(|at| !removed.contains(at)));
    kept
}

/// The children at a positive diagonal entry: `i` enters the basis, or stays out of it.
pub fn branch_on_positive(free: usize, i: usize) -> Vec<Child> {
    let keep: Vec<usize> = (0..i).chain(i + 1..free).collect();
    if keep.is_empty() {
        return Vec::new();
    }
    vec![Child { pivot: vec![i], keep: keep.clone() }, Child::restrict(keep)]
}

/// The children for branching on the free position `i`. Those with nothing free are left out.
pub fn branch(tableau: &Tableau, i: usize, goal: Goal) -> Result<Vec<Child>, Obstacle> {
    match tableau.sign(i, i) {
        1 => return Ok(branch_on_positive(tableau.active(), i)),
        0 if goal != Goal::P => {}
        _ => return Err(Obstacle::Diagonal),
    }
    check_zero_pivot(tableau, i, goal)?;
    let others: Vec<usize> = (0..i).chain(i + 1..tableau.active()).collect();
    let mut left = others.clone();
    let mut children = Vec::new();
    for &j in others.iter().filter(|&&j| tableau.sign(i, j) * tableau.sign(j, i) != 0) {
        left.retain(|&at| at != j);
        children.push(Child { pivot: vec![i, j], keep: left.clone() });
    }
    if goal == Goal::P0
        && let Some(cycle) = graph::shortest_cycle(i, &left, |from, to| tableau.sign(from, to) != 0)
    {
        let arcs = cycle.iter().zip(cycle.iter().cycle().skip(1));
        if arcs.map(|(&from, &to)| -tableau.sign(from, to)).product::<i8>() > 0 {
            return Err(Obstacle::Cycle(cycle));
        }
        children.push(Child { pivot: cycle.clone(), keep: without(&left, &cycle) });
        left.insert(left.partition_point(|&at| at < i), i);
        children.extend(cycle[1..].iter().map(|&missing| Child::restrict(without(&left, &[missing]))));
    }
    children.push(Child::restrict(others));
    children.retain(|child| !child.keep.is_empty());
    Ok(children)
}

fn check_zero_pivot(tableau: &Tableau, i: usize, goal: Goal) -> Result<(), Obstacle> {
    let mut postponed = false;
    for j in 0..if goal.needs_pivoted_entries() { tableau.size() } else { tableau.active() } {
        let (in_row, in_column) = (tableau.sign(i, j), tableau.sign(j, i));
        let refutes = match goal {
            Goal::Sufficient => in_row != -in_column,
            Goal::Column => in_column != 0 && in_row != -in_column,
            Goal::P | Goal::P0 => in_row * in_column > 0,
        };
        if refutes {
            return Err(Obstacle::Partner(j));
        }
        postponed |= goal == Goal::Column && j < tableau.active() && in_row != 0 && in_column == 0;
    }
    if postponed { Err(Obstacle::Postponed) } else { Ok(()) }
}
