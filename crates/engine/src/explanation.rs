//! What a person wants to know about how a verdict was reached.

use arithmetic::Rational;
use arithmetic::number::{height, primitive, rationals};
use rules::proof::Reduction;
use std::collections::BTreeMap;
use std::fmt;
use tree::Statistics;
use verdict::{Side, Verdict};

/// In bits.
const LONGEST_COMMON_DENOMINATOR: usize = 4096;

/// A verdict and how it was reached.
#[derive(Clone, Debug)]
pub struct Conclusion {
    pub verdict: Verdict,
    /// Whether the bare tree reached it.
    pub is_bare: bool,
    pub explanation: Explanation,
}

impl Conclusion {
    /// The verdict of another method, with the number of its linear programs and their back end.
    pub fn because(verdict: Verdict, reason: &'static str, linear_programs: Option<(u64, &'static str)>) -> Self {
        Self { verdict, is_bare: false, explanation: Explanation { linear_programs, ..Explanation::because(reason) } }
    }
}

/// Why the verdict is what it is. It prints as one sentence.
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    pub(crate) reason: Option<String>,
    /// For each kind of structure, the number of pieces that have it.
    pub(crate) structured: BTreeMap<String, usize>,
    /// The numbers of pivots, duplicates and cuts.
    reductions: [usize; 3],
    pub(crate) piece_orders: Vec<usize>,
    pub(crate) scaled_pieces: usize,
    pub(crate) scaling: Option<Vec<Rational>>,
    /// Whether the search ran on the transpose.
    pub(crate) is_transposed: bool,
    pub(crate) tree: Statistics,
    pub(crate) linear_programs: Option<(u64, &'static str)>,
}

impl Explanation {
    pub(crate) fn because(reason: &'static str) -> Self {
        Self { reason: Some(reason.into()), ..Self::default() }
    }

    pub(crate) fn on_side(side: Side) -> Self {
        Self { is_transposed: side == Side::Row, ..Self::default() }
    }

    pub(crate) fn count(&mut self, reduction: &Reduction) {
        self.reductions[match reduction {
            Reduction::Pivot(_) => 0,
            Reduction::Duplicate(..) => 1,
            Reduction::Cut(..) => 2,
        }] += 1;
    }

    pub(crate) fn is_unreduced(&self) -> bool {
        self.reductions == [0; 3]
    }

    /// The number of tree nodes visited.
    pub fn nodes(&self) -> u64 {
        self.tree.nodes
    }

    /// The weights D, if one scaling of the whole matrix to a positive semidefinite `DM` decided it.
    /// For row sufficiency they belong to the transpose.
    pub fn scaling(&self) -> Option<&[Rational]> {
        self.scaling.as_deref()
    }

    /// The same weights for the matrix itself, whatever the property.
    pub fn row_scaling(&self) -> Option<Vec<Rational>> {
        let weights = self.scaling.as_ref()?;
        if !self.is_transposed {
            return Some(weights.clone());
        }
        // DM' + MD is congruent to D⁻¹M + M'D⁻¹.
        let inverses: Vec<Rational> = weights.iter().map(|weight| Rational::ONE / weight).collect();
        // The common denominator of many long weights would be as long as all of them together.
        let is_short = weights.iter().map(height).sum::<usize>() <= LONGEST_COMMON_DENOMINATOR;
        Some(if is_short { rationals(primitive(&inverses).1) } else { inverses })
    }

    /// The number of linear programs solved and the name of their back end, for the LP method.
    pub fn linear_programs(&self) -> Option<(u64, &'static str)> {
        self.linear_programs
    }
}

fn counted<T: fmt::Display + PartialEq + From<u8>>(count: T, noun: &str) -> String {
    format!("{count} {noun}{}", if count == T::from(1) { "" } else { "s" })
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = Vec::new();
        let applied =
            self.reductions.iter().zip(["pivot", "deleted duplicate", "cut join"]).filter(|(count, _)| **count > 0);
        let applied: Vec<String> = applied.map(|(&count, noun)| counted(count, noun)).collect();
        let largest = self.piece_orders.iter().max().unwrap_or(&0);
        let pieces = format!("{} of order at most {largest}", counted(self.piece_orders.len(), "independent block"));
        if !applied.is_empty() {
            parts.push(format!("{} left {pieces}", applied.join(", ")));
        } else if self.piece_orders.len() > 1 {
            parts.push(pieces);
        }
        if self.scaling.is_some() && self.reason.is_none() {
            parts.push("a positive row scaling makes it positive semidefinite".into());
        } else if self.scaled_pieces > 0 {
            parts.push(format!("row scalings make {} positive semidefinite", counted(self.scaled_pieces, "block")));
        }
        parts.extend(self.structured.iter().map(|(kind, &count)| match (self.piece_orders.len(), count) {
            (1, _) => format!("it is {kind}"),
            (_, 1) => format!("1 block is {kind}"),
            _ => format!("each of {count} blocks is {kind}"),
        }));
        let tree = &self.tree;
        if tree.nodes > 0 {
            let kinds = [
                (tree.pruned, "pruned by a scaling"),
                (tree.enumerated, "enumerated"),
                (tree.splits, "split"),
                (tree.exact_nodes, "in exact arithmetic"),
            ];
            let kinds: String =
                kinds.iter().filter(|kind| kind.0 > 0).map(|(count, kind)| format!(", {count} {kind}")).collect();
            parts.push(format!("the tree took {}{kinds}", counted(tree.nodes, "node")));
        }
        parts.extend(self.reason.clone());
        parts.extend(
            self.linear_programs.map(|(count, backend)| format!("{} on the {backend} back end", counted(count, "LP"))),
        );
        out.write_str(&if parts.is_empty() { "stopped before the search began".into() } else { parts.join("; ") })
    }
}
