//! The lines in the body of a "yes" certificate, as the searches write them and the checker reads them.
//!
//! Indices count from 0 here and from 1 in the text.

use crate::tree::Node;
use arithmetic::nonzeros::odd_part;
use arithmetic::number::{parse_fraction, power_of_two};
use arithmetic::{Integer, Rational, Value, Wide};
use serde::{Deserialize, Serialize};
use std::fmt::{self, Write};

/// The largest power of two that the short form of a number may hold.
const LARGEST_EXPONENT: u64 = 1 << 16;

/// A step that replaces the matrix by an equivalent one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Reduction {
    /// A principal pivot on one or two indices.
    Pivot(Vec<usize>),
    /// The first index duplicates the second; its row and column become zero.
    Duplicate(usize, usize),
    /// The pair of entries between two indices alone joins two blocks; it becomes zero.
    Cut(usize, usize),
}

/// How the claim of a node is proved, or passed on to its children.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Branch(usize),
    /// The free block is block diagonal.
    Split(Vec<Vec<usize>>),
    /// The free block is block upper triangular.
    Blocks(Vec<Vec<usize>>),
    /// These row weights make the free block positive definite.
    Definite(Vec<Rational>),
    /// These row weights make the free block positive semidefinite.
    Semidefinite(Vec<Rational>),
    /// Every principal minor of the free block is positive.
    Enumerate,
    /// Another segment proves this node.
    Defer,
}

/// One line of a body.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Line {
    /// The matrix is positive semidefinite (definite, for the property P).
    Psd,
    Reduce(Reduction),
    /// Opens a segment: the steps of this node's subtree follow in preorder.
    Segment(Node),
    Step(Step),
    /// A proof by structure of this piece follows.
    Piece(usize),
}

impl Line {
    /// `order` is that of the matrix, which no list of numbers may exceed.
    pub fn parse(text: &str, order: usize) -> Option<Self> {
        let (word, rest) = text.split_once(' ').unwrap_or((text, ""));
        let groups = || rest.split('|').map(parse_indices).collect::<Option<Vec<_>>>();
        let pair = || <[usize; 2]>::try_from(parse_indices(rest)?).ok();
        Some(match word {
            "psd" if rest.is_empty() => Self::Psd,
            "pivot" => Self::Reduce(Reduction::Pivot(parse_indices(rest)?)),
            "duplicate" => pair().map(|[i, j]| Self::Reduce(Reduction::Duplicate(i, j)))?,
            "cut" => pair().map(|[i, j]| Self::Reduce(Reduction::Cut(i, j)))?,
            "node" => {
                let [piece, pivoted, free] = groups()?.try_into().ok()?;
                let [piece] = piece.try_into().ok()?;
                Self::Segment(Node { piece, pivoted, free })
            }
            "piece" => Self::Piece(parse_index(rest)?),
            "branch" => Self::Step(Step::Branch(parse_index(rest)?)),
            "split" => Self::Step(Step::Split(groups()?)),
            "blocks" => Self::Step(Step::Blocks(groups()?)),
            "definite" => Self::Step(Step::Definite(parse_numbers(rest, order)?)),
            "semidefinite" => Self::Step(Step::Semidefinite(parse_numbers(rest, order)?)),
            "enumerate" if rest.is_empty() => Self::Step(Step::Enumerate),
            "defer" if rest.is_empty() => Self::Step(Step::Defer),
            _ => return None,
        })
    }

    /// Appends the line and its line end to `text`.
    pub fn append_to(&self, text: &mut String) {
        writeln!(text, "{self}").expect("a string takes any text");
    }
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Psd => out.write_str("psd"),
            Self::Reduce(Reduction::Pivot(indices)) => write!(out, "pivot{}", Indices(indices)),
            Self::Reduce(Reduction::Duplicate(i, j)) => write!(out, "duplicate{}", Indices(&[*i, *j])),
            Self::Reduce(Reduction::Cut(i, j)) => write!(out, "cut{}", Indices(&[*i, *j])),
            Self::Segment(node) => {
                write!(out, "node {} |{} |{}", node.piece + 1, Indices(&node.pivoted), Indices(&node.free))
            }
            Self::Piece(piece) => write!(out, "piece {}", piece + 1),
            Self::Step(Step::Branch(i)) => write!(out, "branch {}", i + 1),
            Self::Step(Step::Split(parts)) => write_parts(out, "split", parts),
            Self::Step(Step::Blocks(parts)) => write_parts(out, "blocks", parts),
            Self::Step(Step::Definite(weights)) => write!(out, "definite{}", Numbers(weights)),
            Self::Step(Step::Semidefinite(weights)) => write!(out, "semidefinite{}", Numbers(weights)),
            Self::Step(Step::Enumerate) => out.write_str("enumerate"),
            Self::Step(Step::Defer) => out.write_str("defer"),
        }
    }
}

