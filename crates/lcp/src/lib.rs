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
mod substitution;

pub use all::Solutions;
pub use arithmetic::{Budget, Matrix, Rational};
pub use enclosure::Enclosure;
pub use instance::{Instance, Kind, instance};
pub use outcome::{Approximate, Method, Outcome, Report};
pub use verdict::Witness;

use arithmetic::Stopped;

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
    /// The budget ran out.
    #[error(transparent)]
    Stopped(#[from] Stopped),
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
