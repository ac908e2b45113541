//! Looks for a good witness by coordinate steps in doubles, with a pivot wherever a product vanishes.
//!
//! With the positive products weighted by the current θ, their sum is convex along each coordinate.
//! A step goes to its minimum, or to the first zero product on the way. If that zero is in the
//! image, a pivot makes it a zero coordinate, which the other steps then leave alone.
//!
//! For example, on `[1 0; 4 1]` it moves from (1, -1), where θ = 3, to (1, -2), where θ = 4.

use crate::climb::climb;
use crate::incumbent::{Block, Incumbent};
use doubles::Storage;
use fractions::number::from_f64;
use fractions::{Budget, Random, Rational, Stopped, Wide};
use vectors::largest;

const RANDOM_STARTS: usize = 8;
const SWEEPS: usize = 400;
/// The entries that one search may touch.
const EFFORT: usize = 400_000_000;
/// A start ends when a sweep raises θ by less than this factor.
const GAIN: f64 = 1.0 + 1e-11;
/// Relative sizes below this may be rounding errors.
const NOISE: f64 = 1e-11;
/// A face that needs a larger exact tableau is not polished.
const LARGEST_POLISHED: usize = 64;

pub(crate) fn from_random_vectors(block: &Block, incumbent: &Incumbent<'_>) -> Result<(), Stopped> {
    let order = block.matrix.order();
    let mut random = Random::new(order as u64);
    let start = |_: &[Wide]| (0..order).map(|_| random.unit() - 0.5).collect();
    search(block, incumbent, RANDOM_STARTS, start)
}

pub(crate) fn from_incumbent(block: &Block, incumbent: &Incumbent<'_>) -> Result<(), Stopped> {
    let x = incumbent.best().x;
    from_vector(block, incumbent, &block.indices.iter().map(|&i| Wide::from(&x[i])).collect::<Vec<_>>())
}

pub(crate) fn from_vector(block: &Block, incumbent: &Incumbent<'_>, x: &[Wide]) -> Result<(), Stopped> {
    let start = |roots: &[Wide]| {
        let z: Vec<Wide> = x.iter().zip(roots).map(|(&entry, &root)| entry * root).collect();
        let largest = z.iter().filter(|entry| !entry.is_zero()).map(|entry| entry.exponent()).max();
        z.iter().map(|entry| entry.shifted(-largest.unwrap_or(0)).to_f64()).collect()
    };
    search(block, incumbent, usize::from(x.iter().any(|entry| !entry.is_zero())), start)
}

/// `start` gets the divisors that scale the matrix's rows and columns, and gives a vector for the result.
fn search(
    block: &Block,
    incumbent: &Incumbent<'_>,
    starts: usize,
    mut start: impl FnMut(&[Wide]) -> Vec<f64>,
) -> Result<(), Stopped> {
    let (matrix, order) = (&block.matrix, block.matrix.order());
    let rows = fractions::nonzeros_of(matrix);
    let size = |i: usize| (0..order).map(|j| rows.get(i, (i + j) % order)).find(|entry| entry.sgn() != 0);
    let roots: Vec<Wide> = (0..order).map(|i| size(i).map_or(Wide::new(1.0, 0), |entry| entry.wide()).sqrt()).collect();
    let mut columns = vec![0.0; order * order];
    for i in 0..order {
        incumbent.budget.check_at(i, 64)?;
        for (j, entry) in rows.row(i) {
            columns[j * order + i] = (entry.wide() / roots[i] / roots[j]).to_f64();
        }
    }
    let mut effort = 0;
    for _ in 0..starts {
        let z = start(&roots);
        let mut point =
            Point { columns: columns.clone(), z, y: vec![0.0; order], is_pivoted: vec![false; order], effort };
        let theta = point.ascend(incumbent.budget)?;
        if theta > incumbent.rounded_theta() && block.has_tableau() {
            point.polish(block, incumbent, theta)?;
        }
        if theta > incumbent.rounded_theta() {
            let x = |i: usize| Wide::new(if point.is_pivoted[i] { point.y[i] } else { point.z[i] }, 0) / roots[i];
            incumbent.offer(block, &(0..order).map(|i| x(i).round(50)).collect::<Vec<_>>())?;
        }
        effort = point.effort;
        if effort > EFFORT {
            break;
        }
    }
    Ok(())
}

/// A vector z, and its image y under a principal pivot transform of the scaled matrix.
struct Point {
    columns: Vec<f64>,
    z: Vec<f64>,
    y: Vec<f64>,
    is_pivoted: Vec<bool>,
    effort: usize,
}

impl Point {
    fn column(&self, j: usize) -> &[f64] {
        &self.columns[j * self.z.len()..][..self.z.len()]
    }

