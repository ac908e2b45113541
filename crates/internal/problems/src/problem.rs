//! A problem, and the matrix before it has a q.

use crate::held;
use fractions::{Matrix, Rational};
use verdict::Kappa;

/// A problem `v = Mu + q`. Every number in it is a double.
#[derive(Clone, Debug)]
pub struct Problem {
    /// M.
    pub matrix: Matrix,
    /// The right-hand side.
    pub q: Vec<f64>,
    /// The ends of an interval that holds the handicap.
    pub kappa: [f64; 2],
    /// A vector whose κ is at least the lower end.
    pub witness: Vec<f64>,
    /// The vector that [`crate::Kind::answer_name`] names.
    pub answer: Vec<f64>,
    /// The rank of M, where the construction fixes it.
    pub rank: Option<usize>,
}

/// A matrix of doubles, and what is proved of it.
pub(crate) struct Built {
    pub(crate) matrix: Matrix,
    pub(crate) witness: Vec<f64>,
    /// Exactly the κ of the witness.
    pub(crate) lower: Rational,
    pub(crate) upper: Kappa,
    pub(crate) rank: Option<usize>,
    /// A y ≥ 0, not zero, with M'y ≤ 0.
    pub(crate) obstruction: Option<Vec<f64>>,
}

impl Built {
    pub(crate) fn into_problem(self, q: Vec<f64>, answer: Vec<f64>) -> Problem {
        let kappa = [held::at_most(&self.lower), self.upper.finite().map_or(f64::INFINITY, held::at_least)];
        Problem { matrix: self.matrix, q, kappa, witness: self.witness, answer, rank: self.rank }
    }
}
