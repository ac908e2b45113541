//! Runs the semidefinite program, rounds its answer, and confirms it exactly.

use crate::barrier::{Path, Point, Variables};
use crate::frame::{Frame, shifted_symmetric_part};
use crate::ratios::Ratios;
use crate::recover::Recovery;
use budget::{Meter, work};
use doubles::{Cholesky, product};
use fractions::{Budget, Definiteness, IntegerMatrix, QuadraticForm, Rational, Signed, Stopped, Wide};
use ndarray::{Array1, Array2};

/// The factor by which μ falls from one stage to the next.
const REDUCTION: f64 = 0.15;
/// Doubles cannot follow the path to a smaller gap.
const SMALLEST_GAP: f64 = 1e-13;
/// From this shift down, the optimum may well be exactly zero.
const NEARLY_SINGULAR: f64 = 1e-4;
/// A guess that only an elimination with more bits could settle is nearly always wrong, and is dropped.
const LONGEST_MINOR: usize = 4000;
/// The steps of the power method for the direction of an obstruction.
const POWER_STEPS: usize = 30;

/// Requires the products `weight_i · factors[i]` to lie within `ratio` of one another.
pub struct RatioLimit<'a> {
    pub factors: &'a [Rational],
    pub ratio: &'a Rational,
}

pub enum Attempt {
    /// Weights that are confirmed exactly.
    Found {
        weights: Vec<Rational>,
        is_definite: bool,
    },
    NotFound(Option<Obstruction>),
}

/// Where the best weights fell short, by index.
pub struct Obstruction {
    /// The vector x at which the weighted form is most negative.
    pub direction: Vec<Wide>,
    /// How much it would help to force `x_i = 0`, and how much to force `(Mx)_i = 0`.
    pub branching_scores: Vec<(f64, f64)>,
}

/// Looks for positive row weights that make `matrix` positive semidefinite.
pub fn attempt(matrix: &IntegerMatrix, limit: Option<RatioLimit<'_>>, budget: &Budget) -> Result<Attempt, Stopped> {
    Meter::without_pauses(budget, async |meter| attempt_in_steps(matrix, limit, meter).await)
}

/// The same, with a pause before any of Newton's steps.
pub async fn attempt_in_steps(
    matrix: &IntegerMatrix,
    limit: Option<RatioLimit<'_>>,
    meter: &Meter,
) -> Result<Attempt, Stopped> {
    let Some(forced) = Ratios::forced(matrix) else { return Ok(Attempt::NotFound(None)) };
    attempt_from(matrix, forced, limit, meter).await
}

/// The same, where the weights of some indices must be in the given proportions.
pub async fn attempt_with_fixed_ratios(
    matrix: &IntegerMatrix,
    proportions: &[(usize, Rational)],
    meter: &Meter,
) -> Result<Attempt, Stopped> {
    let Some(mut forced) = Ratios::forced(matrix) else { return Ok(Attempt::NotFound(None)) };
    for pair in proportions.windows(2) {
        if !forced.tie(pair[1].0, pair[0].0, &(&pair[1].1 / &pair[0].1)) {
            return Ok(Attempt::NotFound(None));
        }
    }
    attempt_from(matrix, forced, None, meter).await
}

async fn attempt_from(
    matrix: &IntegerMatrix,
    forced: Ratios,
    limit: Option<RatioLimit<'_>>,
    meter: &Meter,
) -> Result<Attempt, Stopped> {
    // The balancing takes some logarithms and exponentials for each entry.
    meter.step(work::of(matrix.order().pow(2), 150)).await?;
    let search = Search { matrix, frame: Frame::new(matrix), forced, limit, budget: meter.budget() };
    let Some((variables, start)) = search.variables()? else { return Ok(Attempt::NotFound(None)) };
    if let Some(found) = search.confirm(search.rounded(&variables, &start, 16))? {
        return Ok(found);
    }
    match Path::new(&search.frame, &variables, start, meter.budget())? {
        Some(path) if !search.frame.indices.is_empty() => search.follow(path, &variables, meter).await,
        _ => Ok(Attempt::NotFound(None)),
    }
}

struct Search<'a> {
    matrix: &'a IntegerMatrix,
    frame: Frame,
    forced: Ratios,
    limit: Option<RatioLimit<'a>>,
    budget: &'a Budget,
}

