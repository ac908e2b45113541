//! Two searches for an X such that X and `MX` are both strictly dominant, and the proof that either ends with.
//!
//! These are Morris and Namiki's hidden dominant matrices. Both searches work on the balanced piece or its transpose.
//!
//! **Example.** For `[1 2; -1 1]`, X = `[5 -4; 0 2]` gives `MX = [5 0; -5 6]`.

pub mod pivoting;
pub mod reflections;

use crate::balance::Balanced;
use crate::piece::Piece;
use crate::proof::Proof;
use budget::{Budget, Stopped};
use rules::structure::dominance::is_clearly_hidden;
use rules::structure::{Rule, Strength};
use vectors::shortened;
use verdict::Side;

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
