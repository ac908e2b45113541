//! The rules that prove a whole matrix from its structure, in polynomial time.
//!
//! Their numbers are doubles, or weights of a bounded length, so a short line cannot ask for long arithmetic.

mod acyclic;
pub mod bound;
pub mod dominance;
pub mod form;
mod nonnegative;
mod text;

pub use nonnegative::inverse_trace;
pub use text::{Heading, parse_hidden_row};

use crate::tree::{self, Child, Goal};
use crate::{Failure, Fault, require};
use budget::Unfinished;
use dominance::Dominance;
use fractions::number::bit_length;
use fractions::{Budget, Matrix, Nonzeros, Rational, Signed, Tableau, Value, integer_rows, largest_dense, nonzeros_of};
use verdict::{Property, Side};

/// The numerator and the denominator of a weight have at most so many bits.
const WEIGHT_BITS: usize = 2048;

/// The class that a rule puts its matrix in. Each implies those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    P0,
    /// Column sufficient.
    Column,
    Sufficient,
    P,
}

impl Strength {
    /// The weakest class that implies `property`, which is not PSD. For row sufficiency it is that of the transpose.
    pub fn needed_for(property: Property) -> Self {
        match property {
            Property::P | Property::Pd => Self::P,
            Property::P0 => Self::P0,
            Property::Column | Property::Row => Self::Column,
            _ => Self::Sufficient,
        }
    }

    /// What a strong component of this class leaves of the whole matrix.
    pub fn as_component(self, links: Links) -> Self {
        match links {
            _ if self == Self::P => self,
            Links::None => self,
            Links::OnlyInItsRows => self.min(Self::Column),
            Links::InItsColumns => Self::P0,
        }
    }
}

/// Where a strong component has entries that join it to other indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Links {
    None,
    OnlyInItsRows,
    InItsColumns,
}

/// A reason for a matrix to be in a class. On the row side, a rule speaks of the transpose.
#[derive(Clone, Debug, PartialEq)]
pub enum Rule {
    /// Each row is dominant once the columns are scaled by these factors, which default to 1.
    Dominant(Side, Option<Vec<f64>>),
    /// These row weights, which default to 1, make it positive semidefinite.
    Weights(Option<Vec<Rational>>),
    /// This X, by rows, and `MX` are both strictly dominant.
    Hidden(Side, Vec<f64>),
    /// It is nonsingular and totally nonnegative once the `flipped` rows and columns change sign, and all are put in
    /// the order of the `sequence`, unless that is empty.
    Nonnegative { flipped: Vec<usize>, sequence: Vec<usize> },
    /// With this added to its diagonal it passes the rule for total nonnegativity, and has no eigenvalue that small.
    Lowered(Rational, Box<Rule>),
    /// Its graph is a tree, and the pivots from the leaves up are positive.
    Acyclic,
    /// Every principal minor is positive.
    Minors,
}

/// Whether a rule may have this number as a weight.
pub fn is_weight(value: &Rational) -> bool {
    value.sgn() > 0 && is_short(value)
}

fn is_short(value: &Rational) -> bool {
    bit_length(value.numerator()).max(bit_length(value.denominator().as_ibig())) <= WEIGHT_BITS
}

/// The strong components of a matrix, each with its links.
pub fn components(matrix: &Nonzeros) -> Vec<(Vec<usize>, Links)> {
    let parts = matrix.strong_components();
    let numbers = if parts.len() > 1 { fractions::graph::part_numbers(matrix.order(), &parts) } else { Vec::new() };
    let mut parts: Vec<_> = parts.into_iter().map(|part| (part, Links::None)).collect();
    if parts.len() > 1 {
        for (i, j, _) in matrix.entries().filter(|&(i, j, _)| numbers[i] != numbers[j]) {
            parts[numbers[i]].1 = parts[numbers[i]].1.max(Links::OnlyInItsRows);
            parts[numbers[j]].1 = Links::InItsColumns;
        }
    }
    parts
}

/// The class of the matrix of order one that entry `(i, i)` makes.
pub fn of_diagonal_entry(matrix: &Nonzeros, i: usize) -> Result<Strength, Fault> {
    let sign = matrix.get(i, i).sgn();
    require(sign >= 0, Fault::NegativeDiagonal).map(|()| if sign > 0 { Strength::P } else { Strength::Sufficient })
}

impl Rule {
    /// The first version of the certificates that has it.
    pub fn version(&self) -> u8 {
        match self {
            Self::Weights(Some(weights)) if weights.iter().any(|d| Value::Fraction(d).as_double().is_none()) => 3,
            Self::Nonnegative { sequence, .. } if !sequence.is_empty() => 3,
            Self::Acyclic | Self::Lowered(..) => 3,
            _ => 2,
        }
    }

