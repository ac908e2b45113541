//! The free block in doubles, each entry with a radius that is proved to hold the true one.
//!
//! **Idea and source.** This is interval arithmetic in midpoint-radius form, applied to Gaussian elimination.
//!
//! **Departures.** The rounding mode is never changed: each radius gets a term for the rounding of its
//! middle, and a factor for its own. Rows and columns are first scaled by powers of two, so that wide
//! ranges fit. An entry with middle and radius 0 is exactly zero, and stays so. After an overflow some
//! radius is infinite or NaN, and every test on it fails. `docs/error-analysis.md` derives the bounds.
//!
//! **Example.** A pivot on the 3 of `[1 1; 3 3]` leaves about 0 ± 10^-15. That proves no sign, and the tree
//! computes the node exactly.

use crate::lanes::Square;
use crate::rows::{Ball, EPSILON, INFLATION, subtract};
use fractions::{Nonzeros, Tableau, Wide};
use pulp::{Arch, Simd, WithSimd};

/// With a diagonal entry less accurate than this, the block is better rebuilt from exact values.
const COARSE: f64 = 1e-7;
const BALANCING_SWEEPS: usize = 40;

/// The exact block with its rows and columns scaled by powers of two.
#[derive(Clone, Debug)]
pub struct Block {
    /// The number of rows.
    pub order: usize,
    /// The entries in doubles, by rows.
    pub middle: Vec<f64>,
    /// For each entry, how far the true one can be from it.
    pub radius: Vec<f64>,
    /// For each index, the exponent of its row's factor less that of its column's.
    pub weight_exponents: Vec<i64>,
}

/// What the doubles can tell of the diagonal.
#[derive(Debug, PartialEq, Eq)]
pub enum Diagonal {
    /// Every entry is positive, and accurate.
    Positive,
    /// The entry at this position is negative.
    NegativeAt(usize),
    /// Neither is proved.
    Open,
}

impl Block {
    /// The active block, if its diagonal is positive.
    pub fn from_tableau(tableau: &Tableau) -> Option<Self> {
        let order = tableau.active();
        if (0..order).any(|i| tableau.sign(i, i) <= 0) {
            return None;
        }
        let entries: Vec<Wide> = (0..order * order).map(|at| tableau.approximate(at / order, at % order)).collect();
        Some(Self::from_entries(&entries, order))
    }

    /// The same for a matrix of normal doubles.
    pub fn from_doubles(matrix: &Nonzeros) -> Option<Self> {
        let order = matrix.order();
        let mut entries = vec![Wide::default(); order * order];
        for i in 0..order {
            let (columns, values) = matrix.double_row(i).filter(|_| matrix.get(i, i).sgn() > 0)?;
            for (&j, &value) in columns.iter().zip(values) {
                entries[i * order + j as usize] = Wide::new(value.is_normal().then_some(value)?, 0);
            }
        }
        Some(Self::from_entries(&entries, order))
    }

    fn from_entries(entries: &[Wide], order: usize) -> Self {
        let rows = balance(entries, order);
        let columns: Vec<i64> = (0..order).map(|i| -entries[i * order + i].exponent() - rows[i]).collect();
        let mut middle = Vec::with_capacity(entries.len());
        for (line, row) in entries.chunks_exact(order.max(1)).zip(&rows) {
            middle.extend(line.iter().zip(&columns).map(|(entry, column)| entry.shifted(row + column).to_f64()));
        }
        let radius =
            entries.iter().zip(&middle).map(|(entry, &middle)| Ball::around(middle, entry.is_zero()).radius).collect();
        let weight_exponents = rows.iter().zip(columns).map(|(row, column)| row - column).collect();
        Self { order, middle, radius, weight_exponents }
    }

    /// The Schur complement of the positions `pivot`, on the positions `keep`, or `None` if some pivot on the way is not clearly positive.
    pub fn descend(&self, pivot: &[usize], keep: &[usize]) -> Option<Self> {
        let step = |from: &Self, keep: &[usize], pivot| Arch::new().dispatch(Step { from, keep, pivot });
        let mut pivots = pivot.to_vec();
        let last = pivots.pop();
        let mut block = step(self, &[keep, &pivots].concat(), last)?;
        for last in (keep.len()..block.order).rev() {
            block = step(&block, &(0..last).collect::<Vec<_>>(), Some(last))?;
        }
        Some(block)
    }

    #[inline(always)]
    fn entry(&self, i: usize, j: usize) -> Ball {
        Ball { middle: self.middle[i * self.order + j], radius: self.radius[i * self.order + j] }
    }

    /// The signs of the diagonal.
    pub fn diagonal(&self) -> Diagonal {
        let entry = |i: usize| (self.middle[i * self.order + i], self.radius[i * self.order + i]);
        if (0..self.order).map(entry).all(|(middle, radius)| radius < COARSE * middle) {
            return Diagonal::Positive;
        }
        (0..self.order)
            .map(entry)
            .position(|(middle, radius)| radius < -middle)
            .map_or(Diagonal::Open, Diagonal::NegativeAt)
    }

    /// Whether these positive weights are proved to make the block definite. `work` is scratch space.
    pub fn is_definite(&self, weights: &[f64], work: &mut Square<f64>) -> bool {
        Arch::new().dispatch(Definiteness { middle: &self.middle, radius: &self.radius, weights, work })
    }

