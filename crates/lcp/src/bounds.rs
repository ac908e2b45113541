//! Bounds on u, and the checks of an answer against the problem as it was given.

use crate::Error;
use crate::outcome::Approximate;
use fractions::number::{bit_length, dot, primitive, sum};
use fractions::{Budget, Matrix, Nonzeros, Rational, Signed, Stopped, nonzeros_of};

static ZERO: Rational = Rational::ZERO;

/// The range of each `u_i`. A solution has `u_i` at its lower bound where `v_i > 0`, and at its upper bound where `v_i < 0`.
///
/// So an index without bounds is an equation `v_i = 0`. The default is `u ≥ 0`, for any order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    /// Empty for the default.
    ranges: Vec<[Option<Rational>; 2]>,
    order: Option<usize>,
}

/// Where an index is in a basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Basic,
    Upper,
}

impl Bounds {
    /// `None` stands for an infinite bound.
    pub fn new(lower: Vec<Option<Rational>>, upper: Vec<Option<Rational>>) -> Result<Self, Error> {
        if lower.len() != upper.len() {
            return Err(Error::VectorLength(upper.len(), lower.len()));
        }
        let order = Some(lower.len());
        let mut ranges: Vec<_> = lower.into_iter().zip(upper).map(<[_; 2]>::from).collect();
        if let Some(i) = ranges.iter().position(|range| matches!(range, [Some(lower), Some(upper)] if lower > upper)) {
            return Err(Error::CrossedBounds(i + 1));
        }
        if ranges.iter().all(|range| matches!(range, [Some(lower), None] if lower.is_zero())) {
            ranges.clear();
        }
        Ok(Self { ranges, order })
    }

