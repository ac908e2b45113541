//! The row scaling with the least handicap.
//!
//! Each witness x bounds the handicap of every DM from below, through its products `x ∘ Mx`. The
//! search minimises the largest of those bounds over D, then asks for a witness against the new D.

use crate::{Options, enclose};
use budget::IfItFits;
use fractions::number::{primitive, ratio, rationals};
use fractions::{Budget, Matrix, Rational, Signed, Stopped, Wide};
use verdict::{Property, Verdict};

const ROUNDS: usize = 60;
const DESCENT_STEPS: usize = 400;
/// The work that one round may spend on its witness.
const WORK_A_ROUND: u64 = 1_000_000;
/// The search ends when no scaling promises to lower `ln(1 + 4κ)` by more than this.
const GAIN: f64 = 0.003;

/// Coprime positive row factors D for which `DM` has the least handicap that was found.
///
/// That is 0, and so the least of all, when the search for a positive semidefinite `DM` succeeds.
/// Otherwise the result is a numerical optimum. The matrix should be sufficient.
pub fn best_row_scaling(matrix: &Matrix, budget: &Budget) -> Vec<Rational> {
    let mut best = vec![Rational::ONE; matrix.order()];
    // A stop leaves the best scaling so far.
    let _ = improve(matrix, &mut best, budget);
    rationals(primitive(&best).1)
}

fn improve(matrix: &Matrix, best: &mut Vec<Rational>, budget: &Budget) -> Result<(), Stopped> {
    let mut is_semidefinite = true;
    for block in matrix.blocks() {
        let submatrix = matrix.principal(&block);
        if engine::decide(&submatrix, Property::Psd, budget).verdict != Verdict::Yes {
            let weights = methods::reduce::semidefinite_scaling(&submatrix, budget).if_it_fits()?.flatten();
            is_semidefinite &= weights.is_some();
            block.iter().zip(weights.into_iter().flatten()).for_each(|(&i, weight)| best[i] = weight);
        }
    }
    let options = Options { tolerance: ratio(1, 1000), work_limit: Some(WORK_A_ROUND), ..Options::default() };
    let (mut weights, mut record, mut cuts) = (best.clone(), f64::INFINITY, Vec::new());
    for _ in 0..if is_semidefinite { 0 } else { ROUNDS } {
        let interval = enclose(&matrix.scale_rows(&weights), &options, budget);
        budget.check()?;
        let Some(theta) = interval.lower.theta() else { break };
        if Wide::from(&theta).ln() < record {
            (record, *best) = (Wide::from(&theta).ln(), weights);
        }
        let products = matrix.times(&interval.x, budget)?.into_iter().zip(&interval.x).map(|(y, x)| x * y);
        cuts.push(
            products
                .enumerate()
                .filter(|(_, p)| !p.is_zero())
                .map(|(i, p)| (i, p.sgn() > 0, Wide::from(&p).ln()))
                .collect(),
        );
        let (logs, promise) = descend(&cuts, best.iter().map(|weight| Wide::from(weight).ln()).collect());
        if promise > record - GAIN {
            break;
        }
        weights = logs.into_iter().map(|log| Wide::exp(log).round(12)).collect();
    }
    Ok(())
}

/// A witness's nonzero products: the index, whether it is positive, and its logarithm.
type Cut = Vec<(usize, bool, f64)>;

/// `ln(1 + 4κ)` of a witness under the weights `exp(logs)`. Adds `factor` times its gradient to `slope`.
fn evaluate(cut: &Cut, logs: &[f64], factor: f64, slope: &mut [f64]) -> f64 {
    let mut ln_sum = |positive: bool, sign: f64| {
        let terms = || cut.iter().filter(|term| term.1 == positive).map(|&(i, _, log)| (i, log + logs[i]));
        let largest = terms().fold(f64::MIN, |largest, (_, log)| largest.max(log));
        let total: f64 = terms().map(|(_, log)| (log - largest).exp()).sum();
        terms().for_each(|(i, log)| slope[i] += sign * factor * (log - largest).exp() / total);
        largest + total.ln()
    };
    ln_sum(false, 1.0) - ln_sum(true, -1.0)
}

/// Gradient steps of shrinking length on a smoothed maximum. Returns the best point and its value.
fn descend(cuts: &[Cut], mut logs: Vec<f64>) -> (Vec<f64>, f64) {
    let mut best = (logs.clone(), f64::INFINITY);
    let reach = 4.0 / (2.0 + cuts.len() as f64).sqrt();
    for step in 0..DESCENT_STEPS {
        let mut slope = vec![0.0; logs.len()];
        let values: Vec<f64> = cuts.iter().map(|cut| evaluate(cut, &logs, 0.0, &mut slope)).collect();
        let largest = values.iter().copied().fold(f64::MIN, f64::max);
        if largest < best.1 {
            best = (logs.clone(), largest);
        }
        let length = reach * 0.02 * 0.985f64.powi(step as i32) * best.1.max(1.0);
        let shares: Vec<f64> = values.iter().map(|value| ((value - largest) / length).exp()).collect();
        cuts.iter()
            .zip(&shares)
            .for_each(|(cut, share)| _ = evaluate(cut, &logs, share / shares.iter().sum::<f64>(), &mut slope));
        logs.iter_mut().zip(slope).for_each(|(log, slope)| *log -= length * slope);
    }
    best
}
