//! The best scaling of a block that has definite weights, and the vector that keeps it from being better.

use crate::incumbent::{Block, Incumbent};
use crate::upper::{Bound, Scaler};
use crate::{ascent, sweeps};
use fractions::ndarray::Array2;
use fractions::number::to_f64;
use fractions::{Stopped, Wide};
use weights::narrowest::Narrowing;

/// The run ends once it can take no more than this share off the logarithm of the ratio of the two ends.
const WORTHWHILE_SHARE: f64 = 0.002;
const SMALLEST_GAP: f64 = 1e-10;
/// A stage takes about the work of so many faces.
const FACES_A_STAGE: usize = 15;

/// Lowers `bound`, and raises the lower end. False if the bound has no definite weights to start from.
pub(crate) fn narrow(
    block: &Block,
    incumbent: &Incumbent<'_>,
    scaler: &Scaler<'_>,
    bound: &mut Option<Bound>,
) -> Result<bool, Stopped> {
    let budget = incumbent.budget;
    let weights = bound.as_ref().and_then(|bound| bound.weights.as_ref());
    let (Some(weights), Some((rows, roots))) = (weights, block.in_doubles()) else { return Ok(false) };
    let start: Vec<f64> = weights.iter().map(|weight| to_f64(&(weight / &weights[0]))).collect();
    let order = start.len();
    let matrix = Array2::from_shape_vec((order, order), rows.dense().into_owned()).expect("it is square");
    let width = |bound: &Option<Bound>| {
        bound.as_ref().map_or(0.0, |bound| Wide::from(&(&bound.theta / incumbent.theta())).ln())
    };
    let Some(mut run) = Narrowing::new(matrix, &start, width(bound), budget)? else { return Ok(false) };
    let mut goes_on = true;
    while goes_on && width(bound) > 0.0 {
        scaler.spend_on_faces(order, FACES_A_STAGE)?;
        goes_on = run.advance(budget)? && run.gap() > (WORTHWHILE_SHARE * width(bound)).max(SMALLEST_GAP);
        let bits = (16 - Wide::new(run.gap() / order as f64, 0).exponent()).clamp(20, 53) as u32;
        if let Some(found) = Bound::of_doubles(block, run.weights(), bits, budget)? {
            found.improve(bound);
        }
        let x = run.weakest_direction(budget)?;
        tracing::debug!(gap = run.gap(), width = width(bound), "a stage of the barrier method");
        if !goes_on {
            let exact: Vec<Wide> = x.iter().zip(roots).map(|(&entry, &root)| Wide::new(entry, 0) / root).collect();
            ascent::from_vector(block, incumbent, &exact)?;
        }
        // Before that the direction is little better than any other.
        if run.gap() < 0.1 || !goes_on {
            sweeps::raise_lower_end(block, incumbent, Some(x))?;
        }
    }
    Ok(true)
}
