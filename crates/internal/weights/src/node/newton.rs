//! Newton's method on the weights and the shift together, in doubles.
//!
//! **Idea and source.** This is the barrier method of `barrier`, from a warm start and without its bounds.
//!
//! **Departure.** There is no barrier parameter. With H the Hessian in the logarithms of the weights, g the
//! slope and m the derivative of `-g` in the shift, a change Δσ goes with the step `H⁻¹(g - m·Δσ)`. Each Δσ is
//! the largest fall that keeps the Newton decrement within a bound. The steps end once the weights are centred
//! and the shift has little room left to fall.

use super::{Steps, root_of_change};
use crate::refine::Guess;
use crate::scaled::Scaled;
use pulp::Simd;
use rigorous::lanes::{Square, dot};

/// The most steps at a node with inherited weights, and at one without.
const STEPS: usize = 20;
const FIRST_STEPS: usize = 60;
/// The steps may end when the room of the shift is below this share of it, plus the gap.
const SETTLED_SHARE: f64 = 0.1;
const GAP: f64 = 0.0002;
/// Below this squared Newton decrement the weights count as centred.
const CENTRED: f64 = 1.0;
/// The largest decrement of a step, the most that it moves a logarithm, and the share of the room that it takes.
const LARGEST_DECREMENT: f64 = 2.0;
const LONGEST_STEP: f64 = 2.0;
const ROOM_TAKEN: f64 = 0.8;

#[derive(Debug, Default)]
pub(super) struct Newton {
    scaled: Scaled<f64>,
    w: Square<f64>,
    aw: Square<f64>,
    awa: Square<f64>,
    hessian: Square<f64>,
}

/// The quadratic model of the barrier at the present weights and shift.
struct Model {
    /// `H⁻¹g`, and its squared Newton decrement.
    centring: Vec<f64>,
    decrement: f64,
    /// `H⁻¹m`.
    following: Vec<f64>,
    /// The second derivative in the shift, when the weights follow it.
    curvature: f64,
    /// An estimate of how far the shift can fall.
    room: f64,
}

impl Newton {
    #[inline(always)]
    pub(super) fn improve<S: Simd>(&mut self, simd: S, middle: &[f64], guess: &mut Guess, is_fresh: bool) -> Steps {
        let mut steps = Steps { look_definite: false, best: 0 };
        self.scaled.load::<S>(middle, &guess.weights);
        if self.scaled.factor_shifted(simd, 0.0) {
            return Steps { look_definite: true, ..steps };
        }
        let mut shift = f64::from(guess.deficit).max(0.0) * (1.0 + SETTLED_SHARE) + GAP;
        while !self.scaled.factor_shifted(simd, shift) {
            shift *= 3.0;
            if shift > 1e30 {
                return steps;
            }
        }
        for _ in 0..if is_fresh { FIRST_STEPS } else { STEPS } {
            let model = self.model(simd);
            let score = |i: usize| self.w.at(i, i) * self.awa.at(i, i);
            steps.best = (0..guess.weights.len()).max_by(|&i, &j| score(i).total_cmp(&score(j))).unwrap_or(0);
            let Some(model) = model else { break };
            guess.deficit = (shift - model.room) as f32;
            if model.decrement < CENTRED && model.room < (SETTLED_SHARE * shift + GAP).min(shift) {
                break;
            }
            match self.advance(simd, &model, &mut guess.weights, shift) {
                Some(0.0) => return Steps { look_definite: true, ..steps },
                Some(next) => shift = next,
                None => break,
            }
        }
        steps
    }

    /// Takes as much of the step as keeps the matrix definite, and returns the new shift: 0 if none is needed.
    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, model: &Model, weights: &mut [f64], shift: f64) -> Option<f64> {
        let spare_decrement = (LARGEST_DECREMENT.powi(2) - model.decrement).max(0.0);
        let fall = (spare_decrement / model.curvature).sqrt().min(ROOM_TAKEN * model.room);
        let step: Vec<f64> = model.centring.iter().zip(&model.following).map(|(x, y)| x + fall * y).collect();
        let longest = step.iter().fold(0.0, |longest: f64, change| longest.max(change.abs()));
        let mut length = (LARGEST_DECREMENT / model.decrement.sqrt()).min(LONGEST_STEP / longest).min(1.0);
        let mut taken = 0.0;
        while length > 1e-6 {
            let root = |change: &f64| root_of_change(length * change) / root_of_change(taken * change);
            let roots: Vec<f64> = step.iter().map(root).collect();
            self.scaled.reweigh(&roots);
            weights.iter_mut().zip(&roots).for_each(|(weight, root)| *weight *= root * root);
            let next = shift - length * fall;
            if next < GAP && self.scaled.factor_shifted(simd, 0.0) {
                return Some(0.0);
            }
            if self.scaled.factor_shifted(simd, next) {
                return Some(next);
            }
            (taken, length) = (length, 0.6 * length);
        }
        None
    }

    /// `None` when the numbers have left the range of doubles.
    #[inline(always)]
    fn model<S: Simd>(&mut self, simd: S) -> Option<Model> {
        self.scaled.invert(simd);
        let (lower, product) = (&self.scaled.lower, &self.scaled.product);
        self.w.multiply_transposed(simd, lower, lower);
        self.aw.multiply_transposed(simd, product, lower);
        self.awa.gram(simd, product);
        let (order, w, aw) = (lower.order, &self.w, &self.aw);
        // A common factor of the weights changes nothing, so the Hessian needs a ridge.
        let mut ridge = 0.05;
        loop {
            self.hessian.transpose::<S>(aw);
            for (((entry, aw), w), awa) in
                self.hessian.cells.iter_mut().zip(&aw.cells[..]).zip(&w.cells[..]).zip(&self.awa.cells[..])
            {
                *entry = 0.5 * (w * awa + aw * *entry);
            }
            for i in 0..order {
                // The true term is -aw_ii, which is -1 at the centre. This one keeps the matrix semidefinite.
                self.hessian.set(i, i, self.hessian.at(i, i) * (1.0 + 1e-9) + ridge - aw.at(i, i).min(1.0));
            }
            if self.hessian.factor(simd) {
                break;
            }
            ridge *= 8.0;
            if ridge > 1e20 {
                return None;
            }
        }
        let slope: Vec<f64> = (0..order).map(|i| aw.at(i, i) - 1.0).collect();
        let mut mixed = vec![0.0; order];
        for i in 0..order {
            mixed[i] = dot(simd, aw.row(i), w.row(i)) - w.at(i, i);
        }
        let (mut centring, mut following) = (slope.clone(), mixed.clone());
        self.hessian.solve(simd, &mut centring);
        self.hessian.solve(simd, &mut following);
        let inner = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let (trace, squares) = ((0..order).map(|i| w.at(i, i)).sum::<f64>(), dot(simd, &w.cells, &w.cells));
        let curvature = (squares - inner(&following, &mixed)).max(1e-6 * squares);
        let (decrement, room) = (inner(&centring, &slope), (trace - inner(&centring, &mixed)).max(0.0) / curvature);
        (decrement + room + curvature).is_finite().then_some(Model { centring, decrement, following, curvature, room })
    }
}
