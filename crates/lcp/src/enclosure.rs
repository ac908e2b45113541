//! A proved enclosure of a solution, without its exact value.
//!
//! **Idea.** A point within the bounds solves a problem whose q differs from ours by a residual, which is computed exactly.
//! [`sensitivity`] bounds how far that moves the solution: of any basis, or of the whole problem if the matrix is dominant or definite.
//! Each round of block pivoting in doubles corrects the point by the residual, until every entry has its digits.
//!
//! **Example.** For M = 3 and q = -1, u = 0.333 leaves the residual 0.001, so the solution is within 0.001 / 3 of it.

mod equations;
mod point;
mod sensitivity;

use crate::balance::Balanced;
use crate::block::{Basis, BlockPivoting, FIRST_STEPS, HELPED_ORDER, MOST_STEPS, Room};
use crate::bounds::{Bounds, Side};
use crate::digits::{Digits, Rounder};
use crate::normal_form::NormalForm;
use crate::outcome::{Method, Report};
use crate::problem::{IntegerRows, Problem};
use crate::search;
use budget::Unfinished;
use fractions::{Budget, Matrix, Rational, Stopped, nonzeros_of};
use point::Point;
use sensitivity::{Errors, Sensitivity};
use std::sync::{Arc, Mutex, PoisonError};

/// The rounds in a row that may fail to halve the residual.
const PATIENCE: usize = 3;
/// An entry that still lacks digits is given up once the residual has fallen by so many bits, and no other has gained them.
const HOPELESS_BITS: i64 = 100;
/// Nor does the point grow past this many bits in all, once its largest entry has its digits.
const MOST_BITS: i64 = 1 << 25;
/// Up to this order, the exact solution is better than an enclosure in which some entry lacks digits.
const LARGEST_EXACT: usize = 300;
/// A basis that changes more often than this during the refinement is degenerate.
const MOST_BASES: usize = 3;

/// What the right-hand sides of one matrix share.
pub(crate) struct Encloser {
    rows: IntegerRows,
    whole: Option<Arc<Sensitivity>>,
    opposites: Vec<[usize; 2]>,
    /// The last basis with its factors, and the last sensitivity of one.
    recent: Mutex<(Option<Basis>, Option<Arc<Sensitivity>>)>,
}

/// An enclosure, with its basis.
pub(crate) struct Enclosed {
    pub(crate) digits: Digits,
    pub(crate) sides: Vec<Side>,
    /// Whether the basis is regular, and each pair strictly on its side.
    pub(crate) is_strict: bool,
    /// Whether some equation is written as two inequalities, whose u can then grow together.
    pub(crate) has_opposites: bool,
}

/// What stays the same from one right-hand side to the next.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) matrix: &'a Matrix,
    pub(crate) balanced: &'a Balanced,
    pub(crate) bounds: &'a Bounds,
    pub(crate) digits: u32,
}

impl Encloser {
    pub(crate) fn new(task: Task<'_>, budget: &Budget) -> Result<Self, Stopped> {
        budget.begin("bounding the sensitivity");
        let matrix = nonzeros_of(task.matrix);
        let whole = Sensitivity::of_p_matrix(matrix, task.balanced, budget)?.map(Arc::new);
        let opposites = if whole.is_some() { Vec::new() } else { equations::opposite_lines(matrix, task.bounds) };
        Ok(Self { rows: IntegerRows::new(task.matrix, budget)?, whole, opposites, recent: Mutex::default() })
    }

    /// Whether it has proved that the matrix is a P-matrix.
    pub(crate) fn knows_p(&self) -> bool {
        self.whole.is_some()
    }

    /// `None` leaves the problem to the exact methods.
    pub(crate) fn enclose(
        &self,
        task: Task<'_>,
        q: &[Rational],
        report: &mut Report,
        budget: &Budget,
    ) -> Result<Option<Enclosed>, Unfinished> {
        let pairs: Vec<[usize; 2]> = self.opposites.iter().copied().filter(|&[i, j]| q[i] == -&q[j]).collect();
        let joined = (!pairs.is_empty()).then(|| equations::joined(task.bounds, q.len(), &pairs));
        let joined_task = Task { bounds: joined.as_ref().unwrap_or(task.bounds), ..task };
        let mut point = Point::new(q.len(), joined_task.bounds);
        let mut pivoting = BlockPivoting::new(&task.balanced.m, Vec::new().into());
        let mut nearest = None;
        let problem = self.rows.problem(task.matrix, q);
        let first =
            |pivoting: &mut _, room: &_| self.find_basis(joined_task, q, pivoting, room, report, &mut nearest, budget);
        let found = self.refine(joined_task, &problem, &mut point, &mut pivoting, first, budget);
        report.float_pivots += pivoting.steps;
        if found.is_err() {
            let refined = (point.places > 0).then(|| (0..q.len()).map(|i| point.size(i).round(53)).collect());
            if let Some(mut u) = refined.or(nearest) {
                pairs.iter().for_each(|&[free, fixed]| u[fixed] = -&u[free]);
                report.offer(task.bounds.approximate(task.matrix, q, u));
            }
        }
        let Some(mut enclosed) = found? else { return Ok(None) };
        equations::split(&mut enclosed.digits, &pairs);
        enclosed.has_opposites = !pairs.is_empty();
        Ok(Some(enclosed))
    }

