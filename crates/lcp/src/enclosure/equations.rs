//! Finds equations that are written as two inequalities. Every basis of such a problem is degenerate, so no enclosure could be proved.
//!
//! Two indices are *opposite* if their rows, their columns and their entries of q are negatives of each other. Then v is zero at
//! both, and only the difference of their u counts. So one becomes free, and the other is fixed at zero.

use crate::bounds::Bounds;
use crate::digits::{Decimal, Digits};
use fractions::{Nonzeros, Rational, Value};
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The pairs with `u ≥ 0` that are opposite in the matrix. No index is in two.
pub(super) fn opposite_lines(matrix: &Nonzeros, bounds: &Bounds) -> Vec<[usize; 2]> {
    let (mut unpaired, mut pairs, mut transpose) = (HashMap::new(), Vec::new(), None);
    let is_plain = |&i: &usize| bounds.upper(i).is_none() && bounds.lower(i).is_some_and(Rational::is_zero);
    for j in (0..matrix.order()).filter(is_plain) {
        let Some((_, first)) = matrix.row(j).next() else { continue };
        let mut hasher = DefaultHasher::new();
        for (column, entry) in matrix.row(j) {
            (column, entry.wide().abs().to_f64().to_bits()).hash(&mut hasher);
        }
        let partner = unpaired.remove(&(hasher.finish(), -first.sgn()));
        let is_opposite = |&i: &usize| {
            are_opposite(matrix, i, j) && are_opposite(transpose.get_or_insert_with(|| matrix.transpose()), i, j)
        };
        match partner.filter(is_opposite) {
            Some(i) => pairs.push([i, j]),
            None => _ = unpaired.insert((hasher.finish(), first.sgn()), j),
        }
    }
    pairs
}

fn are_opposite(matrix: &Nonzeros, i: usize, j: usize) -> bool {
    let cancel = |(a, b): ((usize, Value<'_>), (usize, Value<'_>))| a.0 == b.0 && a.1.exact() == -b.1.exact();
    matrix.row(i).len() == matrix.row(j).len() && matrix.row(i).zip(matrix.row(j)).all(cancel)
}

/// The bounds under which each pair is one equation.
pub(super) fn joined(bounds: &Bounds, order: usize, pairs: &[[usize; 2]]) -> Bounds {
    let mut ranges = HashMap::new();
    for &[free, fixed] in pairs {
        ranges.insert(free, [None, None]);
        ranges.insert(fixed, [Some(Rational::ZERO), Some(Rational::ZERO)]);
    }
    bounds.changed(order, |i, range| ranges.get(&i).into_iter().for_each(|new| range.clone_from(new)))
}

/// Gives a negative entry to its partner.
pub(super) fn split(digits: &mut Digits, pairs: &[[usize; 2]]) {
    for &[free, fixed] in pairs {
        digits.u[fixed] = digits.u[free].negated().positive_part();
        digits.u[free] = digits.u[free].positive_part();
        digits.v[fixed] = Decimal::ZERO;
    }
}
