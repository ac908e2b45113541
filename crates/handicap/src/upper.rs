//! Upper bounds from row scalings: if DM is PSD, `1 + 4κ` is at most the spread of D.

use crate::incumbent::Block;
use crate::proof::{Proof, Recorder};
use fractions::{Budget, Rational, Stopped, Wide, nonzeros_of};
use rigorous::form;
use rules::faces::{Face, FaceStep};
use rules::interval::IntervalLine;
use rules::structure::is_weight;
use rules::weights::spread;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use weights::search::{Attempt, Obstruction, RatioLimit, attempt};

/// A semidefinite program costs about as much as the cheap steps on this many faces.
const FACES_A_PROGRAM: usize = 50;

/// A proof that `1 + 4κ ≤ theta` on one block.
#[derive(Clone)]
pub(crate) struct Bound {
    pub(crate) theta: Rational,
    pub(crate) proof: Proof,
    /// The weights, if the proof is a scaling.
    pub(crate) weights: Option<Vec<Rational>>,
}

impl Bound {
    pub(crate) fn new(theta: Rational, proof: Proof) -> Self {
        Self { theta, proof, weights: None }
    }

    /// For a proof that holds for this θ only, and so has to name it.
    pub(crate) fn stated(theta: Rational, proof: Proof, recorder: &Recorder) -> Self {
        let line = recorder.line(|| IntervalLine::Bound(theta.clone()));
        Self::new(theta, line.then(proof))
    }

    /// The bound from weights that are known to make the block PSD.
    pub(crate) fn of_weights(weights: Vec<Rational>) -> Self {
        let proof = format!("{}\n", FaceStep::Scaling(weights.clone())).into();
        Self { theta: spread(&weights), proof, weights: Some(weights) }
    }

    /// The bound from weights in doubles, if they are proved to make the block definite once they are cut to so many `bits`.
    pub(crate) fn of_doubles(
        block: &Block,
        weights: &[f64],
        bits: u32,
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        let least = weights.iter().copied().fold(f64::MAX, f64::min);
        if !weights.iter().all(|weight| (weight / least).is_finite()) {
            return Ok(None);
        }
        let weights: Vec<Rational> = weights.iter().map(|weight| Wide::new(weight / least, 0).round(bits)).collect();
        let holds = weights.iter().all(is_weight)
            && matches!(form::test(nonzeros_of(&block.matrix), Some(&weights), budget)?, form::Outcome::Definite);
        Ok(holds.then(|| Self::of_weights(weights)))
    }

    /// Takes the place of `known` if it is lower.
    pub(crate) fn improve(self, known: &mut Option<Self>) {
        if known.as_ref().is_none_or(|known| self.theta < known.theta) {
            *known = Some(self);
        }
    }
}

/// Solves semidefinite programs while the work limit lasts.
pub(crate) struct Scaler<'a> {
    work_left: Option<AtomicU64>,
    budget: &'a Budget,
    /// The one whose work this spends too.
    parent: Option<&'a Scaler<'a>>,
}

impl<'a> Scaler<'a> {
    pub(crate) fn new(work_limit: Option<u64>, budget: &'a Budget) -> Self {
        Self { work_left: work_limit.map(AtomicU64::new), budget, parent: None }
    }

    /// One that also stops after this much work of its own.
    pub(crate) fn part(&'a self, work: u64) -> Self {
        Self { work_left: Some(work.into()), budget: self.budget, parent: Some(self) }
    }

    /// Fails once this one can do no more.
    pub(crate) fn check(&self) -> Result<(), Stopped> {
        self.spend_on_faces(0, 1)
    }

    /// Weights that make the face PSD, within a ratio of `theta`.
    pub(crate) fn scale(
        &self,
        face: &Face,
        theta: &Rational,
    ) -> Result<Result<Vec<Rational>, Option<Obstruction>>, Stopped> {
        self.spend_on_program(face)?;
        let factors: Vec<Rational> = face.members.iter().map(|member| member.factor.clone()).collect();
        Ok(
            match attempt(
                &face.tableau.active_block(),
                Some(RatioLimit { factors: &factors, ratio: theta }),
                self.budget,
            )? {
                Attempt::Found { weights, .. } => {
                    Ok(weights.iter().zip(&factors).map(|(weight, factor)| weight * factor).collect())
                }
                Attempt::NotFound(obstruction) => Err(obstruction),
            },
        )
    }

    pub(crate) fn spend_on_program(&self, face: &Face) -> Result<(), Stopped> {
        self.spend_on_faces(face.members.len(), FACES_A_PROGRAM)
    }

    /// Accounts for `count` faces that are tried in doubles.
    pub(crate) fn spend_on_faces(&self, order: usize, count: usize) -> Result<(), Stopped> {
        if let Some(left) = &self.work_left {
            // Below order ten the cost is mostly overhead.
            let work = (order.max(10).pow(3) * count / FACES_A_PROGRAM) as u64;
            let before = left.fetch_update(Relaxed, Relaxed, |left| Some(left.saturating_sub(work)));
            if before.is_ok_and(|left| left < work) {
                return Err(Stopped);
            }
        }
        self.parent.map_or_else(|| self.budget.check(), |parent| parent.spend_on_faces(order, count))
    }

    /// Lowers `bound` toward the best scaling of a singular form, which no barrier can follow, by bisection down to `floor`.
    pub(crate) fn tighten(
        &self,
        face: &Face,
        floor: &Rational,
        steps: usize,
        bound: &mut Option<Bound>,
    ) -> Result<(), Stopped> {
        let mut low = floor.clone();
        for _ in 0..steps {
            let Some(high) = bound.as_ref().map(|bound| &bound.theta) else { break };
            // A first scaling can be far from the best, which is seldom far above the floor.
            let reach = Wide::from(&(&low * &low / floor * Rational::from(2))).round(20);
            let middle = (Wide::from(&low) * Wide::from(high)).sqrt().round(20).min(reach);
            if middle <= low || middle >= *high {
                break;
            }
            match self.scale(face, &middle)? {
                Ok(weights) => *bound = Some(Bound::of_weights(weights)),
                Err(_) => low = middle,
            }
        }
        Ok(())
    }
}
