//! Newton's method on the weights and the shift together.
//!
//! **Idea and source.** This is the barrier method of `barrier`, from a warm start and without its bounds.
//!
//! **Departure.** There is no barrier parameter. With H the Hessian in the logarithms of the weights, g the
//! slope and m the derivative of `-g` in the shift, a change Δσ goes with the step `H⁻¹(g - m·Δσ)`. Each Δσ is
//! the largest fall that keeps the Newton decrement within a bound. The steps end once the weights are roughly
//! centred, and the shift has little room left to fall and cannot reach zero.

use super::inverses::Inverses;
use super::{Origin, Refinement};
use crate::refine::Guess;
use crate::scaled::Scaled;
use pulp::Simd;
use rigorous::lanes::{Real, Square, column_dots};

/// The most steps at a node with inherited weights, and at one without.
const STEPS: usize = 20;
const FIRST_STEPS: usize = 60;
/// A node cannot be stopped. So its steps times the cube of its order stay within this, but for a few.
const MOST_PRODUCTS: usize = 500_000_000;
const FEWEST_STEPS: usize = 3;
/// The inverses are kept for the children up to this order.
const LARGEST_KEPT: usize = 200;
/// The steps may end when the room of the shift is below this share of it plus the gap, and the shift is so many rooms.
const SETTLED_SHARE: f64 = 0.25;
const GAP: f64 = 0.01;
const HOPELESS_ROOMS: f64 = 1.15;
/// Below this squared Newton decrement the weights count as centred.
const CENTRED: f64 = 5.0;
/// The largest decrement of a step, the most that it moves a logarithm, and the share of the room that it takes.
const LARGEST_DECREMENT: f64 = 2.5;
const LONGEST_STEP: f64 = 3.0;
const ROOM_TAKEN: f64 = 0.85;
/// With the shift below this share of its room, the test for definiteness is worth its cost.
const WORTH_A_TEST: f64 = 0.5;
/// Before the first step it is with a deficit below this.
const WORTH_A_FIRST_TEST: f64 = 0.35;
/// What is left of a step that has gone too far, and how often that is tried.
const RETREAT: f64 = 0.5;
const MOST_RETREATS: usize = 3;
/// After that the shift rises by this share.
const RECOVERY: f64 = 0.2;
/// A first shift is the deficit times this, plus the least. It grows by this share until it is enough.
const FIRST_SHIFT: f64 = 2.0;
const LEAST_SHIFT: f64 = 0.002;
const SHIFT_GROWTH: f64 = 1.5;
/// A common factor of the weights changes nothing, so the Hessian needs a ridge.
const RIDGE: f64 = 0.04;

/// Scratch space, and the inverses of the last node of each order.
#[derive(Debug, Default)]
pub(super) struct Newton<T> {
    pub(super) scaled: Scaled<T>,
    /// The factor U of H. The two columns after it hold `U'⁻¹g` and `U'⁻¹m`.
    hessian: Square<T>,
    transposed: Square<T>,
    by_order: Vec<Inverses<T>>,
}

/// The quadratic model of the barrier at the present weights and shift.
struct Model {
    /// The squared Newton decrement of g.
    decrement: f64,
    /// The second derivative in the shift, when the weights follow it.
    curvature: f64,
    /// An estimate of how far the shift can fall.
    room: f64,
}

/// How a step ended.
enum Advance {
    LooksDefinite,
    /// The form is factored with this shift.
    To(f64),
    Stuck,
}

impl<T: Real> Newton<T> {
    /// Makes sure that no child takes the inverses of an earlier node of this order for its parent's.
    pub(super) fn forget(&mut self, order: usize) {
        if let Some(inverses) = self.by_order.get_mut(order) {
            inverses.branch = None;
        }
    }

