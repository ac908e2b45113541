//! The entries that a reader has found: all of them, or a list of those that are not zero.

use crate::error::{Result, refusal};
use fractions::ndarray::Array2;
use fractions::nonzeros::Builder;
use fractions::{Matrix, Nonzeros, Rational, Value};

pub(crate) type Array = Array2<Rational>;

pub(crate) enum Grid {
    Dense(Array),
    Listed(List),
    Square(Nonzeros),
    /// The number of rows, and doubles by columns that need not be finite. It is made only for the shape of that name.
    Columns(usize, Vec<f64>),
}

/// Entries in any order. Those that share a place are added.
pub(crate) struct List {
    rows: u64,
    columns: u64,
    /// A row or a column lies at the edge of a square.
    builder: Builder,
}

impl List {
    /// The caller has checked the size against the limits.
    pub(crate) fn new(rows: u64, columns: u64) -> Self {
        Self { rows, columns, builder: Builder::new(rows.max(columns) as usize) }
    }

    /// The row and the column count from 0.
    #[inline]
    pub(crate) fn add(&mut self, row: u64, column: u64, value: Value<'_>) -> Result<()> {
        let Self { rows, columns, .. } = *self;
        if row >= rows || column >= columns {
            let (row, column) = (row.wrapping_add(1), column.wrapping_add(1));
            return Err(refusal!(Damaged, "row {row}, column {column} is outside the {rows}x{columns} matrix"));
        }
        self.builder.add(row as usize, column as usize, value);
        Ok(())
    }
}

impl From<Array> for Grid {
    fn from(array: Array) -> Self {
        Self::Dense(array)
    }
}

impl From<List> for Grid {
    fn from(list: List) -> Self {
        Self::Listed(list)
    }
}

impl Grid {
    pub(crate) fn dimensions(&self) -> Vec<u64> {
        match self {
            Self::Dense(array) => vec![array.nrows() as u64, array.ncols() as u64],
            Self::Listed(list) => vec![list.rows, list.columns],
            Self::Square(entries) => vec![entries.order() as u64; 2],
            Self::Columns(rows, entries) => vec![*rows as u64, (entries.len() / rows) as u64],
        }
    }

    /// For a square grid.
    pub(crate) fn into_matrix(self, largest_dense: usize) -> Result<Matrix> {
        match self {
            Self::Dense(array) => Matrix::try_from(array).map_err(|error| refusal!(Shape, "{error}")),
            other => Ok(other.into_nonzeros().into_matrix(largest_dense)),
        }
    }

    /// The entries in the upper left corner of a square.
    pub(crate) fn into_nonzeros(self) -> Nonzeros {
        match self {
            Self::Dense(array) => {
                let mut builder = Builder::new(array.nrows().max(array.ncols()));
                array.indexed_iter().for_each(|((i, j), entry)| builder.add(i, j, Value::Fraction(entry)));
                builder.finish()
            }
            Self::Listed(list) => list.builder.finish(),
            Self::Square(entries) => entries,
            Self::Columns(..) => unreachable!("only columns were asked for"),
        }
    }

    /// For a row or a column.
    pub(crate) fn into_vector(self) -> Vec<Rational> {
        let entries = match self {
            Self::Dense(array) => return array.into_iter().collect(),
            other => other.into_nonzeros(),
        };
        let mut vector = vec![Rational::ZERO; entries.order()];
        for (i, j, value) in entries.entries() {
            vector[i.max(j)] = value.exact();
        }
        vector
    }
}
