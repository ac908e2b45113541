//! The ways to solve a problem, and how it ends.

use fractions::{Rational, Wide};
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
        /// Not negative, or within the [`crate::Bounds`] if there are others.
        u: Vec<Rational>,
        /// `Mu + q`: positive only where u is at its lower bound, and negative only where it is at an upper one.
        v: Vec<Rational>,
    },
    /// No `u ≥ 0` has `Mu + q ≥ 0`.
    #[non_exhaustive]
    Infeasible {
        /// `y ≥ 0` with `M'y ≤ 0` and `q'y < 0`. With other bounds, `y'(Mu + q) < 0` for each u within them, while y is
        /// positive only where there is no upper bound, and negative only where there is no lower one.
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

/// How a problem ends when decimals are asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Enclosure {
    /// An exact solution lies within `radius` of `u` in every entry. All numbers here are finite decimals.
    #[non_exhaustive]
    Proved {
        /// Not negative.
        u: Vec<Rational>,
        /// `Mu + q` for u before it was rounded, itself rounded, and zero where u is positive or the value is negative.
        /// The radius does not apply to it.
        v: Vec<Rational>,
        /// A power of ten, or zero for u = 0.
        radius: Rational,
    },
    /// No solution was found, and the problem has ended in this way.
    Missing(Outcome),
}

/// The point that came nearest to solving a problem which stays open. It does not show that a solution exists.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Approximate {
    /// Within the bounds.
    pub u: Vec<Rational>,
    /// The largest absolute value in `min(u, Mu + q)`, exactly. With other bounds, u less the nearest point to `u - v` within them.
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
    /// The best point of a problem that has not ended solved or infeasible.
    pub approximate: Option<Approximate>,
    /// Whether the problem is proved to have no solution, although it is feasible.
    pub is_unsolvable: bool,
    /// The iterations of [`crate::follow_path`], if they were asked for.
    pub trace: Vec<Iteration>,
    /// Whether the solution is the only one, if [`crate::Solver::solve`] could tell at little cost.
    pub is_unique: Option<bool>,
    /// Its estimate of whether the rounding of the data could change the ending, or the leading digit of u.
    pub may_be_rounding: bool,
    /// The best point of the last search, in its normal form.
    pub(crate) nearest: Vec<Wide>,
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
            is_unique: None,
            may_be_rounding: false,
            nearest: Vec::new(),
        }
    }

    /// Keeps the better of this point and the one that it has.
    pub(crate) fn offer(&mut self, point: Approximate) {
        if self.approximate.as_ref().is_none_or(|best| point.residual < best.residual) {
            self.approximate = Some(point);
        }
    }
}

impl<T> Report<T> {
    /// Counts the work of a part of the problem too.
    pub(crate) fn add_work<U>(&mut self, part: &Report<U>) {
        self.pivots += part.pivots;
        self.float_pivots += part.float_pivots;
        self.iterations += part.iterations;
        self.largest_kappa = self.largest_kappa.max(part.largest_kappa);
    }

    /// The same work, with another kind of answer.
    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Report<U> {
        Report {
            outcome: change(self.outcome),
            method: self.method,
            pivots: self.pivots,
            float_pivots: self.float_pivots,
            iterations: self.iterations,
            largest_kappa: self.largest_kappa,
            approximate: self.approximate,
            is_unsolvable: self.is_unsolvable,
            trace: self.trace,
            is_unique: self.is_unique,
            may_be_rounding: self.may_be_rounding,
            nearest: self.nearest,
        }
    }
}