    /// Returns the θ that it reaches.
    fn ascend(&mut self, budget: &Budget) -> Result<f64, Stopped> {
        let (mut theta, mut stalls) = (self.refresh(), 0);
        for _ in 0..SWEEPS {
            for j in 0..self.z.len() {
                budget.check()?;
                self.step(j, self.theta().max(1.0));
            }
            let before = std::mem::replace(&mut theta, self.refresh());
            // A sweep may spend itself on pivots, and θ need not rise until it has passed 1.
            stalls = if theta > before * GAIN || theta < 1.0 { 0 } else { stalls + 1 };
            if stalls == 2 || self.effort > EFFORT {
                break;
            }
        }
        Ok(if theta.is_finite() { theta } else { 0.0 })
    }

    /// Normalises z, recomputes y and returns their θ.
    fn refresh(&mut self) -> f64 {
        let largest = largest(&self.z);
        self.y.fill(0.0);
        for j in 0..self.z.len() {
            let value = std::mem::take(&mut self.z[j]);
            self.advance(j, value / largest);
        }
        self.theta()
    }

    /// The negative products over the positive ones.
    fn theta(&self) -> f64 {
        let products = self.z.iter().zip(&self.y).map(|(z, y)| z * y);
        let (negative, positive) = products.fold((0.0, 0.0), |(n, p), next| (n - next.min(0.0), p + next.max(0.0)));
        negative / (positive + NOISE * negative + f64::MIN_POSITIVE)
    }

    fn advance(&mut self, j: usize, length: f64) {
        let order = self.z.len();
        self.z[j] += length;
        self.y.iter_mut().zip(&self.columns[j * order..]).for_each(|(y, entry)| *y += length * entry);
        self.effort += 8 * order;
    }

    fn step(&mut self, j: usize, theta: f64) {
        let (z, y, column) = (&self.z, &self.y, self.column(j));
        let weight = |product: f64| if product < 0.0 { 1.0 } else { theta };
        let shared: f64 = (0..z.len()).map(|i| weight(z[i] * y[i]) * z[i] * column[i]).sum();
        let length = |direction: f64| {
            let own = weight(if z[j] == 0.0 { direction } else { z[j] } * y[j]);
            let descent = -direction * (shared + own * y[j]);
            (descent > 0.0).then(|| direction * (descent / (2.0 * own * column[j].max(0.0))).min(1.0))
        };
        let Some(full) = length(1.0).or_else(|| length(-1.0)) else { return };
        if theta == 1.0 {
            return self.advance(j, full);
        }
        let image_zeros = (0..z.len()).filter(|&i| z[i] != 0.0 || i == j).map(|i| (-y[i] / column[i], Some(i)));
        let zeros =
            image_zeros.chain([(-z[j], None)]).filter(|(length, _)| length / full > 0.0 && length / full <= 1.0);
        let (length, vanishing) = zeros.min_by(|a, b| a.0.abs().total_cmp(&b.0.abs())).unwrap_or((full, None));
        self.advance(j, length);
        if let Some(i) = vanishing.filter(|&i| self.column(i)[i] > NOISE.sqrt() * largest(self.column(i))) {
            self.pivot(i);
        }
    }

    /// Exchanges `z_k` with `y_k`, which is zero.
    fn pivot(&mut self, k: usize) {
        let order = self.z.len();
        doubles::pivot(&mut self.columns, Storage::ByColumns, k);
        self.y[k] = std::mem::take(&mut self.z[k]);
        self.is_pivoted[k] ^= true;
        self.effort += order * order;
    }

    /// Offers the best vector with the same zeros and signs, found exactly.
    fn polish(&self, block: &Block, incumbent: &Incumbent<'_>, theta: f64) -> Result<(), Stopped> {
        let needed: Vec<usize> = (0..self.z.len()).filter(|&i| self.z[i] != 0.0 || self.is_pivoted[i]).collect();
        if needed.len() > LARGEST_POLISHED {
            return Ok(());
        }
        let positions =
            |has: &dyn Fn(usize) -> bool| (0..needed.len()).filter(|&at| has(needed[at])).collect::<Vec<_>>();
        let (mut face, support) = (block.root(incumbent.budget)?.restrict(&needed), positions(&|i| self.z[i] != 0.0));
        if !face.pivot(&positions(&|i| self.is_pivoted[i]), incumbent.budget)? {
            return Ok(());
        }
        let sign = |&at: &usize| if self.z[needed[at]] * self.y[needed[at]] < 0.0 { -1 } else { 1 };
        let signs: Vec<i8> = support.iter().map(sign).collect();
        let below = from_f64(f64::from((1.0 + (theta - 1.0) * 0.9999) as f32)).unwrap_or(Rational::ONE);
        climb(incumbent, block, &face.restrict(&support), Some(&signs), below).map(|_| ())
    }
}
