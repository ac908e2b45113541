//! Every solution: by the enumeration, with a short cut where the matrix is column sufficient.
//!
//! There any two solutions have `(u - u') ∘ (v - v') = 0`, so the positive entries of one tell zeros of all.

use crate::basis::regular_part;
use crate::enumeration::{Enumeration, Extent};
use crate::outcome::{Method, Outcome, Report};
use crate::problem::Problem;
use budget::{Unfinished, Work, work};
use engine::{Search, Settings};
use fractions::lifting::Fractions;
use fractions::{Budget, Random, Rational, Signed};
use std::time::Duration;
use verdict::{Property, Verdict};

/// What the test of sufficiency and the enumeration each get in their first turn.
const FIRST_TURN: Work = 100_000_000;
/// What has been found is still worth this long when the time is up.
const GRACE: Duration = Duration::from_millis(200);

/// The solutions of a problem. Each is a checked u, and each list is sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solutions {
    /// Those that a complementary basis gives.
    pub basic: Vec<Vec<Rational>>,
    /// The other vertices of the solution set. A sufficient matrix has none.
    pub nonbasic: Vec<Vec<Rational>>,
    /// Whether the search has ended, and the lists hold all that it found.
    pub is_complete: bool,
    /// False if a segment or a ray consists of solutions, and `None` if the search ended before that was known.
    pub is_isolated: Option<bool>,
    /// `y ≥ 0` with `M'y ≤ 0` and `q'y < 0`, if no point is feasible.
    pub y: Option<Vec<Rational>>,
    /// If the search has ended in every independent block: numbers of vertices other than 1, each with the number of blocks that have so many.
    /// Their product is the number of all vertices, of which the lists may hold only some.
    pub count_factors: Option<Vec<(usize, usize)>>,
}

impl Solutions {
    /// `"solved"`, `"infeasible"`, `"unsolvable"` for a feasible problem without a solution, or `"undecided"`.
    pub fn name(&self) -> &'static str {
        match () {
            () if !(self.basic.is_empty() && self.nonbasic.is_empty()) => "solved",
            () if self.y.is_some() => "infeasible",
            () if self.is_complete => "unsolvable",
            () => "undecided",
        }
    }

    /// Whether there is exactly one solution, if that is known.
    pub fn is_unique(&self) -> Option<bool> {
        let count = self.basic.len() + self.nonbasic.len();
        if count > 1
            || self.count_factors.as_ref().is_some_and(|factors| factors.iter().any(|factor| factor.0 > 1))
            || self.is_isolated == Some(false)
        {
            Some(false)
        } else {
            self.is_complete.then_some(count == 1)
        }
    }
}

/// Goes on from the report of a search for one solution.
pub(crate) fn list(problem: &Problem<'_>, mut first: Report, budget: &Budget) -> Report<Solutions> {
    let mut solutions = Solutions::default();
    solutions.is_complete = match std::mem::replace(&mut first.outcome, Outcome::Undecided) {
        Outcome::Infeasible { y } => solutions.y.replace(y).is_none(),
        _ if first.is_unsolvable => true,
        outcome => search(problem, outcome, &mut solutions, &mut first, budget).is_ok(),
    };
    solutions.is_isolated = solutions.is_isolated.or(solutions.is_complete.then_some(true));
    first.is_unsolvable = solutions.name() == "unsolvable";
    let count = solutions.basic.len() + solutions.nonbasic.len();
    solutions.count_factors = solutions.is_complete.then(|| Vec::from_iter((count != 1).then_some((count, 1))));
    first.map(|_| solutions)
}

