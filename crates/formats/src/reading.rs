//! The state of one read: what is wanted, and what has been noticed.

use crate::choose::Shape;
use crate::{Limits, ReadOptions, Result, error, text};
use exact::ndarray::Array2;
use exact::{Rational, number::from_f64};

pub(crate) type Array = Array2<Rational>;

/// With fewer digits than this, decimals are taken to be meant exactly.
const LEAST_ROUNDED_DIGITS: usize = 4;

pub(crate) struct Reading<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) limits: Limits,
    pub(crate) shape: Shape,
    pub(crate) notes: Vec<String>,
    /// The most significant digits in any entry that is not written as an integer or a fraction.
    digits: usize,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(options: &'a ReadOptions, shape: Shape) -> Self {
        Self { options, limits: options.limits, shape, notes: Vec::new(), digits: 0 }
    }

    pub(crate) fn rounding(&self) -> Option<f64> {
        (self.digits >= LEAST_ROUNDED_DIGITS).then(|| 5.0 * 0.1f64.powi(self.digits.min(16) as i32))
    }

    pub(crate) fn number(&mut self, word: &str) -> Result<Rational> {
        let (value, digits) = text::number::parse(word, &self.limits)?;
        self.digits = self.digits.max(digits);
        Ok(value)
    }

    pub(crate) fn double(&mut self, value: f64) -> Result<Rational> {
        let bits = 53 - (value.to_bits() | 1 << 52).trailing_zeros() as usize;
        if bits > 20 && value.fract() != 0.0 {
            self.digits = self.digits.max(bits * 3 / 10 + 1);
        }
        from_f64(value).ok_or_else(|| text::number::not_finite(value.is_nan()))
    }

    /// A zero array, once its shape is found to be within the limits and the one wanted.
    pub(crate) fn zeros(&self, rows: u64, columns: u64) -> Result<Array> {
        self.check_shape(&[rows, columns])?;
        Ok(Array::default((rows as usize, columns as usize)))
    }

    pub(crate) fn check_shape(&self, dimensions: &[u64]) -> Result<()> {
        self.shape.check(dimensions)?;
        dimensions.iter().try_for_each(|&length| self.limits.check("order", length))
    }

    /// The array with these words as its entries. Each row comes with its line number.
    pub(crate) fn rows<Word: AsRef<str>>(&mut self, rows: &[(usize, Vec<Word>)]) -> Result<Array> {
        let (first_line, width) = rows.first().map_or((0, 0), |(line, row)| (*line, row.len()));
        if let Some((at, (line, row))) = rows.iter().enumerate().find(|(_, (_, row))| row.len() != width) {
            let entries = if row.len() == 1 { "entry" } else { "entries" };
            return Err(match *line == first_line {
                true => error!("line {line}: row {} has {} {entries}, but row 1 has {width}", at + 1, row.len()),
                false => error!("line {line} has {} {entries}, but line {first_line} has {width}", row.len()),
            });
        }
        self.limits.check("order", width.max(rows.len()) as u64)?;
        let mut entries = Vec::with_capacity(rows.len() * width);
        for (line, row) in rows {
            for (word, place) in row.iter().zip(1..) {
                entries
                    .push(self.number(word.as_ref()).map_err(|error| error.at(format!("line {line}, entry {place}")))?);
            }
        }
        self.check_shape(&[rows.len() as u64, width as u64])?;
        Ok(Array::from_shape_vec((rows.len(), width), entries).expect("the rows are equally long"))
    }
}

/// Adds to an entry of a sparse matrix, given its row and column counted from 0.
pub(crate) fn add_entry(array: &mut Array, row: u64, column: u64, value: Rational) -> Result<()> {
    let (rows, columns) = array.dim();
    let entry = usize::try_from(row).ok().zip(usize::try_from(column).ok()).and_then(|place| array.get_mut(place));
    *entry.ok_or_else(|| {
        error!("row {}, column {} is outside the {rows}x{columns} matrix", row.wrapping_add(1), column.wrapping_add(1))
    })? += value;
    Ok(())
}
