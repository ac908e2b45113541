//! LP-B-Alg, the test for sufficiency by linear programs (sections 4.2 and 5.2 of the paper).
//!
//! Principal submatrices are visited by increasing order. One with a positive determinant needs
//! no LP (Lemma 4.1); a singular one needs an LP for each orthant, up to sign. With the feature
//! `highs`, HiGHS proposes each answer. Exact arithmetic confirms it, or else solves the LP itself.
//!
//! ```
//! use lpcheck::{Budget, Matrix, Options, Property, Verdict};
//!
//! let m = Matrix::from_rows([[1, 3, 1], [1, 3, 1], [2, 6, 2]]);
//! let report = lpcheck::check(&m, Property::Sufficient, Options::default(), &Budget::unlimited());
//! assert_eq!((report.verdict, report.programs), (Verdict::Yes, 8));
//! ```

#[cfg(feature = "highs")]
mod highs_proposal;
mod search;

pub use fractions::{Budget, Entry, Integer, Matrix, MatrixError, Rational, Stopped, ndarray};
pub use verdict::{Property, Side, Verdict, Witness};

/// Which of the two alternative systems is given to the solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    /// (L_S), which is feasible when the orthant holds a witness.
    #[default]
    Primal,
    /// (D_S), which is feasible when it holds none.
    Dual,
}

/// What solves the linear programs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// An exact simplex method. The default in a build without HiGHS.
    #[cfg_attr(not(feature = "highs"), default)]
    Simplex,
    /// HiGHS, with every answer confirmed exactly.
    #[cfg(feature = "highs")]
    #[default]
    Highs,
}

impl Backend {
    /// The back ends in this build.
    pub const ALL: &[Self] = &[
        Self::Simplex,
        #[cfg(feature = "highs")]
        Self::Highs,
    ];

    /// `"simplex"` or `"highs"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Simplex => "simplex",
            #[cfg(feature = "highs")]
            Self::Highs => "highs",
        }
    }
}

/// How the linear programs are posed and solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// The system.
    pub form: Form,
    /// The solver.
    pub backend: Backend,
}

/// The verdict, and the work that it took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The answer.
    pub verdict: Verdict,
    /// The number of linear programs solved.
    pub programs: u64,
    /// How many of them the exact simplex method solved.
    pub by_simplex: u64,
}

/// Decides sufficiency, column sufficiency or row sufficiency. Other properties stay undecided.
pub fn check(matrix: &Matrix, property: Property, options: Options, budget: &Budget) -> Report {
    let search = search::Search { matrix, property, options, budget, programs: 0.into(), by_simplex: 0.into() };
    let verdict = if property.sides().is_empty() { Verdict::Undecided } else { verdict::of_search(search.run()) };
    Report { verdict, programs: search.programs.into_inner(), by_simplex: search.by_simplex.into_inner() }
}
