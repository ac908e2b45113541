//! The order in which the methods are tried on one problem.
//!
//! The quick searches in floating point come first. What they leave open goes to the exact ones, which always end.

mod attempts;
mod game;

use crate::balance::Balance;
use crate::basis::Finder;
use crate::criss_cross;
use crate::enumeration::{Enumeration, Extent};
use crate::layout::Layout;
use crate::outcome::{Method, Outcome, PathOptions, Report};
use crate::pivoting::{DoubleDoubles, Doubles, End, Floating, Path};
use crate::problem::Problem;
use crate::scaled::Scaled;
use attempts::{Attempts, Ended, FIRST_COVERINGS, covering, most_pivots};
use budget::{Unfinished, Work, work};
use engine::{Search, Settings};
use fractions::nonzeros::Builder;
use fractions::number::{placed, primitive};
use fractions::{Budget, Rational, Signed, Value};
use verdict::{Property, Verdict, Witness};

/// Up to this order, a few exact pivots are quicker than setting up anything else.
pub(crate) const TINY: usize = 4;
/// How long they may take, in checks of the budget.
const TINY_PIVOTING: u64 = 100;
/// From this order on, the interior-point method comes before Lemke's, whose pivots each touch every row.
const LARGE: usize = 10_000;
/// The most covering vectors, and the work after which no further one is tried: pivots times entries.
const MOST_COVERINGS: u64 = 40;
const COVERING_WORK: u64 = 1 << 29;
/// Up to this order the enumeration always runs to its end. Above, it stops after so much work.
const ALWAYS_ENUMERATED: usize = 14;
const ENUMERATION_WORK: Work = 1 << 29;
/// What each exact search gets in its first turn.
const FIRST_TURN: Work = 200_000_000;

pub(crate) fn solve(
    problem: &Problem<'_>,
    method: Method,
    report: &mut Report,
    budget: &Budget,
) -> Result<Outcome, Unfinished> {
    let mut witness = None;
    match method {
        Method::CrissCross => return criss_cross::solve(problem, &[], &mut report.pivots, budget),
        Method::InteriorPoint => return follow_path(problem, None, report, budget),
        Method::PredictorCorrector => return follow_path(problem, Some(&PathOptions::default()), report, budget),
        _ => {}
    }
    if method == Method::Auto && problem.order() <= TINY {
        report.method = Method::CrissCross;
        match criss_cross::solve(problem, &[], &mut report.pivots, &budget.with_check_limit(TINY_PIVOTING)) {
            Ok(Outcome::NotSufficient(found)) => witness = Some(found),
            Ok(outcome) => return Ok(outcome),
            Err(_) => {}
        }
    }
    let mut attempts = Attempts::new(problem, report, budget)?;
    let ending = run(&mut attempts, method, witness);
    conclude(attempts, ending)
}

/// An interior-point method, with narrow steps if there are options for them. Pivots finish what it leaves.
pub(crate) fn follow_path(
    problem: &Problem<'_>,
    options: Option<&PathOptions>,
    report: &mut Report,
    budget: &Budget,
) -> Result<Outcome, Unfinished> {
    let mut attempts = Attempts::new(problem, report, budget)?;
    let ending = (|| {
        let support = attempts.interior_point(options)?;
        attempts.repair(&support)?;
        attempts.criss_cross(&support, budget)?.ok_or_else(|| Unfinished::unless_stopped(budget).into())
    })();
    conclude(attempts, ending)
}

/// Where u is basic at the end of one of a few paths in doubles, if that seems to be a solution. Nothing is proved.
pub(crate) fn basis_by_lemke(
    problem: &Problem<'_>,
    report: &mut Report,
    budget: &Budget,
) -> Result<Option<Vec<bool>>, Unfinished> {
    let scaled = Scaled::new(problem, Balance::Even, budget)?;
    for seed in 0..FIRST_COVERINGS {
        let Ok(dictionary) = Floating::<Doubles>::new(problem, &scaled, &[], &covering(problem.order(), seed), budget)
        else {
            break;
        };
        let mut path = Path::new(dictionary, most_pivots(problem.order()));
        let end = path.lemke(problem.layout, true);
        report.float_pivots += path.pivots;
        if end? == End::Solution {
            let (_, support) = path.lines();
            return Ok(Some(placed(problem.order(), &support, support.iter().map(|_| true))));
        }
    }
    Ok(None)
}

fn conclude(attempts: Attempts<'_>, ending: Result<Witness, Ended>) -> Result<Outcome, Unfinished> {
    let ending = match ending {
        Ok(witness) => Ok(Outcome::NotSufficient(witness)),
        Err(Ended::Answer(outcome)) => return Ok(outcome),
        Err(Ended::Unfinished(unfinished)) => Err(unfinished),
    };
    attempts.report_nearest();
    ending
}

/// Ends early with an answer, or else with a witness that the matrix is not sufficient.
fn run(attempts: &mut Attempts<'_>, method: Method, witness: Option<Witness>) -> Result<Witness, Ended> {
    let problem = attempts.problem;
    if problem.q.iter().all(|entry| entry.sgn() >= 0) && problem.layout.is_plain() {
        attempts.prove_support(&[], Finder::Doubles)?;
    }
    match method {
        Method::Enumeration => enumerate(attempts, u64::MAX)?,
        _ => in_floating_point(attempts, method)?,
    }
    let witness = witness.map_or_else(|| until_not_sufficient(attempts), Ok)?;
    if method == Method::Auto {
        enumerate(attempts, if problem.order() <= ALWAYS_ENUMERATED { u64::MAX } else { ENUMERATION_WORK })?;
    }
    Ok(witness)
}

