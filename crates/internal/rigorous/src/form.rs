//! Proves in doubles that a large matrix, sparse or dense, is positive definite once its rows are weighted.
//!
//! **Idea and source.** As in [`crate::definite`], a Cholesky factorisation that succeeds after the diagonal is
//! lowered by a bound on every error is a proof (Rump). **Departure.** The bound grows with the entries of the
//! factor and not with the square of the order, so a sparse matrix keeps a small one.
//!
//! **Example.** The second difference of order 50,000 has the least eigenvalue 4·10⁻⁹, and the bound is near 10⁻¹⁰.

use budget::{Budget, IfItFits, Stopped, Unfinished, work};
use doubles::{Breakdown, CholeskyPlan, FailedFactor, Rows};
use fractions::{Nonzeros, Rational, Signed, Value, Wide};
use vectors::{add_multiple, all_mirrored, sum_of_sizes};

/// Twice the unit roundoff.
const EPSILON: f64 = f64::EPSILON;
/// The roundings in each term of a factorisation beyond those of its sum.
const EXTRA_ROUNDINGS: usize = 8;
/// A form that fails with so many times the bound on the errors added is indefinite.
const RAISED: f64 = 4.0;
/// The error of an entry, over the sum of the sizes of its two terms.
const ENTRY_ERROR: f64 = 8.0 * EPSILON;
/// The work of transposing and scaling one entry, and that for one of an array of doubles.
const CONVERSION_WORK: usize = 30;
const ARRAY_WORK: usize = 2;
/// The product of two factors within two to this power is a normal double.
const LARGEST_EXPONENT: i64 = 500;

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
pub fn test(matrix: &Nonzeros, weights: Option<&[Rational]>, budget: &Budget) -> Result<Outcome, Stopped> {
    Ok(test_lowered(matrix, weights, 1.0, budget).if_it_fits()?.unwrap_or(Outcome::TooLarge))
}

/// A λ > 0 for which `x'Mx ≥ λ · Σ m_ii x_i²` is proved. The diagonal must be positive.
pub fn margin(matrix: &Nonzeros, budget: &Budget) -> Result<Option<f64>, Stopped> {
    // The bound on the errors is at least 8n·ε times the largest diagonal entry. Lowered by it twice, the form keeps one.
    let outcome = test_lowered(matrix, None, 2.0, budget).if_it_fits()?;
    Ok(matches!(outcome, Some(Outcome::Definite)).then_some(4.0 * matrix.order() as f64 * EPSILON))
}

/// The same with the diagonal lowered by so many `times` the bound on the errors.
fn test_lowered(
    matrix: &Nonzeros,
    weights: Option<&[Rational]>,
    times: f64,
    budget: &Budget,
) -> Result<Outcome, Unfinished> {
    let scales = Scales::new(matrix, weights);
    let order = matrix.order();
    let are_moderate = scales.left.iter().chain(&scales.right).all(|scale| scale.exponent().abs() < LARGEST_EXPONENT);
    if let Some(entries) = matrix.full_doubles().filter(|_| are_moderate) {
        // The factorisation uses up its array, so a second one forms it anew.
        return judge(times, |change| {
            work::spend(budget, work::of(entries.len(), ARRAY_WORK))?;
            let (mut form, errors) = dense_form(entries, &scales);
            let shifts = scales.shifts(&errors, order * (order + 1) / 2);
            for (i, shift) in shifts.iter().enumerate() {
                form[i * order + i] += change * shift;
            }
            let Some(failed) = FailedFactor::of(form, order, budget)? else { return Ok((None, shifts)) };
            let reversed = if change < 0.0 { reversed(entries, &scales, &failed, change, &shifts) } else { None };
            Ok((Some(failed.breakdown(reversed)), shifts))
        });
    }
    work::spend(budget, work::of(matrix.count(), CONVERSION_WORK))?;
    let (lower, errors) = sparse_form(matrix, &scales);
    let plan = CholeskyPlan::new(&lower, budget)?;
    let shifts = scales.shifts(&errors, plan.entries());
    judge(times, |change| Ok((plan.breakdown(|i| change * shifts[i], budget)?, shifts.clone())))
}

/// `factor(change)` adds so many times the shifts to the diagonal, and tells where that breaks down, and the shifts.
fn judge(
    times: f64,
    factor: impl Fn(f64) -> Result<(Option<Breakdown>, Vec<f64>), Unfinished>,
) -> Result<Outcome, Unfinished> {
    let (Some(breakdown), shifts) = factor(-times)? else { return Ok(Outcome::Definite) };
    // Errors that swamp the diagonal leave everything open.
    if shifts.iter().all(|&shift| shift < 2.0) && (breakdown.reversed.is_some() || factor(RAISED)?.0.is_some()) {
        return Ok(Outcome::Indefinite(breakdown));
    }
    Ok(Outcome::NearlySingular(breakdown))
}

