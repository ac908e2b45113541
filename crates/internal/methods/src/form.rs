//! The sign of `x'Mx` at any order, with a short vector where it is negative.

use crate::job::{Ending, Finding, Job};
use crate::negative;
use crate::null::dependence;
use crate::piece::{FormSign, Piece};
use crate::proof::Proof;
use crate::unit_rows::{exact, with_unit_diagonal};
use budget::{Budget, IfItFits, Meter, Stopped, work};
use doubles::Breakdown;
use fractions::number::{placed, rationals, sum};
use fractions::{Definiteness, Matrix, Rational, Signed, Value, largest_dense, nonzeros_of};
use rigorous::form::Outcome;
use rules::structure::form::{Doubt, exactly, symmetric_part};
use rules::structure::{Rule, Strength};
use vectors::shortened;
use verdict::{Property, Side, Witness};

/// The steps of descent on a form that is too large to factor.
const DESCENT_SWEEPS: usize = 50;
/// Up to this order exact elimination is quicker than a guess, and gives a simpler vector.
const SMALL_ORDER: usize = 32;
/// The entries of a matrix that was meant to be symmetric mirror each other this closely.
const ASYMMETRY: f64 = 1e-9;

/// What the form tells of sufficiency.
pub(crate) enum Found {
    Semidefinite(Strength),
    /// The matrix reverses the signs of this vector, for this reason.
    Reversed(Vec<Rational>, &'static str),
}

/// The method for the classes that a semidefinite matrix is in.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    Ok(match decide(&job.piece, &meter).await? {
        Some(Found::Semidefinite(strength)) => proved(strength),
        Some(Found::Reversed(x, reason)) => job.refuted_by(&x, reason, meter.budget())?.unwrap_or(Finding::Exhausted),
        None => Finding::Exhausted,
    })
}

/// A symmetric matrix is in those classes only if it is semidefinite.
pub(crate) async fn decide(piece: &Piece<'_>, meter: &Meter) -> Result<Option<Found>, Stopped> {
    let is_symmetric =
        !piece.survey(meter.budget())?.doubts.is_empty() && piece.nonzeros().mirrors(|forth, back| forth == back);
    Ok(match sign(piece, is_symmetric, meter).await? {
        Some(FormSign::Negative(x)) if is_symmetric => {
            Some(Found::Reversed(x.clone(), "it is symmetric, and not positive semidefinite"))
        }
        Some(FormSign::Negative(_)) | None => by_near_symmetry(piece, meter.budget())?
            .map(|x| Found::Reversed(x, "it is nearly symmetric, and has a negative pivot")),
        Some(sign) => Some(Found::Semidefinite(strength_of(sign))),
    })
}

/// The method for semidefiniteness and definiteness themselves.
pub async fn semidefinite(job: Job<'_>, meter: Meter) -> Ending {
    let x = match sign(&job.piece, true, &meter).await? {
        Some(FormSign::Negative(x)) => x.clone(),
        Some(FormSign::Singular) if job.property == Property::Pd => {
            dependence(&*symmetric_part(job.piece.nonzeros(), meter.budget())?, meter.budget())?
        }
        Some(sign) => return Ok(proved(strength_of(sign))),
        None => return Ok(Finding::Exhausted),
    };
    let witness = Witness::against(job.piece.matrix(), job.property, &x, meter.budget())?;
    Ok(witness.map_or(Finding::Exhausted, |witness| Finding::Refuted(witness, "the exact test of M + M'")))
}

fn strength_of(sign: &FormSign) -> Strength {
    if *sign == FormSign::Definite { Strength::P } else { Strength::Sufficient }
}

fn proved(strength: Strength) -> Finding {
    Finding::Proved(Proof::by(Rule::Weights(None), strength))
}

/// If only rounding keeps it from symmetry, the pivot that fails in its form is likely to fail in it too.
fn by_near_symmetry(piece: &Piece<'_>, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    let is_near = |forth: Value<'_>, back: Value<'_>| {
        back.sgn() != 0 && ((forth.wide() / back.wide()).to_f64() - 1.0).abs() < ASYMMETRY
    };
    if !piece.nonzeros().mirrors(is_near) {
        return Ok(None);
    }
    for Doubt { indices, outcome, .. } in &piece.survey(budget)?.doubts {
        let Some(Outcome::Indefinite(breakdown) | Outcome::NearlySingular(breakdown)) = outcome else { continue };
        if indices.len() == piece.order()
            && let Some(x) = from_factor(piece.matrix(), breakdown, budget)?
        {
            return Ok(Some(x));
        }
        let sequence: Vec<usize> = breakdown.sequence.iter().map(|&at| indices[at]).collect();
        let (pivoted, rest) = sequence.split_at(breakdown.done);
        if let Some(x) = negative::witness(piece.matrix(), pivoted, rest, budget)? {
            return Ok(Some(x));
        }
    }
    Ok(None)
}

