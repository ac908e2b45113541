//! Builds row weights for a whole matrix from those of its pieces.

use budget::Unfinished;
use fractions::{Budget, Matrix, Rational, largest_dense, require_dense};
use rules::proof::Reduction;

/// Pieces up to this order are scaled as they are.
const SMALL_ORDER: usize = 3;

/// Positive row weights D with `DM` positive semidefinite, if the search finds some.
pub fn semidefinite_scaling(matrix: &Matrix, budget: &Budget) -> Result<Option<Vec<Rational>>, Unfinished> {
    let reduced = super::search(matrix, SMALL_ORDER, budget)?;
    let (mut weights, mut group) = (vec![Rational::ONE; matrix.order()], vec![0; matrix.order()]);
    for (number, piece) in reduced.pieces().iter().enumerate() {
        let block = reduced.matrix.block(piece).into_matrix(largest_dense(matrix));
        require_dense(&block)?;
        piece.iter().for_each(|&i| group[i] = number);
        if !classes::definiteness(&block, budget)?.is_semidefinite() {
            let Some(found) = weights::for_matrix(&block, budget)? else { return Ok(None) };
            piece.iter().zip(found).for_each(|(&i, weight)| weights[i] = weight);
        }
    }
    for (step, ratio) in reduced.steps.iter().zip(&reduced.ratios).rev() {
        let (&Reduction::Duplicate(i, j) | &Reduction::Cut(i, j)) = step else { continue };
        let (factor, absorbed, kept) = (ratio * &weights[j] / &weights[i], group[i], group[j]);
        for (weight, group) in weights.iter_mut().zip(&mut group).filter(|(_, group)| **group == absorbed) {
            *weight *= &factor;
            *group = kept;
        }
    }
    Ok(Some(weights))
}
