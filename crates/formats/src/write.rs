//! Writes a matrix in the formats that other programs read.

mod sparse;

use crate::error::{Result, refusal};
use arithmetic::number::{from_f64, to_f64};
use arithmetic::{Integer, Matrix, Nonzeros, Rational, Signed, Value, nonzeros_of};
use npyz::WriterBuilder;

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
    let mut rounded = 0;
    let mut double = |(i, j): (usize, usize), entry: Value<'_>| {
        let Value::Fraction(entry) = entry else { return Ok(entry.as_double().unwrap_or_default()) };
        let value = to_f64(entry);
        let held = from_f64(value).filter(|held| held.is_zero() == entry.is_zero());
        rounded += usize::from(held.as_ref() != Some(entry));
        held.map(|_| value).ok_or_else(|| {
            refusal!(Entry, "the entry in row {}, column {} is beyond the range of a double", i + 1, j + 1)
        })
    };
    let (n, rows) = (matrix.order(), nonzeros_of(matrix));
    let by_columns = (0..n.saturating_mul(n)).map(|at| (at % n, at / n));
    let bytes = match format {
        Format::MatrixMarket => matrix_market(rows, double)?.into(),
        Format::Npz => {
            sparse::npz(rows, &rows.entries().map(|(i, j, entry)| double((i, j), entry)).collect::<Result<Vec<_>>>()?)?
        }
        Format::Mat if !matrix.fits_dense() => {
            let columns = rows.transpose();
            let values = columns.entries().map(|(j, i, entry)| double((i, j), entry)).collect::<Result<Vec<_>>>()?;
            [mat_header(), sparse::mat_variable(&columns, &values)?].concat()
        }
        _ if !matrix.fits_dense() => {
            return Err(refusal!(
                Limit,
                "this format holds every entry, and {n} is past the order limit; write .mtx, .npz or .mat, or raise it with --limit order=N"
            ));
        }
        Format::Text => matrix.to_string().into(),
        Format::Csv => csv(matrix).into(),
        Format::Latex => latex(matrix).into(),
        Format::Mat => mat(n, &by_columns.map(|(i, j)| double((i, j), rows.get(i, j))).collect::<Result<Vec<_>>>()?)?,
        Format::Npy => npy(n, by_columns.map(|(j, i)| double((i, j), rows.get(i, j))).collect::<Result<_>>()?)
            .map_err(|error| refusal!(Unsupported, "{error}"))?,
    };
    Ok(Encoded { bytes, rounded })
}

fn rows(matrix: &Matrix, between: &str, end: &str, print: impl Fn(&Rational) -> String) -> String {
    matrix.view().rows().into_iter().map(|row| row.iter().map(&print).collect::<Vec<_>>().join(between) + end).collect()
}

fn csv(matrix: &Matrix) -> String {
    let mut text = rows(matrix, ",", "\n", |entry| decimal(entry).unwrap_or_else(|| entry.to_string()));
    // A first row that counts up could pass for a header, and indices with decimals for triplets. A point tells.
    let (n, view) = (matrix.order(), matrix.view());
    let counts_up = n > 2 && (2..n).all(|j| &matrix[(0, j)] - &matrix[(0, j - 1)] == Rational::ONE);
    let may_be_triplets = n == 3 && view.column(2).iter().all(|entry| !entry.is_int());
    if (counts_up || may_be_triplets) && matrix[(0, 1)].is_int() {
        let (second_comma, _) = text.match_indices(',').nth(1).expect("the row has three entries");
        text.insert_str(second_comma, ".0");
    }
    text
}

/// The decimal expansion, if it ends.
fn decimal(value: &Rational) -> Option<String> {
    if value.is_int() {
        return Some(value.to_string());
    }
    let places = arithmetic::number::bit_length(value.denominator().as_ibig());
    let scaled = Some(value.magnitude() * Integer::from(10).pow(places)).filter(Rational::is_int)?.to_string();
    let digits = "0".repeat((places + 1).saturating_sub(scaled.len())) + &scaled;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    Some(format!("{}{whole}.{}", if value.sgn() < 0 { "-" } else { "" }, fraction.trim_end_matches('0')))
}

fn latex(matrix: &Matrix) -> String {
    let print = |entry: &Rational| match entry.is_int() {
        true => entry.to_string(),
        false => format!(
            "{}\\frac{{{}}}{{{}}}",
            if entry.sgn() < 0 { "-" } else { "" },
            entry.numerator().magnitude(),
            entry.denominator()
        ),
    };
    let widen = if matrix.order() > 10 {
        format!("\\setcounter{{MaxMatrixCols}}{{{}}}\n", matrix.order())
    } else {
        String::new()
    };
    format!(
        "{widen}\\begin{{pmatrix}}\n{}\n\\end{{pmatrix}}\n",
        rows(matrix, " & ", " \\\\\n", print).trim_end_matches([' ', '\\', '\n'])
    )
}

fn matrix_market(rows: &Nonzeros, mut double: impl FnMut((usize, usize), Value<'_>) -> Result<f64>) -> Result<String> {
    let (n, nonzeros, columns) = (rows.order(), rows.count(), rows.transpose());
    let is_sparse = 3 * nonzeros < n.saturating_mul(n);
    let is_integer = |entry: Rational| entry.is_int() && i64::try_from(entry.numerator()).is_ok();
    let field = if rows.entries().all(|(.., entry)| is_integer(entry.exact())) { "integer" } else { "real" };
    let mut text = match is_sparse {
        true => format!("%%MatrixMarket matrix coordinate {field} general\n{n} {n} {nonzeros}\n"),
        false => format!("%%MatrixMarket matrix array {field} general\n{n} {n}\n"),
    };
    let listed = columns.entries().filter(|_| is_sparse);
    let all = (0..if is_sparse { 0 } else { n * n }).map(|at| (at / n, at % n, columns.get(at / n, at % n)));
    for (j, i, entry) in listed.chain(all) {
        let value =
            decimal(&entry.exact()).map_or_else(|| double((i, j), entry).map(|value| format!("{value:e}")), Ok)?;
        text += &if is_sparse { format!("{} {} {value}\n", i + 1, j + 1) } else { value + "\n" };
    }
    Ok(text)
}

fn mat_header() -> Vec<u8> {
    format!("{:116}\0\0\0\0\0\0\0\0\0\x01IM", "MATLAB 5.0 MAT-file, written by suffmat").into()
}

fn mat(n: usize, by_columns: &[f64]) -> Result<Vec<u8>> {
    let length = u32::try_from(size_of_val(by_columns) + 48)
        .map_err(|_| refusal!(Unsupported, "the matrix is too large for a .mat file"))?;
    let mut bytes = mat_header();
    let (array, flags, dimensions) = ([14, length], [6, 8, 6, 0], [5, 8, n as u32, n as u32]);
    let (name, data) = ([1 << 16 | 1, u32::from(b'M')], [9, length - 48]);
    bytes.extend([&array[..], &flags, &dimensions, &name, &data].concat().into_iter().flat_map(u32::to_le_bytes));
    bytes.extend(by_columns.iter().flat_map(|value| value.to_le_bytes()));
    Ok(bytes)
}

fn npy(n: usize, by_rows: Vec<f64>) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut writer = npyz::WriteOptions::new().default_dtype().shape(&[n as u64; 2]).writer(&mut bytes).begin_nd()?;
    writer.extend(by_rows)?;
    writer.finish()?;
    Ok(bytes)
}