/// Settles the form, and notes it in the piece. Without `wants_vector`, one that is clearly indefinite is left open.
async fn sign<'p>(piece: &'p Piece<'_>, wants_vector: bool, meter: &Meter) -> Result<Option<&'p FormSign>, Stopped> {
    if let Some(known) = piece.form.get() {
        return Ok(Some(known));
    }
    let survey = piece.survey(meter.budget())?;
    let mut doubts: Vec<&Doubt> = survey.doubts.iter().collect();
    doubts.sort_by_key(|doubt| doubt.is_open());
    let mut overall = Some(if survey.is_singular { FormSign::Singular } else { FormSign::Definite });
    for doubt in doubts {
        if !wants_vector && (overall.is_none() || !doubt.is_open()) {
            return Ok(None);
        }
        match settle(piece, doubt, meter).await? {
            Some(FormSign::Negative(part)) => {
                overall = Some(FormSign::Negative(placed(piece.order(), &doubt.indices, part)));
                break;
            }
            Some(FormSign::Singular) => overall = overall.and(Some(FormSign::Singular)),
            Some(FormSign::Definite) => {}
            None => overall = None,
        }
    }
    Ok(overall.map(|sign| piece.form.get_or_init(|| sign)))
}

/// Settles a block of the symmetric part that the quick tests left.
async fn settle(piece: &Piece<'_>, doubt: &Doubt, meter: &Meter) -> Result<Option<FormSign>, Stopped> {
    let (order, budget) = (doubt.indices.len(), meter.budget());
    let block = doubt.block.as_ref().unwrap_or(piece.matrix());
    if (order > SMALL_ORDER || !block.fits_dense())
        && let Some(x) = guess(piece, doubt, budget)?
    {
        return Ok(Some(FormSign::Negative(x)));
    }
    if !block.fits_dense() {
        return Ok(None);
    }
    let likely = work::of(order * order, order + 300);
    let found = meter.with_restarts(likely, |budget| exactly(block, budget)).await.if_it_fits()?;
    Ok(found.map(|found| match found {
        Definiteness::Definite => FormSign::Definite,
        Definiteness::Singular => FormSign::Singular,
        Definiteness::Negative(x) => FormSign::Negative(rationals(x)),
    }))
}

/// A vector at which the form of the block is negative, if doubles find one.
fn guess(piece: &Piece<'_>, doubt: &Doubt, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    let guess = match (&doubt.outcome, &doubt.block) {
        (Some(Outcome::Indefinite(breakdown) | Outcome::NearlySingular(breakdown)), block) => {
            if let Some(x) = from_factor(block.as_ref().unwrap_or(piece.matrix()), breakdown, budget)? {
                return Ok(Some(x));
            }
            // The pivots up to the breakdown, and the candidates after it, are all that the search looks at.
            let used = &breakdown.sequence[..breakdown.sequence.len().min(breakdown.done + negative::CANDIDATES)];
            let mut indices = used.to_vec();
            indices.sort_unstable();
            let rows = nonzeros_of(block.as_ref().unwrap_or(piece.matrix())).principal(&indices);
            let rows = if block.is_some() { rows } else { symmetric_part(&rows, budget)?.into_owned() };
            let places: Vec<usize> = used.iter().map(|i| indices.partition_point(|other| other < i)).collect();
            let (pivoted, rest) = places.split_at(breakdown.done);
            let found = negative::witness(&rows.into_matrix(largest_dense(piece.matrix())), pivoted, rest, budget)?;
            return Ok(found.map(|part| placed(doubt.indices.len(), &indices, part)));
        }
        (Some(_), Some(block)) => Some((block, by_descent(block, budget)?)),
        (None, Some(block)) => beside_small_diagonal(block).map(|x| (block, x)),
        (_, None) => None,
    };
    let Some((block, x)) = guess else { return Ok(None) };
    let value = sum(block.times(&x, budget)?.into_iter().zip(&x).map(|(y, x)| y * x));
    Ok((value.sgn() < 0).then_some(x))
}

/// The vector that the failed factorisation has left, as short as it can be, if the matrix reverses its signs.
fn from_factor(matrix: &Matrix, breakdown: &Breakdown, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    let Some(reversed) = &breakdown.reversed else { return Ok(None) };
    for bits in [12, 20, 28, 36, 44, 53] {
        let x = exact(&Vec::from_iter(reversed.iter().map(|&entry| shortened(entry, bits))));
        if let Some(Witness::Vector { x, .. }) = Witness::vector(matrix, Side::Column, &x, budget)? {
            return Ok(Some(x));
        }
    }
    Ok(None)
}

/// A negative direction on one or two indices, from a diagonal entry that is not positive.
fn beside_small_diagonal(block: &Matrix) -> Option<Vec<Rational>> {
    let rows = nonzeros_of(block);
    let i = (0..rows.order()).find(|&i| rows.get(i, i).sgn() <= 0)?;
    let mut x = vec![Rational::ZERO; rows.order()];
    x[i] = Rational::ONE;
    if let Some((j, entry)) = rows.row(i).next().filter(|_| rows.get(i, i).sgn() == 0) {
        x[j] = -entry.exact() / (rows.get(j, j).exact().magnitude() + Rational::ONE);
    }
    Some(x)
}

/// Minimises the form over one entry after another, from all ones.
fn by_descent(block: &Matrix, budget: &Budget) -> Result<Vec<Rational>, Stopped> {
    let mut x = vec![1.0; block.order()];
    if let Some(rows) = with_unit_diagonal(nonzeros_of(block)) {
        for _ in 0..DESCENT_SWEEPS {
            work::spend(budget, work::of(rows.count(), 2))?;
            (0..x.len()).for_each(|i| x[i] = (x[i] - rows.row_times(i, &x)).clamp(-1e6, 1e6));
        }
    }
    Ok(exact(
        &x.iter().map(|entry| if entry.is_finite() { (entry * 65536.0).round() } else { 0.0 }).collect::<Vec<_>>(),
    ))
}
