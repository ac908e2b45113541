//! Proves in doubles that a weighted form is positive definite once squares of x and of Mx are added.
//!
//! Each entry of the form gets a radius from the sizes of its terms, and [`crate::definite`] does the rest.
//! `docs/error-analysis.md` derives the bound.

use crate::definite::is_definite;
use crate::lanes::Square;
use fractions::{Nonzeros, Wide};
use pulp::{Arch, Simd, WithSimd};

/// The binary logarithms of all scaled numbers must lie within this, or they must be zero.
const RANGE: i64 = 200;
/// Far above what underflow can lose within that range, and far below any diagonal entry that is accepted.
const FLOOR: f64 = 1e-120;
/// The roundings in one term, in units of twice the unit roundoff.
const ROUNDINGS: usize = 16;

/// `CMC` in doubles, for powers of two C that bring the diagonal near 1. That keeps the products `x_i y_i`.
pub struct Rounded {
    /// The number of rows.
    pub order: usize,
    /// By rows. They are NaN if the matrix is out of range.
    pub entries: Vec<f64>,
    /// The exponents of C. A ratio `y_i / x_i` of M is multiplied by the square of `c_i`.
    pub exponents: Vec<i64>,
}

impl Rounded {
    /// Any matrix may be given, but nothing is proved for one whose entries are too far apart.
    pub fn new(matrix: &Nonzeros) -> Self {
        let order = matrix.order();
        let exponents: Vec<i64> = (0..order).map(|i| -matrix.get(i, i).wide().exponent().div_euclid(2)).collect();
        let mut entries = vec![0.0; order * order];
        for (i, j, entry) in matrix.entries() {
            entries[i * order + j] = in_range(entry.wide().shifted(exponents[i] + exponents[j]));
        }
        Self { order, entries, exponents }
    }

    /// The coefficients of `x_i²` and `y_i²` in the square that a range of `|y_i / x_i|` gives, after the scaling.
    pub fn square(&self, i: usize, (low, high): (f64, f64)) -> (f64, f64) {
        let scaled = |ratio: f64| {
            if ratio.is_subnormal() { f64::NAN } else { in_range(Wide::new(ratio, 2 * self.exponents[i])) }
        };
        if high == f64::INFINITY {
            return (scaled(low), 0.0);
        }
        let on_y = 1.0 / (scaled(low) + scaled(high));
        (scaled(low) * scaled(high) * on_y, on_y)
    }

    /// Whether the sum over i of `weights[i] · x_i y_i` and `bonuses[i]` times the square of `ranges[i]` is definite.
    pub fn is_definite(&self, weights: &[f64], bonuses: &[f64], ranges: &[(f64, f64)]) -> bool {
        Arch::new().dispatch(Task { rounded: self, weights, bonuses, ranges })
    }
}

fn in_range(value: Wide) -> f64 {
    if value.is_zero() || value.exponent().abs() <= RANGE { value.to_f64() } else { f64::NAN }
}

struct Task<'a> {
    rounded: &'a Rounded,
    weights: &'a [f64],
    bonuses: &'a [f64],
    ranges: &'a [(f64, f64)],
}

impl WithSimd for Task<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        let order = self.rounded.order;
        let (mut middle, mut size) = (vec![0.0; order * order], vec![0.0; order * order]);
        let mut add = |i: usize, first: usize, factor: f64, terms: &[f64]| {
            let places = i * order + first..(i + 1) * order;
            for ((middle, size), term) in middle[places.clone()].iter_mut().zip(&mut size[places]).zip(terms) {
                *middle += factor * term;
                *size += (factor * term).abs();
            }
        };
        for (k, row) in self.rounded.entries.chunks_exact(order).enumerate() {
            add(k, 0, self.weights[k], row);
            let ((on_x, on_y), bonus) = (self.rounded.square(k, self.ranges[k]), self.bonuses[k]);
            add(k, k, bonus, &[on_x]);
            if bonus * on_y != 0.0 {
                (0..order).for_each(|i| add(i, 0, bonus * on_y * row[i], row));
            }
        }
        size.iter_mut().for_each(|size| *size = *size * (order + ROUNDINGS) as f64 * f64::EPSILON + FLOOR);
        is_definite(simd, &middle, &size, &vec![1.0; order], &mut Square::default())
    }
}
