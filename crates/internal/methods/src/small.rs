//! Every principal minor of a small matrix of doubles. That takes less than any look at its structure.
//!
//! The kernel of the tree proves them positive. If it does not, the same recursion without error bounds looks for a negative
//! pivot, whose vector is the witness. What is too close to call is left to the other methods.

use crate::job::{Ending, Finding, Job};
use crate::proof::Proof;
use budget::{Meter, work};
use rigorous::{Block, Kernel};
use rules::structure::{Rule, Strength};
use std::cell::RefCell;
use verdict::{Side, Witness};

/// The largest order that it takes.
pub const LARGEST: usize = 12;

type Square = [[f64; LARGEST]; LARGEST];

thread_local! {
    /// Its scratch space takes longer to clear than a matrix takes to prove.
    static KERNEL: RefCell<Kernel> = RefCell::default();
}

/// The method.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    let (rows, order) = (job.piece.nonzeros(), job.piece.order());
    work::spend(meter.budget(), 1 << order)?;
    let mut entries = [[0.0; LARGEST]; LARGEST];
    for i in 0..order {
        let Some((columns, values)) = rows.double_row(i) else { return Ok(Finding::Exhausted) };
        for (&j, &value) in columns.iter().zip(values) {
            entries[i][j as usize] = value;
        }
    }
    let (set, reason) = match failing_pair(&entries, order) {
        Some(set) => (set, crate::pairs::REASON),
        None if Block::from_doubles(rows)
            .is_some_and(|block| KERNEL.with_borrow_mut(|kernel| kernel.proves_p(&block))) =>
        {
            return Ok(Finding::Proved(Proof::by(Rule::Minors, Strength::P)));
        }
        None => match failing_set(&entries, order) {
            Some(set) => (set, "it has a negative principal minor"),
            None => return Ok(Finding::Exhausted),
        },
    };
    let (matrix, budget) = (job.piece.matrix(), meter.budget());
    let witness = if job.property.sides().is_empty() {
        Witness::minor(matrix, &set, budget)?.filter(|minor| minor.refutes(job.property))
    } else if let Some(x) = verdict::rounded_witness(set.len(), |a, b| entries[set[a]][set[b]]) {
        Witness::vector(matrix, Side::Column, &fractions::number::placed(order, &set, x), budget)?
    } else {
        None
    };
    Ok(witness.map_or(Finding::Exhausted, |witness| Finding::Refuted(witness, reason)))
}

fn failing_pair(m: &Square, order: usize) -> Option<Vec<usize>> {
    if let Some(i) = (0..order).find(|&i| m[i][i] < 0.0) {
        return Some(vec![i]);
    }
    let mut pairs = (0..order).flat_map(|j| (0..j).map(move |i| (i, j)));
    pairs.find(|&(i, j)| m[i][i] * m[j][j] < m[i][j] * m[j][i]).map(|(i, j)| vec![i, j])
}

/// A set of the first indices whose last has a negative pivot after the others, which have positive ones.
fn failing_set(m: &Square, order: usize) -> Option<Vec<usize>> {
    if let Some(i) = (0..order).find(|&i| m[i][i] < 0.0) {
        return Some(vec![i]);
    }
    let mut complement = [[0.0; LARGEST]; LARGEST];
    // A large set is the likeliest to fail, and the last index leaves the most to choose from.
    for k in (1..order).rev().filter(|&k| m[k][k] > 0.0) {
        for i in 0..k {
            let factor = m[i][k] / m[k][k];
            complement[i] = std::array::from_fn(|j| m[i][j] - factor * m[k][j]);
        }
        if let Some(mut set) = failing_set(&complement, k) {
            set.insert(0, k);
            return Some(set);
        }
    }
    None
}
