//! Looks for hidden dominance whatever the signs and the order of the matrix.
//!
//! **Idea and source.** Stack X on `BX`. These stacks form a subspace, and those whose rows all have a slack of 1 form a
//! convex set. Douglas and Rachford's iteration reflects in one and then the other, and tends to a point of both.
//!
//! **Departures.** It need not get there: every few steps, the power method looks for column factors that make the stack
//! dominant. A step is two products of matrices in single precision. The matrix and its transpose take turns, and the one
//! that looks nearer to its goal goes on.

use crate::balance::Balanced;
use crate::job::{Ending, Finding, Job};
use budget::{Budget, Meter, Stopped, Work, work};
use doubles::{Projection, flushed};
use std::borrow::Cow;
use vectors::{dot_of_singles, sum_of_singles};
use verdict::Side;

const STEPS_A_LOOK: usize = 4;
const SWEEPS_A_LOOK: usize = 20;
/// Each step goes this far, where 2 is the whole reflection.
const RELAXATION: f32 = 1.8;
/// From this many steps on, twice as many must leave at most this share of the excess.
const FIRST_REVIEW: usize = 16;
const MOST_LEFT: f32 = 0.8;
const MOST_STEPS: usize = 4096;
/// To settle takes so many times the steps to the first proof.
const SETTLING_FACTOR: usize = 6;
/// The transpose waits until the steps times the excess of the matrix reach this.
const START_OF_SECOND: f64 = 1.5;
const PROMISING_EXCESS: f64 = 3.0;
const MOST_DOUBT: f64 = 16.0;
/// A radius below this leaves room for the rounding.
const CLEAR_RADIUS: f32 = 0.9999;
/// The share of the column factors that each sweep keeps, and the least of them.
const DAMPING: f32 = 0.1;
const LEAST_FACTOR: f32 = 1e-20;

/// The method.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    search(job, meter, false).await
}

/// If it `settles`, it goes on past its first proof, and so ends with larger slacks.
pub(super) async fn search(job: Job<'_>, meter: Meter, settles: bool) -> Ending {
    let budget = meter.budget();
    let Some(balanced) = job.piece.balanced(budget)? else { return Ok(Finding::Exhausted) };
    let mut searches = vec![Search::new(Side::Column), Search::new(Side::Row)];
    while let Some(search) = searches.iter_mut().min_by(|a, b| a.priority().total_cmp(&b.priority())) {
        let iteration = match &mut search.iteration {
            Some(iteration) => iteration,
            None => {
                meter.wait_for(2 * step_work(job.piece.order())).await?;
                let Some(iteration) = Iteration::new(balanced.on(search.side), budget)? else { break };
                search.iteration.insert(iteration)
            }
        };
        for _ in 0..STEPS_A_LOOK {
            meter.wait_for(step_work(job.piece.order())).await?;
            iteration.step(budget)?;
        }
        let mut radius = iteration.radius(budget)?;
        if radius < CLEAR_RADIUS && settles {
            for _ in 0..SETTLING_FACTOR * (search.steps + STEPS_A_LOOK) {
                meter.wait_for(step_work(job.piece.order())).await?;
                iteration.step(budget)?;
            }
            radius = iteration.radius(budget)?;
        }
        if radius < CLEAR_RADIUS {
            let oriented = (search.side, &*iteration.balanced);
            if let Some(proof) = super::proof(&job.piece, oriented, &iteration.x(), f32::MANTISSA_DIGITS, budget)? {
                return Ok(Finding::Proved(proof));
            }
        }
        tracing::trace!(side = search.side.name(), steps = search.steps + STEPS_A_LOOK, radius);
        search.note(radius);
        // Far from its goal a side hardly ever gets there, so its work counts for more, and other methods go first.
        let doubt = (f64::from(search.excess) / PROMISING_EXCESS).powi(3).min(MOST_DOUBT) as u64;
        meter.step(doubt * STEPS_A_LOOK as u64 * step_work(job.piece.order())).await?;
        searches.retain(|search| !search.is_hopeless);
    }
    Ok(Finding::Exhausted)
}

fn step_work(order: usize) -> Work {
    work::of_product(order, order, 3 * order) / 2
}

/// How one side is doing.
struct Search<'a> {
    side: Side,
    iteration: Option<Iteration<'a>>,
    steps: usize,
    /// The least by which its radius has exceeded 1, now and at the last review.
    excess: f32,
    reviewed_excess: f32,
    is_hopeless: bool,
}

impl Search<'_> {
    fn new(side: Side) -> Self {
        Self { side, iteration: None, steps: 0, excess: f32::MAX, reviewed_excess: f32::INFINITY, is_hopeless: false }
    }

    fn priority(&self) -> f64 {
        match (self.steps, self.side) {
            (0, Side::Column) => 0.0,
            (0, Side::Row) => START_OF_SECOND,
            _ => self.steps as f64 * f64::from(self.excess),
        }
    }

    fn note(&mut self, radius: f32) {
        self.steps += STEPS_A_LOOK;
        self.excess = self.excess.min((radius - CLEAR_RADIUS).abs());
        if self.steps >= FIRST_REVIEW && self.steps.is_power_of_two() {
            self.is_hopeless = self.excess > MOST_LEFT * self.reviewed_excess || self.steps == MOST_STEPS;
            self.reviewed_excess = self.excess;
        }
    }
}

