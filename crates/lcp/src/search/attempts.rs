//! Each method as one attempt: a search, the exact proof of what it finds, and a repair where that fails.

use crate::balance::Balance;
use crate::basis::{self, Finder, Support};
use crate::block::{BlockPivoting, FIRST_STEPS, HELPED_ORDER, MOST_STEPS, Room};
use crate::interior_point::{self, InteriorPoint};
use crate::outcome::{Method, Outcome, PathOptions, Report};
use crate::pivoting::{DoubleDoubles, Doubles, End, Exact, Floating, Halt, Path, Precision, well_conditioned_part};
use crate::problem::Problem;
use crate::scaled::Scaled;
use crate::{criss_cross, rounding};
use budget::{Stopped, Unfinished};
use fractions::{Budget, Random, Wide};
use std::collections::HashSet;
use verdict::Witness;

/// The most pivots on a path in floating point, for each row, and the most in an exact repair.
const PIVOTS_A_ROW: u64 = 30;
const EXACT_REPAIR: u64 = 30;
/// From this order on, a repair starts in doubles.
const LONG_REPAIR: usize = 1000;
/// After so many repairs have failed, the trouble is not in the precision.
const MOST_REPAIRS: usize = 6;

/// So many covering vectors are alike.
pub(super) const FIRST_COVERINGS: u64 = 3;

/// A random vector leaves no ties while t is positive. Later ones differ more, to lead elsewhere.
pub(super) fn covering(order: usize, seed: u64) -> Vec<f64> {
    let (random, octaves) = (&mut Random::new(seed), if seed < FIRST_COVERINGS { 1.0 } else { 10.0 });
    (0..order).map(|_| (-octaves * random.unit()).exp2()).collect()
}

pub(super) fn most_pivots(order: usize) -> u64 {
    PIVOTS_A_ROW * (order as u64 + 10)
}

/// Why the attempts end. It travels as an error, so that `?` skips the later ones.
pub(super) enum Ended {
    Answer(Outcome),
    Unfinished(Unfinished),
}

impl From<Stopped> for Ended {
    fn from(_: Stopped) -> Self {
        Self::Unfinished(Unfinished::Stopped)
    }
}

impl From<Unfinished> for Ended {
    fn from(unfinished: Unfinished) -> Self {
        Self::Unfinished(unfinished)
    }
}

pub(super) struct Attempts<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) report: &'a mut Report,
    pub(super) budget: &'a Budget,
    /// The regular support that seemed nearest to an answer.
    pub(super) best_support: Support,
    scaled: Scaled,
    /// The point that missed least, and by how much.
    nearest: (f64, Vec<Wide>),
    refuted: HashSet<Support>,
    repaired: HashSet<Support>,
    /// Whether doubles have found a feasible point.
    seems_feasible: bool,
}

