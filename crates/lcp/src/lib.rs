//! Solves the linear complementarity problem `v = Mu + q`, `u ≥ 0`, `v ≥ 0`, `u ∘ v = 0`.
//!
//! The answer is "in the EP sense": a solution, a proof that there is none, or a witness that M is
//! not sufficient. Each is checked exactly before it is returned.
//!
//! ```
//! use lcp::{Budget, Matrix, Method, Outcome};
//!
//! let m = Matrix::from_rows([[2, 1], [1, 2]]);
//! let report = lcp::solve(&m, &[(-4).into(), 1.into()], Method::Auto, &Budget::unlimited())?;
//! assert!(matches!(report.outcome, Outcome::Solved { u, .. } if u == [2.into(), 0.into()]));
//! # Ok::<(), lcp::Error>(())
//! ```

mod criss_cross;
mod instance;
mod interior_point;
mod problem;
mod rounding;

pub use arithmetic::{Budget, Matrix, Rational};
pub use instance::{Instance, Kind, instance};
pub use verdict::Witness;

use arithmetic::{Signed, Stopped};
use problem::Problem;

/// How long `Auto` pivots before it turns to the interior-point method, in checks of the budget.
const FIRST_PIVOTING: u64 = 400;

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

/// A way to solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A few pivots, and the interior-point method if they are not enough.
    Auto,
    /// The least-index criss-cross method in exact arithmetic.
    CrissCross,
    /// A predictor-corrector method in doubles, whose end point is finished exactly.
    InteriorPoint,
}

impl Method {
    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::CrissCross => "criss-cross",
            Self::InteriorPoint => "ipm",
        }
    }

    /// The method with this [`Method::name`].
    pub fn from_name(name: &str) -> Option<Self> {
        [Self::Auto, Self::CrissCross, Self::InteriorPoint].into_iter().find(|method| method.name() == name)
    }
}

/// How a problem ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// A solution.
    #[non_exhaustive]
    Solved {
        /// Not negative.
        u: Vec<Rational>,
        /// `Mu + q`: not negative, and zero wherever u is not.
        v: Vec<Rational>,
    },
    /// No `u ≥ 0` has `Mu + q ≥ 0`.
    #[non_exhaustive]
    Infeasible {
        /// `y ≥ 0` with `M'y ≤ 0` and `q'y < 0`.
        y: Vec<Rational>,
    },
    /// The matrix is not sufficient, and the problem stays open.
    NotSufficient(Witness),
    /// The budget ran out.
    Undecided,
}

impl Outcome {
    /// `"solved"`, `"infeasible"`, `"not-sufficient"` or `"undecided"`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Solved { .. } => "solved",
            Self::Infeasible { .. } => "infeasible",
            Self::NotSufficient(_) => "not-sufficient",
            Self::Undecided => "undecided",
        }
    }
}

/// The outcome, and the work that it took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The answer.
    pub outcome: Outcome,
    /// The method that gave it.
    pub method: Method,
    /// Exact pivots.
    pub pivots: u64,
    /// Interior-point iterations.
    pub iterations: u64,
    /// The largest κ_M(Δu) over their directions, in floating point.
    pub largest_kappa: f64,
}

/// Solves the problem. With a sufficient matrix and no limit, it ends solved or infeasible.
pub fn solve(matrix: &Matrix, q: &[Rational], method: Method, budget: &Budget) -> Result<Report, Error> {
    if q.len() != matrix.order() {
        return Err(Error::Length(q.len(), matrix.order()));
    }
    let mut report = Report {
        outcome: Outcome::Undecided,
        method: Method::CrissCross,
        pivots: 0,
        iterations: 0,
        largest_kappa: 0.0,
    };
    // A stop leaves the report as it stands.
    let _ = run(&Problem { matrix, q }, method, &mut report, budget);
    Ok(report)
}

fn run(problem: &Problem<'_>, method: Method, report: &mut Report, budget: &Budget) -> Result<(), Stopped> {
    if method != Method::InteriorPoint {
        let is_quick = method == Method::Auto && problem.q.iter().any(|entry| entry.sgn() < 0);
        let allowance = if is_quick {
            budget.with_check_limit(FIRST_PIVOTING + 4 * problem.q.len() as u64)
        } else {
            budget.clone()
        };
        report.outcome = criss_cross::solve(problem, &[], &mut report.pivots, &allowance).unwrap_or(Outcome::Undecided);
        if method == Method::CrissCross || matches!(report.outcome, Outcome::Solved { .. } | Outcome::Infeasible { .. })
        {
            return Ok(());
        }
    }
    // Even with a witness in hand, the interior-point method may still solve the problem.
    let ending = interior_point::solve(problem, report, budget)?;
    if ending.is_ok() || report.outcome == Outcome::Undecided {
        report.method = Method::InteriorPoint;
        report.outcome = ending.or_else(|support| criss_cross::solve(problem, &support, &mut report.pivots, budget))?;
    }
    Ok(())
}
