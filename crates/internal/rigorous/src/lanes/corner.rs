//! The block of a Cholesky factor that lies on the diagonal of one tile.
//!
//! Each pivot waits for a root and a division. In single numbers that wait is short, and then one pass serves the whole tile.

use super::Real;
use super::tiles::TILE_ROWS;
use pulp::Simd;
use std::ops::Range;

pub(super) struct Corner<T> {
    /// Its upper triangle.
    entries: [[T; TILE_ROWS]; TILE_ROWS],
    /// The reciprocals of its diagonal, and zero for a row of padding.
    reciprocals: [T; TILE_ROWS],
}

impl<T: Real> Corner<T> {
    #[inline(always)]
    fn read(tile: &[T], top: usize) -> Self {
        let stride = tile.len() / TILE_ROWS;
        let mut entries = [[T::default(); TILE_ROWS]; TILE_ROWS];
        for r in 0..TILE_ROWS {
            entries[r].copy_from_slice(&tile[r * stride + top..][..TILE_ROWS]);
        }
        Self { entries, reciprocals: [T::default(); TILE_ROWS] }
    }

    /// That of a finished tile, which starts at row `top`. After so many `rows` comes padding.
    #[inline(always)]
    pub(super) fn of_factor(tile: &[T], top: usize, rows: usize) -> Self {
        let mut corner = Self::read(tile, top);
        for r in 0..TILE_ROWS {
            if r < rows {
                corner.reciprocals[r] = T::from(1.0) / corner.entries[r][r];
            }
        }
        corner
    }

    /// The same for a tile from which the rows above have been subtracted. `None` if a pivot is not positive.
    #[inline(always)]
    pub(super) fn factored(tile: &[T], top: usize, rows: usize) -> Option<Self> {
        let Self { mut entries, mut reciprocals } = Self::read(tile, top);
        for r in 0..TILE_ROWS {
            if r == rows {
                break;
            }
            if entries[r][r].partial_cmp(&T::default()) != Some(std::cmp::Ordering::Greater) {
                return None;
            }
            entries[r][r] = entries[r][r].root();
            reciprocals[r] = T::from(1.0) / entries[r][r];
            for j in r + 1..TILE_ROWS {
                entries[r][j] = entries[r][j] * reciprocals[r];
                for i in r + 1..j + 1 {
                    entries[i][j] = entries[i][j] - entries[r][i] * entries[r][j];
                }
            }
        }
        Some(Self { entries, reciprocals })
    }

    /// Multiplies the vectors that cover `columns` by the inverse of its transpose.
    #[inline(always)]
    pub(super) fn substitute<S: Simd>(&self, simd: S, tile: &mut [T], columns: Range<usize>) {
        let tile = T::vectors_mut::<S>(tile);
        let (stride, zero) = (tile.len() / TILE_ROWS, T::splat(simd, T::default()));
        for column in columns.start / T::lanes::<S>()..columns.end.div_ceil(T::lanes::<S>()) {
            let mut solved = [zero; TILE_ROWS];
            for r in 0..TILE_ROWS {
                let mut rest = tile[r * stride + column];
                for k in 0..r {
                    rest = T::multiply_add::<S, true>(simd, T::splat(simd, self.entries[k][r]), solved[k], rest);
                }
                solved[r] = T::multiply_add::<S, false>(simd, T::splat(simd, self.reciprocals[r]), rest, zero);
                tile[r * stride + column] = solved[r];
            }
        }
    }

    /// Puts it in its place, so that the factor holds the very numbers that were used.
    #[inline(always)]
    pub(super) fn write(&self, tile: &mut [T], top: usize) {
        let stride = tile.len() / TILE_ROWS;
        for r in 0..TILE_ROWS {
            tile[r * stride + top..][..TILE_ROWS].copy_from_slice(&self.entries[r]);
        }
    }
}
