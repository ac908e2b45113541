//! Small square matrices with SIMD rows, for the work done at every node of the tree.
//!
//! Everything reduces to adding a combination of rows to a row that is held in registers. The
//! functions are inlined into a caller that has been dispatched on the instruction set. The proof of
//! definiteness uses them in doubles, and the search for its weights in single precision.

// Most of the items are the usual operations, under their usual names.
#![allow(missing_docs)]

use pulp::Simd;
use std::ops::{Div, Mul, Neg, Range};

/// With three vectors a row, a tile fills twelve of the sixteen registers of AVX2.
const TILE_ROWS: usize = 4;

/// `f32` or `f64`, with its SIMD operations.
pub trait Real:
    Copy + Default + PartialOrd + From<f32> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    type Vector<S: Simd>: Copy;
    fn vectors<S: Simd>(values: &[Self]) -> &[Self::Vector<S>];
    fn vectors_mut<S: Simd>(values: &mut [Self]) -> &mut [Self::Vector<S>];
    /// `factor · vector + total`.
    fn multiply_add<S: Simd>(simd: S, factor: Self, vector: Self::Vector<S>, total: Self::Vector<S>)
    -> Self::Vector<S>;
    fn root(self) -> Self;

    #[inline(always)]
    fn lanes<S: Simd>() -> usize {
        size_of::<Self::Vector<S>>() / size_of::<Self>()
    }
}

macro_rules! real {
    ($real:ty, $vector:ident, $view:ident, $view_mut:ident, $splat:ident, $multiply_add:ident) => {
        impl Real for $real {
            type Vector<S: Simd> = S::$vector;

            #[inline(always)]
            fn vectors<S: Simd>(values: &[Self]) -> &[S::$vector] {
                S::$view(values).0
            }

            #[inline(always)]
            fn vectors_mut<S: Simd>(values: &mut [Self]) -> &mut [S::$vector] {
                S::$view_mut(values).0
            }

            #[inline(always)]
            fn multiply_add<S: Simd>(simd: S, factor: Self, vector: S::$vector, total: S::$vector) -> S::$vector {
                simd.$multiply_add(simd.$splat(factor), vector, total)
            }

            #[inline(always)]
            fn root(self) -> Self {
                self.sqrt()
            }
        }
    };
}
real!(f32, f32s, as_simd_f32s, as_mut_simd_f32s, splat_f32s, mul_add_e_f32s);
real!(f64, f64s, as_simd_f64s, as_mut_simd_f64s, splat_f64s, mul_add_e_f64s);

/// A square matrix whose rows are padded with zeros to whole vectors.
#[derive(Debug, Default)]
pub struct Square<T> {
    pub order: usize,
    pub stride: usize,
    pub cells: Vec<T>,
}

impl<T: Real> Square<T> {
    /// Becomes the zero matrix.
    #[inline(always)]
    pub fn reset<S: Simd>(&mut self, order: usize) {
        (self.order, self.stride) = (order, order.next_multiple_of(T::lanes::<S>()));
        self.cells.clear();
        self.cells.resize(order * self.stride, T::default());
    }

    #[inline(always)]
    pub fn at(&self, i: usize, j: usize) -> T {
        self.cells[i * self.stride + j]
    }