impl Search<'_> {
    /// One variable for each group of forced ratios, and a start. `None` if a group breaks the limit.
    fn variables(&self) -> Result<Option<(Variables, Vec<f64>)>, Stopped> {
        let order = self.matrix.order();
        let leaders: Vec<usize> = (0..order).filter(|&i| self.forced.leader[i] == i).collect();
        let member = |i: usize| {
            (leaders.partition_point(|&leader| leader < self.forced.leader[i]), Wide::from(&self.forced.relative[i]))
        };
        let members: Vec<(usize, Wide)> = (0..order).map(member).collect();
        let mut start = vec![0.0; leaders.len()];
        for (&index, log) in self.frame.indices.iter().zip(self.frame.balance(self.budget)?) {
            start[members[index].0] = log - members[index].1.ln();
        }
        let mut bounds = vec![(f64::NEG_INFINITY, f64::INFINITY); leaders.len()];
        if let Some(limit) = &self.limit {
            let width = Wide::from(limit.ratio).ln();
            for (&(variable, relative), factor) in members.iter().zip(limit.factors) {
                let (low, (old_low, old_high)) = (-(relative * Wide::from(factor)).ln(), bounds[variable]);
                bounds[variable] = (old_low.max(low), old_high.min(low + width));
            }
            if bounds.iter().any(|(low, high)| high - low < 1e-12) {
                return Ok(None);
            }
            move_inside(&mut start, &bounds);
        }
        Ok(Some((Variables { members, bounds }, start)))
    }

    async fn follow(&self, mut path: Path<'_>, variables: &Variables, meter: &Meter) -> Result<Attempt, Stopped> {
        let barrier_terms =
            (self.frame.indices.len() + if self.limit.is_some() { 2 * variables.bounds.len() } else { 0 }) as f64;
        let mut recovery = None;
        loop {
            let is_centred = path.centre(meter).await?;
            let (point, gap) = (&path.point, path.mu * barrier_terms);
            if point.shift < 0.0 {
                for bits in [8, 16, 32, 53] {
                    if let Some(found) = self.confirm(self.rounded(variables, &point.logs, bits))? {
                        return Ok(found);
                    }
                }
            }
            let has_no_solution = point.shift > 1.1 * gap && is_centred;
            if point.shift < NEARLY_SINGULAR && !has_no_solution {
                let recovery = match &recovery {
                    Some(recovery) => recovery,
                    None => recovery.insert(Recovery::new(self.matrix, self.budget)?),
                };
                let weights: Vec<Wide> =
                    (0..self.matrix.order()).map(|index| variables.weight(&point.logs, index)).collect();
                let scale = point.shift.abs().max(SMALLEST_GAP);
                for error in [scale, 30.0 * scale, scale.sqrt(), 30.0 * scale.sqrt()] {
                    if let Some(found) = self.confirm(recovery.guess(&self.forced, &weights, error, self.budget)?)? {
                        return Ok(found);
                    }
                }
            }
            if has_no_solution || !is_centred || gap < SMALLEST_GAP {
                tracing::trace!(order = self.matrix.order(), point.shift, gap, is_centred, "no scaling found");
                return Ok(Attempt::NotFound(Some(self.obstruction(point, variables)?)));
            }
            path.mu *= REDUCTION;
        }
    }

    fn rounded(&self, variables: &Variables, logs: &[f64], bits: u32) -> Vec<Rational> {
        self.forced.weights(|leader| variables.weight(logs, leader).round(bits))
    }

    fn confirm(&self, weights: Vec<Rational>) -> Result<Option<Attempt>, Stopped> {
        // Doubles dismiss most wrong guesses long before exact arithmetic would.
        let scaled = self.frame.scaled(|index| Wide::from(&weights[index]));
        let noise = vectors::largest(&scaled) * scaled.nrows() as f64 * 1e-14;
        if !scaled.is_empty() && Cholesky::new(&shifted_symmetric_part(&scaled, noise), self.budget)?.is_none()
            || weights.iter().any(|weight| weight.sgn() <= 0)
        {
            return Ok(None);
        }
        if let Some(limit) = &self.limit {
            let products: Vec<Rational> =
                weights.iter().zip(limit.factors).map(|(weight, factor)| weight * factor).collect();
            if products.iter().max().cloned() > products.iter().min().map(|least| least * limit.ratio) {
                return Ok(None);
            }
        }
        let found =
            QuadraticForm::new(self.matrix, &weights, self.budget)?.definiteness_within(LONGEST_MINOR, self.budget)?;
        Ok(found
            .filter(Definiteness::is_semidefinite)
            .map(|found| Attempt::Found { weights, is_definite: found == Definiteness::Definite }))
    }

    fn obstruction(&self, point: &Point, variables: &Variables) -> Result<Obstruction, Stopped> {
        let order = self.matrix.order();
        let mut obstruction =
            Obstruction { direction: vec![Wide::default(); order], branching_scores: vec![(0.0, 0.0); order] };
        let inverse = point.factor.inverse(self.budget)?;
        let image = product(&point.scaled, &inverse, self.budget)?;
        let direction = leading_eigenvector(&inverse);
        for (at, &index) in self.frame.indices.iter().enumerate() {
            obstruction.branching_scores[index] = (inverse[(at, at)], image.row(at).dot(&point.scaled.row(at)));
            if direction[at].is_finite() {
                let unit = variables.weight(&point.logs, index).sqrt() * self.frame.diagonal_roots[at];
                obstruction.direction[index] = Wide::new(direction[at], 0) / unit;
            }
        }
        Ok(obstruction)
    }
}

/// Nearly that of a definite matrix, by the power method from the column of its largest diagonal entry.
pub(crate) fn leading_eigenvector(matrix: &Array2<f64>) -> Array1<f64> {
    let heaviest = (0..matrix.nrows()).max_by(|&i, &j| matrix[(i, i)].total_cmp(&matrix[(j, j)])).unwrap_or(0);
    let mut x = matrix.row(heaviest).to_owned();
    for _ in 0..POWER_STEPS {
        x = matrix.dot(&x);
        x /= vectors::largest(&x);
    }
    x
}

/// Moves `logs` strictly inside `bounds`, keeping as much of their shape as fits.
fn move_inside(logs: &mut [f64], bounds: &[(f64, f64)]) {
    let offsets = || logs.iter().zip(bounds).map(|(log, (low, high))| log - (low + high) / 2.0);
    let centre = (offsets().fold(f64::MAX, f64::min) + offsets().fold(f64::MIN, f64::max)) / 2.0;
    for (log, &(low, high)) in logs.iter_mut().zip(bounds) {
        let margin = ((high - low) / 4.0).min(0.5);
        *log = (*log - centre).clamp(low + margin, high - margin);
    }
}
