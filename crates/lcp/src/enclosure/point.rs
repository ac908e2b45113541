//! An exact point that is refined, and its distance from a solution.

use crate::balance::Balanced;
use crate::block::Room;
use crate::bounds::{Bounds, Side};
use crate::problem::Problem;
use fractions::lifting::Fractions;
use fractions::{Budget, Integer, Rational, Signed, Stopped, Wide};

/// The point is kept to so many bits below the residual.
const GUARD_BITS: i64 = 80;
/// In a correction, a value this many times the residual is as good as infinite.
const FAR: f64 = 1e100;

/// A vector within the bounds. Its denominator is theirs times `2^places`.
pub(super) struct Point<'a> {
    pub(super) u: Fractions,
    pub(super) places: i64,
    pub(super) bounds: &'a Bounds,
}

/// What the exact slacks say about a point. The sizes have relative errors below 2^-40, and the signs are exact.
pub(super) struct Measure {
    /// Those of [`Problem::slack`].
    pub(super) slacks: Vec<Integer>,
    pub(super) v: Vec<Wide>,
    /// How far each entry is from its lower and its upper bound.
    pub(super) gaps: Vec<[Option<Wide>; 2]>,
    /// A fixed index is at its lower bound.
    pub(super) sides: Vec<Side>,
    /// The indices at which v must change for the point to be a solution.
    pub(super) wrong: Vec<usize>,
}

impl<'a> Point<'a> {
    /// The one that is nearest to zero.
    pub(super) fn new(order: usize, bounds: &'a Bounds) -> Self {
        let denominator = Fractions::of(&Vec::from_iter(bounds.finite().cloned())).denominator;
        let mut point = Self { u: Fractions { numerators: Vec::new(), denominator }, places: 0, bounds };
        point.u.numerators = (0..order).map(|i| point.numerator(&bounds.clamp(i, Rational::ZERO))).collect();
        point
    }

    /// For zero or a bound.
    fn numerator(&self, value: &Rational) -> Integer {
        if value.is_zero() { Integer::ZERO } else { &self.u.denominator / value.denominator() * value.numerator() }
    }

    fn ends(&self, i: usize) -> [Option<Integer>; 2] {
        [self.bounds.lower(i), self.bounds.upper(i)].map(|bound| bound.map(|bound| self.numerator(bound)))
    }

    pub(super) fn size(&self, i: usize) -> Wide {
        Wide::from(&self.u.numerators[i]) / Wide::from(&self.u.denominator)
    }

    /// Adds the scaled `change · 2^zoom` to the basic entries, as far as their bounds allow. The others go to their bounds.
    pub(super) fn add(&mut self, balanced: &Balanced, change: &[f64], zoom: i64, sides: &[Side]) {
        let finest = zoom + balanced.columns.iter().copied().min().unwrap_or(0);
        let added = (GUARD_BITS - finest - self.places).max(0) as usize;
        self.places += added as i64;
        self.u.denominator <<= added;
        let unit = Wide::from(&self.u.denominator);
        for (i, side) in sides.iter().enumerate() {
            self.u.numerators[i] = match (side, self.ends(i)) {
                (Side::Lower, [Some(end), _]) | (Side::Upper, [_, Some(end)]) => end,
                (_, [lower, upper]) => {
                    let step = (Wide::new(change[i], zoom + balanced.columns[i]) * unit).round(53).trunc();
                    let moved = (&self.u.numerators[i] << added) + step;
                    let raised = lower.into_iter().fold(moved, Integer::max);
                    upper.into_iter().fold(raised, Integer::min)
                }
            };
        }
    }

    pub(super) fn measure(&self, problem: &Problem<'_>, budget: &Budget) -> Result<Measure, Stopped> {
        let (slacks, unit) = (problem.slack(&self.u, budget)?, Wide::from(&self.u.denominator));
        let (mut v, mut gaps, mut sides, mut wrong) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (i, slack) in slacks.iter().enumerate() {
            let divisor = Wide::from(problem.scaled_q[i].denominator().as_ibig()) * Wide::from(&problem.row_factors[i]);
            v.push(Wide::from(slack) / (divisor * unit));
            let gap = self.ends(i).map(|end| end.map(|end| Wide::from(&(end - &self.u.numerators[i])) / unit));
            let [is_at_lower, is_at_upper] = gap.map(|gap| gap.is_some_and(Wide::is_zero));
            gaps.push(gap);
            sides.push(match (is_at_lower, is_at_upper) {
                (true, _) => Side::Lower,
                (_, true) => Side::Upper,
                _ => Side::Basic,
            });
            if slack.sgn() > 0 && !is_at_lower || slack.sgn() < 0 && !is_at_upper {
                wrong.push(i);
            }
        }
        Ok(Measure { slacks, v, gaps, sides, wrong })
    }
}

impl Measure {
    /// The exponent of the largest wrong slack, with the rows scaled by two to these powers.
    pub(super) fn residual(&self, rows: &[i64]) -> Option<i64> {
        self.wrong.iter().map(|&i| self.v[i].exponent() + rows[i]).max()
    }

    /// The problem of the correction, in units of `2^zoom`.
    pub(super) fn room(&self, balanced: &Balanced, zoom: i64) -> Room {
        let zoomed = |value: Wide, shift: i64| value.shifted(shift - zoom).to_f64().clamp(-FAR, FAR);
        let ends = |end: usize, infinity: f64| {
            let gaps = self.gaps.iter().zip(&balanced.columns);
            gaps.map(|(gap, column)| gap[end].map_or(infinity, |gap| zoomed(gap, -column))).collect()
        };
        let slack = self.v.iter().zip(&balanced.rows).map(|(&v, &row)| zoomed(v, row)).collect();
        Room { least: ends(0, f64::NEG_INFINITY), most: ends(1, f64::INFINITY), slack }
    }
}
