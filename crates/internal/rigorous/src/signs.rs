//! Goes through the signs of a face of the handicap's tree in doubles.
//!
//! **Idea.** A pattern of signs for the products weights each row by θ or 1. It is ruled out as soon as the
//! weighted form is not semidefinite on a part of the indices. `docs/handicap.md` proves that.
//!
//! **Departures** from the exact search, which takes the indices in order. Each index has two slots,
//! one for each sign. One Cholesky factor grows over the chosen slots and tracks the pivots of all others,
//! so the index that fails soonest comes next. `docs/error-analysis.md` derives the bounds.
//!
//! **Example.** For `[1 0; 4 1]` and θ = 3, the signs (+, -) give the weights 3 and 1. The form is negative
//! at (1, -2), whose products have just those signs. So that pattern is left, and κ exceeds 1/2.

use crate::block::Block;
use pulp::{Arch, Simd, WithSimd};

/// Covers the relative errors in the weights, and the rounding in an entry of the form.
const ROUNDING: f64 = 1e-13;
/// Outweighs any underflow, given the ranges of the weights and of the diagonal.
const FLOOR: f64 = 1e-200;
/// A form that is less accurate is left to exact arithmetic.
const COARSE: f64 = 1e-3;

/// The units and θ must lie within this factor of 1.
pub const RANGE: f64 = 1e30;
/// Covers the errors in the units and in θ, when the spread of some weights is compared with θ.
const MARGIN: f64 = 1.0 + 1e-12;

/// The relative error of a weighted sum of products with the block. Each of its two sums has `order` terms.
fn sum_rounding(order: usize) -> f64 {
    ROUNDING + order as f64 * f64::EPSILON
}

/// Whether the weights, each over its unit, are proved to lie within a ratio of `theta`.
pub fn is_spread_within(weights: &[f64], units: &[f64], theta: f64) -> bool {
    let ratios = || weights.iter().zip(units).map(|(weight, unit)| weight / unit);
    ratios().fold(0.0, f64::max) * MARGIN <= ratios().fold(f64::MAX, f64::min) * theta
}

/// Proves that no vector with the most zero products beats `theta` on the whole face.
///
/// `units` are the weights of the block's rows for a negative product. The error is a pattern that is
/// left, or `None` when the block is too coarse.
pub fn rule_out(block: &Block, units: &[f64], theta: f64) -> Result<Tree, Option<Vec<i8>>> {
    if theta < RANGE { Arch::new().dispatch(Task { block, units, theta, given: None }) } else { Err(None) }
}

/// Whether doubles prove every leaf of this tree, which is then followed without a search.
pub fn confirm(block: &Block, units: &[f64], theta: f64, tree: &[Option<usize>]) -> bool {
    theta < RANGE
        && Arch::new().dispatch(Task { block, units, theta, given: Some(tree) }).is_ok_and(|walked| walked == tree)
}

/// In preorder, the position whose sign is chosen next, + before -, or `None` where a pattern is ruled out.
pub type Tree = Vec<Option<usize>>;

struct Task<'a> {
    block: &'a Block,
    units: &'a [f64],
    theta: f64,
    given: Option<&'a [Option<usize>]>,
}

impl WithSimd for Task<'_> {
    type Output = Result<Tree, Option<Vec<i8>>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        Patterns::new(self.block, self.units, self.theta).ok_or(None)?.walk(self.given)
    }
}

/// Slot i stands for a negative product at index i, and slot `order + i` for a positive one.
struct Patterns<'a> {
    block: &'a Block,
    weights: Vec<f64>,
    scales: Vec<f64>,
    /// The weighted form between slots, scaled to a unit diagonal.
    form: Vec<f64>,
    /// How far the errors in `form` and in its factorisation can move an eigenvalue.
    slack: f64,
    chosen: Vec<usize>,
    /// A row over all slots for each chosen one.
    factor: Vec<f64>,
    /// The pivot that each slot would have, after each number of choices.
    pivots: Vec<f64>,
}

impl<'a> Patterns<'a> {
    #[inline(always)]
    fn new(block: &'a Block, units: &[f64], theta: f64) -> Option<Self> {
        let (order, slots) = (block.order, 2 * block.order);
        let weights: Vec<f64> = units.iter().copied().chain(units.iter().map(|unit| unit * theta)).collect();
        let diagonal = |slot: usize| block.middle[slot % order * (order + 1)];
        if !(0..order).all(|i| (1e-30..1e30).contains(&diagonal(i))) {
            return None;
        }
        let scales: Vec<f64> = (0..slots).map(|slot| 1.0 / (2.0 * weights[slot] * diagonal(slot)).sqrt()).collect();
        let (mut form, mut errors) = (vec![0.0; slots * slots], vec![0.0; order]);
        for (slot, row) in form.chunks_exact_mut(slots).enumerate() {
            let (left, start) = (weights[slot] * scales[slot], slot % order * order);
            let (middle, radius) = (&block.middle[start..][..order], &block.radius[start..][..order]);
            for (half, scales) in row.chunks_exact_mut(order).zip(scales.chunks_exact(order)) {
                for j in 0..order {
                    half[j] = left * scales[j] * middle[j];
                    errors[j] += left * scales[j] * radius[j] + ROUNDING * half[j].abs();
                }
            }
        }
        for i in 0..slots {
            for j in 0..i {
                let sum = form[i * slots + j] + form[j * slots + i];
                (form[i * slots + j], form[j * slots + i]) = (sum, sum);
            }
        }
        let slack = 4.0 * errors.iter().sum::<f64>() + 2.0 * ((order + 4) * order) as f64 * f64::EPSILON;
        let (factor, pivots) = (vec![0.0; order * slots], vec![1.0 + slack; (order + 1) * slots]);
        (slack < COARSE).then(|| Self { block, weights, scales, form, slack, chosen: Vec::new(), factor, pivots })
    }

