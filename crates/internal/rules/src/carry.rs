//! Carries bounds on the handicap from the pieces of a reduced matrix back to the whole.
//!
//! **Idea.** A bound θ means that each x has weights within a ratio θ under which its products sum to 0 or more. A cut
//! or a duplicate keeps that sum if two weights have a certain ratio. Those links join the pieces in a tree, so the
//! weights of all pieces can be scaled to fit. The bound is the largest ratio that a path in the tree allows.
//!
//! **Example.** Pieces with the bounds 5 and 7, joined by the entries 2 and -1, give at most 5 · 2 · 7.

use crate::proof::Reduction;
use fractions::Rational;

/// What is known of the weights of a piece.
pub enum Weights {
    /// These serve every x.
    Fixed(Vec<Rational>),
    /// They depend on x, and lie within this ratio.
    Within(Rational),
}

/// The bound on `1 + 4κ`. Each step comes with its [`crate::reductions::ratio_for`], and each piece with its indices.
pub fn theta(steps: &[(Reduction, Rational)], pieces: &[(Vec<usize>, Weights)]) -> Rational {
    // Each piece gets a node of its own after the indices. An edge has the most that its far end can weigh for each
    // unit of its near end, and the same the other way.
    let order: usize = pieces.iter().map(|piece| piece.0.len()).sum();
    let mut edges = vec![Vec::new(); order + pieces.len()];
    let mut join = |near: usize, far: usize, most: Rational, most_back: Rational| {
        edges[near].push((far, most.clone(), most_back.clone()));
        edges[far].push((near, most_back, most));
    };
    for (step, ratio) in steps {
        if let Reduction::Duplicate(i, j) | Reduction::Cut(i, j) = *step {
            join(j, i, ratio.clone(), Rational::ONE / ratio);
        }
    }
    for (number, (indices, weights)) in pieces.iter().enumerate() {
        for (at, &i) in indices.iter().enumerate() {
            match weights {
                Weights::Fixed(weights) => join(order + number, i, weights[at].clone(), Rational::ONE / &weights[at]),
                Weights::Within(theta) => join(order + number, i, theta.clone(), Rational::ONE),
            }
        }
    }
    // Each node with its parent and the edge between them, parents first.
    let (mut sequence, mut is_seen) = (Vec::new(), vec![false; edges.len()]);
    for root in 0..order {
        let mut waiting = Vec::from_iter((!std::mem::replace(&mut is_seen[root], true)).then_some(root));
        while let Some(parent) = waiting.pop() {
            for edge in edges[parent].iter().filter(|edge| !std::mem::replace(&mut is_seen[edge.0], true)) {
                sequence.push((parent, edge));
                waiting.push(edge.0);
            }
        }
    }
    // The heaviest index below a node over the node, and the node over the lightest.
    let own = |node: usize| Rational::from(u8::from(node < order));
    let (mut extremes, mut theta): (Vec<_>, _) =
        ((0..edges.len()).map(|node| (own(node), own(node))).collect(), Rational::ONE);
    for (parent, (child, most, most_back)) in sequence.into_iter().rev() {
        let (heaviest, lightest) = (&extremes[*child].0 * most, &extremes[*child].1 * most_back);
        let known = &mut extremes[parent];
        theta = theta.max(&heaviest * &known.1).max(&lightest * &known.0);
        *known = (heaviest.max(known.0.clone()), lightest.max(known.1.clone()));
    }
    theta
}
