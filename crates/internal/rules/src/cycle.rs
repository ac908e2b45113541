//! Bounds the handicap by opening a cycle of entries.
//!
//! If the signs along a cycle do not let all its terms `m_ij x_i x_j` be negative, then for each x one of those entries
//! can be dropped without raising a product. So the handicap is at most the largest among the matrices that lack one.

use crate::{Fault, require};
use fractions::{Matrix, Rational, Signed};
use std::collections::BTreeSet;

/// The matrix without each entry of the cycle in turn.
pub fn opened(matrix: &Matrix, cycle: &[usize]) -> Result<impl Iterator<Item = Matrix>, Fault> {
    let distinct = cycle.iter().filter(|&&i| i < matrix.order()).collect::<BTreeSet<_>>().len();
    require(distinct == cycle.len() && distinct >= 2, Fault::BadIndices)?;
    let arcs = cycle.iter().zip(cycle.iter().cycle().skip(1)).map(|(&i, &j)| (i, j));
    require(arcs.clone().map(|arc| -matrix[arc].sgn()).product::<i8>() < 0, Fault::NotACycle)?;
    Ok(arcs.map(|arc| {
        let mut child = matrix.clone();
        child[arc] = Rational::ZERO;
        child
    }))
}
