//! Cholesky factors, their inverses and products, a tile of rows at a time.

use super::corner::Corner;
use super::tiles::{TILE_ROWS, columns_from, combine, strips};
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
            let Some(corner) = Corner::factored(tile, top, order - top) else { return false };
            corner.substitute(simd, tile, left..stride);
            corner.write(tile, top);
        }
        true
    }

    /// Solves `Ux = b` in place, where U is the leading part of the upper triangle that is as large as b.
    #[inline(always)]
    pub fn solve_upper<S: Simd>(&self, simd: S, b: &mut [T]) {
        let mut x = vec![T::default(); self.stride];
        for top in (0..b.len()).step_by(TILE_ROWS).rev() {
            let (left, bottom) = (top - top % T::lanes::<S>(), b.len().min(top + TILE_ROWS));
            // These products do not wait for one another, as they would row by row.
            for i in top..bottom {
                b[i] = b[i] - dot(simd, &self.row(i)[left..], &x[left..]);
            }
            for i in (top..bottom).rev() {
                x[i] = b[i] * (T::from(1.0) / self.at(i, i));
                for k in top..i {
                    b[k] = b[k] - self.at(k, i) * x[i];
                }
            }
        }
        b.copy_from_slice(&x[..b.len()]);
    }

    /// Becomes the lower triangular L with `L'L = (U'U)⁻¹`, for the Cholesky factor U.
    #[inline(always)]
    pub fn invert_factor<S: Simd>(&mut self, simd: S, factor: &Self) {
        let (order, stride) = (factor.order, factor.stride);
        self.reset::<S>(order);
        for i in 0..order {
            self.set(i, i, T::from(1.0));
        }
        for top in (0..order).step_by(TILE_ROWS) {
            let (above, rest) = self.cells.split_at_mut(top * stride);
            let tile = &mut rest[..TILE_ROWS * stride];
            combine::<S, T, TILE_ROWS, true>(
                simd,
                tile,
                0..top,
                (above, true),
                columns_from(&factor.cells, stride, top),
            );
            let corner = Corner::of_factor(&factor.cells[top * stride..][..TILE_ROWS * stride], top, order - top);
            corner.substitute(simd, tile, 0..top + TILE_ROWS);
        }
    }

    /// Becomes `lower · right`, for a lower triangular `lower`.
    #[inline(always)]
    pub fn multiply<S: Simd>(&mut self, simd: S, lower: &Self, right: &Self) {
        let stride = lower.stride;
        self.reshape::<S>(lower.order);
        for columns in strips::<S, T>(stride) {
            for (tile, top) in self.cells.chunks_exact_mut(TILE_ROWS * stride).zip((0..).step_by(TILE_ROWS)) {
                let end = top + TILE_ROWS;
                let rows: [&[T]; TILE_ROWS] = std::array::from_fn(|r| &lower.row(top + r)[..end]);
                combine::<S, T, TILE_ROWS, false>(
                    simd,
                    tile,
                    columns.clone(),
                    (&right.cells[..end * stride], false),
                    #[inline(always)]
                    |k| [rows[0][k], rows[1][k], rows[2][k], rows[3][k]],
                );
            }
        }
    }

    /// Becomes `lower' · right`, for a lower triangular `lower`.
    #[inline(always)]
    pub fn multiply_transposed<S: Simd>(&mut self, simd: S, lower: &Self, right: &Self, is_right_lower: bool) {
        let stride = lower.stride;
        self.reshape::<S>(lower.order);
        for columns in strips::<S, T>(stride) {
            for (tile, top) in self.cells.chunks_exact_mut(TILE_ROWS * stride).zip((0..).step_by(TILE_ROWS)) {
                // The rows before this one have only zeros where they matter.
                let first = if is_right_lower { top.max(columns.start) } else { top } * stride;
                let factors = columns_from(&lower.cells[first..], stride, top);
                combine::<S, T, TILE_ROWS, false>(simd, tile, columns.clone(), (&right.cells[first..], false), factors);
            }
        }
    }

    /// The upper triangle becomes that of `other' · other`. What lies below it has no meaning.
    #[inline(always)]
    pub fn gram<S: Simd>(&mut self, simd: S, other: &Self) {
        let stride = other.stride;
        self.reshape::<S>(other.order);
        for columns in strips::<S, T>(stride) {
            for (tile, top) in self.cells.chunks_exact_mut(TILE_ROWS * stride).zip((0..columns.end).step_by(TILE_ROWS))
            {
                let (factors, columns) = (columns_from(&other.cells, stride, top), top.max(columns.start)..columns.end);
                combine::<S, T, TILE_ROWS, false>(simd, tile, columns, (&other.cells, false), factors);
            }
        }
    }

    /// Writes the combination of the rows of a lower triangular matrix with these factors to `total`.
    #[inline(always)]
    pub fn combine_rows<S: Simd>(&self, simd: S, factors: &[T], total: &mut [T]) {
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

#[cfg(test)]
mod tests {
    use super::*;
    use fractions::Random;

    fn agrees_with_plain_loops<S: Simd>(simd: S, order: usize) {
        let random = &mut Random::new(order as u64);
        let [mut a, mut u, mut l, mut la, mut al, mut gram, mut transposed, mut inverse]: [Square<f64>; 8] =
            Default::default();
        a.reset::<S>(order);
        let pairs = || (0..order).flat_map(|i| (0..order).map(move |j| (i, j)));
        pairs().for_each(|(i, j)| a.set(i, j, random.unit() - 0.5 + if i == j { order as f64 } else { 0.0 }));
        u.gram(simd, &a);
        gram.gram(simd, &a);
        assert!(u.factor(simd));
        l.invert_factor(simd, &u);
        la.multiply(simd, &l, &a);
        al.multiply_transposed(simd, &l, &a, false);
        inverse.multiply_transposed(simd, &l, &l, true);
        transposed.transpose::<S>(&a);
        let sum = |term: &dyn Fn(usize) -> f64| (0..order).map(term).sum::<f64>();
        let is_near = |a: f64, b: f64| (a - b).abs() < 1e-9;
        let upper = |i: usize, j: usize| if i <= j { u.at(i, j) } else { 0.0 };
        for (i, j) in pairs() {
            assert!(i > j || is_near(gram.at(i, j), sum(&|k| a.at(k, i) * a.at(k, j))));
            assert!(i > j || is_near(gram.at(i, j), sum(&|k| upper(k, i) * upper(k, j))));
            assert!(is_near(f64::from(u8::from(i == j)), sum(&|k| upper(k, i) * l.at(k, j))));
            assert!(is_near(la.at(i, j), sum(&|k| l.at(i, k) * a.at(k, j))));
            assert!(is_near(al.at(i, j), sum(&|k| l.at(k, i) * a.at(k, j))));
            assert!(is_near(inverse.at(i, j), sum(&|k| l.at(k, i) * l.at(k, j))));
            assert_eq!(transposed.at(i, j), a.at(j, i));
        }
        let mut x: Vec<f64> = (0..order).map(|i| sum(&|k| upper(i, k) * k as f64)).collect();
        u.solve_upper(simd, &mut x);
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
