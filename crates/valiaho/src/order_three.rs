//! The core procedure for order three, in closed form.

use fractions::{Integer, IntegerMatrix, Signed};
use verdict::{Property, Side};

/// Whether the submatrix on `set` has the property, given that those of order two have.
pub(crate) fn passes(matrix: &IntegerMatrix, set: [usize; 3], property: Property) -> bool {
    let entry = |i: usize, j: usize| &matrix[(set[i % 3], set[j % 3])];
    let cofactor =
        |i: usize, j: usize| entry(i + 1, j + 1) * entry(i + 2, j + 2) - entry(i + 1, j + 2) * entry(i + 2, j + 1);
    let determinant: Integer = (0..3).map(|j| entry(0, j) * cofactor(0, j)).sum();
    if !determinant.is_zero() {
        return determinant.sgn() > 0;
    }
    // The cofactors are the products y_i x_j of the left and right null vectors.
    (0..3).all(|k| {
        let (in_left, in_right) =
            ((0..3).any(|j| !cofactor(k, j).is_zero()), (0..3).any(|i| !cofactor(i, k).is_zero()));
        property
            .sides()
            .iter()
            .all(|&side| if side == Side::Column { in_left || !in_right } else { in_right || !in_left })
    })
}
