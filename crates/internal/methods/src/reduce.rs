//! Cuts a matrix into independent pieces by steps that keep every property, and maps witnesses back.
//!
//! **Idea and source.** The paper builds sufficient matrices by duplicating indices, joining blocks and
//! pivoting. These are those rules run backward. Duplicates are deleted and joins are cut for as long as
//! there are any. **Departure.** The pivots that hid them are not known, so those that lower the number of
//! nonzeros are taken, since they tend to expose more of both.
//!
//! **Example.** In `[1 2 0; 3 6 5; 0 -1 1]` the entries 5 and -1 alone join index 3 to the rest, and are
//! cut. Then index 2 duplicates index 1. Three pieces of order one are left.

mod bridges;
mod pivots;
mod scalings;

pub use scalings::semidefinite_scaling;

use crate::job::{Ending, Finding, Job};
use crate::reduced::Reduced;
use budget::{Budget, Meter, Stopped, work};
use fractions::{Matrix, Rational, SparseMatrix, nonzeros_of};
use rules::proof::Reduction;
use rules::reductions::is_duplicate;
use std::collections::HashMap;

/// The work of one pass over the reduced matrix, for each entry.
const ENTRY_WORK: usize = 200;
/// Up to this order a rounded matrix is enumerated faster than the reductions find that none applies.
pub const ENUMERATED_ORDER: usize = 12;
/// The reductions take some 150 bytes an entry, which a larger sparse matrix is spared.
const MOST_ENTRIES: usize = 1 << 22;

/// The method. Pieces up to `small_order` are not reduced further.
pub async fn run(job: Job<'_>, meter: Meter, small_order: usize) -> Ending {
    let matrix = job.piece.matrix();
    let is_futile = matrix.order() <= ENUMERATED_ORDER && job.piece.looks_rounded();
    if matrix.order() <= small_order || is_futile || !matrix.fits_dense() && job.piece.size() > MOST_ENTRIES {
        return Ok(Finding::Reduced(None));
    }
    let reduced = search_in_steps(matrix, small_order, &meter).await?;
    tracing::debug!(steps = reduced.steps.len(), "reduced");
    Ok(Finding::Reduced((!reduced.steps.is_empty()).then(|| Box::new(reduced))))
}

/// Reduces every piece of more than `small_order` indices as far as it goes.
pub fn search(matrix: &Matrix, small_order: usize, budget: &Budget) -> Result<Reduced, Stopped> {
    Meter::without_pauses(budget, async |meter| search_in_steps(matrix, small_order, meter).await)
}

async fn search_in_steps(matrix: &Matrix, small_order: usize, meter: &Meter) -> Result<Reduced, Stopped> {
    let budget = meter.budget();
    meter.wait_for(work::of(nonzeros_of(matrix).count(), ENTRY_WORK)).await?;
    let mut reduced = Reduced::unreduced(matrix, budget)?;
    let mut waiting = nonzeros_of(matrix).blocks();
    while let Some(piece) = waiting.pop() {
        if piece.len() <= small_order {
            continue;
        }
        meter.step(work::of(piece.iter().map(|&i| reduced.matrix.row(i).len()).sum(), ENTRY_WORK)).await?;
        let mut steps = duplicates(&reduced.matrix, &piece, budget)?;
        if steps.is_empty() {
            steps = bridges::joins(&reduced.matrix, &piece, budget)?;
        }
        let before = reduced.steps.len();
        steps.into_iter().try_for_each(|step| reduced.apply_found(step, budget))?;
        if reduced.steps.len() == before && piece.len() <= fractions::largest_dense(matrix) {
            pivots::sparsify(&mut reduced, &piece, meter).await?;
        }
        if reduced.steps.len() > before {
            waiting.extend(reduced.matrix.blocks(piece));
        }
    }
    Ok(reduced)
}

fn duplicates(matrix: &SparseMatrix, piece: &[usize], budget: &Budget) -> Result<Vec<Reduction>, Stopped> {
    let mut originals: HashMap<_, Vec<usize>> = HashMap::new();
    let mut steps = Vec::new();
    for &i in piece.iter().filter(|&&i| matrix.row(i).len() > 0) {
        budget.check()?;
        // The pattern and a few ratios tell nearly all other rows apart.
        let (pattern, row): (Vec<usize>, Vec<&Rational>) = matrix.row(i).unzip();
        let ratios: Vec<Rational> =
            row.iter().skip(1).step_by(row.len().div_ceil(6)).map(|&entry| entry / row[0]).collect();
        let alike = originals.entry((pattern, ratios)).or_default();
        match alike.iter().find(|&&original| is_duplicate(matrix, i, original)) {
            Some(&original) => steps.push(Reduction::Duplicate(i, original)),
            None => alike.push(i),
        }
    }
    Ok(steps)
}
