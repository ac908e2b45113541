//! The methods for S, and for the semimonotone and copositive classes. `rules::existence` says what they prove.

mod factor;
mod game;
mod image;
mod supports;

pub use image::run as by_image;

use crate::job::{Certified, Ending, Finding, Job};
use budget::{Meter, Stopped, Unfinished, work};
use fractions::number::placed;
use fractions::{Matrix, Rational, largest_dense, nonzeros_of};
use rules::Failure;
use rules::existence::{self, Step, strictness};
use verdict::{Property, Witness};

const BY_FORMS: &str = "each part that its negative entries connect is a semidefinite matrix plus a nonnegative one";
const BY_TREE: &str = "the tree of supports has no node left";

/// What is tried on a part that no form proves.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Resort {
    Nothing,
    Factor,
    Tree,
}

/// The quick proofs. A copositive class implies the like semimonotone one, and its forms often serve where those of M do not.
pub async fn by_forms(job: Job<'_>, meter: Meter) -> Ending {
    let is_strict = strictness(job.property) != Some(false);
    let copositive = if is_strict { Property::StrictlyCopositive } else { Property::Copositive };
    let own = (job.property != copositive && job.property != Property::S).then_some((job.property, Resort::Nothing));
    for (property, resort) in own.into_iter().chain([(copositive, Resort::Nothing), (copositive, Resort::Factor)]) {
        match by_parts(&job, property, resort, &meter).await? {
            Finding::Certified(mut proof) => {
                proof.steps.splice(..0, (property != job.property).then_some(Step::Implied(property)));
                return Ok(Finding::Certified(proof));
            }
            Finding::Refuted(witness, reason) if property == job.property => {
                return Ok(Finding::Refuted(witness, reason));
            }
            _ => {}
        }
    }
    Ok(Finding::Exhausted)
}

/// It always ends, in exponential time.
pub async fn by_tree(job: Job<'_>, meter: Meter) -> Ending {
    by_parts(&job, job.property, Resort::Tree, &meter).await
}

async fn by_parts(job: &Job<'_>, property: Property, resort: Resort, meter: &Meter) -> Ending {
    let (matrix, budget) = (job.piece.matrix(), meter.budget());
    let is_strict = strictness(property).expect("it is one of the four classes");
    meter.step(work::of(job.piece.size(), 50)).await?;
    let rows = existence::tested(matrix, property, budget)?;
    let refuted = |indices: &[usize], x: Vec<Rational>, reason| {
        let witness = Witness::against(matrix, property, &placed(matrix.order(), indices, x), budget)?;
        Ok(Finding::Refuted(witness.expect("a witness against a part is one against the matrix"), reason))
    };
    if let Some(i) = existence::failing_index(&rows, is_strict) {
        return refuted(&[i], vec![Rational::ONE], "a diagonal entry is too small");
    }
    let mut proof = Certified { steps: vec![Step::Parts], reason: BY_FORMS, nodes: 0 };
    for indices in existence::parts(&rows).into_iter().filter(|part| part.len() > 1) {
        let part = rows.principal(&indices).into_matrix(largest_dense(matrix));
        if let Some(step) = proving_form(&part, is_strict, meter).await? {
            proof.steps.push(step);
        } else if resort == Resort::Tree {
            proof.reason = BY_TREE;
            if let Some(x) = supports::search(nonzeros_of(&part), is_strict, job.keeps_proof, &mut proof, meter).await?
            {
                return refuted(&indices, x, "the tree of supports has found a witness");
            }
        } else if resort == Resort::Factor
            && let Some(factor) = factor::search(nonzeros_of(&part), is_strict, meter).await?
        {
            proof.steps.push(Step::Factor);
            proof.steps.extend(factor.chunks_exact(part.order()).map(|row| Step::Row(row.into())));
        } else {
            return Ok(Finding::Exhausted);
        }
    }
    Ok(Finding::Certified(proof))
}

async fn proving_form(part: &Matrix, is_strict: bool, meter: &Meter) -> Result<Option<Step>, Stopped> {
    for step in [Step::Form, Step::NegativeForm] {
        let check = |budget: &_| match existence::check_form(part, step == Step::NegativeForm, is_strict, budget) {
            Err(Failure::Unfinished(Unfinished::Stopped)) => Err(Stopped),
            ending => Ok(ending.is_ok()),
        };
        if meter.with_restarts(work::of(nonzeros_of(part).count(), 100), check).await? {
            return Ok(Some(step));
        }
    }
    Ok(None)
}
