//! A few cheap scaling steps, for a face of the handicap or a large dense matrix.
//!
//! They use only the diagonal of the Hessian, in single precision, on the objective that `scaled` explains.
//! Unlike those of `node`, they keep the weights within limits, and stay at a safe distance from the deficit,
//! since few of them must do from a poor start.

use crate::scaled::Scaled;
use pulp::{Arch, Simd, WithSimd};
use rigorous::lanes::column_dots;

/// The most steps at a node with inherited weights, and at one without.
const STEPS: usize = 6;
const FIRST_STEPS: usize = 16;
/// How far the shift is kept above the estimated deficit.
const GAP: f32 = 0.008;
const SHIFT_GROWTH: f32 = 1.4;
/// The share of the diagonal Newton step that is taken, since the indices all move at once.
const DAMPING: f32 = 0.55;
/// With a larger deficit, further steps are unlikely to close the node.
const NEAR_DEFINITE: f32 = 0.02;
/// With a larger inherited deficit, the first test for definiteness is not worth its cost.
const FAR_FROM_DEFINITE: f32 = 0.08;

/// The weights that a node hands down to its children.
#[derive(Clone, Debug)]
pub struct Guess {
    pub weights: Vec<f64>,
    /// An estimate of `-λ_min(S)`: how far the block is from definite.
    pub deficit: f32,
}

/// Keeps each weight between its least value and `ratio` times that.
#[derive(Clone, Copy, Debug)]
pub struct Limits<'a> {
    pub least: &'a [f64],
    pub ratio: f64,
}

impl Limits<'_> {
    /// Leaves room for the weights to be shortened.
    #[inline(always)]
    fn clamp(&self, weights: &mut [f64]) {
        for (weight, least) in weights.iter_mut().zip(self.least) {
            *weight = weight.max(least * (1.0 + 2e-5)).min(least * self.ratio);
        }
    }
}

/// Scratch space for one thread.
#[derive(Debug, Default)]
pub struct Refiner {
    scaled: Scaled<f32>,
}

impl Refiner {
    /// Improves `guess` for a block with a positive diagonal, given by rows. Tells whether its weights now seem to make
    /// the block positive definite, which the caller has to prove.
    pub fn refine(&mut self, entries: &[f64], guess: &mut Guess, is_fresh: bool, limits: Option<Limits<'_>>) -> bool {
        Arch::new().dispatch(Task { refiner: self, entries, guess, is_fresh, limits })
    }

    /// Moves each weight by its own Newton step.
    #[inline(always)]
    fn step<S: Simd>(&self, simd: S, weights: &mut [f64], diagonal: &[f32]) {
        let (lower, product) = (&self.scaled.lower, &self.scaled.product);
        let (pivoted, mixed) = (column_dots(simd, product, product), column_dots(simd, product, lower));
        for (i, weight) in weights.iter_mut().enumerate() {
            let score = diagonal[i] * pivoted[i];
            let slope = mixed[i] - 1.0;
            let change = DAMPING * slope / (0.5 * (score + slope * slope) - 0.4);
            if change.is_finite() {
                *weight *= f64::from(libm::expf(change.clamp(-1.0, 1.0)));
            }
        }
    }
}

struct Task<'a> {
    refiner: &'a mut Refiner,
    entries: &'a [f64],
    guess: &'a mut Guess,
    is_fresh: bool,
    limits: Option<Limits<'a>>,
}

impl WithSimd for Task<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        let Self { refiner, entries, guess, is_fresh, limits } = self;
        for step in 0..if is_fresh { FIRST_STEPS } else { STEPS } {
            if let Some(limits) = limits {
                limits.clamp(&mut guess.weights);
            }
            // Seventeen significant bits keep certificates short.
            guess.weights.iter_mut().for_each(|weight| *weight = f64::from_bits(weight.to_bits() >> 36 << 36));
            refiner.scaled.load::<S>(entries, &guess.weights);
            if (is_fresh || step > 0 || guess.deficit < FAR_FROM_DEFINITE) && refiner.scaled.factor_shifted(simd, 0.0) {
                return true;
            }
            let mut shift = guess.deficit.max(0.0) + GAP;
            while !refiner.scaled.factor_shifted(simd, shift) {
                shift = shift * if shift > 1.0 { 4.0 } else { SHIFT_GROWTH } + GAP;
                if shift > 1e30 {
                    return false;
                }
            }
            refiner.scaled.invert(simd);
            let diagonal = column_dots(simd, &refiner.scaled.lower, &refiner.scaled.lower);
            guess.deficit = shift - 1.0 / refiner.scaled.inverse_norm(simd, &diagonal);
            refiner.step(simd, &mut guess.weights, &diagonal);
            if !is_fresh && guess.deficit > NEAR_DEFINITE {
                break;
            }
        }
        false
    }
}
