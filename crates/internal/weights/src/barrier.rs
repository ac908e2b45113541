//! The semidefinite program: find weights that minimise the shift σ with `S + σI ⪰ 0`.
//!
//! **Idea and source.** This is the usual barrier method. Newton's method follows the minimisers of
//! `σ/μ - log det(S + σI)` as μ falls, where S is the symmetric part of the matrix that `frame` scales.
//!
//! **Departures.** The variables are σ and the logarithm of one weight a group, so that weights may span
//! hundreds of decades; a logarithmic barrier keeps each within its bounds. That is not convex, so one term
//! of the Hessian is capped, and a ridge is added where it still fails to factor.
//!
//! **Example.** For `[1 0; 4 1]` the least σ is `2·√(d_2 / d_1) - 1`, and the search ends once it is negative.

use crate::frame::{Frame, shifted_symmetric_part};
use budget::{Meter, work};
use doubles::{Cholesky, product};
use fractions::{Budget, Stopped, Wide};
use ndarray::{Array1, Array2, s};

/// The most that a logarithm moves in one step.
const LONGEST_STEP: f64 = 20.0;
/// Below this squared Newton decrement a point counts as on the path.
const CENTRED: f64 = 0.5;
const STEPS_A_STAGE: usize = 60;
/// The work of a step for each entry, beside its products and factorisations.
const ENTRY_WORK: usize = 40;

/// How the variables give the weights.
pub(crate) struct Variables {
    /// For each index, its variable and the ratio of its weight to that variable's.
    pub(crate) members: Vec<(usize, Wide)>,
    /// For each variable, the open interval that holds its logarithm.
    pub(crate) bounds: Vec<(f64, f64)>,
}

impl Variables {
    pub(crate) fn weight(&self, logs: &[f64], index: usize) -> Wide {
        let (variable, relative) = self.members[index];
        Wide::exp(logs[variable]) * relative
    }
}

/// A point at which `S + σI` is positive definite.
pub(crate) struct Point {
    pub(crate) logs: Vec<f64>,
    pub(crate) shift: f64,
    pub(crate) scaled: Array2<f64>,
    pub(crate) factor: Cholesky,
    barrier: f64,
}

pub(crate) struct Path<'a> {
    frame: &'a Frame,
    variables: &'a Variables,
    pub(crate) point: Point,
    pub(crate) mu: f64,
}

impl<'a> Path<'a> {
    /// Starts at `logs`. `None` if the entries there are beyond the range of doubles.
    pub(crate) fn new(
        frame: &'a Frame,
        variables: &'a Variables,
        logs: Vec<f64>,
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        let largest = vectors::largest(&frame.scaled(|index| variables.weight(&logs, index)));
        let mut shift = (largest - 1.0).max(0.25);
        while shift < 1e100 {
            budget.check()?;
            if Point::new(frame, variables, logs.clone(), shift, budget)?.is_some() {
                let Some(point) = Point::new(frame, variables, logs, 1.5 * shift, budget)? else { break };
                let mu = 0.5 / point.factor.inverse(budget)?.diag().sum();
                return Ok(Some(Self { frame, variables, point, mu }));
            }
            shift *= 2.0;
        }
        Ok(None)
    }

    /// Moves to the path, or to a negative shift. False if it got stuck.
    pub(crate) async fn centre(&mut self, meter: &Meter) -> Result<bool, Stopped> {
        let budget = meter.budget();
        for _ in 0..STEPS_A_STAGE {
            meter.step(work::of(self.point.scaled.len(), ENTRY_WORK)).await?;
            let Some((step, decrement)) = self.newton_step(budget)? else { return Ok(false) };
            let moved = self.advance(&step, decrement, budget)?;
            if self.point.shift < 0.0 || decrement < CENTRED || !moved {
                return Ok(moved || decrement < CENTRED);
            }
        }
        Ok(false)
    }

