//! Proves in doubles that a large matrix, sparse or dense, is positive definite once its rows are weighted.
//!
//! **Idea and source.** As in [`crate::definite`], a Cholesky factorisation that succeeds after the diagonal is
//! lowered by a bound on every error is a proof (Rump). **Departure.** The bound grows with the entries of the
//! factor and not with the square of the order, so a sparse matrix keeps a small one.
//!
//! **Example.** The second difference of order 50,000 has the least eigenvalue 4·10⁻⁹, and the bound is near 10⁻¹⁰.

use budget::{Budget, IfItFits, Stopped, Unfinished, work};
use doubles::{Breakdown, CholeskyPlan, Rows};
use fractions::{Nonzeros, Value, Wide};

/// Twice the unit roundoff.
const EPSILON: f64 = f64::EPSILON;
/// The roundings in each term of a factorisation beyond those of its sum.
const EXTRA_ROUNDINGS: usize = 8;
/// The work of transposing and scaling one entry.
const CONVERSION_WORK: usize = 30;

/// What the factorisation showed.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// This is a proof.
    Definite,
    /// The form is within rounding errors of a singular one.
    NearlySingular(Breakdown),
    /// It broke down even with the diagonal raised.
    Indefinite(Breakdown),
    /// The factor would not fit in memory, or in the time that is left.
    TooLarge,
}

/// Tests `x'DMx` for a matrix with a positive diagonal and positive weights D, which default to 1.
pub fn test(matrix: &Nonzeros, weights: Option<&[f64]>, budget: &Budget) -> Result<Outcome, Stopped> {
    Ok(test_lowered(matrix, weights, 1.0, budget).if_it_fits()?.unwrap_or(Outcome::TooLarge))
}

/// An e for which `x'Mx ≥ 2^e · Σ m_ii x_i²` is proved. The diagonal must be positive.
pub fn margin(matrix: &Nonzeros, budget: &Budget) -> Result<Option<i64>, Stopped> {
    // The bound on the errors is at least 2^-48, on a diagonal below 8. Lowered by it twice, the form keeps one.
    let outcome = test_lowered(matrix, None, 2.0, budget).if_it_fits()?;
    Ok(matches!(outcome, Some(Outcome::Definite)).then_some(-52))
}

/// The same with the diagonal lowered by so many `times` the bound on the errors.
fn test_lowered(
    matrix: &Nonzeros,
    weights: Option<&[f64]>,
    times: f64,
    budget: &Budget,
) -> Result<Outcome, Unfinished> {
    work::spend(budget, work::of(matrix.count(), CONVERSION_WORK))?;
    let (order, transpose) = (matrix.order(), matrix.transpose());
    let weighted =
        |i: usize, entry: Value<'_>| weights.map_or(entry.wide(), |d| entry.wide() * Value::Double(d[i]).wide());
    // Powers of two bring each diagonal entry of the symmetric part into [2, 8).
    let halves: Vec<i64> = (0..order).map(|i| weighted(i, matrix.get(i, i)).exponent().div_euclid(2)).collect();
    let (mut errors, mut largest) = (vec![0.0; order], 0.0f64);
    budget.check()?;
    let lower = Rows::from_fn(order, |i| {
        assert!(matrix.get(i, i).sgn() > 0 && weights.is_none_or(|d| d[i] > 0.0));
        let symmetric = |(j, forth, back): (usize, Value<'_>, Value<'_>)| {
            let scaled = |value: Wide| value.shifted(-halves[i] - halves[j]).to_f64();
            let (forth, back) = (scaled(weighted(i, forth)), scaled(weighted(j, back)));
            let error = 5.0 * EPSILON * (forth.abs() + back.abs());
            errors[i] += error;
            if i == j {
                largest = largest.max(forth + back);
            } else {
                errors[j] += error;
            }
            (j, forth + back)
        };
        matrix.pairs(&transpose, i).take_while(|&(j, ..)| j <= i).map(symmetric).collect::<Vec<_>>()
    });
    let plan = CholeskyPlan::new(&lower, budget)?;
    let factorisation_error = EPSILON * largest * (plan.entries() + EXTRA_ROUNDINGS * order) as f64;
    let shift = |i: usize| 2.0 * errors[i] + factorisation_error;
    let Some(breakdown) = plan.breakdown(|i| -times * shift(i), budget)? else { return Ok(Outcome::Definite) };
    // Errors that swamp the diagonal leave everything open.
    if errors.iter().all(|&error| error < 1.0) && plan.breakdown(|i| 4.0 * shift(i), budget)?.is_some() {
        return Ok(Outcome::Indefinite(breakdown));
    }
    Ok(Outcome::NearlySingular(breakdown))
}
