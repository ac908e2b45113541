//! Looks for a good pair of indices far apart in a sparse matrix, by a tabu search in doubles.
//!
//! **Idea.** Pivots along a path bring its two ends into one 2×2 block, whose handicap can grow with every step. One
//! index is held. Each move is the pivot that gives it the best partner among the indices which that pivot touches.
//! The best partner is then held in its turn.
//!
//! **Example.** In I plus 5 times the superdiagonal, the pivot on 2 links 1 with 3 by the entry -25, and so on to the end.

use crate::climb::climb_pair;
use crate::incumbent::{Block, Incumbent};
use fractions::{Random, Stopped, Wide, nonzeros_of};

/// The entries that the search may look at.
const EFFORT: usize = 150_000_000;
const WALKS_AN_INDEX: usize = 4;
/// A stretch ends after this many moves without a better pair.
const PATIENCE: usize = 14;
/// A difference this small beside its terms is taken for an exact cancellation.
const CANCELLED: f64 = 1e-10;

struct Walk {
    order: usize,
    entries: Vec<f64>,
    is_pivoted: Vec<bool>,
    effort: usize,
}

struct Record {
    theta: f64,
    pair: [usize; 2],
    is_pivoted: Vec<bool>,
}

pub(crate) fn search(block: &Block, incumbent: &Incumbent<'_>) -> Result<(), Stopped> {
    let order = block.matrix.order();
    let (mut entries, random) = (vec![0.0; order * order], &mut Random::new(order as u64));
    nonzeros_of(&block.matrix).entries().for_each(|(i, j, entry)| entries[i * order + j] = Wide::to_f64(entry.wide()));
    let (mut effort, mut tried) = (0, 1.0f64);
    for start in (0..WALKS_AN_INDEX).flat_map(|_| Random::new(0).permutation(order)) {
        let mut walk = Walk {
            order,
            entries: entries.clone(),
            is_pivoted: vec![false; order],
            effort: effort + order * order / 8,
        };
        let mut record = Record { theta: 0.0, pair: [start; 2], is_pivoted: Vec::new() };
        loop {
            let before = record.theta;
            walk.stretch(record.pair[1], &mut record, random, incumbent)?;
            if record.theta <= before * (1.0 + 1e-6) {
                break;
            }
        }
        if record.theta > incumbent.rounded_theta() * (1.0 + 1e-6) && (record.theta / tried - 1.0).abs() > 1e-6 {
            let pivots: Vec<usize> = (0..order).filter(|k| record.is_pivoted[*k]).collect();
            tried = record.theta;
            climb(incumbent, block, pivots, record.pair)?;
        }
        effort = walk.effort;
        if effort > EFFORT {
            break;
        }
    }
    Ok(())
}

/// A pivot on an index of the pair changes no product, so it is left out, unless the rest is then singular.
fn climb(incumbent: &Incumbent<'_>, block: &Block, pivots: Vec<usize>, pair: [usize; 2]) -> Result<(), Stopped> {
    let others: Vec<usize> = pivots.iter().copied().filter(|k| !pair.contains(k)).collect();
    let budget = incumbent.budget;
    if others.len() == pivots.len()
        || !block.has_tableau()
        || !block.matrix.principal(&others).determinant(budget)?.is_zero()
    {
        return climb_pair(incumbent, block, &others, pair);
    }
    let mut face = block.root(budget)?.restrict(&[&pair[..], &others].concat());
    let positions: Vec<usize> =
        (0..face.members.len()).filter(|&at| pivots.contains(&face.members[at].index)).collect();
    if face.pivot(&positions, budget)? {
        crate::climb::climb(incumbent, block, &face.restrict(&[0, 1]), None, fractions::Rational::ONE)?;
    }
    Ok(())
}

fn less(a: f64, b: f64) -> f64 {
    if (a - b).abs() <= CANCELLED * a.abs() { 0.0 } else { a - b }
}

/// The formula for `1 + 4κ` of `[a b; c d]`. It is below 1 for a definite block, which gives the search a slope there too.
fn pair_theta([a, b, c, d]: [f64; 4]) -> f64 {
    let root = b.abs().max(c.abs()) / ((a * d).sqrt() + less(a * d, b * c).sqrt());
    if (root * root).is_finite() { root * root } else { 0.0 }
}

impl Walk {
    fn at(&self, i: usize, j: usize) -> f64 {
        self.entries[i * self.order + j]
    }

