//! Criteria that need only the entries and the minors of order two.

use crate::TwoByTwo;
use fractions::{Budget, Matrix, Signed, Stopped, Value, nonzeros_of};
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
    if Property::FURTHER.contains(&property) {
        return Ok(None);
    }
    let rows = nonzeros_of(matrix);
    for i in (0..rows.order()).filter(|&i| rows.get(i, i).sgn() < i8::from(property == Property::P)) {
        if let Some(witness) = verdict::witness_from_pivot(matrix, property, &[], i, None, budget)? {
            return Ok(Some(witness));
        }
    }
    if rows.full_doubles().is_some_and(|entries| all_clearly_pass(entries, rows.order())) {
        return Ok(None);
    }
    let (transpose, diagonal) = (rows.transpose(), Vec::from_iter((0..rows.order()).map(|i| rows.get(i, i))));
    for i in 0..rows.order() {
        budget.check_at(i, 16)?;
        for (j, forth, back) in rows.pairs(&transpose, i).take_while(|&(j, ..)| j < i) {
            if !clearly_passes([diagonal[i], diagonal[j]], [forth, back])
                && let Some(witness) = pair_witness(&pair([diagonal[j], back, forth, diagonal[i]]), property, budget)?
            {
                return verdict::embed(&witness, matrix, &[j, i], budget);
            }
        }
    }
    Ok(None)
}

fn pair(entries: [Value<'_>; 4]) -> Matrix {
    Matrix::from_fn(2, |i, j| entries[2 * i + j].exact())
}

/// Whether signs and sizes alone show that a block of order two is sufficient, and P if its diagonal is positive.
fn clearly_passes(diagonal: [Value<'_>; 2], beside: [Value<'_>; 2]) -> bool {
    // Four conversions and three operations move the quotient by less than a relative 2^-48.
    let product = |[a, b]: [Value<'_>; 2]| a.wide() * b.wide();
    let is_clearly_less = || (product(beside) / product(diagonal)).to_f64() < 1.0 - 1e-12;
    let (main, cross) = (diagonal[0].sgn().min(diagonal[1].sgn()), beside[0].sgn() * beside[1].sgn());
    main >= 0 && cross < 0 || main > 0 && (cross == 0 || is_clearly_less())
}

/// The same for all pairs of an array of doubles, in one vectorised pass.
fn all_clearly_pass(entries: &[f64], order: usize) -> bool {
    let diagonal: Vec<f64> = entries.iter().step_by(order + 1).copied().collect();
    // The product of two such numbers is normal, so a product that underflows is below it.
    diagonal.iter().all(|entry| (1e-150..1e150).contains(entry))
        && vectors::all_mirrored(entries, order, |i, row, column| {
            let own = diagonal[i] * (1.0 - 1e-12);
            let pairs = row.iter().zip(column).zip(&diagonal[i..]).skip(1);
            pairs.fold(true, |all, ((forth, back), other)| all & (forth * back < own * other))
        })
}

fn pair_witness(pair: &Matrix, property: Property, budget: &Budget) -> Result<Option<Witness>, Stopped> {
    let block = TwoByTwo::of(pair, 1, 0);
    if if property == Property::P { block.is_p() } else { block.is_sufficient() } {
        return Ok(None);
    }
    let (zero, other) = if pair[(1, 1)].is_zero() { (1, 0) } else { (0, 1) };
    if !pair[(zero, zero)].is_zero() {
        return verdict::witness_from_pivot(pair, property, &[0], 1, None, budget);
    }
    match verdict::witness_from_pivot(pair, property, &[], zero, Some(other), budget)? {
        None if pair[(other, other)].is_zero() => {
            verdict::witness_from_pivot(pair, property, &[], other, Some(zero), budget)
        }
        found => Ok(found),
    }
}

/// Whether some permutation of the indices makes the matrix triangular.
pub fn is_triangular(matrix: &Matrix) -> bool {
    nonzeros_of(matrix).strong_components().len() == matrix.order()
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
