//! Solves the linear complementarity problem `v = Mu + q`, `u ≥ 0`, `v ≥ 0`, `u ∘ v = 0`.
//!
//! Floating point finds a basis, and one exact system proves it. The answer is a solution, a proof that none is
//! feasible, or as a last resort a witness that M is not sufficient. Each is checked exactly before it is returned.
//! [`enclose`] serves problems whose exact solution is too long, and [`solve_all`] those that may have several.
//! A [`Solver`] does the same with other [`Bounds`], and for many right-hand sides.
//!
//! ```
//! use lcp::{Budget, Matrix, Method, Outcome};
//!
//! let m = Matrix::from_rows([[2, 1], [1, 2]]);
//! let report = lcp::solve(&m, &[(-4).into(), 1.into()], Method::Auto, &Budget::unlimited())?;
//! assert!(matches!(report.outcome, Outcome::Solved { u, .. } if u == [2.into(), 0.into()]));
//!
//! let m = Matrix::from_rows([[1, 3], [3, 1]]);
//! let all = lcp::solve_all(&m, &[(-2).into(), (-2).into()], &Budget::unlimited())?.outcome;
//! assert!(all.is_complete && all.basic.len() == 3);
//! # Ok::<(), lcp::Error>(())
//! ```

mod all;
mod balance;
mod basis;
mod block;
mod bounds;
mod criss_cross;
mod data_rounding;
mod digits;
mod enclosure;
mod enumeration;
mod instance;
mod interior_point;
mod layout;
mod normal_form;
mod outcome;
mod pivoting;
mod problem;
mod product;
mod rounding;
mod scaled;
mod search;
mod small;
mod solver;
mod steep;
mod substitution;
mod uniqueness;

pub use all::Solutions;
pub use bounds::Bounds;
pub use digits::{Decimal, Digits};
pub use fractions::{Budget, Matrix, Rational};
pub use instance::{Instance, Kind, instance};
pub use outcome::{Approximate, Enclosure, Iteration, Method, Outcome, PathOptions, Report};
pub use solver::{Answer, Options, Solver};
pub use steep::Steep;
pub use verdict::Witness;

use budget::Unfinished;
use fractions::Stopped;

/// Why a problem cannot be posed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The length of q, and the order that it should equal.
    #[error("q has {0} entries, but the matrix has order {1}")]
    Length(usize, usize),
    /// No q makes the problem infeasible.
    #[error("every q is feasible for this matrix, since some u > 0 has Mu > 0")]
    AlwaysFeasible,
    /// The length of a start or a witness, and the order that it should equal.
    #[error("the vector has {0} entries, but the matrix has order {1}")]
    VectorLength(usize, usize),
    /// The index, counted from 1, at which a starting point is not inside.
    #[error("the start must have u > 0 and Mu + q > 0, which fails at index {0}")]
    NotInterior(usize),
    /// The witness for a steep instance has κ = 0.
    #[error("no vector with κ > 0 is known for this matrix, so no direction can be steep")]
    NoHandicap,
    /// A steep instance was asked of a matrix that is not sufficient.
    #[error("the matrix is not sufficient")]
    NotSufficient,
    /// The path could not be followed back for a further bend.
    #[error("the central path cannot be followed in doubles; ask for one bend")]
    BeyondDoubles,
    /// The index, counted from 1, at which no u is within the bounds.
    #[error("the lower bound is above the upper one at index {0}")]
    CrossedBounds(usize),
    /// The index, counted from 1, at which a double in q is infinite or NaN.
    #[error("q is not finite at index {0}")]
    NotFinite(usize),
    /// A starting point was given together with other bounds than `u ≥ 0`.
    #[error("a start can be given only for the bounds u ≥ 0")]
    StartWithBounds,
    /// The budget ran out, or the matrix is too large for the limits.
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

#[doc(hidden)]
impl From<Unfinished> for Error {
    fn from(unfinished: Unfinished) -> Self {
        Self::Stopped(unfinished.as_released())
    }
}

fn exactly(matrix: &Matrix, q: &[Rational], options: Options, budget: &Budget) -> Result<Report, Error> {
    Ok(Solver::new(matrix, options)?.answer(q, budget)?.map(|answer| match answer {
        Answer::Exact(outcome) => outcome,
        Answer::Enclosed(_) => unreachable!("no digits were asked for"),
    }))
}

/// Solves the problem. With a sufficient matrix and no limit, it ends solved or infeasible, unless the exact
/// solution would not fit in memory.
pub fn solve(matrix: &Matrix, q: &[Rational], method: Method, budget: &Budget) -> Result<Report, Error> {
    exactly(matrix, q, Options { method, ..Options::default() }, budget)
}

/// Solves the problem by [`Method::PredictorCorrector`], from a given point or with a trace.
pub fn follow_path(matrix: &Matrix, q: &[Rational], options: &PathOptions, budget: &Budget) -> Result<Report, Error> {
    exactly(
        matrix,
        q,
        Options { method: Method::PredictorCorrector, path: options.clone(), ..Options::default() },
        budget,
    )
}

/// A problem whose first interior-point direction has nearly the κ of `witness`, such as that of the handicap.
///
/// With more than one bend, the matrix is a direct sum of so many copies, which bend the path at lower and lower μ.
pub fn steep_instance(matrix: &Matrix, witness: &[Rational], bends: usize, budget: &Budget) -> Result<Steep, Error> {
    if witness.len() != matrix.order() {
        return Err(Error::VectorLength(witness.len(), matrix.order()));
    }
    steep::instance(matrix, witness, bends, budget)
}

/// Proves that a solution lies within `10^-digits · max u` of a decimal u. A [`Solver`] also gives a radius for each entry.
///
/// With [`Method::Auto`], the exact solution is computed only if some pair is degenerate, or the basis is nearly singular.
pub fn enclose(
    matrix: &Matrix,
    q: &[Rational],
    digits: u32,
    method: Method,
    budget: &Budget,
) -> Result<Report<Enclosure>, Error> {
    let report =
        Solver::new(matrix, Options { method, digits: Some(digits), ..Options::default() })?.answer(q, budget)?;
    let values = |decimals: &[Decimal]| decimals.iter().map(Decimal::value).collect();
    Ok(report.map(|answer| match answer {
        Answer::Enclosed(found) => {
            Enclosure::Proved { u: values(&found.u), v: values(&found.v), radius: found.radius().value() }
        }
        Answer::Exact(outcome) => Enclosure::Missing(outcome),
    }))
}

/// Lists every solution that a complementary basis gives, and tells whether there are others.
///
/// It can take exponential time, unless the matrix is column sufficient. A stop leaves what was found so far.
pub fn solve_all(matrix: &Matrix, q: &[Rational], budget: &Budget) -> Result<Report<Solutions>, Error> {
    Solver::new(matrix, Options::default())?.solve_all(q, budget)
}
