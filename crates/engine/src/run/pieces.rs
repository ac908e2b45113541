//! Applies the tests of structure to the pieces that the reductions leave.

use super::settings::LARGEST_PROGRAM;
use super::shortcut::coprime_weights;
use super::{Run, Sink};
use crate::reduce::Reduced;
use arithmetic::{Budget, Matrix, Stopped};
use rules::proof::Line;
use std::collections::BTreeSet;
use std::time::Duration;
use structure::{Finding, Test};
use verdict::{Verdict, Witness};

/// Times the cube of the order, this is some twenty times what the late tests take when they fail.
const HEAD_START_NANOSECONDS: u64 = 500;
const LEAST_HEAD_START: Duration = Duration::from_millis(20);

/// What the tests made of a piece.
pub(super) enum Piece {
    Closed,
    Open,
    Refuted(Witness),
}

impl Run<'_> {
    /// The tests for a piece of this order, before the semidefinite program or after it.
    pub(super) fn tests_for_piece(&self, order: usize, is_early: bool, tried_on_whole: &[Test]) -> Vec<Test> {
        let settings = self.settings;
        settings.tests_where(|test| {
            let goes_early = match test {
                // A hopeless search can take longer than the program.
                Test::Hidden => false,
                Test::Scaling | Test::Hunt | Test::EasyHidden => order > LARGEST_PROGRAM,
                _ => order > LARGEST_PROGRAM.min(settings.small_order),
            };
            let is_replaced = order <= LARGEST_PROGRAM
                && settings.takes_shortcuts
                && matches!(test, Test::Form | Test::Scaling | Test::Hunt | Test::EasyHidden);
            let covering = if test == Test::EasyHidden { Test::Hidden } else { test };
            let is_repeated =
                order == self.original.order() && self.explanation.is_unreduced() && tried_on_whole.contains(&covering);
            order > settings.tree_order && goes_early == is_early && !is_replaced && !is_repeated
        })
    }

    pub(super) fn examine_piece(
        &mut self,
        number: usize,
        piece: &Matrix,
        tests: &[Test],
        sink: Option<Sink<'_>>,
        budget: &Budget,
    ) -> Result<Piece, Stopped> {
        Ok(match structure::examine(piece, self.searched_property(), tests, budget)? {
            Some(Finding::Proved(proof)) => {
                sink.inspect(|sink| sink(&format!("{}\n{proof}", Line::Piece(number))));
                match coprime_weights(&proof).filter(|weights| weights.len() == self.original.order()) {
                    Some(weights) => self.explanation.scaling = Some(weights),
                    None => {
                        *self
                            .explanation
                            .structured
                            .entry(proof.description(verdict::searched_side(self.property)))
                            .or_default() += 1
                    }
                }
                Piece::Closed
            }
            Some(Finding::Refuted(witness, reason)) => {
                self.explanation.reason = Some(reason.into());
                Piece::Refuted(witness)
            }
            None => Piece::Open,
        })
    }

    /// Tests the large pieces before any is made dense. Returns which are closed, unless it has a verdict.
    pub(super) fn close_early(
        &mut self,
        oriented: &Matrix,
        reduced: &Reduced,
        tried_on_whole: &[Test],
        sink: Option<Sink<'_>>,
        budget: &Budget,
    ) -> Result<Option<Vec<bool>>, Stopped> {
        let (mut closed, mut too_large, largest_dense) = (Vec::new(), None, arithmetic::largest_dense(oriented));
        for (number, indices) in reduced.pieces().iter().enumerate() {
            let tests = self.tests_for_piece(indices.len(), true, tried_on_whole);
            let piece = || reduced.matrix.block(indices).into_matrix(largest_dense);
            match if tests.is_empty() {
                Piece::Open
            } else {
                self.examine_piece(number, &piece(), &tests, sink, budget)?
            } {
                Piece::Refuted(witness) => {
                    let (side, unlimited) = (verdict::searched_side(self.property), &Budget::unlimited());
                    let lifted = reduced.lift(&witness, indices, oriented, unlimited)?;
                    self.verdict = Verdict::No(verdict::restore_side(lifted, side, self.original, unlimited)?);
                    return Ok(None);
                }
                Piece::Open => {
                    too_large = too_large.max(Some(indices.len()).filter(|&order| order > largest_dense));
                    closed.push(false);
                }
                Piece::Closed => closed.push(true),
            }
        }
        too_large.map_or(Ok(()), |order| self.give_up(order)).map(|()| Some(closed))
    }

    fn open_pieces(&self) -> BTreeSet<usize> {
        self.trees.iter().flat_map(|trees| &trees.open).map(|task| task.node.piece).collect()
    }

    /// [`Run::close_late`] once the tree has run for so long that those tests cost nothing beside it.
    pub(super) fn close_after_head_start(&mut self, tried_on_whole: &[Test], budget: &Budget) -> Result<(), Stopped> {
        let orders = self.open_pieces().into_iter().map(|number| self.explanation.piece_orders[number]);
        let cubes: u64 = orders.filter(|&order| order <= LARGEST_PROGRAM).map(|order| order.pow(3) as u64).sum();
        // A limit also ends the steps that a pause would wait for.
        let head_start = Duration::from_nanos(HEAD_START_NANOSECONDS * cubes).max(LEAST_HEAD_START);
        self.advance(None, None, &budget.with_time_limit(head_start));
        if self.verdict == Verdict::Undecided { self.close_late(tried_on_whole, None, budget) } else { Ok(()) }
    }

    /// Tests the pieces that the semidefinite program has left open.
    pub(super) fn close_late(
        &mut self,
        tried_on_whole: &[Test],
        sink: Option<Sink<'_>>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        for number in self.open_pieces() {
            let piece = self.trees.as_ref().expect("it has open pieces").search.piece(number);
            let tests = self.tests_for_piece(piece.order(), false, tried_on_whole);
            match if tests.is_empty() {
                Piece::Open
            } else {
                self.examine_piece(number, &piece.clone(), &tests, sink, budget)?
            } {
                Piece::Refuted(witness) => return self.refute(number, &witness),
                Piece::Closed => {
                    self.trees.iter_mut().for_each(|trees| trees.open.retain(|task| task.node.piece != number))
                }
                Piece::Open => {}
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Settings;

    #[test]
    fn the_full_search_for_hidden_dominance_follows_the_program_unless_it_has_run() {
        let matrix = Matrix::from_fn(LARGEST_PROGRAM + 1, |i, j| u8::from(i == j));
        let run = Run::new(&matrix, verdict::Property::Sufficient, Settings::AUTO);
        let searches = |order: usize, tried: &[Test]| {
            [true, false].map(|is_early| {
                let tests = run.tests_for_piece(order, is_early, tried);
                Vec::from_iter(tests.into_iter().filter(|test| matches!(test, Test::EasyHidden | Test::Hidden)))
            })
        };
        assert_eq!(searches(matrix.order(), &[]), [vec![Test::EasyHidden], vec![Test::Hidden]]);
        assert_eq!(searches(LARGEST_PROGRAM, &[]), [vec![], vec![Test::Hidden]]);
        assert_eq!(searches(matrix.order(), &[Test::Hidden]), [vec![], vec![]]);
    }
}
