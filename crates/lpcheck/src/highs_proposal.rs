//! Asks HiGHS, whose tolerances make its answer only a proposal.
//!
//! It minimises the violation s in `Gv - s ≤ h`. That problem always has an optimum, so its primal
//! and dual solutions offer a point and multipliers whatever presolve does.

use fractions::number::{from_f64, simplest_near};
use fractions::{Feasibility, Inequalities, Integer, Rational, Wide};
use highs::{RowProblem, Sense};

/// Keeps one call short, since HiGHS cannot be cancelled.
const SECONDS: f64 = 0.2;

/// An answer that exact arithmetic has confirmed, if HiGHS's rounds to one.
pub(crate) fn confirmed(system: &Inequalities) -> Option<Feasibility> {
    let (point, multipliers) = propose(system)?;
    let largest = multipliers.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let multipliers: Vec<f64> = multipliers.iter().map(|value| value / largest).collect();
    let rounded = |values: &[f64], distance: f64| {
        let distance = from_f64(distance)?;
        let round = |&value: &f64| {
            if value < 1e-12 { Some(Rational::ZERO) } else { Some(simplest_near(&from_f64(value)?, &distance)) }
        };
        values.iter().map(round).collect::<Option<Vec<_>>>()
    };
    [1e-9, 1e-13].into_iter().find_map(|distance| {
        let is_confirmed = |answer: &Feasibility| system.confirms(answer);
        let refutation = rounded(&multipliers, distance).map(Feasibility::Multipliers).filter(is_confirmed);
        refutation.or_else(|| rounded(&point, distance).map(Feasibility::Point).filter(is_confirmed))
    })
}

fn propose(system: &Inequalities) -> Option<(Vec<f64>, Vec<f64>)> {
    // HiGHS refuses coefficients beyond 1e15.
    let approximate = |value: &Integer| Some(Wide::from(value).to_f64()).filter(|value| value.abs() < 1e15);
    let mut problem = RowProblem::default();
    let columns: Vec<_> = (0..system.variables()).map(|_| problem.add_column(0.0, 0.0..)).collect();
    let violation = problem.add_column(1.0, 0.0..);
    for (row, bound) in system.rows.iter().zip(&system.bounds) {
        let nonzero = columns.iter().zip(row).filter(|(_, entry)| !entry.is_zero());
        let terms =
            nonzero.map(|(&column, entry)| Some((column, approximate(entry)?))).chain([Some((violation, -1.0))]);
        problem.add_row(..=approximate(bound)?, terms.collect::<Option<Vec<_>>>()?);
    }
    let mut model = problem.try_optimise(Sense::Minimise).ok()?;
    model.try_set_option("threads", 1).ok()?;
    model.try_set_option("presolve", "off").ok()?;
    model.try_set_option("time_limit", SECONDS).ok()?;
    let solution = model.try_solve().ok()?.get_solution();
    Some((solution.columns().get(..columns.len())?.to_vec(), solution.dual_rows().iter().map(|dual| -dual).collect()))
}