impl<'a> Attempts<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        report: &'a mut Report,
        budget: &'a Budget,
    ) -> Result<Self, Unfinished> {
        Ok(Self {
            problem,
            report,
            budget,
            best_support: Vec::new(),
            scaled: Scaled::new(problem, Balance::Even, budget)?,
            nearest: (f64::INFINITY, Vec::new()),
            refuted: HashSet::new(),
            repaired: HashSet::new(),
            seems_feasible: false,
        })
    }

    /// Puts the nearest point into the report, unless that has a nearer one.
    pub(super) fn report_nearest(mut self) {
        let last = self.report.nearest.iter().zip(&self.scaled.columns).map(|(u, &column)| u.shifted(-column).to_f64());
        note_point(&mut self.nearest, &self.scaled, &Vec::from_iter(last));
        self.report.nearest = self.nearest.1;
    }

    pub(super) fn prove_support(&mut self, support: &[usize], finder: Finder) -> Result<(), Ended> {
        if self.refuted.insert(support.to_vec()) || finder == Finder::ExactPivots {
            self.budget.begin("solving exactly");
            tracing::debug!(size = support.len(), "proving a support");
            match basis::solution(self.problem, support, finder, self.budget)? {
                Ok(outcome) => return Err(Ended::Answer(outcome)),
                Err(regular) => self.best_support = regular,
            }
        }
        Ok(())
    }

    /// Proves what the end of a path claims.
    fn settle(&mut self, end: End, lines: (Vec<usize>, Support), finder: Finder) -> Result<(End, Support), Ended> {
        tracing::debug!(?end, self.report.float_pivots, self.report.pivots, "a path has ended");
        let (tight_rows, support) = lines;
        match end {
            End::Solution => self.prove_support(&support, finder)?,
            End::Infeasible => {
                if let Some(y) =
                    basis::cancelling_multipliers(self.problem, &tight_rows, &support, finder, self.budget)?
                    && let Some(outcome) = self.problem.refuted_by(&y, self.budget)?
                {
                    return Err(Ended::Answer(outcome));
                }
            }
            End::Ray | End::TooLong | End::Lost => {}
        }
        Ok((end, support))
    }

    /// With `is_helped`, the interior-point method may guess the support.
    pub(super) fn block_pivoting(&mut self, is_helped: bool) -> Result<(), Ended> {
        self.report.method = Method::BlockPivoting;
        self.budget.begin("block pivoting");
        let (room, layout) = (Room::of(&self.scaled), self.problem.layout);
        let mut pivoting = BlockPivoting::new(&self.scaled.core, room.first_sides().into());
        let is_helped = is_helped && self.problem.order() >= HELPED_ORDER;
        let found = match pivoting.correct(&room, if is_helped { FIRST_STEPS } else { MOST_STEPS }, self.budget)? {
            None if is_helped => {
                pivoting.correct_with_help(&room, self.problem, |guess| layout.sides(guess), self.report, self.budget)
            }
            found => Ok(found),
        };
        self.report.float_pivots += pivoting.steps;
        let support = layout.support(&pivoting.basis.sides);
        let Some(mut u) = found? else { return Ok(()) };
        let multiplier = |&i: &usize| (-self.scaled.core.row_times(i, &u) - self.scaled.q[i]).max(0.0);
        u.extend(Vec::from_iter(layout.capped.iter().map(multiplier)));
        note_point(&mut self.nearest, &self.scaled, &u);
        self.prove_support(&support, Finder::Doubles)?;
        self.repair(&support)
    }

    /// The last guess of the support, if it is near.
    pub(super) fn interior_point(&mut self, narrow: Option<&PathOptions>) -> Result<Support, Ended> {
        self.report.method = if narrow.is_some() { Method::PredictorCorrector } else { Method::InteriorPoint };
        self.budget.begin("interior point");
        let (scaled, start) = match narrow {
            Some(options) => interior_point::start_for(self.problem, options, self.budget)?,
            None => interior_point::start(self.problem, self.budget)?,
        };
        let (Some(mut method), mut support) = (InteriorPoint::new(&scaled, start, self.budget)?, Vec::new()) else {
            return Ok(Vec::new());
        };
        if let Some(options) = narrow {
            method = method.with_narrow_steps(options);
        }
        while let Some(is_positive) = method.next_guess(self.report, self.budget)? {
            let u = method.point();
            support = (0..u.len()).filter(|&i| is_positive[i]).collect();
            note_point(&mut self.nearest, &scaled, &u);
            if let Some(outcome) =
                rounding::finish(self.problem, &support, |i| scaled.original(i, u[i], 40), self.budget)?
            {
                return Err(Ended::Answer(outcome));
            }
        }
        // Far from a solution the guess is worth less than the cost of pivoting to it.
        Ok(if method.is_near() { support } else { Vec::new() })
    }

    /// Lemke's path from a regular support, with the covering vector of this seed.
    pub(super) fn lemke<P: Precision>(&mut self, support: &[usize], seed: u64) -> Result<(End, Support), Ended> {
        self.report.method = Method::Lemke;
        let covering = covering(self.problem.order(), seed);
        let is_feasible = self.seems_feasible && P::SLACK == Doubles::SLACK;
        let layout = self.problem.layout;
        let limit = most_pivots(self.problem.order());
        let ending = self.follow::<P>(support, &covering, limit, |path| path.lemke(layout, is_feasible))?;
        self.seems_feasible |= ending.0 == End::Ray;
        Ok(ending)
    }

    /// The paths of a game differ widely in length, so each label gets a turn before any gets a longer one.
    pub(super) fn lemke_howson(&mut self) -> Result<(), Ended> {
        self.report.method = Method::Lemke;
        let (order, mut limit) = (self.problem.order(), 2 * self.problem.order() as u64);
        let mut labels: Vec<usize> = (0..order).collect();
        while !labels.is_empty() {
            for label in std::mem::take(&mut labels) {
                let (mut end, _) =
                    self.follow::<Doubles>(&[], &vec![1.0; order], limit, |path| path.lemke_howson(label))?;
                if matches!(end, End::Solution | End::Lost) {
                    (end, _) =
                        self.follow::<DoubleDoubles>(&[], &vec![1.0; order], limit, |path| path.lemke_howson(label))?;
                }
                labels.extend((end == End::TooLong).then_some(label));
            }
            limit = limit.saturating_mul(4);
        }
        Ok(())
    }

    fn follow<P: Precision>(
        &mut self,
        support: &[usize],
        covering: &[f64],
        limit: u64,
        walk: impl FnOnce(&mut Path<Floating<'_, P>>) -> Result<End, Unfinished>,
    ) -> Result<(End, Support), Ended> {
        self.budget.begin("pivoting");
        let mut path = match Floating::<P>::new(self.problem, &self.scaled, support, covering, self.budget) {
            Ok(dictionary) => Path::new(dictionary, limit),
            Err(Halt::Lost) => return Ok((End::Lost, support.to_vec())),
            Err(Halt::Unfinished(unfinished)) => return Err(unfinished.into()),
        };
        let end = walk(&mut path);
        self.report.float_pivots += path.pivots;
        for u in [&path.dictionary.point(), &path.dictionary.nearest.1] {
            note_point(&mut self.nearest, &self.scaled, u);
        }
        self.settle(end?, path.lines(), Finder::Doubles)
    }

    /// Goes on from a basis that is slightly wrong, in double-doubles and then exactly.
    pub(super) fn repair(&mut self, support: &[usize]) -> Result<(), Ended> {
        if self.repaired.len() >= MOST_REPAIRS || support.is_empty() || !self.repaired.insert(support.to_vec()) {
            return Ok(());
        }
        let method = self.report.method;
        let ending = (|| {
            // In a large problem the interior point can be thousands of pivots from a basis, which doubles make more quickly.
            let mut support = support.to_vec();
            if self.problem.order() >= LONG_REPAIR && method == Method::InteriorPoint {
                let regular = well_conditioned_part(self.problem, &self.scaled, &support, self.budget)?;
                if let (End::Solution, nearer) = self.lemke::<Doubles>(&regular, 0)? {
                    support = nearer;
                }
            }
            let (regular, _) = basis::regular_part(self.problem, &support, self.budget)?;
            let (end, support) = self.lemke::<DoubleDoubles>(&regular, 0)?;
            self.repair_exactly(end, &support)
        })();
        self.report.method = method;
        ending
    }

    /// The last step of [`Attempts::repair`], after a path in double-doubles.
    pub(super) fn repair_exactly(&mut self, end: End, support: &[usize]) -> Result<(), Ended> {
        if matches!(end, End::Ray | End::TooLong) {
            return Ok(());
        }
        self.exact_lemke(support, EXACT_REPAIR, self.budget)
    }

    /// Lemke's path in exact numbers, for as long as `turn` lasts.
    pub(super) fn exact_lemke(&mut self, support: &[usize], limit: u64, turn: &Budget) -> Result<(), Ended> {
        self.budget.begin("pivoting exactly");
        let (support, _) = basis::regular_part(self.problem, support, self.budget)?;
        if self.problem.layout.free_indices().filter(|i| support.binary_search(i).is_err()).count() as u64 > limit {
            return Ok(());
        }
        let mut path = Path::new(Exact::new(self.problem, &self.scaled, &support, 0, turn), limit);
        let end = path.lemke(self.problem.layout, false);
        self.report.pivots += path.pivots;
        let lines = path.lines();
        match end {
            Ok(end) => self.settle(end, lines, Finder::ExactPivots).map(drop),
            Err(Unfinished::TooLarge) => Err(Unfinished::TooLarge.into()),
            Err(Unfinished::Stopped) => Ok(self.budget.check()?),
        }
    }

    /// The witness, if criss-cross ends in one before `turn` does.
    pub(super) fn criss_cross(&mut self, support: &[usize], turn: &Budget) -> Result<Option<Witness>, Ended> {
        match criss_cross::solve(self.problem, support, &mut self.report.pivots, turn) {
            Ok(Outcome::NotSufficient(witness)) => Ok(Some(witness)),
            Ok(outcome) => Err(Ended::Answer(outcome)),
            Err(_) => Ok(self.budget.check().map(|()| None)?),
        }
    }
}

/// Keeps the scaled point u if it misses by less than the nearest so far.
fn note_point(nearest: &mut (f64, Vec<Wide>), scaled: &Scaled, u: &[f64]) {
    if u.len() != scaled.order() || !vectors::are_finite(u) {
        return;
    }
    let miss = scaled.miss(u);
    if miss < nearest.0 {
        *nearest = (miss, (0..u.len()).map(|i| scaled.unscaled(i, u[i])).collect());
    }
}
