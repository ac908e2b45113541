//! Block principal pivoting in doubles: solve on a basis, and move every index on a wrong side at once.
//!
//! On definite and dominant matrices it usually ends in a few steps. It may cycle, so it gives up when it stops gaining.
//! It works on the correction to a given point, so that the same steps refine a solution beyond doubles.

use crate::bounds::Side;
use crate::interior_point::{self, InteriorPoint};
use crate::outcome::Report;
use crate::problem::Problem;
use crate::scaled::Scaled;
use budget::{IfItFits, Stopped, Unfinished};
use doubles::{Rows, Shifted, Solver, Symmetry};
use fractions::Budget;
use std::sync::Arc;
use vectors::largest;

/// A value counts as past its bound once that is by this share of the terms that it comes from.
const NOISE: f64 = 1e-12;
/// It gives up after this many steps in which both the wrong signs get no fewer and indices move both ways.
const PATIENCE: usize = 3;

/// From this order on, the interior-point method is asked for a guess after the first steps.
pub(crate) const HELPED_ORDER: usize = 5000;
pub(crate) const FIRST_STEPS: usize = 4;
pub(crate) const MOST_STEPS: usize = 200;

/// A problem as it looks from some point: how far each entry may change, and the slack there.
#[derive(Clone)]
pub(crate) struct Room {
    pub(crate) least: Vec<f64>,
    pub(crate) most: Vec<f64>,
    pub(crate) slack: Vec<f64>,
}

impl Room {
    /// From the origin of a normal form, without its multipliers.
    pub(crate) fn of(scaled: &Scaled) -> Self {
        let order = scaled.core.order();
        let least = (0..order).map(|i| if scaled.layout.is_free(i) { f64::NEG_INFINITY } else { 0.0 }).collect();
        let mut most = vec![f64::INFINITY; order];
        for (i, multiplier) in scaled.caps() {
            most[i] = scaled.q[multiplier];
        }
        Self { least, most, slack: scaled.q[..order].to_vec() }
    }

    /// An index stays at its bound if its slack strictly suits that.
    pub(crate) fn first_sides(&self) -> Vec<Side> {
        let side = |i: usize| match (self.least[i] == 0.0, self.most[i] == 0.0) {
            (true, is_fixed) if is_fixed || self.slack[i] > 0.0 => Side::Lower,
            (_, true) if self.slack[i] < 0.0 => Side::Upper,
            _ => Side::Basic,
        };
        (0..self.slack.len()).map(side).collect()
    }

    /// The change of each index that is not basic, and zero for the others.
    pub(crate) fn to_bounds(&self, sides: &[Side]) -> Vec<f64> {
        let change = |(i, side): (usize, &Side)| match side {
            Side::Lower => self.least[i],
            Side::Basic => 0.0,
            Side::Upper => self.most[i],
        };
        sides.iter().enumerate().map(change).collect()
    }

    /// Where an index belongs after this change of its own and with this slack, if not on the side where it is.
    #[inline]
    pub(crate) fn better_side(&self, i: usize, side: Side, change: f64, slack: f64, noise: f64) -> Option<Side> {
        match side {
            Side::Basic if change < self.least[i] - noise => Some(Side::Lower),
            Side::Basic if change > self.most[i] + noise => Some(Side::Upper),
            Side::Lower if slack < -noise && self.least[i] < self.most[i] => Some(Side::Basic),
            Side::Upper if slack > noise && self.least[i] < self.most[i] => Some(Side::Basic),
            _ => None,
        }
    }
}

/// The side of each index, with the factors of the basic ones if those have been made.
#[derive(Clone)]
pub(crate) struct Basis {
    pub(crate) sides: Vec<Side>,
    factors: Option<Arc<Solver>>,
}

impl From<Vec<Side>> for Basis {
    fn from(sides: Vec<Side>) -> Self {
        Self { sides, factors: None }
    }
}

pub(crate) struct BlockPivoting<'a> {
    m: &'a Rows,
    /// Planned when the first factors are needed.
    systems: Option<Shifted<'a>>,
    pub(crate) basis: Basis,
    pub(crate) steps: u64,
}

impl<'a> BlockPivoting<'a> {
    pub(crate) fn new(m: &'a Rows, basis: Basis) -> Self {
        Self { m, systems: None, basis, steps: 0 }
    }

