//! Looks for a principal submatrix of order one or two that fails.

use crate::job::{Ending, Finding, Job};
use budget::{Meter, work};

pub(crate) const REASON: &str = "a principal submatrix of order one or two fails";

/// The method.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    meter.step(work::of(job.piece.size(), 10)).await?;
    Ok(match classes::order_two_witness(job.piece.matrix(), job.property, meter.budget())? {
        Some(witness) => Finding::Refuted(witness, REASON),
        None => Finding::Exhausted,
    })
}
