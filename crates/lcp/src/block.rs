//! Block principal pivoting in doubles: solve on a support, and move every index with a wrong sign at once.
//!
//! On definite and dominant matrices it usually ends in a few steps. It may cycle, so it gives up when it stops gaining.
//! It works on the correction to a given point, so that the same steps refine a solution beyond doubles.

use crate::basis::Support;
use crate::interior_point::{self, InteriorPoint};
use crate::outcome::Report;
use crate::problem::Problem;
use crate::scaled::Scaled;
use budget::{IfItFits, Stopped, Unfinished};
use doubles::{Shifted, Solver};
use fractions::Budget;
use vectors::largest;

/// A value counts as negative once it is past this share of the terms that it comes from.
const NOISE: f64 = 1e-12;
/// It gives up after this many steps in which both the wrong signs get no fewer and indices move both ways.
const PATIENCE: usize = 3;

/// From this order on, the interior-point method is asked for a guess after the first steps.
const HELPED_ORDER: usize = 5000;
const FIRST_STEPS: usize = 4;
const MOST_STEPS: usize = 200;

pub(crate) struct BlockPivoting<'a> {
    scaled: &'a Scaled,
    systems: Shifted<'a>,
    pub(crate) is_basic: Vec<bool>,
    /// Those for `is_basic`, if it has not changed since.
    factors: Option<Solver>,
    pub(crate) steps: u64,
}

impl<'a> BlockPivoting<'a> {
    /// Starts from the rows that q does not satisfy strictly. `None` if the factors would be too large.
    pub(crate) fn new(scaled: &'a Scaled, budget: &Budget) -> Result<Option<Self>, Stopped> {
        let is_basic = scaled.q.iter().map(|&q| q <= 0.0).collect();
        let systems = Shifted::new(&scaled.m, budget).if_it_fits()?;
        Ok(systems.map(|systems| Self { scaled, systems, is_basic, factors: None, steps: 0 }))
    }

    pub(crate) fn support(&self) -> Support {
        (0..self.is_basic.len()).filter(|&i| self.is_basic[i]).collect()
    }

    pub(crate) fn restart(&mut self, is_basic: Vec<bool>) {
        (self.is_basic, self.factors) = (is_basic, None);
    }

    /// The scaled u, if it is found within so many steps.
    pub(crate) fn solve(&mut self, limit: usize, budget: &Budget) -> Result<Option<Vec<f64>>, Unfinished> {
        self.correct(&vec![0.0; self.scaled.order()], &self.scaled.q, limit, budget)
    }

    /// The change that makes a solution of the point u, whose slack is v.
    pub(crate) fn correct(
        &mut self,
        u: &[f64],
        v: &[f64],
        limit: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<f64>>, Unfinished> {
        let (order, m) = (u.len(), &self.scaled.m);
        let (mut fewest, mut patience) = (usize::MAX, PATIENCE);
        for step in 0..limit {
            budget.check()?;
            let Some(change) = self.step(u, v, budget)? else { break };
            let least = -NOISE * largest(&change);
            let is_wrong = |&i: &usize| {
                if self.is_basic[i] {
                    return u[i] + change[i] < least;
                }
                let slack = v[i] + m.row_times(i, &change);
                slack < 0.0 && slack < -NOISE * m.row(i).map(|(j, entry)| (entry * change[j]).abs()).sum::<f64>()
            };
            let wrong: Vec<usize> = (0..order).filter(is_wrong).collect();
            tracing::trace!(wrong = wrong.len(), "a block pivot");
            if wrong.is_empty() {
                return Ok(Some(change));
            }
            if wrong.len() < fewest {
                (fewest, patience) = (wrong.len(), PATIENCE);
            } else if wrong.iter().any(|&i| self.is_basic[i]) {
                patience -= 1;
            }
            if patience == 0 {
                break;
            }
            // Through rows that nothing has touched yet, the support would grow by one cell a step. So they join at once.
            let is_idle = |&i: &usize| step == 0 && !self.is_basic[i] && v[i] + m.row_times(i, &change) == 0.0;
            let idle: Vec<usize> = (0..order).filter(is_idle).collect();
            wrong.into_iter().chain(idle).for_each(|i| self.is_basic[i] ^= true);
            self.factors = None;
        }
        Ok(None)
    }

    /// The change that makes v zero on the support, and u zero off it.
    fn step(&mut self, u: &[f64], v: &[f64], budget: &Budget) -> Result<Option<Vec<f64>>, Stopped> {
        if self.factors.is_none() {
            let shifts: Vec<f64> =
                self.is_basic.iter().map(|&is_basic| if is_basic { 0.0 } else { f64::INFINITY }).collect();
            self.factors = self.systems.factor(&shifts, budget).if_it_fits()?;
            self.steps += 1;
        }
        let dropped: Vec<f64> =
            u.iter().zip(&self.is_basic).map(|(&u, &is_basic)| if is_basic { 0.0 } else { u }).collect();
        let right: Vec<f64> = self.scaled.times(&dropped).iter().zip(v).map(|(lost, v)| lost - v).collect();
        let change = self.factors.as_ref().and_then(|factors| factors.solve(&right));
        Ok(change.map(|change| change.iter().zip(dropped).map(|(change, dropped)| change - dropped).collect()))
    }
}

/// The scaled u. On a grid the support moves by one cell a step, so the interior-point method guesses it where the
/// first steps do not end. A small problem is spared that if the caller `has_alternative` methods.
pub(crate) fn solve_with_help(
    problem: &Problem<'_>,
    pivoting: &mut BlockPivoting<'_>,
    has_alternative: bool,
    report: &mut Report,
    budget: &Budget,
) -> Result<Option<Vec<f64>>, Unfinished> {
    budget.begin("block pivoting");
    let is_small = problem.order() < HELPED_ORDER;
    let found = pivoting.solve(if is_small { MOST_STEPS } else { FIRST_STEPS }, budget)?;
    if found.is_some() || is_small && has_alternative {
        return Ok(found);
    }
    let (scaled, start) = interior_point::start(problem, budget)?;
    let Some(mut method) = InteriorPoint::new(&scaled, start, budget)? else { return Ok(None) };
    while let Some(is_positive) = method.next_guess(report, budget)? {
        pivoting.restart(is_positive);
        if let Some(u) = pivoting.solve(FIRST_STEPS, budget)? {
            return Ok(Some(u));
        }
    }
    pivoting.solve(MOST_STEPS, budget)
}
