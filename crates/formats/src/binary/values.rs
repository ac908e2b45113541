//! Arrays of machine numbers, as all the binary formats store them.

use crate::error::{Result, damaged};
use crate::grid::{Grid, List};
use crate::reading::Reading;
use arithmetic::{Rational, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Signed,
    Unsigned,
    Float,
}

/// Numbers of one type, one after another.
#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) kind: Kind,
    /// 1, 2, 4 or 8; for floats, 4 or 8.
    pub(super) width: usize,
    pub(super) is_big_endian: bool,
}

impl<'a> Values<'a> {
    pub(super) fn words(bytes: &'a [u8], is_big_endian: bool) -> Self {
        Self { bytes, kind: Kind::Unsigned, width: 4, is_big_endian }
    }

    pub(super) fn len(&self) -> usize {
        self.bytes.len() / self.width
    }

    fn bits(&self, at: usize) -> Result<u64> {
        let bytes = at.checked_mul(self.width).and_then(|start| self.bytes.get(start..)?.get(..self.width));
        let bytes = bytes.ok_or_else(|| damaged("there are fewer values than the header announces"))?;
        if let (Ok(word), false) = (bytes.try_into(), self.is_big_endian) {
            return Ok(u64::from_le_bytes(word));
        }
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        Ok(if self.is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) })
    }

    fn float(&self, bits: u64) -> f64 {
        if self.width == 4 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
    }

    /// A size or an index.
    pub(super) fn count(&self, at: usize) -> Result<u64> {
        let bits = self.bits(at)?;
        match self.kind {
            Kind::Float if self.float(bits) >= 0.0 && self.float(bits).fract() == 0.0 => Ok(self.float(bits) as u64),
            Kind::Signed if bits >> (8 * self.width - 1) == 0 => Ok(bits),
            Kind::Unsigned => Ok(bits),
            _ => Err(damaged("a size or an index is not a natural number")),
        }
    }

    /// Adds the value at `at` to a place in `array`.
    pub(super) fn store(
        &self,
        at: usize,
        (row, column): (u64, u64),
        array: &mut List,
        reading: &mut Reading<'_>,
    ) -> Result<()> {
        let (bits, unused) = (self.bits(at)?, 64 - 8 * self.width);
        let integer: Rational = match self.kind {
            Kind::Signed => ((bits << unused) as i64 >> unused).into(),
            Kind::Unsigned => bits.into(),
            Kind::Float => {
                let place = || format!("row {}, column {}", row.wrapping_add(1), column.wrapping_add(1));
                let double = reading.double(self.float(bits)).map_err(|error| error.at(place()))?;
                return array.add(row, column, Value::Double(double));
            }
        };
        array.add(row, column, Value::Fraction(&integer))
    }

    pub(super) fn dense(&self, dimensions: &[u64], by_columns: bool, reading: &mut Reading<'_>) -> Result<Grid> {
        let (rows, columns) =
            (dimensions.first().map_or(1, |&rows| rows), dimensions.get(1).map_or(1, |&columns| columns));
        if self.len() as u64 != rows.saturating_mul(columns) {
            return Err(damaged(format!("it has {} values for a {rows}x{columns} matrix", self.len())));
        }
        reading.check_shape(&[rows, columns])?;
        let mut array = List::new(rows, columns);
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let at = if by_columns { column * rows + row } else { row * columns + column };
            self.store(at as usize, (row, column), &mut array, reading)?;
        }
        Ok(array.into())
    }

    /// A matrix whose line k has the values from `starts[k]` up to `starts[k + 1]`, at `indices`.
    pub(super) fn compressed(
        &self,
        starts: Self,
        indices: Self,
        dimensions: &[u64],
        by_columns: bool,
        reading: &mut Reading<'_>,
    ) -> Result<Grid> {
        let &[rows, columns] = dimensions else { return Err(damaged("a sparse array needs two dimensions")) };
        let mut array = reading.list(rows, columns, self.len() as u64)?;
        for line in 0..if by_columns { columns } else { rows } {
            let (start, end) = (starts.count(line as usize)?, starts.count(line as usize + 1)?);
            if end < start {
                return Err(damaged("the sparse offsets decrease"));
            }
            for at in (start..end).map(|at| at as usize) {
                let index = indices.count(at)?;
                self.store(at, if by_columns { (index, line) } else { (line, index) }, &mut array, reading)?;
            }
        }
        Ok(array.into())
    }
}
