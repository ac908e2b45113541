//! The pieces of a matrix, and what the proofs of some say of the whole.
//!
//! The whole matrix is the first piece. It is proved by a method of its own, or when all its strong components are, or
//! when all the blocks are that the reductions leave. A block in turn is proved by a method or by its components.

use methods::branching::{Output, Shared, Sink};
use methods::{Evidence, Piece, Proof, Reduced, cycles};
use rules::proof::{Line, Reduction, Step};
use rules::structure::{Heading, Links, Rule, Strength, of_diagonal_entry};
use rules::tree::Node;
use std::ops::Range;
use std::sync::Arc;

/// The place of the whole matrix among the parts.
pub(crate) const WHOLE: usize = 0;
/// A component that proves only one side needs version 3 of the certificates. Up to this order a tree does without.
const LARGEST_WITHOUT_ONE_WAY: usize = 32;

pub(crate) struct Part<'a> {
    pub(crate) piece: Arc<Piece<'a>>,
    pub(crate) parent: Option<usize>,
    /// Its strong components of order two or more, once they have been made parts.
    pub(crate) components: Option<Range<usize>>,
    /// How many of those, or of the blocks that have replaced them, are not closed.
    pub(crate) open_below: usize,
    /// The strongest that a method has found.
    pub(crate) proof: Option<Proof>,
    /// Whether it is proved as far as the question needs.
    pub(crate) is_closed: bool,
    /// Whether the blocks have taken its place.
    pub(crate) is_replaced: bool,
    /// A bit for each row of the table that it has been given.
    pub(crate) offered: u32,
    /// For a block, where its tree stands.
    pub(crate) branching: Option<Shared>,
}

pub(crate) struct Parts<'a> {
    pub(crate) all: Vec<Part<'a>>,
    pub(crate) reduced: Option<Box<Reduced>>,
    /// The place and the indices of each block, in the order in which certificates number them. It may be the whole.
    pub(crate) blocks: Vec<(usize, Vec<usize>)>,
    /// Whether even small pieces may be proved on one side by their components.
    pub(crate) is_eager: bool,
}

impl<'a> Parts<'a> {
    pub(crate) fn new(whole: Arc<Piece<'a>>, is_eager: bool) -> Self {
        let mut parts = Self { all: Vec::new(), reduced: None, blocks: Vec::new(), is_eager };
        parts.add(whole, None);
        parts
    }

    fn add(&mut self, piece: Arc<Piece<'a>>, parent: Option<usize>) -> usize {
        self.all.push(Part {
            piece,
            parent,
            components: None,
            open_below: 0,
            proof: None,
            is_closed: false,
            is_replaced: false,
            offered: 0,
            branching: None,
        });
        self.all.len() - 1
    }

    /// Makes parts of the strong components of a piece that has several.
    pub(crate) fn add_components(&mut self, at: usize) {
        let piece = Arc::clone(&self.all[at].piece);
        if self.all[at].components.is_some() || piece.is_connected() && piece.order() > 1 {
            return;
        }
        let first = self.all.len();
        for (number, (indices, _)) in piece.components().iter().enumerate() {
            if indices.len() > 1 {
                self.add(piece.component(number), Some(at));
            }
        }
        self.all[at].components = Some(first..self.all.len());
    }

    /// Makes parts of the blocks with these indices, after the reductions if there are any.
    pub(crate) fn add_blocks(&mut self, reduced: Option<Box<Reduced>>, blocks: Vec<Vec<usize>>) {
        if reduced.is_none() && blocks.len() == 1 {
            self.blocks = blocks.into_iter().map(|indices| (WHOLE, indices)).collect();
            return;
        }
        self.all.iter_mut().for_each(|part| part.is_replaced = true);
        let whole = Arc::clone(&self.all[WHOLE].piece);
        for indices in blocks {
            let nonzeros = match &reduced {
                Some(reduced) => reduced.matrix.block(&indices),
                None => whole.nonzeros().principal(&indices),
            };
            let at =
                self.add(Piece::owning(nonzeros.into_matrix(fractions::largest_dense(whole.matrix()))), Some(WHOLE));
            self.blocks.push((at, indices));
        }
        self.reduced = reduced;
    }

    /// Whether the reductions have pivoted.
    pub(crate) fn has_pivots(&self) -> bool {
        self.reduced.iter().flat_map(|reduced| &reduced.steps).any(|step| matches!(step, Reduction::Pivot(_)))
    }

    /// The number of the block at this place, if there is one.
    pub(crate) fn block_number(&self, at: usize) -> Option<usize> {
        self.blocks.binary_search_by_key(&at, |block| block.0).ok()
    }

    /// Whether neither it nor a part above it is closed.
    pub(crate) fn is_open(&self, at: usize) -> bool {
        !self.all[at].is_closed && self.all[at].parent.is_none_or(|parent| self.is_open(parent))
    }

    /// The narrowest class that the part is proved to be in.
    pub(crate) fn strength(&self, at: usize) -> Option<Strength> {
        let by_blocks = || self.blocks.iter().map(|block| self.strength(block.0)).min().flatten();
        let by_blocks = if at == WHOLE && self.all[at].is_replaced { by_blocks() } else { None };
        self.own_strength(at).max(self.strength_by_components(at)).max(by_blocks)
    }

