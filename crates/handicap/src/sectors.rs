//! Branch and bound over the sectors of `rules::sectors`, for a P-matrix.
//!
//! **Idea.** A node solves one semidefinite program. If that fails, it leaves a mixture of vectors, and the index on
//! which the mixture is furthest from any single vector is divided. The main vector of the mixture starts a search for
//! a better witness. A pass proves one θ, or gives up after an allowance of work.
//!
//! **Example.** If `y_i = 0` in half of the mixture and `x_i = 0` in the other half, a cut of i parts the two halves.

mod program;
mod square;

use crate::ascent;
use crate::incumbent::{Block, Incumbent};
use crate::proof::Recorder;
use crate::upper::{Bound, Scaler};
use fractions::number::{from_f64, to_f64};
use fractions::{Stopped, Wide, nonzeros_of};
use program::{Mixture, Program, Term};
use rigorous::bonus::Rounded;
use rules::interval::IntervalLine;
use rules::sectors::{Division, Multipliers, Sector};
use square::Square;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A path this many times longer than the order has met a limit of doubles. The second limit guards the stack.
const DEEPEST: (usize, usize) = (8, 400);
/// The programs aim this far below θ, which leaves room for rounding their answers.
const MARGIN: f64 = 1e-10;

/// See [`Program::caution`].
const CAUTION: f64 = 1.2;
/// A vector with this share of the incumbent's κ is climbed from.
const PROMISING: f64 = 0.5;
/// A division by sign gives no new bonus, so it counts for less than a cut.
const SIGN_WORTH: f64 = 0.5;

pub(crate) struct Sectors<'a> {
    block: &'a Block,
    incumbent: &'a Incumbent<'a>,
    scaler: &'a Scaler<'a>,
    rounded: Rounded,
    m: Square,
}

/// One attempt to prove a bound.
struct Pass<'a> {
    tree: &'a Sectors<'a>,
    /// The θ to prove, unless the incumbent's is larger.
    theta: f64,
    /// In Newton steps.
    steps_left: AtomicU64,
    recorder: Recorder,
}

/// Why a pass has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Miss {
    Stopped,
    /// It has used its allowance.
    TooLong,
    /// More work would not help.
    Stuck,
}

impl From<Stopped> for Miss {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

impl<'a> Sectors<'a> {
    pub(crate) fn new(block: &'a Block, incumbent: &'a Incumbent<'a>, scaler: &'a Scaler<'a>) -> Self {
        let rounded = Rounded::new(nonzeros_of(&block.matrix));
        let m = Square { order: rounded.order, entries: rounded.entries.clone() };
        Self { block, incumbent, scaler, rounded, m }
    }

    /// A bound that is at most `theta`, or the incumbent's θ if that is larger, within so many Newton steps.
    pub(crate) fn prove(&self, theta: f64, steps: u64, recorder: &Recorder) -> Result<Bound, Miss> {
        let pass = Pass { tree: self, theta, steps_left: steps.into(), recorder: recorder.fresh() };
        let order = self.m.order;
        let start = Multipliers { weights: vec![pass.theta().sqrt(); order], bonuses: vec![0.0; order] };
        self.incumbent.budget.set_progress(0.0);
        let ending = pass.close(&vec![Sector::WHOLE; order], &start, 0);
        tracing::debug!(theta, steps = steps - pass.steps_left.load(Relaxed), miss = ?ending.as_ref().err(), "a pass over sectors");
        let Bound { theta, proof, .. } = ending?;
        Ok(Bound::new(theta, recorder.line(|| IntervalLine::Sectors).then(proof)))
    }
}

impl Pass<'_> {
    fn theta(&self) -> f64 {
        self.theta.max(self.tree.incumbent.rounded_theta())
    }

    fn close(&self, sectors: &[Sector], start: &Multipliers, depth: usize) -> Result<Bound, Miss> {
        let Sectors { rounded, m, incumbent, .. } = self.tree;
        let term =
            |(i, &sector): (usize, &Sector)| Term { sector, square: rounded.square(i, (sector.low, sector.high)) };
        let terms: Vec<Term> = sectors.iter().enumerate().map(term).collect();
        // Giving up too early leads to ever deeper paths, so depth makes the program more careful.
        let caution = CAUTION * (1.0 + 2.0 * (depth as f64 / m.order as f64).powi(2));
        let (multipliers, mixture) = loop {
            incumbent.budget.check()?;
            if self.steps_left.load(Relaxed) == 0 {
                return Err(Miss::TooLong);
            }
            let theta = self.theta();
            let outcome =
                Program { m, terms: &terms, theta: theta * (1.0 - MARGIN), start, caution, budget: incumbent.budget }
                    .solve()
                    .ok_or(Miss::Stuck)?;
            self.tree.scaler.spend_on_faces(m.order, outcome.steps)?;
            let _ =
                self.steps_left.fetch_update(Relaxed, Relaxed, |left| Some(left.saturating_sub(outcome.steps as u64)));
            let Some(mixture) = outcome.failure else {
                incumbent.budget.add_progress(0.5f64.powi(depth as i32));
                return self.leaf(sectors, &outcome.multipliers, theta);
            };
            self.tree.follow(&mixture.x)?;
            if self.theta() == theta {
                break (outcome.multipliers, mixture);
            }
        };
        let division = self
            .tree
            .division(&terms, &multipliers, &mixture)
            .filter(|_| depth < (DEEPEST.0 * m.order).min(DEEPEST.1))
            .ok_or(Miss::Stuck)?;
        let (i, halves) = division.halves(sectors).map_err(|_| Miss::Stuck)?;
        let children = halves.map(|half| [&sectors[..i], &[half], &sectors[i + 1..]].concat());
        let close = |child: &[Sector]| {
            self.close(child, &multipliers, depth + 1).inspect_err(|_| self.steps_left.store(0, Relaxed))
        };
        match rayon::join(|| close(&children[0]), || close(&children[1])) {
            (Ok(first), Ok(second)) => Ok(Bound::new(
                first.theta.max(second.theta),
                self.recorder.joined([self.recorder.line(|| division), first.proof, second.proof]),
            )),
            // The first to miss has ended the other's allowance.
            (Err(Miss::TooLong), Err(miss)) | (Err(miss), _) | (_, Err(miss)) => Err(miss),
        }
    }