    fn neighbours(&self, i: usize) -> Vec<usize> {
        (0..self.order).filter(|&j| j != i && (self.at(i, j) != 0.0 || self.at(j, i) != 0.0)).collect()
    }

    /// Moves with `held` in the pair, and ends where the record stands.
    fn stretch(
        &mut self,
        held: usize,
        record: &mut Record,
        random: &mut Random,
        incumbent: &Incumbent<'_>,
    ) -> Result<(), Stopped> {
        let (mut since_record, mut is_tabu): (Vec<Vec<usize>>, _) = (Vec::new(), vec![false; self.order]);
        while since_record.len() < PATIENCE && self.effort < 2 * EFFORT {
            incumbent.budget.check()?;
            let near = self.neighbours(held);
            for &j in &near {
                let theta = pair_theta([(held, held), (held, j), (j, held), (j, j)].map(|(r, c)| self.at(r, c)));
                if theta > record.theta * (1.0 + 1e-9) {
                    *record = Record { theta, pair: [held, j], is_pivoted: self.is_pivoted.clone() };
                    since_record.clear();
                }
            }
            let mut best = (0.0, Vec::new());
            for &k in near.iter().filter(|&&k| !is_tabu[k]) {
                let touched = self.neighbours(k);
                let partners = touched.iter().filter(|&&l| l != held && !is_tabu[l]).map(|&l| vec![k, l]);
                for pivot in if self.at(k, k) > 0.0 { vec![vec![k]] } else { partners.collect() } {
                    let reached = pivot.get(1).map_or_else(Vec::new, |&l| self.neighbours(l));
                    let partners = touched.iter().chain(&reached).filter(|&j| *j != held && !pivot.contains(j));
                    let theta = partners.map(|&j| self.theta_after(&pivot, held, j)).fold(0.0, f64::max);
                    self.effort += 2 * self.order + 40 * (touched.len() + reached.len());
                    // The noise sends walks from one start along different paths.
                    let score = theta * (1.0 + random.unit());
                    best = if score > best.0 { (score, pivot) } else { best };
                }
            }
            if best.1.is_empty() {
                break;
            }
            best.1.iter().for_each(|&k| is_tabu[k] = true);
            self.pivot(&best.1);
            since_record.push(best.1);
        }
        since_record.iter().rev().for_each(|pivot| self.pivot(pivot));
        Ok(())
    }

    /// The pivot is one positive entry, or a pair whose first diagonal entry is zero.
    fn theta_after(&self, pivot: &[usize], i: usize, j: usize) -> f64 {
        let entry = |(r, c): (usize, usize)| match *pivot {
            [k] => less(self.at(r, c), self.at(r, k) * self.at(k, c) / self.at(k, k)),
            [k, l] => {
                let (from_k, from_l) = (self.at(r, k) / self.at(l, k), self.at(k, c) / self.at(k, l));
                let first = less(self.at(r, c), from_k * self.at(l, c));
                less(first, less(self.at(r, l), from_k * self.at(l, l)) * from_l)
            }
            _ => unreachable!("a pivot has one or two indices"),
        };
        pair_theta([(i, i), (i, j), (j, i), (j, j)].map(entry))
    }

    fn pivot(&mut self, pivot: &[usize]) {
        let (order, k, l) = (self.order, pivot[0], pivot[pivot.len() - 1]);
        pivot.iter().for_each(|&k| self.is_pivoted[k] ^= true);
        if k == l {
            return self.exchange(k);
        }
        // Rows that are swapped before the exchanges come out as swapped columns.
        (0..order).for_each(|j| self.entries.swap(k * order + j, l * order + j));
        self.exchange(k);
        self.exchange(l);
        (0..order).for_each(|i| self.entries.swap(i * order + k, i * order + l));
    }

    fn exchange(&mut self, k: usize) {
        let (order, pivot) = (self.order, self.at(k, k));
        let row: Vec<(usize, f64)> =
            (0..order).filter(|&j| j != k && self.at(k, j) != 0.0).map(|j| (j, self.at(k, j) / pivot)).collect();
        for target in self
            .entries
            .chunks_exact_mut(order)
            .enumerate()
            .filter(|(i, target)| *i != k && target[k] != 0.0)
            .map(|(_, target)| target)
        {
            row.iter().for_each(|&(j, value)| target[j] = less(target[j], target[k] * value));
            target[k] /= pivot;
            self.effort += 4 * row.len();
        }
        row.iter().for_each(|&(j, value)| self.entries[k * order + j] = -value);
        self.entries[k * order + k] = 1.0 / pivot;
    }
}
