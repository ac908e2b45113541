//! The predictor-corrector method of Mizuno, Todd and Ye, with the neighbourhood that P*(κ) calls for.
//!
//! **Idea.** A point's *distance* from the central path at μ is `‖uv/μ - e‖₂`. The predictor aims at μ = 0, and goes as
//! far as keeps that within β. The corrector aims at the path. With `λ² = (1/4 + κ)(1/2 + κ)` and `β = 1 / (1 + 2λ)`, one
//! full step brings the distance below β/2 for any P*(κ) matrix.
//!
//! **Departure.** The given κ may be too small, so the corrector is damped and repeated until that is so.

use super::newton::Systems;
use super::point::{Point, kappa};
use crate::outcome::Iteration;
use crate::scaled::Scaled;
use budget::Unfinished;
use fractions::Budget;
use ndarray::Array1;

/// With more correctors than this, doubles have lost the path.
const MOST_CORRECTORS: u32 = 500;

pub(crate) struct Narrow {
    /// β.
    width: f64,
    first_mu: f64,
    pub(crate) mu: f64,
}

fn deviation(point: &Point, mu: f64) -> Array1<f64> {
    point.products() / mu - 1.0
}

fn distance(point: &Point, mu: f64) -> f64 {
    let deviation = deviation(point, mu);
    deviation.dot(&deviation).sqrt()
}

/// Moves the point to within `width` of the path at μ, and counts the steps. `None` if that fails.
pub(crate) fn centre(
    scaled: &Scaled,
    systems: &mut Systems<'_>,
    point: &mut Point,
    mu: f64,
    width: f64,
    budget: &Budget,
) -> Result<Option<u32>, Unfinished> {
    let zero = Array1::zeros(scaled.order());
    for steps in 0..MOST_CORRECTORS {
        budget.check()?;
        let before = distance(point, mu);
        if before <= width {
            return Ok(Some(steps));
        }
        let direction = systems.at(point, budget)?.and_then(|newton| newton.direction(mu - point.products(), &zero));
        let Some(direction) = direction else { break };
        let lengths = (0..60)
            .map(|halvings| 0.5f64.powi(halvings))
            .filter(|&length| length == 1.0 || length < point.room(&direction));
        let is_better = |(length, next): &(f64, Point)| {
            next.u.iter().chain(&next.v).all(|&entry| entry > 0.0)
                && distance(next, mu) <= (1.0 - 0.25 * length) * before
        };
        let Some((_, next)) = lengths.map(|length| (length, point.moved(length, &direction))).find(is_better) else {
            break;
        };
        *point = next;
    }
    Ok(None)
}

impl Narrow {
    pub(crate) fn new(kappa: f64, start: &Point) -> Self {
        Self {
            width: 1.0 / (1.0 + 2.0 * (0.25 + kappa).sqrt() * (0.5 + kappa).sqrt()),
            first_mu: start.gap(),
            mu: start.gap(),
        }
    }

    /// One iteration: the correctors that the point needs, and then the predictor. `None` if it is stuck.
    pub(crate) fn step(
        &mut self,
        scaled: &Scaled,
        systems: &mut Systems<'_>,
        mut point: Point,
        residual: &Array1<f64>,
        budget: &Budget,
    ) -> Result<Option<(Point, Iteration)>, Unfinished> {
        let Some(correctors) = centre(scaled, systems, &mut point, self.mu, self.width / 2.0, budget)? else {
            return Ok(None);
        };
        let direction = systems.at(&point, budget)?.and_then(|newton| newton.direction(-point.products(), residual));
        let Some(direction) = direction else { return Ok(None) };
        // After a step t, the deviation has gained t² / (1 - t) times the direction's products over μ.
        let (deviation, bend) = (deviation(&point, self.mu), direction.products() / self.mu);
        let (along, room) = (deviation.dot(&bend), self.width.powi(2) - deviation.dot(&deviation));
        let inverse = (along + (along * along + bend.dot(&bend) * room).sqrt()) / room;
        let step = (2.0 / (1.0 + (1.0 + 4.0 * inverse).sqrt())).min(1.0 - 1e-6);
        let kappa = kappa(&direction.products_with_image(scaled, residual));
        let iteration =
            Iteration { mu: self.mu / self.first_mu, distance: distance(&point, self.mu), step, correctors, kappa };
        self.mu *= 1.0 - step;
        Ok((step > 1e-14).then(|| (point.moved(step, &direction), iteration)))
    }
}
