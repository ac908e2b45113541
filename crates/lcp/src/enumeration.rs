//! Finds the vertices of the solution set, by an exact search of the faces of the feasible set.
//!
//! **Idea.** A variable is either zero, or positive with its partner zero. Each choice gives a face, which is dropped
//! if it is empty, or if a variable that must be positive cannot be. The choices exclude one another, so a degenerate
//! solution is not reached by each of its many bases.
//!
//! A face in which every pair has a zero consists of solutions. If it is more than a point, the choices go on among
//! its other variables, down to its vertices. A vertex need not have a complementary basis.
//!
//! **Departure.** The search runs in doubles first, where a choice only sets one of a pair to zero. A face that seems
//! empty is proved so by one exact system. Any other that doubles cannot split is searched exactly.
//!
//! **Example.** For `[1 3; 3 1]` and q = (-2, -2), u₁ = 0 leads to (0, 2), and v₁ = 0 to (2, 0) and (1/2, 1/2).

mod face;
mod sketch;

use crate::balance::Balance;
use crate::basis::{Finder, cancelling_multipliers};
use crate::outcome::Report;
use crate::problem::Problem;
use crate::scaled::Scaled;
use budget::Unfinished;
use face::{Face, Meter};
use fractions::number::{bit_length, primitive};
use fractions::{Budget, Rational};
use sketch::{Failure, Sketch};
use std::collections::BTreeSet;

/// Up to this order, exact pivots are as quick as doubles with their proofs.
const ALWAYS_EXACT: usize = 4;
/// The memory for the tableaux of the waiting nodes. Those that wait longest give theirs up, and make it again later.
const MOST_BYTES: usize = 1 << 28;
/// The most entries of all vertices together.
pub(crate) const MOST_ENTRIES: usize = 6_000_000;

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
    /// For a u without bounds.
    Any,
}

#[derive(Clone)]
enum Tableau {
    /// None has been made yet, in doubles or exactly.
    Wanted {
        is_exact: bool,
    },
    Rough(Sketch),
    Exact(Face),
}

#[derive(Clone)]
struct Node {
    tableau: Tableau,
    choices: Vec<Choice>,
    /// The variables that are chosen zero, but that the tableau does not know of yet.
    pending: Vec<usize>,
    /// Of the whole search.
    share: f64,
}

/// A search that can be stopped and run again.
pub(crate) struct Enumeration<'a> {
    problem: &'a Problem<'a>,
    extent: Extent,
    nodes: Vec<Node>,
    /// The factor that makes q integer, by which the exact faces are enlarged.
    factor: Rational,
    pub(crate) vertices: BTreeSet<Vec<Rational>>,
    /// Known once the search has ended.
    pub(crate) is_feasible: bool,
    pub(crate) has_continuum: bool,
}

impl<'a> Enumeration<'a> {
    /// The variables in `known_zeros` are zero in every solution.
    pub(crate) fn new(problem: &'a Problem<'a>, extent: Extent, known_zeros: Vec<usize>) -> Self {
        let mut choices = vec![Choice::Open; 2 * problem.order()];
        known_zeros.iter().for_each(|&variable| choices[variable] = Choice::Zero);
        for i in problem.layout.free_indices() {
            (choices[i], choices[problem.order() + i]) = (Choice::Any, Choice::Zero);
        }
        let tableau = Tableau::Wanted { is_exact: problem.order() <= ALWAYS_EXACT || !known_zeros.is_empty() };
        let (nodes, factor) =
            (vec![Node { tableau, choices, pending: Vec::new(), share: 1.0 }], primitive(&problem.scaled_q).0);
        Self { problem, extent, nodes, factor, vertices: BTreeSet::new(), is_feasible: true, has_continuum: false }
    }

    /// Goes on to the end.
    pub(crate) fn run(&mut self, report: &mut Report, budget: &Budget) -> Result<(), Unfinished> {
        budget.begin("enumerating");
        budget.set_progress(1.0 - self.nodes.iter().map(|node| node.share).sum::<f64>());
        let mut meter = Meter { pivots: 0, float_pivots: 0, budget };
        let ending = self.search(&mut meter);
        report.pivots += meter.pivots;
        report.float_pivots += meter.float_pivots;
        ending
    }

    fn search(&mut self, meter: &mut Meter<'_>) -> Result<(), Unfinished> {
        // A node stays on the stack until its children are made, so that a stop loses nothing.
        while let Some(node) = self.nodes.last().filter(|_| self.extent == Extent::All || self.vertices.is_empty()) {
            meter.budget.check()?;
            let (mut node, share) = (node.clone(), node.share);
            let children = match std::mem::replace(&mut node.tableau, Tableau::Wanted { is_exact: true }) {
                Tableau::Wanted { is_exact: false } => {
                    let scaled = Scaled::new(self.problem, Balance::Even, meter.budget)?;
                    self.rough_children(node, Sketch::feasible(&scaled, meter)?, meter)?
                }
                Tableau::Rough(sketch) => {
                    let narrowed = sketch.narrowed(node.pending.pop().expect("a child has one more zero"), meter)?;
                    self.rough_children(node, narrowed, meter)?
                }
                Tableau::Wanted { is_exact: true } => {
                    node.pending = (0..node.choices.len()).filter(|&at| node.choices[at] == Choice::Zero).collect();
                    let free = (0..self.problem.order()).filter(|&j| node.choices[j] != Choice::Zero).collect();
                    match Face::feasible(self.problem, free, meter)? {
                        Some(face) => self.exact_children(node, face, meter)?,
                        None => Vec::new(),
                    }
                }
                Tableau::Exact(face) => self.exact_children(node, face, meter)?,
            };
            meter.budget.add_progress(if children.is_empty() { share } else { 0.0 });
            self.nodes.pop();
            self.nodes.extend(children);
            self.keep_within_memory()?;
        }
        if self.vertices.is_empty() {
            self.is_feasible = Face::feasible(self.problem, (0..self.problem.order()).collect(), meter)?.is_some();
        }
        Ok(())
    }

