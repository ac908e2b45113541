//! Each method as one attempt: a search, the exact proof of what it finds, and a repair where that fails.

use crate::basis::{self, Finder, Support};
use crate::block::BlockPivoting;
use crate::interior_point::{self, InteriorPoint};
use crate::outcome::{Method, Outcome, PathOptions, Report};
use crate::pivoting::{Dictionary, DoubleDoubles, Doubles, End, Exact, Floating, Halt, Path, Precision};
use crate::problem::Problem;
use crate::scaled::{Balance, Scaled};
use crate::{criss_cross, rounding};
use budget::{Stopped, Unfinished};
use fractions::{Budget, Random, Rational};
use std::collections::HashSet;
use vectors::largest;
use verdict::Witness;

/// A point is a near solution if it misses by less than this, where the largest scaled entry of q is about 1.
const NEAR: f64 = 1e-5;
/// The most pivots on a path in floating point, for each row, and the most in an exact repair.
const PIVOTS_A_ROW: u64 = 30;
const EXACT_REPAIR: u64 = 30;
/// After so many repairs have failed, the trouble is not in the precision.
const MOST_REPAIRS: usize = 6;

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
    nearest: (f64, Vec<Rational>),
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
            nearest: (NEAR, Vec::new()),
            refuted: HashSet::new(),
            repaired: HashSet::new(),
            seems_feasible: false,
        })
    }

    /// Puts the nearest point into the report, if one is near.
    pub(super) fn report_nearest(self) {
        // One product is quick, and is wanted most when the time is up.
        let point = Some(self.nearest.1).filter(|u| !u.is_empty());
        self.report.approximate = point.and_then(|u| self.problem.approximated_by(u, &Budget::unlimited()).ok());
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
    fn settle<D: Dictionary>(&mut self, end: End, path: &Path<D>, finder: Finder) -> Result<(End, Support), Ended> {
        tracing::debug!(?end, path.pivots, kind = std::any::type_name::<D>(), "a path has ended");
        let (tight_rows, support) = path.lines();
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
        let Some(mut pivoting) = BlockPivoting::new(&self.scaled, self.budget)? else { return Ok(()) };
        let found = match is_helped {
            true => crate::block::solve_with_help(self.problem, &mut pivoting, true, self.report, self.budget),
            false => pivoting.solve(usize::MAX, self.budget),
        };
        self.report.float_pivots += pivoting.steps;
        let support = pivoting.support();
        let Some(u) = found? else { return Ok(()) };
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
        // A random vector leaves no ties while t is positive. Later ones differ more, to lead elsewhere.
        let (random, octaves) = (&mut Random::new(seed), if seed < 3 { 1.0 } else { 10.0 });
        let covering: Vec<f64> = (0..self.problem.order()).map(|_| (-octaves * random.unit()).exp2()).collect();
        let is_feasible = self.seems_feasible && P::SLACK == Doubles::SLACK;
        let limit = PIVOTS_A_ROW * (self.problem.order() as u64 + 10);
        let ending = self.follow::<P>(support, &covering, limit, |path| path.lemke(is_feasible))?;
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
        self.settle(end?, &path, Finder::Doubles)
    }

    /// Goes on from a basis that is slightly wrong, in double-doubles and then exactly.
    pub(super) fn repair(&mut self, support: &[usize]) -> Result<(), Ended> {
        if self.repaired.len() >= MOST_REPAIRS || support.is_empty() || !self.repaired.insert(support.to_vec()) {
            return Ok(());
        }
        let method = self.report.method;
        let ending = (|| {
            let (regular, _) = basis::regular_part(self.problem, support, self.budget)?;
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
        let mut path = Path::new(Exact::new(self.problem, &self.scaled, &support, 0, turn), limit);
        let end = path.lemke(false);
        self.report.pivots += path.pivots;
        match end {
            Ok(end) => self.settle(end, &path, Finder::ExactPivots).map(drop),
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
fn note_point(nearest: &mut (f64, Vec<Rational>), scaled: &Scaled, u: &[f64]) {
    if u.is_empty() || !u.iter().all(|entry| entry.is_finite()) {
        return;
    }
    let u: Vec<f64> = u.iter().map(|entry| entry.max(0.0)).collect();
    let miss = |i: usize| {
        // In a large point, a small slack may be all rounding.
        let doubt = f64::EPSILON * scaled.m.row(i).map(|(j, entry)| (entry * u[j]).abs()).sum::<f64>();
        let slack = scaled.m.row_times(i, &u) + scaled.q[i];
        largest(&[u[i].min(slack - doubt), u[i].min(slack + doubt)])
    };
    let miss = (0..u.len()).map(miss).fold(0.0, f64::max);
    if miss < nearest.0 {
        *nearest = (miss, (0..u.len()).map(|i| scaled.original(i, u[i], 53)).collect());
    }
}