    pub(crate) fn own_strength(&self, at: usize) -> Option<Strength> {
        self.all[at].proof.as_ref().map(|proof| proof.strength)
    }

    pub(crate) fn strength_by_components(&self, at: usize) -> Option<Strength> {
        let mut larger = self.all[at].components.clone()?;
        let piece = &self.all[at].piece;
        let mut weakest = Strength::P;
        for (indices, links) in piece.components() {
            let own = match indices[..] {
                [i] => of_diagonal_entry(piece.nonzeros(), i).ok()?,
                _ => self.own_strength(larger.next()?)?,
            };
            weakest = weakest.min(self.as_component(own, *links, piece));
        }
        Some(weakest)
    }

    fn as_component(&self, own: Strength, links: Links, parent: &Piece<'_>) -> Strength {
        match own.as_component(links) {
            Strength::Column if parent.order() <= LARGEST_WITHOUT_ONE_WAY && !self.is_eager => Strength::P0,
            strength => strength,
        }
    }

    /// Whether the part is proved as far as the whole needs it to be.
    pub(crate) fn is_enough(&self, at: usize, needed: Strength) -> bool {
        let Some(strength) = self.strength(at) else { return false };
        match self.all[at].piece.place() {
            Some((parent, _, links)) => self.as_component(strength, links, parent) >= needed,
            None => strength >= needed,
        }
    }

    /// Whether the certificate for this strength is about the whole, and has no reductions.
    pub(crate) fn is_proved_whole(&self, needed: Strength) -> bool {
        let is_by_tree = matches!(self.all[WHOLE].proof, Some(Proof { evidence: Evidence::Tree, .. }));
        self.own_strength(WHOLE) >= Some(needed) && !is_by_tree || self.strength_by_components(WHOLE) >= Some(needed)
    }

    /// Writes all of the certificate that is known, and lets the trees that are left write the rest themselves.
    pub(crate) fn write(&self, needed: Strength, sink: &Sink) {
        if self.is_proved_whole(needed) {
            return self.write_proof(WHOLE, None, needed, sink);
        }
        let steps = self.reduced.iter().flat_map(|reduced| &reduced.steps);
        sink(&steps.cloned().map(Line::Reduce).collect::<Vec<_>>());
        // The proofs by structure come first, since they decide the version of the certificate.
        let is_by_structure = |at: usize| {
            let is_by_rule = matches!(self.all[at].proof, Some(Proof { evidence: Evidence::Rule(_), .. }));
            is_by_rule && self.own_strength(at) >= Some(needed) || self.strength_by_components(at) >= Some(needed)
        };
        let mut numbers: Vec<usize> = (0..self.blocks.len()).collect();
        numbers.sort_by_cached_key(|&number| !is_by_structure(self.blocks[number].0));
        for number in numbers {
            self.write_proof(self.blocks[number].0, Some(number), needed, sink);
        }
    }

    /// For a search that is resumed, whose certificate has all the rest already.
    pub(crate) fn write_trees_to(&self, sink: &Sink) {
        for branching in self.all.iter().filter_map(|part| part.branching.as_ref()) {
            branching.lock().output = Output::To(Arc::clone(sink));
        }
    }

    fn write_proof(&self, at: usize, number: Option<usize>, needed: Strength, sink: &Sink) {
        let part = &self.all[at];
        let root = || Line::Segment(Node::root(number.unwrap_or(0), part.piece.order()));
        let mut lines = Vec::from_iter(number.map(Line::Piece));
        let rule_line = |rule: &Rule| Line::Structure(Heading::Rule(rule.clone()));
        if let Some(strength) = self.strength_by_components(at).filter(|&strength| strength >= needed) {
            let is_one_way = strength == Strength::Column && needed == Strength::Column;
            lines.push(Line::Structure(if is_one_way { Heading::OneWay } else { Heading::Components }));
            for component in &self.all[part.components.clone().unwrap_or_default()] {
                let Some(Proof { evidence: Evidence::Rule(rule), .. }) = &component.proof else {
                    unreachable!("only rules prove a component")
                };
                lines.push(rule_line(rule));
            }
            return sink(&lines);
        }
        match part
            .proof
            .as_ref()
            .filter(|proof| proof.strength >= needed)
            .map(|proof| (&proof.evidence, proof.strength))
        {
            Some((Evidence::Rule(Rule::Weights(None)), _)) if number.is_none() => sink(&[Line::Psd]),
            Some((Evidence::Rule(rule), _)) => {
                lines.push(rule_line(rule));
                sink(&lines);
            }
            Some((Evidence::Weights(weights), Strength::P)) => {
                sink(&[root(), Line::Step(Step::Definite(weights.clone()))])
            }
            Some((Evidence::Weights(weights), _)) => sink(&[root(), Line::Step(Step::Semidefinite(weights.clone()))]),
            Some((Evidence::Cycles, _)) => {
                sink(&[root()]);
                cycles::steps(&part.piece, |step| sink(&[Line::Step(step)]));
            }
            Some((Evidence::Tree, _)) | None => {
                let Some(branching) = &part.branching else { return };
                if let Output::Held(held) =
                    std::mem::replace(&mut branching.lock().output, Output::To(Arc::clone(sink)))
                {
                    sink(&held);
                }
            }
        }
    }
}
