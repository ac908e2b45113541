//! An infeasible predictor-corrector method that needs neither a starting point nor the handicap.
//!
//! Mehrotra's corrector can do harm when the handicap is large. So each iteration factors once,
//! tries several directions, and takes the step that lowers the gap and the residual most while
//! staying in a wide neighbourhood of the central path.

use crate::problem::Problem;
use crate::{Outcome, Report, rounding};
use arithmetic::{Budget, Stopped, Wide};
use dense::Lu;
use ndarray::{Array1, Array2};

/// No product `u_i v_i` may fall below this share of their mean.
const NEIGHBOURHOOD: f64 = 1e-4;
/// The fall in the merit after which an exact finish is first tried, and then tried again.
const FIRST_FINISH: f64 = 1e-7;
const NEXT_FINISH: f64 = 1e-3;
const MOST_FINISHES: usize = 6;
/// The method gives up after this many iterations that together gain less than a thousandth.
const PATIENCE: usize = 12;

/// `RMC` and `cRq`, for powers of two R, C and c.
struct Scaled {
    m: Array2<f64>,
    q: Array1<f64>,
    /// The exponent that turns each scaled `u_i` into the original one.
    exponents: Vec<i64>,
    /// What turns the scaled products `u_i v_i` into the original ones, up to a common factor.
    unscaling: Array1<f64>,
}

#[derive(Clone)]
struct Point {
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

/// The solution, or else the indices at which u seems positive.
pub(crate) fn solve(
    problem: &Problem<'_>,
    report: &mut Report,
    budget: &Budget,
) -> Result<Result<Outcome, Vec<usize>>, Stopped> {
    let (scaled, mut point) = Scaled::with_start(problem, budget)?;
    let mut merits = vec![scaled.merit(&point)];
    let (mut next_finish, mut support) = (merits[0] * FIRST_FINISH, Vec::new());
    for _ in 0..MOST_FINISHES {
        let mut previous = point.clone();
        let is_stuck = loop {
            budget.check()?;
            let Some(next) = scaled.step(&point, report) else { break true };
            previous = std::mem::replace(&mut point, next);
            report.iterations += 1;
            merits.push(scaled.merit(&point));
            match merits[merits.len().saturating_sub(PATIENCE + 1)..] {
                [.., last] if last <= next_finish => break false,
                [first, .., last] if merits.len() > PATIENCE && last > 0.999 * first => break true,
                _ => {}
            }
        };
        next_finish = merits[merits.len() - 1] * NEXT_FINISH;
        // Of each pair, the one that vanishes in the limit shrank faster (Tapia's indicator).
        let is_positive = |&i: &usize| {
            if is_stuck { point.u[i] > point.v[i] } else { point.u[i] / previous.u[i] > point.v[i] / previous.v[i] }
        };
        support = (0..point.u.len()).filter(is_positive).collect();
        let estimate = |i: usize| Wide::new(point.u[i], scaled.exponents[i]);
        if let Some(outcome) = rounding::finish(problem, &support, estimate, budget)? {
            return Ok(Ok(outcome));
        }
        if is_stuck {
            // Far from a solution the guess is worth less than the cost of pivoting to it.
            support.retain(|_| merits[merits.len() - 1] < 1e-4 * merits[0]);
            break;
        }
    }
    Ok(Err(support))
}

impl Scaled {
    /// If u = e is well inside, the problem keeps its central path and starts there. Otherwise its rows
    /// are balanced, which can save hundreds of iterations, and it starts from a multiple of (e, e).
    fn with_start(problem: &Problem<'_>, budget: &Budget) -> Result<(Self, Point), Stopped> {
        let (order, entries) = (problem.q.len(), problem.matrix.view().map(Wide::from));
        let peak = |line: &dyn Fn(usize) -> Wide| {
            (0..order).map(line).filter(|entry| !entry.is_zero()).map(Wide::exponent).max().unwrap_or(0)
        };
        let mut both = vec![0; order];
        // Ruiz's equilibration by a congruence, on exponents.
        for _ in 0..12 {
            budget.check()?;
            let widest = |i: usize| {
                peak(&|j| entries[(i, j)].shifted(both[i] + both[j]))
                    .max(peak(&|j| entries[(j, i)].shifted(both[i] + both[j])))
            };
            both = (0..order).map(|i| both[i] - widest(i) / 2).collect();
        }
        let congruent = Self::new(problem, &entries, &both, &both);
        let u: Array1<f64> = congruent.exponents.iter().map(|&exponent| Wide::new(1.0, -exponent).to_f64()).collect();
        let customary = Point { v: congruent.m.dot(&u) + &congruent.q, u };
        if customary.gap().is_normal() && customary.gap() > 0.0 && customary.is_central() {
            return Ok((congruent, customary));
        }
        let rows: Vec<i64> = (0..order).map(|i| -peak(&|j| entries[(i, j)])).collect();
        let columns: Vec<i64> = (0..order).map(|j| -peak(&|i| entries[(i, j)].shifted(rows[i]))).collect();
        let balanced = Self::new(problem, &entries, &rows, &columns);
        let size = Array1::from_elem(order, 10.0 * residual_size(&balanced.q).max(1e-3));
        Ok((balanced, Point { u: size.clone(), v: size }))
    }

