//! Refutes a matrix from a strong component that is dominant without any slack.
//!
//! Such a component is singular if sign changes make it an M-matrix, and the factors of its dominance are then a null
//! vector. That refutes P, and it refutes sufficiency if another row sees it.

use crate::job::{Ending, Finding, Job};
use crate::proof::{Evidence, Proof};
use crate::unit_rows::exact;
use crate::{comparison, minor};
use budget::{Budget, IfItFits, Meter, Stopped};
use fractions::number::placed;
use fractions::{Rational, Signed, nonzeros_of};
use rules::structure::Rule;
use rules::structure::form::signs_for;
use verdict::{Property, Side, Witness};

/// The side and the factors of a proof by dominance.
pub fn dominance_of(proof: &Proof) -> Option<(Side, Option<&[f64]>)> {
    match &proof.evidence {
        Evidence::Rule(Rule::Dominant(side, factors)) => Some((*side, factors.as_deref())),
        _ => None,
    }
}

/// The method. Arcs into the component need its right null vector, and arcs out of it its left one.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    let Some((side, factors)) = job.weak_proof.as_ref().and_then(dominance_of) else { return Ok(Finding::Exhausted) };
    if let Some(found) = by_null_vector(&job, side, factors, meter.budget())? {
        return Ok(found);
    }
    let other = if side == Side::Column { Side::Row } else { Side::Column };
    if job.property.sides().contains(&other)
        && let Some(proof) = comparison::proof_on(other, &job, &meter).await?
        && let Some((_, factors)) = dominance_of(&proof)
    {
        return Ok(by_null_vector(&job, other, factors, meter.budget())?.unwrap_or(Finding::Exhausted));
    }
    Ok(Finding::Exhausted)
}

fn by_null_vector(
    job: &Job<'_>,
    side: Side,
    factors: Option<&[f64]>,
    budget: &Budget,
) -> Result<Option<Finding>, Stopped> {
    let Some(signs) = signs_for(job.piece.nonzeros(), -1) else { return Ok(None) };
    let own: Vec<f64> = (0..signs.len()).map(|at| f64::from(signs[at]) * factors.map_or(1.0, |u| u[at])).collect();
    let (matrix, null) = match job.piece.place() {
        Some((parent, indices, _)) => (parent.matrix(), placed(parent.order(), indices, exact(&own))),
        None => (job.piece.matrix(), exact(&own)),
    };
    if job.property == Property::P {
        let minor = minor::on_support(matrix, &null, budget).if_it_fits()?.flatten();
        return Ok(minor.map(|minor| Finding::Refuted(minor, "a strong component is a singular M-matrix")));
    }
    if !job.property.sides().contains(&side) {
        return Ok(None);
    }
    let oriented = side.of(matrix);
    let image = oriented.times(&null, budget)?;
    let Some(j) = image.iter().position(|entry| !entry.is_zero()) else { return Ok(None) };
    // Row j sees the null vector, which outweighs the diagonal there, and the block does not see j.
    let factor = -(nonzeros_of(&oriented).get(j, j).exact().magnitude() + image[j].magnitude()) / &image[j];
    let factor = Rational::from(if factor.sgn() > 0 { factor.ceil() } else { factor.floor() });
    let mut x: Vec<Rational> = null.iter().map(|entry| entry * &factor).collect();
    x[j] = Rational::ONE;
    let witness = Witness::vector(matrix, side, &x, budget)?;
    Ok(witness.map(|witness| Finding::Refuted(witness, "a singular M-matrix is joined one way to the rest")))
}
