//! The tree below a face with a positive diagonal, in doubles wherever they prove enough.
//!
//! **Idea.** A facet is a face with one index less. A node first tries to close all its facets, and then
//! branches on the easiest indices, whose children have the most left open. Weights that close a
//! facet close the same facet of every node below, with no further test.
//!
//! **Departure** from the exact tree, whose proof it writes all the same: a face is made exact only when
//! it is worth a semidefinite program, or doubles cannot tell a sign.
//!
//! **Example.** If weights close the face {1, 2, 3, 4} without 4, then in the child without 1 the same
//! weights close {2, 3}, and in the child that pivots on 1 too.

use super::Tree;
use crate::proof::Proof;
use crate::rounded::{first_guess, is_closed};
use budget::Unfinished;
use rayon::prelude::*;
use rigorous::signs::RANGE;
use rules::faces::{Face, FaceStep, Patterns};
use rules::rounded::Rounded;
use rules::tree::Child;
use weights::refine::Guess;

/// With this many open indices, a subtree costs more than the semidefinite program that may close it.
const WORTH_A_PROGRAM: usize = 13;
/// The same for a face that the cheap steps leave within `NEARLY_CLOSED` of definite.
const WORTH_A_PROGRAM_IF_NEAR: usize = 8;
const NEARLY_CLOSED: f32 = 0.003;
/// With this many open indices, the children are offered to other threads.
const WORTH_SHARING: usize = 4;
/// Smaller shares of the progress are reported for a whole subtree at once.
const SMALLEST_SHARE: f64 = 1e-4;

/// An open index.
#[derive(Clone, Copy)]
struct Open<'a> {
    at: usize,
    /// Weights, by position in the exact face above, known to close its facet without and with a pivot.
    closers: [Option<&'a [f64]>; 2],
}

enum Facet<'a> {
    Inherited(&'a [f64]),
    Closed(Vec<f64>),
    Open(Guess),
    /// Doubles cannot tell whether its diagonal is positive.
    Degenerate,
}

impl Facet<'_> {
    fn closer(&self) -> Option<&[f64]> {
        match self {
            Self::Inherited(weights) => Some(weights),
            Self::Closed(weights) => Some(weights),
            _ => None,
        }
    }

    fn difficulty(&self) -> f32 {
        match self {
            Self::Open(guess) => 0.01 + guess.deficit.max(0.0),
            Self::Degenerate => 1.0,
            _ => 0.0,
        }
    }
}

/// The step to the facet that drops `at`, after a pivot on it for side 1.
fn facet_step(order: usize, at: usize, side: usize) -> Child {
    Child { pivot: vec![at; side], keep: (0..at).chain(at + 1..order).collect() }
}

pub(super) struct InDoubles<'a> {
    pub(super) tree: &'a Tree<'a>,
    /// Settles a face that has been made exact, with its share of the progress.
    pub(super) close_exactly: &'a (dyn Fn(&Face, f64) -> Result<Proof, Unfinished> + Sync),
}

