//! The polynomial part of a run: the order of its steps, and the scalings.

use super::shortcut::looks_rounded;
use super::{Run, Settings, Sink, Trees, write};
use crate::reduce::Reduced;
use arithmetic::number::{primitive, rationals};
use arithmetic::{Budget, Matrix, Stopped, nonzeros_of};
use rayon::prelude::*;
use rules::proof::{Line, Step};
use rules::tree::Goal;
use std::borrow::Cow;
use structure::Test;
use tree::Search;
use tree::Task;
use verdict::{Property, Verdict};
use weights::search::{Attempt, attempt};

/// The rounds of the hunt before any scaling is sought, which catch a matrix that is far from sufficient.
const FIRST_HUNT_ROUNDS: usize = 1;
/// Up to this order a rounded matrix is enumerated faster than the reductions find that none applies.
const ENUMERATED_ORDER: usize = 12;
/// The reductions take some 150 bytes an entry, which a larger sparse matrix is spared.
const MOST_REDUCED_ENTRIES: usize = 1 << 22;

impl<'a> Run<'a> {
    /// Does all that takes polynomial time, which may decide the matrix.
    pub fn start(
        matrix: &'a Matrix,
        property: Property,
        settings: Settings,
        sink: Option<Sink<'_>>,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let mut run = Self::new(matrix, property, settings);
        run.prepare(false, sink, budget).map(|_| run)
    }

    /// Returns the tests that the whole matrix has had. With `puts_off`, the last tests of small pieces are left out.
    pub(super) fn prepare(
        &mut self,
        puts_off: bool,
        sink: Option<Sink<'_>>,
        budget: &Budget,
    ) -> Result<Vec<Test>, Stopped> {
        let tried = self.shortcut(sink, budget)?;
        if self.verdict != Verdict::Undecided {
            return Ok(tried);
        }
        let (oriented, is_bare) = (self.oriented(), self.settings.is_bare());
        if !oriented.fits_dense() && (is_bare || nonzeros_of(&oriented).count() > MOST_REDUCED_ENTRIES) {
            self.give_up(oriented.order())?;
        }
        budget.begin("reductions");
        let is_futile =
            self.settings.takes_shortcuts && oriented.order() <= ENUMERATED_ORDER && looks_rounded(&oriented);
        let reduced =
            Reduced::search(&oriented, if is_futile { usize::MAX } else { self.settings.reduced_order }, budget)?;
        write(sink, reduced.steps.iter().cloned().map(Line::Reduce));
        tracing::debug!(steps = reduced.steps.len(), "reduced");
        self.describe(&reduced);
        let Some(closed) = self.close_early(&oriented, &reduced, &tried, sink, budget)? else { return Ok(tried) };
        // A certificate always takes independent blocks one by one.
        self.set_up_trees(oriented, reduced, is_bare && sink.is_none(), &closed, budget)?;
        budget.begin("hunt for a negative minor");
        self.hunt(|_, rounds| rounds < FIRST_HUNT_ROUNDS, budget)?;
        if self.verdict == Verdict::Undecided {
            budget.begin("search for a row scaling");
            self.scale(sink, budget)?;
            if !puts_off {
                self.close_late(&tried, sink, budget)?;
            }
        }
        if self.verdict == Verdict::Undecided && self.trees.as_ref().is_some_and(|trees| trees.open.is_empty()) {
            self.verdict = Verdict::Yes;
        }
        Ok(tried)
    }

    /// Ends the run at a block that only dense methods could decide.
    pub(super) fn give_up(&mut self, order: usize) -> Result<(), Stopped> {
        let limit = arithmetic::largest_dense(self.original);
        self.explanation.reason = Some(format!(
            "no sparse rule decides a block of order {order}, and the other methods need it dense, which is past the order limit of {limit}; --limit order=N raises it"
        ));
        Err(Stopped)
    }

    pub(super) fn describe(&mut self, reduced: &Reduced) {
        reduced.steps.iter().for_each(|step| self.explanation.count(step));
        self.explanation.piece_orders = reduced.pieces().iter().map(Vec::len).collect();
    }

