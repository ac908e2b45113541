//! The interval, and the order in which the methods narrow it.

use crate::incumbent::{Block, Incumbent, Target};
use crate::tree::{Tree, Unscaled};
use crate::upper::{Bound, Scaler};
use crate::{Options, ascent, pairs};
use arithmetic::number::{rationals, simplest_between};
use arithmetic::{Budget, Definiteness, Matrix, Rational, Stopped, number::ratio};
use certificate::{Claim, Kappa, Property, Side, Verdict, Witness};
use classes::TwoByTwo;
use rules::faces::{Face, witness_line};
use std::io::{self, Read, Write};
use std::time::Duration;

/// The tree keeps a tableau for each index, and could not finish on a larger block anyway.
const LARGEST_TREE: usize = 120;
/// How long the first look at sufficiency may keep the search for a witness waiting.
const FIRST_LOOK: Duration = Duration::from_millis(200);
/// The bisection steps toward the best-conditioned scaling, before the tree starts.
const SCALING_STEPS: usize = 12;

/// An interval that holds the handicap.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Enclosure {
    /// Exactly κ_M(x) of `x`; infinite when the matrix is not sufficient.
    pub lower: Kappa,
    /// A proved bound; infinite when none is known.
    pub upper: Kappa,
    /// The witness of a finite lower end. It is zero when that is.
    pub x: Vec<Rational>,
    /// The witness that the matrix is not sufficient.
    pub refutation: Option<Witness>,
    /// Whether the search reached its goal, rather than a limit.
    pub is_complete: bool,
    proof: Option<String>,
}

impl Enclosure {
    /// Whether the matrix is P*(κ), if the interval tells. After `false`, `x` or `refutation` shows why.
    pub fn is_at_most(&self, kappa: &Rational) -> Option<bool> {
        let kappa = Kappa::Finite(kappa.clone());
        (self.upper <= kappa || self.lower > kappa).then_some(self.upper <= kappa)
    }

    /// Writes the certificate for `matrix`. It covers the upper end if the proof was kept.
    pub fn write_certificate(&self, out: impl Write, matrix: &Matrix) -> io::Result<()> {
        if let Some(witness) = &self.refutation {
            return certificate::write_refutation(out, matrix, Property::Sufficient, witness);
        }
        let proved = self.upper.finite().zip(self.proof.as_deref());
        let claim =
            Claim::Handicap(self.lower.finite().cloned().unwrap_or_default(), proved.map(|(upper, _)| upper.clone()));
        certificate::write_proof(
            out,
            matrix,
            &claim,
            witness_line(&self.x).as_bytes().chain(proved.map_or("", |(_, proof)| proof).as_bytes()),
        )
    }
}

struct Search<'a> {
    matrix: &'a Matrix,
    options: &'a Options,
    incumbent: &'a Incumbent<'a>,
    scaler: Scaler<'a>,
    /// One for each block.
    bounds: Vec<Option<Bound>>,
    /// For each block, its search among pairs.
    pairs: Vec<Option<pairs::Progress>>,
    /// For each block, the last failure to scale it whole.
    unscaled: Vec<Option<Unscaled>>,
    verdict: Verdict,
}

pub(crate) fn search(matrix: &Matrix, target: Target, options: &Options, budget: &Budget) -> Enclosure {
    let budget = &budget.child();
    let threshold = if let Target::Threshold(kappa) = &target { Some(kappa.clone()) } else { None };
    let incumbent = &Incumbent::new(matrix.order(), target, budget);
    let scaler = Scaler::new(options.work_limit, budget);
    let mut search = Search {
        matrix,
        options,
        incumbent,
        scaler,
        bounds: vec![None],
        pairs: Vec::new(),
        unscaled: Vec::new(),
        verdict: Verdict::Undecided,
    };
    // A stop leaves the best bounds so far in place, which is all that is needed of it.
    let _ = search.run();
    let best = incumbent.best();
    let refutation = match search.verdict {
        Verdict::No(witness) => Some(witness),
        _ if best.kappa == Kappa::Infinite => {
            Witness::vector(matrix, Side::Column, &best.x, &Budget::unlimited()).ok().flatten()
        }
        _ => None,
    };
    let bounds: Option<Vec<Bound>> = search.bounds.into_iter().collect();
    let theta = bounds.iter().flatten().map(|bound| &bound.theta).max();
    let is_closed = theta.is_some_and(|theta| *theta <= incumbent.theta());
    let upper = theta.map_or(Kappa::Infinite, |theta| Kappa::from_theta(&shorten(theta, &incumbent.theta())));
    let lower = if refutation.is_some() { Kappa::Infinite } else { best.kappa };
    let is_complete = is_closed || refutation.is_some() || threshold.is_some_and(|kappa| lower > Kappa::Finite(kappa));
    let proof =
        bounds.filter(|_| options.keeps_proof).map(|bounds| bounds.into_iter().map(|bound| bound.proof).collect());
    Enclosure { lower, upper, x: best.x, refutation, is_complete, proof }
}

/// A simpler bound for a θ with many digits, on the same side of `goal`.
fn shorten(theta: &Rational, goal: &Rational) -> Rational {
    let above = theta + (theta - Rational::ONE) * ratio(1, 1_000_000_000);
    if arithmetic::number::height(theta) < 64 {
        theta.clone()
    } else {
        simplest_between(theta, if theta <= goal { goal.min(&above) } else { &above })
    }
}

