//! The order in which the methods narrow the interval. The cheap ones go through all blocks before a costly one starts.

mod context;
mod turns;

use crate::climb::climb_pair;
use crate::decision::Decision;
use crate::incumbent::{Block, Incumbent, Target};
use crate::proof::Recorder;
use crate::tree::Unscaled;
use crate::upper::{Bound, Scaler};
use crate::{Enclosure, Options, ascent, carry, construction, pairs, walk};
use budget::{IfItFits, Work};
use certificate::{Kappa, Property, Side, Verdict, Witness};
use classes::TwoByTwo;
use context::{LARGEST_FACES, Part, Search};
use fractions::number::{ratio, simplest_between};
use fractions::{Budget, Matrix, Rational, Stopped, Value, nonzeros_of};
use turns::Turns;

/// The work of the first look at sufficiency, which keeps the search for a witness waiting.
const FIRST_LOOK: Work = 400_000_000;
/// The bisection steps toward the best-conditioned scaling.
const SCALING_STEPS: usize = 12;
/// The work on one piece of a reduced block, and the relative width that is enough there.
const PIECE_WORK: u64 = 3_000_000;
const PIECE_WIDTH: (u8, u8) = (1, 100);
/// A block is sparse, for the walk, with no more than one entry in so many.
const SPARSE: usize = 2;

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

