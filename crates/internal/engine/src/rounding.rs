//! Tells when a "no" is so slight that rounding of the input may have caused it.

use fractions::number::sum;
use fractions::{Budget, Matrix, Signed, Stopped, Wide, nonzeros_of};
use verdict::{Property, Witness};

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
        Witness::Direction { x, against: Property::S, .. } => (matrix.transpose(), x.clone(), true),
        Witness::Direction { x, .. } => (matrix.clone(), x.clone(), true),
        Witness::Minor { indices, .. } if indices.len() > fractions::largest_dense(matrix) => return Ok(false),
        Witness::Minor { indices, .. } => {
            let block = matrix.principal(indices);
            let Some(x) = methods::nearly_null_vector(&block, budget)? else { return Ok(false) };
            (block, x, false)
        }
    };
    let products = matrix.times(&x, budget)?.into_iter().zip(&x).map(|(y, x)| x * y);
    let violation =
        sum(products.map(|product| if is_form { product } else { Wide::from(&product).round(20).magnitude() }));
    let violation = Wide::from(&violation);
    if violation.is_zero() && is_form {
        return Ok(true);
    }
    let sizes: Vec<Wide> = x.iter().map(Wide::from).collect();
    let rows = nonzeros_of(&matrix);
    let largest = sizes.iter().filter(|size| !size.is_zero()).map(|size| size.exponent()).max().unwrap_or(0);
    let rounded: Vec<f64> = sizes.iter().map(|size| size.shifted(-largest).to_f64()).collect();
    let mut terms_over_violation = 0.0;
    for i in (0..sizes.len()).filter(|&i| !sizes[i].is_zero()) {
        let factor = sizes[i] / violation;
        terms_over_violation += match rows.double_row(i) {
            Some((columns, values)) => {
                let total = columns.iter().zip(values).map(|(&j, value)| (value * rounded[j as usize]).abs()).sum();
                (Wide::new(total, largest) * factor).to_f64().abs()
            }
            None => rows.row(i).map(|(j, entry)| (factor * entry.wide() * sizes[j]).to_f64().abs()).sum(),
        };
    }
    // The handicap of the unrounded matrix can magnify the error, hence the exponent.
    Ok(terms_over_violation * relative_error.powf(0.8) > 1.0)
}
