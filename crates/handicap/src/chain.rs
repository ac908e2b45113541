//! Bounds a block triangular block by its strong components.

use crate::proof::{Proof, Recorder};
use crate::upper::Bound;
use budget::{Budget, Stopped};
use fractions::graph::part_numbers;
use fractions::{Matrix, Rational, Wide, nonzeros_of};
use rules::Failure;
use rules::chain::{Member, link_counts, theta};
use rules::interval::IntervalLine;
use rules::structure::form::has_positive_diagonal;

/// A certificate cannot spell a larger power of two briefly.
const LARGEST_EXPONENT: i64 = 60_000;

/// `None` unless the matrix has several components and a positive diagonal.
///
/// `enclose` gives a share of the diagonal of a component, and a bound on what is left without it.
pub(crate) fn bound(
    matrix: &Matrix,
    recorder: &Recorder,
    budget: &Budget,
    mut enclose: impl FnMut(&Matrix) -> Result<Option<(Rational, Bound)>, Stopped>,
) -> Result<Option<Bound>, Stopped> {
    let rows = nonzeros_of(matrix);
    let parts = rows.strong_components();
    if parts.len() == 1 || !has_positive_diagonal(rows) {
        return Ok(None);
    }
    let (mut members, mut proof) = (Vec::new(), Proof::default());
    for part in &parts {
        if part.len() == 1 {
            members.push(Member::SINGLE);
            continue;
        }
        let Some((share, bound)) = enclose(&matrix.principal(part))? else { return Ok(None) };
        let stated = Bound::stated(bound.theta, bound.proof, recorder);
        proof = recorder.joined([proof, recorder.frame(IntervalLine::Share(share.clone())), stated.proof]);
        members.push(Member { share, theta: stated.theta });
    }
    let Some(factors) = least_factors(matrix, &parts, &members) else { return Ok(None) };
    match theta(rows, &parts, &members, &factors, budget) {
        Ok(theta) => Ok(Some(Bound::new(theta, recorder.frame(IntervalLine::Chain(factors)).then(proof)))),
        Err(Failure::Fault(_) | Failure::Unfinished(_)) => budget.check().map(|()| None),
    }
}

/// Each is the least that pays for the links in its columns, and at least 1.
pub(crate) fn least_factors(matrix: &Matrix, parts: &[Vec<usize>], members: &[Member]) -> Option<Vec<Rational>> {
    let rows = nonzeros_of(matrix);
    let numbers = part_numbers(rows.order(), parts);
    let counts = link_counts(rows, &numbers);
    let set_aside =
        |i: usize| Wide::from(&members[numbers[i]].share) * rows.get(i, i).wide() / Wide::new(counts[i] as f64, 0);
    let mut factors = vec![Wide::ONE; parts.len()];
    for i in rows.ordered_components().into_iter().rev().flatten() {
        for (j, entry) in rows.row(i).filter(|&(j, _)| numbers[j] != numbers[i]) {
            let link = Wide::from(&members[numbers[i]].theta) * entry.wide();
            // The spare share outweighs all rounding here, and the shortening below.
            let needed =
                factors[numbers[i]] * link * link * Wide::new((1.0 + 1e-11) / 4.0, 0) / (set_aside(i) * set_aside(j));
            factors[numbers[j]] = std::cmp::max_by(factors[numbers[j]], needed, Wide::compare_sizes);
        }
    }
    factors.into_iter().map(|factor| (factor.exponent() < LARGEST_EXPONENT).then(|| factor.round(44))).collect()
}
