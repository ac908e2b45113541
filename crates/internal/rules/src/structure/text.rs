//! The lines that state a rule.

use super::{Rule, is_short};
use crate::words::{Doubles, Indices, Numbers, parse_doubles, parse_indices, parse_numbers};
use fractions::Rational;
use std::fmt;
use verdict::Side;

/// The first line of a proof by structure.
#[derive(Clone, Debug, PartialEq)]
pub enum Heading {
    /// A rule for each strong component of order two or more follows.
    Components,
    /// The same, where a sufficient component may have links in its rows. It is new in version 3.
    OneWay,
    /// The rule, which for `hidden` still lacks the rows that follow.
    Rule(Rule),
}

impl Heading {
    /// `order` is that of the matrix, which no list may exceed.
    pub fn parse(text: &str, order: usize) -> Option<Self> {
        let split = |text| str::split_once(text, ' ').unwrap_or((text, ""));
        let optional = |text: &str| if text.is_empty() { Some(None) } else { parse_doubles(text, order).map(Some) };
        let (word, rest) = split(text);
        let (side, after_side) = split(rest);
        let side = [Side::Column, Side::Row].into_iter().find(|&known| name(known) == side);
        Some(Self::Rule(match word {
            "components" if rest.is_empty() => return Some(Self::Components),
            "one-way" if rest.is_empty() => return Some(Self::OneWay),
            "dominant" => Rule::Dominant(side?, optional(after_side)?),
            "weights" if rest.is_empty() => Rule::Weights(None),
            "weights" => Rule::Weights(Some(parse_weights(rest, order)?)),
            "hidden" if after_side.is_empty() => Rule::Hidden(side?, Vec::new()),
            "nonnegative" => match rest.split_once('|') {
                None => Rule::Nonnegative { flipped: parse_indices(rest)?, sequence: Vec::new() },
                Some((flipped, sequence)) => Rule::Nonnegative {
                    flipped: parse_indices(flipped)?,
                    sequence: parse_indices(sequence).filter(|sequence| !sequence.is_empty())?,
                },
            },
            "lowered" if after_side.starts_with("nonnegative") => {
                let Self::Rule(rule) = Self::parse(after_side, order)? else { return None };
                Rule::Lowered(parse_weights(split(rest).0, 1)?.pop()?, Box::new(rule))
            }
            "acyclic" if rest.is_empty() => Rule::Acyclic,
            "minors" if rest.is_empty() => Rule::Minors,
            _ => return None,
        }))
    }

    /// The first version of the certificates that has it.
    pub fn version(&self) -> u8 {
        match self {
            Self::Components => 2,
            Self::OneWay => 3,
            Self::Rule(rule) => rule.version(),
        }
    }
}

/// Each is held to its length as it is read, since a few characters can stand for a long one.
fn parse_weights(text: &str, most: usize) -> Option<Vec<Rational>> {
    let weight = |word| parse_numbers(word, 1)?.pop().filter(is_short);
    text.split_ascii_whitespace().nth(most).is_none().then(|| text.split_ascii_whitespace().map(weight).collect())?
}

/// The lines of the matrix that a rule on this side speaks of.
fn name(side: Side) -> &'static str {
    if side == Side::Column { "rows" } else { "columns" }
}

/// Its lines, without the end of the last.
impl fmt::Display for Heading {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rule = match self {
            Self::Components => return out.write_str("components"),
            Self::OneWay => return out.write_str("one-way"),
            Self::Rule(rule) => rule,
        };
        match rule {
            Rule::Dominant(side, factors) => {
                write!(out, "dominant {}{}", name(*side), Doubles(factors.as_deref().unwrap_or_default()))
            }
            Rule::Weights(weights) => write!(out, "weights{}", Numbers(weights.as_deref().unwrap_or_default())),
            Rule::Hidden(side, x) => {
                write!(out, "hidden {}", name(*side))?;
                x.chunks(x.len().isqrt()).try_for_each(|row| write!(out, "\nx{}", Doubles(row)))
            }
            Rule::Nonnegative { flipped, sequence } => {
                let bar = if sequence.is_empty() { "" } else { " |" };
                write!(out, "nonnegative{}{bar}{}", Indices(flipped), Indices(sequence))
            }
            Rule::Lowered(shift, rule) => {
                write!(out, "lowered{} {}", Numbers(std::slice::from_ref(shift)), Self::Rule((**rule).clone()))
            }
            Rule::Acyclic => out.write_str("acyclic"),
            Rule::Minors => out.write_str("minors"),
        }
    }
}

/// One of the rows that follow the heading `hidden`.
pub fn parse_hidden_row(text: &str, order: usize) -> Option<Vec<f64>> {
    parse_doubles(text.strip_prefix("x ")?, order).filter(|row| row.len() == order)
}
