//! The weights of least spread that make a form definite, by one run of a barrier method.
//!
//! **Idea and source.** With the weights d between s and 1, Newton's method follows the minimisers of
//! `-τ·log s - log det(DM + M'D) - Σ log(d_i - s) - Σ log(1 - d_i)` as τ grows. On that path `log(1/s)` is within `3n/τ`
//! of the least. With W the inverse of the form, its leading eigenvector tends to the vector of the largest handicap.
//!
//! **Departure.** Each step is taken in relative changes, on the matrix `A = √D·M/√D`. So the weights may span any range.
//!
//! **Example.** For `[1 0; 4 1]` the spread falls to 4, and the vector turns to (1, -2).

use crate::search::leading_eigenvector;
use budget::{Budget, Stopped, work};
use doubles::{Cholesky, product};
use ndarray::{Array1, Array2};

/// The first weights keep this far from their limits.
const FIRST_ROOM: f64 = 1.05;
const GROWTH: f64 = 6.0;
/// Below this squared Newton decrement a point counts as on the path.
const CENTRED: f64 = 1.0;
const STEPS_A_STAGE: usize = 80;
/// The share of the way to a limit that a step may go.
const TO_THE_LIMIT: f64 = 0.9;
/// The work of a step for each entry, beside its products and factorisations.
const ENTRY_WORK: usize = 20;

/// A run, which has definite weights at every moment.
pub struct Narrowing {
    /// Its diagonal is 1.
    matrix: Array2<f64>,
    point: Point,
    tau: f64,
}

struct Point {
    weights: Vec<f64>,
    least: f64,
    scaled: Array2<f64>,
    factor: Cholesky,
    /// The objective without its first term.
    barrier: f64,
}

impl Point {
    fn new(matrix: &Array2<f64>, weights: Vec<f64>, least: f64, budget: &Budget) -> Result<Option<Self>, Stopped> {
        work::spend(budget, work::of(matrix.len(), 3))?;
        let roots: Vec<f64> = weights.iter().map(|weight| weight.sqrt()).collect();
        let inverses: Vec<f64> = roots.iter().map(|root| 1.0 / root).collect();
        let scaled = Array2::from_shape_fn(matrix.dim(), |(i, j)| matrix[(i, j)] * roots[i] * inverses[j]);
        let Some(factor) = Cholesky::new(&((&scaled + &scaled.t()) * 0.5), budget)? else { return Ok(None) };
        let limits: f64 = weights.iter().map(|weight| weight.ln() + (weight - least).ln() + (1.0 - weight).ln()).sum();
        let barrier = -factor.ln_determinant() - limits;
        Ok(barrier.is_finite().then_some(Self { weights, least, scaled, factor, barrier }))
    }
}

impl Narrowing {
    /// Starts from `weights`, whose spread may be about e to the `gap` times the least. `None` unless they look definite.
    pub fn new(matrix: Array2<f64>, weights: &[f64], gap: f64, budget: &Budget) -> Result<Option<Self>, Stopped> {
        let top = vectors::largest(weights) * FIRST_ROOM;
        let weights: Vec<f64> = weights.iter().map(|weight| weight / top).collect();
        let least = weights.iter().copied().fold(1.0, f64::min) / FIRST_ROOM;
        let tau = 3.0 * weights.len() as f64 / gap.clamp(0.3, 3.0) / GROWTH;
        Ok(Point::new(&matrix, weights, least, budget)?.map(|point| Self { matrix, point, tau }))
    }

    /// The weights so far.
    pub fn weights(&self) -> &[f64] {
        &self.point.weights
    }

    /// After a stage, the most by which the logarithm of their spread exceeds the least.
    pub fn gap(&self) -> f64 {
        3.0 * self.point.weights.len() as f64 / self.tau
    }

    /// The vector at which the weighted form is nearest to zero.
    pub fn weakest_direction(&self, budget: &Budget) -> Result<Vec<f64>, Stopped> {
        let direction = leading_eigenvector(&self.point.factor.inverse(budget)?);
        Ok(direction.iter().zip(&self.point.weights).map(|(entry, weight)| entry / weight.sqrt()).collect())
    }