    /// What is asked of the oriented matrix.
    pub(super) fn searched_property(&self) -> Property {
        if self.property == Property::Row { Property::Column } else { self.property }
    }

    pub(super) fn oriented(&self) -> Cow<'a, Matrix> {
        verdict::searched_side(self.property).of(self.original)
    }

    /// Sets up one tree for each piece that is not `closed`, or with `is_whole` a single one.
    pub(super) fn set_up_trees(
        &mut self,
        oriented: Cow<'a, Matrix>,
        reduced: Reduced,
        is_whole: bool,
        closed: &[bool],
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let goal = Goal::of(self.property).expect("PSD is decided without a tree");
        let pieces = if is_whole { vec![(0..oriented.order()).collect()] } else { reduced.pieces() };
        let is_open = |number: usize| closed.get(number) != Some(&true);
        // A closed piece keeps its number, with one index in its place.
        let part = |(number, piece): (usize, &Vec<usize>)| {
            reduced.matrix.principal(if is_open(number) { piece } else { &piece[..1] })
        };
        let matrices = pieces.iter().enumerate().map(part).collect();
        let open_pieces = || pieces.iter().enumerate().filter(|&(number, _)| is_open(number));
        let search = Search::new(matrices, goal, self.settings.strategy, budget)?;
        let largest = open_pieces().map(|(_, piece)| piece.len()).max().unwrap_or(0);
        let weight = |piece: &Vec<usize>| 0.5f64.powi((largest - piece.len()) as i32);
        let total: f64 = open_pieces().map(|(_, piece)| weight(piece)).sum();
        let mut open: Vec<Task> =
            open_pieces().map(|(number, piece)| Task::root(number, piece.len(), weight(piece) / total)).collect();
        // The last is searched first, and a small piece is quick to refute.
        open.sort_by_key(|task| std::cmp::Reverse(task.node.free.len()));
        self.explanation.piece_orders = pieces.iter().map(Vec::len).collect();
        self.trees = Some(Trees { oriented, reduced, pieces, search, open });
        Ok(())
    }

    /// Closes the pieces that a row scaling makes positive semidefinite.
    fn scale(&mut self, sink: Option<Sink<'_>>, budget: &Budget) -> Result<(), Stopped> {
        let Some(trees) = &mut self.trees else { return Ok(()) };
        let is_worth_scaling = |task: &&Task| {
            let piece = trees.search.piece(task.node.piece);
            piece.order() > self.settings.tree_order
                && !(self.settings.takes_shortcuts && classes::is_triangular(piece))
        };
        let scale = |task: &Task| {
            let (integers, factors) = arithmetic::integer_rows(trees.search.piece(task.node.piece), budget)?;
            Ok(match attempt(&integers, None, budget)? {
                Attempt::Found { weights, is_definite } if is_definite || self.property != Property::P => {
                    Some((task.node.clone(), weights, is_definite, factors))
                }
                _ => None,
            })
        };
        let candidates: Vec<&Task> = trees.open.iter().filter(is_worth_scaling).collect();
        let scaled = candidates.into_par_iter().map(scale).collect::<Result<Vec<_>, Stopped>>()?;
        for (node, weights, is_definite, factors) in scaled.into_iter().flatten() {
            trees.open.retain(|task| task.node.piece != node.piece);
            self.explanation.scaled_pieces += 1;
            if node.free.len() == self.original.order() {
                // Pivots keep the weights, so they serve the matrix as it was given.
                let unscaled: Vec<_> = weights.iter().zip(&factors).map(|(weight, factor)| weight * factor).collect();
                self.explanation.scaling = Some(rationals(primitive(&unscaled).1));
            }
            write(
                sink,
                [
                    Line::Segment(node),
                    Line::Step(if is_definite { Step::Definite(weights) } else { Step::Semidefinite(weights) }),
                ],
            );
        }
        Ok(())
    }
}
