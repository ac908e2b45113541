//! Small square matrices with SIMD rows, for the work done at every node of the tree.
//!
//! The functions are inlined into a caller that has been dispatched on the instruction set. The proof of
//! definiteness uses them in doubles, and the searches for its weights in either precision.

// Most of the items are the usual operations, under their usual names.
#![allow(missing_docs)]

mod corner;
mod products;
mod tiles;

use aligned_vec::{AVec, ConstAlign};
use pulp::Simd;
use std::ops::{Add, Div, Mul, Neg, Sub};
use tiles::TILE_ROWS;

/// A load that straddles two cache lines costs twice as much.
const CACHE_LINE: usize = 64;

/// `f32` or `f64`, with its SIMD operations.
pub trait Real:
    Copy
    + Default
    + PartialOrd
    + From<f32>
    + Into<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    const EPSILON: f64;
    type Vector<S: Simd>: Copy;
    fn vectors<S: Simd>(values: &[Self]) -> &[Self::Vector<S>];
    fn vectors_mut<S: Simd>(values: &mut [Self]) -> &mut [Self::Vector<S>];
    fn splat<S: Simd>(simd: S, value: Self) -> Self::Vector<S>;
    fn sum<S: Simd>(simd: S, vector: Self::Vector<S>) -> Self;
    /// `total + a · b`, or with `SUBTRACTS`, `total - a · b`.
    fn multiply_add<S: Simd, const SUBTRACTS: bool>(
        simd: S,
        a: Self::Vector<S>,
        b: Self::Vector<S>,
        total: Self::Vector<S>,
    ) -> Self::Vector<S>;
    fn root(self) -> Self;
    fn nearest(value: f64) -> Self;

    #[inline(always)]
    fn lanes<S: Simd>() -> usize {
        size_of::<Self::Vector<S>>() / size_of::<Self>()
    }
}

macro_rules! real {
    ($real:ty, $vector:ident, $view:ident, $view_mut:ident, $splat:ident, $sum:ident, $add:ident, $subtract:ident) => {
        impl Real for $real {
            const EPSILON: f64 = <$real>::EPSILON as f64;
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
            fn splat<S: Simd>(simd: S, value: Self) -> S::$vector {
                simd.$splat(value)
            }

            #[inline(always)]
            fn sum<S: Simd>(simd: S, vector: S::$vector) -> Self {
                simd.$sum(vector)
            }

            #[inline(always)]
            fn multiply_add<S: Simd, const SUBTRACTS: bool>(
                simd: S,
                a: S::$vector,
                b: S::$vector,
                total: S::$vector,
            ) -> S::$vector {
                if SUBTRACTS { simd.$subtract(a, b, total) } else { simd.$add(a, b, total) }
            }

            #[inline(always)]
            fn root(self) -> Self {
                self.sqrt()
            }

            #[inline(always)]
            fn nearest(value: f64) -> Self {
                value as Self
            }
        }
    };
}
real!(f32, f32s, as_simd_f32s, as_mut_simd_f32s, splat_f32s, reduce_sum_f32s, mul_add_e_f32s, negate_mul_add_e_f32s);
real!(f64, f64s, as_simd_f64s, as_mut_simd_f64s, splat_f64s, reduce_sum_f64s, mul_add_e_f64s, negate_mul_add_e_f64s);

/// A square matrix, padded with zeros to whole vectors across and whole tiles down.
#[derive(Debug)]
pub struct Square<T> {
    pub order: usize,
    pub stride: usize,
    pub cells: AVec<T, ConstAlign<CACHE_LINE>>,
}

impl<T> Default for Square<T> {
    fn default() -> Self {
        Self { order: 0, stride: 0, cells: AVec::new(CACHE_LINE) }
    }
}

impl<T: Real> Square<T> {
    /// Becomes the zero matrix.
    #[inline(always)]
    pub fn reset<S: Simd>(&mut self, order: usize) {
        (self.order, self.stride) = (order, Self::stride_for::<S>(order));
        let (length, known) = (order.next_multiple_of(TILE_ROWS) * self.stride, self.cells.len());
        self.cells[..length.min(known)].fill(T::default());
        self.cells.resize(length, T::default());
    }

