//! An infeasible predictor-corrector method that needs neither a starting point nor the handicap.
//!
//! Mehrotra's corrector can do harm when the handicap is large. So each iteration factors once,
//! tries several directions, and takes the step that lowers the gap and the residual most while
//! staying in a wide neighbourhood of the central path. The steps of [`narrow`] can take the place of those.

mod narrow;
mod newton;
mod point;

pub(crate) use narrow::centre;
pub(crate) use newton::Systems;
pub(crate) use point::Point;

use crate::balance::Balance;
use crate::outcome::{PathOptions, Report};
use crate::problem::Problem;
use crate::scaled::Scaled;
use budget::{Stopped, Unfinished};
use fractions::{Budget, Rational, Wide};
use narrow::Narrow;
use ndarray::Array1;
use newton::Newton;
use point::kappa;
use vectors::largest;

/// No product `u_i v_i` may fall below this share of their mean.
const NEIGHBOURHOOD: f64 = 1e-4;
/// The fall in the merit after which the support is first guessed, and then guessed again.
const FIRST_GUESS: f64 = 1e-7;
const NEXT_GUESS: f64 = 1e-3;
const MOST_GUESSES: usize = 6;
/// The method gives up after this many iterations that together gain less than a thousandth.
const PATIENCE: usize = 12;

fn is_central(point: &Point) -> bool {
    let least = NEIGHBOURHOOD * point.gap();
    point.u.iter().zip(&point.v).all(|(u, v)| u * v >= least)
}

/// If u = e is well inside, the problem keeps its central path and starts there. Otherwise its rows
/// are balanced, which can save hundreds of iterations, and it starts from a multiple of (e, e).
pub(crate) fn start(problem: &Problem<'_>, budget: &Budget) -> Result<(Scaled, Point), Unfinished> {
    let congruent = Scaled::new(problem, Balance::Congruent, budget)?;
    let u: Vec<f64> = congruent.columns.iter().map(|&exponent| Wide::new(1.0, -exponent).to_f64()).collect();
    let customary = Point::feasible(&congruent, &u);
    if customary.gap().is_normal() && customary.gap() > 0.0 && is_central(&customary) {
        return Ok((congruent, customary));
    }
    // A symmetric system is factored several times as fast.
    let balanced =
        if congruent.core.is_symmetric() { congruent } else { Scaled::new(problem, Balance::RowsFirst, budget)? };
    let start = Point::central(&balanced, 10.0 * largest(&balanced.q[..balanced.core.order()]).max(1e-3));
    Ok((balanced, start))
}

/// The given start, or else e if that is inside, or else a multiple of (e, e). The central path stays that of the problem.
pub(crate) fn start_for(
    problem: &Problem<'_>,
    options: &PathOptions,
    budget: &Budget,
) -> Result<(Scaled, Point), Unfinished> {
    let scaled = Scaled::new(problem, Balance::Congruent, budget)?;
    let u = options.start.clone().unwrap_or_else(|| vec![Rational::ONE; problem.order()]);
    let in_doubles = |values: &[Rational], shift: &dyn Fn(usize) -> i64| {
        values.iter().enumerate().map(|(i, value)| Wide::from(value).shifted(shift(i)).to_f64()).collect::<Vec<f64>>()
    };
    let v: Vec<Rational> =
        problem.matrix.times(&u, budget)?.into_iter().zip(problem.q).map(|(image, q)| image + q).collect();
    let mut point = Point::of(&scaled, &in_doubles(&u, &|i| -scaled.columns[i]), &in_doubles(&v, &|i| scaled.rows[i]));
    if point.v.iter().any(|&v| v <= 0.0) {
        point = Point::central(&scaled, 100.0);
    }
    Ok((scaled, point))
}

pub(crate) struct InteriorPoint<'a> {
    scaled: &'a Scaled,
    systems: Systems<'a>,
    /// What turns the scaled products `u_i v_i` into the original ones, up to a common factor.
    unscaling: Array1<f64>,
    point: Point,
    merits: Vec<f64>,
    guesses_left: usize,
    /// The other kind of step, and whether it is traced.
    narrow: Option<(Narrow, bool)>,
}

impl<'a> InteriorPoint<'a> {
    /// `None` if the factors would be too large, or there are only equations.
    pub(crate) fn new(scaled: &'a Scaled, point: Point, budget: &Budget) -> Result<Option<Self>, Stopped> {
        let exponents = || scaled.rows.iter().zip(&scaled.columns).map(|(row, column)| column - row);
        let top = exponents().max().unwrap_or(0);
        let unscaling = exponents().map(|exponent| Wide::new(1.0, exponent - top).to_f64()).collect();
        let Some(systems) = Systems::new(scaled, budget)?.filter(|_| !point.u.is_empty()) else { return Ok(None) };
        let mut method =
            Self { scaled, systems, unscaling, point, merits: Vec::new(), guesses_left: MOST_GUESSES, narrow: None };
        method.merits.push(method.merit());
        Ok(Some(method))
    }

