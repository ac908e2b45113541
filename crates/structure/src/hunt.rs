//! A tabu search for a negative minor of a large matrix.
//!
//! **Idea.** As in the hunt of the tree, the diagonal of the current transform shows the minors of all neighbouring
//! sets. **Departures.** Each round starts from the empty set and is long, since a negative minor may hold most
//! of the indices. And a step needs only the diagonal, so the pivots are gathered and applied as one product.

use crate::doubles::{add_multiple, transposed, with_unit_diagonal};
use crate::negative;
use arithmetic::{Budget, Matrix, Random, Rational, Stopped, nonzeros_of};
use factor::Rows;

/// The steps of a round, as a multiple of the order.
const ROUND_LENGTH: usize = 2;
/// There is one round for this many indices. The methods that come next get dearer much faster.
const INDICES_A_ROUND: usize = 40;
/// An index that has moved stays for a number of steps in this range.
const TENURE: (i64, i64) = (5, 14);
/// Below this a pivot is noise.
const SMALLEST_PIVOT: f64 = 1e-11;
/// The pivots that are applied together.
const BATCH: usize = 48;

/// A witness on the column side, if the search finds one.
pub(crate) fn search(matrix: &Matrix, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    let Some(rows) = with_unit_diagonal(nonzeros_of(matrix)) else { return Ok(None) };
    let rounds = rows.order().div_ceil(INDICES_A_ROUND);
    for number in 0..rounds {
        budget.set_progress(number as f64 / rounds as f64);
        if let Some((others, last)) = round(&rows, Random::new(number as u64), budget)?
            && let Some(x) = negative::witness(matrix, &others, &[last], budget)?
        {
            return Ok(Some(x));
        }
    }
    Ok(None)
}

/// A set, and an index whose pivot after it seems not to be positive.
fn round(rows: &Rows, mut random: Random, budget: &Budget) -> Result<Option<(Vec<usize>, usize)>, Stopped> {
    let order = rows.order();
    let mut transform =
        Transform { entries: rows.dense(), diagonal: vec![1.0; order], left: Vec::new(), right: Vec::new() };
    let (mut inside, mut frozen_until) = (vec![false; order], vec![1; order]);
    // All first pivots are alike, so one is drawn.
    frozen_until[random.below(order)] = 0;
    for step in 0..ROUND_LENGTH * order {
        budget.check()?;
        let pivots = &transform.diagonal;
        let candidates = (0..order).filter(|&i| frozen_until[i] <= step || pivots[i] <= 0.0);
        let Some(best) = candidates.min_by(|&i, &j| pivots[i].total_cmp(&pivots[j])) else { continue };
        if pivots[best].is_nan() || pivots[best] < SMALLEST_PIVOT {
            return Ok(Some(((0..order).filter(|&i| inside[i] && i != best).collect(), best)));
        }
        transform.pivot(best);
        inside[best] ^= true;
        frozen_until[best] = step + 1 + random.between(TENURE.0, TENURE.1) as usize;
    }
    Ok(None)
}

/// `entries` plus the products of the columns in `left` with the rows in `right`, and the diagonal of that sum.
struct Transform {
    entries: Vec<f64>,
    diagonal: Vec<f64>,
    left: Vec<f64>,
    right: Vec<f64>,
}

impl Transform {
    /// With the column c, the row r and the pivot p, it subtracts `(c + e_k)(r - e_k)' / p`.
    fn pivot(&mut self, k: usize) {
        let order = self.diagonal.len();
        let mut row = self.entries[k * order..][..order].to_vec();
        let mut column: Vec<f64> = self.entries[k..].iter().step_by(order).copied().collect();
        for (left, right) in self.left.chunks_exact(order).zip(self.right.chunks_exact(order)) {
            add_multiple(&mut row, left[k], right);
            add_multiple(&mut column, right[k], left);
        }
        let factor = -1.0 / row[k];
        (column[k], row[k]) = (column[k] + 1.0, row[k] - 1.0);
        row.iter_mut().for_each(|entry| *entry *= factor);
        (0..order).for_each(|i| self.diagonal[i] += column[i] * row[i]);
        self.left.extend(column);
        self.right.extend(row);
        if self.left.len() == BATCH * order {
            let by_rows = transposed(&self.left, order);
            factor::add_product(&mut self.entries, &by_rows, &self.right, order);
            self.left.clear();
            self.right.clear();
        }
    }
}
