//! The order in which the methods narrow the interval. The cheap ones go through all blocks before a costly one starts.

mod context;
mod parts;
mod turns;

use crate::climb::climb_pair;
use crate::decision::Decision;
use crate::incumbent::{Block, Incumbent, Target};
use crate::narrow::narrow;
use crate::proof::Recorder;
use crate::tree::Unscaled;
use crate::upper::{Bound, Scaler};
use crate::{Enclosure, Options, ascent, carry, construction, pairs, structure, sweeps, walk};
use budget::{IfItFits, Work};
use certificate::{Kappa, Property, Side, Verdict, Witness};
use classes::TwoByTwo;
use context::{LARGEST_FACES, Part, Role, Search};
use fractions::number::{ratio, simplest_between};
use fractions::{Budget, Matrix, Rational, Stopped, Value, nonzeros_of};
use parts::prove;
use rules::structure::Rule;
use turns::Turns;

/// The work of the first look at sufficiency, which keeps the search for a witness waiting.
const FIRST_LOOK: Work = 400_000_000;
/// The bisection steps toward the best scaling of a singular form.
const SCALING_STEPS: usize = 12;
/// Up to this order the trees end before a rule or a sweep could help.
const SMALL: usize = 9;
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
    let _ = Search { matrix, options, incumbent, scaler, recorder, role: Role::Given }.run(&mut state);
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
        *verdict = if self.role != Role::Given || form == Verdict::Yes {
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
            is_narrowed: false,
        };
        *parts = self.matrix.blocks().into_iter().map(part).collect();
        if form != Verdict::Yes && self.role == Role::Given {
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
        budget.begin("scaling");
        let (is_whole, allowance) = (parts.len() == 1, FIRST_LOOK.max(2 * decision.work()));
        for part in parts.iter_mut().filter(|part| self.is_open(part)) {
            let known = decision.rule().filter(|_| is_whole && self.role == Role::Given);
            self.at_any_order(part, known, allowance)?;
        }
        self.while_open(parts, Self::narrow_if_large)?;
        self.while_open(parts, Self::first_pairs)?;
        self.while_open(parts, Self::by_structure)?;
        if parts.iter().any(|part| self.is_open(part)) && decision.is_p() {
            if parts.iter().any(|part| part.bound.is_none()) && self.role == Role::Given {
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

    /// The bound from the rule that proves the block, and the searches that need only its nonzeros.
    fn at_any_order(&self, part: &mut Part, known: Option<Rule>, allowance: Work) -> Result<(), Stopped> {
        let (block, budget) = (&part.block, self.incumbent.budget);
        if block.indices.len() <= SMALL {
            return Ok(());
        }
        // Any weights so far are those of a triangular or a dominant matrix.
        let mut is_dominant = part.bound.as_ref().is_some_and(|bound| bound.weights.is_some());
        let rule =
            known.or_else(|| if part.bound.is_none() { prove(&block.matrix, allowance, budget).rule() } else { None });
        is_dominant |= matches!(rule, Some(Rule::Dominant(..) | Rule::Acyclic));
        if let Some(rule) = &rule {
            structure::lower(&mut part.bound, rule, &block.matrix, self.recorder, budget)?;
        }
        let mut has_hidden = matches!(rule, Some(Rule::Hidden(..)));
        if part.bound.is_none() && self.role != Role::Piece {
            has_hidden = self.by_components(block, &mut part.bound, allowance)?;
        }
        // A block triangular matrix may have hidden dominance as a whole, which loses far less than its chain.
        if has_hidden {
            for rule in methods::hidden::with_room(&block.matrix, 8 * allowance, budget)? {
                structure::lower(&mut part.bound, &rule, &block.matrix, self.recorder, budget)?;
            }
        }
        sweeps::raise_lower_end(block, self.incumbent, None)?;
        if !block.has_tableau() {
            self.search_neighbourhoods(block, part.bound.as_ref())?;
        }
        if is_dominant && self.is_open(part) {
            sweeps::lower_bound(&part.block, self.incumbent, &mut part.bound)?;
        }
        Ok(())
    }

    /// On a large block the barrier method costs less than the exact searches for a witness.
    fn narrow_if_large(&self, part: &mut Part) -> Result<(), Stopped> {
        if part.block.indices.len() > LARGEST_FACES && part.block.has_tableau() {
            part.is_narrowed = narrow(&part.block, self.incumbent, self.scaler, &mut part.bound)?;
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
        let (Part { block, bound, is_narrowed, .. }, budget) = (part, self.incumbent.budget);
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
        let has_weights = |bound: &Option<Bound>| bound.as_ref().is_some_and(|bound| bound.weights.is_some());
        if !has_weights(bound)
            && let Some(weights) = methods::reduce::semidefinite_scaling(&block.matrix, budget).if_it_fits()?.flatten()
        {
            let mut scaled = Some(Bound::of_weights(weights));
            // These weights may well be wider than the bound so far, and the best ones narrower.
            if bound.is_some() || order > LARGEST_FACES {
                *is_narrowed = narrow(block, self.incumbent, self.scaler, &mut scaled)?;
            }
            scaled.into_iter().for_each(|scaled| scaled.improve(bound));
        }
        if self.role != Role::Piece
            && !has_weights(bound)
            && let Some(carried) = carry::bound(block, self.incumbent, self.recorder, |piece| self.of_piece(piece))?
        {
            carried.improve(bound);
        }
        if self.role == Role::Given
            && let Some(lowered) = self.by_lower_diagonal(block)?
        {
            lowered.improve(bound);
        }
        Ok(())
    }

    /// Looks for a scaling that closes the interval, or else for the best one.
    fn scale(&self, part: &mut Part) -> Result<(), Stopped> {
        let has_weights = part.bound.as_ref().is_some_and(|bound| bound.weights.is_some());
        if part.is_p && !has_weights || !part.block.has_tableau() {
            return Ok(());
        }
        if part.is_narrowed && part.block.indices.len() > LARGEST_FACES {
            return self.search_pairs(part, pairs::THOROUGH).map(drop);
        }
        // On a large block the semidefinite program costs more than the thorough search.
        let is_tried = part.block.indices.len() <= LARGEST_FACES;
        if is_tried && self.close_by_scaling(part)? {
            return Ok(());
        }
        if (self.search_pairs(part, pairs::THOROUGH)? || !is_tried) && self.close_by_scaling(part)? {
            return Ok(());
        }
        if part.is_narrowed || narrow(&part.block, self.incumbent, self.scaler, &mut part.bound)? {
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