    /// Goes to the next point of the path. False if doubles cannot follow it further.
    pub fn advance(&mut self, budget: &Budget) -> Result<bool, Stopped> {
        self.tau *= GROWTH;
        for _ in 0..STEPS_A_STAGE {
            let Some((step, decrement)) = self.newton_step(budget)? else { return Ok(false) };
            let has_moved = self.take(&step, decrement, budget)?;
            if decrement < CENTRED || !has_moved {
                return Ok(decrement < CENTRED);
            }
        }
        Ok(true)
    }

    /// The relative changes, with that of s last, and the squared decrement.
    fn newton_step(&self, budget: &Budget) -> Result<Option<(Array1<f64>, f64)>, Stopped> {
        let Point { weights, least, scaled, factor, .. } = &self.point;
        let order = weights.len();
        work::spend(budget, work::of(scaled.len(), ENTRY_WORK))?;
        let w = factor.inverse(budget)?;
        let aw = product(scaled, &w, budget)?;
        let awa = product(&aw, &scaled.t(), budget)?;
        let mut hessian = Array2::zeros((order + 1, order + 1));
        hessian.slice_mut(ndarray::s![..order, ..order]).assign(&((&w * &awa + &aw * &aw.t()) * 0.5));
        let mut gradient = Array1::zeros(order + 1);
        (gradient[order], hessian[(order, order)]) = (-self.tau, self.tau);
        for (i, weight) in weights.iter().enumerate() {
            let (own, of_least, of_top) =
                (weight / (weight - least), least / (weight - least), weight / (1.0 - weight));
            gradient[i] = of_top - own - aw[(i, i)];
            gradient[order] += of_least;
            hessian[(i, i)] += own * own + of_top * of_top;
            (hessian[(i, order)], hessian[(order, i)]) = (-own * of_least, -own * of_least);
            hessian[(order, order)] += of_least * of_least;
        }
        for ridge in [0.0, 1e-14, 1e-12, 1e-9] {
            hessian.diag_mut().mapv_inplace(|entry| entry * (1.0 + ridge));
            if let Some(factor) = Cholesky::new(&hessian, budget)? {
                let step = -factor.solve(&gradient);
                let decrement = -step.dot(&gradient);
                return Ok(decrement.is_finite().then_some((step, decrement)));
            }
        }
        Ok(None)
    }

    /// Takes as much of the step as lowers the objective. False if none of it does.
    fn take(&mut self, step: &Array1<f64>, decrement: f64, budget: &Budget) -> Result<bool, Stopped> {
        let Point { weights, least, barrier, .. } = &self.point;
        let of_least = least * step[weights.len()];
        let mut fastest = -step[weights.len()];
        for (weight, change) in weights.iter().zip(step) {
            fastest =
                fastest.max((of_least - weight * change) / (weight - least)).max(weight * change / (1.0 - weight));
        }
        let mut length = TO_THE_LIMIT / fastest.max(TO_THE_LIMIT);
        for _ in 0..30 {
            let moved = weights.iter().zip(step).map(|(weight, change)| weight + length * weight * change).collect();
            let gain = self.tau * (length * step[weights.len()]).ln_1p();
            if let Some(next) = Point::new(&self.matrix, moved, least + length * of_least, budget)?
                && next.barrier - barrier - gain < -0.1 * length * decrement
            {
                self.point = next;
                return Ok(true);
            }
            length *= 0.6;
        }
        Ok(false)
    }
}

#[test]
fn the_spread_falls_to_the_least_from_far_away() {
    let budget = &Budget::unlimited();
    let matrix = ndarray::array![[1.0, 0.0], [4.0, 1.0]];
    let mut run = Narrowing::new(matrix, &[1e12, 1.0], 30.0, budget).unwrap().unwrap();
    while run.gap() > 1e-6 {
        assert_eq!(run.advance(budget), Ok(true));
    }
    let (spread, x) = (run.weights()[0] / run.weights()[1], run.weakest_direction(budget).unwrap());
    assert!(spread > 4.0 && spread < 4.0 + 1e-5 && (x[1] / x[0] + 2.0).abs() < 1e-4, "{spread} {x:?}");
}
