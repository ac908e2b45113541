//! The test of the form, after the row scaling under which the entries mirror each other.
//!
//! It decides a matrix that is semidefinite, or symmetric, in other units. Rounded weights do for a definite form.
//! A singular one, such as that of optimality conditions, needs them exactly.

use crate::forest::Forest;
use crate::form::{self, Found};
use crate::job::{Ending, Finding, Job};
use crate::piece::Piece;
use crate::proof::Proof;
use budget::{Meter, work};
use fractions::{Nonzeros, Rational, Value, Wide};
use rigorous::form::{Outcome, test};
use rules::structure::{Rule, Strength, is_weight};

/// Sizes that were meant to be equal agree this closely.
const MISMATCH: f64 = 1e-9;
/// The exact weights and their form take about so many products of fractions for each entry.
const EXACT_PRODUCTS: usize = 20;

/// The method.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    let (piece, budget) = (&job.piece, meter.budget());
    let rows = piece.nonzeros();
    let has_positive_diagonal = piece.has_positive_diagonal();
    // The search from the balanced form is the better guess for such a matrix.
    if has_positive_diagonal && !piece.is_sparse() && !have_mirrored_triangles(rows) {
        return Ok(Finding::Exhausted);
    }
    let forest = Forest::new(rows, budget)?;
    if has_positive_diagonal {
        let rounded = forest.rounded();
        let weights: Vec<Rational> = rounded.iter().map(|weight| weight.round(f64::MANTISSA_DIGITS)).collect();
        if are_equal(&weights) || !weights.iter().all(is_weight) {
            return Ok(Finding::Exhausted);
        }
        match test(rows, Some(&weights), budget)? {
            Outcome::Definite => return Ok(proved(weights, Strength::P)),
            Outcome::Indefinite(_) if !is_symmetric_under(rows, &rounded) => return Ok(Finding::Exhausted),
            _ => {}
        }
    }
    meter.step(work::of_big_products(EXACT_PRODUCTS * rows.count(), 0)).await?;
    let Some(weights) = forest.exact(budget)?.filter(|weights| !are_equal(weights)) else {
        return Ok(Finding::Exhausted);
    };
    let weighted = Piece::owning(piece.matrix().scale_rows(&weights));
    Ok(match form::decide(&weighted, &meter).await? {
        Some(Found::Semidefinite(strength)) => proved(weights, strength),
        // Positive weights change the sign of no product.
        Some(Found::Reversed(x, _)) => {
            let reason = "a row scaling makes it symmetric, and not positive semidefinite";
            job.refuted_by(&x, reason, budget)?.unwrap_or(Finding::Exhausted)
        }
        None => Finding::Exhausted,
    })
}

fn proved(weights: Vec<Rational>, strength: Strength) -> Finding {
    Finding::Proved(Proof::by(Rule::Weights(Some(weights)), strength))
}

/// Then the test of the form has had the matrix as it is.
fn are_equal(weights: &[Rational]) -> bool {
    weights.iter().all(|weight| *weight == weights[0])
}

fn is_one(value: Wide) -> bool {
    (value.to_f64() - 1.0).abs() < MISMATCH
}

/// Whether the entries around each three neighbouring indices have the same product both ways, up to its sign.
fn have_mirrored_triangles(rows: &Nonzeros) -> bool {
    let around = |[i, j, k]: [usize; 3]| rows.get(i, j).wide() * rows.get(j, k).wide() * rows.get(k, i).wide();
    (2..rows.order()).all(|i| {
        let (forth, back) = (around([i - 2, i - 1, i]), around([i, i - 1, i - 2]));
        forth.is_zero() && back.is_zero() || is_one((forth / back).abs())
    })
}

fn is_symmetric_under(rows: &Nonzeros, weights: &[Wide]) -> bool {
    let weighted = |i: usize, entry: Value<'_>| weights[i] * entry.wide();
    rows.entries().all(|(i, j, entry)| is_one(weighted(i, entry) / weighted(j, rows.get(j, i))))
}