    /// Whether the rule proves P without the exact replay that takes long where doubles fail.
    pub fn clearly_proves_p(&self, matrix: &Matrix, budget: &Budget) -> Result<bool, Unfinished> {
        let rows = nonzeros_of(matrix);
        match self {
            Self::Hidden(side, x) => Ok(dominance::is_clearly_hidden(&side.of(matrix), x, budget)?),
            Self::Weights(weights) => Ok(weights.iter().flatten().all(is_weight)
                && form::has_positive_diagonal(rows)
                && matches!(
                    rigorous::form::test(rows, weights.as_deref(), budget)?,
                    rigorous::form::Outcome::Definite
                )),
            _ => match self.check(matrix, budget) {
                Ok(strength) => Ok(strength == Strength::P),
                Err(Failure::Fault(_)) => Ok(false),
                Err(Failure::Unfinished(unfinished)) => Err(unfinished),
            },
        }
    }

    /// The class that the rule proves for `matrix`, or why it does not hold.
    pub fn check(&self, matrix: &Matrix, budget: &Budget) -> Result<Strength, Failure> {
        let order = matrix.order();
        match self {
            Self::Dominant(side, factors) => {
                if let Some(values) = factors {
                    let are_positive = values.iter().all(|&value| value > 0.0 && value.is_normal());
                    require(values.len() == order && are_positive, Fault::BadFactors)?;
                }
                let oriented = side.of(matrix);
                let rows = nonzeros_of(&oriented);
                let found = dominance::of_rows(rows, factors.as_deref(), budget)?.ok_or(Fault::NotDominant)?;
                require(found == Dominance::Strict || rows.strong_components().len() == 1, Fault::Reducible)?;
                Ok(if found == Dominance::Balanced { Strength::Sufficient } else { Strength::P })
            }
            Self::Weights(weights) => {
                if let Some(values) = weights {
                    require(values.len() == order && values.iter().all(is_weight), Fault::BadFactors)?;
                }
                Ok(form::strength(matrix, weights.as_deref(), budget)?.ok_or(Fault::WeightsNotSemidefinite)?)
            }
            Self::Hidden(side, x) => {
                let holds = x.len() == order * order && dominance::is_hidden(&side.of(matrix), x, budget)?;
                Ok(require(holds, Fault::NotHidden).map(|()| Strength::P)?)
            }
            Self::Nonnegative { flipped, sequence } => {
                require(flipped.is_sorted_by(|a, b| a < b) && flipped.last() < Some(&order), Fault::BadIndices)?;
                let mut sorted = sequence.clone();
                sorted.sort_unstable();
                require(sorted.is_empty() || sorted.into_iter().eq(0..order), Fault::BadIndices)?;
                Ok(require(nonnegative::holds(matrix, flipped, sequence, budget)?, Fault::NotNonnegative)
                    .map(|()| Strength::P)?)
            }
            Self::Lowered(shift, rule) => {
                require(is_weight(shift) && matches!(**rule, Self::Nonnegative { .. }), Fault::BadShift)?;
                let raised = nonzeros_of(matrix).less_diagonal(&-shift).into_matrix(largest_dense(matrix));
                rule.check(&raised, budget)?;
                require(shift * inverse_trace(&raised, budget)? < Rational::ONE, Fault::BadShift)?;
                Ok(Strength::P)
            }
            Self::Acyclic => {
                Ok(require(acyclic::holds(nonzeros_of(matrix), budget)?, Fault::NotAcyclic).map(|()| Strength::P)?)
            }
            Self::Minors => {
                Ok(require(has_positive_minors(matrix, budget)?, Fault::MinorNotPositive).map(|()| Strength::P)?)
            }
        }
    }
}

fn has_positive_minors(matrix: &Matrix, budget: &Budget) -> Result<bool, Unfinished> {
    let mut waiting = vec![Tableau::new(&integer_rows(matrix, budget)?.0)];
    while let Some(tableau) = waiting.pop() {
        budget.check()?;
        let Ok(children) = tree::branch(&tableau, 0, Goal::P) else { return Ok(false) };
        let descend = |child: &Child| child.descend(&tableau, Goal::P, budget);
        let Some(below) = children.iter().map(descend).collect::<Result<Option<Vec<_>>, _>>()? else {
            return Ok(false);
        };
        waiting.extend(below);
    }
    Ok(true)
}
