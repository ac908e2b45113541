//! Small dense matrices for the program at a node. No sum is reordered, so every machine rounds alike.

use vectors::{add_multiple, dot};

/// A square matrix by rows.
#[derive(Clone)]
pub(super) struct Square {
    pub(super) order: usize,
    pub(super) entries: Vec<f64>,
}

impl Square {
    #[inline(always)]
    pub(super) fn zeros(order: usize) -> Self {
        Self { order, entries: vec![0.0; order * order] }
    }

    #[inline(always)]
    pub(super) fn row(&self, i: usize) -> &[f64] {
        &self.entries[i * self.order..][..self.order]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, i: usize) -> &mut [f64] {
        &mut self.entries[i * self.order..][..self.order]
    }

    #[inline(always)]
    pub(super) fn at(&self, i: usize, j: usize) -> f64 {
        self.entries[i * self.order + j]
    }

    #[inline(always)]
    pub(super) fn transposed(&self) -> Self {
        let mut result = Self::zeros(self.order);
        for i in 0..self.order {
            result.entries[i..]
                .iter_mut()
                .step_by(self.order)
                .zip(self.row(i))
                .for_each(|(entry, value)| *entry = *value);
        }
        result
    }

    #[inline(always)]
    pub(super) fn times(&self, right: &Self) -> Self {
        let mut result = Self::zeros(self.order);
        for i in 0..self.order {
            combine(result.row_mut(i), 0, self.row(i), right);
        }
        result
    }

    /// The upper triangular U with `U'U` equal to this symmetric matrix, if it is definite. Below the diagonal is waste.
    #[inline(always)]
    pub(super) fn factored(mut self) -> Option<Self> {
        let (order, mut factors, mut row) = (self.order, Vec::new(), vec![0.0; self.order]);
        for k in 0..order {
            factors.clear();
            factors.extend((0..k).map(|i| -self.at(i, k)));
            row.copy_from_slice(self.row(k));
            combine(&mut row, k, &factors, &self);
            let scale = Some(1.0 / row[k].sqrt()).filter(|scale| scale.is_finite() && *scale > 0.0)?;
            self.row_mut(k).iter_mut().zip(&row).for_each(|(entry, value)| *entry = value * scale);
        }
        Some(self)
    }

    /// For a factor: the logarithm of the determinant of the matrix.
    #[inline(always)]
    pub(super) fn ln_determinant(&self) -> f64 {
        let product = (0..self.order)
            .fold(fractions::Wide::new(1.0, 0), |product, i| product * fractions::Wide::new(self.at(i, i), 0));
        2.0 * product.ln()
    }

    /// For a factor: the solution of the matrix's system.
    #[inline(always)]
    pub(super) fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut x = right.to_vec();
        for k in 0..self.order {
            x[k] /= self.at(k, k);
            let factor = -x[k];
            add_multiple(&mut x[k + 1..], factor, &self.row(k)[k + 1..]);
        }
        for k in (0..self.order).rev() {
            x[k] = (x[k] - dot(&self.row(k)[k + 1..], &x[k + 1..])) / self.at(k, k);
        }
        x
    }

    /// For a factor: the inverse of the matrix.
    #[inline(always)]
    pub(super) fn inverse(&self) -> Self {
        let (mut inverse_factor, mut row) = (Self::zeros(self.order), vec![0.0; self.order]);
        for k in 0..self.order {
            row.fill(0.0);
            row[k] = 1.0;
            combine(&mut row, 0, &(0..k).map(|i| -self.at(i, k)).collect::<Vec<_>>(), &inverse_factor);
            let scale = 1.0 / self.at(k, k);
            inverse_factor.row_mut(k).iter_mut().zip(&row).for_each(|(entry, value)| *entry = value * scale);
        }
        inverse_factor.transposed().times(&inverse_factor)
    }
}

/// Adds the first rows of `matrix` times the `factors` to `sum`, at least from the column `first` on.
///
/// A stretch of columns stays in registers meanwhile.
#[inline(always)]
fn combine(sum: &mut [f64], first: usize, factors: &[f64], matrix: &Square) {
    let mut end = sum.len();
    while end > first {
        end -= match end {
            24.. if end - first > 16 => combine_stretch::<24>(sum, end, factors, matrix),
            16.. if end - first > 8 => combine_stretch::<16>(sum, end, factors, matrix),
            8.. => combine_stretch::<8>(sum, end, factors, matrix),
            4.. => combine_stretch::<4>(sum, end, factors, matrix),
            2.. => combine_stretch::<2>(sum, end, factors, matrix),
            _ => combine_stretch::<1>(sum, end, factors, matrix),
        };
    }
}

#[inline(always)]
fn combine_stretch<const WIDTH: usize>(sum: &mut [f64], end: usize, factors: &[f64], matrix: &Square) -> usize {
    let mut stretch: [f64; WIDTH] = sum[end - WIDTH..end].try_into().expect("it has this width");
    for (&factor, row) in factors.iter().zip(matrix.entries.chunks_exact(matrix.order)) {
        add_multiple(&mut stretch, factor, &row[end - WIDTH..end]);
    }
    sum[end - WIDTH..end].copy_from_slice(&stretch);
    WIDTH
}
