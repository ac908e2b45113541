//! How far the solution moves when q does. `docs/lcp.md` proves both bounds.

use crate::problem::Problem;
use crate::scaled::Scaled;
use budget::{IfItFits, Unfinished};
use doubles::{Rows, Solver};
use fractions::lifting::{Fractions, map_long};
use fractions::number::bit_length;
use fractions::{Budget, Integer, Rational, Signed};

/// Exponents e such that a change r in the integer rows' q moves no entry of u by more than `max |r_i| · 2^e_i`.
///
/// The matrix is then a P-matrix, so there is exactly one solution.
pub(super) fn exponents(
    problem: &Problem<'_>,
    scaled: &Scaled,
    budget: &Budget,
) -> Result<Option<Vec<i64>>, Unfinished> {
    if !(0..problem.order()).all(|i| problem.nonzeros().get(i, i).sgn() > 0) {
        return Ok(None);
    }
    budget.begin("bounding the sensitivity");
    if let Some(exponents) = by_dominance(problem, scaled, budget)? {
        return Ok(Some(exponents));
    }
    Ok(rigorous::form::margin(problem.nonzeros(), budget)?.and_then(|margin| by_definiteness(problem, margin)))
}

/// For w > 0 with `s = ⟨M⟩w > 0`, the move is at most `max w · max |r_i| / s_i`.
fn by_dominance(problem: &Problem<'_>, scaled: &Scaled, budget: &Budget) -> Result<Option<Vec<i64>>, Unfinished> {
    let order = problem.order();
    let comparison =
        Rows::from_fn(order, |i| scaled.m.row(i).map(move |(j, entry)| (j, if i == j { entry } else { -entry.abs() })));
    let solved = Solver::new(&comparison, budget).if_it_fits()?.and_then(|solver| solver.solve(&vec![1.0; order]));
    let Some(w) = solved.filter(|w| w.iter().all(|&w| w.is_normal() && w > 0.0)) else { return Ok(None) };
    let w = Fractions::of(&(0..order).map(|i| scaled.original(i, w[i], 53)).collect::<Vec<_>>()).numerators;
    let longest = w.iter().map(bit_length).max().unwrap_or(0) as i64;
    let exponents = map_long(&problem.rows, 64, |i, row| {
        budget.check_at(i, 64)?;
        let term = |(j, entry): &(u32, Integer)| {
            if *j as usize == i { entry * &w[i] } else { -entry.magnitude() * &w[*j as usize] }
        };
        let surplus: Integer = row.iter().map(term).sum();
        Ok((surplus.sgn() > 0).then(|| longest - bit_length(&surplus) as i64 + 1))
    })?;
    Ok(exponents.into_iter().collect())
}

/// If `x'Mx ≥ λ Σ m_ii x_i²` for `λ = 2^margin`, the move is at most `√n · max(|r_i| / √m_ii) / (λ · min √m_ii)`, with r in the rows of M.
fn by_definiteness(problem: &Problem<'_>, margin: i64) -> Option<Vec<i64>> {
    let floor_log =
        |value: &Rational| bit_length(value.numerator()) as i64 - bit_length(value.denominator().as_ibig()) as i64 - 1;
    let root = |i: usize| floor_log(&problem.nonzeros().get(i, i).exact()).div_euclid(2);
    let roots: Vec<i64> = (0..problem.order()).map(root).collect();
    let common = i64::from(problem.order().ilog2() / 2 + 1) - margin - roots.iter().min()?;
    Some(roots.iter().zip(&problem.row_factors).map(|(root, factor)| common - root - floor_log(factor)).collect())
}
