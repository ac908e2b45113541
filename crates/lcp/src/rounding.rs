//! Turns an approximate solution into an exact one.
//!
//! On the guessed support, v = 0 is solved exactly. Where that leaves freedom, u keeps its estimate.
//! A few indices that come out with the wrong sign change sides, and the system is solved again.

use crate::Outcome;
use crate::problem::Problem;
use arithmetic::{Budget, Matrix, Rational, Signed, Stopped, Wide};

const CORRECTIONS: usize = 3;

pub(crate) fn finish(
    problem: &Problem<'_>,
    support: &[usize],
    estimate: impl Fn(usize) -> Wide,
    budget: &Budget,
) -> Result<Option<Outcome>, Stopped> {
    let order = problem.q.len();
    let mut support = support.to_vec();
    let mut most_wrong = order / 4 + 2;
    for _ in 0..=CORRECTIONS {
        let (rows, columns) =
            arithmetic::integer_rows(&problem.matrix.principal(&support), budget)?.0.independent_lines(budget)?;
        let mut u = vec![Rational::ZERO; order];
        support.iter().for_each(|&i| u[i] = estimate(i).round(40));
        columns.iter().for_each(|&at| u[support[at]] = Rational::ZERO);
        let slack = problem.slack(&u, budget)?;
        let right: Vec<Rational> = rows.iter().map(|&at| -&slack[support[at]]).collect();
        let basis = Matrix::from_fn(rows.len(), |i, j| problem.matrix[(support[rows[i]], support[columns[j]])].clone());
        let Some(solved) = basis.solve(&right, budget)? else { break };
        columns.iter().zip(solved).for_each(|(&at, value)| u[support[at]] = value);

        let v = problem.slack(&u, budget)?;
        let is_wrong: Vec<bool> = u.iter().zip(&v).map(|(u, v)| u.sgn().min(v.sgn()) != 0).collect();
        match is_wrong.iter().filter(|&&is_wrong| is_wrong).count() {
            0 => return problem.solved_by(u, budget),
            wrong if wrong >= most_wrong => break,
            wrong => most_wrong = wrong,
        }
        support = (0..order).filter(|&i| support.binary_search(&i).is_ok() != is_wrong[i]).collect();
    }
    Ok(None)
}
