//! A weighted block, scaled so that its diagonal is 1, in the form that the steps at a node work on.
//!
//! With weights d, the block B is congruent to `A_ij = b_ij √(d_i / d_j) / √(b_ii b_jj)`, whose symmetric part
//! is S. The steps raise `log det(S + σI)` for a shift σ just above the *deficit* `-λ_min(S)`. W is the inverse
//! of `S + σI`. Leaving out index i multiplies that determinant by `W_ii`, and pivoting on it by `(AWA')_ii`.

use pulp::Simd;
use rigorous::lanes::{Real, Square, column_dots, dot};

const POWER_STEPS: usize = 4;

/// Scratch space, whose parts are filled in the order in which they are listed.
#[derive(Debug, Default)]
pub(crate) struct Scaled<T> {
    /// A, whose diagonal is set only when it is factored.
    a: Square<T>,
    transposed: Square<T>,
    factor: Square<T>,
    /// L, with `W = L'L`.
    pub(crate) lower: Square<T>,
    /// `LA'`, where A has the shift on its diagonal.
    pub(crate) product: Square<T>,
}

impl<T: Real> Scaled<T> {
    #[inline(always)]
    pub(crate) fn load<S: Simd>(&mut self, middle: &[f64], weights: &[f64]) {
        let order = weights.len();
        let right: Vec<f64> = (0..order).map(|i| 1.0 / (weights[i] * middle[i * order + i]).sqrt()).collect();
        self.a.reshape::<S>(order);
        for i in 0..order {
            let left = weights[i] * right[i];
            for ((entry, middle), right) in self.a.row_mut(i).iter_mut().zip(&middle[i * order..]).zip(&right) {
                *entry = T::nearest(left * right * middle);
            }
            self.a.set(i, i, T::default());
        }
        self.transposed.transpose::<S>(&self.a);
    }

    /// Multiplies each weight by the square of its entry in `roots`.
    #[inline(always)]
    pub(crate) fn reweigh(&mut self, roots: &[T]) {
        let mut roots = roots.to_vec();
        roots.resize(self.a.stride, T::from(1.0));
        let inverses: Vec<T> = roots.iter().map(|&root| T::from(1.0) / root).collect();
        for (square, left, right) in [(&mut self.a, &roots, &inverses), (&mut self.transposed, &inverses, &roots)] {
            for (row, &left) in square.cells.chunks_exact_mut(right.len()).zip(left) {
                row.iter_mut().zip(right).for_each(|(entry, &right)| *entry = *entry * left * right);
            }
        }
    }

    /// Whether some entry of A, as loaded, exceeds `size` off the diagonal.
    #[inline(always)]
    pub(crate) fn has_entry_beyond(&self, size: T) -> bool {
        self.a.cells.iter().fold(false, |found, &entry| found | (entry * entry > size * size))
    }

    /// For each row of A, the sum of its squares. The diagonal counts as it was last factored.
    #[inline(always)]
    pub(crate) fn squared_row_lengths<S: Simd>(&self, simd: S) -> Vec<T> {
        column_dots(simd, &self.transposed, &self.transposed)
    }

    /// The largest share by which a pivot on `k` changes another diagonal entry.
    #[inline(always)]
    pub(crate) fn largest_change_by_pivot(&self, k: usize) -> f64 {
        let change = |j: usize| (self.a.at(k, j) * self.transposed.at(k, j)).into().abs();
        (0..self.a.order).filter(|&j| j != k).map(change).fold(0.0, f64::max)
    }

    /// Factors `S + σI`. False if that is not definite.
    #[inline(always)]
    pub(crate) fn factor_shifted<S: Simd>(&mut self, simd: S, shift: T) -> bool {
        for i in 0..self.a.order {
            self.a.set(i, i, T::from(1.0) + shift);
            self.transposed.set(i, i, T::from(1.0) + shift);
        }
        self.factor.reshape::<S>(self.a.order);
        for ((entry, &a), &b) in self.factor.cells.iter_mut().zip(&self.a.cells[..]).zip(&self.transposed.cells[..]) {
            *entry = T::from(0.5) * (a + b);
        }
        self.factor.factor(simd)
    }

    /// The position of the least pivot in the last factor.
    pub(crate) fn least_pivot(&self) -> usize {
        let pivot = |i: usize| -> f64 { self.factor.at(i, i).into() };
        (0..self.factor.order).min_by(|&i, &j| pivot(i).total_cmp(&pivot(j))).unwrap_or(0)
    }

    /// Fills in L and `LA'` from the last factor.
    #[inline(always)]
    pub(crate) fn invert<S: Simd>(&mut self, simd: S) {
        self.lower.invert_factor(simd, &self.factor);
        self.product.multiply(simd, &self.lower, &self.transposed);
    }
}

impl Scaled<f32> {
    /// The largest eigenvalue of W, from below, by the power method. `diagonal` is that of W.
    #[inline(always)]
    pub(crate) fn inverse_norm<S: Simd>(&self, simd: S, diagonal: &[f32]) -> f32 {
        let lower = &self.lower;
        let heaviest = (0..lower.order).max_by(|&i, &j| diagonal[i].total_cmp(&diagonal[j])).unwrap_or(0);
        let mut half: Vec<f32> = (0..lower.order).map(|i| lower.at(i, heaviest)).collect();
        let (mut x, mut norm) = (vec![0.0; lower.stride], 0.0);
        for round in 0..POWER_STEPS {
            for (i, entry) in half.iter_mut().enumerate().filter(|_| round > 0) {
                let end = (i + 1).next_multiple_of(f32::lanes::<S>());
                *entry = dot(simd, &lower.row(i)[..end], &x) / norm;
            }
            lower.combine_rows(simd, &half, &mut x);
            norm = dot(simd, &x, &x).sqrt();
        }
        norm
    }
}