    /// Whether they say `u ≥ 0`, and no more.
    pub fn is_standard(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The lower bound on `u_i`, if it is finite.
    pub fn lower(&self, i: usize) -> Option<&Rational> {
        self.ranges.get(i).map_or(Some(&ZERO), |[lower, _]| lower.as_ref())
    }

    /// The upper one.
    pub fn upper(&self, i: usize) -> Option<&Rational> {
        self.ranges.get(i)?[1].as_ref()
    }

    pub(crate) fn order(&self) -> Option<usize> {
        self.order
    }

    pub(crate) fn is_free(&self, i: usize) -> bool {
        self.lower(i).is_none() && self.upper(i).is_none()
    }

    pub(crate) fn is_fixed(&self, i: usize) -> bool {
        self.upper(i).is_some() && self.lower(i) == self.upper(i)
    }

    pub(crate) fn on(&self, side: Side, i: usize) -> Option<&Rational> {
        match side {
            Side::Lower => self.lower(i),
            Side::Basic => None,
            Side::Upper => self.upper(i),
        }
    }

    pub(crate) fn side_of(&self, i: usize, u: &Rational) -> Side {
        [Side::Lower, Side::Upper].into_iter().find(|&side| self.on(side, i) == Some(u)).unwrap_or(Side::Basic)
    }

    pub(crate) fn finite(&self) -> impl Iterator<Item = &Rational> + Clone {
        self.ranges.iter().flatten().flatten()
    }

    /// The same with `change(i, range)` applied to each range, which must stay ordered.
    pub(crate) fn changed(&self, order: usize, change: impl Fn(usize, &mut [Option<Rational>; 2])) -> Self {
        let mut ranges: Vec<_> = (0..order).map(|i| [self.lower(i).cloned(), self.upper(i).cloned()]).collect();
        for (i, range) in ranges.iter_mut().enumerate() {
            change(i, range);
        }
        Self { ranges, order: Some(order) }
    }

    /// The nearest value that `u_i` may take.
    pub(crate) fn clamp(&self, i: usize, value: Rational) -> Rational {
        let passed = self.lower(i).filter(|lower| value < **lower).or(self.upper(i).filter(|upper| value > **upper));
        passed.cloned().unwrap_or(value)
    }

    /// Whether this pair is as in a solution.
    pub(crate) fn admits(&self, i: usize, u: &Rational, v: &Rational) -> bool {
        match v.sgn() {
            1 => self.lower(i) == Some(u),
            -1 => self.upper(i) == Some(u),
            _ => self.lower(i).is_none_or(|lower| lower <= u) && self.upper(i).is_none_or(|upper| u <= upper),
        }
    }

    /// The largest value of `y'(Mu + q)` within the bounds, if that is finite and `y'v ≥ 0` holds in any solution.
    pub(crate) fn largest_combination(
        &self,
        matrix: &Matrix,
        q: &[Rational],
        y: &[Rational],
        budget: &Budget,
    ) -> Result<Option<Rational>, Stopped> {
        let mut total = sum(y.iter().zip(q).map(|(y, q)| y * q));
        for (i, slope) in nonzeros_of(matrix).transpose().times(y, budget)?.into_iter().enumerate() {
            if y[i].sgn() > 0 && self.upper(i).is_some() || y[i].sgn() < 0 && self.lower(i).is_some() {
                return Ok(None);
            }
            if !slope.is_zero() {
                let Some(end) = (if slope.sgn() > 0 { self.upper(i) } else { self.lower(i) }) else { return Ok(None) };
                total += slope * end;
            }
        }
        Ok(Some(total))
    }

    /// The point, moved within the bounds, with its exact distance from being a solution.
    pub(crate) fn approximate(&self, matrix: &Matrix, q: &[Rational], u: Vec<Rational>) -> Approximate {
        let u: Vec<Rational> = u.into_iter().enumerate().map(|(i, u)| self.clamp(i, u)).collect();
        // One product is quick, and is wanted most when the time is up.
        let v = slacks(matrix, q, &u, &Budget::unlimited()).expect("there is no limit");
        let miss = |i: usize| (&u[i] - self.clamp(i, &u[i] - &v[i])).magnitude();
        Approximate { residual: (0..u.len()).map(miss).max().unwrap_or_default(), u }
    }
}

/// `Mu + q`.
pub(crate) fn slacks(
    matrix: &Matrix,
    q: &[Rational],
    u: &[Rational],
    budget: &Budget,
) -> Result<Vec<Rational>, Stopped> {
    if !shares_denominator(u) {
        return (0..q.len()).map(|i| slack(nonzeros_of(matrix), q, u, i, budget)).collect();
    }
    Ok(matrix.times(u, budget)?.into_iter().zip(q).map(|(image, q)| image + q).collect())
}

/// The entries of separate blocks can have a common denominator that is far longer than any row needs.
fn shares_denominator(values: &[Rational]) -> bool {
    let bits = |value: &Rational| bit_length(value.denominator().as_ibig());
    let (longest, mut common) = (4 * values.iter().map(bits).max().unwrap_or(0) + 256, Rational::ONE);
    values.iter().all(|value| {
        let denominator = value.denominator().as_ibig();
        if !(common.numerator() % denominator).is_zero() {
            common = &common * (&common / denominator).denominator();
        }
        bit_length(common.numerator()) <= longest
    })
}

/// `(Mu + q)_i`.
pub(crate) fn slack(
    rows: &Nonzeros,
    q: &[Rational],
    u: &[Rational],
    i: usize,
    budget: &Budget,
) -> Result<Rational, Stopped> {
    budget.check()?;
    let terms: Vec<_> =
        rows.row(i).filter(|&(j, _)| !u[j].is_zero()).map(|(j, entry)| (entry.exact(), &u[j])).collect();
    let (row_factor, entries) = primitive(terms.iter().map(|term| &term.0));
    let (factor, values) = primitive(terms.iter().map(|term| term.1));
    Ok(Rational::from(dot(&entries, &values)) / (row_factor * factor) + &q[i])
}
