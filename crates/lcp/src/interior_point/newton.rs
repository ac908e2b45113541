//! Newton's system at an interior point. The multiplier of a cap is eliminated, so it only adds to the diagonal.

use super::point::Point;
use crate::scaled::Scaled;
use budget::{IfItFits, Stopped};
use doubles::{Shifted, Solver, Symmetry};
use fractions::Budget;
use ndarray::Array1;
use vectors::{add_multiple, largest};

/// What a free index adds to the diagonal. Equations that repeat one another would make the system singular.
const REGULARISATION: f64 = 1e-12;
/// What factors without row exchanges add to every diagonal entry, and the most steps of refinement that take it out again.
const SIGNED_REGULARISATION: f64 = 1e-7;
const REFINEMENTS: usize = 4;

pub(crate) struct Systems<'a> {
    scaled: &'a Scaled,
    core: Shifted<'a>,
}

/// The factors at one point.
pub(crate) struct Newton<'a> {
    scaled: &'a Scaled,
    point: &'a Point,
    /// `v / u`, for every index.
    shifts: Vec<f64>,
    /// Those of the core, if its factors are for a regularised matrix.
    core_shifts: Option<Vec<f64>>,
    factors: Solver,
}

impl<'a> Systems<'a> {
    /// `None` if the factors would be too large.
    pub(crate) fn new(scaled: &'a Scaled, budget: &Budget) -> Result<Option<Self>, Stopped> {
        Ok(Shifted::with_symmetry(&scaled.core, Symmetry::Signed, budget)
            .if_it_fits()?
            .map(|core| Self { scaled, core }))
    }

    pub(crate) fn at<'p>(&mut self, point: &'p Point, budget: &Budget) -> Result<Option<Newton<'p>>, Stopped>
    where
        'a: 'p,
    {
        let (scaled, [u, v]) = (self.scaled, point.whole(self.scaled));
        let shift = |i: usize| if scaled.layout.is_free(i) { REGULARISATION } else { v[i] / u[i] };
        let shifts: Vec<f64> = (0..u.len()).map(shift).collect();
        let mut core_shifts = shifts[..scaled.core.order()].to_vec();
        for (i, multiplier) in scaled.caps() {
            core_shifts[i] += 1.0 / shifts[multiplier];
        }
        let added = if self.core.is_signed() { SIGNED_REGULARISATION } else { 0.0 };
        let factors =
            self.core.factor(&Vec::from_iter(core_shifts.iter().map(|shift| shift + added)), budget).if_it_fits()?;
        let core_shifts = (added > 0.0).then_some(core_shifts);
        Ok(factors.map(|factors| Newton { scaled, point, shifts, core_shifts, factors }))
    }

    /// Goes over to slower factors that are more accurate, and tells whether there are any.
    pub(crate) fn take_more_care(&mut self) -> bool {
        let was_signed = self.core.is_signed();
        if was_signed {
            self.core.drop_symmetry();
        }
        was_signed
    }
}

impl Newton<'_> {
    fn solve(&self, right: &[f64]) -> Option<Vec<f64>> {
        let mut x = self.factors.solve(right)?;
        let Some(shifts) = &self.core_shifts else { return Some(x) };
        let rest = |x: &[f64]| {
            Vec::from_iter((0..x.len()).map(|i| right[i] - self.scaled.core.row_times(i, x) - shifts[i] * x[i]))
        };
        let mut left = rest(&x);
        for _ in 0..REFINEMENTS {
            let mut better = self.factors.solve(&left)?;
            add_multiple(&mut better, 1.0, &x);
            let next = rest(&better);
            if largest(&next) > 0.9 * largest(&left) {
                break;
            }
            (x, left) = (better, next);
        }
        Some(x)
    }

    /// Solves `vΔu + uΔv = change` and `Δv = MΔu - residual`.
    pub(crate) fn direction(&self, change: Array1<f64>, residual: &Array1<f64>) -> Option<Point> {
        let (scaled, shifts) = (self.scaled, &self.shifts);
        let mut right = residual.to_vec();
        for (i, term) in (0..right.len()).filter(|&i| !scaled.layout.is_free(i)).zip(&change / &self.point.u) {
            right[i] += term;
        }
        for (i, multiplier) in scaled.caps() {
            right[i] -= right[multiplier] / shifts[multiplier];
        }
        let mut u = self.solve(&right[..scaled.core.order()])?;
        for (i, multiplier) in scaled.caps() {
            u.push((right[multiplier] + u[i]) / shifts[multiplier]);
        }
        let v: Vec<f64> = scaled.times(&u).iter().zip(residual).map(|(image, residual)| image - residual).collect();
        let mut direction = Point::of(scaled, &u, &v);
        if self.core_shifts.is_some() {
            // What the solve has left over would swamp a tiny v. This way it goes into the next residual.
            direction.v = (change - &self.point.v * &direction.u) / &self.point.u;
        }
        Some(direction)
    }
}
