//! A problem in normal form and in exact numbers, and the checks through which every answer passes.

use crate::layout::{Layout, PLAIN};
use crate::outcome::Outcome;
use fractions::lifting::{Fractions, map_long};
use fractions::lu::Row;
use fractions::number::{bit_length, dot, primitive, ratio, rationals};
use fractions::{Budget, Integer, Matrix, Nonzeros, Rational, Signed, Stopped, nonzeros_of};
use std::borrow::Cow;
use std::sync::Arc;

/// The problem as it was given, and with each row scaled to integers.
pub(crate) struct Problem<'a> {
    pub(crate) matrix: &'a Matrix,
    pub(crate) q: &'a [Rational],
    pub(crate) layout: &'a Layout,
    pub(crate) rows: Arc<Vec<Row<Integer>>>,
    /// The positive numbers by which the rows were scaled.
    pub(crate) row_factors: Arc<Vec<Rational>>,
    /// q, scaled like the rows.
    pub(crate) scaled_q: Vec<Rational>,
}

/// The part of a [`Problem`] that does not depend on q.
pub(crate) struct IntegerRows(Arc<Vec<Row<Integer>>>, Arc<Vec<Rational>>);

impl IntegerRows {
    pub(crate) fn new(matrix: &Matrix, budget: &Budget) -> Result<Self, Stopped> {
        let (nonzeros, indices) = (nonzeros_of(matrix), Vec::from_iter(0..matrix.order()));
        let scaled = map_long(&indices, 64 * (nonzeros.count() / indices.len().max(1) + 8), |i, _| {
            budget.check_at(i, 64)?;
            let mut integers = Vec::new();
            let factor = nonzeros.integer_row(i, &mut integers)();
            Ok((nonzeros.row(i).map(|(j, _)| j as u32).zip(integers).collect(), factor))
        })?;
        let (rows, factors) = scaled.into_iter().unzip();
        Ok(Self(Arc::new(rows), Arc::new(factors)))
    }

    /// For the matrix that they come from.
    pub(crate) fn problem<'a>(&self, matrix: &'a Matrix, q: &'a [Rational]) -> Problem<'a> {
        let scaled_q = map_long(q, 512, |i, q| Ok(q * &self.1[i])).expect("it does not stop");
        Problem { matrix, q, layout: &PLAIN, rows: Arc::clone(&self.0), row_factors: Arc::clone(&self.1), scaled_q }
    }
}

impl<'a> Problem<'a> {
    pub(crate) fn new(matrix: &'a Matrix, q: &'a [Rational], budget: &Budget) -> Result<Self, Stopped> {
        Ok(IntegerRows::new(matrix, budget)?.problem(matrix, q))
    }

    pub(crate) fn with_layout(self, layout: &'a Layout) -> Self {
        Self { layout, ..self }
    }

