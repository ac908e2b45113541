//! Upper bounds from row scalings: if DM is PSD, `1 + 4κ` is at most the spread of D.

use certificate::faces::{Face, FaceStep};
use exact::{Budget, Rational, Stopped, Wide};
use scaling::search::{Attempt, Obstruction, RatioLimit, attempt};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A proof that `1 + 4κ ≤ theta` on one block.
#[derive(Clone)]
pub(crate) struct Bound {
    pub(crate) theta: Rational,
    pub(crate) proof: String,
}

impl Bound {
    /// The bound from weights that are known to make the block PSD.
    pub(crate) fn of_weights(weights: Vec<Rational>) -> Self {
        let theta =
            weights.iter().max().zip(weights.iter().min()).map_or(Rational::ONE, |(largest, least)| largest / least);
        Self { theta, proof: format!("{}\n", FaceStep::Scaling(weights)) }
    }
}

/// Solves semidefinite programs while the work limit lasts.
pub(crate) struct Scaler<'a> {
    pub(crate) work_left: AtomicU64,
    pub(crate) budget: &'a Budget,
}

impl Scaler<'_> {
    /// Weights that make the face PSD, within a ratio of `theta`.
    pub(crate) fn scale(
        &self,
        face: &Face,
        theta: &Rational,
    ) -> Result<Result<Vec<Rational>, Option<Obstruction>>, Stopped> {
        self.spend(face)?;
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

    pub(crate) fn spend(&self, face: &Face) -> Result<(), Stopped> {
        // Below order ten the cost is mostly overhead.
        let work = (face.members.len().max(10) as u64).pow(3);
        self.work_left.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(work)).map_err(|_| Stopped)?;
        self.budget.check()
    }

    /// Lowers `bound` toward the best-conditioned scaling, by bisection down to `floor`.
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
            let middle = (Wide::from(&low) * Wide::from(high)).sqrt().round(20);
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