    /// With the diagonal raised by the slack, a pivot that is not positive proves a negative eigenvalue.
    #[inline(always)]
    fn walk(&mut self, given: Option<&[Option<usize>]>) -> Result<Tree, Option<Vec<i8>>> {
        let order = self.block.order;
        let (mut waiting, mut tree, mut is_taken) = (Vec::new(), Vec::new(), vec![false; order]);
        loop {
            let depth = self.chosen.len();
            is_taken.fill(false);
            self.chosen.iter().for_each(|&slot| is_taken[slot % order] = true);
            let room = |i: usize| self.pivot(depth, i).max(0.0) + self.pivot(depth, order + i).max(0.0);
            let rooms = (0..order).filter(|&i| !is_taken[i]).map(|i| (room(i), i));
            let next = match given {
                Some(given) => given.get(tree.len()).copied().flatten().filter(|&i| i < order && !is_taken[i]),
                None => rooms.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, i)| i),
            };
            let next = next.ok_or(None)?;
            tree.push(Some(next));
            waiting.extend([(depth, next), (depth, order + next)]);
            loop {
                let Some((depth, slot)) = waiting.pop() else { return Ok(tree) };
                self.chosen.truncate(depth);
                if depth + 1 == order && !self.fails_in_full(slot) {
                    let is_positive = |i: usize| slot == order + i || self.chosen.contains(&(order + i));
                    return Err(Some((0..order).map(|i| if is_positive(i) { 1 } else { -1 }).collect()));
                }
                if depth + 1 < order && self.pivot(depth, slot) > 0.0 {
                    self.chosen.push(slot);
                    self.eliminate(depth);
                    break;
                }
                tree.push(None);
            }
        }
    }

    #[inline(always)]
    fn pivot(&self, depth: usize, slot: usize) -> f64 {
        self.pivots[depth * self.weights.len() + slot]
    }

    /// Computes the factor's row for the slot chosen at `depth`, and the pivots after it.
    #[inline(always)]
    fn eliminate(&mut self, depth: usize) {
        let (slots, slot) = (self.weights.len(), self.chosen[depth]);
        let root = self.pivot(depth, slot).sqrt();
        let (above, rest) = self.factor.split_at_mut(depth * slots);
        let row = &mut rest[..slots];
        row.copy_from_slice(&self.form[slot * slots..][..slots]);
        for earlier in above.chunks_exact(slots) {
            let multiplier = earlier[slot];
            row.iter_mut().zip(earlier).for_each(|(entry, earlier)| *entry -= multiplier * earlier);
        }
        let (before, after) = self.pivots[depth * slots..][..2 * slots].split_at_mut(slots);
        let scale = 1.0 / root;
        for ((entry, after), before) in row.iter_mut().zip(after).zip(before) {
            *entry *= scale;
            *after = *before - *entry * *entry;
        }
        row[slot] = root;
    }

    /// Whether the pattern that `last` completes is ruled out.
    fn fails_in_full(&mut self, last: usize) -> bool {
        let depth = self.chosen.len();
        if depth > 0 && self.pivot(depth - 1, last) <= 0.0 {
            return true;
        }
        if self.pivot(depth, last) > 0.0 {
            self.is_definite(last)
        } else {
            self.has_negative_vector_with_other_signs(last)
        }
    }

    /// With the diagonal lowered by the slack, positive pivots prove the form definite.
    fn is_definite(&mut self, last: usize) -> bool {
        let raised = (self.factor.clone(), self.pivots.clone());
        self.pivots.fill(1.0 - self.slack);
        let is_definite = (0..self.chosen.len()).all(|depth| {
            self.eliminate(depth);
            self.pivot(depth + 1, self.chosen.get(depth + 1).copied().unwrap_or(last)) > 0.0
        });
        (self.factor, self.pivots) = raised;
        is_definite
    }

    /// Whether the form is negative where its factorisation broke down, at a vector with other signs.
    fn has_negative_vector_with_other_signs(&self, last: usize) -> bool {
        let (order, slots) = (self.block.order, self.weights.len());
        let mut scaled = vec![(last, 1.0)];
        for (row, &slot) in self.factor.chunks_exact(slots).zip(&self.chosen).rev() {
            let known: f64 = scaled.iter().map(|&(later, value)| row[later] * value).sum();
            scaled.push((slot, -known / row[slot]));
        }
        let mut z = vec![0.0; order];
        scaled.iter().for_each(|&(slot, value)| z[slot % order] = value * self.scales[slot]);
        let (mut largest_sum, mut has_other_signs) = (0.0, false);
        let rounding = sum_rounding(order);
        for &(slot, _) in &scaled {
            let i = slot % order;
            let row = self.block.middle[i * order..].iter().zip(&self.block.radius[i * order..]).zip(&z);
            let (image, error) = row.fold((0.0, 0.0), |(image, error), ((middle, radius), z)| {
                (image + middle * z, error + (radius + rounding * middle.abs()) * z.abs())
            });
            let (product, error) = (z[i] * image, 2.0 * z[i].abs() * error + FLOOR);
            largest_sum += self.weights[slot] * (product + error);
            has_other_signs |= z[i] == 0.0 || if slot < order { product > error } else { product < -error };
        }
        has_other_signs && largest_sum < 0.0 && largest_sum.is_finite()
    }
}
