//! Solves the linear complementarity problem `v = Mu + q`, `u ≥ 0`, `v ≥ 0`, `u ∘ v = 0`.
//!
//! Floating point finds a basis, and one exact system proves it. The answer is a solution, a proof that none is
//! feasible, or as a last resort a witness that M is not sufficient. Each is checked exactly before it is returned.
//! [`enclose`] serves problems whose exact solution is too long, and [`solve_all`] those that may have several.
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
mod basis;
mod block;
mod criss_cross;
mod enclosure;
mod enumeration;
mod instance;
mod interior_point;
mod outcome;
mod pivoting;
mod problem;
mod rounding;
mod scaled;
mod search;
mod steep;
mod substitution;

pub use all::Solutions;
pub use enclosure::Enclosure;
pub use fractions::{Budget, Matrix, Rational};
pub use instance::{Instance, Kind, instance};
pub use outcome::{Approximate, Iteration, Method, Outcome, PathOptions, Report};
pub use steep::Steep;
pub use verdict::Witness;

use budget::Unfinished;
use fractions::{Signed, Stopped};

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

fn check_length(matrix: &Matrix, q: &[Rational]) -> Result<(), Error> {
    if q.len() == matrix.order() { Ok(()) } else { Err(Error::Length(q.len(), matrix.order())) }
}

/// Solves the problem. With a sufficient matrix and no limit, it ends solved or infeasible, unless the exact
/// solution would not fit in memory.
pub fn solve(matrix: &Matrix, q: &[Rational], method: Method, budget: &Budget) -> Result<Report, Error> {
    check_length(matrix, q)?;
    let mut report = Report::new(method);
    report.outcome = substitution::solve(matrix, q, method, &mut report, budget).unwrap_or(Outcome::Undecided);
    Ok(report)
}

/// Solves the problem by [`Method::PredictorCorrector`], from a given point or with a trace.
pub fn follow_path(matrix: &Matrix, q: &[Rational], options: &PathOptions, budget: &Budget) -> Result<Report, Error> {
    check_length(matrix, q)?;
    if let Some(u) = &options.start {
        check_length(matrix, u).map_err(|_| Error::VectorLength(u.len(), q.len()))?;
        let image = matrix.times(u, budget)?;
        if let Some(i) = (0..q.len()).find(|&i| u[i].sgn() <= 0 || (&image[i] + &q[i]).sgn() <= 0) {
            return Err(Error::NotInterior(i + 1));
        }
    }
    let mut report = Report::new(Method::PredictorCorrector);
    let problem = problem::Problem::new(matrix, q, budget).map_err(Unfinished::from);
    report.outcome = problem
        .and_then(|problem| search::follow_path(&problem, Some(options), &mut report, budget))
        .unwrap_or(Outcome::Undecided);
    Ok(report)
}

/// A problem whose first interior-point direction has nearly the κ of `witness`, such as that of the handicap.
///
/// With more than one bend, the matrix is a direct sum of so many copies, which bend the path at lower and lower μ.
pub fn steep_instance(matrix: &Matrix, witness: &[Rational], bends: usize, budget: &Budget) -> Result<Steep, Error> {
    check_length(matrix, witness).map_err(|_| Error::VectorLength(witness.len(), matrix.order()))?;
    steep::instance(matrix, witness, bends, budget)
}

/// Proves that a solution lies within `10^-digits · max u` of a decimal u.
///
/// With [`Method::Auto`] and a matrix that is dominant after a scaling, or positive definite, the exact solution is
/// never computed. Otherwise it is, and is rounded.
pub fn enclose(
    matrix: &Matrix,
    q: &[Rational],
    digits: u32,
    method: Method,
    budget: &Budget,
) -> Result<Report<Enclosure>, Error> {
    check_length(matrix, q)?;
    Ok(enclosure::enclose(matrix, q, digits, method, budget))
}

/// Lists every solution that a complementary basis gives, and tells whether there are others.
///
/// It can take exponential time, unless the matrix is column sufficient. A stop leaves what was found so far.
pub fn solve_all(matrix: &Matrix, q: &[Rational], budget: &Budget) -> Result<Report<Solutions>, Error> {
    Ok(all::list(matrix, q, solve(matrix, q, Method::Auto, budget)?, budget))
}
