//! The lines that state a rule.

use super::Rule;
use crate::words::{Doubles, Indices, parse_doubles, parse_indices};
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
            "weights" => Rule::Weights(optional(rest)?),
            "hidden" if after_side.is_empty() => Rule::Hidden(side?, Vec::new()),
            "nonnegative" => Rule::Nonnegative(parse_indices(rest)?),
            "minors" if rest.is_empty() => Rule::Minors,
            _ => return None,
        }))
    }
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
            Rule::Weights(weights) => write!(out, "weights{}", Doubles(weights.as_deref().unwrap_or_default())),
            Rule::Hidden(side, x) => {
                write!(out, "hidden {}", name(*side))?;
                x.chunks(x.len().isqrt()).try_for_each(|row| write!(out, "\nx{}", Doubles(row)))
            }
            Rule::Nonnegative(flipped) => write!(out, "nonnegative{}", Indices(flipped)),
            Rule::Minors => out.write_str("minors"),
        }
    }
}

/// One of the rows that follow the heading `hidden`.
pub fn parse_hidden_row(text: &str, order: usize) -> Option<Vec<f64>> {
    parse_doubles(text.strip_prefix("x ")?, order).filter(|row| row.len() == order)
}