    #[inline(always)]
    pub fn row(&self, i: usize) -> &[T] {
        &self.cells[i * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, i: usize) -> &mut [T] {
        &mut self.cells[i * self.stride..][..self.stride]
    }

    /// Overwrites the upper triangle with its Cholesky factor. False if a pivot is not positive.
    #[inline(always)]
    pub fn factor<S: Simd>(&mut self, simd: S) -> bool {
        let stride = self.stride;
        for i in 0..self.order {
            let (above, rest) = self.cells.split_at_mut(i * stride);
            let row = &mut rest[..stride];
            add_combination(simd, row, i..stride, above, above.chunks_exact(stride).map(|earlier| -earlier[i]));
            if row[i].partial_cmp(&T::default()) != Some(std::cmp::Ordering::Greater) {
                return false;
            }
            let root = row[i].root();
            let scale = T::from(1.0) / root;
            let start = i - i % T::lanes::<S>();
            row[start..].iter_mut().for_each(|entry| *entry = *entry * scale);
            row[start..i].fill(T::default());
            row[i] = root;
        }
        true
    }

    /// Becomes the lower triangular L with `L'L = (U'U)⁻¹`, for the Cholesky factor U.
    #[inline(always)]
    pub fn invert_factor<S: Simd>(&mut self, simd: S, factor: &Self) {
        let (order, stride) = (factor.order, factor.stride);
        // The rows above a strip of columns are zero there.
        let strip = 4 * T::lanes::<S>().max(4);
        self.reset::<S>(order);
        for i in 0..order {
            let (above, rest) = self.cells.split_at_mut(i * stride);
            let row = &mut rest[..stride];
            row[i] = T::from(1.0);
            for start in (0..i).step_by(strip) {
                let multipliers = factor.cells[start * stride..].chunks_exact(stride).map(|earlier| -earlier[i]);
                add_combination(simd, row, start..i.min(start + strip), &above[start * stride..], multipliers);
            }
            let scale = T::from(1.0) / factor.at(i, i);
            row[..(i + 1).next_multiple_of(T::lanes::<S>())].iter_mut().for_each(|entry| *entry = *entry * scale);
        }
    }

    /// Becomes `lower · right`, for a lower triangular `lower`.
    #[inline(always)]
    pub fn multiply<S: Simd>(&mut self, simd: S, lower: &Self, right: &Self) {
        let (order, stride) = (lower.order, lower.stride);
        self.reset::<S>(order);
        let (width, tiled) = (stride / T::lanes::<S>(), order - order % TILE_ROWS);
        let mut start = 0;
        while start < width {
            start += match width - start {
                1 => self.multiply_strip::<S, 1>(simd, lower, right, start),
                2 | 4 => self.multiply_strip::<S, 2>(simd, lower, right, start),
                _ => self.multiply_strip::<S, 3>(simd, lower, right, start),
            };
        }
        for i in tiled..order {
            right.add_rows(simd, &lower.row(i)[..=i], self.row_mut(i));
        }
    }

    /// `WIDTH` vectors of the product's rows, in tiles whose rows share each load from `right`.
    #[inline(always)]
    fn multiply_strip<S: Simd, const WIDTH: usize>(
        &mut self,
        simd: S,
        lower: &Self,
        right: &Self,
        start: usize,
    ) -> usize {
        let (width, right) = (self.stride / T::lanes::<S>(), T::vectors::<S>(&right.cells));
        for (number, tile) in T::vectors_mut::<S>(&mut self.cells).chunks_exact_mut(TILE_ROWS * width).enumerate() {
            let (first, end) = (number * TILE_ROWS, (number + 1) * TILE_ROWS);
            let factors: [&[T]; TILE_ROWS] = std::array::from_fn(|r| &lower.row(first + r)[..end]);
            let mut sums = [[tile[start]; WIDTH]; TILE_ROWS];
            for (k, row) in (0..end).zip(right.chunks_exact(width)) {
                let row = &row[start..][..WIDTH];
                for r in 0..TILE_ROWS {
                    for c in 0..WIDTH {
                        sums[r][c] = T::multiply_add(simd, factors[r][k], row[c], sums[r][c]);
                    }
                }
            }
            for r in 0..TILE_ROWS {
                tile[r * width + start..][..WIDTH].copy_from_slice(&sums[r]);
            }
        }
        WIDTH
    }

    /// Adds the combination of the rows with these factors to `total`.
    #[inline(always)]
    pub fn add_rows<S: Simd>(&self, simd: S, factors: &[T], total: &mut [T]) {
        add_combination(simd, total, 0..self.stride, &self.cells, factors.iter().copied());
    }
}

/// Adds to the vectors of `total` that cover `columns`. The `rows` are as long as `total`.
#[inline(always)]
fn add_combination<S: Simd, T: Real>(
    simd: S,
    total: &mut [T],
    columns: Range<usize>,
    rows: &[T],
    factors: impl Iterator<Item = T> + Clone,
) {
    let (total, rows) = (T::vectors_mut::<S>(total), T::vectors::<S>(rows));
    let (mut start, end) = (columns.start / T::lanes::<S>(), columns.end.div_ceil(T::lanes::<S>()));
    while start < end {
        let factors = factors.clone();
        start += match end - start {
            1 => add_strip::<S, T, 1>(simd, total, start, rows, factors),
            2 => add_strip::<S, T, 2>(simd, total, start, rows, factors),
            3 => add_strip::<S, T, 3>(simd, total, start, rows, factors),
            4 => add_strip::<S, T, 4>(simd, total, start, rows, factors),
            5 | 9 | 10 => add_strip::<S, T, 5>(simd, total, start, rows, factors),
            6 | 11 | 12 => add_strip::<S, T, 6>(simd, total, start, rows, factors),
            7 => add_strip::<S, T, 7>(simd, total, start, rows, factors),
            _ => add_strip::<S, T, 8>(simd, total, start, rows, factors),
        };
    }
}

#[inline(always)]
fn add_strip<S: Simd, T: Real, const WIDTH: usize>(
    simd: S,
    total: &mut [T::Vector<S>],
    start: usize,
    rows: &[T::Vector<S>],
    factors: impl Iterator<Item = T>,
) -> usize {
    let stride = total.len();
    let strip = &mut total[start..][..WIDTH];
    let mut sums: [T::Vector<S>; WIDTH] = std::array::from_fn(|k| strip[k]);
    for (row, factor) in rows.chunks_exact(stride).zip(factors) {
        let row = &row[start..][..WIDTH];
        for k in 0..WIDTH {
            sums[k] = T::multiply_add(simd, factor, row[k], sums[k]);
        }
    }
    strip.copy_from_slice(&sums);
    WIDTH
}

/// The inner product of two padded rows.
#[inline(always)]
pub fn dot<S: Simd>(simd: S, left: &[f32], right: &[f32]) -> f32 {
    let mut total = simd.splat_f32s(0.0);
    for (&a, &b) in S::as_simd_f32s(left).0.iter().zip(S::as_simd_f32s(right).0) {
        total = simd.mul_add_e_f32s(a, b, total);
    }
    simd.reduce_sum_f32s(total)
}

/// The inner product of each column of `left` with the same column of `right`.
#[inline(always)]
pub fn column_dots<S: Simd>(simd: S, left: &Square<f32>, right: &Square<f32>) -> Vec<f32> {
    let mut totals = vec![0.0; left.stride];
    let sums = S::as_mut_simd_f32s(&mut totals).0;
    let rows = |square| S::as_simd_f32s(square).0.chunks_exact(left.stride / f32::lanes::<S>());
    for (left, right) in rows(&left.cells).zip(rows(&right.cells)) {
        for ((sum, &a), &b) in sums.iter_mut().zip(left).zip(right) {
            *sum = simd.mul_add_e_f32s(a, b, *sum);
        }
    }
    totals
}