    /// Proves the multipliers, cut to as few digits as will do.
    fn leaf(&self, sectors: &[Sector], multipliers: &Multipliers, theta: f64) -> Result<Bound, Miss> {
        let limit = from_f64(theta * (1.0 - MARGIN / 2.0)).ok_or(Miss::Stuck)?;
        for dropped in [36, 20, 0] {
            let cut = |values: &[f64]| {
                values.iter().map(|value| f64::from_bits(value.to_bits() >> dropped << dropped)).collect()
            };
            let short = Multipliers { weights: cut(&multipliers.weights), bonuses: cut(&multipliers.bonuses) };
            if short.are_proved(&self.tree.rounded, sectors)
                && let Some(theta) = short.theta(sectors).filter(|theta| *theta <= limit)
            {
                return Ok(Bound::new(theta, self.recorder.line(|| short)));
            }
        }
        Err(Miss::Stuck)
    }
}

impl Sectors<'_> {
    /// Climbs from the scaled vector x, if it is nearly as good as the incumbent.
    fn follow(&self, x: &[f64]) -> Result<(), Stopped> {
        let products = (0..x.len()).map(|i| x[i] * vectors::dot(self.m.row(i), x));
        let (negative, positive) =
            products.fold((0.0, 0.0), |(n, p), next: f64| (n - next.min(0.0), p + next.max(0.0)));
        if negative - positive < PROMISING * (self.incumbent.rounded_theta() - 1.0) * positive {
            return Ok(());
        }
        let x: Vec<Wide> =
            x.iter().zip(&self.rounded.exponents).map(|(&entry, &exponent)| Wide::new(entry, exponent)).collect();
        ascent::from_vector(self.block, self.incumbent, &x)
    }

    /// The division that rules out most of the mixture.
    fn division(&self, terms: &[Term], multipliers: &Multipliers, mixture: &Mixture) -> Option<Division> {
        let mut best = (0.0, None);
        for (i, (term, &[xx, xy, yy])) in terms.iter().zip(&mixture.moments).enumerate() {
            // The program takes the mean of |xy| to be the larger of these two, and a single vector would have the third.
            let (square, product, single) = (term.square.0 * xx + term.square.1 * yy, xy.abs(), (xx * yy).sqrt());
            let size = multipliers.weights[i].abs() + multipliers.bonuses[i];
            let ratio = to_f64(&Wide::new((yy / xx).sqrt(), -2 * self.rounded.exponents[i]).round(12));
            let cut = (term.sector.low < ratio && ratio < term.sector.high)
                .then_some((single - square.max(product), Division::Cut(i, ratio)));
            let sign = (term.sector.sign == 0).then_some((SIGN_WORTH * (square - product), Division::Sign(i)));
            for (gain, division) in cut.into_iter().chain(sign) {
                if gain * size > best.0 {
                    best = (gain * size, Some(division));
                }
            }
        }
        best.1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::incumbent::Target;
    use crate::tree::Tree;
    use fractions::{Budget, Matrix, number::ratio};

    /// Neither tree has a local search before it, so each must find the best witness too.
    #[test]
    fn the_sectors_and_the_faces_close_on_the_same_value() {
        let (budget, mut closed) = (&Budget::unlimited(), 0);
        let is_p = |m: &Matrix| oracle::classes(m).p;
        for seed in 0..150 {
            let matrix = (5..).map(|shift| oracle::shifted(seed, 3 + seed as usize % 5, shift)).find(is_p).unwrap();
            let order = matrix.order();
            let (block, scaler) = (&Block::new(&matrix, (0..order).collect()), &Scaler::new(None, budget));
            let [own, others] = &[(); 2].map(|()| Incumbent::new(order, Target::Tolerance(ratio(1, 10_000)), budget));
            let recorder = Recorder::new(false, None);
            let loose = Sectors::new(block, own, scaler).prove(50.0, 100_000, &recorder);
            let tight = Sectors::new(block, own, scaler).prove(1.0 + 1e-6, 100_000, &recorder);
            let by_faces = Tree { block, incumbent: others, scaler, recorder }.prove(None).unwrap();
            closed += usize::from(tight.is_ok());
            let least = others.best().kappa.theta().unwrap();
            assert!(loose.iter().chain(&tight).all(|bound| bound.theta >= least), "seed {seed}");
            assert!(own.best().kappa.theta().unwrap() <= by_faces.theta, "seed {seed}");
        }
        assert!(closed > 140, "{closed}");
    }
}