/// Each stack is stored by rows, and the diagonal entry of row r is in column `r mod n`.
struct Iteration<'a> {
    balanced: Cow<'a, Balanced>,
    projection: Projection,
    state: Vec<f32>,
    /// The state's reflection in the convex set.
    reflected: Vec<f32>,
    /// The stack of the subspace that is nearest to that.
    pair: Vec<f32>,
    /// By how much the entries of each row shrink on the way to the convex set.
    shrinks: Vec<f32>,
    factors: Vec<f32>,
}

impl<'a> Iteration<'a> {
    fn new(balanced: Cow<'a, Balanced>, budget: &Budget) -> Result<Option<Self>, Stopped> {
        let order = balanced.rows.order();
        let Some(projection) = Projection::new(&balanced.rows.dense(), order, budget)? else { return Ok(None) };
        let mut state = vec![0.0; 2 * order * order];
        for (r, row) in state.chunks_exact_mut(order).enumerate() {
            row[r % order] = 1.0;
        }
        let (reflected, pair) = (vec![0.0; state.len()], vec![0.0; state.len()]);
        let (shrinks, factors) = (vec![0.0; 2 * order], vec![1.0; order]);
        Ok(Some(Self { balanced, projection, state, reflected, pair, shrinks, factors }))
    }

    fn step(&mut self, budget: &Budget) -> Result<(), Stopped> {
        let order = self.factors.len();
        work::spend(budget, work::of(order, 3 * order + 100))?;
        let rows = self.state.chunks_exact_mut(order).zip(self.reflected.chunks_exact_mut(order));
        for (r, (row, reflected)) in rows.enumerate() {
            reflect(row, r % order, &mut self.shrinks[r], reflected);
        }
        self.projection.apply(&self.reflected, &mut self.pair, budget)?;
        for ((entry, reflected), pair) in self.state.iter_mut().zip(&self.reflected).zip(&self.pair) {
            *entry += RELAXATION * (pair - 0.5 * (reflected + *entry));
        }
        Ok(())
    }

    /// Improves the column factors. With them, no row of the pair has beside its diagonal more than this share of it.
    fn radius(&mut self, budget: &Budget) -> Result<f32, Stopped> {
        let order = self.factors.len();
        work::spend(budget, work::of(order + 20, SWEEPS_A_LOOK * order / 2))?;
        let ratios = &mut self.reflected;
        for (r, (row, ratios)) in self.pair.chunks_exact(order).zip(ratios.chunks_exact_mut(order)).enumerate() {
            let inverse = 1.0 / row[r % order];
            if !(inverse > 0.0 && inverse.is_finite()) {
                return Ok(f32::INFINITY);
            }
            for (ratio, entry) in ratios.iter_mut().zip(row) {
                *ratio = flushed(entry.abs() * inverse);
            }
            ratios[r % order] = 0.0;
        }
        let (upper, lower) = ratios.split_at(order * order);
        let mut radius = f32::INFINITY;
        for _ in 0..SWEEPS_A_LOOK {
            let factors = &mut self.factors;
            let image: Vec<f32> = (upper.chunks_exact(order).zip(lower.chunks_exact(order)))
                .map(|(upper, lower)| dot_of_singles(upper, factors).max(dot_of_singles(lower, factors)))
                .collect();
            let top = image.iter().fold(0.0f32, |top, &entry| top.max(entry)) + DAMPING;
            if !top.is_finite() {
                return Ok(f32::INFINITY);
            }
            radius = image.iter().zip(&*factors).fold(0.0, |radius, (image, factor)| radius.max(image / factor));
            if radius < CLEAR_RADIUS {
                break;
            }
            for (factor, image) in factors.iter_mut().zip(image) {
                *factor = ((image + DAMPING * *factor) / top).max(LEAST_FACTOR);
            }
        }
        Ok(radius)
    }

    /// X with the column factors, by rows.
    fn x(&self) -> Vec<f64> {
        let order = self.factors.len();
        let mut x = Vec::with_capacity(order * order);
        for row in self.pair.chunks_exact(order).take(order) {
            x.extend(row.iter().zip(&self.factors).map(|(&entry, &factor)| f64::from(entry) * f64::from(factor)));
        }
        x
    }
}

/// Reflects `row` in the rows that have a slack of 1. The nearest of those has each entry moved toward dominance by
/// the same `shrink`, or to zero. Two of Newton's steps from the last shrink find it.
fn reflect(row: &mut [f32], diagonal: usize, shrink: &mut f32, reflected: &mut [f32]) {
    let own = std::mem::take(&mut row[diagonal]);
    for _ in 0..2 {
        let least = *shrink;
        let total = sum_of_singles(row, |entry| if entry.abs() > least { entry.abs() } else { 0.0 });
        let count = sum_of_singles(row, |entry| f32::from(entry.abs() > least));
        *shrink = ((total + 1.0 - own) / (count + 1.0)).max(0.0);
    }
    let shrink = *shrink;
    for (image, &entry) in reflected.iter_mut().zip(&*row) {
        let moved = if entry.abs() < shrink { entry } else { shrink.copysign(entry) };
        *image = flushed(entry - 2.0 * moved);
    }
    row[diagonal] = own;
    reflected[diagonal] = own + 2.0 * shrink;
}
