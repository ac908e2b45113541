//! Both ends by sweeps over the nonzeros, at any order.
//!
//! **Idea.** The worst vector x and the best weights d form a saddle point of `x'DMx`, with d between 1 and θ. A sweep
//! solves for one `x_i` and its weight at a time, as Gauss and Seidel's method does. The weight is θ where the product is
//! positive, 1 where it is negative, and in between where it vanishes. For the lower end, θ follows the best vector so far.
//!
//! On the comparison matrix of a dominant matrix the sweep is monotone, and for any θ above the handicap its weights tend to
//! definite ones. So on an M-matrix the two ends meet.
//!
//! **Example.** On `[1 0; -4 1]` with θ = 4, the vector (1, 2) and the weights (4, 1) stay as they are.

use crate::incumbent::{Block, Incumbent};
use crate::upper::Bound;
use budget::{Budget, Stopped, work};
use doubles::Rows;
use fractions::number::to_f64;
use fractions::{Wide, nonzeros_of};
use rules::structure::form::signs_for;
use vectors::largest;

/// The entries that one run may visit, and the most and the fewest of its sweeps.
const EFFORT: usize = 600_000_000;
const MOST_SWEEPS: usize = 16_384;
const FIRST_SWEEPS: usize = 16;
/// A run for the lower end ends when twice the sweeps raise θ by less than this factor.
const GAIN: f64 = 1.0 + 1e-7;
/// Smaller entries beside the largest are dropped, since processors are slow on subnormal numbers.
const NEGLIGIBLE: f64 = 1e-140;
/// What each index is fed, beside the largest entry, so that the weights are definite where the vector vanishes.
const SOURCE: f64 = 1e-9;
/// The aims for the upper end, as shares of the excess over 1 by which they lie above the estimate.
const AIMS: [f64; 4] = [1.0, 0.03, 1e-3, 5e-7];
const WIDER_AIMS: [f64; 3] = [15.0, 1e3, 1e6];

struct Sweeps {
    /// Without the unit diagonal.
    rows: Rows,
    columns: Rows,
    x: Vec<f64>,
    /// x times its weights.
    weighted: Vec<f64>,
}

impl Sweeps {
    fn new(matrix: &Rows, entry: impl Fn(f64) -> f64, x: Vec<f64>) -> Self {
        let rows = matrix.map(|i, j, value| if i == j { 0.0 } else { entry(value) });
        Self { columns: rows.transpose(), rows, weighted: x.clone(), x }
    }

    /// The counts of sweeps between two looks at the result. Each doubles the total.
    fn stretches(&self) -> impl Iterator<Item = usize> + use<> {
        let most = (EFFORT / (6 * self.rows.count())).clamp(FIRST_SWEEPS, MOST_SWEEPS / 2);
        std::iter::successors(Some(FIRST_SWEEPS), |count| Some(2 * count)).take_while(move |&count| count <= most)
    }

    /// Forth and back. `source` is added to each entry of x, and `source · √θ` to each weighted one.
    fn sweep(&mut self, theta: f64, source: f64, budget: &Budget) -> Result<(), Stopped> {
        work::spend(budget, work::of(self.rows.count(), 6))?;
        let (order, weighted_source) = (self.x.len(), source * theta.sqrt());
        for i in (0..order).chain((0..order).rev()) {
            // With these two as `x_i` and its weighted value, the product and the slope of the form vanish.
            let own = source - self.rows.row_times(i, &self.x);
            let weighted = weighted_source - self.columns.row_times(i, &self.weighted);
            let weight = (weighted / own).abs().max(1.0).min(theta);
            let mut next = (own + weighted / weight) / 2.0;
            if next.abs() < NEGLIGIBLE {
                next = 0.0;
            }
            (self.x[i], self.weighted[i]) = (next, next * weight);
        }
        let inverse = 1.0 / largest(&self.x);
        for entry in self.x.iter_mut().chain(&mut self.weighted) {
            *entry *= inverse;
        }
        Ok(())
    }

    /// The negative products over the positive ones.
    fn theta(&self) -> f64 {
        let (mut negative, mut positive) = (0.0, 0.0);
        for (i, entry) in self.x.iter().enumerate() {
            let product = entry * (entry + self.rows.row_times(i, &self.x));
            negative -= product.min(0.0);
            positive += product.max(0.0);
        }
        negative / positive
    }

