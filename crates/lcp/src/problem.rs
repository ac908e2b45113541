//! The exact checks through which every answer passes.

use crate::Outcome;
use arithmetic::number::{primitive, rationals, sum};
use arithmetic::{Budget, Matrix, Rational, Signed, Stopped};

pub(crate) struct Problem<'a> {
    pub(crate) matrix: &'a Matrix,
    pub(crate) q: &'a [Rational],
}

impl Problem<'_> {
    /// `Mu + q`.
    pub(crate) fn slack(&self, u: &[Rational], budget: &Budget) -> Result<Vec<Rational>, Stopped> {
        Ok(self.matrix.times(u, budget)?.into_iter().zip(self.q).map(|(product, q)| product + q).collect())
    }

    pub(crate) fn solved_by(&self, u: Vec<Rational>, budget: &Budget) -> Result<Option<Outcome>, Stopped> {
        let v = self.slack(&u, budget)?;
        Ok(u.iter().zip(&v).all(|(u, v)| u.sgn().min(v.sgn()) == 0).then_some(Outcome::Solved { u, v }))
    }

    pub(crate) fn refuted_by(&self, y: &[Rational], budget: &Budget) -> Result<Option<Outcome>, Stopped> {
        let holds = y.iter().all(|entry| entry.sgn() >= 0)
            && sum(y.iter().zip(self.q).map(|(y, q)| y * q)).sgn() < 0
            && self.matrix.transpose().times(y, budget)?.iter().all(|entry| entry.sgn() <= 0);
        Ok(holds.then(|| Outcome::Infeasible { y: rationals(primitive(y).1) }))
    }
}
