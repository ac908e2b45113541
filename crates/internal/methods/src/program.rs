//! Row weights that make a block semidefinite, by the semidefinite program.

use crate::job::{Ending, Finding, Job};
use crate::proof::{Evidence, Proof};
use budget::Meter;
use rules::structure::Strength;
use weights::search::{Attempt, attempt_in_steps};

/// The method.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    let (integers, _) = job.piece.integer_rows(meter.budget())?;
    let Attempt::Found { weights, is_definite } = attempt_in_steps(integers, None, &meter).await? else {
        return Ok(Finding::Exhausted);
    };
    let strength = if is_definite { Strength::P } else { Strength::Sufficient };
    Ok(Finding::Proved(Proof { strength, evidence: Evidence::Weights(weights) }))
}
