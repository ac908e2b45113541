//! Writes a matrix, or vectors, in the formats that other programs read.

mod bytes;
mod sparse;
mod table;
mod text;

use crate::error::{Result, refusal};
use bytes::{bytes_of, mat_element, mat_header, npy_header};
use fractions::nonzeros::Builder;
use fractions::number::{from_f64, to_f64};
use fractions::{Matrix, Rational, Value, nonzeros_of};
use table::Table;

/// A format for output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One row a line, with integers or `p/q`.
    Text,
    /// Commas between the entries, which are decimals where that is exact and `p/q` elsewhere.
    Csv,
    /// Matrix Market, in coordinate form when most entries are zero.
    MatrixMarket,
    /// MATLAB version 5, with doubles in the variable `M`, which is sparse past the order limit.
    Mat,
    /// NumPy, with doubles.
    Npy,
    /// A `pmatrix` for amsmath.
    Latex,
    /// SciPy's compressed sparse rows, with doubles.
    Npz,
}

impl Format {
    /// The format for a file name extension without its dot.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "txt" => Self::Text,
            "csv" => Self::Csv,
            "mtx" => Self::MatrixMarket,
            "mat" => Self::Mat,
            "npy" => Self::Npy,
            "npz" => Self::Npz,
            "tex" => Self::Latex,
            _ => return None,
        })
    }
}

/// The contents of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Encoded {
    /// The bytes to write.
    pub bytes: Vec<u8>,
    /// How many entries the format could not hold exactly.
    pub rounded: usize,
}

/// The matrix in `format`. Fails if an entry has to be a double and is beyond their range.
pub fn encode(matrix: &Matrix, format: Format) -> Result<Encoded> {
    let (n, fits_dense) = (matrix.order(), fractions::fits_in_doubles(matrix));
    Table { rows: nonzeros_of(matrix), height: n, width: n, name: "M", is_matrix: true, fits_dense, gaps: &[] }
        .encode(format)
}

/// Vectors of one length, side by side as columns. Text has decimals where they are exact, and a MATLAB file has the
/// variable `u`. In a double, an entry that is too small becomes zero and counts as rounded.
pub fn encode_columns(columns: &[impl AsRef<[Rational]>], format: Format) -> Result<Encoded> {
    encode_named_columns("u", columns, format)
}

/// The same, with another name for the variable of a MATLAB file. Fails if MATLAB would not take that name.
pub fn encode_named_columns(name: &str, columns: &[impl AsRef<[Rational]>], format: Format) -> Result<Encoded> {
    let is_word = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if !(is_word && name.starts_with(char::is_alphabetic) && name.len() < 64) {
        return Err(refusal!(Unsupported, "{name:?} cannot be the name of a variable"));
    }
    let height = columns.first().map_or(0, |column| column.as_ref().len());
    if height == 0 || columns.iter().any(|column| column.as_ref().len() != height) {
        return Err(refusal!(Shape, "the vectors are empty, or differ in length"));
    }
    encode_solutions(name, height, &Vec::from_iter(columns.iter().map(|column| Some(column.as_ref()))), format)
}

/// The same for columns of this height, of which those that are missing are written as NaN.
#[doc(hidden)]
pub fn encode_solutions(name: &str, height: usize, columns: &[Option<&[Rational]>], format: Format) -> Result<Encoded> {
    let (width, mut builder) = (columns.len(), Builder::new(height.max(columns.len())));
    for (i, j) in (0..height * width).map(|at| (at / width, at % width)) {
        builder.add(i, j, columns[j].map_or(Value::Double(1.0), |column| Value::Fraction(&column[i])));
    }
    let gaps = &Vec::from_iter((0..width).filter(|&j| columns[j].is_none()));
    Table { rows: &builder.finish(), height, width, name, is_matrix: false, fits_dense: true, gaps }.encode(format)
}