fn search(
    problem: &Problem<'_>,
    first: Outcome,
    solutions: &mut Solutions,
    report: &mut Report,
    budget: &Budget,
) -> Result<(), Unfinished> {
    let (matrix, order) = (problem.matrix, problem.order());
    let known = if let Outcome::Solved { u, v } = first { Some((u, v)) } else { None };
    let mut enumeration = Enumeration::new(problem, Extent::All, Vec::new());
    if let Some((u, _)) = &known
        && has_basis(problem, u, budget)?
    {
        solutions.basic.push(u.clone());
    }
    // Whether the enumeration has listed them, rather than one solution being known as the only one.
    let ending = (|| {
        if let Some((u, v)) = &known {
            let mut search = Search::of(problem.core(), Settings::AUTO, budget);
            search.ask(Property::Column, None);
            for turn in work::turns(FIRST_TURN) {
                if !search.advance(turn) {
                    break;
                }
                if matrix.fits_dense() && enumeration.run(report, &work::allow(budget, turn)).is_ok() {
                    return Ok(true);
                }
            }
            if search.verdict() == Verdict::Yes {
                if !solutions.basic.is_empty() && is_only_one(problem, u, v, &search, budget) {
                    return Ok(false);
                }
                let zeros =
                    (0..2 * order).filter(|&at| if at < order { v[at].sgn() > 0 } else { u[at - order].sgn() > 0 });
                enumeration = Enumeration::new(problem, Extent::All, zeros.collect());
            }
        }
        fractions::require_dense(matrix)?;
        enumeration.run(report, budget).map(|()| true)
    })();
    if ending == Ok(false) {
        return Ok(());
    }
    report.method = Method::Enumeration;

    solutions.is_isolated = enumeration.has_continuum.then_some(false);
    if ending.is_ok() && !enumeration.is_feasible {
        // A complete list without a y would say that the problem is feasible.
        if let Outcome::Infeasible { y } = crate::search::proof_of_infeasibility(problem, report, budget)? {
            solutions.y = Some(y);
        }
        return Ok(());
    }
    let grace = if budget.check().is_ok() { budget.clone() } else { Budget::unlimited().with_time_limit(GRACE) };
    enumeration.vertices.extend(std::mem::take(&mut solutions.basic));
    for u in enumeration.vertices {
        problem.checked(&u, &grace)?;
        if has_basis(problem, &u, &grace)? { &mut solutions.basic } else { &mut solutions.nonbasic }.push(u);
    }
    ending.map(drop)
}

/// For a column sufficient matrix and a basic solution. False means only that this has not been shown.
fn is_only_one(problem: &Problem<'_>, u: &[Rational], v: &[Rational], whole: &Search<'_>, budget: &Budget) -> bool {
    let tight: Vec<usize> = (0..u.len()).filter(|&i| v[i].is_zero()).collect();
    let is_p = || {
        // Past the order limit there is no other way, so the test gets all the time.
        let allowance = if problem.matrix.fits_dense() { 10 * whole.work().max(FIRST_TURN) } else { Work::MAX };
        regular_part(problem, &tight, budget).is_ok_and(|(regular, _)| regular == tight)
            && engine::decide(&problem.matrix.principal(&tight), Property::P, &work::allow(budget, allowance)).verdict
                == Verdict::Yes
    };
    tight.iter().all(|&i| must_be_basic(problem, u, i)) || whole.holds(Property::P) == Some(true) || is_p()
}

fn must_be_basic(problem: &Problem<'_>, u: &[Rational], i: usize) -> bool {
    !u[i].is_zero() || problem.layout.is_free(i)
}

/// Whether a regular principal submatrix covers the support of the solution u, and has only rows with v = 0.
fn has_basis(problem: &Problem<'_>, u: &[Rational], budget: &Budget) -> Result<bool, Unfinished> {
    let slack = problem.slack(&Fractions::of(u), budget)?;
    let tight: Vec<usize> = (0..u.len()).filter(|&i| slack[i].is_zero()).collect();
    // A minor is the product of those of the strong components, so each can be looked at by itself.
    for component in problem.nonzeros().principal(&tight).strong_components() {
        let indices: Vec<usize> = component.iter().map(|&at| tight[at]).collect();
        let (needed, optional): (Vec<usize>, Vec<usize>) = indices.iter().partition(|&&i| must_be_basic(problem, u, i));
        if !(needed.is_empty()
            || seems_regular_somehow(problem, &indices, u, budget)?
            || some_minor_is_not_zero(problem, &needed, &optional, budget)?)
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// With numbers added to the diagonal where u is zero, the determinant is a combination of all the minors in question.
/// So true is a proof, and false is nearly always right.
fn seems_regular_somehow(
    problem: &Problem<'_>,
    indices: &[usize],
    u: &[Rational],
    budget: &Budget,
) -> Result<bool, Unfinished> {
    let (mut rows, random) = (problem.submatrix(indices, indices), &mut Random::new(0));
    for (row, at) in rows.iter_mut().zip(0..).filter(|(_, at)| !must_be_basic(problem, u, indices[*at as usize])) {
        let added = random.between(1, 1 << 50);
        match row.binary_search_by_key(&at, |entry| entry.0) {
            Ok(place) => row[place].1 += added,
            Err(place) => row.insert(place, (at, added.into())),
        }
    }
    Ok(fractions::lifting::System::new(&rows, rows.len(), budget)?.rows().len() == rows.len())
}

fn some_minor_is_not_zero(
    problem: &Problem<'_>,
    needed: &[usize],
    optional: &[usize],
    budget: &Budget,
) -> Result<bool, Unfinished> {
    budget.check()?;
    let Some((&first, rest)) = optional.split_first() else {
        return Ok(!problem.matrix.principal(needed).determinant(budget)?.is_zero());
    };
    Ok(some_minor_is_not_zero(problem, needed, rest, budget)?
        || some_minor_is_not_zero(problem, &[needed, &[first]].concat(), rest, budget)?)
}
