//! Arrays of machine numbers, as all the binary formats store them.

use crate::error::{Error, Result, damaged};
use crate::grid::{Grid, List};
use crate::reading::Reading;
use crate::shape::Shape;
use fractions::nonzeros::Builder;
use fractions::{Nonzeros, Rational, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Signed,
    Unsigned,
    Boolean,
    Float,
}

/// A row and a column, counted from 0.
type Place = (u64, u64);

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

    #[inline]
    fn bits(&self, at: usize) -> Result<u64> {
        let bytes = at.checked_mul(self.width).and_then(|start| self.bytes.get(start..)?.get(..self.width));
        let bytes = bytes.ok_or_else(|| damaged("there are fewer values than the header announces"))?;
        if let (Ok(word), false) = (bytes.try_into(), self.is_big_endian) {
            return Ok(u64::from_le_bytes(word));
        }
        if let (Ok(word), false) = (bytes.try_into(), self.is_big_endian) {
            return Ok(u32::from_le_bytes(word).into());
        }
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        Ok(if self.is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) })
    }

    fn float(&self, bits: u64) -> f64 {
        if self.width == 4 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
    }

    /// A size or an index.
    #[inline]
    pub(super) fn count(&self, at: usize) -> Result<u64> {
        let bits = self.bits(at)?;
        match self.kind {
            Kind::Float if self.float(bits) >= 0.0 && self.float(bits).fract() == 0.0 => Ok(self.float(bits) as u64),
            Kind::Signed if bits >> (8 * self.width - 1) == 0 => Ok(bits),
            Kind::Unsigned | Kind::Boolean => Ok(bits),
            _ => Err(damaged("a size or an index is not a natural number")),
        }
    }

    /// A signed index.
    pub(super) fn offset(&self, at: usize) -> Result<i64> {
        match self.kind {
            Kind::Signed => Ok(self.signed(self.bits(at)?)),
            _ => Ok(self.count(at)?.try_into().unwrap_or(i64::MAX)),
        }
    }

    fn signed(&self, bits: u64) -> i64 {
        let unused = 64 - 8 * self.width;
        (bits << unused) as i64 >> unused
    }

    /// The sum in the values' own type, which rounds or wraps around.
    fn sum(&self, first: u64, second: u64) -> u64 {
        match (self.kind, self.width) {
            (Kind::Boolean, _) => first | second,
            (Kind::Float, 4) => (f32::from_bits(first as u32) + f32::from_bits(second as u32)).to_bits().into(),
            (Kind::Float, _) => (f64::from_bits(first) + f64::from_bits(second)).to_bits(),
            _ => first.wrapping_add(second) & (u64::MAX >> (64 - 8 * self.width)),
        }
    }

    /// Puts the value with these bits at a place in `array`.
    fn store(&self, bits: u64, (row, column): Place, array: &mut List, reading: &mut Reading<'_>) -> Result<()> {
        let integer: Rational = match self.kind {
            Kind::Signed => self.signed(bits).into(),
            Kind::Unsigned => bits.into(),
            Kind::Boolean => u8::from(bits != 0).into(),
            Kind::Float => {
                let double = reading.double(self.float(bits)).map_err(|error| at_place(error, (row, column)))?;
                return array.add(row, column, Value::Double(double));
            }
        };
        array.add(row, column, Value::Fraction(&integer))
    }

    /// A matrix from the place and the position of each value.
    ///
    /// Values that share a place are added one by one in their own type, as the program that wrote them does.
    pub(super) fn listed(
        &self,
        rows: u64,
        columns: u64,
        entries: impl Iterator<Item = Result<(Place, usize)>> + Clone,
        reading: &mut Reading<'_>,
    ) -> Result<Grid> {
        let mut array = reading.list(rows, columns, self.len() as u64)?;
        let places = entries.clone().map_while(|entry| Some(entry.ok()?.0));
        // Where the entries come line by line, each line is sorted by itself.
        let line_of: fn(Place) -> u64 = if places.clone().map(|(row, _)| row).is_sorted() {
            |(row, _)| row
        } else if places.map(|(_, column)| column).is_sorted() {
            |(_, column)| column
        } else {
            |_| 0
        };
        let mut line: Vec<(Place, usize)> = Vec::new();
        for entry in entries {
            let entry = entry?;
            if line.last().is_some_and(|last| line_of(last.0) != line_of(entry.0)) {
                self.store_sums(&mut line, &mut array, reading)?;
            }
            line.push(entry);
        }
        self.store_sums(&mut line, &mut array, reading)?;
        Ok(array.into())
    }

    /// Stores the sum at each place, and empties `entries`.
    fn store_sums(&self, entries: &mut Vec<(Place, usize)>, array: &mut List, reading: &mut Reading<'_>) -> Result<()> {
        entries.sort_unstable();
        for shared in entries.chunk_by(|a, b| a.0 == b.0) {
            let mut bits = self.bits(shared[0].1)?;
            for &(_, at) in &shared[1..] {
                bits = self.sum(bits, self.bits(at)?);
            }
            self.store(bits, shared[0].0, array, reading)?;
        }
        entries.clear();
        Ok(())
    }

    /// Takes these as the offsets at which `count` lines start among so many values, and gives the line of each value.
    pub(super) fn lines(
        &self,
        count: u64,
        values: usize,
    ) -> Result<impl Iterator<Item = (u64, usize)> + Clone + use<'a>> {
        if self.count(0)? != 0 {
            return Err(damaged("the sparse offsets do not start at 0"));
        }
        for line in 0..count as usize {
            if self.count(line + 1)? < self.count(line)? {
                return Err(damaged("the sparse offsets decrease"));
            }
        }
        if self.count(count as usize)? > values as u64 {
            return Err(damaged("there are fewer values than the header announces"));
        }
        let starts = *self;
        let start = move |line: u64| starts.count(line as usize).expect("the offsets were checked") as usize;
        Ok((0..count).flat_map(move |line| (start(line)..start(line + 1)).map(move |at| (line, at))))
    }

    pub(super) fn dense(&self, dimensions: &[u64], by_columns: bool, reading: &mut Reading<'_>) -> Result<Grid> {
        let (rows, columns) =
            (dimensions.first().map_or(1, |&rows| rows), dimensions.get(1).map_or(1, |&columns| columns));
        if self.len() as u64 != rows.saturating_mul(columns) {
            return Err(damaged(format!("it has {} values for a {rows}x{columns} matrix", self.len())));
        }
        reading.check_binary_shape(&[rows, columns])?;
        if matches!(reading.shape, Shape::Columns(_))
            && let Some(doubles) = self.as_doubles()
        {
            let by_columns = if by_columns { doubles } else { vectors::transposed(&doubles, columns as usize) };
            return Ok(Grid::Columns(rows as usize, by_columns));
        }
        if rows == columns
            && self.len() <= Builder::CAPACITY
            && let Some(doubles) = self.as_doubles()
        {
            return square(doubles, rows as usize, by_columns, reading);
        }
        reading.check_shape(&[rows, columns])?;
        let mut array = List::new(rows, columns);
        for row in 0..rows {
            for column in 0..columns {
                let at = if by_columns { column * rows + row } else { row * columns + column };
                self.store(self.bits(at as usize)?, (row, column), &mut array, reading)?;
            }
        }
        Ok(array.into())
    }

    /// Whether they are doubles in the usual order of bytes.
    pub(super) fn are_doubles(&self) -> bool {
        (self.kind, self.width, self.is_big_endian) == (Kind::Float, 8, false)
    }

    /// `None` if an integer is too long for a double.
    fn as_doubles(&self) -> Option<Vec<f64>> {
        if self.are_doubles() {
            return Some(self.bytes.as_chunks().0.iter().map(|&word| f64::from_le_bytes(word)).collect());
        }
        let double = |at: usize| {
            let bits = self.bits(at).ok()?;
            let integer = match self.kind {
                Kind::Float => return Some(self.float(bits)),
                Kind::Signed => self.signed(bits),
                Kind::Unsigned => bits.try_into().ok()?,
                Kind::Boolean => (bits != 0).into(),
            };
            (integer.unsigned_abs() <= 1 << 53).then_some(integer as f64)
        };
        (0..self.len()).map(double).collect()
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
        let entries = starts.lines(if by_columns { columns } else { rows }, self.len())?.map(|(line, at)| {
            let index = indices.count(at)?;
            Ok((if by_columns { (index, line) } else { (line, index) }, at))
        });
        self.listed(rows, columns, entries, reading)
    }
}

fn at_place(error: Error, (row, column): Place) -> Error {
    error.at(format_args!("row {}, column {}", row.wrapping_add(1), column.wrapping_add(1)))
}

/// The matrix with these entries, once they are found to be finite.
pub(super) fn square(entries: Vec<f64>, order: usize, by_columns: bool, reading: &mut Reading<'_>) -> Result<Grid> {
    let mut entries = if by_columns { vectors::transposed(&entries, order) } else { entries };
    for (i, row) in (0..).zip(entries.chunks_exact_mut(order.max(1))) {
        if reading.has_seen_all_digits() && vectors::are_finite(row) {
            continue;
        }
        for (j, entry) in (0..).zip(row) {
            *entry = reading.double(*entry).map_err(|error| at_place(error, (i, j)))?;
        }
    }
    Ok(Grid::Square(Nonzeros::from_doubles(order, entries)))
}
