//! Bounds a block by its pieces: each gets an interval of its own, and both ends are carried back.

use crate::incumbent::{Block, Incumbent};
use crate::proof::Recorder;
use crate::upper::Bound;
use fractions::number::placed;
use fractions::{Matrix, Rational, Stopped};
use rules::carry::{Weights, theta};
use rules::interval::IntervalLine;
use rules::proof::Line;
use verdict::Side;

/// Pieces up to this order are not reduced further.
const SMALL_ORDER: usize = 3;

/// A good vector of a piece, and a bound on it.
pub(crate) type Interval = (Vec<Rational>, Option<Bound>);

/// `None` if nothing reduces, or a piece gets no bound.
pub(crate) fn bound(
    block: &Block,
    incumbent: &Incumbent<'_>,
    recorder: &Recorder,
    enclose: impl Fn(&Matrix) -> Result<Interval, Stopped>,
) -> Result<Option<Bound>, Stopped> {
    let (reduced, budget) = (methods::reduce::search(&block.matrix, SMALL_ORDER, incumbent.budget)?, incumbent.budget);
    if reduced.steps.is_empty() {
        return Ok(None);
    }
    let lines = reduced.steps.iter().map(|step| recorder.line(|| Line::Reduce(step.clone())));
    let (mut proof, mut pieces, mut is_bounded) =
        (recorder.line(|| IntervalLine::Reduced).then(lines.collect()), Vec::new(), true);
    for indices in reduced.pieces() {
        let (own, bound) = enclose(&reduced.matrix.principal(&indices))?;
        if own.iter().any(|entry| !entry.is_zero()) {
            let x = placed(block.matrix.order(), &indices, own);
            incumbent.offer(block, &reduced.lift_vector(x, Side::Column, budget)?)?;
        }
        let (own_proof, weights) = match bound {
            Some(Bound { proof, weights: Some(weights), .. }) => (proof, Weights::Fixed(weights)),
            Some(Bound { theta, proof, .. }) => {
                (Bound::stated(theta.clone(), proof, recorder).proof, Weights::Within(theta))
            }
            None => {
                is_bounded = false;
                continue;
            }
        };
        proof = if recorder.is_on() { recorder.joined([proof, own_proof]) } else { proof };
        pieces.push((indices, weights));
    }
    let steps: Vec<_> = reduced.steps.into_iter().zip(reduced.ratios).collect();
    Ok(is_bounded.then(|| Bound::new(theta(&steps, &pieces), proof)))
}