fn in_floating_point(attempts: &mut Attempts<'_>, method: Method) -> Result<(), Ended> {
    let (problem, is_auto) = (attempts.problem, method == Method::Auto);
    let (order, entries) = (problem.order(), problem.nonzeros());
    if game::is_game(problem) {
        attempts.lemke_howson()?;
    }
    let suits_blocks = |i: usize| problem.layout.is_free(i) || entries.get(i, i).sgn() > 0;
    if method == Method::BlockPivoting || is_auto && (0..order - problem.layout.capped.len()).all(suits_blocks) {
        attempts.block_pivoting(is_auto)?;
    }
    if is_auto && order >= LARGE {
        let support = attempts.interior_point(None)?;
        attempts.repair(&support)?;
    }
    let before = attempts.report.float_pivots;
    for seed in 0..MOST_COVERINGS {
        let (end, support) = attempts.lemke::<Doubles>(&[], seed)?;
        if seed == 0 || matches!(end, End::Solution | End::Infeasible) {
            attempts.repair(&support)?;
        }
        if is_auto && order < LARGE && seed == if end == End::TooLong { 0 } else { 2 } {
            let support = attempts.interior_point(None)?;
            attempts.repair(&support)?;
        }
        if seed == 2 {
            let (end, support) = attempts.lemke::<DoubleDoubles>(&[], seed)?;
            attempts.repair_exactly(end, &support)?;
        }
        if seed >= 2 && (attempts.report.float_pivots - before) * (entries.count() + 50 * order) as u64 > COVERING_WORK
        {
            break;
        }
    }
    Ok(())
}

/// Lemke's method and criss-cross both end on a sufficient matrix, but either may take very long. So they take
/// turns of growing length, with the search for a witness.
fn until_not_sufficient(attempts: &mut Attempts<'_>) -> Result<Witness, Ended> {
    let budget = attempts.budget;
    let mut search = Search::of(attempts.problem.core(), Settings::AUTO, budget);
    search.ask(Property::Sufficient, None);
    // The pivoting methods start anew in each turn, so they skip every other.
    for turn in work::turns(FIRST_TURN).step_by(2) {
        budget.check()?;
        search.advance(turn);
        if let Verdict::No(witness) = search.verdict() {
            return Ok(witness);
        }
        let support = attempts.best_support.clone();
        attempts.report.method = Method::Lemke;
        attempts.exact_lemke(&support, u64::MAX, &work::allow(budget, turn))?;
        attempts.report.method = Method::CrissCross;
        if let Some(witness) = attempts.criss_cross(&support, &work::allow(budget, turn))? {
            return Ok(witness);
        }
    }
    unreachable!("the turns do not end")
}

fn enumerate(attempts: &mut Attempts<'_>, most_work: u64) -> Result<(), Ended> {
    let (problem, budget) = (attempts.problem, attempts.budget);
    if !problem.matrix.fits_dense() {
        return Ok(());
    }
    let mut enumeration = Enumeration::new(problem, Extent::First, Vec::new());
    if enumeration.run(attempts.report, &work::allow(budget, most_work)).is_err() {
        return Ok(budget.check()?);
    }
    if let Some(u) = enumeration.vertices.pop_first() {
        attempts.report.method = Method::Enumeration;
        return Err(Ended::Answer(problem.checked(&u, budget)?));
    }
    if !enumeration.is_feasible {
        return Err(Ended::Answer(proof_of_infeasibility(problem, attempts.report, budget)?));
    }
    (attempts.report.method, attempts.report.is_unsolvable) = (Method::Enumeration, true);
    Ok(())
}

/// For a problem that is known to have no feasible point. Whatever M is, `[0 -M'; M 0]` is sufficient, and has the same proof.
pub(crate) fn proof_of_infeasibility(
    problem: &Problem<'_>,
    report: &mut Report,
    budget: &Budget,
) -> Result<Outcome, Unfinished> {
    let order = problem.order();
    let mut builder = Builder::new(2 * order);
    for (i, j, entry) in problem.nonzeros().entries() {
        builder.add(order + i, j, entry);
        builder.add(j, order + i, Value::Fraction(&-entry.exact()));
    }
    let skew = builder.finish().into_matrix(fractions::largest_dense(problem.matrix));
    let q = [&vec![Rational::ZERO; order], problem.q].concat();
    let layout =
        Layout { free: (0..2 * order).map(|i| problem.layout.is_free(i % order)).collect(), capped: Vec::new() };
    let mut work = Report::new(Method::Lemke);
    let outcome = solve(&Problem::new(&skew, &q, budget)?.with_layout(&layout), Method::Lemke, &mut work, budget)?;
    report.add_work(&work);
    let Outcome::Infeasible { y } = outcome else { unreachable!("a sufficient problem without a feasible point") };
    let y: Vec<Rational> = y[order..].iter().zip(problem.row_factors.iter()).map(|(y, factor)| y / factor).collect();
    Ok(problem.refuted_by(&primitive(&y).1, budget)?.expect("the second half is a proof by itself"))
}
