//! What a search needs in order to turn its findings into a verdict about the user's matrix.

use crate::{Property, Side, Verdict, Witness};
use fractions::number::placed;
use fractions::{Budget, Matrix, Rational, Stopped};

/// The verdict of an exhaustive search for a witness.
pub fn of_search(found: Result<Option<Witness>, Stopped>) -> Verdict {
    found.map_or(Verdict::Undecided, |witness| witness.map_or(Verdict::Yes, Verdict::No))
}

/// The side whose matrix is searched: row sufficiency is column sufficiency of the transpose.
pub fn searched_side(property: Property) -> Side {
    if property == Property::Row { Side::Row } else { Side::Column }
}

/// Whether the entries of order one and two decide `property` for a triangular matrix.
pub fn is_decided_when_triangular(property: Property) -> bool {
    matches!(property, Property::Sufficient | Property::P | Property::P0)
}

/// The witness against `matrix` that comes from one against `side.of(matrix)`.
pub fn restore_side(witness: Witness, side: Side, matrix: &Matrix, budget: &Budget) -> Result<Witness, Stopped> {
    Ok(match witness {
        Witness::Vector { x, .. } if side == Side::Row => {
            Witness::vector(matrix, side, &x, budget)?.expect("it refutes the transpose")
        }
        other => other,
    })
}

/// Turns a witness for the principal submatrix on `indices` into one for `matrix`, if it is one.
pub fn embed(
    witness: &Witness,
    matrix: &Matrix,
    indices: &[usize],
    budget: &Budget,
) -> Result<Option<Witness>, Stopped> {
    let spread = |part: &[Rational]| placed(matrix.order(), indices, part.to_vec());
    match witness {
        Witness::Vector { side, x } => Witness::vector(matrix, *side, &spread(x), budget),
        Witness::Direction { x, against } => Witness::against(matrix, *against, &spread(x), budget),
        Witness::Minor { indices: local, .. } => {
            Witness::minor(matrix, &local.iter().map(|&i| indices[i]).collect::<Vec<_>>(), budget)
        }
    }
}
