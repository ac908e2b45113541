//! One long tabu search for a negative minor of a large matrix.
//!
//! As in the hunt of the tree, the diagonal of the current transform shows the minors of all neighbouring sets. Here
//! the search starts from the empty set and never restarts: a negative minor may hold most of the indices.

use crate::doubles::with_unit_diagonal;
use crate::negative;
use arithmetic::{Budget, Matrix, Random, Rational, Stopped, nonzeros_of};
use dense::Storage;

/// The pivots of the search, as a multiple of the order.
const LENGTH: usize = 4;
/// An index that has moved stays for a number of steps in this range.
const TENURE: (i64, i64) = (5, 14);
/// Below this a pivot is noise.
const SMALLEST_PIVOT: f64 = 1e-11;

/// A witness on the column side, if the search finds one.
pub(crate) fn search(matrix: &Matrix, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    let Some(rows) = with_unit_diagonal(nonzeros_of(matrix)) else { return Ok(None) };
    let (order, mut b, mut random) = (rows.order(), rows.dense(), Random::new(0));
    let (mut inside, mut frozen_until) = (vec![false; order], vec![0; order]);
    for step in 0..LENGTH * order {
        budget.check()?;
        budget.set_progress(step as f64 / (LENGTH * order) as f64);
        let pivot = |i: usize| b[i * order + i];
        let candidates = (0..order).filter(|&i| frozen_until[i] <= step || pivot(i) <= 0.0);
        let Some(best) = candidates.min_by(|&i, &j| pivot(i).total_cmp(&pivot(j))) else { continue };
        if pivot(best).is_nan() || pivot(best) < SMALLEST_PIVOT {
            let others: Vec<usize> = (0..order).filter(|&i| inside[i] && i != best).collect();
            return negative::witness(matrix, &others, &[best], budget);
        }
        dense::pivot(&mut b, Storage::ByRows, best);
        inside[best] ^= true;
        frozen_until[best] = step + 1 + random.between(TENURE.0, TENURE.1) as usize;
    }
    Ok(None)
}
