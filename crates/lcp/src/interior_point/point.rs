//! A point inside the orthant, or a direction, in the scaled problem.

use crate::scaled::Scaled;
use ndarray::Array1;

/// A free index has no pair, so it takes no part in the products and the steps to the boundary.
#[derive(Clone)]
pub(crate) struct Point {
    /// Both leave out the free indices.
    pub(crate) u: Array1<f64>,
    pub(crate) v: Array1<f64>,
    /// The u of those.
    pub(crate) free: Array1<f64>,
}

impl Point {
    /// From vectors with an entry for every index.
    pub(crate) fn of(scaled: &Scaled, u: &[f64], v: &[f64]) -> Self {
        let part = |values: &[f64], is_free: bool| {
            (0..values.len()).filter(|&i| scaled.layout.is_free(i) == is_free).map(|i| values[i]).collect()
        };
        Self { u: part(u, false), v: part(v, false), free: part(u, true) }
    }

    /// The reverse, where v is zero at a free index.
    pub(crate) fn whole(&self, scaled: &Scaled) -> [Vec<f64>; 2] {
        let (mut pairs, mut free) = (self.u.iter().zip(&self.v), self.free.iter());
        let next = |i: usize| if scaled.layout.is_free(i) { free.next().zip(Some(&0.0)) } else { pairs.next() };
        <(Vec<f64>, Vec<f64>)>::into((0..scaled.order()).filter_map(next).unzip())
    }

    /// The point with `v = Mu + q`.
    pub(crate) fn feasible(scaled: &Scaled, u: &[f64]) -> Self {
        let v: Vec<f64> = scaled.times(u).iter().zip(&scaled.q).map(|(image, q)| image + q).collect();
        Self::of(scaled, u, &v)
    }

    /// The point with all products `size²`, at which a wide cap leaves all its room.
    pub(crate) fn central(scaled: &Scaled, size: f64) -> Self {
        let mut u: Vec<f64> = (0..scaled.order()).map(|i| if scaled.layout.is_free(i) { 0.0 } else { size }).collect();
        let mut v = vec![size; scaled.order()];
        for (_, multiplier) in scaled.caps() {
            v[multiplier] = size.max(scaled.q[multiplier] - size);
            u[multiplier] = size * size / v[multiplier];
        }
        Self::of(scaled, &u, &v)
    }

    /// `v - Mu - q`, for every index.
    pub(crate) fn residual(&self, scaled: &Scaled) -> Array1<f64> {
        let [u, v] = self.whole(scaled);
        scaled.times(&u).iter().enumerate().map(|(i, image)| v[i] - image - scaled.q[i]).collect()
    }

    pub(crate) fn products(&self) -> Array1<f64> {
        &self.u * &self.v
    }

    /// `Δu ∘ MΔu` for every index, of a direction that removes this residual.
    pub(crate) fn products_with_image(&self, scaled: &Scaled, residual: &Array1<f64>) -> Array1<f64> {
        let [u, v] = self.whole(scaled).map(Array1::from);
        u * (v + residual)
    }

    pub(crate) fn gap(&self) -> f64 {
        self.u.dot(&self.v) / self.u.len() as f64
    }

    pub(crate) fn moved(&self, length: f64, direction: &Self) -> Self {
        let free = &self.free + length * &direction.free;
        Self { u: &self.u + length * &direction.u, v: &self.v + length * &direction.v, free }
    }

    /// The longest step, up to 1, that keeps every coordinate from going negative.
    pub(crate) fn room(&self, direction: &Self) -> f64 {
        let pairs = self.u.iter().zip(&direction.u).chain(self.v.iter().zip(&direction.v));
        pairs.filter(|(_, change)| **change < 0.0).fold(1.0, |room, (value, change)| room.min(-value / change))
    }
}

/// κ_M(x), from the products `x ∘ Mx`.
pub(crate) fn kappa(products: &Array1<f64>) -> f64 {
    let positive: f64 = products.iter().filter(|&&product| product > 0.0).sum();
    if products.sum() < 0.0 { -products.sum() / (4.0 * positive) } else { 0.0 }
}
