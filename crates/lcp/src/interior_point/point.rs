//! A point inside the orthant, or a direction, in the scaled problem.

use crate::scaled::Scaled;
use doubles::Solver;
use ndarray::Array1;

#[derive(Clone)]
pub(crate) struct Point {
    pub(crate) u: Array1<f64>,
    pub(crate) v: Array1<f64>,
}

impl Point {
    /// The point with `v = Mu + q`.
    pub(crate) fn feasible(scaled: &Scaled, u: Vec<f64>) -> Self {
        Self { v: Array1::from(scaled.times(&u)) + Array1::from(scaled.q.clone()), u: u.into() }
    }

    pub(crate) fn products(&self) -> Array1<f64> {
        &self.u * &self.v
    }

    pub(crate) fn gap(&self) -> f64 {
        self.u.dot(&self.v) / self.u.len() as f64
    }

    pub(crate) fn moved(&self, length: f64, direction: &Self) -> Self {
        Self { u: &self.u + length * &direction.u, v: &self.v + length * &direction.v }
    }

    /// The longest step, up to 1, that keeps every coordinate from going negative.
    pub(crate) fn room(&self, direction: &Self) -> f64 {
        let pairs = self.u.iter().zip(&direction.u).chain(self.v.iter().zip(&direction.v));
        pairs.filter(|(_, change)| **change < 0.0).fold(1.0, |room, (value, change)| room.min(-value / change))
    }

    /// The diagonal that Newton's system adds to M.
    pub(crate) fn shifts(&self) -> Vec<f64> {
        (&self.v / &self.u).to_vec()
    }

    /// Solves `vΔu + uΔv = change` and `Δv = MΔu - residual`, given the factors for [`Point::shifts`].
    pub(crate) fn direction(
        &self,
        scaled: &Scaled,
        factors: &Solver,
        change: Array1<f64>,
        residual: &Array1<f64>,
    ) -> Option<Self> {
        let u = factors.solve(&(change / &self.u + residual).to_vec())?;
        Some(Self { v: Array1::from(scaled.times(&u)) - residual, u: u.into() })
    }
}

/// κ_M(x), from the products `x ∘ Mx`.
pub(crate) fn kappa(products: &Array1<f64>) -> f64 {
    let positive: f64 = products.iter().filter(|&&product| product > 0.0).sum();
    if products.sum() < 0.0 { -products.sum() / (4.0 * positive) } else { 0.0 }
}