    /// The step, with σ last, and the squared decrement.
    fn newton_step(&self, budget: &Budget) -> Result<Option<(Array1<f64>, f64)>, Stopped> {
        let count = self.variables.bounds.len();
        let mut a = self.point.scaled.clone();
        a.diag_mut().fill(1.0 + self.point.shift);
        let w = self.point.factor.inverse(budget)?;
        let aw = product(&a, &w, budget)?;
        let awa = product(&aw, &a.t(), budget)?;
        let variable: Vec<usize> = self.frame.indices.iter().map(|&index| self.variables.members[index].0).collect();
        let mut gradient = Array1::zeros(count + 1);
        let mut hessian = Array2::<f64>::zeros((count + 1, count + 1));
        for (i, &u) in variable.iter().enumerate() {
            gradient[u] += 1.0 - aw[(i, i)];
            for (j, &v) in variable.iter().enumerate() {
                hessian[(u, v)] += 0.5 * (w[(i, j)] * awa[(i, j)] + aw[(i, j)] * aw[(j, i)]);
            }
            // The true term is -aw_ii, which is -1 on the path. This one keeps the matrix semidefinite.
            hessian[(u, u)] -= aw[(i, i)].min(1.0);
            let mixed = aw.row(i).dot(&w.row(i)) - w[(i, i)];
            hessian[(u, count)] += mixed;
            hessian[(count, u)] += mixed;
        }
        gradient[count] = 1.0 / self.mu - w.diag().sum();
        hessian[(count, count)] = w.iter().map(|entry| entry * entry).sum();
        for (u, (&log, &(low, high))) in self.point.logs.iter().zip(&self.variables.bounds).enumerate() {
            gradient[u] += 1.0 / (high - log) - 1.0 / (log - low);
            hessian[(u, u)] += (high - log).powi(-2) + (log - low).powi(-2);
        }
        let diagonal = hessian.diag().to_owned();
        for ridge in (0..12).map(|power| 1e-4 * 30f64.powi(power)) {
            hessian.diag_mut().assign(&diagonal.mapv(|entry| entry + ridge * (entry.abs() * 1e-9 + 1e-3)));
            if let Some(factor) = Cholesky::new(&hessian, budget)? {
                let step = -factor.solve(&gradient);
                let decrement = -step.dot(&gradient);
                return Ok(decrement.is_finite().then_some((step, decrement)));
            }
        }
        Ok(None)
    }

    fn advance(&mut self, step: &Array1<f64>, decrement: f64, budget: &Budget) -> Result<bool, Stopped> {
        let count = self.point.logs.len();
        let longest = vectors::largest(step.slice(s![..count]));
        let mut length = (LONGEST_STEP / longest).min(1.0).min(4.0 / decrement.sqrt());
        for _ in 0..20 {
            budget.check()?;
            let logs = self.point.logs.iter().zip(step).map(|(log, change)| log + length * change).collect();
            let shift = self.point.shift + length * step[count];
            if let Some(next) = Point::new(self.frame, self.variables, logs, shift, budget)?
                && (next.shift - self.point.shift) / self.mu + next.barrier - self.point.barrier
                    < -0.1 * length * decrement
            {
                self.point = next;
                return Ok(true);
            }
            length *= 0.5;
        }
        Ok(false)
    }
}

impl Point {
    fn new(
        frame: &Frame,
        variables: &Variables,
        logs: Vec<f64>,
        shift: f64,
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        let bounded = logs.iter().zip(&variables.bounds).filter(|(_, (low, _))| low.is_finite());
        let bound_terms: f64 = bounded.map(|(log, (low, high))| libm::log((log - low) * (high - log))).sum();
        if !bound_terms.is_finite() {
            return Ok(None);
        }
        let scaled = frame.scaled(|index| variables.weight(&logs, index));
        let factor = Cholesky::new(&shifted_symmetric_part(&scaled, shift), budget)?;
        Ok(factor.map(|factor| Self { barrier: -factor.ln_determinant() - bound_terms, logs, shift, scaled, factor }))
    }
}
