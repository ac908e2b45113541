//! Tells whether a solution is the only one, where that costs little.

use crate::basis::{Finder, cancelling_multipliers};
use crate::bounds::Side;
use crate::normal_form::NormalForm;
use crate::problem::Problem;
use crate::product;
use budget::{Unfinished, Work, work};
use engine::{Search, Settings};
use fractions::{Budget, Matrix, Rational, nonzeros_of};
use verdict::Property;

/// What the search for the class may take: this much, and so much for each entry.
const LEAST_WORK: Work = 2_000_000;
const ENTRY_WORK: usize = 100;
/// Up to this order a singular basis is proved so, and up to the second all solutions are listed.
const LARGEST_SINGULAR: usize = 200;
pub(crate) const LARGEST_LISTED: usize = 8;

/// What is known of the matrix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    P,
    ColumnSufficient,
    Unknown,
}

pub(crate) fn class_of(matrix: &Matrix, budget: &Budget) -> Class {
    let allowance = LEAST_WORK + work::of(nonzeros_of(matrix).count(), ENTRY_WORK);
    let mut search = Search::new(matrix, Settings::AUTO, &work::allow(budget, 2 * allowance)).without_witnesses();
    for (property, class) in [(Property::P, Class::P), (Property::Column, Class::ColumnSufficient)] {
        search.ask(property, None);
        search.advance(allowance);
        if search.holds(property) == Some(true) {
            return class;
        }
    }
    Class::Unknown
}

/// For a solution in which each pair is strictly on its side. Along a null vector of its basis, it stays one.
pub(crate) fn is_basis_regular(
    matrix: &Matrix,
    q: &[Rational],
    sides: &[Side],
    budget: &Budget,
) -> Result<Option<bool>, Unfinished> {
    let basic: Vec<usize> = (0..sides.len()).filter(|&i| sides[i] == Side::Basic).collect();
    if basic.len() > LARGEST_SINGULAR {
        return Ok(None);
    }
    let problem = Problem::new(matrix, q, budget)?;
    let Some(y) = cancelling_multipliers(&problem, &basic, &basic, Finder::Doubles, budget)? else {
        return Ok(Some(true));
    };
    let combined = problem.combined_rows(&y, budget)?;
    Ok(basic.iter().all(|&j| combined[j].is_zero()).then_some(false))
}

/// By listing the solutions of a tiny problem.
pub(crate) fn by_listing(form: &NormalForm<'_>, q: &[Rational], budget: &Budget) -> Option<bool> {
    let list = || product::list(&form.matrix, &form.q(q), &form.layout, &work::allow(budget, 5 * LEAST_WORK));
    (q.len() <= LARGEST_LISTED).then(list)?.outcome.is_unique()
}
