//! The problem in doubles, with its rows and columns scaled by powers of two.

use crate::problem::Problem;
use doubles::Rows;
use fractions::{Budget, Rational, Stopped, Wide};

const SWEEPS: usize = 12;

/// `RMC` and `Rq`, for diagonal R and C. A solution of theirs is `C⁻¹u`.
pub(crate) struct Scaled {
    /// It stores its whole diagonal.
    pub(crate) m: Rows,
    /// Its largest entry is about 1.
    pub(crate) q: Vec<f64>,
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

impl Scaled {
    pub(crate) fn new(problem: &Problem<'_>, balance: Balance, budget: &Budget) -> Result<Self, Stopped> {
        let (order, matrix) = (problem.order(), problem.nonzeros());
        let entries: Vec<Wide> = matrix.entries().map(|(.., entry)| entry.wide()).collect();
        let (mut rows, mut columns) = (vec![0; order], vec![0; order]);
        for sweep in 0..SWEEPS {
            budget.check()?;
            let (mut row_peaks, mut column_peaks, mut sizes) = (vec![None; order], vec![None; order], entries.iter());
            for i in 0..order {
                for ((j, _), size) in matrix.row(i).zip(&mut sizes) {
                    let exponent = Some(size.exponent() + rows[i] + columns[j]);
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
        let q: Vec<Wide> = problem.q.iter().zip(&rows).map(|(q, &exponent)| Wide::from(q).shifted(exponent)).collect();
        let size = q.iter().filter(|entry| !entry.is_zero()).map(|entry| entry.exponent()).max().unwrap_or(0);
        rows.iter_mut().for_each(|exponent| *exponent -= size);
        columns.iter_mut().for_each(|exponent| *exponent += size);
        let mut entries = entries.into_iter();
        let m = Rows::from_fn(order, |i| {
            let scaled = |((j, _), entry): ((usize, _), Wide)| (j, entry.shifted(rows[i] + columns[j]).to_f64());
            let mut row: Vec<(usize, f64)> = matrix.row(i).zip(&mut entries).map(scaled).collect();
            if let Err(at) = row.binary_search_by_key(&i, |entry| entry.0) {
                row.insert(at, (i, 0.0));
            }
            row
        });
        Ok(Self { m, q: q.iter().map(|entry| entry.shifted(-size).to_f64()).collect(), rows, columns })
    }

    pub(crate) fn order(&self) -> usize {
        self.q.len()
    }

    pub(crate) fn times(&self, x: &[f64]) -> Vec<f64> {
        (0..self.order()).map(|i| self.m.row_times(i, x)).collect()
    }

    /// The original `u_i` for a scaled one, to so many bits.
    pub(crate) fn original(&self, i: usize, u: f64, bits: u32) -> Rational {
        if u > 0.0 { Wide::new(u, self.columns[i]).round(bits) } else { Rational::ZERO }
    }
}
