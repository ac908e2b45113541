//! Runs one test on a matrix, as a whole.

use crate::definite::{FormSign, form_sign};
use crate::finding::{Finding, Proof, Test, found_by_hunt, refutation};
use crate::{comparison, hidden, hunt, negative, scaling};
use arithmetic::{Budget, Matrix, Nonzeros, Stopped, nonzeros_of};
use rigorous::form::{self, Outcome};
use rules::structure::form::{has_positive_diagonal, signs_for};
use rules::structure::{Rule, Strength};
use verdict::{Property, Side};

/// Every minor is looked at up to this order.
const LARGEST_ENUMERATED: usize = 9;
/// Exact Neville elimination is tried up to this order.
const LARGEST_ELIMINATED: usize = 600;
/// The entries of a matrix that was meant to be symmetric mirror each other this closely.
const ASYMMETRY: f64 = 1e-9;

/// What `test` finds. A proof may be too weak for `property`.
pub(crate) fn run(
    test: Test,
    matrix: &Matrix,
    property: Property,
    budget: &Budget,
) -> Result<Option<Finding>, Stopped> {
    let check = |rule| Proof::checked(rule, matrix, budget);
    let proof = match test {
        Test::PlainDominance => match check(Rule::Dominant(Side::Column, None))? {
            None => check(Rule::Dominant(Side::Row, None))?,
            proof => proof,
        },
        Test::Form => return by_form(matrix, property, budget),
        Test::Dominance => {
            budget.begin("search for dominance");
            return comparison::search(matrix, property, budget);
        }
        Test::Scaling => {
            budget.begin("search for a row scaling");
            scaling::search(matrix, budget)?
        }
        _ if !matrix.fits_dense() => None,
        Test::Nonnegative if matrix.order() <= LARGEST_ELIMINATED => {
            let Some(signs) = signs_for(nonzeros_of(matrix), 1) else { return Ok(None) };
            budget.begin("Neville elimination");
            check(Rule::Nonnegative((0..signs.len()).filter(|&i| signs[i] < 0).collect()))?
        }
        Test::Minors if matrix.order() <= LARGEST_ENUMERATED => check(Rule::Minors)?,
        Test::Hunt => {
            budget.begin("hunt for a negative minor");
            let Some(x) = hunt::search(matrix, budget)? else { return Ok(None) };
            return refutation(matrix, property, &x, found_by_hunt, budget);
        }
        Test::EasyHidden | Test::Hidden => {
            budget.begin("search for hidden dominance");
            hidden::search(matrix, test == Test::Hidden, budget)?
        }
        Test::Nonnegative | Test::Minors => None,
    };
    Ok(proof.map(Finding::Proved))
}

fn by_form(matrix: &Matrix, property: Property, budget: &Budget) -> Result<Option<Finding>, Stopped> {
    let proved = |strength| Ok(Some(Finding::Proved(Proof::by(Rule::Weights(None), strength))));
    let rows = nonzeros_of(matrix);
    let reason = |_: &_| "it is symmetric, and not positive semidefinite";
    let is_symmetric = mirrors(rows, |forth, back| forth == back);
    match form_sign(matrix, is_symmetric, budget)? {
        FormSign::Definite => return proved(Strength::P),
        FormSign::Singular => return proved(Strength::Sufficient),
        FormSign::Negative(x) if is_symmetric => return refutation(matrix, property, &x, reason, budget),
        _ => {}
    }
    // If only rounding keeps it from symmetry, the pivot that fails in its form is likely to fail in it too.
    let is_near =
        mirrors(rows, |forth, back| back.sgn() != 0 && ((forth.wide() / back.wide()).to_f64() - 1.0).abs() < ASYMMETRY);
    if is_near
        && has_positive_diagonal(rows)
        && let Outcome::Indefinite(breakdown) | Outcome::NearlySingular(breakdown) = form::test(rows, None)
        && let (pivoted, rest) = breakdown.sequence.split_at(breakdown.done)
        && let Some(x) = negative::witness(matrix, pivoted, rest, budget)?
    {
        return refutation(matrix, property, &x, |_| "it is nearly symmetric, and has a negative pivot", budget);
    }
    Ok(None)
}

fn mirrors(rows: &Nonzeros, are_alike: impl Fn(arithmetic::Value<'_>, arithmetic::Value<'_>) -> bool) -> bool {
    rows.entries().all(|(i, j, entry)| are_alike(entry, rows.get(j, i)))
}
