//! Turns a vector whose signs the matrix reverses into the minor that a "no" for P or P0 needs.

use crate::job::{Ending, Finding, Job};
use budget::{Budget, Meter, Unfinished, work};
use fractions::number::support;
use fractions::{Matrix, Rational};
use verdict::Witness;

/// The method. Every search that finds such a vector aims at a support whose minor is negative.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    let Some(x) = job.piece.reversed.get() else { return Ok(Finding::Exhausted) };
    let order = support(x).len();
    // Lifting takes two passes over the matrix for each word of the determinant.
    let likely = work::of(order * order, 30 * order);
    Ok(match meter.with_restarts(likely, |budget| on_support(job.piece.matrix(), x, budget)).await? {
        Some(minor) => Finding::Refuted(minor, "a vector whose signs it reverses shows a principal minor that fails"),
        None => Finding::Exhausted,
    })
}

/// The minor on the support of x, if it is not positive.
pub(crate) fn on_support(matrix: &Matrix, x: &[Rational], budget: &Budget) -> Result<Option<Witness>, Unfinished> {
    verdict::minor_if_it_fits(matrix, &support(x), budget)
}
