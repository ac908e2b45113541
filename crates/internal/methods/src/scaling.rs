//! Row weights that make a large dense matrix definite.
//!
//! If `DM` is mostly symmetric or mostly skew, each of its rows is about as long as its column. So the search starts from the
//! balanced form, and takes the cheap steps of the tree's nodes for as long as they help.

use crate::balance::centred;
use crate::job::{Ending, Finding, Job};
use crate::proof::Proof;
use budget::{Budget, Meter, Stopped, work};
use doubles::Solver;
use fractions::{Nonzeros, Rational, Wide};
use rigorous::form::{Outcome, test};
use rules::structure::{Rule, Strength, is_weight};
use weights::refine::{Guess, Refiner};

const MOST_ROUNDS: usize = 40;
/// The search ends after this many rounds that each take less than a tenth off the best deficit.
const PATIENCE: usize = 3;
const WEIGHT_BITS: u32 = 32;
/// With no eigenvalue below minus this, the balanced form is nearly definite.
const NEAR: f64 = 0.1;

/// The method for a piece that is nearly definite once it is balanced. It then tends to end within a few rounds.
pub async fn if_near(job: Job<'_>, meter: Meter) -> Ending {
    let budget = meter.budget();
    let Some(balanced) = job.piece.balanced(budget)? else { return Ok(Finding::Exhausted) };
    let form = balanced.rows.with_transpose(|i, j, forth, back| if i == j { 1.0 + NEAR } else { (forth + back) / 2.0 });
    let is_near = Solver::of_definite(form, budget)?.is_definite();
    if is_near { run(job, meter).await } else { Ok(Finding::Exhausted) }
}

/// The method.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    let (rows, budget) = (job.piece.nonzeros(), meter.budget());
    let order = rows.order();
    let Some(balanced) = job.piece.balanced(budget)? else { return Ok(Finding::Exhausted) };
    let entries = balanced.rows.dense();
    let mut guess = Guess { weights: vec![1.0; order], deficit: 0.05 };
    let (mut refiner, mut best, mut stalls) = (Refiner::default(), f32::MAX, 0);
    let round_work = work::of_product(order, order, order) + work::of(order * order, 10);
    for round in 0..MOST_ROUNDS {
        meter.wait_for(round_work).await?;
        work::spend_at_once(budget, round_work)?;
        budget.set_progress(round as f64 / MOST_ROUNDS as f64);
        if refiner.refine(&entries, &mut guess, false, None) {
            let unit = |i: usize| balanced.row_units[i] * balanced.column_units[i];
            let weights: Vec<Wide> = (0..order).map(|i| Wide::new(guess.weights[i], 0) / unit(i)).collect();
            return Ok(proof_by_weights(rows, &weights, WEIGHT_BITS, budget)?.into());
        }
        stalls += usize::from(guess.deficit.is_nan() || guess.deficit > 0.9 * best);
        best = best.min(guess.deficit);
        if stalls == PATIENCE {
            break;
        }
    }
    Ok(Finding::Exhausted)
}

/// The proof by these weights, rounded to so many `bits`, if they make the matrix definite.
pub(crate) fn proof_by_weights(
    rows: &Nonzeros,
    weights: &[Wide],
    bits: u32,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    let weights: Vec<Rational> = centred(weights).iter().map(|weight| weight.round(bits)).collect();
    let holds = weights.iter().all(is_weight) && matches!(test(rows, Some(&weights), budget)?, Outcome::Definite);
    Ok(holds.then(|| Proof::by(Rule::Weights(Some(weights)), Strength::P)))
}
