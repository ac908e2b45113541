//! Skew, positive definite and positive semidefinite matrices, none of which need be symmetric.

use budget::Unfinished;
use fractions::number::rationals;
use fractions::{Budget, Definiteness, Matrix, QuadraticForm, Rational, Stopped};
use verdict::{Verdict, Witness};

/// Whether `x'Mx = 0` for every x.
pub fn is_skew(matrix: &Matrix) -> bool {
    let rows = fractions::nonzeros_of(matrix);
    rows.entries().all(|(i, j, entry)| entry.exact() == -rows.get(j, i).exact())
}

/// The definiteness of `x'Mx`.
pub fn definiteness(matrix: &Matrix, budget: &Budget) -> Result<Definiteness, Stopped> {
    let form = QuadraticForm::of(matrix, &vec![Rational::ONE; matrix.order()], budget);
    form.map_err(Unfinished::as_released)?.definiteness(budget)
}

/// Decides whether `x'Mx ≥ 0` for every x.
pub fn semidefinite(matrix: &Matrix, budget: &Budget) -> Verdict {
    verdict::of_search(definiteness(matrix, budget).and_then(|found| match found {
        Definiteness::Negative(x) => {
            Ok(Some(Witness::direction(matrix, &rationals(x), budget)?.expect("the form is negative there")))
        }
        _ => Ok(None),
    }))
}
