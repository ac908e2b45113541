//! A witness that is the same on every processor: the best vector on two indices, along a random walk over the pivots.
//!
//! The searches of `handicap` do better, but what they find depends on the processor and on the release.

use crate::held;
use fractions::{Budget, Nonzeros, Random, Stopped};

/// The entries that the walk may look at, and the most steps.
const WORK: usize = 2_000_000;
const MOST_STEPS: usize = 4000;
/// After so many pivots it starts again, before the rounding errors grow.
const RUN: usize = 16;
/// What is this much smaller than its terms counts as zero.
const NOISE: f64 = 1e-10;
/// Where a supremum is only approached, a vector comes this near to its limit.
const NEAR: f64 = 1.0 / 1024.0;

#[derive(Clone)]
struct Tableau {
    rows: Vec<Vec<f64>>,
    is_pivoted: Vec<bool>,
}

pub(crate) fn witness(matrix: &Nonzeros, budget: &Budget) -> Result<Vec<f64>, Stopped> {
    let order = matrix.order();
    let mut first = Tableau { rows: vec![vec![0.0; order]; order], is_pivoted: vec![false; order] };
    for i in 0..order {
        for (j, entry) in held::row(matrix, i) {
            first.rows[i][j] = entry;
        }
    }
    let (random, mut tableau) = (&mut Random::new(0), first.clone());
    let (mut best, mut best_ratio) = (vec![1.0; order], 0.0);
    for step in 1..=(WORK / (order * order)).clamp(1, MOST_STEPS) {
        budget.check()?;
        let x = tableau.best_vector();
        let ratio = cautious_ratio(matrix, &x);
        if ratio > best_ratio {
            (best, best_ratio) = (x, ratio);
        }
        if step % RUN == 0 {
            tableau = first.clone();
        }
        tableau.pivot(random.below(order));
    }
    Ok(best)
}

/// The negative products over the positive ones, which rounding errors cannot make large.
fn cautious_ratio(matrix: &Nonzeros, x: &[f64]) -> f64 {
    let (positive, negative) = held::product_sums(x, &held::times(matrix, x));
    let terms = (0..x.len()).flat_map(|i| held::row(matrix, i).map(move |(j, entry)| (x[i] * entry * x[j]).abs()));
    negative / (positive + NOISE * terms.sum::<f64>())
}

/// For `[a b; c d]`, the z at which (1, z) has the largest negative first product over a positive second one; and that ratio.
fn best_slope(a: f64, b: f64, c: f64, d: f64) -> (f64, f64) {
    let root = (a * d * (a * d - b * c)).max(0.0).sqrt();
    let stationary = -(a * d + root) / (b * d);
    let away = -b.signum();
    let mut best = (0.0, 0.0);
    for z in [stationary, stationary * (1.0 + NEAR), stationary * (1.0 - NEAR), away * NEAR, away, away / NEAR] {
        let positive = z * (c + d * z);
        let ratio = -(a + b * z) / (positive + NOISE * ((z * c).abs() + d * z * z));
        if positive > 0.0 && ratio.is_finite() && ratio > best.1 {
            best = (z, ratio);
        }
    }
    best
}

impl Tableau {
    /// The x of the matrix itself, for the best pair here.
    fn best_vector(&self) -> Vec<f64> {
        let (m, order) = (&self.rows, self.rows.len());
        let (mut pair, mut best) = ((0, 0), (0.0, 0.0));
        for i in 0..order {
            for j in (0..order).filter(|&j| j != i && m[i][j].abs() > m[j][i].abs()) {
                let found = best_slope(m[i][i], m[i][j], m[j][i], m[j][j]);
                if found.1 > best.1 {
                    (pair, best) = ((i, j), found);
                }
            }
        }
        let ((i, j), (z, _)) = (pair, best);
        let mut x = vec![0.0; order];
        x[j] = z;
        x[i] = 1.0;
        for k in (0..order).filter(|&k| self.is_pivoted[k]) {
            x[k] = m[k][i] + m[k][j] * z;
        }
        x
    }

    /// Does nothing at a zero.
    fn pivot(&mut self, k: usize) {
        let pivot = self.rows[k][k];
        if pivot <= 0.0 {
            return;
        }
        let mut solved: Vec<f64> = self.rows[k].iter().map(|entry| -entry / pivot).collect();
        solved[k] = 1.0 / pivot;
        for row in self.rows.iter_mut().filter(|row| row[k] != 0.0) {
            let factor = std::mem::take(&mut row[k]);
            for (entry, above) in row.iter_mut().zip(&solved) {
                let sum = *entry + factor * above;
                *entry = if sum.abs() < NOISE * entry.abs() { 0.0 } else { sum };
            }
        }
        self.rows[k] = solved;
        self.is_pivoted[k] = !self.is_pivoted[k];
    }
}
