//! Two searches for an X such that X and `MX` are both strictly dominant, and the proof that either ends with.
//!
//! These are Morris and Namiki's hidden dominant matrices. Both searches work on the balanced piece or its transpose.
//!
//! **Example.** For `[1 2; -1 1]`, X = `[5 -4; 0 2]` gives `MX = [5 0; -5 6]`.

mod columns;
pub mod pivoting;
pub mod reflections;

pub use columns::with_better_columns;

use crate::balance::Balanced;
use crate::job::{Finding, Job};
use crate::piece::Piece;
use crate::proof::{Evidence, Proof};
use budget::{Budget, Pausable, Stopped, Work};
use fractions::Matrix;
use rules::structure::dominance::is_clearly_hidden;
use rules::structure::{Rule, Strength};
use std::borrow::Cow;
use std::sync::Arc;
use vectors::shortened;
use verdict::{Property, Side};

/// Proofs by hidden dominance with more room than the first that a search meets. The matrix need not be one strong component.
///
/// Each search gets this `allowance`.
pub fn with_room(matrix: &Matrix, allowance: Work, budget: &Budget) -> Result<Vec<Rule>, Stopped> {
    if !fractions::fits_in_doubles(matrix) {
        return Ok(Vec::new());
    }
    let piece = Piece::new(Cow::Borrowed(matrix));
    let job = || Job::new(Arc::clone(&piece), Property::P, budget);
    let rule_of = |mut search: Pausable<'_, Finding>| match search.run(allowance) {
        Some(Ok(Finding::Proved(Proof { evidence: Evidence::Rule(rule), .. }))) => Some(rule),
        _ => None,
    };
    let by_pivots = |side: Side| rule_of(job().start(move |job, meter| pivoting::run(job, meter, side)));
    let mut rules = Vec::from_iter(by_pivots(Side::Column).or_else(|| by_pivots(Side::Row)));
    rules.extend(rule_of(job().start(|job, meter| reflections::search(job, meter, true))));
    budget.check().map(|()| rules)
}

/// The proof from an X for the `balanced` form of this side, if it is one. X is stored by rows, and is cut to so many `bits`.
fn proof(
    piece: &Piece<'_>,
    (side, balanced): (Side, &Balanced),
    x: &[f64],
    bits: u32,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    let mut scaled = Vec::with_capacity(x.len());
    for (row, unit) in x.chunks_exact(piece.order()).zip(balanced.centred_units()) {
        scaled.extend(row.iter().map(|entry| shortened(entry * unit, bits)));
    }
    let holds = is_clearly_hidden(&side.of(piece.matrix()), &scaled, budget)?;
    Ok(holds.then(|| Proof::by(Rule::Hidden(side, scaled), Strength::P)))
}
