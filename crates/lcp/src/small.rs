//! Solves and encloses a small problem wholly in doubles, in microseconds.
//!
//! **Idea.** Block pivoting needs only the inverse of each basis that it meets, and many right-hand sides meet the same few. So
//! those are kept. The last one encloses its solution. If every pair is then strictly on its proper side, that solves the problem.

use crate::balance::Balanced;
use crate::block::Room;
use crate::bounds::{Bounds, Side};
use crate::digits::{Decimal, Digits};
use fractions::{Budget, Matrix, Rational, Stopped, Value, Wide, nonzeros_of};
use rigorous::system::{Inverse, Near, Pair, accurate_sum, slacks};
use std::collections::HashMap;
use std::sync::{Arc, PoisonError, RwLock};
use vectors::{add_multiple, dot, largest, sum_of_sizes};

pub(crate) const LARGEST_ORDER: usize = 256;
pub(crate) const MOST_DIGITS: u32 = 12;
const MOST_STEPS: usize = 30;
/// The entries of all inverses that are kept: 128 MB.
const MOST_KEPT: usize = 1 << 24;
/// Units beyond two to this power are left to exact numbers.
const LARGEST_EXPONENT: i64 = 300;

/// A bit for each basic index.
type Key = [u64; LARGEST_ORDER / 64];

type Inverses = HashMap<Key, Option<Arc<Inverse>>>;

/// The scaled matrix and bounds.
pub(crate) struct Small {
    by_rows: Vec<Pair>,
    by_columns: Vec<f64>,
    row_exponents: Vec<i64>,
    /// What turns a scaled u into the given one, and the same for v.
    units: Vec<[f64; 2]>,
    /// The lower and the upper one of each index, also as they are printed.
    bounds: Vec<[Option<(Pair, Decimal)>; 2]>,
    /// The same in doubles, with no slacks.
    room: Room,
    /// Where the given bounds are equal.
    is_fixed: Vec<bool>,
    digits: u32,
    /// With the number of their entries.
    inverses: RwLock<(Inverses, usize)>,
}

/// A solution that is strictly complementary.
pub(crate) struct Found {
    pub(crate) digits: Digits,
    pub(crate) sides: Vec<Side>,
    /// Whether relative errors of the given size in the data surely change neither its basis nor a leading digit.
    pub(crate) is_firm: bool,
}

impl Small {
    /// `None` if doubles do not hold the data.
    pub(crate) fn new(matrix: &Matrix, balanced: &Balanced, bounds: &Bounds, digits: u32) -> Option<Self> {
        let (Balanced { rows, columns, .. }, order) = (balanced, matrix.order());
        if rows.iter().chain(columns).any(|exponent| exponent.abs() > LARGEST_EXPONENT) {
            return None;
        }
        let mut by_rows = vec![Pair::default(); order * order];
        for (i, j, entry) in nonzeros_of(matrix).entries() {
            by_rows[i * order + j] = Pair::new(entry, rows[i] + columns[j])?;
        }
        let end = |i: usize, bound: Option<&Rational>| match bound {
            Some(bound) => {
                Some(Some((Pair::new(Value::Fraction(bound), -columns[i])?, Decimal::of_bound(bound, digits))))
            }
            None => Some(None),
        };
        let ends = |i: usize| Some([end(i, bounds.lower(i))?, end(i, bounds.upper(i))?]);
        let ends: Vec<_> = (0..order).map(ends).collect::<Option<_>>()?;
        let side = |at: usize, infinity: f64| {
            ends.iter().map(|ends| ends[at].as_ref().map_or(infinity, |end| end.0.high)).collect()
        };
        Some(Self {
            room: Room { least: side(0, f64::NEG_INFINITY), most: side(1, f64::INFINITY), slack: Vec::new() },
            by_columns: (0..order * order).map(|at| by_rows[at % order * order + at / order].high).collect(),
            by_rows,
            row_exponents: rows.clone(),
            units: (0..order).map(|i| [columns[i], -rows[i]].map(|shift| Wide::ONE.shifted(shift).to_f64())).collect(),
            bounds: ends,
            is_fixed: (0..order).map(|i| bounds.is_fixed(i)).collect(),
            digits,
            inverses: RwLock::default(),
        })
    }

    fn order(&self) -> usize {
        self.units.len()
    }

    fn column(&self, j: usize) -> &[f64] {
        &self.by_columns[j * self.order()..][..self.order()]
    }

    fn bound(&self, i: usize, side: Side) -> Option<&(Pair, Decimal)> {
        self.bounds[i][usize::from(side == Side::Upper)].as_ref().filter(|_| side != Side::Basic)
    }

