//! The weights at a node of the tree, and the choice of the index to branch on.
//!
//! **Idea.** The parent's weights are nearly right for its children, and its inverses give theirs cheaply. So one of
//! Newton's steps mostly closes a node, or shows that it cannot be closed. The tree then branches where W, in the terms of
//! `scaled`, is large both along an axis and along its row, since that helps both children most.
//!
//! **Two precisions.** Single precision serves unless the block is *stiff*: its large entries have to cancel their
//! mirror images, as in a contact problem. Only `rigorous::definite` decides anything.
//!
//! **Example.** For `[1 0; 4 1]` and equal weights, S has 2 off its diagonal, so its deficit is 1.
//! The steps raise `d_1 / d_2`, and past 4 the block is proved definite.

mod inverses;
mod newton;

use crate::refine::Guess;
use newton::Newton;
use pulp::{Arch, Simd, WithSimd};
use rigorous::Block;
use rigorous::definite::is_definite;
use rigorous::lanes::Square;

/// With the diagonal at 1, a larger entry makes a block stiff.
const STIFF: f32 = 0.9;

/// What a node has from the one above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Nothing, not even weights.
    Fresh,
    /// Only the weights.
    Weights,
    /// It is a child of the last branch that this pruner chose at the next larger order.
    Branch { is_pivoted: bool },
}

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
    single: Newton<f32>,
    double: Newton<f64>,
    proof: Square<f64>,
}

impl Pruner {
    /// Improves `guess`.
    pub fn prune(&mut self, block: &Block, guess: &mut Guess, origin: Origin) -> Refinement {
        Arch::new().dispatch(Job { pruner: self, block, guess, origin })
    }

    /// Whether `weights` are proved to make the block positive definite.
    pub fn is_definite(&mut self, block: &Block, weights: &[f64]) -> bool {
        block.is_definite(weights, &mut self.proof)
    }
}

struct Job<'a> {
    pruner: &'a mut Pruner,
    block: &'a Block,
    guess: &'a mut Guess,
    origin: Origin,
}

impl WithSimd for Job<'_> {
    type Output = Refinement;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Refinement {
        let Self { pruner: Pruner { single, double, proof }, block, guess, origin } = self;
        single.scaled.load::<S>(&block.middle, &guess.weights);
        let is_stiff = origin == Origin::Fresh || single.scaled.has_entry_beyond(STIFF);
        let refinement = if is_stiff {
            single.forget(block.order);
            double.scaled.load::<S>(&block.middle, &guess.weights);
            double.improve(simd, guess, origin)
        } else {
            double.forget(block.order);
            single.improve(simd, guess, origin)
        };
        if refinement == Refinement::Definite && !is_definite(simd, &block.middle, &block.radius, &guess.weights, proof)
        {
            return Refinement::Branch(if is_stiff {
                double.scaled.least_pivot()
            } else {
                single.scaled.least_pivot()
            });
        }
        refinement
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
    fn both_precisions_undo_a_row_scaling() {
        for (seed, skew) in (0..20).flat_map(|seed| [(seed, 100), (seed, 20_000)]) {
            let (block, pruner) = (scaled_definite(seed, 20 + seed as usize, skew), &mut Pruner::default());
            let mut guess = Guess { weights: vec![1.0; block.order], deficit: 0.3 };
            let closes = (0..4).any(|_| pruner.prune(&block, &mut guess, Origin::Weights) == Refinement::Definite);
            assert!(closes && pruner.is_definite(&block, &guess.weights), "seed {seed}, skew {skew}");
        }
    }
}
