//! Proves what doubles have found: one exact system gives the solution of a basis, or the multipliers of a ray.

use crate::outcome::Outcome;
use crate::problem::Problem;
use budget::Unfinished;
use fractions::lifting::{Fractions, System};
use fractions::lu::Row;
use fractions::number::{placed, primitive};
use fractions::{Budget, Integer, Signed};

/// The ascending indices at which u is basic.
pub(crate) type Support = Vec<usize>;

/// Who has found a basis. One from doubles may be singular, and one prime is enough to try it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Finder {
    Doubles,
    /// The basis is regular, even if it is singular modulo some prime.
    ExactPivots,
}

/// A part of `support` whose principal submatrix is regular, with its factors.
///
/// In a sufficient matrix, the first round finds a largest one.
pub(crate) fn regular_part(
    problem: &Problem<'_>,
    support: &[usize],
    budget: &Budget,
) -> Result<(Support, System), Unfinished> {
    let mut support = support.to_vec();
    loop {
        let system = System::new(&problem.submatrix(&support, &support), support.len(), budget)?;
        if system.columns().len() == support.len() {
            return Ok((support, system));
        }
        support = system.columns().iter().map(|&at| support[at]).collect();
        support.sort_unstable();
    }
}

/// The solution that the regular part of `support` gives, or the proof that its equations contradict one another; or else that part.
pub(crate) fn solution(
    problem: &Problem<'_>,
    support: &[usize],
    finder: Finder,
    budget: &Budget,
) -> Result<Result<Outcome, Support>, Unfinished> {
    let (support, system) = match finder {
        Finder::Doubles => regular_part(problem, support, budget)?,
        Finder::ExactPivots => (support.to_vec(), System::regular(&problem.submatrix(support, support), budget)?),
    };
    let (factor, q) = primitive(support.iter().map(|&i| &problem.scaled_q[i]));
    let x = system.solve(&q.iter().map(|q| -q).collect::<Vec<_>>(), budget)?.over(&factor);
    if x.numerators.iter().zip(&support).any(|(entry, &i)| entry.sgn() < 0 && !problem.layout.is_free(i)) {
        return Ok(Err(support));
    }
    let u = Fractions { numerators: placed(problem.order(), &support, x.numerators), ..x };
    let wrong = match problem.solved_by(u, budget)? {
        Ok(outcome) => return Ok(Ok(outcome)),
        Err(wrong) => wrong,
    };
    // An equation that no pivot could take up follows from the others, so it holds or fails with them.
    if let Some(&equation) = wrong.iter().find(|&&i| problem.layout.is_free(i))
        && let Some(y) =
            cancelling_multipliers(problem, &[&support[..], &[equation]].concat(), &support, finder, budget)?
        && let Some(outcome) = problem.refuted_by(&y, budget)?
    {
        return Ok(Ok(outcome));
    }
    Ok(Err(support))
}

/// The rows as columns.
pub(crate) fn transposed(rows: Vec<Row<Integer>>, width: usize) -> Vec<Row<Integer>> {
    let mut columns = vec![Vec::new(); width];
    for (row, i) in rows.into_iter().zip(0..) {
        row.into_iter().for_each(|(j, entry)| columns[j as usize].push((i, entry)));
    }
    columns
}

/// Multiples of the integer `rows`, one of them positive, in whose sum the `columns` cancel. Those are one fewer.
pub(crate) fn cancelling_multipliers(
    problem: &Problem<'_>,
    rows: &[usize],
    columns: &[usize],
    finder: Finder,
    budget: &Budget,
) -> Result<Option<Vec<Integer>>, Unfinished> {
    let equations = transposed(problem.submatrix(rows, columns), columns.len());
    let system = match finder {
        Finder::Doubles => System::new(&equations, rows.len(), budget)?,
        Finder::ExactPivots => System::independent(&equations, rows.len(), budget)?,
    };
    let mut is_free = vec![true; rows.len()];
    system.columns().iter().for_each(|&at| is_free[at] = false);
    let Some(free) = is_free.iter().position(|&is_free| is_free) else { return Ok(None) };
    let entry =
        |row: &Row<Integer>| row.iter().find(|entry| entry.0 as usize == free).map_or(Integer::ZERO, |entry| -&entry.1);
    let Fractions { mut numerators, denominator } =
        system.solve(&equations.iter().map(entry).collect::<Vec<_>>(), budget)?;
    numerators[free] = denominator;
    Ok(Some(placed(problem.order(), rows, numerators)))
}
