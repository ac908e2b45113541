//! Tells when a "no" is so slight that rounding of the input may have caused it.

use fractions::number::sum;
use fractions::{Budget, Matrix, Rational, Signed, Stopped, Value, Wide, nonzeros_of};
use verdict::Witness;

/// Whether entries with this relative error could account for `witness`. It is only a hint.
///
/// A matrix with a singular principal submatrix usually loses sufficiency when it is rounded.
pub fn may_be_rounding(
    matrix: &Matrix,
    witness: &Witness,
    relative_error: f64,
    budget: &Budget,
) -> Result<bool, Stopped> {
    let (matrix, x, is_form) = match witness {
        Witness::Vector { side, x, .. } => (side.of(matrix).into_owned(), x.clone(), false),
        Witness::Direction { x, .. } => (matrix.clone(), x.clone(), true),
        Witness::Minor { indices, .. } if indices.len() > fractions::largest_dense(matrix) => return Ok(false),
        Witness::Minor { indices, .. } => {
            // One step of inverse iteration finds the vector that a nearly singular block nearly kills.
            let block = matrix.principal(indices);
            let start: Vec<Rational> = (0..indices.len()).map(|i| &block[(i, i)] * Rational::from(2 * i + 3)).collect();
            let Some(x) = block.solve(&start, budget)? else { return Ok(false) };
            (block, x, false)
        }
    };
    let products = matrix.times(&x, budget)?.into_iter().zip(&x).map(|(y, x)| x * y);
    let violation =
        sum(products.map(|product| if is_form { product } else { Wide::from(&product).round(20).magnitude() }));
    let violation = Wide::from(&violation);
    let sizes: Vec<Wide> = x.iter().map(Wide::from).collect();
    let share =
        |(i, j, entry): (usize, usize, Value<'_>)| (sizes[i] * entry.wide() * sizes[j] / violation).to_f64().abs();
    let terms_over_violation: f64 = nonzeros_of(&matrix).entries().map(share).sum();
    // The handicap of the unrounded matrix can magnify the error, hence the exponent.
    Ok(terms_over_violation * relative_error.powf(0.8) > 1.0)
}
