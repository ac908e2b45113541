//! A problem in exact numbers, and the checks through which every answer passes.

use crate::outcome::{Approximate, Outcome};
use fractions::lifting::{Fractions, map_long};
use fractions::lu::Row;
use fractions::number::{bit_length, dot, primitive, ratio, rationals};
use fractions::{Budget, Integer, Matrix, Nonzeros, Rational, Signed, Stopped, nonzeros_of};

/// The problem as it was given, and with each row scaled to integers.
pub(crate) struct Problem<'a> {
    pub(crate) matrix: &'a Matrix,
    pub(crate) q: &'a [Rational],
    pub(crate) rows: Vec<Row<Integer>>,
    /// The positive numbers by which the rows were scaled.
    pub(crate) row_factors: Vec<Rational>,
    /// q, scaled like the rows.
    pub(crate) scaled_q: Vec<Rational>,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(matrix: &'a Matrix, q: &'a [Rational], budget: &Budget) -> Result<Self, Stopped> {
        let nonzeros = nonzeros_of(matrix);
        let scaled = map_long(q, 64 * (nonzeros.count() / q.len().max(1) + 8), |i, q| {
            budget.check_at(i, 64)?;
            let mut integers = Vec::new();
            let factor = nonzeros.integer_row(i, &mut integers)();
            Ok((nonzeros.row(i).map(|(j, _)| j as u32).zip(integers).collect(), q * &factor, factor))
        })?;
        let (rows, scaled_q, row_factors) = scaled.into_iter().collect();
        Ok(Self { matrix, q, rows, row_factors, scaled_q })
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
        let wrong: Vec<usize> = (0..self.order()).filter(|&i| u.numerators[i].sgn().min(slack[i].sgn()) != 0).collect();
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
        Ok(sign != 0
            && y.iter().enumerate().all(|(i, entry)| sign * entry.sgn() >= 0 || is_v_zero(i))
            && self
                .combined_rows(y, budget)?
                .iter()
                .enumerate()
                .all(|(j, entry)| sign * entry.sgn() <= 0 || is_u_zero(j)))
    }

    /// The proof of infeasibility, if these multiples of the integer rows are one.
    pub(crate) fn refuted_by(&self, y: &[Integer], budget: &Budget) -> Result<Option<Outcome>, Stopped> {
        let holds = y.iter().all(|entry| entry.sgn() >= 0) && self.is_emptied_by(y, |_| false, |_| false, budget)?;
        let unscaled = || y.iter().zip(&self.row_factors).map(|(y, factor)| y * factor).collect::<Vec<_>>();
        Ok(holds.then(|| Outcome::Infeasible { y: rationals(primitive(&unscaled()).1) }))
    }

    /// A point with its exact distance from being a solution.
    pub(crate) fn approximated_by(&self, u: Vec<Rational>, budget: &Budget) -> Result<Approximate, Stopped> {
        let fractions = Fractions::of(&u);
        let slack = self.slack(&fractions, budget)?;
        let miss = |i: usize| self.slack_value(i, &slack[i], &fractions.denominator).min(u[i].clone()).magnitude();
        Ok(Approximate { residual: (0..self.order()).map(miss).max().unwrap_or_default(), u })
    }
}
