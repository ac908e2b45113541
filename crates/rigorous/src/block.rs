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

use arithmetic::{Tableau, Wide};
use pulp::{Arch, Simd, WithSimd};

/// Twice the unit roundoff.
const EPSILON: f64 = f64::EPSILON;
/// The least radius of a nonzero multiplier. Its square is a normal number that outweighs any underflow.
const FLOOR: f64 = 1e-120;
/// Makes up for the rounding in the radii themselves.
const INFLATION: f64 = 1.0 + 16.0 * EPSILON;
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
        let rows = balance(&entries, order);
        let columns: Vec<i64> = (0..order).map(|i| -entries[i * order + i].exponent() - rows[i]).collect();
        let scale = |(at, entry): (usize, &Wide)| entry.shifted(rows[at / order] + columns[at % order]).to_f64();
        let middle: Vec<f64> = entries.iter().enumerate().map(scale).collect();
        let error = |(entry, middle): (&Wide, &f64)| {
            if entry.is_zero() { 0.0 } else { 2.0 * EPSILON * middle.abs() + FLOOR * FLOOR }
        };
        let radius = entries.iter().zip(&middle).map(error).collect();
        Some(Self {
            order,
            middle,
            radius,
            weight_exponents: rows.iter().zip(columns).map(|(row, column)| row - column).collect(),
        })
    }

    /// The Schur complement of the positions `pivot`, on the positions `keep`, or `None` if some pivot on the way is not clearly positive.
    pub fn descend(&self, pivot: &[usize], keep: &[usize]) -> Option<Self> {
        let positions: Vec<usize> = keep.iter().chain(pivot).copied().collect();
        let size = positions.len();
        let runs: Vec<&[usize]> = positions.chunk_by(|a, b| a + 1 == *b).collect();
        let gather = |values: &[f64]| {
            let mut gathered = Vec::with_capacity(size * size);
            for &i in &positions {
                let row = &values[i * self.order..][..self.order];
                runs.iter().for_each(|run| gathered.extend_from_slice(&row[run[0]..][..run.len()]));
            }
            gathered
        };
        let weight_exponents = keep.iter().map(|&at| self.weight_exponents[at]).collect();
        let mut block =
            Self { order: size, middle: gather(&self.middle), radius: gather(&self.radius), weight_exponents };
        pivot.iter().all(|_| Arch::new().dispatch(Elimination(&mut block))).then_some(block)
    }

    /// Becomes the Schur complement of the last diagonal entry, if that is clearly positive.
    #[inline(always)]
    fn eliminate_last(&mut self) -> bool {
        let (size, last) = (self.order, self.order - 1);
        let (pivot, pivot_radius) = (self.middle[size * size - 1], self.radius[size * size - 1]);
        if !(pivot > 2.0 * pivot_radius && pivot > FLOOR && pivot < 1.0 / FLOOR) {
            return false;
        }
        let above = self.middle[last * size..][..last].to_vec();
        let floored =
            |(&middle, &radius): (&f64, &f64)| if middle == 0.0 && radius == 0.0 { 0.0 } else { radius + FLOOR };
        let above_radius: Vec<f64> = above.iter().zip(&self.radius[last * size..]).map(floored).collect();
        for i in 0..last {
            let (left, left_radius) = (self.middle[i * size + last], self.radius[i * size + last]);
            self.middle.copy_within(i * size..i * size + last, i * last);
            self.radius.copy_within(i * size..i * size + last, i * last);
            if left == 0.0 && left_radius == 0.0 {
                continue;
            }
            let factor = left / pivot;
            let factor_radius = (left_radius + factor.abs() * pivot_radius) / (pivot - pivot_radius)
                + 2.0 * EPSILON * factor.abs()
                + FLOOR;
            let largest_factor = factor.abs() + factor_radius;
            let row = self.middle[i * last..][..last].iter_mut().zip(&mut self.radius[i * last..][..last]);
            for ((middle, radius), (above, above_radius)) in row.zip(above.iter().zip(&above_radius)) {
                *middle -= factor * above;
                *radius =
                    (*radius + factor_radius * above.abs() + largest_factor * above_radius + EPSILON * middle.abs())
                        * INFLATION;
            }
        }
        self.order = last;
        self.middle.truncate(last * last);
        self.radius.truncate(last * last);
        true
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

    /// Whether positive weights within a relative 2^-49 of these are proved to make the block definite.
    pub fn is_definite_near(&self, weights: &[f64]) -> bool {
        let widened = |(middle, radius): (&f64, &f64)| (radius + 9.0 * EPSILON * (middle.abs() + radius)) * INFLATION;
        let radius: Vec<f64> = self.middle.iter().zip(&self.radius).map(widened).collect();
        crate::definite::is_definite(pulp::Scalar::new(), &self.middle, &radius, weights, &mut Default::default())
    }

    /// False only if the entry is exactly zero.
    pub fn may_be_nonzero(&self, i: usize, j: usize) -> bool {
        self.radius[i * self.order + j] != 0.0 || self.middle[i * self.order + j] != 0.0
    }

    /// The number of entries that are known to be zero.
    pub fn zeros(&self) -> usize {
        self.radius.iter().filter(|&&radius| radius == 0.0).count()
    }
}

/// A closure would be called through a shim that is compiled without the wider instructions.
struct Elimination<'a>(&'a mut Block);

impl WithSimd for Elimination<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> bool {
        self.0.eliminate_last()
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
    use arithmetic::number::{from_f64, power_of_two, ratio};
    use arithmetic::{Budget, Signed};

    #[test]
    fn radii_hold_the_exact_schur_complement() {
        let budget = &Budget::unlimited();
        let mut compared = 0;
        for seed in 0..6000 {
            let tableau = Tableau::new(&arithmetic::integer_rows(&oracle::sample(seed, 7), budget).unwrap().0);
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