    fn keep_within_memory(&mut self) -> Result<(), Unfinished> {
        let mut bytes = 0;
        for node in self.nodes.iter_mut().rev().skip(1) {
            bytes += match &node.tableau {
                Tableau::Wanted { .. } => 0,
                Tableau::Rough(sketch) => sketch.bytes(),
                Tableau::Exact(face) => face.bytes(),
            };
            if bytes > MOST_BYTES {
                node.tableau = Tableau::Wanted { is_exact: true };
            }
        }
        if self.vertices.len() * self.problem.order() > MOST_ENTRIES { Err(Unfinished::TooLarge) } else { Ok(()) }
    }

    /// `node` wants an exact tableau, and is its own child if doubles can do nothing with it.
    fn rough_children(
        &self,
        mut node: Node,
        sketch: Result<Sketch, Failure>,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Node>, Unfinished> {
        let order = self.problem.order();
        let sketch = match sketch {
            Ok(sketch) => sketch,
            Err(Failure::Empty(rows, columns)) if self.is_empty(&node, &rows, &columns, meter)? => {
                return Ok(Vec::new());
            }
            Err(_) => return Ok(vec![node]),
        };
        let values = sketch.values();
        let violation = |&i: &usize| values[i].min(values[order + i]);
        let worst = (0..order).filter(|i| violation(i) > 0.0).max_by(|a, b| violation(a).total_cmp(&violation(b)));
        // A pair of zeros would put this solution into both children.
        let goes_on = self.extent == Extent::All && (0..order).all(|i| values[i].max(values[order + i]) > 0.0);
        let Some(i) = worst.or_else(|| node.open_pair().filter(|_| goes_on)) else { return Ok(vec![node]) };
        (node.tableau, node.share) = (Tableau::Rough(sketch), node.share / 2.0);
        let [smaller, larger] = if values[i] < values[order + i] { [i, order + i] } else { [order + i, i] };
        Ok(vec![node.clone().with_zero(larger), node.with_zero(smaller)])
    }

    /// Whether the combination of `rows` in which the `columns` cancel proves the face empty.
    fn is_empty(
        &self,
        node: &Node,
        rows: &[usize],
        columns: &[usize],
        meter: &mut Meter<'_>,
    ) -> Result<bool, Unfinished> {
        let Some(y) = cancelling_multipliers(self.problem, rows, columns, Finder::Doubles, meter.budget)? else {
            return Ok(false);
        };
        let words = y.iter().map(bit_length).max().unwrap_or(0) / 64;
        meter.spend(8 * (words + 10) * (rows.len() + 10) * y.len())?;
        let is_zero = |variable: usize| node.choices[variable] == Choice::Zero;
        Ok(self.problem.is_emptied_by(&y, is_zero, |i| is_zero(y.len() + i), meter.budget)?)
    }

    fn exact_children(
        &mut self,
        mut node: Node,
        mut face: Face,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Node>, Unfinished> {
        let order = self.problem.order();
        while let Some(variable) = node.pending.pop() {
            if !face.fix_at_zero(variable, meter)? {
                return Ok(Vec::new());
            }
        }
        let is_positive = face.positives(2 * order);
        if let Some(i) = (0..order).find(|&i| is_positive[i] && is_positive[order + i]) {
            return Ok(node.split(face, i));
        }
        self.vertices.insert(face.point(order).into_iter().map(|u| u / &self.factor).collect());
        self.has_continuum |= face.has_line;
        if self.extent == Extent::First {
            return Ok(Vec::new());
        }
        for variable in (0..2 * order).filter(|&variable| node.choices[variable] == Choice::Positive) {
            if !face.can_be_positive(variable, meter)? {
                return Ok(Vec::new());
            }
        }
        if face.is_point(meter)? {
            return Ok(Vec::new());
        }
        if let Some(i) = node.open_pair() {
            return Ok(node.split(face, i));
        }
        self.has_continuum = true;
        let open = node.choices.iter().position(|&choice| choice == Choice::Open);
        Ok(open.map_or_else(Vec::new, |variable| node.split(face, variable)))
    }
}

impl Node {
    /// An index at which neither variable is chosen zero.
    fn open_pair(&self) -> Option<usize> {
        let (u, v) = self.choices.split_at(self.choices.len() / 2);
        u.iter().zip(v).position(|(&u, &v)| u != Choice::Zero && v != Choice::Zero)
    }

    fn with_zero(mut self, variable: usize) -> Self {
        if std::mem::replace(&mut self.choices[variable], Choice::Zero) != Choice::Zero {
            self.pending.push(variable);
        }
        self
    }

    /// The nodes on `face` in which `variable` is positive, and zero.
    fn split(mut self, face: Face, variable: usize) -> Vec<Self> {
        (self.tableau, self.share) = (Tableau::Exact(face), self.share / 2.0);
        let mut positive = self.clone().with_zero((variable + self.choices.len() / 2) % self.choices.len());
        positive.choices[variable] = Choice::Positive;
        vec![positive, self.with_zero(variable)]
    }
}
