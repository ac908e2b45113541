//! A local search for a negative principal minor.
//!
//! **Idea.** Pivoting on index i adds it to the set or removes it, and multiplies the minor by `b_ii`. So
//! the diagonal of the current transform shows the minors of all neighbouring sets at once.
//!
//! **Source.** It is a tabu search in Glover's sense: it takes the smallest factor each time, and may not
//! undo a recent step. **Departures.** It restarts often, since that also discards rounding errors. On a large
//! matrix the first rounds are greedy from the empty set. All others start at random, and favour small or large
//! sets.
//!
//! **Example.** In `[1 2; 2 1]` a pivot on index 1 leaves `b_22 = -3`, so the minor on {1, 2} is negative.

use crate::balance::Balanced;
use crate::job::{Ending, Finding, Job};
use crate::negative;
use budget::{Budget, Meter, Stopped, Work, work};
use doubles::{Rows, Transform};
use fractions::Random;
use rayon::prelude::*;
use verdict::Witness;

/// A large matrix has one greedy round for this many indices.
const INDICES_A_GREEDY_ROUND: usize = 40;
/// Below this a pivot is noise.
const SMALLEST_PIVOT: f64 = 1e-11;
/// Above this order a matrix is large.
const LARGEST_SMALL: usize = 200;
const STEPS_A_CHECK: usize = 48;
/// Up to this many indices, exact arithmetic confirms a find at once.
const SMALL_SET: usize = 160;
/// Rounds of less work are not worth waking a thread for.
const PARALLEL_WORK: Work = 200_000;
/// The entries of all transforms together.
const MOST_ENTRIES: usize = 1 << 25;

/// A set, and an index whose pivot after it seems not to be positive.
struct Find {
    others: Vec<usize>,
    last: usize,
}

/// How one round goes.
struct Style {
    steps: usize,
    random_steps: usize,
    /// The price of an index steers a round toward small sets or large ones.
    price: f64,
    /// An index that has moved stays for a number of steps in this range.
    tenure: (i64, i64),
}

/// The method. It never ends without a witness.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    let Some(Balanced { rows, .. }) = job.piece.balanced(meter.budget())? else { return Ok(Finding::Exhausted) };
    let order = rows.order();
    let round_work = 2 * order as u64 * step_work(order);
    let threads = if round_work < PARALLEL_WORK { 1 } else { rayon::current_num_threads() };
    let at_once = threads.min(MOST_ENTRIES / order.pow(2)).max(1);
    for first in (job.seed..).step_by(at_once) {
        meter.wait_for(round_work).await?;
        let shared = &meter.budget().child();
        let numbers = (first..first + at_once as u64).into_par_iter();
        let found = numbers.find_map_any(|number| round(rows, number, shared).ok()?.inspect(|_| shared.cancel()));
        if let Some(find) = found
            && let Some(finding) = confirm(&job, &find, &meter).await?
        {
            return Ok(finding);
        }
    }
    Ok(Finding::Exhausted)
}

fn step_work(order: usize) -> Work {
    match order <= LARGEST_SMALL {
        true => work::of(order, order / 8 + 5) + 50,
        // Beside the products, a step brings one row and one column up to date.
        false => work::of_product(order, order, 1) + work::of(order, 48),
    }
}

fn round(rows: &Rows, number: u64, budget: &Budget) -> Result<Option<Find>, Stopped> {
    let order = rows.order();
    let mut random = Random::new(number);
    let style = if order > LARGEST_SMALL && number < (order / INDICES_A_GREEDY_ROUND) as u64 {
        // All first pivots are alike, so one is drawn.
        Style { steps: 2 * order, random_steps: 1, price: 1.0, tenure: (6, 15) }
    } else {
        let price = 0.6 + 0.8 * random.unit();
        Style { steps: 4 * order, random_steps: random.below(order / 2 + 1), price, tenure: (2, 3 + order as i64 / 6) }
    };
    let mut transform = Transform::new(rows.dense().into_owned(), order);
    let mut inside = vec![false; order];
    let mut prices = vec![1.0 / style.price; order];
    let mut frozen_until = vec![0; order];
    for step in 0..style.steps {
        if step % STEPS_A_CHECK == 0 {
            work::spend(budget, STEPS_A_CHECK.min(style.steps - step) as u64 * step_work(order))?;
        }
        let (mut best, mut least) = (None, f64::INFINITY);
        for (i, ((pivot, price), &until)) in transform.diagonal().iter().zip(&prices).zip(&frozen_until).enumerate() {
            let factor = pivot * price;
            if factor < least && (until <= step || factor <= 0.0) {
                (best, least) = (Some(i), factor);
            }
        }
        let Some(best) = best else { continue };
        if least < SMALLEST_PIVOT {
            return Ok(Some(Find { others: (0..order).filter(|&i| inside[i] && i != best).collect(), last: best }));
        }
        let chosen = if step < style.random_steps { random.below(order) } else { best };
        transform.pivot(chosen);
        inside[chosen] ^= true;
        prices[chosen] = if inside[chosen] { style.price } else { 1.0 / style.price };
        frozen_until[chosen] = step + random.between(style.tenure.0, style.tenure.1) as usize;
    }
    Ok(None)
}

/// The witness, if the pivot really fails.
async fn confirm(job: &Job<'_>, Find { others, last }: &Find, meter: &Meter) -> Result<Option<Finding>, Stopped> {
    let (matrix, budget) = (job.piece.matrix(), meter.budget());
    meter.step(work::of(others.len().pow(2), 100) + 10_000).await?;
    if others.len() > SMALL_SET {
        if let Some(x) = negative::witness(matrix, others, &[*last], budget)? {
            return job.refuted_by(&x, "a local search found a principal submatrix that fails", budget);
        }
        // Only exact arithmetic can tell a pivot that is zero.
        meter.wait_for(work::of(others.len().pow(3), 30)).await?;
    }
    let mut found = verdict::witness_from_pivot(matrix, job.property, others, *last, None, budget)?;
    if found.is_none() && job.property.sides().is_empty() {
        found = Witness::minor(matrix, others, budget)?.filter(|minor| minor.refutes(job.property));
    }
    let Some(witness) = found else { return Ok(None) };
    // A vector may come from a minor that is zero.
    let reason = match &witness {
        Witness::Minor { determinant, .. } if determinant.is_zero() => {
            "a local search found a principal minor that is zero"
        }
        Witness::Minor { .. } => "a local search found a negative principal minor",
        _ => "a local search found a principal submatrix that fails",
    };
    job.refuted(witness, reason, budget).map(Some)
}