fn is_csizmadia(matrix: &Matrix) -> bool {
    let (order, rows) = (matrix.order(), nonzeros_of(matrix));
    let fits =
        |(i, j, entry): (usize, usize, Value<'_>)| j <= i && entry.as_double() == Some(if i == j { 1.0 } else { -1.0 });
    rows.count() == order * (order + 1) / 2 && rows.entries().all(fits)
}

/// A simpler bound for a θ with many digits, on the same side of `goal`.
fn shorten(theta: &Rational, goal: &Rational) -> Rational {
    let above = theta + (theta - Rational::ONE) * ratio(1, 1_000_000_000);
    if fractions::number::height(theta) < 64 {
        theta.clone()
    } else {
        simplest_between(theta, if theta <= goal { goal.min(&above) } else { &above })
    }
}

impl Search<'_> {
    fn run(&self, state: &mut State) -> Result<(), Stopped> {
        let budget = self.incumbent.budget;
        let State { parts, verdict, last_resort } = state;
        let mut decision = Decision::new(self.matrix, self.recorder, budget);
        let form = decision.ask(Property::Psd, FIRST_LOOK);
        *verdict = if self.is_piece || form == Verdict::Yes {
            Verdict::Yes
        } else {
            decision.ask(Property::Sufficient, FIRST_LOOK)
        };
        if matches!(verdict, Verdict::No(_)) {
            return Ok(());
        }
        let part = |indices| Part {
            block: Block::new(self.matrix, indices),
            bound: None,
            pairs: None,
            unscaled: None,
            is_p: false,
        };
        *parts = self.matrix.blocks().into_iter().map(part).collect();
        if form != Verdict::Yes && !self.is_piece {
            decision.bound_by_magnitude(last_resort)?;
        }
        budget.begin("looking for a witness");
        // Only a "yes" passes from the whole to its blocks.
        let form = if form == Verdict::Yes || parts.len() == 1 { form } else { Verdict::Undecided };
        parts.iter_mut().try_for_each(|part| self.first_bounds(part, &form))?;
        if *verdict == Verdict::Undecided && parts.iter().any(|part| part.bound.is_none()) {
            *verdict = decision.ask(Property::Sufficient, Work::MAX);
            decision.bound_by_magnitude(last_resort)?;
            if *verdict != Verdict::Yes {
                return Ok(());
            }
        }
        self.while_open(parts, Self::first_pairs)?;
        budget.begin("scaling");
        self.while_open(parts, Self::by_structure)?;
        if parts.iter().any(|part| self.is_open(part)) && decision.is_p() {
            if parts.iter().any(|part| part.bound.is_none()) && !self.is_piece {
                decision.bound_by_magnitude(last_resort)?;
            }
            parts.iter_mut().for_each(|part| part.is_p = true);
        } else if parts.len() > 1 {
            self.while_open(parts, Self::test_for_p)?;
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

    fn test_for_p(&self, part: &mut Part) -> Result<(), Stopped> {
        part.is_p = engine::decide(&part.block.matrix, Property::P, self.incumbent.budget).verdict == Verdict::Yes;
        self.incumbent.budget.check()
    }

    /// Takes the step on each open block that may be made dense.
    fn while_open(&self, parts: &mut [Part], step: fn(&Self, &mut Part) -> Result<(), Stopped>) -> Result<(), Stopped> {
        parts
            .iter_mut()
            .filter(|part| part.block.matrix.fits_dense() && self.is_open(part))
            .try_for_each(|part| step(self, part))
    }

    /// Offers the witnesses that are quick to find, and takes the bound of a closed form.
    fn first_bounds(&self, part: &mut Part, form: &Verdict) -> Result<(), Stopped> {
        let (block, budget) = (&part.block, self.incumbent.budget);
        let order = block.matrix.order();
        let form = if *form == Verdict::Undecided {
            &engine::decide(&block.matrix, Property::Psd, budget).verdict
        } else {
            form
        };
        match form {
            Verdict::Yes => {
                part.bound = Some(Bound::of_weights(vec![Rational::ONE; order]));
                return Ok(());
            }
            Verdict::No(Witness::Direction { x, .. }) => self.incumbent.offer(block, x)?,
            _ => budget.check()?,
        }
        if !block.matrix.fits_dense() {
            return Ok(());
        }
        if self.options.uses_closed_forms && is_csizmadia(&block.matrix) {
            part.bound = Some(Bound::of_weights(classes::csizmadia_weights(order)));
            return self.incumbent.offer(block, &classes::csizmadia_witness(order));
        }
        if order > 2 {
            part.bound = construction::bound(block, self.recorder, budget)?;
            ascent::from_random_vectors(block, self.incumbent)?;
        }
        let closed_form =
            (self.options.uses_closed_forms && order == 2).then(|| TwoByTwo::of(&part.block.matrix, 0, 1).handicap());
        if let Some(closed_form) = closed_form.flatten() {
            // The tree at the value of the formula supplies its proof.
            let at_formula = Incumbent::new(self.matrix.order(), Target::Threshold(closed_form.bounds(48).1), budget);
            part.bound = self.tree(&part.block, &at_formula, &Scaler::new(None, budget)).prove(None).if_it_fits()?;
        }
        Ok(())
    }

    /// Exact pivots are slow on long numbers, so these wait until there is an upper end.
    fn first_pairs(&self, part: &mut Part) -> Result<(), Stopped> {
        self.search_pairs(part, pairs::QUICK).map(drop)
    }

    /// Returns whether it raised the lower end.
    fn search_pairs(&self, part: &mut Part, effort: usize) -> Result<bool, Stopped> {
        let is_raised =
            part.block.has_tableau() && pairs::search(&part.block, &mut part.pairs, self.incumbent, effort)?;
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
        if !block.has_tableau() {
            return Ok(());
        }
        if bound.is_none() {
            *bound = methods::reduce::semidefinite_scaling(&block.matrix, budget)
                .if_it_fits()?
                .flatten()
                .map(Bound::of_weights);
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
        if part.is_p && part.bound.is_none() || !part.block.has_tableau() {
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
        self.scaler.tighten(
            part.block.root(self.incumbent.budget)?,
            &self.incumbent.theta(),
            SCALING_STEPS,
            &mut part.bound,
        )
    }

    fn close_by_scaling(&self, part: &mut Part) -> Result<bool, Stopped> {
        let theta = self.incumbent.theta();
        match self.scaler.scale(part.block.root(self.incumbent.budget)?, &theta)? {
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
