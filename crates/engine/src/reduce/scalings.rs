//! Builds row weights for a whole matrix from those of its pieces.

use super::Reduced;
use arithmetic::{Budget, Matrix, Rational, Stopped};
use rules::proof::Reduction;

/// Pieces up to this order are scaled as they are.
const SMALL_ORDER: usize = 3;

/// Positive row weights D with `DM` positive semidefinite, if the search finds some.
///
/// Pivots keep such weights, and each duplicate and each join fixes one ratio. So this reaches
/// large singular matrices that one semidefinite program could not scale exactly.
pub fn semidefinite_scaling(matrix: &Matrix, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    let reduced = Reduced::search(matrix, SMALL_ORDER, budget)?;
    let (mut weights, mut group) = (vec![Rational::ONE; matrix.order()], vec![0; matrix.order()]);
    for (number, piece) in reduced.pieces().iter().enumerate() {
        let block = reduced.matrix.principal(piece);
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