    pub(crate) fn with_narrow_steps(self, options: &PathOptions) -> Self {
        Self { narrow: Some((Narrow::new(options.kappa, &self.point), options.keeps_trace)), ..self }
    }

    /// The scaled u.
    pub(crate) fn point(&self) -> Vec<f64> {
        let [u, _] = self.point.whole(self.scaled);
        u
    }

    /// Whether it has come near enough to a solution for a guess to be worth pivoting to.
    pub(crate) fn is_near(&self) -> bool {
        self.merits[self.merits.len() - 1] < 1e-4 * self.merits[0]
    }

    /// Goes on for a while, and tells where u seems basic. `None` once it has nothing to add. A stop leaves the point in the report.
    pub(crate) fn next_guess(&mut self, report: &mut Report, budget: &Budget) -> Result<Option<Vec<bool>>, Unfinished> {
        let guess = self.advance(report, budget);
        if guess.is_err() {
            report.nearest = self.point().into_iter().enumerate().map(|(i, u)| self.scaled.unscaled(i, u)).collect();
        }
        guess
    }

    fn advance(&mut self, report: &mut Report, budget: &Budget) -> Result<Option<Vec<bool>>, Unfinished> {
        let Some(left) = self.guesses_left.checked_sub(1) else { return Ok(None) };
        let fall = if self.guesses_left == MOST_GUESSES { FIRST_GUESS } else { NEXT_GUESS };
        let (target, mut previous) = (fall * self.merits[self.merits.len() - 1], self.point.clone());
        // Narrow steps are short by design. But equations that contradict one another would let them crawl for ever.
        let may_stall = self.narrow.is_none() || !self.point.free.is_empty();
        let is_stuck = loop {
            budget.check()?;
            let next = if self.narrow.is_some() {
                self.narrow_step(report, budget)?
            } else {
                let newton = self.systems.at(&self.point, budget)?;
                newton.and_then(|newton| self.step(&newton, report))
            };
            if next.is_none() && !self.is_near() && self.systems.take_more_care() {
                continue;
            }
            let Some(next) = next else { break true };
            previous = std::mem::replace(&mut self.point, next);
            report.iterations += 1;
            self.merits.push(self.merit());
            tracing::trace!(merit = self.merits[self.merits.len() - 1], "an interior-point iteration");
            match self.merits[self.merits.len().saturating_sub(PATIENCE + 1)..] {
                [.., last] if last <= target => break false,
                [first, .., last] if may_stall && self.merits.len() > PATIENCE && last > 0.999 * first => {
                    break true;
                }
                _ => {}
            }
        };
        self.guesses_left = if is_stuck { 0 } else { left };
        // Of each pair, the one that vanishes in the limit shrank faster (Tapia's indicator).
        let ([u, v], [last_u, last_v]) = (self.point.whole(self.scaled), previous.whole(self.scaled));
        let is_positive = |i: usize| if is_stuck { u[i] > v[i] } else { u[i] / last_u[i] > v[i] / last_v[i] };
        Ok(Some((0..u.len()).map(|i| self.scaled.layout.is_free(i) || is_positive(i)).collect()))
    }

    fn residual(&self) -> Array1<f64> {
        self.point.residual(self.scaled)
    }

    fn merit(&self) -> f64 {
        self.narrow.as_ref().map_or_else(|| self.point.gap() + largest(&self.residual()), |(narrow, _)| narrow.mu)
    }

    fn narrow_step(&mut self, report: &mut Report, budget: &Budget) -> Result<Option<Point>, Unfinished> {
        let residual = self.residual();
        let Some((narrow, keeps_trace)) = &mut self.narrow else { return Ok(None) };
        let Some((next, iteration)) =
            narrow.step(self.scaled, &mut self.systems, self.point.clone(), &residual, budget)?
        else {
            return Ok(None);
        };
        report.largest_kappa = report.largest_kappa.max(iteration.kappa);
        report.trace.extend(keeps_trace.then_some(iteration));
        Ok(Some(next))
    }

    fn step(&self, newton: &Newton<'_>, report: &mut Report) -> Option<Point> {
        let (point, residual) = (&self.point, self.residual());
        let (gap, products, infeasibility) = (point.gap(), point.products(), largest(&residual));
        let mut direction = |change: Array1<f64>| {
            let direction = newton.direction(change, &residual)?;
            let products = direction.products_with_image(self.scaled, &residual) * &self.unscaling;
            report.largest_kappa = report.largest_kappa.max(kappa(&products));
            Some(direction)
        };
        let predictor = direction(-&products)?;
        let centring = (point.moved(point.room(&predictor), &predictor).gap() / gap).clamp(0.0, 1.0).powi(3).min(0.5);
        let second_order = predictor.products();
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
                if let Some(next) = (merit < best.0).then(|| point.moved(length, &direction)).filter(is_central) {
                    best = (merit, Some(next));
                }
            }
        }
        best.1
    }
}