    /// The largest θ that it meets, with its vector.
    fn climb(&mut self, budget: &Budget) -> Result<(f64, Vec<f64>), Stopped> {
        let (mut best, mut best_x) = (self.theta().max(1.0), self.x.clone());
        for count in self.stretches() {
            let before = best;
            for _ in 0..count {
                self.sweep(best, 0.0, budget)?;
                let theta = self.theta();
                if theta > best && theta.is_finite() {
                    best = theta;
                    best_x.copy_from_slice(&self.x);
                }
            }
            if best - 1.0 <= (before - 1.0) * GAIN {
                break;
            }
        }
        Ok((best, best_x))
    }

    /// A bound of at most about `theta`, if the sweeps reach one.
    fn bound(&mut self, block: &Block, theta: f64, bits: u32, budget: &Budget) -> Result<Option<Bound>, Stopped> {
        for count in self.stretches().step_by(2) {
            for _ in 0..count {
                self.sweep(theta, SOURCE / theta.sqrt(), budget)?;
            }
            let weights: Vec<f64> = self.weighted.iter().zip(&self.x).map(|(weighted, x)| weighted / x).collect();
            if let Some(bound) = Bound::of_doubles(block, &weights, bits, budget)? {
                return Ok(Some(bound));
            }
        }
        Ok(None)
    }
}

/// Offers the best vector on the way from `start`, which is for the block in doubles. It defaults to the signs of an M-matrix.
pub(crate) fn raise_lower_end(
    block: &Block,
    incumbent: &Incumbent<'_>,
    start: Option<Vec<f64>>,
) -> Result<(), Stopped> {
    let Some((rows, _)) = block.in_doubles() else { return Ok(()) };
    let start = start.unwrap_or_else(|| match signs_for(nonzeros_of(&block.matrix), -1) {
        Some(signs) => signs.into_iter().map(f64::from).collect(),
        None => vec![1.0; rows.order()],
    });
    let (theta, mut x) = Sweeps::new(rows, |entry| entry, start).climb(incumbent.budget)?;
    if theta <= incumbent.rounded_theta() {
        return Ok(());
    }
    // The rest would only lengthen the witness.
    let least = 1e-10 / theta * largest(&x);
    x.iter_mut().filter(|entry| entry.abs() < least).for_each(|entry| *entry = 0.0);
    incumbent.offer_doubles(block, &x, 44)
}

/// Lowers the bound on a dominant block toward the handicap of its comparison matrix.
pub(crate) fn lower_bound(block: &Block, incumbent: &Incumbent<'_>, bound: &mut Option<Bound>) -> Result<(), Stopped> {
    let (Some((rows, roots)), budget) = (block.in_doubles(), incumbent.budget) else { return Ok(()) };
    let mut sweeps = Sweeps::new(rows, |entry| -entry.abs(), vec![1.0; rows.order()]);
    let (estimate, _) = sweeps.climb(budget)?;
    let mut try_aim = |share: f64| {
        let excess = (estimate - 1.0).max(1e-3);
        let theta = 1.0 + excess * (1.0 + share);
        if bound.as_ref().is_some_and(|bound| to_f64(&bound.theta) <= theta || bound.theta <= incumbent.theta()) {
            return Ok(true);
        }
        let bits = 8 - Wide::new((share * excess / theta).min(1.0), 0).exponent();
        let found = sweeps.bound(block, theta, (bits as u32).max(20), budget)?;
        Ok(found.map(|found| found.improve(bound)).is_some())
    };
    let mut reached = 0;
    while reached < AIMS.len() && try_aim(AIMS[reached])? {
        reached += 1;
    }
    if reached > 0 {
        return Ok(());
    }
    for share in WIDER_AIMS {
        if try_aim(share)? {
            break;
        }
    }
    // Sweeps are slow where there is little slack. Rows that differ mainly in their units then do with a unit diagonal.
    let least = roots.iter().copied().min_by(Wide::compare_sizes).expect("the block is not empty");
    let weights: Vec<f64> = roots.iter().map(|&root| (least / root).to_f64().powi(2)).collect();
    if let Some(found) = Bound::of_doubles(block, &weights, 20, budget)? {
        found.improve(bound);
    }
    Ok(())
}