    /// Improves `guess`, whose weights `scaled` has been loaded with. `Definite` is not proved yet.
    #[inline(always)]
    pub(super) fn improve<S: Simd>(&mut self, simd: S, guess: &mut Guess, origin: Origin) -> Refinement {
        let order = guess.weights.len();
        // All larger orders share the place of order 0, whose parent's place is never used.
        let place = if order <= LARGEST_KEPT { order } else { 0 };
        if self.by_order.len() < place + 2 {
            self.by_order.resize_with(place + 2, Inverses::default);
        }
        let mut inverses = std::mem::take(&mut self.by_order[place]);
        inverses.branch = None;
        let is_inherited = match origin {
            Origin::Branch { is_pivoted } if place > 0 => inverses.inherit::<S>(&self.by_order[place + 1], is_pivoted),
            _ => false,
        };
        let most_steps = if origin == Origin::Fresh { FIRST_STEPS } else { STEPS };
        let most_steps = most_steps.min(MOST_PRODUCTS / order.pow(3) + FEWEST_STEPS);
        let refinement = self.take_steps(simd, guess, &mut inverses, is_inherited, most_steps);
        self.by_order[place] = inverses;
        refinement
    }

    #[inline(always)]
    fn take_steps<S: Simd>(
        &mut self,
        simd: S,
        guess: &mut Guess,
        inverses: &mut Inverses<T>,
        is_inherited: bool,
        most_steps: usize,
    ) -> Refinement {
        let mut advance = if is_inherited { None } else { Some(self.start(simd, guess.deficit.into())) };
        for step in 0.. {
            match advance {
                Some(Advance::LooksDefinite) => return Refinement::Definite,
                Some(Advance::To(shift)) => inverses.compute(simd, &mut self.scaled, shift),
                Some(Advance::Stuck) if step == 0 => return Refinement::Branch(0),
                Some(Advance::Stuck) => break,
                None => {}
            }
            let Some(model) = self.model(simd, inverses) else { break };
            let shift = inverses.shift;
            guess.deficit = (shift - model.room) as f32;
            let is_settled = model.decrement < CENTRED
                && model.room < SETTLED_SHARE * shift + GAP
                && shift > HOPELESS_ROOMS * model.room;
            // Inherited inverses drift from the true ones, so they get at least one step.
            if is_settled && advance.is_some() || step == most_steps {
                break;
            }
            advance = Some(self.advance(simd, &model, &mut guess.weights, shift));
        }
        Refinement::Branch(inverses.choose_branch(simd, &self.scaled))
    }

    /// The first shift of a node that has only weights to go by.
    #[inline(always)]
    fn start<S: Simd>(&mut self, simd: S, deficit: f64) -> Advance {
        if deficit < WORTH_A_FIRST_TEST && self.scaled.factor_shifted(simd, T::default()) {
            return Advance::LooksDefinite;
        }
        self.raise(simd, FIRST_SHIFT * deficit.max(0.0) + LEAST_SHIFT, SHIFT_GROWTH)
    }

    /// Raises the shift, faster and faster, until it makes the form definite.
    #[inline(always)]
    fn raise<S: Simd>(&mut self, simd: S, mut shift: f64, mut growth: f64) -> Advance {
        while shift < 1e30 {
            if self.scaled.factor_shifted(simd, T::nearest(shift)) {
                return Advance::To(shift);
            }
            shift *= 1.0 + growth;
            growth *= 1.5;
        }
        Advance::Stuck
    }

