//! The order in which the methods narrow the interval. The cheap ones go through all blocks before a costly one starts.

mod turns;

use crate::climb::climb_pair;
use crate::incumbent::{Block, Incumbent, Target};
use crate::proof::Recorder;
use crate::tree::{Tree, Unscaled};
use crate::upper::{Bound, Scaler};
use crate::{Enclosure, Options, ascent, carry, construction, magnitude, pairs, walk};
use arithmetic::number::{ratio, rationals, simplest_between};
use arithmetic::{Budget, Definiteness, Matrix, Rational, Signed, Stopped, nonzeros_of};
use certificate::{Kappa, Property, Side, Verdict, Witness};
use classes::TwoByTwo;
use rules::faces::Face;
use std::time::Duration;
use turns::Turns;

/// The tree of faces keeps a tableau for each index, and could not finish on a larger block anyway.
const LARGEST_FACES: usize = 120;
/// How long the first look at sufficiency may keep the search for a witness waiting.
const FIRST_LOOK: Duration = Duration::from_millis(200);
/// The bisection steps toward the best-conditioned scaling.
const SCALING_STEPS: usize = 12;
/// The work on one piece of a reduced block, and the relative width that is enough there.
const PIECE_WORK: u64 = 3_000_000;
const PIECE_WIDTH: (u8, u8) = (1, 100);
/// A block is sparse, for the walk, with no more than one entry in so many.
const SPARSE: usize = 2;

/// A block, and what is known of it.
struct Part {
    block: Block,
    bound: Option<Bound>,
    pairs: Option<pairs::Progress>,
    /// The last failure to scale it whole.
    unscaled: Option<Unscaled>,
    is_p: bool,
}

struct Search<'a> {
    matrix: &'a Matrix,
    options: &'a Options,
    incumbent: &'a Incumbent<'a>,
    scaler: &'a Scaler<'a>,
    recorder: &'a Recorder,
    /// Whether the matrix is a piece of one that is known to be sufficient.
    is_piece: bool,
}

/// All that a stop leaves in place.
struct State {
    parts: Vec<Part>,
    verdict: Verdict,
    /// For the whole matrix.
    last_resort: Option<Bound>,
}

