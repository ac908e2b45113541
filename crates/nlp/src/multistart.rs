//! Local search on model (5) with the 2-norm, from many random starts.
//!
//! Projected gradient steps minimise `Σ p_i + ρ Σ max(p_i, 0)²` on the unit sphere, where
//! `p = x ∘ Mx`, while ρ grows. A point that ends nearly feasible and negative is repaired.

use crate::repair::repair_side;
use fractions::{Budget, Matrix, Random, Stopped, Wide};
use rayon::prelude::*;
use vectors::dot;
use verdict::{Property, Verdict};

const PENALTIES: [f64; 4] = [1e1, 1e3, 1e5, 1e7];
const STEPS_A_PENALTY: usize = 80;
/// A start is not worth an exact LP on more indices than this.
const LARGEST_PROGRAM: usize = 30;

/// Looks for a witness against sufficiency, or one side of it, from `starts` points a side.
///
/// The answer is "no" or "undecided". The starts run in parallel on the current rayon pool.
pub fn multistart(matrix: &Matrix, property: Property, starts: u64, budget: &Budget) -> Verdict {
    let sides: Vec<_> = property.sides().iter().map(|&side| (side, unit_rows(&side.of(matrix)))).collect();
    let start = |seed: u64| {
        for (side, rows) in &sides {
            if let Some(x) = descend(rows, seed, budget)?
                && let Some(witness) = repair_side(matrix, *side, &x, LARGEST_PROGRAM, budget)?
            {
                return Ok(Some(witness));
            }
        }
        budget.add_progress(1.0 / starts as f64);
        Ok::<_, Stopped>(None)
    };
    let found = (0..starts).into_par_iter().find_map_any(|seed| start(seed).transpose());
    found.and_then(Result::ok).map_or(Verdict::Undecided, Verdict::No)
}

/// The rows in doubles, each scaled to a largest entry near 1, which changes no witness.
fn unit_rows(matrix: &Matrix) -> Vec<Vec<f64>> {
    let scale = |row: Vec<Wide>| {
        let top = row.iter().filter(|entry| !entry.is_zero()).map(|entry| entry.exponent()).max().unwrap_or(0);
        row.iter().map(|entry| entry.shifted(-top).to_f64()).collect()
    };
    matrix.view().rows().into_iter().map(|row| scale(row.iter().map(Wide::from).collect())).collect()
}

struct Point {
    x: Vec<f64>,
    products: Vec<f64>,
    image: Vec<f64>,
}

impl Point {
    fn on_sphere(rows: &[Vec<f64>], mut x: Vec<f64>) -> Self {
        let length = dot(&x, &x).sqrt();
        x.iter_mut().for_each(|value| *value /= length);
        let image: Vec<f64> = rows.iter().map(|row| dot(row, &x)).collect();
        Self { products: x.iter().zip(&image).map(|(x, y)| x * y).collect(), x, image }
    }

    fn merit(&self, penalty: f64) -> f64 {
        self.products.iter().map(|p| p + penalty * p.max(0.0).powi(2)).sum()
    }

    /// The gradient along the sphere.
    fn gradient(&self, rows: &[Vec<f64>], penalty: f64) -> Vec<f64> {
        let mut gradient = vec![0.0; rows.len()];
        for (i, row) in rows.iter().enumerate() {
            let weight = 1.0 + 2.0 * penalty * self.products[i].max(0.0);
            gradient[i] += weight * self.image[i];
            gradient.iter_mut().zip(row).for_each(|(total, entry)| *total += weight * self.x[i] * entry);
        }
        let radial = dot(&gradient, &self.x);
        gradient.iter().zip(&self.x).map(|(slope, x)| slope - radial * x).collect()
    }
}

/// The end of one descent, if it looks like a witness.
fn descend(rows: &[Vec<f64>], seed: u64, budget: &Budget) -> Result<Option<Vec<f64>>, Stopped> {
    let mut random = Random::new(seed);
    let mut point = Point::on_sphere(rows, rows.iter().map(|_| random.unit() - 0.5).collect());
    for penalty in PENALTIES {
        let (mut length, mut gradient) = (1.0 / penalty, point.gradient(rows, penalty));
        for _ in 0..STEPS_A_PENALTY {
            budget.check()?;
            let next =
                Point::on_sphere(rows, point.x.iter().zip(&gradient).map(|(x, slope)| x - length * slope).collect());
            if next.merit(penalty) < point.merit(penalty) {
                // The step length of Barzilai and Borwein.
                let next_gradient = next.gradient(rows, penalty);
                let square = dot(&gradient, &gradient);
                length *= (square / (square - dot(&gradient, &next_gradient)).abs()).min(100.0);
                (point, gradient) = (next, next_gradient);
            } else {
                length *= 0.3;
            }
        }
    }
    let worst = point.products.iter().copied().fold(0.0, f64::max);
    Ok((point.products.iter().sum::<f64>() < -2.0 * worst).then_some(point.x))
}
