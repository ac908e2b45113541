//! From a negative determinant to a short witness on few indices.
//!
//! **Idea.** Diagonal entry i of the inverse is the minor without i over the whole minor. So while one is positive, that
//! index can go and the minor stays negative, and a Schur complement of the inverse is the new inverse. When all are
//! negative, any index is a negative pivot after the others.
//!
//! **Example.** The inverse of `[1 2 0; 2 1 0; 0 0 1]` has the diagonal (-1/3, -1/3, 1), so index 3 goes.

use crate::balance::{Accuracy, Balanced};
use crate::negative;
use doubles::DenseLu;
use fractions::{Budget, Matrix, Rational, Stopped, nonzeros_of};
use vectors::add_multiple;

/// A diagonal entry below this may be a rounded zero.
const SMALLEST_RATIO: f64 = 1e-6;
/// The pivots that are tried at the end.
const CANDIDATES: usize = 3;

/// An x with `x ∘ Mx < 0` wherever x is not zero, if the determinant is negative and doubles can find one.
pub fn shrunk_witness(matrix: &Matrix, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    let order = matrix.order();
    if !matrix.fits_dense() {
        return Ok(None);
    }
    let Some(balanced) = Balanced::new(nonzeros_of(matrix), Accuracy::ROUGH, budget)? else { return Ok(None) };
    let Some(mut inverse) = DenseLu::new(&balanced.rows.dense(), order, budget)?.inverse(budget)? else {
        return Ok(None);
    };
    let mut kept: Vec<usize> = (0..order).collect();
    loop {
        budget.check()?;
        kept.sort_by(|&i, &j| inverse[i * (order + 1)].total_cmp(&inverse[j * (order + 1)]));
        let Some(k) = kept.pop_if(|k| inverse[*k * (order + 1)] > SMALLEST_RATIO) else { break };
        let row = inverse[k * order..][..order].to_vec();
        for &i in &kept {
            let factor = -inverse[i * order + k] / row[k];
            add_multiple(&mut inverse[i * order..][..order], factor, &row);
        }
    }
    for &last in kept.iter().take(CANDIDATES) {
        let others: Vec<usize> = kept.iter().copied().filter(|&i| i != last).collect();
        if let Some(x) = negative::witness(matrix, &others, &[last], budget)? {
            return Ok(Some(x));
        }
    }
    Ok(None)
}