fn write_parts(out: &mut fmt::Formatter<'_>, word: &str, parts: &[Vec<usize>]) -> fmt::Result {
    let leads = std::iter::once(word).chain(std::iter::repeat(" |"));
    leads.zip(parts).try_for_each(|(lead, part)| write!(out, "{lead}{}", Indices(part)))
}

/// Prints indices from 1, each after a space.
pub struct Indices<'a>(pub &'a [usize]);

impl fmt::Display for Indices<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|i| write!(out, " {}", i + 1))
    }
}

/// Prints numbers, each after a space. `3p-40` is short for 3 · 2^-40.
pub struct Numbers<'a>(pub &'a [Rational]);

impl fmt::Display for Numbers<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for value in self.0 {
            let twos = |part: &Integer| part.trailing_zeros().unwrap_or(0) as i64;
            let exponent = twos(value.numerator()) - twos(value.denominator().as_ibig());
            if (8..=LARGEST_EXPONENT).contains(&exponent.unsigned_abs()) {
                write!(out, " {}p{exponent}", value / power_of_two(exponent))?;
            } else {
                write!(out, " {value}")?;
            }
        }
        Ok(())
    }
}

pub fn parse_index(text: &str) -> Option<usize> {
    text.parse::<usize>().ok()?.checked_sub(1)
}

pub fn parse_indices(text: &str) -> Option<Vec<usize>> {
    text.split_ascii_whitespace().map(parse_index).collect()
}

/// At most `most` numbers. They are counted first, since a few characters can stand for a long one.
pub fn parse_numbers(text: &str, most: usize) -> Option<Vec<Rational>> {
    if text.split_ascii_whitespace().nth(most).is_some() {
        return None;
    }
    let parse = |word: &str| {
        let (fraction, exponent) = word.split_once('p').unwrap_or((word, "0"));
        let exponent = exponent.parse::<i64>().ok().filter(|exponent| exponent.unsigned_abs() <= LARGEST_EXPONENT)?;
        Some(parse_fraction(fraction)? * power_of_two(exponent))
    };
    text.split_ascii_whitespace().map(parse).collect()
}

/// At most `most` numbers, each zero or a normal double.
pub fn parse_doubles(text: &str, most: usize) -> Option<Vec<f64>> {
    let double = |word| short_double(word).or_else(|| Value::Fraction(parse_numbers(word, 1)?.first()?).as_double());
    text.split_ascii_whitespace().nth(most).is_none().then(|| text.split_ascii_whitespace().map(double).collect())?
}

/// A positive double in the form in which [`Doubles`] prints it, read without big numbers.
fn short_double(word: &str) -> Option<f64> {
    let (digits, exponent) = word.split_once('p').unwrap_or((word, "0"));
    let digits = digits.parse::<u64>().ok().filter(|&value| value < 1 << 53 && !digits.starts_with('+'))?;
    Some(Wide::new(digits as f64, exponent.parse::<i16>().ok()?.into()).to_f64()).filter(|value| value.is_normal())
}

/// Prints doubles exactly, each after a space.
pub struct Doubles<'a>(pub &'a [f64]);

impl fmt::Display for Doubles<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|&value| match (value != 0.0).then(|| odd_part(value)) {
            Some((odd, exponent)) if !(0..8).contains(&exponent) => write!(out, " {odd}p{exponent}"),
            Some((odd, exponent)) => write!(out, " {}", odd << exponent),
            None => out.write_str(" 0"),
        })
    }
}