/// A vector whose signs even the raised form reverses, in the units of the matrix. `failed` had `change` times the `shifts` added.
fn reversed(entries: &[f64], scales: &Scales, failed: &FailedFactor, change: f64, shifts: &[f64]) -> Option<Vec<f64>> {
    let (order, k) = (shifts.len(), failed.done);
    let term = |i: usize, j: usize| entries[i * order + j] * (scales.left[i] * scales.right[j]).to_f64();
    let mut column: Vec<f64> = (0..=k).map(|i| term(i, k) + term(k, i)).collect();
    column[k] += change * shifts[k];
    let mut x = failed.reversed(&column, (RAISED - change) * vectors::largest(shifts))?;
    x.resize(order, 0.0);
    Some(x.iter().zip(&scales.right).map(|(entry, unit)| entry * unit.to_f64()).collect())
}

/// The form is the sum of the matrix of `left[i] · m_ij · right[j]` and its transpose.
struct Scales {
    left: Vec<Wide>,
    /// Powers of two, which bring each diagonal entry of the form into [2, 8).
    right: Vec<Wide>,
    largest_diagonal: f64,
}

impl Scales {
    fn new(matrix: &Nonzeros, weights: Option<&[Rational]>) -> Self {
        let mut scales = Self { left: Vec::new(), right: Vec::new(), largest_diagonal: 0.0 };
        for i in 0..matrix.order() {
            assert!(matrix.get(i, i).sgn() > 0 && weights.is_none_or(|d| d[i].sgn() > 0));
            let weight = weights.map_or(Wide::ONE, |d| Wide::from(&d[i]));
            let diagonal = matrix.get(i, i).wide() * weight;
            let half = diagonal.exponent().div_euclid(2);
            scales.left.push(weight.shifted(-half));
            scales.right.push(Wide::ONE.shifted(-half));
            scales.largest_diagonal = scales.largest_diagonal.max(2.0 * diagonal.shifted(-2 * half).to_f64());
        }
        scales
    }

    /// For each index, the bound on all errors, from those of its row and the number of `entries` in the factor.
    fn shifts(&self, errors: &[f64], entries: usize) -> Vec<f64> {
        let of_factor = EPSILON * self.largest_diagonal * (entries + EXTRA_ROUNDINGS * errors.len()) as f64;
        errors.iter().map(|error| 2.0 * error + of_factor).collect()
    }
}

/// The lower triangle of the form, and for each row the sum of the errors of its entries.
fn sparse_form(matrix: &Nonzeros, Scales { left, right, .. }: &Scales) -> (Rows, Vec<f64>) {
    let transpose = matrix.transpose();
    let mut errors = vec![0.0; matrix.order()];
    let term = |i: usize, j: usize, entry: Value<'_>| (entry.wide() * left[i]).shifted(right[j].exponent()).to_f64();
    let lower = Rows::from_fn(matrix.order(), |i| {
        let mut row = Vec::new();
        for (j, forth, back) in matrix.pairs(&transpose, i).take_while(|&(j, ..)| j <= i) {
            let (forth, back) = (term(i, j, forth), term(j, i, back));
            let error = ENTRY_ERROR * (forth.abs() + back.abs());
            errors[i] += error;
            if i != j {
                errors[j] += error;
            }
            row.push((j, forth + back));
        }
        row
    });
    (lower, errors)
}

/// The same for an array of doubles, in one pass. Each row of the form is filled from its diagonal on.
fn dense_form(entries: &[f64], scales: &Scales) -> (Vec<f64>, Vec<f64>) {
    let [left, right] = [&scales.left, &scales.right].map(|scales| Vec::from_iter(scales.iter().map(|s| s.to_f64())));
    let order = left.len();
    let mut form = vec![0.0; order * order];
    let (mut errors, mut sizes) = (vec![0.0; order], vec![0.0; order]);
    all_mirrored(entries, order, |i, row, column| {
        let length = order - i;
        let (sums, sizes) = (&mut form[i * order + i..][..length], &mut sizes[..length]);
        let (row, column, left, right) = (&row[..length], &column[..length], &left[i..order], &right[i..order]);
        for at in 0..length {
            let forth = row[at] * (left[0] * right[at]);
            let back = column[at] * (left[at] * right[0]);
            sums[at] = forth + back;
            sizes[at] = forth.abs() + back.abs();
        }
        errors[i] += ENTRY_ERROR * sum_of_sizes(sizes);
        add_multiple(&mut errors[i + 1..], ENTRY_ERROR, &sizes[1..]);
        true
    });
    (form, errors)
}