    fn new(problem: &Problem<'_>, entries: &Array2<Wide>, rows: &[i64], columns: &[i64]) -> Self {
        let m = Array2::from_shape_fn(entries.dim(), |(i, j)| entries[(i, j)].shifted(rows[i] + columns[j]).to_f64());
        let q: Vec<Wide> = problem.q.iter().zip(rows).map(|(q, &exponent)| Wide::from(q).shifted(exponent)).collect();
        let size = q.iter().filter(|entry| !entry.is_zero()).map(|entry| entry.exponent()).max().unwrap_or(0);
        let weight_exponents = || rows.iter().zip(columns).map(|(row, column)| column - row);
        let largest_tilt = weight_exponents().max().unwrap_or(0);
        Self {
            m,
            q: q.iter().map(|entry| entry.shifted(-size).to_f64()).collect(),
            exponents: columns.iter().map(|exponent| exponent + size).collect(),
            unscaling: weight_exponents().map(|exponent| Wide::new(1.0, exponent - largest_tilt).to_f64()).collect(),
        }
    }

    fn residual(&self, point: &Point) -> Array1<f64> {
        &point.v - self.m.dot(&point.u) - &self.q
    }

    fn merit(&self, point: &Point) -> f64 {
        point.gap() + residual_size(&self.residual(point))
    }

    fn step(&self, point: &Point, report: &mut Report) -> Option<Point> {
        let (residual, gap, products) = (self.residual(point), point.gap(), &point.u * &point.v);
        let totals = &point.u + &point.v;
        let mut system = &self.m * &(&point.u / &totals).insert_axis(ndarray::Axis(1));
        system.diag_mut().scaled_add(1.0, &(&point.v / &totals));
        let factors = Lu::new(&system)?;
        // Solves vΔu + uΔv = change and Δv = MΔu - residual.
        let mut direction = |change: Array1<f64>| {
            let u = factors.solve(&((change + &point.u * &residual) / &totals))?;
            let image = self.m.dot(&u);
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
        let merit = |length: f64, next: &Point| next.gap() + (1.0 - length) * residual_size(&residual);
        let mut best = (merit(0.0, point), None);
        for direction in targets.into_iter().filter_map(|target| direction(target - &products)) {
            let longest = 0.995 * point.room(&direction);
            for length in (0..40).map(|halvings| longest * 0.8f64.powi(halvings)) {
                let next = point.moved(length, &direction);
                if merit(length, &next) < best.0 && next.is_central() {
                    best = (merit(length, &next), Some(next));
                }
            }
        }
        best.1
    }
}

fn residual_size(residual: &Array1<f64>) -> f64 {
    residual.fold(0.0, |largest: f64, entry| largest.max(entry.abs()))
}

/// κ_M(x), from the products `x ∘ Mx`.
fn kappa(products: &Array1<f64>) -> f64 {
    let positive: f64 = products.iter().filter(|&&product| product > 0.0).sum();
    if products.sum() < 0.0 { -products.sum() / (4.0 * positive) } else { 0.0 }
}
