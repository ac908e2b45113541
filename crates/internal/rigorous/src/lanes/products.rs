//! Cholesky factors, their inverses and products, a tile of rows at a time.

use super::tiles::{TILE_ROWS, columns_from, combine};
use super::{Real, Square, dot};
use pulp::Simd;

impl<T: Real> Square<T> {
    /// Overwrites the upper triangle with its Cholesky factor. False if a pivot is not positive.
    #[inline(always)]
    pub fn factor<S: Simd>(&mut self, simd: S) -> bool {
        let (order, stride) = (self.order, self.stride);
        for top in (0..order).step_by(TILE_ROWS) {
            let (above, rest) = self.cells.split_at_mut(top * stride);
            let (tile, left) = (&mut rest[..TILE_ROWS * stride], top - top % T::lanes::<S>());
            combine::<S, T, TILE_ROWS, true>(
                simd,
                tile,
                left..stride,
                (above, false),
                columns_from(above, stride, top),
            );
            for i in top..order.min(top + TILE_ROWS) {
                let (above, rest) = tile.split_at_mut((i - top) * stride);
                let row = &mut rest[..stride];
                combine::<S, T, 1, true>(simd, row, left..stride, (above, false), columns_from(above, stride, i));
                if row[i].partial_cmp(&T::default()) != Some(std::cmp::Ordering::Greater) {
                    return false;
                }
                let root = row[i].root();
                scale(simd, &mut row[left..], T::from(1.0) / root);
                row[i] = root;
            }
        }
        true
    }

    /// Solves `U'U x = b` in place, where the upper triangle holds the Cholesky factor U.
    #[inline(always)]
    pub fn solve<S: Simd>(&self, simd: S, b: &mut [T]) {
        let mut x = vec![T::default(); self.stride];
        for i in 0..self.order {
            let (solved, later) = b[i..].split_first_mut().expect("b is as long as a row");
            *solved = *solved / self.at(i, i);
            later.iter_mut().zip(&self.row(i)[i + 1..]).for_each(|(entry, &above)| *entry = *entry - *solved * above);
        }
        for i in (0..self.order).rev() {
            let left = i - i % T::lanes::<S>();
            x[i] = (b[i] - dot(simd, &self.row(i)[left..], &x[left..])) / self.at(i, i);
        }
        b[..self.order].copy_from_slice(&x[..self.order]);
    }

    /// Becomes the lower triangular L with `L'L = (U'U)⁻¹`, for the Cholesky factor U.
    #[inline(always)]
    pub fn invert_factor<S: Simd>(&mut self, simd: S, factor: &Self) {
        let (order, stride) = (factor.order, factor.stride);
        self.reset::<S>(order);
        for top in (0..order).step_by(TILE_ROWS) {
            let (above, rest) = self.cells.split_at_mut(top * stride);
            let (tile, right) = (&mut rest[..TILE_ROWS * stride], (top + TILE_ROWS).next_multiple_of(T::lanes::<S>()));
            combine::<S, T, TILE_ROWS, true>(
                simd,
                tile,
                0..top,
                (above, true),
                columns_from(&factor.cells, stride, top),
            );
            for i in top..order.min(top + TILE_ROWS) {
                let (above, rest) = tile.split_at_mut((i - top) * stride);
                let (row, factors) = (&mut rest[..stride], columns_from(&factor.cells[top * stride..], stride, i));
                row[i] = T::from(1.0);
                combine::<S, T, 1, true>(simd, row, 0..right, (above, false), factors);
                scale(simd, &mut row[..right], T::from(1.0) / factor.at(i, i));
            }
            tile[(order - top).min(TILE_ROWS) * stride..].fill(T::default());
        }
    }

    /// Becomes `lower · right`, for a lower triangular `lower`.
    #[inline(always)]
    pub fn multiply<S: Simd>(&mut self, simd: S, lower: &Self, right: &Self) {
        let stride = lower.stride;
        self.reset::<S>(lower.order);
        for (tile, top) in self.cells.chunks_exact_mut(TILE_ROWS * stride).zip((0..).step_by(TILE_ROWS)) {
            let end = top + TILE_ROWS;
            let rows: [&[T]; TILE_ROWS] = std::array::from_fn(|r| &lower.row(top + r)[..end]);
            combine::<S, T, TILE_ROWS, false>(
                simd,
                tile,
                0..stride,
                (&right.cells[..end * stride], false),
                #[inline(always)]
                |k| [rows[0][k], rows[1][k], rows[2][k], rows[3][k]],
            );
        }
    }

