//! The weights at a node of the tree, and the choice of the index to branch on.
//!
//! **Idea.** The parent's weights are nearly right for its children, so a few steps close a node or show that
//! it cannot be closed. The tree then branches where `W_ii·(AWA')_ii` is largest, in the terms of `scaled`,
//! since that helps both children most. The nearer the shift is to the deficit, the better that choice.
//!
//! **Two kinds of step.** `light` moves each weight as if the others stood still, in single precision. That
//! fails on a *stiff* block, where large entries have to cancel their mirror images, as in a contact problem.
//! Those, and a node with no weights to inherit, get the full method in `newton`.
//! Only `rigorous::definite` decides anything.
//!
//! **Example.** For `[1 0; 4 1]` and equal weights, S has 2 off its diagonal, so its deficit is 1.
//! The steps raise `d_1 / d_2`, and past 4 the block is proved definite.

mod light;
mod newton;

use crate::refine::Guess;
use crate::scaled::Scaled;
use pulp::{Arch, Simd, WithSimd};
use rigorous::Block;
use rigorous::definite::is_definite;
use rigorous::lanes::{Real, Square};

/// With the diagonal at 1, a larger entry makes a block stiff.
const STIFF: f32 = 0.9;
/// A node cannot be stopped, and above this order Newton's method would take too long for one.
const LARGEST_NEWTON: usize = 160;

/// What became of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refinement {
    /// The guess now holds weights that are proved to make the block positive definite.
    Definite,
    /// No such weights were found. Branching on this position should help most.
    Branch(usize),
}

/// Scratch space for one thread.
#[derive(Debug, Default)]
pub struct Pruner {
    light: Scaled<f32>,
    newton: newton::Newton,
    proof: Square<f64>,
}

impl Pruner {
    /// Improves `guess`, which `is_fresh` unless it comes from the node above.
    pub fn prune(&mut self, block: &Block, guess: &mut Guess, is_fresh: bool) -> Refinement {
        Arch::new().dispatch(Job { pruner: self, block, guess, is_fresh })
    }

    /// Whether `weights` are proved to make the block positive definite.
    pub fn is_definite(&mut self, block: &Block, weights: &[f64]) -> bool {
        block.is_definite(weights, &mut self.proof)
    }
}

/// The square root of the factor by which a `change` in its logarithm moves a weight, near enough and cheaply.
#[inline(always)]
fn root_of_change<T: Real>(change: T) -> T {
    (T::from(4.0) + change) / (T::from(4.0) - change)
}

/// How some steps ended.
struct Steps {
    /// Whether the weights look definite.
    look_definite: bool,
    /// The position to branch on otherwise.
    best: usize,
}

struct Job<'a> {
    pruner: &'a mut Pruner,
    block: &'a Block,
    guess: &'a mut Guess,
    is_fresh: bool,
}

impl WithSimd for Job<'_> {
    type Output = Refinement;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Refinement {
        let Self { pruner, block, guess, is_fresh } = self;
        pruner.light.load::<S>(&block.middle, &guess.weights);
        let steps = match block.order <= LARGEST_NEWTON && (is_fresh || pruner.light.has_entry_beyond(STIFF)) {
            true => pruner.newton.improve(simd, &block.middle, guess, is_fresh),
            false => light::improve(simd, &mut pruner.light, guess, is_fresh),
        };
        match steps.look_definite && is_definite(simd, &block.middle, &block.radius, &guess.weights, &mut pruner.proof)
        {
            true => Refinement::Definite,
            false => Refinement::Branch(steps.best),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fractions::{Budget, Matrix, Random, Tableau};

    /// A definite matrix whose skew part has entries up to `skew`, with its rows scaled.
    fn scaled_definite(seed: u64, order: usize, skew: i64) -> Block {
        let (random, noise) = (&mut Random::new(seed), oracle::shifted(seed, order, 0));
        let factors: Vec<i64> = (0..order).map(|_| random.between(1, 6)).collect();
        let entry = |i: usize, j: usize| {
            let diagonal = fractions::Rational::from(if i == j { 200 } else { 0 });
            ((&noise[(i, j)] - &noise[(j, i)]) * fractions::Rational::from(skew / 20) + diagonal)
                * fractions::Rational::from(factors[i])
        };
        let integers = fractions::integer_rows(&Matrix::from_fn(order, entry), &Budget::unlimited()).unwrap().0;
        Block::from_tableau(&Tableau::new(&integers)).unwrap()
    }

    #[test]
    fn both_kinds_of_step_undo_a_row_scaling() {
        for (seed, skew) in (0..20).flat_map(|seed| [(seed, 100), (seed, 20_000)]) {
            let (block, pruner) = (scaled_definite(seed, 20 + seed as usize, skew), &mut Pruner::default());
            let mut guess = Guess { weights: vec![1.0; block.order], deficit: 0.3 };
            let closes = (0..4).any(|_| pruner.prune(&block, &mut guess, false) == Refinement::Definite);
            assert!(closes && pruner.is_definite(&block, &guess.weights), "seed {seed}, skew {skew}");
        }
    }
}
