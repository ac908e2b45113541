//! The polynomial part of a run: the quick tests, the reductions and the scalings.

use super::{Run, Settings, Sink, Trees};
use crate::cycles::by_cycles;
use crate::reduce::Reduced;
use arithmetic::number::{primitive, rationals};
use arithmetic::{Budget, Definiteness, Matrix, Stopped, graph};
use rayon::prelude::*;
use rules::proof::{Line, Step};
use rules::tree::Goal;
use std::borrow::Cow;
use tree::Search;
use tree::Task;
use verdict::{Property, Verdict};
use weights::search::{Attempt, attempt};

/// The rounds of the hunt before any scaling is sought, which catch a matrix that is far from sufficient.
const FIRST_HUNT_ROUNDS: usize = 1;

fn write(sink: Option<Sink<'_>>, lines: impl IntoIterator<Item = Line>) {
    if let Some(sink) = sink {
        let mut text = String::new();
        lines.into_iter().for_each(|line| line.append_to(&mut text));
        sink(&text);
    }
}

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
        if let Some((verdict, reason)) = shortcut(matrix, property, settings, sink, budget)? {
            (run.verdict, run.explanation.reason) = (verdict, Some(reason));
            return Ok(run);
        }
        let oriented = run.oriented();
        let reduced = Reduced::search(&oriented, settings.reduced_order, budget)?;
        write(sink, reduced.steps.iter().cloned().map(Line::Reduce));
        // A certificate always takes independent blocks one by one.
        tracing::debug!(steps = reduced.steps.len(), "reduced");
        run.set_up_trees(oriented, reduced, settings.is_bare() && sink.is_none(), budget)?;
        run.hunt(|_, rounds| rounds < FIRST_HUNT_ROUNDS, budget)?;
        if run.verdict == Verdict::Undecided {
            run.scale(sink, budget)?;
        }
        Ok(run)
    }

    pub(super) fn oriented(&self) -> Cow<'a, Matrix> {
        verdict::searched_side(self.property).of(self.original)
    }

    /// Sets up one tree for each piece, or with `is_whole` a single one.
    pub(super) fn set_up_trees(
        &mut self,
        oriented: Cow<'a, Matrix>,
        reduced: Reduced,
        is_whole: bool,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let goal = Goal::of(self.property).expect("PSD is decided without a tree");
        let pieces = if is_whole { vec![(0..oriented.order()).collect()] } else { reduced.pieces() };
        let matrices = pieces.iter().map(|piece| reduced.matrix.principal(piece)).collect();
        let search = Search::new(matrices, goal, self.settings.strategy, budget)?;
        let largest = pieces.iter().map(Vec::len).max().unwrap_or(0);
        let weight = |piece: &Vec<usize>| 0.5f64.powi((largest - piece.len()) as i32);
        let total: f64 = pieces.iter().map(weight).sum();
        let mut open: Vec<Task> = pieces
            .iter()
            .enumerate()
            .map(|(number, piece)| Task::root(number, piece.len(), weight(piece) / total))
            .collect();
        // The last is searched first, and a small piece is quick to refute.
        open.sort_by_key(|task| std::cmp::Reverse(task.node.free.len()));
        reduced.steps.iter().for_each(|step| self.explanation.count(step));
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
        if trees.open.is_empty() {
            self.verdict = Verdict::Yes;
        }
        Ok(())
    }
}

/// The tests on the whole matrix. A "yes" that would leave no proof is left to the tree.
fn shortcut(
    matrix: &Matrix,
    property: Property,
    settings: Settings,
    sink: Option<Sink<'_>>,
    budget: &Budget,
) -> Result<Option<(Verdict, &'static str)>, Stopped> {
    if property == Property::Psd {
        let verdict = classes::semidefinite(matrix, budget);
        write(sink, [Line::Psd]);
        return verdict.holds().map(|_| Some((verdict, "the exact test of M + M'"))).ok_or(Stopped);
    }
    if !settings.takes_shortcuts {
        return Ok(None);
    }
    if let Some(witness) = classes::order_two_witness(matrix, property, budget)? {
        return Ok(Some((Verdict::No(witness), "a principal submatrix of order one or two fails")));
    }
    if sink.is_none() && matrix.order() <= 2 {
        return Ok(Some((Verdict::Yes, "the criterion for order two")));
    }
    let components = graph::strong_components(matrix.order(), |i, j| !matrix[(i, j)].is_zero());
    if sink.is_none() && verdict::is_decided_when_triangular(property) && components.len() == matrix.order() {
        return Ok(Some((Verdict::Yes, "it is triangular up to a permutation, and its diagonal passes")));
    }
    match by_cycles(matrix, &components, property, budget)? {
        Some(Verdict::Yes) if sink.is_none() => {
            return Ok(Some((Verdict::Yes, "its strong components are single cycles with positive determinants")));
        }
        Some(no @ Verdict::No(_)) => return Ok(Some((no, "a cycle has a negative determinant"))),
        _ => {}
    }
    let reason = match classes::definiteness(matrix, budget)? {
        Definiteness::Definite => "it is positive definite",
        Definiteness::Singular if property != Property::P => "it is positive semidefinite",
        _ => return Ok(None),
    };
    write(sink, [Line::Psd]);
    Ok(Some((Verdict::Yes, reason)))
}
