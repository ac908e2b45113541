//! What can be tried, and what comes of it.

use arithmetic::number::support;
use arithmetic::{Budget, Matrix, Rational, Stopped};
use rules::Failure;
use rules::structure::{Rule, Strength};
use std::fmt;
use verdict::{Property, Side, Witness};

/// One search. They are listed by cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// Dominance of the rows or the columns as they are.
    PlainDominance,
    /// Semidefiniteness, or for a symmetric matrix a witness.
    Form,
    /// Dominance after a scaling, or for a Z-matrix a witness.
    Dominance,
    /// Total nonnegativity.
    Nonnegative,
    /// Every minor of a small strong component.
    Minors,
    /// Row weights that make the matrix definite.
    Scaling,
    /// A local search for a negative minor.
    Hunt,
    /// Hidden dominance, if its search starts well.
    EasyHidden,
    /// Hidden dominance.
    Hidden,
}

/// A decision.
#[derive(Clone, Debug)]
pub enum Finding {
    /// The matrix has the property.
    Proved(Proof),
    /// It has not, by this witness and for this reason.
    Refuted(Witness, &'static str),
}

/// Rules that have been checked. It prints as the lines of a certificate.
#[derive(Clone, Debug)]
pub struct Proof {
    pub(crate) rules: Vec<Rule>,
    pub(crate) is_by_components: bool,
    pub(crate) strength: Strength,
}

impl Proof {
    /// The proof by `rule`, if it holds.
    pub(crate) fn checked(rule: Rule, matrix: &Matrix, budget: &Budget) -> Result<Option<Self>, Stopped> {
        match rule.check(matrix, budget) {
            Ok(strength) => Ok(Some(Self::by(rule, strength))),
            Err(Failure::Fault(_)) => Ok(None),
            Err(Failure::Stopped(stopped)) => Err(stopped),
        }
    }

    /// For a rule whose condition the caller has proved.
    pub(crate) fn by(rule: Rule, strength: Strength) -> Self {
        Self { rules: vec![rule], is_by_components: false, strength }
    }

    /// Whether it shows a P-matrix.
    pub fn shows_p(&self) -> bool {
        self.strength == Strength::P
    }

    /// The row weights, if one set of them proves the whole matrix.
    pub fn weights(&self) -> Option<&[f64]> {
        match &self.rules[..] {
            [Rule::Weights(weights)] if !self.is_by_components => weights.as_deref(),
            _ => None,
        }
    }

    /// The rules in words, as what the matrix is. On the row side, they were checked for its transpose.
    pub fn description(&self, side: Side) -> String {
        let mut names: Vec<&str> = self.rules.iter().map(|rule| self.name(rule, side)).collect();
        names.sort_unstable();
        names.dedup();
        match self.is_by_components {
            true if names.is_empty() => "triangular up to a permutation, and its diagonal passes".into(),
            true => format!("made of strong components that are {}", names.join(", or ")),
            false => names.concat(),
        }
    }

    fn name(&self, rule: &Rule, side: Side) -> &'static str {
        match rule {
            Rule::Dominant(own, None) if *own == side => "diagonally dominant by rows",
            Rule::Dominant(_, None) => "diagonally dominant by columns",
            Rule::Dominant(..) => "diagonally dominant after a scaling (an H-matrix)",
            Rule::Weights(None) if self.strength == Strength::P => "positive definite",
            Rule::Weights(None) => "positive semidefinite",
            Rule::Weights(_) if self.strength == Strength::P => "positive definite after a positive row scaling",
            Rule::Weights(_) => "positive semidefinite after a positive row scaling",
            Rule::Hidden(..) => "dominant after a change of variables (hidden dominance)",
            Rule::Nonnegative(flipped) if flipped.is_empty() => "nonsingular and totally nonnegative",
            Rule::Nonnegative(_) => "nonsingular and totally nonnegative after sign changes",
            Rule::Minors => "small with positive minors",
        }
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if self.is_by_components { "components\n" } else { "" })?;
        self.rules.iter().try_for_each(|rule| rule.fmt(out))
    }
}

/// The reason for a "no" from a local search. A vector may come from a minor that is zero.
pub fn found_by_hunt(witness: &Witness) -> &'static str {
    match witness {
        Witness::Minor { determinant, .. } if determinant.is_zero() => {
            "a local search found a principal minor that is zero"
        }
        Witness::Minor { .. } => "a local search found a negative principal minor",
        _ => "a local search found a principal submatrix that fails",
    }
}

/// The finding that `x`, a guess at a witness on the column side, gives against `property`.
pub(crate) fn refutation(
    matrix: &Matrix,
    property: Property,
    x: &[Rational],
    reason: fn(&Witness) -> &'static str,
    budget: &Budget,
) -> Result<Option<Finding>, Stopped> {
    let witness = match property.sides() {
        [] => minor_on_support(matrix, x, budget)?,
        _ => Witness::vector(matrix, Side::Column, x, budget)?,
    };
    Ok(witness.filter(|witness| witness.refutes(property)).map(|witness| {
        let reason = reason(&witness);
        Finding::Refuted(witness, reason)
    }))
}

pub(crate) fn minor_on_support(matrix: &Matrix, x: &[Rational], budget: &Budget) -> Result<Option<Witness>, Stopped> {
    // A minor that is too large to compute stops only itself.
    Witness::minor(matrix, &support(x), budget).or_else(|Stopped| budget.check().map(|()| None))
}