impl Search<'_> {
    fn run(&mut self) -> Result<(), Stopped> {
        let budget = self.incumbent.budget;
        self.decide(&budget.with_time_limit(FIRST_LOOK))?;
        let block = |indices: Vec<usize>| {
            let matrix = self.matrix.principal(&indices);
            Ok(Block { root: Face::root(&matrix, budget)?, matrix, indices })
        };
        let blocks = self.matrix.blocks().into_iter().map(block).collect::<Result<Vec<_>, _>>()?;
        self.bounds = vec![None; blocks.len()];
        self.pairs.resize_with(blocks.len(), || None);
        self.unscaled.resize_with(blocks.len(), || None);
        for (at, block) in blocks.iter().enumerate() {
            self.bounds[at] = self.first_bounds(at, block)?;
        }
        self.decide(budget)?;
        budget.set_progress(0.0);
        for (bound, block) in self.bounds.iter_mut().zip(&blocks).filter(|(bound, _)| bound.is_none()) {
            *bound = engine::semidefinite_scaling(&block.matrix, budget)?.map(Bound::of_weights);
        }
        for (at, block) in blocks.iter().enumerate() {
            if self.is_open(at) {
                self.scale(at, block)?;
            }
        }
        for (at, block) in blocks.iter().enumerate().filter(|(_, block)| block.indices.len() <= LARGEST_TREE) {
            if self.is_open(at) {
                self.bounds[at] = Some(self.tree(block, self.incumbent).prove(self.unscaled[at].as_ref())?);
            }
        }
        Ok(())
    }

    /// Stops the search if the matrix is not sufficient.
    fn decide(&mut self, budget: &Budget) -> Result<(), Stopped> {
        if self.verdict == Verdict::Undecided {
            self.verdict = engine::decide(self.matrix, Property::Sufficient, budget).verdict;
        }
        if matches!(self.verdict, Verdict::No(_)) { Err(Stopped) } else { self.incumbent.budget.check() }
    }

    fn is_open(&self, at: usize) -> bool {
        self.bounds[at].as_ref().is_none_or(|bound| bound.theta > self.incumbent.theta())
    }

    fn tree<'a>(&'a self, block: &'a Block, incumbent: &'a Incumbent<'a>) -> Tree<'a> {
        Tree { block, incumbent, scaler: &self.scaler, keeps_proof: self.options.keeps_proof }
    }

    /// Offers the witnesses that are quick to find, and returns the bound of a closed form.
    fn first_bounds(&mut self, at: usize, block: &Block) -> Result<Option<Bound>, Stopped> {
        let (order, budget) = (block.matrix.order(), self.incumbent.budget);
        let Definiteness::Negative(x) = classes::definiteness(&block.matrix, budget)? else {
            return Ok(Some(Bound::of_weights(vec![Rational::ONE; order])));
        };
        self.incumbent.offer(block, &rationals(x))?;
        if self.options.uses_closed_forms && block.matrix == classes::csizmadia(order) {
            self.incumbent.offer(block, &classes::csizmadia_witness(order))?;
            return Ok(Some(Bound::of_weights(classes::csizmadia_weights(order))));
        }
        if order > 2 {
            ascent::from_random_vectors(block, self.incumbent)?;
        }
        self.search_pairs(at, block, pairs::QUICK)?;
        let closed_form =
            (self.options.uses_closed_forms && order == 2).then(|| TwoByTwo::of(&block.matrix, 0, 1).handicap());
        let Some(closed_form) = closed_form.flatten() else { return Ok(None) };
        // The tree at the value of the formula supplies its proof.
        let at_formula = Incumbent::new(self.matrix.order(), Target::Threshold(closed_form.bounds(48).1), budget);
        self.tree(block, &at_formula).prove(None).map(Some)
    }

    /// Returns whether it raised the lower end.
    fn search_pairs(&mut self, at: usize, block: &Block, effort: usize) -> Result<bool, Stopped> {
        let is_raised = pairs::search(block, &mut self.pairs[at], self.incumbent, effort)?;
        if is_raised && block.indices.len() > 2 {
            ascent::from_incumbent(block, self.incumbent)?;
        }
        Ok(is_raised)
    }

    /// Looks for a scaling that closes the interval, or else for the best one.
    fn scale(&mut self, at: usize, block: &Block) -> Result<(), Stopped> {
        // On a large block the semidefinite program costs more than the thorough search.
        let is_tried = block.indices.len() <= LARGEST_TREE;
        if is_tried && self.close_by_scaling(at, block)? {
            return Ok(());
        }
        if (self.search_pairs(at, block, pairs::THOROUGH)? || !is_tried) && self.close_by_scaling(at, block)? {
            return Ok(());
        }
        self.scaler.tighten(&block.root, &self.incumbent.theta(), SCALING_STEPS, &mut self.bounds[at])
    }

    fn close_by_scaling(&mut self, at: usize, block: &Block) -> Result<bool, Stopped> {
        let theta = self.incumbent.theta();
        match self.scaler.scale(&block.root, &theta)? {
            Ok(weights) => self.bounds[at] = Some(Bound::of_weights(weights)),
            Err(obstruction) => {
                let direction = obstruction.iter().flat_map(|obstruction| &obstruction.direction);
                self.incumbent.offer(block, &direction.map(|entry| entry.round(30)).collect::<Vec<_>>())?;
                let branching_scores = obstruction.map_or(Vec::new(), |obstruction| obstruction.branching_scores);
                self.unscaled[at] = Some(Unscaled { theta, branching_scores });
            }
        }
        Ok(!self.is_open(at))
    }
}
