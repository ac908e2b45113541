//! Encloses the handicap of a matrix: the least κ for which it is P*(κ).
//!
//! The lower end is κ_M(x) of an exact witness. The upper end is proved by a row scaling, by the structure
//! of the matrix, or by a tree of sectors or of faces, exactly or under proved error bounds.
//! `docs/handicap.md` describes the method.
//!
//! ```
//! use handicap::{Budget, Matrix, Options};
//!
//! let m = Matrix::from_rows([[1, 0], [4, 1]]);
//! let interval = handicap::enclose(&m, &Options::default(), &Budget::unlimited());
//! assert_eq!(format!("{} {}", interval.lower, interval.upper), "3/4 3/4");
//! ```

mod ascent;
mod carry;
mod chain;
mod climb;
mod construction;
mod decision;
mod enclosure;
mod incumbent;
mod narrow;
mod neighbourhood;
mod pairs;
mod proof;
mod rescale;
mod rounded;
mod search;
mod sectors;
mod structure;
mod sweeps;
mod tree;
mod upper;
mod walk;

pub use enclosure::Enclosure;
pub use fractions::{Budget, Matrix, Rational};
pub use rescale::best_row_scaling;
pub use verdict::{Kappa, Witness};

use fractions::number::ratio;
use incumbent::Target;

/// How far to go.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The search ends once `upper ≤ (1 + tolerance) · lower`. The default is 1e-6.
    pub tolerance: Rational,
    /// Whether to keep the proof, for [`Enclosure::write_certificate`].
    pub keeps_proof: bool,
    /// Where a long proof is kept until then. The default is the folder for temporary files.
    pub scratch_folder: Option<std::path::PathBuf>,
    /// Whether to use the formulas for order two and for Csizmadia's matrix. The default is true.
    pub uses_closed_forms: bool,
    /// The most work to spend on the upper end. A semidefinite program counts as the cube of its order.
    ///
    /// On one thread, this ends the search at the same place in every run.
    pub work_limit: Option<u64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: ratio(1, 1_000_000),
            keeps_proof: false,
            scratch_folder: None,
            uses_closed_forms: true,
            work_limit: None,
        }
    }
}

/// The tightest interval found before the tolerance is met or the budget ends.
pub fn enclose(matrix: &Matrix, options: &Options, budget: &Budget) -> Enclosure {
    search::enclose(matrix, Target::Tolerance(options.tolerance.clone()), options, budget)
}

/// Works only until the interval lies on one side of `kappa`; see [`Enclosure::is_at_most`].
pub fn compare(matrix: &Matrix, kappa: &Rational, options: &Options, budget: &Budget) -> Enclosure {
    search::enclose(matrix, Target::Threshold(kappa.clone()), options, budget)
}
