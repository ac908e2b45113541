//! The lines that frame the proof of an interval, for the handicap or the margin.

use crate::words::{Indices, Numbers, parse_indices, parse_numbers};
use fractions::Rational;
use std::fmt;
use verdict::Property;

/// One such line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum IntervalLine {
    /// The vector that gives one end.
    Witness(Vec<Rational>),
    /// The proof follows that the matrix, less the lower end on its diagonal, has this property.
    Shifted(Property),
    /// The proof follows that the matrix has this property, which bounds its handicap by the sizes of its entries.
    Magnitude(Property),
    /// Reductions follow, and then a bound for each piece.
    Reduced,
    /// What follows holds for this θ.
    Bound(Rational),
    /// A tree of sectors follows.
    Sectors,
    /// Weights follow for the matrix without each entry of this cycle in turn.
    Cycle(Vec<usize>),
    /// A rule of structure follows, whose formula gives the bound.
    Structure,
    /// What follows is about the matrix with this lower diagonal.
    Diagonal(Vec<Rational>),
    /// The strong components have these factors. A share and a bound follow for each of two or more indices.
    Chain(Vec<Rational>),
    /// The bound that follows is about the component without this share of its diagonal.
    Share(Rational),
}

impl IntervalLine {
    /// The first words of the lines that every such proof has.
    pub const WITNESS: &str = "witness";
    pub const SHIFTED: &str = "shifted";

    /// `order` is that of the matrix, which no list of numbers may exceed.
    pub fn parse(text: &str, order: usize) -> Option<Self> {
        let (word, rest) = text.split_once(' ').unwrap_or((text, ""));
        let property = |allowed: [Property; 2]| Property::from_name(rest).filter(|named| allowed.contains(named));
        Some(match word {
            Self::WITNESS => Self::Witness(parse_numbers(rest, order)?),
            Self::SHIFTED => Self::Shifted(property([Property::Column, Property::P0])?),
            "magnitude" => Self::Magnitude(property([Property::P, Property::Sufficient])?),
            "reduced" if rest.is_empty() => Self::Reduced,
            "bound" => Self::Bound(parse_numbers(rest, 1)?.pop().filter(|theta| *theta >= Rational::ONE)?),
            "sectors" if rest.is_empty() => Self::Sectors,
            "cycle" if !rest.is_empty() => Self::Cycle(parse_indices(rest)?),
            "structure" if rest.is_empty() => Self::Structure,
            "diagonal" => Self::Diagonal(parse_numbers(rest, order)?),
            "chain" => Self::Chain(parse_numbers(rest, order)?),
            "share" => Self::Share(parse_numbers(rest, 1)?.pop()?),
            _ => return None,
        })
    }

    /// The first version of the certificates that has it after a witness.
    pub fn version(&self) -> u8 {
        if matches!(self, Self::Structure | Self::Diagonal(_) | Self::Chain(_) | Self::Share(_)) { 3 } else { 2 }
    }
}

impl fmt::Display for IntervalLine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Witness(x) => write!(out, "{}{}", Self::WITNESS, Numbers(x)),
            Self::Shifted(property) => write!(out, "{} {}", Self::SHIFTED, property.name()),
            Self::Magnitude(property) => write!(out, "magnitude {}", property.name()),
            Self::Reduced => out.write_str("reduced"),
            Self::Bound(theta) => write!(out, "bound{}", Numbers(std::slice::from_ref(theta))),
            Self::Sectors => out.write_str("sectors"),
            Self::Cycle(indices) => write!(out, "cycle{}", Indices(indices)),
            Self::Structure => out.write_str("structure"),
            Self::Diagonal(entries) => write!(out, "diagonal{}", Numbers(entries)),
            Self::Chain(factors) => write!(out, "chain{}", Numbers(factors)),
            Self::Share(share) => write!(out, "share{}", Numbers(std::slice::from_ref(share))),
        }
    }
}