    /// The first correction. `nearest` gets the best point of a search that is stopped.
    #[allow(clippy::too_many_arguments)]
    fn find_basis(
        &self,
        task: Task<'_>,
        q: &[Rational],
        pivoting: &mut BlockPivoting<'_>,
        room: &Room,
        report: &mut Report,
        nearest: &mut Option<Vec<Rational>>,
        budget: &Budget,
    ) -> Result<Option<Vec<f64>>, Unfinished> {
        // Where the solution may not be unique, the answer must not depend on which column came before.
        let recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner).0.clone().filter(|_| self.knows_p());
        pivoting.basis = recent.unwrap_or_else(|| room.first_sides().into());
        let suits_blocks =
            |i: usize| task.bounds.lower(i) == task.bounds.upper(i) || nonzeros_of(task.matrix).get(i, i).sgn() > 0;
        if (0..q.len()).all(suits_blocks) {
            budget.begin("block pivoting");
            let limit = if q.len() < HELPED_ORDER { MOST_STEPS } else { FIRST_STEPS };
            if let Some(change) = pivoting.correct(room, limit, budget)? {
                return Ok(Some(change));
            }
        }
        budget.begin("interior point");
        let form = NormalForm::new(task.matrix, task.bounds.clone(), budget)?;
        let normal_q = form.q(q);
        let problem = match task.bounds.is_standard() {
            true => self.rows.problem(task.matrix, q),
            false => form.problem(&normal_q, budget)?,
        };
        let found = pivoting.correct_with_help(room, &problem, |guess| form.given_sides(guess), report, budget);
        *nearest = form.take_nearest(report);
        if let Some(change) = found? {
            return Ok(Some(change));
        }
        let Some(is_basic) = search::basis_by_lemke(&problem, report, budget)? else { return Ok(None) };
        report.method = Method::Lemke;
        pivoting.basis = form.given_sides(&is_basic).into();
        Ok(pivoting.correct(room, FIRST_STEPS, budget)?)
    }

    fn refine<'a>(
        &self,
        task: Task<'_>,
        problem: &Problem<'_>,
        point: &mut Point<'_>,
        pivoting: &mut BlockPivoting<'a>,
        first: impl FnOnce(&mut BlockPivoting<'a>, &Room) -> Result<Option<Vec<f64>>, Unfinished>,
        budget: &Budget,
    ) -> Result<Option<Enclosed>, Unfinished> {
        let (order, bits) = (problem.order(), Rounder::new(task.digits).bits());
        let mut sensitivity =
            self.whole.clone().or(self.recent.lock().unwrap_or_else(PoisonError::into_inner).1.clone());
        let (mut first, mut bases) = (Some(first), 0);
        let (mut least_zoom, mut patience) = (i64::MAX, PATIENCE);
        // The fewest entries without digits, and the residual when that was reached.
        let mut best = (usize::MAX, i64::MAX);
        let (measure, errors) = loop {
            let measure = point.measure(problem, budget)?;
            let Some(zoom) = measure.residual(&task.balanced.rows) else { break (measure, Errors::none(order)) };
            tracing::debug!(zoom, "refining");
            (least_zoom, patience) = if zoom < least_zoom { (zoom, PATIENCE) } else { (least_zoom, patience - 1) };
            if first.is_none() && !sensitivity.as_ref().is_some_and(|known| known.is_for(&measure.sides)) {
                bases += 1;
                if bases > MOST_BASES {
                    return Ok(None);
                }
                sensitivity = Sensitivity::of_basis(problem.nonzeros(), &measure.sides, budget)?.map(Arc::new);
            }
            if first.is_none() {
                let Some(errors) = sensitivity.as_ref().map(|known| known.errors(point, &measure, bits)) else {
                    return Ok(None);
                };
                if errors.unresolved < best.0 {
                    best = (errors.unresolved, zoom);
                }
                let is_long = errors.is_enclosure && point.places.saturating_mul(order as i64) > MOST_BITS;
                let is_hopeless =
                    best.1 - zoom > HOPELESS_BITS + if errors.is_enclosure { 0 } else { bits + 2 * HOPELESS_BITS };
                if errors.is_enclosure && errors.unresolved == 0 || is_long || is_hopeless || patience == 0 {
                    break (measure, errors);
                }
            }
            let room = measure.room(task.balanced, zoom);
            let change = match first.take() {
                Some(find_basis) => {
                    least_zoom = i64::MAX;
                    find_basis(pivoting, &room)?
                }
                None => pivoting.correct(&room, MOST_STEPS, budget)?,
            };
            let Some(change) = change else { return Ok(None) };
            budget.begin("refining");
            point.add(task.balanced, &change, zoom, &pivoting.basis.sides);
        };
        if !errors.is_enclosure || errors.unresolved > 0 && order <= LARGEST_EXACT {
            return Ok(None);
        }
        if first.is_none() {
            *self.recent.lock().unwrap_or_else(PoisonError::into_inner) = (Some(pivoting.basis.clone()), sensitivity);
        }
        let digits = errors.digits(problem, point, &measure, task.digits);
        Ok(Some(Enclosed { digits, sides: measure.sides, is_strict: errors.is_strict, has_opposites: false }))
    }
}
