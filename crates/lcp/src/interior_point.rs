//! An infeasible predictor-corrector method that needs neither a starting point nor the handicap.
//!
//! Mehrotra's corrector can do harm when the handicap is large. So each iteration factors once,
//! tries several directions, and takes the step that lowers the gap and the residual most while
//! staying in a wide neighbourhood of the central path.

use crate::outcome::Report;
use crate::problem::Problem;
use crate::scaled::{Balance, Scaled, largest};
use arithmetic::{Budget, Stopped, Wide};
use factor::Shifted;
use ndarray::Array1;

/// No product `u_i v_i` may fall below this share of their mean.
const NEIGHBOURHOOD: f64 = 1e-4;
/// The fall in the merit after which the support is first guessed, and then guessed again.
const FIRST_GUESS: f64 = 1e-7;
const NEXT_GUESS: f64 = 1e-3;
const MOST_GUESSES: usize = 6;
/// The method gives up after this many iterations that together gain less than a thousandth.
const PATIENCE: usize = 12;

#[derive(Clone)]
pub(crate) struct Point {
    u: Array1<f64>,
    v: Array1<f64>,
}

impl Point {
    fn gap(&self) -> f64 {
        self.u.dot(&self.v) / self.u.len() as f64
    }

    fn moved(&self, length: f64, direction: &Self) -> Self {
        Self { u: &self.u + length * &direction.u, v: &self.v + length * &direction.v }
    }

    /// The longest step, up to 1, that keeps every coordinate from going negative.
    fn room(&self, direction: &Self) -> f64 {
        let pairs = self.u.iter().zip(&direction.u).chain(self.v.iter().zip(&direction.v));
        pairs.filter(|(_, change)| **change < 0.0).fold(1.0, |room, (value, change)| room.min(-value / change))
    }

    fn is_central(&self) -> bool {
        let least = NEIGHBOURHOOD * self.gap();
        self.u.iter().zip(&self.v).all(|(u, v)| u * v >= least)
    }
}

/// If u = e is well inside, the problem keeps its central path and starts there. Otherwise its rows
/// are balanced, which can save hundreds of iterations, and it starts from a multiple of (e, e).
pub(crate) fn start(problem: &Problem<'_>, budget: &Budget) -> Result<(Scaled, Point), Stopped> {
    let congruent = Scaled::new(problem, Balance::Congruent, budget)?;
    let u: Vec<f64> = congruent.columns.iter().map(|&exponent| Wide::new(1.0, -exponent).to_f64()).collect();
    let customary = Point { v: Array1::from(congruent.times(&u)) + Array1::from(congruent.q.clone()), u: u.into() };
    if customary.gap().is_normal() && customary.gap() > 0.0 && customary.is_central() {
        return Ok((congruent, customary));
    }
    // A symmetric system is factored several times as fast.
    let balanced =
        if congruent.m.is_symmetric() { congruent } else { Scaled::new(problem, Balance::RowsFirst, budget)? };
    let size = Array1::from_elem(problem.order(), 10.0 * largest(&balanced.q).max(1e-3));
    Ok((balanced, Point { u: size.clone(), v: size }))
}

pub(crate) struct InteriorPoint<'a> {
    scaled: &'a Scaled,
    systems: Shifted<'a>,
    /// What turns the scaled products `u_i v_i` into the original ones, up to a common factor.
    unscaling: Array1<f64>,
    point: Point,
    merits: Vec<f64>,
    guesses_left: usize,
}

impl<'a> InteriorPoint<'a> {
    /// `None` if the factors would be too large.
    pub(crate) fn new(scaled: &'a Scaled, point: Point) -> Option<Self> {
        let exponents = || scaled.rows.iter().zip(&scaled.columns).map(|(row, column)| column - row);
        let top = exponents().max().unwrap_or(0);
        let unscaling = exponents().map(|exponent| Wide::new(1.0, exponent - top).to_f64()).collect();
        let systems = Shifted::new(&scaled.m)?;
        let mut method = Self { scaled, systems, unscaling, point, merits: Vec::new(), guesses_left: MOST_GUESSES };
        method.merits.push(method.merit());
        Some(method)
    }

    /// The scaled u.
    pub(crate) fn point(&self) -> Vec<f64> {
        self.point.u.to_vec()
    }