    /// The change that makes a solution of the point, if it is found within so many steps.
    pub(crate) fn correct(&mut self, room: &Room, limit: usize, budget: &Budget) -> Result<Option<Vec<f64>>, Stopped> {
        let (order, m) = (room.slack.len(), self.m);
        let (mut fewest, mut patience) = (usize::MAX, PATIENCE);
        for step in 0..limit {
            budget.check()?;
            let Some(change) = self.step(room, budget)? else { break };
            let (sides, change_noise) = (&self.basis.sides, NOISE * largest(&change));
            let slack = |i: usize| room.slack[i] + m.row_times(i, &change);
            let better_side = |i: usize| {
                if sides[i] == Side::Basic {
                    return room.better_side(i, sides[i], change[i], 0.0, change_noise);
                }
                room.better_side(i, sides[i], 0.0, slack(i), 0.0)?;
                let terms: f64 = m.row(i).map(|(j, entry)| (entry * change[j]).abs()).sum();
                room.better_side(i, sides[i], 0.0, slack(i), NOISE * terms)
            };
            let mut moves: Vec<(usize, Side)> = (0..order).filter_map(|i| Some((i, better_side(i)?))).collect();
            tracing::trace!(wrong = moves.len(), "a block pivot");
            if moves.is_empty() {
                return Ok(Some(change));
            }
            if moves.len() < fewest {
                (fewest, patience) = (moves.len(), PATIENCE);
            } else if moves.iter().any(|&(_, side)| side != Side::Basic) {
                patience -= 1;
            }
            if patience == 0 {
                break;
            }
            // Through rows that nothing has touched yet, the support would grow by one cell a step. So they join at once.
            let is_idle = |&i: &usize| sides[i] != Side::Basic && room.least[i] < room.most[i] && slack(i) == 0.0;
            moves.extend((0..order).filter(|i| step == 0 && is_idle(i)).map(|i| (i, Side::Basic)));
            for (i, side) in moves {
                self.basis.sides[i] = side;
            }
            self.basis.factors = None;
        }
        Ok(None)
    }

    /// The change that makes the slack zero on the basis, and takes the others to their bounds.
    fn step(&mut self, room: &Room, budget: &Budget) -> Result<Option<Vec<f64>>, Stopped> {
        if self.systems.is_none() && self.basis.factors.is_none() {
            self.systems = Shifted::with_symmetry(self.m, Symmetry::Weighted, budget).if_it_fits()?;
        }
        if let (Some(systems), None) = (&mut self.systems, &self.basis.factors) {
            let shift = |&side: &Side| if side == Side::Basic { 0.0 } else { f64::INFINITY };
            let shifts: Vec<f64> = self.basis.sides.iter().map(shift).collect();
            self.basis.factors = systems.factor(&shifts, budget).if_it_fits()?.map(Arc::new);
            self.steps += 1;
        }
        let moved = room.to_bounds(&self.basis.sides);
        let right: Vec<f64> = (0..moved.len()).map(|i| -self.m.row_times(i, &moved) - room.slack[i]).collect();
        let change = self.basis.factors.as_ref().and_then(|factors| factors.solve(&right));
        Ok(change.map(|change| change.iter().zip(moved).map(|(change, moved)| change + moved).collect()))
    }

    /// The same from the guesses of the interior-point method, whose own indices `sides_of` translates. On a grid, block pivots
    /// alone move the support by one cell a step.
    pub(crate) fn correct_with_help(
        &mut self,
        room: &Room,
        problem: &Problem<'_>,
        sides_of: impl Fn(&[bool]) -> Vec<Side>,
        report: &mut Report,
        budget: &Budget,
    ) -> Result<Option<Vec<f64>>, Unfinished> {
        let (scaled, start) = interior_point::start(problem, budget)?;
        let Some(mut method) = InteriorPoint::new(&scaled, start, budget)? else { return Ok(None) };
        while let Some(is_positive) = method.next_guess(report, budget)? {
            self.basis = sides_of(&is_positive).into();
            if let Some(change) = self.correct(room, FIRST_STEPS, budget)? {
                return Ok(Some(change));
            }
        }
        Ok(self.correct(room, MOST_STEPS, budget)?)
    }
}
