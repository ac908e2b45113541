//! Right-hand sides whose answer is known.

use crate::Error;
use fractions::number::{primitive, rationals, sum};
use fractions::{Budget, Feasibility, Inequalities, Integer, Matrix, Random, Rational, Signed};

/// What a generated problem is to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The customary `q = e - Me`, for which `u = v = e` is an interior point.
    Interior,
    /// A solution in which each pair has exactly one zero.
    Planted,
    /// A solution in which some pairs are both zero.
    Degenerate,
    /// No feasible point.
    Infeasible,
}

impl Kind {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Interior, Self::Planted, Self::Degenerate, Self::Infeasible];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Interior => "interior",
            Self::Planted => "planted",
            Self::Degenerate => "degenerate",
            Self::Infeasible => "infeasible",
        }
    }
}

/// A right-hand side and its answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instance {
    /// The right-hand side.
    pub q: Vec<Rational>,
    /// The interior point or the solution u; for an infeasible problem, its certificate y.
    pub answer: Vec<Rational>,
}

/// A problem of this kind for any matrix. A seed gives the same one in every release.
pub fn instance(matrix: &Matrix, kind: Kind, seed: u64, budget: &Budget) -> Result<Instance, Error> {
    let (order, random) = (matrix.order(), &mut Random::new(seed));
    if kind == Kind::Infeasible {
        return infeasible(matrix, random, budget);
    }
    let doubly_zero = random.below(order);
    let pair = |i: usize| match (kind, random.between(1, 9)) {
        (Kind::Interior, _) => (1, 1),
        (Kind::Degenerate, _) if i == doubly_zero || random.chance(30) => (0, 0),
        (_, value) if random.chance(50) => (value, 0),
        (_, value) => (0, value),
    };
    let (u, v): (Vec<i64>, Vec<i64>) = (0..order).map(pair).unzip();
    let answer = rationals(u);
    Ok(Instance {
        q: rationals(v).into_iter().zip(matrix.times(&answer, budget)?).map(|(v, product)| v - product).collect(),
        answer,
    })
}

fn infeasible(matrix: &Matrix, random: &mut Random, budget: &Budget) -> Result<Instance, Error> {
    let order = matrix.order();
    let y = match (0..order).find(|&i| (0..order).all(|j| matrix[(i, j)].sgn() <= 0)) {
        Some(row) => rationals((0..order).map(|i| u8::from(i == row))),
        None => {
            // The multipliers against Mu ≥ e are a nonzero y ≥ 0 with M'y ≤ 0.
            let (integers, factors) = fractions::integer_rows(matrix, budget)?;
            let rows = (0..order).map(|i| integers.row(i).iter().map(|entry| -entry).collect()).collect();
            let Feasibility::Multipliers(y) =
                Inequalities { rows, bounds: vec![Integer::NEG_ONE; order] }.solve(budget)?
            else {
                return Err(Error::AlwaysFeasible);
            };
            rationals(primitive(&y.iter().zip(factors).map(|(y, factor)| y * factor).collect::<Vec<_>>()).1)
        }
    };
    let mut q = rationals((0..order).map(|_| random.between(-9, 9)));
    let lever = (0..order).max_by_key(|&i| &y[i]).expect("the matrix is not empty");
    let excess = sum(q.iter().zip(&y).map(|(q, y)| q * y)) / &y[lever];
    q[lever] -= Rational::from(excess.floor() + Integer::ONE);
    Ok(Instance { q, answer: y })
}
