//! Row weights that make a large matrix definite.
//!
//! **Idea.** If `DM` is mostly symmetric or mostly skew, its entries mirror each other in size. So the start balances
//! those sizes: along a spanning tree for a sparse matrix, and by Osborne's sweeps for a dense one. A dense matrix then
//! takes the cheap steps of the tree's nodes for as long as they help.

use crate::job::{Ending, Finding, Job};
use crate::proof::Proof;
use budget::{Budget, Meter, Stopped, work};
use fractions::{Nonzeros, Wide};
use rigorous::form::{Outcome, test};
use rules::structure::{Rule, Strength};
use vectors::shortened;
use weights::refine::{Guess, Refiner};

const BALANCING_SWEEPS: usize = 12;
const MOST_ROUNDS: usize = 40;
/// The search ends after this many rounds that each take less than a tenth off the best deficit.
const PATIENCE: usize = 3;

/// The method.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    let (rows, budget) = (job.piece.nonzeros(), meter.budget());
    let order = rows.order();
    let Some(unit_rows) = job.piece.unit_rows() else { return Ok(Finding::Exhausted) };
    if let Some(proof) = prove(rows, mirroring_weights(rows), budget)? {
        return Ok(Finding::Proved(proof));
    }
    fractions::require_dense(job.piece.matrix())?;
    meter.step(work::of(order * order, 2 * BALANCING_SWEEPS)).await?;
    let middle = unit_rows.dense();
    let radius = vec![0.0; order * order];
    let mut guess = Guess { weights: balance(&middle, order, budget)?, deficit: 0.05 };
    let (mut refiner, mut best, mut stalls) = (Refiner::default(), f32::MAX, 0);
    let round_work = work::of_product(order, order, order) + work::of(order * order, 10);
    for round in 0..MOST_ROUNDS {
        meter.wait_for(round_work).await?;
        work::spend_at_once(budget, round_work)?;
        budget.set_progress(round as f64 / MOST_ROUNDS as f64);
        if refiner.refine(&middle, &radius, &mut guess, false, None) {
            let unscaled =
                |(i, &weight): (usize, &f64)| shortened((Wide::new(weight, 0) / rows.get(i, i).wide()).to_f64(), 32);
            return Ok(prove(rows, guess.weights.iter().enumerate().map(unscaled).collect(), budget)?.into());
        }
        stalls += usize::from(guess.deficit.is_nan() || guess.deficit > 0.9 * best);
        best = best.min(guess.deficit);
        if stalls == PATIENCE {
            break;
        }
    }
    Ok(Finding::Exhausted)
}

fn prove(rows: &Nonzeros, weights: Vec<f64>, budget: &Budget) -> Result<Option<Proof>, Stopped> {
    let holds = weights.iter().all(|weight| weight.is_normal() && *weight > 0.0)
        && matches!(test(rows, Some(&weights), budget)?, Outcome::Definite);
    Ok(holds.then(|| Proof::by(Rule::Weights(Some(weights)), Strength::P)))
}

/// Weights with `d_i |m_ij| = d_j |m_ji|` along a spanning forest of the pairs that have both entries.
fn mirroring_weights(matrix: &Nonzeros) -> Vec<f64> {
    let mut weights = vec![Wide::default(); matrix.order()];
    for root in 0..matrix.order() {
        let mut waiting = Vec::from_iter(weights[root].is_zero().then_some(root));
        waiting.iter().for_each(|&root| weights[root] = Wide::new(1.0, 0));
        while let Some(i) = waiting.pop() {
            for (j, entry) in matrix.row(i) {
                if weights[j].is_zero() && matrix.get(j, i).sgn() != 0 {
                    weights[j] = weights[i] * entry.wide() / matrix.get(j, i).wide();
                    waiting.push(j);
                }
            }
        }
    }
    weights.iter().map(|weight| weight.to_f64().abs()).collect()
}

/// Weights with which each row of the symmetrically scaled matrix is as long as its column.
fn balance(entries: &[f64], order: usize, budget: &Budget) -> Result<Vec<f64>, Stopped> {
    let mut weights = vec![1.0; order];
    for _ in 0..BALANCING_SWEEPS {
        budget.check()?;
        let (mut of_rows, mut of_columns) = (vec![0.0; order], vec![0.0; order]);
        for (i, row) in entries.chunks_exact(order).enumerate() {
            for (j, entry) in row.iter().enumerate().filter(|&(j, _)| j != i) {
                let square = entry * entry * weights[i] / weights[j];
                of_rows[i] += square;
                of_columns[j] += square;
            }
        }
        for (i, weight) in weights.iter_mut().enumerate() {
            // All move at once, so each goes only part of the way.
            *weight *= Some((of_columns[i] / of_rows[i]).powf(0.4)).filter(|change| change.is_normal()).unwrap_or(1.0);
        }
    }
    Ok(weights)
}
