//! Moves each bound to zero, which gives the form in which the methods work.
//!
//! An index is measured from its bound, or from the smaller one of two. From an upper bound it counts downward, which reverses
//! the signs of its row and its column. A second bound becomes a cap of the [`Layout`], and a free index stays as it is.
//! A fixed index keeps its place, as the row `v = u + 1`. None of this changes whether the other indices are sufficient.
//!
//! **Example.** `v = 2u - 9` with `-1 ≤ u ≤ 1` becomes `v = 2x + w - 11`, with the cap `2 - x ≥ 0`. Its solution is x = 2, w = 7.

use crate::bounds::{Bounds, Side, slacks};
use crate::layout::Layout;
use crate::outcome::{Outcome, Report};
use crate::problem::Problem;
use fractions::nonzeros::Builder;
use fractions::{Budget, Matrix, Rational, Signed, Stopped, Value, largest_dense, nonzeros_of};
use std::borrow::Cow;
use verdict::Witness;

/// It serves any q.
pub(crate) struct NormalForm<'a> {
    given: &'a Matrix,
    pub(crate) bounds: Bounds,
    pub(crate) matrix: Cow<'a, Matrix>,
    pub(crate) layout: Layout,
    is_reversed: Vec<bool>,
    /// The u from which each index is measured, and its image. Both are empty for the standard bounds.
    origin: Vec<Rational>,
    image: Vec<Rational>,
}

impl<'a> NormalForm<'a> {
    pub(crate) fn new(given: &'a Matrix, bounds: Bounds, budget: &Budget) -> Result<Self, Stopped> {
        let (is_reversed, origin, image, layout) = Default::default();
        let mut form = Self { given, bounds, matrix: Cow::Borrowed(given), layout, is_reversed, origin, image };
        if form.bounds.is_standard() {
            return Ok(form);
        }
        for i in 0..given.order() {
            let (lower, upper) = (form.bounds.lower(i), form.bounds.upper(i));
            let is_reversed =
                upper.is_some_and(|upper| lower.is_none_or(|lower| upper.magnitude() < lower.magnitude()));
            form.is_reversed.push(is_reversed);
            form.origin.push(if is_reversed { upper } else { lower }.cloned().unwrap_or_default());
            form.layout.free.push(form.bounds.is_free(i));
            if lower.is_some() && upper.is_some() && lower != upper {
                form.layout.capped.push(i);
            }
        }
        form.image = given.times(&form.origin, budget)?;
        if (0..given.order()).any(|i| form.bounds.upper(i).is_some()) {
            form.matrix = Cow::Owned(form.changed_matrix());
        }
        Ok(form)
    }

    fn changed_matrix(&self) -> Matrix {
        let order = self.given.order() + self.layout.capped.len();
        let is_fixed: Vec<bool> = (0..self.given.order()).map(|i| self.bounds.is_fixed(i)).collect();
        let mut builder = Builder::new(order);
        for (i, j, entry) in nonzeros_of(self.given).entries().filter(|&(i, j, _)| !is_fixed[i] && !is_fixed[j]) {
            match entry {
                _ if self.is_reversed[i] == self.is_reversed[j] => builder.add(i, j, entry),
                Value::Double(entry) => builder.add(i, j, Value::Double(-entry)),
                Value::Fraction(entry) => builder.add(i, j, Value::Fraction(&-entry)),
            }
        }
        for i in (0..is_fixed.len()).filter(|&i| is_fixed[i]) {
            builder.add(i, i, Value::Double(1.0));
        }
        for (i, multiplier) in self.layout.caps(order) {
            builder.add(i, multiplier, Value::Double(1.0));
            builder.add(multiplier, i, Value::Double(-1.0));
        }
        builder.finish().into_matrix(largest_dense(self.given))
    }

    pub(crate) fn q<'q>(&self, q: &'q [Rational]) -> Cow<'q, [Rational]> {
        if self.bounds.is_standard() {
            return Cow::Borrowed(q);
        }
        let entry = |i| if self.bounds.is_fixed(i) { Rational::ONE } else { self.oriented(i, &q[i] + &self.image[i]) };
        let width = |&i: &usize| Some(self.bounds.upper(i)? - self.bounds.lower(i)?);
        (0..q.len()).map(entry).chain(self.layout.capped.iter().filter_map(width)).collect()
    }

    /// For a q from [`NormalForm::q`].
    pub(crate) fn problem<'p>(&'p self, q: &'p [Rational], budget: &Budget) -> Result<Problem<'p>, Stopped> {
        Ok(Problem::new(&self.matrix, q, budget)?.with_layout(&self.layout))
    }

    fn oriented(&self, i: usize, value: Rational) -> Rational {
        if self.is_reversed.get(i) == Some(&true) { -value } else { value }
    }

    /// A direction of the given problem, for one of this.
    pub(crate) fn given_direction(&self, x: Vec<Rational>) -> Vec<Rational> {
        x.into_iter().take(self.given.order()).enumerate().map(|(i, x)| self.oriented(i, x)).collect()
    }

    /// The same for a point.
    pub(crate) fn given_point(&self, x: Vec<Rational>) -> Vec<Rational> {
        let mut u = self.given_direction(x);
        for (u, origin) in u.iter_mut().zip(&self.origin).filter(|(_, origin)| !origin.is_zero()) {
            *u += origin;
        }
        u
    }

    /// The same for a basis.
    pub(crate) fn given_sides(&self, is_basic: &[bool]) -> Vec<Side> {
        let mut sides = self.layout.sides(is_basic);
        for (i, side) in sides.iter_mut().enumerate().take(self.is_reversed.len()) {
            *side = match *side {
                _ if self.bounds.is_fixed(i) => Side::Lower,
                Side::Lower if self.is_reversed[i] => Side::Upper,
                Side::Upper if self.is_reversed[i] => Side::Lower,
                side => side,
            };
        }
        sides
    }

    /// The ending of the given problem, checked against it.
    pub(crate) fn given_outcome(&self, q: &[Rational], outcome: Outcome, budget: &Budget) -> Result<Outcome, Stopped> {
        Ok(match outcome {
            _ if self.bounds.is_standard() => outcome,
            Outcome::Solved { u, .. } => {
                let u = self.given_point(u);
                let v = slacks(self.given, q, &u, budget)?;
                assert!((0..u.len()).all(|i| self.bounds.admits(i, &u[i], &v[i])), "the forms share their solutions");
                Outcome::Solved { u, v }
            }
            Outcome::Infeasible { y } => {
                let y = self.given_direction(y);
                let largest = self.bounds.largest_combination(self.given, q, &y, budget)?;
                assert!(largest.is_some_and(|largest| largest.sgn() < 0), "the forms share their proofs");
                Outcome::Infeasible { y }
            }
            Outcome::NotSufficient(Witness::Vector { side, x, .. }) => {
                let witness = Witness::vector(self.given, side, &self.given_direction(x), budget)?;
                Outcome::NotSufficient(witness.expect("the forms share their witnesses"))
            }
            Outcome::NotSufficient(_) | Outcome::Undecided => Outcome::Undecided,
        })
    }

    /// Takes the point that a search has left in the report, if there is one.
    pub(crate) fn take_nearest<T>(&self, report: &mut Report<T>) -> Option<Vec<Rational>> {
        let nearest = std::mem::take(&mut report.nearest);
        (!nearest.is_empty()).then(|| self.given_point(nearest.into_iter().map(|entry| entry.round(53)).collect()))
    }
}
