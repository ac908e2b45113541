//! Takes principal pivots that lower the number of nonzeros. Doubles predict which ones will.

use crate::reduced::Reduced;
use budget::{Meter, work};
use fractions::{Signed, SparseMatrix, Stopped, Wide};
use rules::proof::Reduction;
use std::collections::BTreeSet;

/// The entries that one sweep may look at. It keeps large dense matrices from wasting time.
const EFFORT: usize = 3_000_000;
/// The work of looking at one of them.
const LOOK_WORK: usize = 50;
/// A window with more entries is sampled before it is worked out.
const SAMPLED: usize = 2000;
/// A difference this small beside its terms is taken for an exact cancellation.
const CANCELLED: f64 = 1e-13;

/// One sweep over the piece, cheapest candidates first.
pub(super) async fn sparsify(reduced: &mut Reduced, piece: &[usize], meter: &Meter) -> Result<(), Stopped> {
    let budget = meter.budget();
    let mut order = piece.to_vec();
    order.sort_by_key(|&i| reduced.matrix.row(i).len() * reduced.matrix.column(i).len());
    let mut effort = 0;
    for i in order {
        let matrix = &reduced.matrix;
        let candidates: Vec<Vec<usize>> = match matrix.get(i, i).sgn() {
            1 => vec![vec![i]],
            0 => matrix
                .row(i)
                .filter(|(j, entry)| entry.sgn() == -matrix.get(*j, i).sgn())
                .map(|(j, _)| vec![i, j])
                .collect(),
            _ => Vec::new(),
        };
        let mut best = None;
        for pivot in candidates {
            if effort > EFFORT {
                return Ok(());
            }
            let window = Window::around(matrix, &pivot);
            effort += window.rows.len() + window.columns.len();
            meter.step(work::of(window.rows.len() + window.columns.len(), 5 * LOOK_WORK)).await?;
            if window.has_no_solution(matrix) {
                continue;
            }
            effort += window.rows.len() * window.columns.len();
            meter.step(work::of(window.rows.len() * window.columns.len(), LOOK_WORK)).await?;
            best = best.max(Some((window.predicted_saving(matrix), pivot, window)).filter(|candidate| candidate.0 > 0));
        }
        if let Some((_, pivot, window)) = best {
            let before = window.nonzeros(matrix);
            reduced.apply_found(Reduction::Pivot(pivot.clone()), budget)?;
            // A wrong prediction is taken back, so that the count really falls and the search ends.
            if window.nonzeros(&reduced.matrix) >= before {
                reduced.take_back_pivot(&pivot, budget)?;
            }
        }
    }
    Ok(())
}

/// The rows and columns that a pivot can change. Each list starts with the pivot's indices.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Window {
    pivot_size: usize,
    rows: Vec<usize>,
    columns: Vec<usize>,
}

impl Window {
    fn around(matrix: &SparseMatrix, pivot: &[usize]) -> Self {
        let pivot_first = |others: BTreeSet<usize>| {
            pivot.iter().copied().chain(others.into_iter().filter(|at| !pivot.contains(at))).collect()
        };
        let rows = pivot_first(pivot.iter().flat_map(|&k| matrix.column(k)).map(|entry| entry.0).collect());
        let columns = pivot_first(pivot.iter().flat_map(|&k| matrix.row(k)).map(|entry| entry.0).collect());
        Self { pivot_size: pivot.len(), rows, columns }
    }

    fn nonzeros(&self, matrix: &SparseMatrix) -> usize {
        self.rows.iter().map(|&i| matrix.row(i).len()).sum()
    }

    /// Whether a large 1×1 pivot seems to empty no row or column, by three entries of each.
    fn has_no_solution(&self, matrix: &SparseMatrix) -> bool {
        let (k, rows, columns) = (self.rows[0], &self.rows[1..], &self.columns[1..]);
        let cancels = |i: usize, j: usize| {
            let entry = approximate(matrix, i, j);
            (entry - approximate(matrix, i, k) * approximate(matrix, k, j) / approximate(matrix, k, k)).abs()
                <= CANCELLED * entry.abs()
        };
        // The samples keep away from the diagonal, which does not cancel with its row.
        let far_apart = |lines: &[usize], from: usize| {
            [1, 3, 5].map(|sixths| lines[(from + sixths * lines.len() / 6) % lines.len()])
        };
        self.pivot_size == 1
            && rows.len() * columns.len() > SAMPLED
            && !rows.iter().enumerate().any(|(at, &i)| far_apart(columns, at).iter().all(|&j| cancels(i, j)))
            && !columns.iter().enumerate().any(|(at, &j)| far_apart(rows, at).iter().all(|&i| cancels(i, j)))
    }

    fn predicted_saving(&self, matrix: &SparseMatrix) -> isize {
        let mut values: Vec<Vec<f64>> =
            self.rows.iter().map(|&i| self.columns.iter().map(|&j| approximate(matrix, i, j)).collect()).collect();
        let count = |values: &[Vec<f64>]| values.iter().flatten().filter(|&&value| value != 0.0).count() as isize;
        let before = count(&values);
        // A 2×2 pivot at a zero diagonal entry is two exchanges off the diagonal.
        for r in 0..self.pivot_size {
            let (c, pivot_row) = (self.pivot_size - 1 - r, values[r].clone());
            for row in values.iter_mut().enumerate().filter(|(i, _)| *i != r).map(|(_, row)| row) {
                let factor = row[c] / pivot_row[c];
                for (entry, above) in row.iter_mut().zip(&pivot_row) {
                    let difference = *entry - factor * above;
                    *entry = if difference.abs() <= CANCELLED * entry.abs() { 0.0 } else { difference };
                }
                row[c] = factor;
            }
            values[r].iter_mut().for_each(|entry| *entry /= -pivot_row[c]);
            values[r][c] = 1.0 / pivot_row[c];
        }
        before - count(&values)
    }
}

fn approximate(matrix: &SparseMatrix, i: usize, j: usize) -> f64 {
    Some(matrix.get(i, j)).filter(|entry| !entry.is_zero()).map_or(0.0, |entry| Wide::from(entry).to_f64())
}