    /// Takes as much of the step as keeps the form definite.
    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, model: &Model, weights: &mut [f64], shift: f64) -> Advance {
        let order = weights.len();
        let spare_decrement = (LARGEST_DECREMENT.powi(2) - model.decrement).max(0.0);
        let fall = (spare_decrement / model.curvature).sqrt().min(ROOM_TAKEN * model.room);
        let half_solved = |i: usize| self.hessian.at(i, order) + T::nearest(fall) * self.hessian.at(i, order + 1);
        let mut step: Vec<T> = (0..order).map(half_solved).collect();
        self.hessian.solve_upper(simd, &mut step);
        let longest = step.iter().fold(0.0, |longest: f64, &change| longest.max(change.into().abs()));
        let mut length = (LARGEST_DECREMENT / model.decrement.sqrt()).min(LONGEST_STEP / longest).min(1.0);
        let mut taken = 0.0;
        let mut roots = vec![T::default(); order];
        for _ in 0..MOST_RETREATS {
            for ((root, weight), &change) in roots.iter_mut().zip(&mut *weights).zip(&step) {
                *root = root_of_change(T::nearest(length) * change) / root_of_change(T::nearest(taken) * change);
                *weight *= (*root * *root).into();
            }
            self.scaled.reweigh(&roots);
            let next = shift - length * fall;
            if next < WORTH_A_TEST * (model.room - length * fall) && self.scaled.factor_shifted(simd, T::default()) {
                return Advance::LooksDefinite;
            }
            if next > 0.0 && self.scaled.factor_shifted(simd, T::nearest(next)) {
                return Advance::To(next);
            }
            (taken, length) = (length, RETREAT * length);
        }
        self.raise(simd, shift * (1.0 + RECOVERY), RECOVERY)
    }

    /// `None` when the numbers have left their range.
    #[inline(always)]
    fn model<S: Simd>(&mut self, simd: S, inverses: &Inverses<T>) -> Option<Model> {
        let Inverses { w, wa, awa, .. } = inverses;
        let order = w.order;
        self.transposed.transpose::<S>(wa);
        let mixed = column_dots(simd, wa, w);
        self.hessian.reshape::<S>(order + 2);
        let mut ridge = RIDGE;
        loop {
            for i in 0..order {
                let (row, first) = (self.hessian.row_mut(i), i - i % T::lanes::<S>());
                let squares = w.row(i)[first..].iter().zip(&awa.row(i)[first..]);
                let crossed = wa.row(i)[first..].iter().zip(&self.transposed.row(i)[first..]);
                for ((entry, (&w, &awa)), (&forth, &back)) in row[first..].iter_mut().zip(squares).zip(crossed) {
                    *entry = T::from(0.5) * (w * awa + forth * back);
                }
                // The true term is -aw_ii, which is -1 at the centre. This one keeps the matrix semidefinite.
                let diagonal = row[i].into() * (1.0 + 8.0 * T::EPSILON) + ridge - wa.at(i, i).into().min(1.0);
                row[i] = T::nearest(diagonal);
                (row[order], row[order + 1]) = (wa.at(i, i) - T::from(1.0), mixed[i] - w.at(i, i));
            }
            // These two rows only have to let the factorisation end.
            for i in order..order + 2 {
                self.hessian.row_mut(i).fill(T::default());
                self.hessian.set(i, i, T::from(1e37));
            }
            if self.hessian.factor(simd) {
                break;
            }
            ridge *= 8.0;
            if ridge > 1e20 {
                return None;
            }
        }
        let (mut trace, mut decrement, mut crossed, mut followed) = (0.0, 0.0, 0.0, 0.0);
        for i in 0..order {
            let (slope, mixed): (f64, f64) = (self.hessian.at(i, order).into(), self.hessian.at(i, order + 1).into());
            trace += w.at(i, i).into();
            decrement += slope * slope;
            crossed += slope * mixed;
            followed += mixed * mixed;
        }
        let squares: f64 = column_dots(simd, w, w).into_iter().map(T::into).sum();
        let curvature = (squares - followed).max(1e-6 * squares);
        let room = (trace - crossed).max(0.0) / curvature;
        (decrement + room + curvature).is_finite().then_some(Model { decrement, curvature, room })
    }
}

/// The square root of the factor by which a `change` in its logarithm moves a weight, near enough and cheaply.
#[inline(always)]
fn root_of_change<T: Real>(change: T) -> T {
    (T::from(4.0) + change) / (T::from(4.0) - change)
}