    /// Whether it has come near enough to a solution for a guess to be worth pivoting to.
    pub(crate) fn is_near(&self) -> bool {
        self.merits[self.merits.len() - 1] < 1e-4 * self.merits[0]
    }

    /// Goes on for a while, and tells where u seems positive. `None` once it has nothing to add.
    pub(crate) fn next_guess(&mut self, report: &mut Report, budget: &Budget) -> Result<Option<Vec<bool>>, Stopped> {
        let Some(left) = self.guesses_left.checked_sub(1) else { return Ok(None) };
        let fall = if self.guesses_left == MOST_GUESSES { FIRST_GUESS } else { NEXT_GUESS };
        let (target, mut previous) = (fall * self.merits[self.merits.len() - 1], self.point.clone());
        let is_stuck = loop {
            budget.check()?;
            let Some(next) = self.step(report) else { break true };
            previous = std::mem::replace(&mut self.point, next);
            report.iterations += 1;
            self.merits.push(self.merit());
            tracing::trace!(merit = self.merits[self.merits.len() - 1], "an interior-point iteration");
            match self.merits[self.merits.len().saturating_sub(PATIENCE + 1)..] {
                [.., last] if last <= target => break false,
                [first, .., last] if self.merits.len() > PATIENCE && last > 0.999 * first => break true,
                _ => {}
            }
        };
        self.guesses_left = if is_stuck { 0 } else { left };
        // Of each pair, the one that vanishes in the limit shrank faster (Tapia's indicator).
        let Point { u, v } = &self.point;
        let is_positive = |i: usize| if is_stuck { u[i] > v[i] } else { u[i] / previous.u[i] > v[i] / previous.v[i] };
        Ok(Some((0..u.len()).map(is_positive).collect()))
    }

    fn residual(&self) -> Array1<f64> {
        let image = self.scaled.times(&self.point());
        (0..image.len()).map(|i| self.point.v[i] - image[i] - self.scaled.q[i]).collect()
    }

    fn merit(&self) -> f64 {
        self.point.gap() + largest(&self.residual())
    }

    fn step(&mut self, report: &mut Report) -> Option<Point> {
        let (point, residual) = (&self.point, self.residual());
        let (gap, products, infeasibility) = (point.gap(), &point.u * &point.v, largest(&residual));
        let factors = self.systems.factor(&(&point.v / &point.u).to_vec())?;
        // Solves vΔu + uΔv = change and Δv = MΔu - residual.
        let mut direction = |change: Array1<f64>| {
            let u = factors.solve(&(change / &point.u + &residual).to_vec())?;
            let (image, u) = (Array1::from(self.scaled.times(&u)), Array1::from(u));
            report.largest_kappa = report.largest_kappa.max(kappa(&(&u * &image * &self.unscaling)));
            Some(Point { u, v: image - &residual })
        };
        let predictor = direction(-&products)?;
        let centring = (point.moved(point.room(&predictor), &predictor).gap() / gap).clamp(0.0, 1.0).powi(3).min(0.5);
        let second_order = &predictor.u * &predictor.v;
        let targets = [
            centring * gap - second_order,
            Array1::from_elem(products.len(), 0.1 * gap),
            Array1::from_elem(products.len(), 0.6 * gap),
        ];
        let mut best = (gap + infeasibility, None);
        for direction in targets.into_iter().filter_map(|target| direction(target - &products)) {
            let longest = 0.995 * point.room(&direction);
            let slope = (point.u.dot(&direction.v) + point.v.dot(&direction.u)) / products.len() as f64;
            let curvature = direction.gap();
            for length in (0..40).map(|halvings| longest * 0.8f64.powi(halvings)) {
                let merit = gap + length * (slope + length * curvature) + (1.0 - length) * infeasibility;
                if let Some(next) = (merit < best.0).then(|| point.moved(length, &direction)).filter(Point::is_central)
                {
                    best = (merit, Some(next));
                }
            }
        }
        best.1
    }
}

/// κ_M(x), from the products `x ∘ Mx`.
fn kappa(products: &Array1<f64>) -> f64 {
    let positive: f64 = products.iter().filter(|&&product| product > 0.0).sum();
    if products.sum() < 0.0 { -products.sum() / (4.0 * positive) } else { 0.0 }
}
