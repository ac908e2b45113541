//! Proves in doubles that a product of two matrices is strictly dominant by rows.
//!
//! The errors are bounded row by row and term by term, since the columns of the right factor may differ in size by
//! hundreds of decades. `docs/error-analysis.md` derives the bound.

use crate::handicap::RowSizes;
use fractions::{Budget, Nonzeros, Stopped, Value, Wide};
use vectors::sum_of_sizes as size;

/// Far above all that underflow can lose, relative to the larger of 1 and the sum of the right factor.
const UNDERFLOW: f64 = 1e-290;

/// Whether each diagonal entry of `MX` exceeds the sum of the absolute values beside it. `x` is stored by rows.
pub fn is_dominant(matrix: &Nonzeros, x: &[f64], budget: &Budget) -> Result<bool, Stopped> {
    Ok(sizes(matrix, x, budget)?.iter().all(|row| row.own.is_finite() && row.own > row.beside + row.error))
}

/// The sizes in each row of `MX`.
pub fn sizes(matrix: &Nonzeros, x: &[f64], budget: &Budget) -> Result<Vec<RowSizes>, Stopped> {
    let order = matrix.order();
    let Factors { left, right, tops } = Factors::new(matrix, x);
    let sizes: Vec<f64> = right.chunks_exact(order).map(size).collect();
    let underflow = UNDERFLOW * (1.0 + size(&sizes));
    let mut product = vec![0.0; order * order];
    doubles::add_product(&mut product, &left, &right, order, budget)?;
    let row_sizes = |i: usize| {
        let (row, left) = (&product[i * order..][..order], &left[i * order..][..order]);
        let terms: f64 = left.iter().zip(&sizes).map(|(entry, size)| entry.abs() * size).sum();
        let error = 2.0 * (order + 4) as f64 * f64::EPSILON * terms + underflow;
        RowSizes { unit: Wide::ONE.shifted(tops[i]), own: row[i], beside: size(&row[..i]) + size(&row[i + 1..]), error }
    };
    Ok((0..order).map(row_sizes).collect())
}

/// `MX` as a search may use it, with each row over a power of two, and those exponents.
pub fn in_units(matrix: &Nonzeros, x: &[f64], budget: &Budget) -> Result<(Vec<f64>, Vec<i64>), Stopped> {
    let Factors { left, right, tops } = Factors::new(matrix, x);
    let mut product = vec![0.0; x.len()];
    doubles::add_product(&mut product, &left, &right, matrix.order(), budget)?;
    Ok((product, tops))
}

/// Two matrices whose product is `MX`, with row i over `2^tops[i]`.
struct Factors {
    left: Vec<f64>,
    right: Vec<f64>,
    tops: Vec<i64>,
}

impl Factors {
    fn new(matrix: &Nonzeros, x: &[f64]) -> Self {
        let order = matrix.order();
        // Powers of two move the units from the rows of X to the columns of M, which changes no term of the product.
        let units: Vec<i64> = (0..order).map(|k| Value::Double(x[k * order + k]).wide().exponent()).collect();
        let mut right = Vec::with_capacity(x.len());
        for (row, &unit) in x.chunks_exact(order).zip(&units) {
            right.extend(row.iter().map(|&entry| Value::Double(entry).wide().shifted(-unit).to_f64()));
        }
        let (mut left, mut tops) = (vec![0.0; order * order], Vec::new());
        for (i, row) in left.chunks_exact_mut(order).enumerate() {
            // Another keeps the dominance of a row, and brings its entries below 2.
            let top = matrix.row(i).map(|(k, entry)| entry.wide().exponent() + units[k]).max().unwrap_or(0);
            tops.push(top);
            for (k, entry) in matrix.row(i) {
                row[k] = entry.wide().shifted(units[k] - top).to_f64();
            }
        }
        Self { left, right, tops }
    }
}
