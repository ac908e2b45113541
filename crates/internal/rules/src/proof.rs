//! The lines in the body of a "yes" certificate, as the searches write them and the checker reads them.

use crate::existence;
use crate::structure::Heading;
use crate::tree::Node;
use crate::words::{Indices, Numbers, parse_index, parse_indices, parse_numbers};
use fractions::Rational;
use serde::{Deserialize, Serialize};
use std::fmt;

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
#[derive(Clone, Debug, PartialEq)]
pub enum Line {
    /// The matrix is positive semidefinite (definite, for the properties P and PD).
    Psd,
    Reduce(Reduction),
    /// Opens a segment: the steps of this node's subtree follow in preorder.
    Segment(Node),
    Step(Step),
    /// A proof by structure of this piece follows.
    Piece(usize),
    /// A part of a proof by structure. The checker reads it by [`Heading::parse`].
    Structure(Heading),
    /// A part of a proof of a class that tells of existence. The checker reads it by [`existence::Step::parse`].
    Existence(existence::Step),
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

    /// How many indices and numbers it holds, and one for itself, as a measure of its memory.
    pub fn size(&self) -> usize {
        1 + match self {
            Self::Step(Step::Definite(weights) | Step::Semidefinite(weights)) => weights.len(),
            Self::Step(Step::Split(parts) | Step::Blocks(parts)) => parts.iter().map(Vec::len).sum(),
            _ => 0,
        }
    }

    /// Whether `text` starts a segment or the proof of a piece, and so ends the segment before it.
    pub fn is_opening(text: &str) -> bool {
        text.starts_with("node ") || text.starts_with("piece ")
    }
}

/// The text of some lines, each with its end.
pub fn text_of(lines: &[Line]) -> String {
    use fmt::Write;
    let mut text = String::new();
    for line in lines {
        writeln!(text, "{line}").expect("a string takes any text");
    }
    text
}

/// The first version of the format that has this line, or `None` at the first line of a tree.
///
/// A body has what is new in version 3 before its trees, so a writer need look no further.
pub fn version_before_trees(text: &str) -> Option<u8> {
    match text.split(' ').next() {
        Some("node" | "branch" | "sectors") => None,
        // Its numbers are many, and tell nothing.
        Some("dominant") => Some(2),
        Some("structure" | "diagonal" | "chain") => Some(3),
        _ => Some(Heading::parse(text, usize::MAX).map_or(2, |heading| heading.version())),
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
            Self::Structure(heading) => heading.fmt(out),
            Self::Existence(step) => step.fmt(out),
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