    /// Gets this order. Only the padding is made zero, and the entries are for the caller to overwrite.
    #[inline(always)]
    pub fn reshape<S: Simd>(&mut self, order: usize) {
        if self.stride != Self::stride_for::<S>(order) {
            return self.reset::<S>(order);
        }
        let (stride, old_order) = (self.stride, std::mem::replace(&mut self.order, order));
        self.cells.resize(order.next_multiple_of(TILE_ROWS) * stride, T::default());
        for j in order..old_order {
            for row in self.cells.chunks_exact_mut(stride) {
                row[j] = T::default();
            }
        }
        self.cells[order * stride..].fill(T::default());
    }

    #[inline(always)]
    fn stride_for<S: Simd>(order: usize) -> usize {
        order.next_multiple_of(T::lanes::<S>().max(TILE_ROWS))
    }

    #[inline(always)]
    pub fn at(&self, i: usize, j: usize) -> T {
        self.cells[i * self.stride + j]
    }

    #[inline(always)]
    pub fn set(&mut self, i: usize, j: usize, value: T) {
        self.cells[i * self.stride + j] = value;
    }

    #[inline(always)]
    pub fn row(&self, i: usize) -> &[T] {
        &self.cells[i * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, i: usize) -> &mut [T] {
        &mut self.cells[i * self.stride..][..self.stride]
    }

    /// Becomes the transpose of `other`.
    #[inline(always)]
    pub fn transpose<S: Simd>(&mut self, other: &Self) {
        self.reshape::<S>(other.order);
        let (width, tiles) = (other.stride / TILE_ROWS, other.order.div_ceil(TILE_ROWS));
        let (from, to) = (other.cells.as_chunks::<TILE_ROWS>().0, self.cells.as_chunks_mut::<TILE_ROWS>().0);
        for (j, tile) in to.chunks_exact_mut(TILE_ROWS * width).enumerate() {
            let (upper, lower) = tile.split_at_mut(2 * width);
            let ((first, second), (third, fourth)) = (upper.split_at_mut(width), lower.split_at_mut(width));
            for (i, source) in from.chunks_exact(TILE_ROWS * width).take(tiles).enumerate() {
                let [a, b, c, d] = [source[j], source[width + j], source[2 * width + j], source[3 * width + j]];
                first[i] = [a[0], b[0], c[0], d[0]];
                second[i] = [a[1], b[1], c[1], d[1]];
                third[i] = [a[2], b[2], c[2], d[2]];
                fourth[i] = [a[3], b[3], c[3], d[3]];
            }
        }
    }
}

/// The inner product of two padded rows.
#[inline(always)]
pub fn dot<S: Simd, T: Real>(simd: S, left: &[T], right: &[T]) -> T {
    let mut total = T::splat(simd, T::default());
    for (&a, &b) in T::vectors::<S>(left).iter().zip(T::vectors::<S>(right)) {
        total = T::multiply_add::<S, false>(simd, a, b, total);
    }
    T::sum(simd, total)
}

/// The inner product of each column of `left` with the same column of `right`.
#[inline(always)]
pub fn column_dots<S: Simd, T: Real>(simd: S, left: &Square<T>, right: &Square<T>) -> Vec<T> {
    let mut totals = vec![T::default(); left.stride];
    let (width, sums) = (left.stride / T::lanes::<S>(), T::vectors_mut::<S>(&mut totals));
    let (left, right) = (T::vectors::<S>(&left.cells), T::vectors::<S>(&right.cells));
    for (left, right) in left.chunks_exact(width).zip(right.chunks_exact(width)) {
        for ((sum, &a), &b) in sums.iter_mut().zip(left).zip(right) {
            *sum = T::multiply_add::<S, false>(simd, a, b, *sum);
        }
    }
    totals
}