    /// Becomes `left' · lower`, for a lower triangular `lower`.
    #[inline(always)]
    pub fn multiply_transposed<S: Simd>(&mut self, simd: S, left: &Self, lower: &Self) {
        let stride = left.stride;
        self.reset::<S>(left.order);
        for (tile, top) in self.cells.chunks_exact_mut(TILE_ROWS * stride).zip((0..).step_by(TILE_ROWS)) {
            let factors = columns_from(&left.cells, stride, top);
            combine::<S, T, TILE_ROWS, false>(simd, tile, 0..stride, (&lower.cells, true), factors);
        }
    }

    /// The upper triangle becomes that of `other' · other`.
    #[inline(always)]
    pub fn gram<S: Simd>(&mut self, simd: S, other: &Self) {
        let stride = other.stride;
        self.reset::<S>(other.order);
        for (tile, top) in self.cells.chunks_exact_mut(TILE_ROWS * stride).zip((0..).step_by(TILE_ROWS)) {
            let factors = columns_from(&other.cells, stride, top);
            combine::<S, T, TILE_ROWS, false>(simd, tile, top..stride, (&other.cells, false), factors);
        }
    }

    /// Adds the combination of the rows of a lower triangular matrix with these factors to `total`.
    #[inline(always)]
    pub fn add_rows<S: Simd>(&self, simd: S, factors: &[T], total: &mut [T]) {
        let rows = &self.cells[..factors.len() * self.stride];
        combine::<S, T, 1, false>(
            simd,
            total,
            0..self.stride,
            (rows, true),
            #[inline(always)]
            |k| [factors[k]],
        );
    }
}

#[inline(always)]
fn scale<S: Simd, T: Real>(simd: S, row: &mut [T], factor: T) {
    let (factor, zero) = (T::splat(simd, factor), T::splat(simd, T::default()));
    for vector in T::vectors_mut::<S>(row) {
        *vector = T::multiply_add::<S, false>(simd, factor, *vector, zero);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fractions::Random;

    fn agrees_with_plain_loops<S: Simd>(simd: S, order: usize) {
        let random = &mut Random::new(order as u64);
        let [mut a, mut u, mut l, mut la, mut al, mut gram, mut transposed]: [Square<f64>; 7] = Default::default();
        a.reset::<S>(order);
        let pairs = || (0..order).flat_map(|i| (0..order).map(move |j| (i, j)));
        pairs().for_each(|(i, j)| a.set(i, j, random.unit() - 0.5 + if i == j { order as f64 } else { 0.0 }));
        u.gram(simd, &a);
        gram.gram(simd, &a);
        assert!(u.factor(simd));
        l.invert_factor(simd, &u);
        la.multiply(simd, &l, &a);
        al.multiply_transposed(simd, &a, &l);
        transposed.transpose::<S>(&a);
        let sum = |term: &dyn Fn(usize) -> f64| (0..order).map(term).sum::<f64>();
        let is_near = |a: f64, b: f64| (a - b).abs() < 1e-9;
        let upper = |i: usize, j: usize| if i <= j { u.at(i, j) } else { 0.0 };
        for (i, j) in pairs() {
            assert!(i > j || is_near(gram.at(i, j), sum(&|k| a.at(k, i) * a.at(k, j))));
            assert!(i > j || is_near(gram.at(i, j), sum(&|k| upper(k, i) * upper(k, j))));
            assert!(is_near(f64::from(u8::from(i == j)), sum(&|k| upper(k, i) * l.at(k, j))));
            assert!(is_near(la.at(i, j), sum(&|k| l.at(i, k) * a.at(k, j))));
            assert!(is_near(al.at(i, j), sum(&|k| a.at(k, i) * l.at(k, j))));
            assert_eq!(transposed.at(i, j), a.at(j, i));
        }
        let mut x: Vec<f64> = (0..order).map(|i| sum(&|k| gram.at(i.min(k), i.max(k)) * k as f64)).collect();
        u.solve(simd, &mut x);
        assert!((0..order).all(|i| is_near(x[i], i as f64)));
    }

    #[test]
    fn every_shape_of_tile_agrees_with_plain_loops() {
        for order in 1..=42 {
            agrees_with_plain_loops(pulp::Scalar::new(), order);
            agrees_with_plain_loops(pulp::Scalar128b, order);
            agrees_with_plain_loops(pulp::Scalar256b, order);
            agrees_with_plain_loops(pulp::Scalar512b, order);
        }
    }
}