    /// The matrix without the multipliers of caps. It is sufficient just when the whole is.
    pub(crate) fn core(&self) -> Cow<'a, Matrix> {
        match self.layout.capped.len() {
            0 => Cow::Borrowed(self.matrix),
            caps => Cow::Owned(self.matrix.principal(&Vec::from_iter(0..self.order() - caps))),
        }
    }

    pub(crate) fn order(&self) -> usize {
        self.q.len()
    }

    pub(crate) fn nonzeros(&self) -> &'a Nonzeros {
        nonzeros_of(self.matrix)
    }

    /// An entry of the integer rows.
    pub(crate) fn entry(&self, i: usize, j: usize) -> Integer {
        self.rows[i]
            .binary_search_by_key(&(j as u32), |entry| entry.0)
            .map_or(Integer::ZERO, |at| self.rows[i][at].1.clone())
    }

    /// The integer rows on the ascending `columns`, which are numbered anew.
    pub(crate) fn submatrix(&self, rows: &[usize], columns: &[usize]) -> Vec<Row<Integer>> {
        let mut place = vec![None; self.order()];
        columns.iter().zip(0..).for_each(|(&j, at)| place[j] = Some(at));
        let kept = |(j, entry): &(u32, Integer)| Some((place[*j as usize]?, entry.clone()));
        rows.iter().map(|&i| self.rows[i].iter().filter_map(kept).collect()).collect()
    }

    /// The product of integer row `i` with x.
    pub(crate) fn row_times(&self, i: usize, x: &[Integer]) -> Integer {
        let terms = self.rows[i].iter().filter(|(j, _)| !x[*j as usize].is_zero());
        terms.fold(Integer::ZERO, |total, (j, entry)| total + entry * &x[*j as usize])
    }

    /// The product of y with the integer rows.
    pub(crate) fn combined_rows(&self, y: &[Integer], budget: &Budget) -> Result<Vec<Integer>, Stopped> {
        let mut total = vec![Integer::ZERO; self.order()];
        for (i, y) in y.iter().enumerate().filter(|(_, y)| !y.is_zero()) {
            budget.check()?;
            self.rows[i].iter().for_each(|(j, entry)| total[*j as usize] += entry * y);
        }
        Ok(total)
    }

    /// `Mu + q` in the scaled rows, times the denominators of u and of each scaled `q_i`.
    pub(crate) fn slack(&self, u: &Fractions, budget: &Budget) -> Result<Vec<Integer>, Stopped> {
        let work = (bit_length(&u.denominator) / 64 + 16) * (self.nonzeros().count() / self.order().max(1) + 2);
        map_long(&self.scaled_q, work, |i, q| {
            budget.check_at(i, 16)?;
            Ok(self.row_times(i, &u.numerators) * q.denominator() + q.numerator() * &u.denominator)
        })
    }

    /// `v_i`, from its entry of [`Problem::slack`].
    pub(crate) fn slack_value(&self, i: usize, slack: &Integer, denominator: &Integer) -> Rational {
        if slack.is_zero() {
            return Rational::ZERO;
        }
        let factor = &self.row_factors[i];
        ratio(slack * factor.denominator(), denominator * self.scaled_q[i].denominator() * factor.numerator())
    }

    /// The solution, or else the indices at which u is none.
    pub(crate) fn solved_by(&self, u: Fractions, budget: &Budget) -> Result<Result<Outcome, Vec<usize>>, Stopped> {
        let slack = self.slack(&u, budget)?;
        let sign = |i: usize| if self.layout.is_free(i) { 1 } else { u.numerators[i].sgn() };
        let wrong: Vec<usize> = (0..self.order()).filter(|&i| sign(i).min(slack[i].sgn()) != 0).collect();
        if !wrong.is_empty() {
            return Ok(Err(wrong));
        }
        let v = map_long(&slack, (bit_length(&u.denominator) / 64 + 4).pow(2), |i, slack| {
            budget.check_at(i, 4).map(|()| self.slack_value(i, slack, &u.denominator))
        })?;
        Ok(Ok(Outcome::Solved { u: u.reduced(budget)?, v }))
    }

    /// The solution u, which an exact method has found.
    pub(crate) fn checked(&self, u: &[Rational], budget: &Budget) -> Result<Outcome, Stopped> {
        Ok(self.solved_by(Fractions::of(u), budget)?.expect("a feasible complementary vertex solves the problem"))
    }

    /// Whether y or -y, as multiples of the integer rows, shows that no feasible point has the given u and v zero.
    pub(crate) fn is_emptied_by(
        &self,
        y: &[Integer],
        is_u_zero: impl Fn(usize) -> bool,
        is_v_zero: impl Fn(usize) -> bool,
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        // With the sign that makes y'q negative, y'v = y'Mu + y'q would have sides of different signs.
        let sign = -dot(y, &primitive(&self.scaled_q).1).sgn();
        let suits_row = |i: usize| sign * y[i].sgn() >= 0 || is_v_zero(i) || self.layout.is_free(i);
        let suits_column = |(j, entry): (usize, &Integer)| match sign * entry.sgn() {
            0 => true,
            slope => slope < 0 && !self.layout.is_free(j) || is_u_zero(j),
        };
        Ok(sign != 0
            && (0..y.len()).all(suits_row)
            && self.combined_rows(y, budget)?.iter().enumerate().all(suits_column))
    }

    /// The proof of infeasibility, if these multiples of the integer rows are one, or their negatives.
    pub(crate) fn refuted_by(&self, y: &[Integer], budget: &Budget) -> Result<Option<Outcome>, Stopped> {
        if !self.is_emptied_by(y, |_| false, |_| false, budget)? {
            return Ok(None);
        }
        let sign = Integer::from(-dot(y, &primitive(&self.scaled_q).1).sgn());
        let unscaled: Vec<_> = y.iter().zip(self.row_factors.iter()).map(|(y, factor)| y * &sign * factor).collect();
        Ok(Some(Outcome::Infeasible { y: rationals(primitive(&unscaled).1) }))
    }
}
