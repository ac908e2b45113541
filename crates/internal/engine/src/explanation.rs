//! What a person wants to know about how a verdict was reached.

use crate::parts::{Parts, WHOLE};
use fractions::number::{bit_length, primitive, rationals};
use fractions::{Integer, Rational};
use methods::{Evidence, Proof};
use rules::proof::Reduction;
use rules::structure::{Rule, Strength};
use std::collections::{BTreeMap, BTreeSet};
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
    /// The verdict of a stored search or of another method, with the number of its linear programs and their back end.
    pub fn because(verdict: Verdict, reason: &'static str, linear_programs: Option<(u64, &'static str)>) -> Self {
        Self { verdict, is_bare: false, explanation: Explanation { linear_programs, ..Explanation::because(reason) } }
    }
}

/// Why the verdict is what it is. It prints as one sentence.
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    pub(crate) reason: Option<String>,
    /// For each kind of structure, the number of pieces that have it.
    structured: BTreeMap<String, usize>,
    /// The numbers of pivots, duplicates and cuts.
    reductions: [usize; 3],
    piece_orders: Vec<usize>,
    scaled_pieces: usize,
    scaling: Option<Vec<Rational>>,
    /// Whether the search ran on the transpose.
    is_transposed: bool,
    tree: Statistics,
    linear_programs: Option<(u64, &'static str)>,
}

impl Explanation {
    pub(crate) fn because(reason: &'static str) -> Self {
        Self { reason: Some(reason.into()), ..Self::default() }
    }

    pub(crate) fn after_nodes(reason: &'static str, nodes: u64) -> Self {
        Self { tree: Statistics { nodes, ..Statistics::default() }, ..Self::because(reason) }
    }

    /// What the parts show, where the question needs this strength.
    pub(crate) fn of(parts: &Parts<'_>, needed: Strength, side: Side, verdict: &Verdict) -> Self {
        let mut explanation = Self { is_transposed: side == Side::Row, ..Self::default() };
        let is_yes = *verdict == Verdict::Yes;
        if is_yes && parts.is_proved_whole(needed) {
            explanation.reason =
                explanation.note_proof(parts, WHOLE, needed, side).map(|structure| format!("it is {structure}"));
            return explanation;
        }
        for step in parts.reduced.iter().flat_map(|reduced| &reduced.steps) {
            explanation.reductions[match step {
                Reduction::Pivot(_) => 0,
                Reduction::Duplicate(..) => 1,
                Reduction::Cut(..) => 2,
            }] += 1;
        }
        for (at, indices) in &parts.blocks {
            explanation.piece_orders.push(indices.len());
            let scaled_before = explanation.scaled_pieces;
            match explanation.note_proof(parts, *at, needed, side) {
                Some(_) if indices.len() == 1 => {}
                Some(structure) => *explanation.structured.entry(structure).or_default() += 1,
                None if explanation.scaled_pieces > scaled_before => {}
                None => {
                    explanation.tree +=
                        parts.all[*at].branching.as_ref().map_or_else(Default::default, |tree| tree.lock().statistics)
                }
            }
        }
        explanation.scaling.take_if(|_| !is_yes);
        explanation
    }

    /// Notes the weights that prove a part, and returns the structure that does, in words.
    fn note_proof(&mut self, parts: &Parts<'_>, at: usize, needed: Strength, side: Side) -> Option<String> {
        let part = &parts.all[at];
        if parts.strength_by_components(at) >= Some(needed) {
            let components = &parts.all[part.components.clone()?];
            let names: BTreeSet<&str> =
                components.iter().filter_map(|part| Some(part.proof.as_ref()?.description(side))).collect();
            return Some(match Vec::from_iter(names).join(", or ") {
                names if names.is_empty() => "triangular up to a permutation, and its diagonal passes".into(),
                names => format!("made of strong components that are {names}"),
            });
        }
        let proof: &Proof = part.proof.as_ref().filter(|proof| proof.strength >= needed)?;
        let weights: Vec<Rational> = match &proof.evidence {
            Evidence::Tree => return None,
            Evidence::Rule(Rule::Weights(Some(weights))) => weights.clone(),
            Evidence::Weights(weights) => {
                weights.iter().zip(part.piece.row_factors()).map(|(weight, factor)| weight * factor).collect()
            }
            _ => return Some(proof.description(side).into()),
        };
        // Pivots keep the weights, so they serve the matrix as it was given.
        if weights.len() == parts.all[WHOLE].piece.order() {
            self.scaling = Some(as_integers_if_short(weights));
        }
        if at == WHOLE && matches!(proof.evidence, Evidence::Rule(_)) {
            return Some(proof.description(side).into());
        }
        self.scaled_pieces += 1;
        None
    }

    /// Says that the search has ended at a block which only dense methods could decide.
    pub(crate) fn give_up(&mut self, order: usize, limit: usize) {
        self.reason = Some(if order > limit {
            format!(
                "no sparse rule decides a block of order {order}, and the other methods need it dense, which is past the order limit of {limit}; --limit order=N raises it"
            )
        } else {
            "the next step would not end within the time limit".into()
        });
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
        Some(as_integers_if_short(inverses))
    }

    /// The number of linear programs solved and the name of their back end, for the LP method.
    pub fn linear_programs(&self) -> Option<(u64, &'static str)> {
        self.linear_programs
    }
}

/// The common denominator of many long weights would be as long as all of them together.
fn as_integers_if_short(weights: Vec<Rational>) -> Vec<Rational> {
    let mut multiple = Integer::ONE;
    for weight in weights.iter().filter(|weight| !weight.is_int()) {
        multiple *= (weight * &multiple).denominator();
        if bit_length(&multiple) > LONGEST_COMMON_DENOMINATOR {
            return weights;
        }
    }
    rationals(primitive(&weights).1)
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
        out.write_str(&if parts.is_empty() { "no method has come to an end".into() } else { parts.join("; ") })
    }
}
