//! A matrix in doubles, with its rows and columns scaled by powers of two.

use doubles::Rows;
use fractions::{Budget, Nonzeros, Stopped, Value};

const SWEEPS: usize = 12;

/// `RMC`, for diagonal R and C.
pub(crate) struct Balanced {
    /// It stores its whole diagonal.
    pub(crate) m: Rows,
    /// The exponents of R.
    pub(crate) rows: Vec<i64>,
    /// The exponents of C.
    pub(crate) columns: Vec<i64>,
}

/// How the largest entries of the lines are brought near 1.
#[derive(Clone, Copy)]
pub(crate) enum Balance {
    /// Rows and columns in step, by Ruiz's method. A symmetric matrix stays so.
    Even,
    /// The same with one factor for a row and its column, which keeps the products `u_i v_i`.
    Congruent,
    /// The rows, and then the columns.
    RowsFirst,
}

impl Balanced {
    pub(crate) fn new(matrix: &Nonzeros, balance: Balance, budget: &Budget) -> Result<Self, Stopped> {
        let order = matrix.order();
        let exponents: Vec<i32> = matrix.entries().map(|(.., entry)| entry.wide().exponent() as i32).collect();
        let (mut rows, mut columns) = (vec![0; order], vec![0; order]);
        for sweep in 0..SWEEPS {
            budget.check()?;
            let (mut row_peaks, mut column_peaks, mut sizes) = (vec![None; order], vec![None; order], exponents.iter());
            for i in 0..order {
                for ((j, _), size) in matrix.row(i).zip(&mut sizes) {
                    let exponent = Some(i64::from(*size) + rows[i] + columns[j]);
                    (row_peaks[i], column_peaks[j]) = (row_peaks[i].max(exponent), column_peaks[j].max(exponent));
                }
            }
            let mut has_changed = false;
            for i in 0..order {
                let [row, column, both] =
                    [row_peaks[i], column_peaks[i], row_peaks[i].max(column_peaks[i])].map(Option::unwrap_or_default);
                let (row, column) = match balance {
                    Balance::Even => (row / 2, column / 2),
                    Balance::Congruent => (both / 2, both / 2),
                    Balance::RowsFirst => (row, if sweep == 0 { 0 } else { column }),
                };
                (rows[i], columns[i]) = (rows[i] - row, columns[i] - column);
                has_changed |= (row, column) != (0, 0);
            }
            if !has_changed && sweep > 0 {
                break;
            }
        }
        let scaled = |i: usize, (j, entry): (usize, Value<'_>)| entry.wide().shifted(rows[i] + columns[j]).to_f64();
        if matrix.is_full() {
            let mut values = Vec::with_capacity(order * order);
            (0..order).for_each(|i| values.extend(matrix.row(i).map(|entry| scaled(i, entry))));
            return Ok(Self { m: Rows::full(order, values), rows, columns });
        }
        let m = Rows::from_fn(order, |i| {
            let mut row: Vec<(usize, f64)> = matrix.row(i).map(|entry| (entry.0, scaled(i, entry))).collect();
            if let Err(at) = row.binary_search_by_key(&i, |entry| entry.0) {
                row.insert(at, (i, 0.0));
            }
            row
        });
        Ok(Self { m, rows, columns })
    }
}
