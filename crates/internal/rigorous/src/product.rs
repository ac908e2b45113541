//! Proves in doubles that a product of two matrices is strictly dominant by rows.
//!
//! The errors are bounded row by row and term by term, since the columns of the right factor may differ in size by
//! hundreds of decades. `docs/error-analysis.md` derives the bound.

use fractions::{Budget, Nonzeros, Stopped, Value};
use vectors::sum_of_sizes as size;

/// Far above all that underflow can lose, relative to the larger of 1 and the sum of the right factor.
const UNDERFLOW: f64 = 1e-290;

/// Whether each diagonal entry of `MX` exceeds the sum of the absolute values beside it. `x` is stored by rows.
pub fn is_dominant(matrix: &Nonzeros, x: &[f64], budget: &Budget) -> Result<bool, Stopped> {
    let order = matrix.order();
    // Powers of two move the units from the rows of X to the columns of M, which changes no term of the product.
    let units: Vec<i64> = (0..order).map(|k| Value::Double(x[k * order + k]).wide().exponent()).collect();
    let mut right = Vec::with_capacity(x.len());
    for (row, &unit) in x.chunks_exact(order).zip(&units) {
        right.extend(row.iter().map(|&entry| Value::Double(entry).wide().shifted(-unit).to_f64()));
    }
    let mut left = vec![0.0; order * order];
    for (i, row) in left.chunks_exact_mut(order).enumerate() {
        // Another keeps the dominance of a row, and brings its entries below 2.
        let top = matrix.row(i).map(|(k, entry)| entry.wide().exponent() + units[k]).max().unwrap_or(0);
        for (k, entry) in matrix.row(i) {
            row[k] = entry.wide().shifted(units[k] - top).to_f64();
        }
    }
    let sizes: Vec<f64> = right.chunks_exact(order).map(size).collect();
    let underflow = UNDERFLOW * (1.0 + size(&sizes));
    let mut product = vec![0.0; order * order];
    doubles::add_product(&mut product, &left, &right, order, budget)?;
    Ok(product.chunks_exact(order).zip(left.chunks_exact(order)).enumerate().all(|(i, (row, left))| {
        let terms: f64 = left.iter().zip(&sizes).map(|(entry, size)| entry.abs() * size).sum();
        let error = 2.0 * (order + 4) as f64 * f64::EPSILON * terms + underflow;
        row[i].is_finite() && row[i] > size(&row[..i]) + size(&row[i + 1..]) + error
    }))
}
