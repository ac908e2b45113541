//! Splits a matrix into a semidefinite one and a nonnegative one.
//!
//! **Idea.** The semidefinite part is `VV'`, and must lie below `B + B'` in every entry. The sum of the squares by which it passes that, less
//! a margin, is brought to zero by gradient steps with momentum. A step is two matrix products.
//!
//! **Example.** `[2 -1 9; -1 2 -1; 9 -1 2]` is not definite, but is so with a 1 in the place of each 9.

use budget::{Meter, Unfinished, work};
use doubles::add_product;
use fractions::{Nonzeros, Random, Wide};
use rules::Failure;
use rules::existence::{check_factor, failing_index};
use vectors::{dot, shortened, transposed};

const LARGEST_ORDER: usize = 1000;
/// The aim lies so far below the matrix, whose diagonal is scaled to 1. A tenth of that is enough.
const MARGIN: f64 = 1e-3;
const BITS: u32 = 24;
/// From this step on, it gives up when twice the steps have not halved the excess.
const FIRST_REVIEW: usize = 256;

/// The rows of V, if they are found and checked.
pub(super) async fn search(part: &Nonzeros, is_strict: bool, meter: &Meter) -> Result<Option<Vec<f64>>, Unfinished> {
    let order = part.order();
    if order > LARGEST_ORDER || failing_index(part, true).is_some() {
        return Ok(None);
    }
    let units: Vec<Wide> = (0..order).map(|i| part.get(i, i).wide().shifted(1).sqrt()).collect();
    let mut aim = vec![-MARGIN; order * order];
    for (i, j, entry) in part.entries() {
        let scaled = (entry.wide() / (units[i] * units[j])).to_f64().clamp(-1e9, 1e9);
        aim[i * order + j] += scaled;
        aim[j * order + i] += scaled;
    }
    let random = &mut Random::new(0);
    let start =
        |at: usize| f64::from(at.is_multiple_of(order + 1)) / 2.0 + (random.unit() - 0.5) / (order as f64).sqrt();
    let mut factor: Vec<f64> = (0..order * order).map(start).collect();
    let (mut velocity, mut rate, mut run) = (vec![0.0; order * order], 0.05, 0.0);
    let (mut last, mut reviewed) = (f64::INFINITY, f64::INFINITY);
    for step in 1.. {
        meter.step(work::of(order * order + 100, 10)).await?;
        let mut excess: Vec<f64> = aim.iter().map(|entry| -entry).collect();
        add_product(&mut excess, &factor, &transposed(&factor, order), order, meter.budget())?;
        if excess.iter().all(|&entry| entry < 0.9 * MARGIN) {
            break;
        }
        excess.iter_mut().for_each(|entry| *entry = entry.max(0.0));
        let squares = dot(&excess, &excess);
        if step >= FIRST_REVIEW / 2
            && step.is_power_of_two()
            && squares > std::mem::replace(&mut reviewed, squares) / 2.0
            || !squares.is_finite()
        {
            return Ok(None);
        }
        // A step that has gone uphill ends the run of momentum.
        (rate, run) =
            if squares > std::mem::replace(&mut last, squares) { (rate / 2.0, 0.0) } else { (rate * 1.02, run + 1.0) };
        velocity.iter_mut().for_each(|entry| *entry *= run / (run + 3.0));
        let length = f64::min(rate, 0.5 / squares.sqrt());
        excess.iter_mut().for_each(|entry| *entry *= -length);
        add_product(&mut velocity, &excess, &factor, order, meter.budget())?;
        vectors::add_multiple(&mut factor, 1.0, &velocity);
    }
    // Tiny entries would only lengthen the exact products.
    let entry = |(at, entry): (usize, &f64)| {
        let kept = if entry.abs() < MARGIN * MARGIN { 0.0 } else { *entry };
        shortened((Wide::new(kept, 0) * units[at / order]).to_f64(), BITS)
    };
    let factor: Vec<f64> = factor.iter().enumerate().map(entry).collect();
    match check_factor(part, factor.clone(), is_strict, meter.budget()) {
        Err(Failure::Unfinished(unfinished)) => Err(unfinished),
        ending => Ok(ending.is_ok().then_some(factor)),
    }
}
