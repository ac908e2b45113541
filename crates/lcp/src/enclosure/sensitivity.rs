//! How far a point is from a solution, given its residual. `docs/lcp.md` has the proofs.

use super::point::{Measure, Point};
use crate::balance::{Balance, Balanced};
use crate::bounds::Side;
use crate::digits::{Decimal, Digits, Rounder};
use crate::problem::Problem;
use fractions::{Budget, Integer, Nonzeros, Stopped, Wide};
use rigorous::inverse::{self, Scaled};

/// All its numbers are binary exponents, and `None` stands for that of zero.
pub(super) struct Sensitivity {
    /// The basis for which it holds. Without one, the matrix is a P-matrix, and it holds for any point.
    basis: Option<Vec<Side>>,
    /// The scaling of the residual.
    rows: Vec<i64>,
    /// Bounds on the change in each entry of u and of v, over the largest scaled residual.
    in_u: Vec<Option<i64>>,
    in_v: Vec<Option<i64>>,
}

/// What is proved of a point.
pub(super) struct Errors {
    /// An exponent for each entry of u, which is `None` if it is exact.
    of_u: Vec<Option<i64>>,
    /// The entries of u and v that lack digits.
    pub(super) unresolved: usize,
    /// Whether a solution is proved, and to all digits of the largest entry.
    pub(super) is_enclosure: bool,
    /// Whether each pair is strictly on its side.
    pub(super) is_strict: bool,
}

/// Whether the size is surely above `2^exponent`.
fn exceeds(size: Wide, exponent: Option<i64>) -> bool {
    !size.is_zero() && Some(size.exponent() - 1) > exponent
}

fn view<'a>(exact: &'a Nonzeros, balanced: &'a Balanced) -> Scaled<'a> {
    Scaled { exact, rounded: &balanced.m, rows: &balanced.rows, columns: &balanced.columns }
}

impl Sensitivity {
    pub(super) fn of_p_matrix(
        matrix: &Nonzeros,
        balanced: &Balanced,
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        let bound = inverse::of_p_matrix(view(matrix, balanced), budget)?;
        Ok(bound.map(|bound| Self::new(matrix, &Vec::from_iter(0..matrix.order()), balanced, bound)))
    }

    pub(super) fn of_basis(matrix: &Nonzeros, sides: &[Side], budget: &Budget) -> Result<Option<Self>, Stopped> {
        let basic: Vec<usize> = (0..sides.len()).filter(|&i| sides[i] == Side::Basic).collect();
        let part = matrix.principal(&basic);
        let balanced = Balanced::new(&part, Balance::Even, budget)?;
        let bound = inverse::of_any(view(&part, &balanced), budget)?;
        Ok(bound.map(|bound| Self { basis: Some(sides.into()), ..Self::new(matrix, &basic, &balanced, bound) }))
    }

    /// `bound` is for the submatrix on `moving`, which is `balanced`.
    fn new(matrix: &Nonzeros, moving: &[usize], balanced: &Balanced, bound: f64) -> Self {
        let (mut rows, mut in_u) = (vec![0; matrix.order()], vec![None; matrix.order()]);
        for (at, &i) in moving.iter().enumerate() {
            rows[i] = balanced.rows[at];
            in_u[i] = Some(balanced.columns[at] + Wide::new(bound, 0).exponent() + 1);
        }
        let in_row = |i: usize| {
            let terms = matrix.row(i).filter_map(|(j, entry)| Some(in_u[j]? + entry.wide().exponent() + 2));
            Some(terms.max()? + i64::from(matrix.row(i).len().ilog2()) + 1)
        };
        Self { basis: None, rows, in_v: (0..matrix.order()).map(in_row).collect(), in_u }
    }

    pub(super) fn is_for(&self, sides: &[Side]) -> bool {
        self.basis.as_deref().is_none_or(|basis| basis == sides)
    }

    /// For a point that it is for, and a residual. An error must be so many `bits` below an entry.
    pub(super) fn errors(&self, point: &Point<'_>, measure: &Measure, bits: i64) -> Errors {
        let Measure { v, gaps, sides, slacks, wrong } = measure;
        let residual = measure.residual(&self.rows).map(|exponent| exponent + 2);
        let mut errors = Errors { of_u: Vec::new(), unresolved: 0, is_enclosure: false, is_strict: true };
        let mut is_proper = true;
        for i in 0..v.len() {
            let [in_u, in_v] = [self.in_u[i], self.in_v[i]].map(|factor| Some(factor? + residual?));
            let has_digits =
                |size: Wide, error: Option<i64>| error.is_none_or(|error| exceeds(size, Some(error + bits)));
            let is_fixed = gaps[i].iter().all(|gap| gap.is_some_and(Wide::is_zero));
            let is_strict = match sides[i] {
                _ if is_fixed => true,
                Side::Basic => gaps[i].iter().flatten().all(|&gap| exceeds(gap, in_u)),
                _ => wrong.binary_search(&i).is_err() && exceeds(v[i], in_v),
            };
            // A row that no basic entry reaches is exact, so it may be zero.
            is_proper &= is_strict || slacks[i].is_zero() && in_v.is_none() && sides[i] != Side::Basic;
            errors.is_strict &= is_strict;
            let error = in_u.filter(|_| sides[i] == Side::Basic || !is_strict);
            let lacks_slack = sides[i] != Side::Basic && !is_fixed && !has_digits(v[i], in_v);
            errors.unresolved += usize::from(lacks_slack || !has_digits(point.size(i), error));
            errors.of_u.push(error);
        }
        let largest = (0..v.len()).map(|i| point.size(i)).max_by(Wide::compare_sizes).unwrap_or_default();
        let worst = errors.of_u.iter().flatten().max();
        errors.is_enclosure =
            (is_proper || self.basis.is_none()) && worst.is_none_or(|worst| exceeds(largest, Some(worst + bits)));
        errors
    }
}

impl Errors {
    /// For a point that is itself a solution.
    pub(super) fn none(order: usize) -> Self {
        Self { of_u: vec![None; order], unresolved: 0, is_enclosure: true, is_strict: false }
    }

    pub(super) fn digits(&self, problem: &Problem<'_>, point: &Point<'_>, measure: &Measure, digits: u32) -> Digits {
        let (mut rounder, denominator) = (Rounder::new(digits), &point.u.denominator);
        let mut found = Digits { u: Vec::new(), v: Vec::new() };
        for (i, &error) in self.of_u.iter().enumerate() {
            let bound = point.bounds.on(measure.sides[i], i).filter(|_| error.is_none());
            let Some(bound) = bound else {
                found.u.push(rounder.round(&point.u.numerators[i], denominator, error));
                found.v.push(Decimal::ZERO);
                continue;
            };
            let factor = &problem.row_factors[i];
            let below: Integer = denominator * problem.scaled_q[i].denominator() * factor.numerator();
            found.u.push(Decimal::of_bound(bound, digits));
            found.v.push(rounder.round(&(&measure.slacks[i] * factor.denominator()), &below, None));
        }
        found
    }
}
