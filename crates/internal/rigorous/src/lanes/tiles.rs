//! The one inner loop: adding combinations of rows to a tile that is held in registers.
//!
//! The rows of a tile share each load. Every sum runs through the rows in order, so the shape of the tiles
//! changes no rounding.

use super::Real;
use pulp::Simd;
use std::ops::Range;

/// With three vectors a row, a tile fills twelve of the sixteen registers of AVX2.
pub(super) const TILE_ROWS: usize = 4;

/// Ranges of columns whose rows stay in the first cache while all tiles use them.
#[inline(always)]
pub(super) fn strips<S: Simd, T: Real>(stride: usize) -> impl Iterator<Item = Range<usize>> {
    let (lanes, vectors) = (T::lanes::<S>(), stride / T::lanes::<S>());
    let count = vectors.div_ceil(3);
    (0..count).map(move |strip| strip * vectors / count * lanes..(strip + 1) * vectors / count * lanes)
}

/// Writes to each of the `ROWS` rows of `total`, or subtracts from it, a combination of `rows`.
///
/// Only the vectors that cover `columns` change. `factors(k)` holds the factors of row k.
/// With `is_lower`, `rows` are lower triangular, and their zeros are skipped.
#[inline(always)]
pub(super) fn combine<S: Simd, T: Real, const ROWS: usize, const SUBTRACTS: bool>(
    simd: S,
    total: &mut [T],
    columns: Range<usize>,
    (rows, is_lower): (&[T], bool),
    factors: impl Fn(usize) -> [T; ROWS] + Copy,
) {
    let (total, rows) = (T::vectors_mut::<S>(total), T::vectors::<S>(rows));
    let (mut start, end) = (columns.start / T::lanes::<S>(), columns.end.div_ceil(T::lanes::<S>()));
    while start < end {
        let first = if is_lower { start * T::lanes::<S>() } else { 0 };
        start += match end - start {
            1 => strip::<S, T, ROWS, 1, SUBTRACTS>(simd, total, start, rows, first, factors),
            2 | 4 => strip::<S, T, ROWS, 2, SUBTRACTS>(simd, total, start, rows, first, factors),
            _ => strip::<S, T, ROWS, 3, SUBTRACTS>(simd, total, start, rows, first, factors),
        };
    }
}

#[inline(always)]
fn strip<S: Simd, T: Real, const ROWS: usize, const WIDTH: usize, const SUBTRACTS: bool>(
    simd: S,
    total: &mut [T::Vector<S>],
    start: usize,
    rows: &[T::Vector<S>],
    first: usize,
    factors: impl Fn(usize) -> [T; ROWS],
) -> usize {
    let stride = total.len() / ROWS;
    let mut sums = [[T::splat(simd, T::default()); WIDTH]; ROWS];
    if SUBTRACTS {
        for r in 0..ROWS {
            sums[r].copy_from_slice(&total[r * stride + start..][..WIDTH]);
        }
    }
    let (mut k, mut at) = (first, first * stride + start);
    while let Some(row) = rows.get(at..at + WIDTH) {
        let factors = factors(k);
        for r in 0..ROWS {
            let factor = T::splat(simd, factors[r]);
            for c in 0..WIDTH {
                sums[r][c] = T::multiply_add::<S, SUBTRACTS>(simd, factor, row[c], sums[r][c]);
            }
        }
        (k, at) = (k + 1, at + stride);
    }
    for r in 0..ROWS {
        total[r * stride + start..][..WIDTH].copy_from_slice(&sums[r]);
    }
    WIDTH
}

/// The entries of the columns from `column` on, in each row of `cells`.
#[inline(always)]
pub(super) fn columns_from<T: Real, const COUNT: usize>(
    cells: &[T],
    stride: usize,
    column: usize,
) -> impl Fn(usize) -> [T; COUNT] + Copy {
    #[inline(always)]
    move |k| *cells[k * stride + column..].first_chunk().expect("rows are padded to whole tiles")
}
