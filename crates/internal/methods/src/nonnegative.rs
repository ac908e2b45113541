//! Total nonnegativity, whatever the signs and the order of the indices.
//!
//! **Idea.** No scaling or change of signs alters `r_ij = m_ij m_ji / (m_ii m_jj)`. In a nonsingular, totally nonnegative
//! matrix it is below 1, and `r_ik ≤ r_ij r_jk` for i < j < k. So a run of neighbouring indices grows by the index with the
//! largest r to one of its two ends. Which end is the first does not matter.
//!
//! **Example.** `[1 1 1; 1 6 3; 1 3 2]` has r_12 = 1/6, r_13 = 1/2 and r_23 = 3/4, so its order is 1, 3, 2.

use crate::job::{Ending, Finding, Job};
use crate::proof::Proof;
use budget::{Meter, work};
use fractions::number::height;
use fractions::{Nonzeros, Rational, Wide};
use rules::structure::Rule;
use rules::structure::form::signs_for;
use std::collections::VecDeque;

/// Rounded ratios that are nearer to each other than this are compared exactly.
const DOUBT: f64 = 1e-12;

/// The method.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    let rows = job.piece.nonzeros();
    let Some(signs) = signs_for(rows, 1) else { return Ok(Finding::Exhausted) };
    meter.step(work::of(rows.order().pow(2), 20)).await?;
    let Some(mut sequence) = sequence(rows) else { return Ok(Finding::Exhausted) };
    if sequence.is_sorted() || sequence.iter().rev().is_sorted() {
        sequence.clear();
    } else if let [first, second, .., before_last, last] = sequence[..]
        && height(&exact_ratio(rows, first, second)) > height(&exact_ratio(rows, last, before_last))
    {
        // The numbers of the elimination stay far shorter from the end with the simpler ratio.
        sequence.reverse();
    }
    let rule = Rule::Nonnegative { flipped: (0..signs.len()).filter(|&i| signs[i] < 0).collect(), sequence };
    let proof = meter.with_restarts(1, |budget| Proof::checked(rule.clone(), job.piece.matrix(), budget)).await?;
    Ok(proof.into())
}

/// The only order that can do for an irreducible matrix, but for its reverse.
fn sequence(rows: &Nonzeros) -> Option<Vec<usize>> {
    let mut run = VecDeque::from([0]);
    let mut unused: Vec<usize> = (1..rows.order()).collect();
    while !unused.is_empty() {
        let ends = [run[0], run[run.len() - 1]];
        let pairs = unused.iter().flat_map(|&j| ends.map(|i| Pair::new(rows, i, j)));
        let best = pairs.flatten().reduce(|best, pair| if pair.exceeds(&best, rows) { pair } else { best })?;
        unused.retain(|&j| j != best.j);
        if best.i == ends[1] {
            run.push_back(best.j);
        } else {
            run.push_front(best.j);
        }
    }
    Some(run.into())
}

struct Pair {
    i: usize,
    j: usize,
    ratio: Wide,
}

impl Pair {
    /// `None` if its ratio is zero.
    fn new(rows: &Nonzeros, i: usize, j: usize) -> Option<Self> {
        let entry = |i: usize, j: usize| rows.get(i, j).wide();
        let ratio = entry(i, j) * entry(j, i) / (entry(i, i) * entry(j, j));
        (!ratio.is_zero()).then_some(Self { i, j, ratio })
    }

    fn exceeds(&self, other: &Self, rows: &Nonzeros) -> bool {
        let quotient = (self.ratio / other.ratio).to_f64();
        if (quotient - 1.0).abs() > DOUBT {
            return quotient > 1.0;
        }
        (self.i, self.j) != (other.i, other.j)
            && exact_ratio(rows, self.i, self.j) > exact_ratio(rows, other.i, other.j)
    }
}

fn exact_ratio(rows: &Nonzeros, i: usize, j: usize) -> Rational {
    let entry = |i: usize, j: usize| rows.get(i, j).exact();
    entry(i, j) * entry(j, i) / (entry(i, i) * entry(j, j))
}
