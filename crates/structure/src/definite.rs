//! The sign of `x'Mx` at any order, with a short vector where it is negative.

use crate::doubles::exact;
use crate::negative;
use arithmetic::number::{placed, rationals, sum};
use arithmetic::{Budget, Definiteness, Matrix, Rational, Signed, Stopped, largest_dense, nonzeros_of};
use rigorous::form::Outcome;
use rules::structure::form::{Doubt, Survey, exactly, survey, symmetric_part};

/// The steps of descent on a form that is too large to factor.
const DESCENT_SWEEPS: usize = 50;

/// What is known of the form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FormSign {
    /// It is positive definite.
    Definite,
    /// It is semidefinite and singular.
    Singular,
    /// It is negative at this vector.
    Negative(Vec<Rational>),
    /// It was not proved semidefinite.
    Unknown,
}

/// Without `wants_vector`, a form that is clearly indefinite is only unknown.
pub fn form_sign(matrix: &Matrix, wants_vector: bool, budget: &Budget) -> Result<FormSign, Stopped> {
    budget.begin("Cholesky factorisation");
    let Survey { mut is_singular, mut doubts } = survey(matrix, None, budget)?;
    doubts.sort_by_key(Doubt::is_open);
    let mut is_unknown = false;
    for doubt in doubts {
        if !wants_vector && (is_unknown || !doubt.is_open()) {
            return Ok(FormSign::Unknown);
        }
        let whole =
            || symmetric_part(nonzeros_of(matrix), None, budget).map(|part| part.into_matrix(largest_dense(matrix)));
        match settle(&doubt.block.map_or_else(whole, Ok)?, doubt.outcome, budget)? {
            FormSign::Negative(part) => {
                let x = placed(matrix.order(), &doubt.indices, part);
                return Ok(FormSign::Negative(x));
            }
            found => {
                (is_singular, is_unknown) =
                    (is_singular || found == FormSign::Singular, is_unknown || found == FormSign::Unknown)
            }
        }
    }
    Ok(match () {
        () if is_unknown => FormSign::Unknown,
        () if is_singular => FormSign::Singular,
        () => FormSign::Definite,
    })
}

/// Settles a symmetric block that the quick tests left.
fn settle(block: &Matrix, outcome: Option<Outcome>, budget: &Budget) -> Result<FormSign, Stopped> {
    budget.begin("search for a negative direction");
    let guess = match outcome {
        Some(Outcome::Indefinite(breakdown) | Outcome::NearlySingular(breakdown)) => {
            let (pivoted, rest) = breakdown.sequence.split_at(breakdown.done);
            negative::witness(block, pivoted, rest, budget)?
        }
        Some(_) => Some(by_descent(block, budget)?),
        None => beside_small_diagonal(block),
    };
    if let Some(x) = guess
        && sum(block.times(&x, budget)?.into_iter().zip(&x).map(|(y, x)| y * x)).sgn() < 0
    {
        return Ok(FormSign::Negative(x));
    }
    if !block.fits_dense() {
        return Ok(FormSign::Unknown);
    }
    budget.begin("exact elimination");
    Ok(match exactly(block, budget)? {
        Definiteness::Definite => FormSign::Definite,
        Definiteness::Singular => FormSign::Singular,
        Definiteness::Negative(x) => FormSign::Negative(rationals(x)),
    })
}

/// A negative direction on one or two indices, from a diagonal entry that is not positive.
fn beside_small_diagonal(block: &Matrix) -> Option<Vec<Rational>> {
    let rows = nonzeros_of(block);
    let i = (0..rows.order()).find(|&i| rows.get(i, i).sgn() <= 0)?;
    let mut x = vec![Rational::ZERO; rows.order()];
    x[i] = Rational::ONE;
    if let Some((j, entry)) = rows.row(i).next().filter(|_| rows.get(i, i).sgn() == 0) {
        x[j] = -entry.exact() / (rows.get(j, j).exact().magnitude() + Rational::ONE);
    }
    Some(x)
}

/// Minimises the form over one entry after another, from all ones.
fn by_descent(block: &Matrix, budget: &Budget) -> Result<Vec<Rational>, Stopped> {
    let mut x = vec![1.0; block.order()];
    if let Some(rows) = crate::doubles::with_unit_diagonal(nonzeros_of(block)) {
        for _ in 0..DESCENT_SWEEPS {
            budget.check()?;
            (0..x.len()).for_each(|i| x[i] = (x[i] - rows.row_times(i, &x)).clamp(-1e6, 1e6));
        }
    }
    Ok(exact(
        &x.iter().map(|entry| if entry.is_finite() { (entry * 65536.0).round() } else { 0.0 }).collect::<Vec<_>>(),
    ))
}
