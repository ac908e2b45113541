//! Turns an interior point near a solution into an exact one.
//!
//! On the guessed support, v = 0 is solved exactly. Where that leaves freedom, u keeps its estimate.
//! A few indices that come out with the wrong sign change sides, and the system is solved again.

use crate::outcome::Outcome;
use crate::problem::Problem;
use budget::Unfinished;
use fractions::lifting::{Fractions, System};
use fractions::number::primitive;
use fractions::{Budget, Rational};

const CORRECTIONS: usize = 3;

pub(crate) fn finish(
    problem: &Problem<'_>,
    support: &[usize],
    estimate: impl Fn(usize) -> Rational,
    budget: &Budget,
) -> Result<Option<Outcome>, Unfinished> {
    let order = problem.order();
    let mut support = support.to_vec();
    let mut most_wrong = order / 4 + 2;
    for _ in 0..=CORRECTIONS {
        let system = System::new(&problem.submatrix(&support, &support), support.len(), budget)?;
        let mut kept = vec![Rational::ZERO; order];
        support.iter().for_each(|&i| kept[i] = estimate(i));
        system.columns().iter().for_each(|&at| kept[support[at]] = Rational::ZERO);
        let mut u = Fractions::of(&kept);
        let missing = |&i: &usize| -(&problem.scaled_q[i] * &u.denominator + problem.row_times(i, &u.numerators));
        let (factor, right) = primitive(&support.iter().map(missing).collect::<Vec<_>>());
        let change = system.solve(&right, budget)?.over(&factor);
        for (&i, numerator) in support.iter().zip(change.numerators) {
            u.numerators[i] = &u.numerators[i] * &change.denominator + numerator;
        }
        u.denominator *= change.denominator;
        let wrong = match problem.solved_by(u, budget)? {
            Ok(outcome) => return Ok(Some(outcome)),
            Err(wrong) if wrong.len() >= most_wrong => break,
            Err(wrong) => wrong,
        };
        most_wrong = wrong.len();
        let is_basic = |i: &usize| support.binary_search(i).is_ok() != wrong.binary_search(i).is_ok();
        support = (0..order).filter(|i| problem.layout.is_free(*i) || is_basic(i)).collect();
    }
    Ok(None)
}
