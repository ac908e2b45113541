//! Subtrees that wait to be searched, by another thread, process or run.

use fractions::Wide;
use rigorous::Block;
use rules::tree::Node;
use serde::{Deserialize, Serialize};
use weights::refine::Guess;

/// How often a subtree doubles for each unit of deficit times order, as fitted on random matrices.
const DOUBLINGS: f64 = 1.5;

/// An open node, with what its parent had learnt.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    pub node: Node,
    /// Its share of the search of its piece, for the progress bar.
    pub share: f64,
    /// The logarithms of the parent's best weights; empty if it had none.
    pub(crate) ln_weights: Vec<f32>,
    /// How far those left the parent from definite.
    pub(crate) deficit: f32,
    /// The binary logarithm of its expected size over the mean of its siblings'. Only splitting needs it.
    #[serde(skip)]
    pub(crate) ln2_size_over_siblings: f64,
}

impl Task {
    /// The whole of a piece of the given order.
    pub fn root(piece: usize, order: usize) -> Self {
        Self::new(Node::root(piece, order), 1.0, None)
    }

    pub(crate) fn new(node: Node, share: f64, hint: Option<Hint>) -> Self {
        let hint = hint.filter(|hint| hint.deficit.is_finite()).unwrap_or_default();
        let ln = |weight: &Wide| weight.ln().max(-1e30) as f32;
        Self {
            node,
            share,
            ln_weights: hint.weights.iter().map(ln).collect(),
            deficit: hint.deficit,
            ln2_size_over_siblings: 0.0,
        }
    }

    pub(crate) fn hint(&self) -> Option<Hint> {
        let usable = self.ln_weights.len() == self.node.free.len() && self.ln_weights.iter().all(|log| log.abs() < 1e9);
        usable.then(|| Hint {
            weights: self.ln_weights.iter().map(|&log| Wide::exp(log.into())).collect(),
            deficit: self.deficit,
        })
    }

    /// The part of this task that lies within the first `order` indices, if there is any.
    pub fn within(&self, order: usize) -> Option<Self> {
        let mut task = self.clone();
        task.node.free.retain(|&i| i < order);
        task.ln_weights.truncate(task.node.free.len());
        task.node.fits(order).then_some(task)
    }

    /// A guess at the binary logarithm of the number of nodes below this one.
    pub fn estimate(&self) -> f64 {
        let free = self.node.free.len() as f64;
        if self.ln_weights.is_empty() {
            free
        } else {
            (DOUBLINGS * f64::from(self.deficit) * free + self.ln2_size_over_siblings).min(free)
        }
    }
}

/// Row weights for the exact free block, handed from a node to its children.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hint {
    pub(crate) weights: Vec<Wide>,
    pub(crate) deficit: f32,
}

impl Hint {
    /// Weights for the scaled `block`, from those for the exact one.
    pub(crate) fn to_guess(hint: Option<&Self>, block: &Block) -> Guess {
        let Some(hint) = hint else { return Guess { weights: vec![1.0; block.order], deficit: 0.3 } };
        let common = hint.weights[0].exponent() - block.weight_exponents[0];
        let convert =
            |(weight, exponent): (&Wide, &i64)| weight.shifted(-exponent - common).to_f64().clamp(1e-60, 1e60);
        Guess {
            weights: hint.weights.iter().zip(&block.weight_exponents).map(convert).collect(),
            deficit: hint.deficit,
        }
    }

    /// The inverse of [`Hint::to_guess`], without rounding.
    pub(crate) fn from_guess(guess: &Guess, block: &Block) -> Self {
        let weights =
            guess.weights.iter().zip(&block.weight_exponents).map(|(&weight, &exponent)| Wide::new(weight, exponent));
        Self { weights: weights.collect(), deficit: guess.deficit }
    }

    pub(crate) fn restrict(&self, keep: &[usize]) -> Self {
        Self { weights: keep.iter().map(|&at| self.weights[at]).collect(), deficit: self.deficit }
    }
}
