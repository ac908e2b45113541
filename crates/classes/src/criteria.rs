//! Criteria that need only the entries and the minors of order two.

use crate::TwoByTwo;
use arithmetic::{Budget, Matrix, Signed, Stopped, graph};
use verdict::{Property, Verdict, Witness};

/// A pair `(k, i)` that breaks Lemma 3.1, which says that in a sufficient matrix `m_kk = 0` forces
/// `m_ik m_ki < 0` or `m_ik = m_ki = 0`.
pub fn zero_diagonal_violation(matrix: &Matrix) -> Option<(usize, usize)> {
    let all = || 0..matrix.order();
    let mut pairs = all().filter(|&k| matrix[(k, k)].is_zero()).flat_map(|k| all().map(move |i| (k, i)));
    pairs.find(|&(k, i)| matrix[(i, k)].sgn() != -matrix[(k, i)].sgn())
}

/// A witness against `property` on one or two indices, if there is one. None is sought for PSD.
pub fn order_two_witness(matrix: &Matrix, property: Property, budget: &Budget) -> Result<Option<Witness>, Stopped> {
    let order = matrix.order();
    for i in (0..order).filter(|&i| matrix[(i, i)].sgn() < i8::from(property == Property::P)) {
        if let Some(witness) = verdict::witness_from_pivot(matrix, property, &[], i, None, budget)? {
            return Ok(Some(witness));
        }
    }
    for i in 0..order {
        budget.check()?;
        for j in 0..i {
            let block = TwoByTwo::of(matrix, i, j);
            if if property == Property::P { block.is_p() } else { block.is_sufficient() } {
                continue;
            }
            let (zero, other) = if matrix[(i, i)].is_zero() { (i, j) } else { (j, i) };
            let found = match matrix[(zero, zero)].is_zero() {
                false => verdict::witness_from_pivot(matrix, property, &[j], i, None, budget)?,
                true => match verdict::witness_from_pivot(matrix, property, &[], zero, Some(other), budget)? {
                    None if matrix[(other, other)].is_zero() => {
                        verdict::witness_from_pivot(matrix, property, &[], other, Some(zero), budget)?
                    }
                    found => found,
                },
            };
            if found.is_some() {
                return Ok(found);
            }
        }
    }
    Ok(None)
}

/// Whether some permutation of the indices makes the matrix triangular.
pub fn is_triangular(matrix: &Matrix) -> bool {
    graph::strong_components(matrix.order(), |i, j| !matrix[(i, j)].is_zero()).len() == matrix.order()
}

/// Decides `property` for a matrix that is triangular after some permutation (Corollary 3.1).
///
/// `None` when it is not, and for the one-sided and PSD properties, which the corollary leaves open.
pub fn triangular(matrix: &Matrix, property: Property, budget: &Budget) -> Option<Verdict> {
    let applies = verdict::is_decided_when_triangular(property) && is_triangular(matrix);
    applies.then(|| verdict::of_search(order_two_witness(matrix, property, budget)))
}

/// Decides sufficiency for a matrix of rank at most one (rule 4). `None` when the rank is higher.
pub fn rank_one(matrix: &Matrix, budget: &Budget) -> Option<Verdict> {
    let view = matrix.view();
    let Some(((r, c), corner)) = view.indexed_iter().find(|(_, entry)| !entry.is_zero()) else {
        return Some(Verdict::Yes);
    };
    for ((i, j), entry) in view.indexed_iter() {
        if budget.check().is_err() {
            return Some(Verdict::Undecided);
        }
        if entry * corner != &matrix[(i, c)] * &matrix[(r, j)] {
            return None;
        }
    }
    Some(verdict::of_search(order_two_witness(matrix, Property::Sufficient, budget)))
}
