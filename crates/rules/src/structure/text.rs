//! The lines that state a rule.

use super::Rule;
use crate::proof::{Doubles, Indices, parse_doubles, parse_indices};
use std::fmt;
use verdict::Side;

/// The first line of a proof by structure.
#[derive(Clone, Debug, PartialEq)]
pub enum Heading {
    /// A rule for each strong component of order two or more follows.
    Components,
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

fn write_line(out: &mut fmt::Formatter<'_>, values: &[f64]) -> fmt::Result {
    writeln!(out, "{}", Doubles(values))
}

/// Its lines, with their ends.
impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Dominant(side, factors) => {
                write!(out, "dominant {}", name(*side))?;
                write_line(out, factors.as_deref().unwrap_or_default())
            }
            Self::Weights(weights) => {
                out.write_str("weights")?;
                write_line(out, weights.as_deref().unwrap_or_default())
            }
            Self::Hidden(side, x) => {
                writeln!(out, "hidden {}", name(*side))?;
                x.chunks(x.len().isqrt()).try_for_each(|row| out.write_str("x").and_then(|()| write_line(out, row)))
            }
            Self::Nonnegative(flipped) => writeln!(out, "nonnegative{}", Indices(flipped)),
            Self::Minors => writeln!(out, "minors"),
        }
    }
}