    /// Whether positive weights within a relative 2^-49 of these are proved to make the block definite.
    pub fn is_definite_near(&self, weights: &[f64]) -> bool {
        let widened = |(middle, radius): (&f64, &f64)| (radius + 9.0 * EPSILON * (middle.abs() + radius)) * INFLATION;
        let radius: Vec<f64> = self.middle.iter().zip(&self.radius).map(widened).collect();
        Arch::new().dispatch(Definiteness {
            middle: &self.middle,
            radius: &radius,
            weights,
            work: &mut Square::default(),
        })
    }

    /// False only if the entry is exactly zero.
    #[inline]
    pub fn may_be_nonzero(&self, i: usize, j: usize) -> bool {
        self.radius[i * self.order + j] != 0.0 || self.middle[i * self.order + j] != 0.0
    }

    /// Whether at least `count` entries are known to be zero.
    pub fn has_zeros(&self, count: usize) -> bool {
        Arch::new().dispatch(
            #[inline(always)]
            || self.radius.iter().filter(|&&radius| radius == 0.0).count() >= count,
        )
    }
}

/// A restriction to `keep`, after at most one pivot. A closure would be compiled without the wider instructions.
struct Step<'a> {
    from: &'a Block,
    keep: &'a [usize],
    pivot: Option<usize>,
}

impl WithSimd for Step<'_> {
    type Output = Option<Block>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Option<Block> {
        let Self { from, keep, pivot } = self;
        if pivot.map(|k| from.entry(k, k)).is_some_and(|entry| !entry.is_safe_pivot() || entry.middle < 0.0) {
            return None;
        }
        let (order, runs) = (keep.len(), keep.chunk_by(|a, b| a + 1 == *b).collect::<Vec<_>>());
        let part = |i: usize, run: &[usize]| {
            let places = i * from.order + run[0]..i * from.order + run[0] + run.len();
            (&from.middle[places.clone()], &from.radius[places])
        };
        let (mut middle, mut radius) = (vec![0.0; order * order], vec![0.0; order * order]);
        for (r, &i) in keep.iter().enumerate() {
            let mut at = r * order;
            let pivot = pivot.filter(|&k| !from.entry(i, k).is_zero());
            let multiple = pivot.map(|k| (k, from.entry(i, k).over(from.entry(k, k))));
            for run in &runs {
                let out = (&mut middle[at..][..run.len()], &mut radius[at..][..run.len()]);
                if let Some((k, factor)) = multiple {
                    subtract(out, part(i, run), factor, part(k, run));
                } else {
                    out.0.copy_from_slice(part(i, run).0);
                    out.1.copy_from_slice(part(i, run).1);
                }
                at += run.len();
            }
        }
        let weight_exponents = keep.iter().map(|&at| from.weight_exponents[at]).collect();
        Some(Block { order, middle, radius, weight_exponents })
    }
}

struct Definiteness<'a> {
    middle: &'a [f64],
    radius: &'a [f64],
    weights: &'a [f64],
    work: &'a mut Square<f64>,
}

impl WithSimd for Definiteness<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        crate::definite::is_definite(simd, self.middle, self.radius, self.weights, self.work)
    }
}

/// Row exponents under which, with the diagonal near 1, each row peaks about as high as its column.
fn balance(entries: &[Wide], order: usize) -> Vec<i64> {
    let exponent =
        |i: usize, j: usize| Some(entries[i * order + j]).filter(|entry| !entry.is_zero()).map(Wide::exponent);
    let diagonal = |i: usize| entries[i * order + i].exponent();
    let mut rows: Vec<i64> = (0..order).map(|i| -diagonal(i) / 2).collect();
    for _ in 0..BALANCING_SWEEPS {
        let mut moved = false;
        for i in 0..order {
            let scaled = |i: usize, j: usize| {
                exponent(i, j).filter(|_| i != j).map(|exponent| exponent + rows[i] - rows[j] - diagonal(j))
            };
            let change =
                match ((0..order).filter_map(|j| scaled(i, j)).max(), (0..order).filter_map(|j| scaled(j, i)).max()) {
                    (Some(row), Some(column)) => (column - row) / 2,
                    (row, column) => column.unwrap_or(0).max(0) - row.unwrap_or(0).max(0),
                };
            rows[i] += change;
            moved |= change != 0;
        }
        if !moved {
            break;
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use fractions::number::{from_f64, power_of_two, ratio};
    use fractions::{Budget, Signed};

    #[test]
    fn radii_hold_the_exact_schur_complement() {
        let budget = &Budget::unlimited();
        let mut compared = 0;
        for seed in 0..6000 {
            let tableau = Tableau::new(&fractions::integer_rows(&oracle::sample(seed, 7), budget).unwrap().0);
            let order = tableau.size();
            let Some(whole) = Block::from_tableau(&tableau) else { continue };
            let (keep, pivot): (Vec<usize>, Vec<usize>) = (0..order).partition(|&at| 2 * at < order);
            let Some(block) = whole.descend(&pivot, &keep) else { continue };
            let mut exact = tableau.clone();
            assert_eq!(exact.pivot(&pivot, budget), Ok(1));
            for (i, j) in (0..block.order.pow(2)).map(|at| (at / block.order, at % block.order)) {
                let row_exponent = |k: usize| (whole.weight_exponents[k] - tableau.approximate(k, k).exponent()) / 2;
                let scale = power_of_two(row_exponent(i) + row_exponent(j) - whole.weight_exponents[j]);
                let truth = ratio(exact.numerator(i, j), exact.denominator()) * scale;
                let at = i * block.order + j;
                if let (Some(middle), Some(radius)) = (from_f64(block.middle[at]), from_f64(block.radius[at])) {
                    assert!((truth - middle).magnitude() <= radius, "seed {seed}");
                    compared += 1;
                }
            }
        }
        assert!(compared > 5000);
    }
}
