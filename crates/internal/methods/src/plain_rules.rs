//! The rules of structure that need no search, and are simply checked.

use crate::job::{Ending, Finding, Job};
use crate::proof::Proof;
use budget::Meter;
use rules::structure::Rule;
use verdict::Side;

/// Dominance of the rows or the columns as they are.
pub async fn dominance(job: Job<'_>, meter: Meter) -> Ending {
    let rows = job.piece.nonzeros();
    // A look at the first column spares most matrices their transpose.
    let first_column = (1..rows.order()).map(|i| (rows.get(i, 0).wide() / rows.get(0, 0).wide()).to_f64().abs());
    let sides = [Side::Column, Side::Row].into_iter();
    for side in sides.filter(|&side| side == Side::Column || first_column.clone().sum::<f64>() < 1.01) {
        if let Some(proof) = Proof::checked(Rule::Dominant(side, None), job.piece.matrix(), meter.budget())? {
            return Ok(Finding::Proved(proof));
        }
    }
    Ok(Finding::Exhausted)
}

/// The pivots of a matrix whose graph is a tree.
pub async fn acyclic(job: Job<'_>, meter: Meter) -> Ending {
    Ok(meter.with_restarts(1, |budget| Proof::checked(Rule::Acyclic, job.piece.matrix(), budget)).await?.into())
}

/// Every principal minor.
pub async fn minors(job: Job<'_>, meter: Meter) -> Ending {
    Ok(Proof::checked(Rule::Minors, job.piece.matrix(), meter.budget())?.into())
}