impl InDoubles<'_> {
    /// `None` for a face that doubles cannot hold.
    pub(super) fn close(&self, face: &Face, share: f64) -> Option<Result<Proof, Unfinished>> {
        let rounded =
            Rounded::new(face).filter(|_| face.members.len() > 1 && self.tree.incumbent.rounded_theta() < RANGE)?;
        let mut guess = first_guess(&rounded, self.tree.incumbent.rounded_theta());
        // The semidefinite program has failed, so this only prepares weights for the facets.
        is_closed(&rounded, &mut guess, self.tree.incumbent.rounded_theta(), true);
        let open = (0..face.members.len()).filter(|&at| face.members[at].open);
        Some(self.branch(&rounded, &guess, &open.map(|at| Open { at, closers: [None; 2] }).collect::<Vec<_>>(), share))
    }

    fn branch(&self, face: &Rounded, guess: &Guess, open: &[Open<'_>], share: f64) -> Result<Proof, Unfinished> {
        let order = face.block.order;
        self.tree.scaler.spend_on_faces(order, 2 * open.len() + 1)?;
        let mut facets = Vec::with_capacity(open.len());
        for index in open {
            self.tree.incumbent.budget.check()?;
            facets.push((index.at, [0, 1].map(|side| self.try_facet(face, guess, index, side))));
        }
        let difficulty = |pair: &[Facet<'_>; 2]| pair[0].difficulty() + pair[1].difficulty();
        facets.sort_by(|a, b| difficulty(&a.1).total_cmp(&difficulty(&b.1)));

        // A subtree about doubles with each open index.
        let weight = |done: usize, side: usize| match facets[done].1[side].closer() {
            Some(_) => 0.0,
            None => 0.5f64.powi(done as i32),
        };
        let total: f64 = (0..facets.len()).map(|done| weight(done, 0) + weight(done, 1)).sum();
        let is_passed_on = share >= SMALLEST_SHARE && total > 0.0;
        let close = |number: usize| {
            let (done, side) = (number / 2, number % 2);
            let (at, pair) = &facets[done];
            let lead = if side == 0 {
                self.tree.recorder.line(|| FaceStep::Branch(face.index(*at)))
            } else {
                Proof::default()
            };
            if let Some(weights) = pair[side].closer() {
                let others = (0..order).filter(|other| other != at);
                let exact = |other: usize| face.exact_weight(other, weights[face.positions()[other]]);
                return Ok(lead.then(self.tree.recorder.line(|| FaceStep::Scaling(others.map(exact).collect()))));
            }
            let still_open = facets[done + 1..].iter().map(|(later, pair)| Open {
                at: later - usize::from(later > at),
                closers: pair.each_ref().map(Facet::closer),
            });
            let share = if is_passed_on { share * weight(done, side) / total } else { 0.0 };
            let step = facet_step(order, *at, side);
            Ok(lead.then(self.enter(face, &step, &pair[side], &still_open.collect::<Vec<_>>(), share)?))
        };
        let children = 0..2 * facets.len();
        let proof: Result<Vec<Proof>, Unfinished> = if facets.len() < WORTH_SHARING {
            children.map(close).collect()
        } else {
            children.into_par_iter().with_max_len(1).map(close).collect()
        };
        let proof = self.tree.recorder.joined(proof?);
        let patterns = self.settle_signs(face)?;
        Ok(proof.then(self.tree.leaf(|| FaceStep::Signs(patterns), if is_passed_on { 0.0 } else { share })))
    }

    /// Climbs each pattern of signs that doubles leave, and all of them exactly if that changes nothing.
    fn settle_signs(&self, face: &Rounded) -> Result<Patterns, Unfinished> {
        loop {
            let theta = self.tree.incumbent.rounded_theta();
            let signs = match face.rule_out_signs(theta) {
                Ok(patterns) => return Ok(patterns),
                Err(signs) => signs,
            };
            let whole = Child::restrict((0..face.block.order).collect());
            let exact = face.exact(&whole, |_| false, self.tree.incumbent.budget)?;
            if signs.is_some() {
                self.tree.climb(&exact, signs.as_deref())?;
            }
            if self.tree.incumbent.rounded_theta() == theta {
                return self.tree.settle_signs_exactly(&exact);
            }
        }
    }

    fn try_facet<'a>(&self, face: &Rounded, guess: &Guess, index: &Open<'a>, side: usize) -> Facet<'a> {
        if let Some(weights) = index.closers[side] {
            return Facet::Inherited(weights);
        }
        let step = facet_step(face.block.order, index.at, side);
        let Some(facet) = face.descend(&step) else { return Facet::Degenerate };
        let mut guess = Guess { weights: step.keep.iter().map(|&at| guess.weights[at]).collect(), ..*guess };
        if !is_closed(&facet, &mut guess, self.tree.incumbent.rounded_theta(), false) {
            return Facet::Open(guess);
        }
        let mut by_position = Vec::new();
        if self.tree.recorder.is_on() {
            by_position.resize(facet.positions().last().map_or(0, |last| last + 1), 0.0);
            facet.positions().iter().zip(guess.weights).for_each(|(&position, weight)| by_position[position] = weight);
        }
        Facet::Closed(by_position)
    }

    /// Goes on below a facet that is not closed. Its block is computed a second time here, since keeping
    /// those of all the facets on the path would take memory of the fourth power of the order.
    fn enter(
        &self,
        face: &Rounded,
        step: &Child,
        facet: &Facet<'_>,
        open: &[Open<'_>],
        share: f64,
    ) -> Result<Proof, Unfinished> {
        if let Facet::Open(guess) = facet
            && open.len() < if guess.deficit < NEARLY_CLOSED { WORTH_A_PROGRAM_IF_NEAR } else { WORTH_A_PROGRAM }
            && step.keep.len() > 1
            && let Some(child) = face.descend(step)
        {
            return self.branch(&child, guess, open, share);
        }
        (self.close_exactly)(
            &face.exact(step, |at| open.iter().any(|index| index.at == at), self.tree.incumbent.budget)?,
            share,
        )
    }
}
