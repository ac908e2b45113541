//! Bounds that can be written down from the structure of a block, with no search.

use crate::chain;
use crate::incumbent::Block;
use crate::proof::Recorder;
use crate::upper::Bound;
use budget::IfItFits;
use doubles::{Rows, Solver};
use fractions::nonzeros::Builder;
use fractions::{Budget, Matrix, Rational, Signed, Stopped, Value, Wide, graph, nonzeros_of};
use rules::chain::Member;
use rules::interval::IntervalLine;
use rules::structure::form::has_positive_diagonal;

/// A comparison matrix this near to singular is treated exactly.
const NEARLY_SINGULAR: f64 = 1e-9;

/// The bound of a triangular matrix, a dominant one or a cycle.
pub(crate) fn bound(block: &Block, recorder: &Recorder, budget: &Budget) -> Result<Option<Bound>, Stopped> {
    let matrix = &block.matrix;
    if !has_positive_diagonal(nonzeros_of(matrix)) {
        return Ok(None);
    }
    if let Some(weights) = triangular_weights(matrix, budget)? {
        return Ok(Some(Bound::of_weights(weights)));
    }
    match dominant_weights(matrix, budget)? {
        Some(weights) => Ok(Some(Bound::of_weights(weights))),
        None if block.has_tableau() => by_cycle(matrix, recorder, budget),
        None => Ok(None),
    }
}

/// Each diagonal entry is shared equally among the entries of its row and column, and each weight is the least that
/// makes all those forms of order two semidefinite. On a path that is the best scaling.
fn triangular_weights(matrix: &Matrix, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    let parts = nonzeros_of(matrix).strong_components();
    if parts.len() < matrix.order() {
        return Ok(None);
    }
    let members = vec![Member::SINGLE; parts.len()];
    let Some(weights) = chain::least_factors(matrix, &parts, &members) else { return Ok(None) };
    // Doubles have only proposed them.
    let holds = rules::chain::theta(nonzeros_of(matrix), &parts, &members, &weights, budget).is_ok();
    budget.check().map(|()| holds.then_some(weights))
}

/// `v_i / u_i`, for positive u and v with `⟨M⟩u ≥ 0` and `v'⟨M⟩ ≥ 0`. For a singular ⟨M⟩ they are its null vectors.
fn dominant_weights(matrix: &Matrix, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    let mut comparison = Builder::new(matrix.order());
    for (i, j, entry) in nonzeros_of(matrix).entries() {
        budget.check_at(j + 1, matrix.order())?;
        match entry {
            Value::Double(value) if i != j => comparison.add(i, j, Value::Double(-value.abs())),
            Value::Fraction(value) if i != j => comparison.add(i, j, Value::Fraction(&-value.magnitude())),
            _ => comparison.add(i, j, entry),
        }
    }
    let comparison = comparison.finish().into_matrix(usize::MAX);
    let Some(u) = dominating_vector(&comparison, budget)? else { return Ok(None) };
    let Some(v) = dominating_vector(&comparison.transpose(), budget)? else { return Ok(None) };
    Ok(Some(v.iter().zip(u).map(|(v, u)| v / u).collect()))
}

/// A u > 0 that the matrix, whose entries off the diagonal are not positive, takes to a vector ≥ 0.
fn dominating_vector(matrix: &Matrix, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    let (order, rows) = (matrix.order(), nonzeros_of(matrix));
    let solved = |nudge: f64| {
        let entry = move |i: usize, j: usize, entry: Wide| {
            (entry / rows.get(i, i).wide()).to_f64() + if i == j { nudge } else { 0.0 }
        };
        let scaled = Rows::from_fn(order, |i| rows.row(i).map(move |(j, value)| (j, entry(i, j, value.wide()))));
        let solver = Solver::new(&scaled, budget).if_it_fits()?;
        Ok(solver.and_then(|solver| solver.solve(&vec![1.0; order])).filter(|u| u.iter().all(|&entry| entry > 0.0)))
    };
    let holds = |u: &[Rational]| {
        Ok(u.iter().all(|entry| entry.sgn() > 0) && matrix.times(u, budget)?.iter().all(|entry| entry.sgn() >= 0))
    };
    if let Some(u) =
        solved(-NEARLY_SINGULAR)?.map(|u| u.iter().map(|&entry| Wide::new(entry, 0).round(44)).collect::<Vec<_>>())
        && holds(&u)?
    {
        return Ok(Some(u));
    }
    if solved(NEARLY_SINGULAR)?.is_none() {
        return Ok(None);
    }
    rules::weights::nearly_null_vector(matrix, budget)
}

/// For a matrix whose graph has one cycle, and is triangular without any one of its entries.
fn by_cycle(matrix: &Matrix, recorder: &Recorder, budget: &Budget) -> Result<Option<Bound>, Stopped> {
    let Some(part) = nonzeros_of(matrix).strong_components().into_iter().find(|part| part.len() > 1) else {
        return Ok(None);
    };
    let Some(cycle) = graph::shortest_cycle(part[0], &part, |i, j| !matrix[(i, j)].is_zero()) else { return Ok(None) };
    let Ok(children) = rules::cycle::opened(matrix, &cycle) else { return Ok(None) };
    let mut bound = Bound::new(Rational::ONE, recorder.line(|| IntervalLine::Cycle(cycle.clone())));
    for child in children {
        let Some(Bound { theta, proof, .. }) = triangular_weights(&child, budget)?.map(Bound::of_weights) else {
            return Ok(None);
        };
        let proof = if recorder.is_on() { recorder.joined([bound.proof, proof]) } else { bound.proof };
        bound = Bound::new(theta.max(bound.theta), proof);
    }
    Ok(Some(bound))
}