pub(crate) fn enclose(matrix: &Matrix, target: Target, options: &Options, budget: &Budget) -> Enclosure {
    let budget = &budget.child();
    let threshold = if let Target::Threshold(kappa) = &target { Some(kappa.clone()) } else { None };
    let (incumbent, scaler) =
        (&Incumbent::new(matrix.order(), target, budget), &Scaler::new(options.work_limit, budget));
    let recorder = &Recorder::new(options.keeps_proof, options.scratch_folder.as_deref());
    let mut state = State { parts: Vec::new(), verdict: Verdict::Undecided, last_resort: None };
    let _ = Search { matrix, options, incumbent, scaler, recorder, is_piece: false }.run(&mut state);
    let best = incumbent.best();
    let refutation = match state.verdict {
        Verdict::No(witness) => Some(witness),
        _ if best.kappa == Kappa::Infinite => {
            Witness::vector(matrix, Side::Column, &best.x, &Budget::unlimited()).ok().flatten()
        }
        _ => None,
    };
    let mut bound = state.last_resort;
    if let Some(bounds) = state.parts.into_iter().map(|part| part.bound).collect::<Option<Vec<_>>>()
        && let Some(theta) = bounds.iter().map(|bound| bound.theta.clone()).max()
    {
        Bound::new(theta, bounds.into_iter().map(|bound| bound.proof).collect()).improve(&mut bound);
    }
    let is_closed = bound.as_ref().is_some_and(|bound| bound.theta <= incumbent.theta());
    let upper =
        bound.as_ref().map_or(Kappa::Infinite, |bound| Kappa::from_theta(&shorten(&bound.theta, &incumbent.theta())));
    let lower = if refutation.is_some() { Kappa::Infinite } else { best.kappa };
    let is_complete = is_closed || refutation.is_some() || threshold.is_some_and(|kappa| lower > Kappa::Finite(kappa));
    let proof = bound.filter(|_| options.keeps_proof).map(|bound| bound.proof);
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
    fn run(&self, state: &mut State) -> Result<(), Stopped> {
        let budget = self.incumbent.budget;
        self.decide(&mut state.verdict, &budget.with_time_limit(FIRST_LOOK))?;
        let part = |indices: Vec<usize>| {
            let matrix = self.matrix.principal(&indices);
            let block = Block { root: Face::root(&matrix, budget)?, matrix, indices };
            Ok(Part { block, bound: None, pairs: None, unscaled: None, is_p: false })
        };
        state.parts = self.matrix.blocks().into_iter().map(part).collect::<Result<_, _>>()?;
        let State { parts, verdict, last_resort } = state;
        if *verdict == Verdict::Yes && !self.is_piece {
            *last_resort = magnitude::bound(self.matrix, Property::Sufficient, true, self.recorder, budget)?;
        }
        budget.begin("looking for a witness");
        parts.iter_mut().try_for_each(|part| self.first_bounds(part))?;
        self.decide(verdict, budget)?;
        if last_resort.is_none() && !self.is_piece && parts.iter().any(|part| part.bound.is_none()) {
            *last_resort =
                magnitude::bound(self.matrix, Property::Sufficient, *verdict == Verdict::Yes, self.recorder, budget)?;
        }
        self.while_open(parts, Self::first_pairs)?;
        budget.begin("scaling");
        self.while_open(parts, Self::by_structure)?;
        if parts.iter().any(|part| part.bound.is_none())
            && !self.is_piece
            && let Some(bound) = magnitude::bound(self.matrix, Property::P, false, self.recorder, budget)?
        {
            *last_resort = Some(bound);
            parts.iter_mut().for_each(|part| part.is_p = true);
        }
        self.while_open(parts, Self::scale)?;
        budget.begin("branching");
        // The block with the largest bound decides the upper end, so all advance in step.
        let mut turns: Vec<Turns> = parts.iter().map(|_| Turns::default()).collect();
        loop {
            let is_live = |at: &usize| self.is_open(&parts[*at]) && !turns[*at].is_over;
            let key = |at: &usize| {
                parts[*at].bound.as_ref().map_or(Kappa::Infinite, |bound| Kappa::Finite(bound.theta.clone()))
            };
            let Some(at) = (0..parts.len()).filter(is_live).max_by_key(key) else { return Ok(()) };
            self.take_turn(&mut parts[at], &mut turns[at])?;
        }
    }

    /// Stops the search if the matrix is not sufficient.
    fn decide(&self, verdict: &mut Verdict, budget: &Budget) -> Result<(), Stopped> {
        if *verdict == Verdict::Undecided {
            *verdict = engine::decide(self.matrix, Property::Sufficient, budget).verdict;
        }
        if matches!(verdict, Verdict::No(_)) { Err(Stopped) } else { self.incumbent.budget.check() }
    }

    fn is_open(&self, part: &Part) -> bool {
        part.bound.as_ref().is_none_or(|bound| bound.theta > self.incumbent.theta())
    }

    fn while_open(&self, parts: &mut [Part], step: fn(&Self, &mut Part) -> Result<(), Stopped>) -> Result<(), Stopped> {
        parts.iter_mut().try_for_each(|part| if self.is_open(part) { step(self, part) } else { Ok(()) })
    }

    fn tree<'t>(&self, block: &'t Block, incumbent: &'t Incumbent<'t>, scaler: &'t Scaler<'t>) -> Tree<'t> {
        Tree { block, incumbent, scaler, recorder: self.recorder.fresh() }
    }

    /// Offers the witnesses that are quick to find, and takes the bound of a closed form.
    fn first_bounds(&self, part: &mut Part) -> Result<(), Stopped> {
        let (block, budget) = (&part.block, self.incumbent.budget);
        let order = block.matrix.order();
        let Definiteness::Negative(x) = classes::definiteness(&block.matrix, budget)? else {
            part.bound = Some(Bound::of_weights(vec![Rational::ONE; order]));
            return Ok(());
        };
        self.incumbent.offer(block, &rationals(x))?;
        if self.options.uses_closed_forms && block.matrix == classes::csizmadia(order) {
            part.bound = Some(Bound::of_weights(classes::csizmadia_weights(order)));
            return self.incumbent.offer(block, &classes::csizmadia_witness(order));
        }
        if order > 2 {
            part.bound = construction::bound(&block.matrix, self.recorder, budget)?;
            ascent::from_random_vectors(block, self.incumbent)?;
        }
        let closed_form =
            (self.options.uses_closed_forms && order == 2).then(|| TwoByTwo::of(&part.block.matrix, 0, 1).handicap());
        if let Some(closed_form) = closed_form.flatten() {
            // The tree at the value of the formula supplies its proof.
            let at_formula = Incumbent::new(self.matrix.order(), Target::Threshold(closed_form.bounds(48).1), budget);
            part.bound = Some(self.tree(&part.block, &at_formula, &Scaler::new(None, budget)).prove(None)?);
        }
        Ok(())
    }

    /// Exact pivots are slow on long numbers, so these wait until there is an upper end.
    fn first_pairs(&self, part: &mut Part) -> Result<(), Stopped> {
        self.search_pairs(part, pairs::QUICK).map(drop)
    }

    /// Returns whether it raised the lower end.
    fn search_pairs(&self, part: &mut Part, effort: usize) -> Result<bool, Stopped> {
        let is_raised = pairs::search(&part.block, &mut part.pairs, self.incumbent, effort)?;
        if is_raised && part.block.indices.len() > 2 {
            ascent::from_incumbent(&part.block, self.incumbent)?;
        }
        Ok(is_raised)
    }

    /// Both ends from paths, null vectors and reductions.
    fn by_structure(&self, part: &mut Part) -> Result<(), Stopped> {
        let (Part { block, bound, .. }, budget) = (part, self.incumbent.budget);
        let order = block.matrix.order();
        if let Some(weights) = bound.as_ref().and_then(|bound| bound.weights.as_ref()) {
            // Where a null vector forces the weights, the lightest index and the heaviest attain their ratio.
            let pair = [weights.iter().min(), weights.iter().max()]
                .map(|end| weights.iter().position(|weight| Some(weight) == end));
            if let [Some(light), Some(heavy)] = pair
                && light != heavy
            {
                let others: Vec<usize> = (0..order).filter(|&i| i != light && i != heavy).collect();
                climb_pair(self.incumbent, block, &others, [light, heavy])?;
            }
        }
        if order > 3 && SPARSE * nonzeros_of(&block.matrix).count() <= order * order {
            walk::search(block, self.incumbent)?;
            ascent::from_incumbent(block, self.incumbent)?;
        }
        if bound.is_none() {
            *bound = engine::semidefinite_scaling(&block.matrix, budget)?.map(Bound::of_weights);
        }
        if bound.as_ref().is_none_or(|bound| bound.weights.is_none())
            && !self.is_piece
            && let Some(carried) = carry::bound(block, self.incumbent, self.recorder, |piece| self.of_piece(piece))?
        {
            carried.improve(bound);
        }
        Ok(())
    }

    fn of_piece(&self, matrix: &Matrix) -> Result<carry::Interval, Stopped> {
        let budget = &self.incumbent.budget.child();
        let incumbent = &Incumbent::new(matrix.order(), Target::Tolerance(ratio(PIECE_WIDTH.0, PIECE_WIDTH.1)), budget);
        let scaler = &Scaler::new(Some(PIECE_WORK), budget);
        let mut state = State { parts: Vec::new(), verdict: Verdict::Yes, last_resort: None };
        // The end of its own work leaves the piece with the bound that it has.
        let _ = Search { matrix, incumbent, scaler, is_piece: true, ..*self }.run(&mut state);
        self.incumbent.budget.check()?;
        Ok((incumbent.best().x, state.parts.pop().and_then(|part| part.bound)))
    }

    /// Looks for a scaling that closes the interval, or else for the best one.
    fn scale(&self, part: &mut Part) -> Result<(), Stopped> {
        let matrix = &part.block.matrix;
        let is_positive = (0..matrix.order()).all(|i| matrix[(i, i)].sgn() > 0);
        part.is_p = part.is_p
            || is_positive && engine::decide(matrix, Property::P, self.incumbent.budget).verdict == Verdict::Yes;
        if part.is_p && part.bound.is_none() {
            return Ok(());
        }
        // On a large block the semidefinite program costs more than the thorough search.
        let is_tried = part.block.indices.len() <= LARGEST_FACES;
        if is_tried && self.close_by_scaling(part)? {
            return Ok(());
        }
        if (self.search_pairs(part, pairs::THOROUGH)? || !is_tried) && self.close_by_scaling(part)? {
            return Ok(());
        }
        self.scaler.tighten(&part.block.root, &self.incumbent.theta(), SCALING_STEPS, &mut part.bound)
    }

    fn close_by_scaling(&self, part: &mut Part) -> Result<bool, Stopped> {
        let theta = self.incumbent.theta();
        match self.scaler.scale(&part.block.root, &theta)? {
            Ok(weights) => part.bound = Some(Bound::of_weights(weights)),
            Err(obstruction) => {
                let direction = obstruction.iter().flat_map(|obstruction| &obstruction.direction);
                self.incumbent.offer(&part.block, &direction.map(|entry| entry.round(30)).collect::<Vec<_>>())?;
                let branching_scores = obstruction.map_or(Vec::new(), |obstruction| obstruction.branching_scores);
                part.unscaled = Some(Unscaled { theta, branching_scores });
            }
        }
        Ok(!self.is_open(part))
    }
}
