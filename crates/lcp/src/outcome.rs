//! The ways to solve a problem, and how it ends.

use fractions::Rational;
use verdict::Witness;

/// A way to solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Substitution through the block triangular form, with whichever of the others suits each block.
    Auto,
    /// The least-index criss-cross method in exact arithmetic.
    CrissCross,
    /// A predictor-corrector method in doubles, whose end point is finished exactly.
    InteriorPoint,
    /// Lemke's method with a lexicographic rule, from several covering vectors; for a game, that of Lemke and Howson.
    Lemke,
    /// Block principal pivoting in doubles, and then Lemke's method if that has not ended.
    BlockPivoting,
    /// An exact search of the faces of the feasible set. It finds a solution whenever there is one.
    Enumeration,
    /// The textbook method for P*(κ) matrices, with the default [`PathOptions`]. Its end point is finished exactly.
    PredictorCorrector,
}

/// How [`crate::follow_path`] runs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PathOptions {
    /// A u > 0 with `Mu + q > 0`. The default is e, or a point that is not feasible if e is not inside.
    pub start: Option<Vec<Rational>>,
    /// The κ for which the neighbourhood of the path is chosen. The default of 0 gives the widest.
    pub kappa: f64,
    /// Whether to fill [`Report::trace`].
    pub keeps_trace: bool,
}

/// One iteration of [`Method::PredictorCorrector`], in floating point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Iteration {
    /// The μ from which the predictor starts, over the first.
    pub mu: f64,
    /// `‖uv/μ - e‖₂` there.
    pub distance: f64,
    /// The correctors that it took to get there.
    pub correctors: u32,
    /// The predictor's length, which is the share by which μ falls.
    pub step: f64,
    /// κ_M(Δu) of the predictor.
    pub kappa: f64,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::CrissCross,
        Self::InteriorPoint,
        Self::Lemke,
        Self::BlockPivoting,
        Self::Enumeration,
        Self::PredictorCorrector,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::CrissCross => "criss-cross",
            Self::InteriorPoint => "ipm",
            Self::Lemke => "lemke",
            Self::BlockPivoting => "block",
            Self::Enumeration => "enumeration",
            Self::PredictorCorrector => "predictor-corrector",
        }
    }

    /// The method with this [`Method::name`].
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|method| method.name() == name)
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

/// A point that nearly solves a problem which stays open. It does not show that a solution exists.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Approximate {
    /// Not negative.
    pub u: Vec<Rational>,
    /// The largest absolute value in `min(u, Mu + q)`, exactly.
    pub residual: Rational,
}

/// The outcome, and the work that it took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report<T = Outcome> {
    /// The answer.
    pub outcome: T,
    /// The method that gave it.
    pub method: Method,
    /// Exact pivots.
    pub pivots: u64,
    /// Pivots in floating point, of which a block counts as one.
    pub float_pivots: u64,
    /// Interior-point iterations.
    pub iterations: u64,
    /// The largest κ_M(Δu) over their directions, in floating point.
    pub largest_kappa: f64,
    /// A near solution of a problem that has not ended solved or infeasible.
    pub approximate: Option<Approximate>,
    /// Whether the problem is proved to have no solution, although it is feasible.
    pub is_unsolvable: bool,
    /// The iterations of [`crate::follow_path`], if they were asked for.
    pub trace: Vec<Iteration>,
}

impl Report {
    pub(crate) fn new(method: Method) -> Self {
        Self {
            outcome: Outcome::Undecided,
            method: if method == Method::Auto { Method::BlockPivoting } else { method },
            pivots: 0,
            float_pivots: 0,
            iterations: 0,
            largest_kappa: 0.0,
            approximate: None,
            is_unsolvable: false,
            trace: Vec::new(),
        }
    }

    /// The same work, with another kind of answer.
    pub(crate) fn map<T>(self, change: impl FnOnce(Outcome) -> T) -> Report<T> {
        let Self {
            outcome,
            method,
            pivots,
            float_pivots,
            iterations,
            largest_kappa,
            approximate,
            is_unsolvable,
            trace,
        } = self;
        Report {
            outcome: change(outcome),
            method,
            pivots,
            float_pivots,
            iterations,
            largest_kappa,
            approximate,
            is_unsolvable,
            trace,
        }
    }
}