/// A MATLAB file with the variable `M`, and a variable for each of the `columns`. Fails if M would be rounded.
#[doc(hidden)]
pub fn encode_with_columns(matrix: &Matrix, is_sparse: bool, columns: &[(&str, &[f64])]) -> Result<Vec<u8>> {
    let n = matrix.order();
    let table = Table {
        rows: nonzeros_of(matrix),
        height: n,
        width: n,
        name: "M",
        is_matrix: true,
        fits_dense: !is_sparse,
        gaps: &[],
    };
    let Encoded { mut bytes, rounded } = table.encode(Format::Mat)?;
    if rounded > 0 {
        return Err(refusal!(Entry, "{rounded} of the entries are not doubles"));
    }
    for (name, column) in columns {
        bytes.extend(mat_variable(name, [column.len(), 1], column)?);
    }
    Ok(bytes)
}

impl Table<'_> {
    fn encode(&self, format: Format) -> Result<Encoded> {
        let mut rounded = 0;
        let mut double = |(i, j): (usize, usize), entry: Value<'_>| {
            if self.is_gap(j) {
                return Ok(f64::NAN);
            }
            if let Some(double) = entry.as_double() {
                return Ok(double);
            }
            let entry = &entry.exact();
            let value = to_f64(entry);
            let held = from_f64(value).filter(|held| held.is_zero() == entry.is_zero() || !self.is_matrix);
            rounded += usize::from(held.as_ref() != Some(entry));
            held.map(|_| value).ok_or_else(|| {
                refusal!(Entry, "the entry in row {}, column {} is beyond the range of a double", i + 1, j + 1)
            })
        };
        let Self { rows, height, width, .. } = *self;
        let mut doubles = |places: &mut dyn Iterator<Item = (usize, usize)>| {
            places.map(|(i, j)| double((i, j), rows.get(i, j))).collect::<Result<Vec<_>>>()
        };
        let all = 0..height.saturating_mul(width);
        let bytes = match format {
            Format::MatrixMarket => text::matrix_market(self, double)?.into(),
            Format::Npz => sparse::npz(self, &doubles(&mut rows.entries().map(|(i, j, _)| (i, j)))?)?,
            Format::Mat if !self.fits_dense => {
                let columns = rows.transpose();
                let values = doubles(&mut columns.entries().map(|(j, i, _)| (i, j)))?;
                [mat_header(), sparse::mat_variable(&columns, &values)?].concat()
            }
            _ if !self.fits_dense => {
                return Err(refusal!(
                    Limit,
                    "this format holds every entry, and {height} is past the order limit; write .mtx, .npz or .mat, or raise it with --limit order=N"
                ));
            }
            Format::Text => text::plain(self).into(),
            Format::Csv => text::csv(self).into(),
            Format::Latex => text::latex(self).into(),
            Format::Mat => {
                let by_columns = doubles(&mut all.map(|at| (at % height, at / height)))?;
                [mat_header(), mat_variable(self.name, [height, width], &by_columns)?].concat()
            }
            Format::Npy => npy(self, &doubles(&mut all.map(|at| (at / width, at % width)))?),
        };
        Ok(Encoded { bytes, rounded })
    }
}

fn mat_variable(name: &str, shape: [usize; 2], by_columns: &[f64]) -> Result<Vec<u8>> {
    if size_of_val(by_columns) + 128 > u32::MAX as usize {
        return Err(refusal!(Unsupported, "the matrix is too large for a .mat file"));
    }
    let words = |words: [u32; 2]| words.map(u32::to_le_bytes).concat();
    let name = name.as_bytes();
    let name = match name.len() {
        // A short element shares one word with its tag.
        length @ ..=4 => [&[1, 0, length as u8, 0], name, &[0; 4][length..]].concat(),
        _ => mat_element(1, name),
    };
    let flags = mat_element(6, &words([6, 0]));
    let dimensions = mat_element(5, &words(shape.map(|length| length as u32)));
    let array = [flags, dimensions, name, mat_element(9, &bytes_of(by_columns))].concat();
    Ok(mat_element(14, &array))
}

fn npy(table: &Table<'_>, by_rows: &[f64]) -> Vec<u8> {
    let Table { height, width, is_matrix, .. } = table;
    let shape = if *width == 1 && !is_matrix { format!("{height}, ") } else { format!("{height}, {width}, ") };
    [npy_header("<f8", &shape), bytes_of(by_rows)].concat()
}
