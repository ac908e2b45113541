//! The paths of Lemke and of Lemke and Howson, at any precision.
//!
//! **Idea and sources.** Lemke relaxes the problem to `v = Mu + q + td`, with a covering vector d and a t large enough
//! to make it feasible. Each pivot brings in the partner of the variable that last left, until t leaves. Lemke and
//! Howson follow such a path for a bimatrix game, where one pair may be positive in the place of t. Ties are broken
//! lexicographically, by perturbations of q, so no basis recurs.
//!
//! **Departures.** A path may start from any complementary basis B, with `d = Bc` for a positive c, and so repairs a
//! basis that is nearly right. At a ray, the simplex method goes on to minimise t. If t stays positive, the rows that
//! bound it prove the problem infeasible. Each free u is made basic before the path begins, and never blocks.
//!
//! **Example.** For `[2 1; 1 2]`, q = (-4, 1) and d = e, t = 4 replaces v₁. Then u₁ enters, and t leaves at u₁ = 2.

mod dictionary;
mod entered;
mod exact;
mod floating;
mod precision;

pub(crate) use dictionary::{Dictionary, Halt};
pub(crate) use exact::Exact;
pub(crate) use floating::{Floating, well_conditioned_part};
pub(crate) use precision::{DoubleDoubles, Doubles, Precision};

use crate::basis::Support;
use crate::layout::Layout;
use budget::Unfinished;
use dictionary::Variable;
use std::cmp::Ordering;

/// A sufficient matrix needs at most two pivots to make a free u basic. Any other gets this many.
const LONGEST_CHAIN: usize = 50;

/// Where a path ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// At a feasible complementary basis.
    Solution,
    /// At a least t that is positive.
    Infeasible,
    /// On a ray, though the problem is feasible.
    Ray,
    /// At the limit on its pivots.
    TooLong,
    /// In rounding errors.
    Lost,
}

/// A dictionary, and the pivots that it may still make.
pub(crate) struct Path<D> {
    pub(crate) dictionary: D,
    pub(crate) pivots: u64,
    limit: u64,
}

impl<D: Dictionary> Path<D> {
    pub(crate) fn new(dictionary: D, limit: u64) -> Self {
        Self { dictionary, pivots: 0, limit }
    }

    /// Lemke's path. At a ray it goes on to test feasibility, unless the problem `is_feasible`.
    pub(crate) fn lemke(&mut self, layout: &Layout, is_feasible: bool) -> Result<End, Unfinished> {
        let end = (|| {
            self.take_up_equations(layout)?;
            self.dictionary.cover();
            let Some(left) = self.dictionary.lift(Variable::Relaxation)? else { return Ok(End::Solution) };
            self.pivots += 1;
            match self.follow(left, &[Variable::Relaxation])? {
                End::Ray if !is_feasible => self.minimise_relaxation(),
                end => Ok(end),
            }
        })();
        unless_stopped(end)
    }

    /// The path of Lemke and Howson on which the pair `label` is the one that may be positive.
    pub(crate) fn lemke_howson(&mut self, label: usize) -> Result<End, Unfinished> {
        let end = (|| {
            self.dictionary.cover();
            // One strategy of each player makes the other's rows feasible.
            let answer = self.dictionary.lift(Variable::U(label))?.ok_or(Halt::Lost)?;
            let left = self.dictionary.lift(answer.partner())?.ok_or(Halt::Lost)?;
            self.pivots += 2;
            let goal = [Variable::U(label), Variable::V(label)];
            if goal.contains(&left) { Ok(End::Solution) } else { self.follow(left, &goal) }
        })();
        unless_stopped(end)
    }

    /// Exchanges the v of each free index for its u. Where the pivot is zero, the u displaces another variable, whose partner then
    /// displaces the v. A u that only moves other free ones is not needed, and stays out.
    fn take_up_equations(&mut self, layout: &Layout) -> Result<(), Halt> {
        let (_, support) = self.lines();
        let mut is_taken = vec![false; self.dictionary.basic().len()];
        support.into_iter().for_each(|i| is_taken[i] = true);
        for i in layout.free_indices() {
            let choose = |basic: &[Variable], rates: &[f64]| {
                let may_leave =
                    |&at: &usize| rates[at] > 0.0 && !matches!(basic[at], Variable::U(j) if layout.is_free(j));
                let rank = |at: usize| (basic[at] == Variable::V(i), rates[at]);
                (0..basic.len())
                    .filter(may_leave)
                    .max_by(|&a, &b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal))
            };
            let (mut entering, mut length) = (Variable::U(i), 0);
            while length > 0 || !is_taken[i] {
                let left = match self.dictionary.force(entering, &choose)? {
                    None if length == 0 => break,
                    Some(left) if length < LONGEST_CHAIN => left,
                    _ => return Err(Halt::Lost),
                };
                self.pivots += 1;
                self.limit = self.limit.saturating_add(1);
                if let Variable::U(j) = entering {
                    is_taken[j] = true;
                }
                if left == Variable::V(i) {
                    break;
                }
                (entering, length) = (left.partner(), length + 1);
            }
        }
        Ok(())
    }

    fn follow(&mut self, mut left: Variable, goal: &[Variable]) -> Result<End, Halt> {
        while self.pivots < self.limit {
            let Some(next) = self.dictionary.advance(left.partner(), goal)? else { return Ok(End::Ray) };
            self.pivots += 1;
            if goal.contains(&next) {
                return Ok(End::Solution);
            }
            left = next;
        }
        Ok(End::TooLong)
    }

    fn minimise_relaxation(&mut self) -> Result<End, Halt> {
        while self.pivots < self.limit {
            let Some(entering) = self.dictionary.improving()? else { return Ok(End::Infeasible) };
            self.pivots += 1;
            if self.dictionary.advance(entering, &[Variable::Relaxation])?.ok_or(Halt::Lost)? == Variable::Relaxation {
                return Ok(End::Ray);
            }
        }
        Ok(End::TooLong)
    }

    /// The rows whose v is not basic, and the support.
    pub(crate) fn lines(&self) -> (Vec<usize>, Support) {
        dictionary::lines(self.dictionary.basic())
    }
}

fn unless_stopped(end: Result<End, Halt>) -> Result<End, Unfinished> {
    match end {
        Ok(end) => Ok(end),
        Err(Halt::Lost) => Ok(End::Lost),
        Err(Halt::Unfinished(unfinished)) => Err(unfinished),
    }
}
