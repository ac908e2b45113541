//! Newton's method with only the diagonal of the Hessian, and with momentum in place of the rest.

use super::{Steps, root_of_change};
use crate::refine::Guess;
use crate::scaled::Scaled;
use pulp::Simd;
use rigorous::lanes::column_dots;

/// The most steps at a node with inherited weights, and at one without.
const STEPS: usize = 8;
const FIRST_STEPS: usize = 16;
/// How far the shift is kept above the deficit. So small a gap aims the steps at the lowest eigenvalues.
const GAP: f32 = 0.0003;
/// The share of its deficit that a step is expected to leave.
const EXPECTED_SHARE: f32 = 0.8;
/// The share of the diagonal Newton step that is taken, since the weights all move at once.
const DAMPING: f32 = 0.25;
const MOMENTUM: f32 = 0.5;
/// Below this deficit the test for definiteness is worth its cost.
const WORTH_A_TEST: f32 = 0.005;
/// With a larger deficit, or one that so many steps like the last would not remove, the node is branched on.
const WORTH_MORE_STEPS: f32 = 0.035;
const PATIENCE: f32 = 30.0;

/// Improves `guess`, whose weights `scaled` has been loaded with.
#[inline(always)]
pub(super) fn improve<S: Simd>(simd: S, scaled: &mut Scaled<f32>, guess: &mut Guess, is_fresh: bool) -> Steps {
    let order = guess.weights.len();
    let (mut changes, mut best, mut last_deficit) = (vec![0.0; order], 0, f32::MAX);
    for step in 0..if is_fresh { FIRST_STEPS } else { STEPS } {
        if (is_fresh || guess.deficit < WORTH_A_TEST) && scaled.factor_shifted(simd, 0.0) {
            return Steps { look_definite: true, best };
        }
        let mut shift = guess.deficit.max(0.0) * if step == 0 { 1.0 } else { EXPECTED_SHARE } + GAP;
        let mut growth = 1.16;
        while !scaled.factor_shifted(simd, shift) {
            (shift, growth) = (shift * growth + GAP, growth * 1.05);
            if shift > 1e30 {
                return Steps { look_definite: false, best };
            }
        }
        scaled.invert(simd);
        let (lower, product) = (&scaled.lower, &scaled.product);
        let (left_out, pivoted) = (column_dots(simd, lower, lower), column_dots(simd, product, product));
        let (mixed, score) = (column_dots(simd, product, lower), |i: usize| left_out[i] * pivoted[i]);
        guess.deficit = shift - 1.0 / scaled.inverse_norm(simd, &left_out);
        best = (0..order).max_by(|&i, &j| score(i).total_cmp(&score(j))).unwrap_or(0);
        let mut roots = vec![1.0; order];
        for i in 0..order {
            let slope = mixed[i] - 1.0;
            let change = DAMPING * slope / (0.5 * (score(i) + slope * slope) - 0.4) + MOMENTUM * changes[i];
            changes[i] = if change.is_finite() { change.clamp(-1.0, 1.0) } else { 0.0 };
            roots[i] = root_of_change(changes[i]);
            guess.weights[i] *= f64::from(roots[i]).powi(2);
        }
        if !is_fresh && guess.deficit > WORTH_MORE_STEPS.min(PATIENCE * (last_deficit - guess.deficit)).max(0.0) {
            break;
        }
        last_deficit = guess.deficit;
        scaled.reweigh(&roots);
    }
    Steps { look_definite: false, best }
}
