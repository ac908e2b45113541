//! What a method leaves when it has proved a piece.

use budget::{Budget, Unfinished};
use fractions::{Matrix, Rational};
use rules::Failure;
use rules::structure::{Rule, Strength};
use verdict::Side;

/// The class that a piece is proved to be in, and why.
#[derive(Clone, Debug)]
pub struct Proof {
    /// The class.
    pub strength: Strength,
    /// The reason.
    pub evidence: Evidence,
}

/// What a certificate is written from.
#[derive(Clone, Debug)]
pub enum Evidence {
    /// A rule of structure.
    Rule(Rule),
    /// These weights make its integer rows semidefinite, or for a P-matrix definite.
    Weights(Vec<Rational>),
    /// Its strong components are single cycles, which [`crate::cycles::steps`] takes apart.
    Cycles,
    /// Its tree, whose lines were handed over as they came.
    Tree,
}

impl Proof {
    /// The proof by `rule`, if it holds.
    pub(crate) fn checked(rule: Rule, matrix: &Matrix, budget: &Budget) -> Result<Option<Self>, Unfinished> {
        match rule.check(matrix, budget) {
            Ok(strength) => Ok(Some(Self::by(rule, strength))),
            Err(Failure::Fault(_)) => Ok(None),
            Err(Failure::Unfinished(unfinished)) => Err(unfinished),
        }
    }

    /// For a rule whose condition the caller has proved.
    pub(crate) fn by(rule: Rule, strength: Strength) -> Self {
        Self { evidence: Evidence::Rule(rule), strength }
    }

    /// What the piece is, in words. On the row side, the proof is about its transpose.
    pub fn description(&self, side: Side) -> &'static str {
        let is_p = self.strength == Strength::P;
        match &self.evidence {
            Evidence::Rule(Rule::Dominant(own, None)) if *own == side => "diagonally dominant by rows",
            Evidence::Rule(Rule::Dominant(_, None)) => "diagonally dominant by columns",
            Evidence::Rule(Rule::Dominant(..)) => "diagonally dominant after a scaling (an H-matrix)",
            Evidence::Rule(Rule::Weights(None)) if is_p => "positive definite",
            Evidence::Rule(Rule::Weights(None)) => "positive semidefinite",
            Evidence::Rule(Rule::Weights(_)) | Evidence::Weights(_) if is_p => {
                "positive definite after a positive row scaling"
            }
            Evidence::Rule(Rule::Weights(_)) | Evidence::Weights(_) => {
                "positive semidefinite after a positive row scaling"
            }
            Evidence::Rule(Rule::Hidden(..)) => "dominant after a change of variables (hidden dominance)",
            Evidence::Rule(Rule::Nonnegative { flipped, sequence }) => {
                match (flipped.is_empty(), sequence.is_empty()) {
                    (true, true) => "nonsingular and totally nonnegative",
                    (false, true) => "nonsingular and totally nonnegative after sign changes",
                    (true, false) => "nonsingular and totally nonnegative in another order",
                    (false, false) => "nonsingular and totally nonnegative after sign changes, in another order",
                }
            }
            Evidence::Rule(Rule::Lowered(..)) => "totally nonnegative after a small shift",
            Evidence::Rule(Rule::Acyclic) => "acyclic with positive pivots",
            Evidence::Rule(Rule::Minors) => "small with positive minors",
            Evidence::Cycles => "made of single cycles with positive determinants",
            Evidence::Tree => "proved by its tree",
        }
    }
}
