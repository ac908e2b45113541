//! Finds the vertices of the solution set, by an exact search of the faces of the feasible set.
//!
//! **Idea.** A variable is either zero, or positive with its partner zero. Each choice gives a face, which is dropped
//! if it is empty, or if a variable that must be positive cannot be. The choices exclude one another, so a degenerate
//! solution is not reached by each of its many bases.
//!
//! A face in which every pair has a zero consists of solutions. If it is more than a point, the choices go on among
//! its other variables, down to its vertices. A vertex need not have a complementary basis.
//!
//! **Example.** For `[1 3; 3 1]` and q = (-2, -2), u₁ = 0 leads to (0, 2), and v₁ = 0 to (2, 0) and (1/2, 1/2).

mod face;

use crate::problem::Problem;
use arithmetic::number::primitive;
use arithmetic::{Budget, Rational, Stopped};
use face::{Face, Meter};
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    First,
    All,
}

/// The choice that has been made for a variable. The u are numbered first, and then the v.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    Open,
    Zero,
    Positive,
}

#[derive(Clone)]
struct Node {
    face: Face,
    choices: Vec<Choice>,
    /// The variables that are chosen zero, but that the face does not know of yet.
    pending: Vec<usize>,
    /// Of the whole search.
    share: f64,
}

/// A search that can be stopped and run again.
pub(crate) struct Enumeration<'a> {
    problem: &'a Problem<'a>,
    extent: Extent,
    /// The variables known to be zero in every solution, until the root is made.
    known_zeros: Option<Vec<usize>>,
    nodes: Vec<Node>,
    /// The factor that makes q integer, by which the faces are enlarged.
    factor: Rational,
    pivots: u64,
    pub(crate) vertices: BTreeSet<Vec<Rational>>,
    pub(crate) is_feasible: bool,
    pub(crate) has_continuum: bool,
}

impl<'a> Enumeration<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>, extent: Extent, known_zeros: Option<Vec<usize>>) -> Self {
        Self {
            problem,
            extent,
            known_zeros: Some(known_zeros.unwrap_or_default()),
            nodes: Vec::new(),
            factor: primitive(&problem.scaled_q).0,
            pivots: 0,
            vertices: BTreeSet::new(),
            is_feasible: false,
            has_continuum: false,
        }
    }

    pub(crate) fn pivots(&self) -> u64 {
        self.pivots
    }

    /// Goes on to the end, or until it has made so many products of words.
    pub(crate) fn run(&mut self, most_work: u64, budget: &Budget) -> Result<(), Stopped> {
        let mut meter = Meter { work_left: most_work, pivots: 0, budget };
        let ending = self.search(&mut meter);
        self.pivots += meter.pivots;
        ending
    }

    fn search(&mut self, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        if let Some(zeros) = &self.known_zeros {
            let mut choices = vec![Choice::Open; 2 * self.problem.order()];
            zeros.iter().for_each(|&variable| choices[variable] = Choice::Zero);
            let root = Face::feasible(self.problem, meter)?;
            self.is_feasible = root.is_some();
            self.nodes.extend(root.map(|face| Node { face, choices, pending: zeros.clone(), share: 1.0 }));
            self.known_zeros = None;
        }
        // A node stays on the stack until its children are made, so that a stop loses nothing.
        while let Some(node) = self.nodes.last().filter(|_| self.extent == Extent::All || self.vertices.is_empty()) {
            meter.budget.check()?;
            let (node, share) = (node.clone(), node.share);
            let children = self.children(node, meter)?;
            meter.budget.add_progress(if children.is_empty() { share } else { 0.0 });
            self.nodes.pop();
            self.nodes.extend(children);
        }
        Ok(())
    }

    fn children(&mut self, mut node: Node, meter: &mut Meter<'_>) -> Result<Vec<Node>, Stopped> {
        let order = self.problem.order();
        while let Some(variable) = node.pending.pop() {
            if !node.face.fix_at_zero(variable, meter)? {
                return Ok(Vec::new());
            }
        }
        let is_positive = node.face.positives(2 * order);
        if let Some(i) = (0..order).find(|&i| is_positive[i] && is_positive[order + i]) {
            return Ok(node.split(i, order + i));
        }
        self.vertices.insert(node.face.point(order).into_iter().map(|u| u / &self.factor).collect());
        if self.extent == Extent::First {
            return Ok(Vec::new());
        }
        for variable in (0..2 * order).filter(|&variable| node.choices[variable] == Choice::Positive) {
            if !node.face.can_be_positive(variable, meter)? {
                return Ok(Vec::new());
            }
        }
        if node.face.is_point(meter)? {
            return Ok(Vec::new());
        }
        if let Some(i) =
            (0..order).find(|&i| node.choices[i] != Choice::Zero && node.choices[order + i] != Choice::Zero)
        {
            return Ok(node.split(i, order + i));
        }
        self.has_continuum = true;
        let open = node.choices.iter().position(|&choice| choice == Choice::Open);
        Ok(open.map_or_else(Vec::new, |variable| node.split(variable, (variable + order) % (2 * order))))
    }
}

impl Node {
    /// The nodes in which `variable` is positive, and zero.
    fn split(mut self, variable: usize, partner: usize) -> Vec<Self> {
        self.share /= 2.0;
        let mut positive = self.clone();
        positive.choices[variable] = Choice::Positive;
        for (node, zero) in [(&mut positive, partner), (&mut self, variable)] {
            if std::mem::replace(&mut node.choices[zero], Choice::Zero) != Choice::Zero {
                node.pending.push(zero);
            }
        }
        vec![positive, self]
    }
}