    /// It counts its block pivots in `steps`.
    pub(crate) fn solve<'q>(
        &self,
        q: impl Iterator<Item = Value<'q>>,
        rounding: f64,
        steps: &mut u64,
        budget: &Budget,
    ) -> Result<Option<Found>, Stopped> {
        let pairs = q.zip(&self.row_exponents).map(|(q, &shift)| Pair::new(q, shift));
        let mut q = Vec::with_capacity(self.order());
        q.extend(pairs.map_while(|pair| pair));
        if q.len() < self.order() {
            return Ok(None);
        }
        let room = Room { slack: q.iter().map(|q| q.high).collect(), ..self.room.clone() };
        let mut sides = room.first_sides();
        for _ in 0..MOST_STEPS {
            let basic: Vec<usize> = (0..q.len()).filter(|&i| sides[i] == Side::Basic).collect();
            let Some(inverse) = self.inverse(&basic, budget)? else { break };
            *steps += 1;
            let (mut u, mut v) = (room.to_bounds(&sides), room.slack.clone());
            for j in (0..u.len()).filter(|&j| u[j] != 0.0) {
                add_multiple(&mut v, u[j], self.column(j));
            }
            let right: Vec<f64> = basic.iter().map(|&i| -v[i]).collect();
            for (&j, row) in basic.iter().zip(inverse.rows()) {
                u[j] = dot(row, &right);
                add_multiple(&mut v, u[j], self.column(j));
            }
            let mut has_moved = false;
            for (i, side) in sides.iter_mut().enumerate() {
                if let Some(better) = room.better_side(i, *side, u[i], v[i], 0.0) {
                    (*side, has_moved) = (better, true);
                }
            }
            if !has_moved {
                return Ok(self.prove(&q, &room, sides, &basic, &inverse, &u, rounding));
            }
        }
        Ok(None)
    }

    fn inverse(&self, basic: &[usize], budget: &Budget) -> Result<Option<Arc<Inverse>>, Stopped> {
        let mut key = Key::default();
        basic.iter().for_each(|i| key[i / 64] |= 1 << (i % 64));
        if let Some(known) = self.inverses.read().unwrap_or_else(PoisonError::into_inner).0.get(&key) {
            return Ok(known.clone());
        }
        let row = |&i: &usize| basic.iter().map(move |&j| self.by_rows[i * self.order() + j].high);
        let inverse =
            Inverse::new(&Vec::from_iter(basic.iter().flat_map(row)), basic.len(), 0.0, budget)?.map(Arc::new);
        let (inverses, entries) = &mut *self.inverses.write().unwrap_or_else(PoisonError::into_inner);
        if *entries < MOST_KEPT {
            *entries += (basic.len() + 4).pow(2);
            inverses.insert(key, inverse.clone());
        }
        Ok(inverse)
    }

    #[allow(clippy::too_many_arguments)]
    fn prove(
        &self,
        q: &[Pair],
        room: &Room,
        sides: Vec<Side>,
        basic: &[usize],
        inverse: &Inverse,
        u: &[f64],
        rounding: f64,
    ) -> Option<Found> {
        let order = self.order();
        let value = |j: usize| self.bound(j, sides[j]).map_or(u[j].into(), |end| end.0);
        let point: Vec<(usize, Pair)> = (0..order).filter(|&j| u[j] != 0.0).map(|j| (j, value(j))).collect();
        let residual = |&i: &usize| {
            let products = point.iter().map(|&(j, value)| (self.by_rows[i * order + j], value));
            accurate_sum(products.chain([(q[i], 1.0.into())]))
        };
        let residuals: Vec<Near> = basic.iter().map(residual).collect();
        let mut enclosed: Vec<Near> = u.iter().map(|&middle| Near { middle, radius: nearly(middle) }).collect();
        for (&j, entry) in basic.iter().zip(inverse.corrected(&Vec::from_iter(basic.iter().map(|&j| u[j])), &residuals))
        {
            enclosed[j] = entry;
        }
        let reached = || (0..order).filter(|&j| u[j] != 0.0 || sides[j] == Side::Basic);
        let v = slacks(&room.slack, reached().map(|j| (self.column(j), enclosed[j])));

        // No entry of the scaled matrix is above 4, which bounds what the rounding of the data adds to a row.
        let in_rows = rounding * (largest(&room.slack) + 4.0 * sum_of_sizes(u));
        let in_u = in_rows * inverse.rows().map(sum_of_sizes).fold(0.0, f64::max);
        let in_v = in_rows + 4.0 * basic.len() as f64 * in_u;
        let mut digits = Digits { u: Vec::with_capacity(order), v: Vec::with_capacity(order) };
        let mut is_firm = true;
        for (i, &side) in sides.iter().enumerate() {
            let ([of_u, of_v], Near { middle, radius }) = (self.units[i], enclosed[i]);
            let Some((_, bound)) = self.bound(i, side) else {
                let gap = (middle - room.least[i]).min(room.most[i] - middle);
                (gap > 2.0 * radius + 2.0 * nearly(middle)).then_some(())?;
                is_firm &= gap.min(middle.abs() / 10.0) > in_u;
                digits.u.push(Decimal::of_double(middle * of_u, radius * of_u, self.digits)?);
                digits.v.push(Decimal::ZERO);
                continue;
            };
            let gap = if side == Side::Lower { v[i].middle } else { -v[i].middle };
            (gap > v[i].radius || self.is_fixed[i]).then_some(())?;
            is_firm &= gap > in_v;
            digits.u.push(bound.clone());
            digits.v.push(Decimal::of_double(v[i].middle * of_v, 0.0, self.digits)?);
        }
        Some(Found { digits, sides, is_firm })
    }
}

/// More than the error of a bound that was rounded to about this value.
fn nearly(value: f64) -> f64 {
    4.0 * f64::EPSILON * value.abs() + 1e-200
}
