//! Numbers, matrices and witnesses on their way between Python and Rust.

use arithmetic::ndarray::Array2;
use arithmetic::nonzeros::Builder;
use arithmetic::{Entry, Integer, Matrix, MatrixError, Rational, Value, number::ratio};
use decide::Witness;
use handicap::Kappa;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

/// A sparse matrix is made dense up to this order, at which it takes some 10 GB.
const LARGEST_DENSE: usize = 15_000;

#[derive(FromPyObject)]
pub enum Input {
    /// The shape, and the rows, columns and doubles of the entries in little-endian words of 8 bytes.
    Listed(usize, usize, PyBackedBytes, PyBackedBytes, PyBackedBytes),
    Rows(Vec<Vec<Number>>),
}

#[derive(Clone, FromPyObject)]
pub enum Number {
    Double(f64),
    Fraction(String),
}

impl Number {
    /// `None` for NaN and the infinities.
    pub fn exact(&self) -> Option<Rational> {
        match self {
            Self::Double(value) => value.to_rational(),
            Self::Fraction(text) => {
                let integer = |digits| Integer::from_str_radix(digits, 16).ok();
                let (numerator, denominator) = text.split_once('/')?;
                Some(ratio(integer(numerator)?, integer(denominator).filter(|value| !value.is_zero())?))
            }
        }
    }
}

impl Entry for Number {
    fn to_rational(&self) -> Option<Rational> {
        self.exact()
    }
}

pub fn invalid(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

pub fn matrix_from(input: &Input) -> PyResult<Matrix> {
    match input {
        Input::Listed(height, width, rows, columns, values) => from_list((*height, *width), [rows, columns, values]),
        Input::Rows(rows) => from_rows(rows),
    }
}

/// The same for work that needs every entry.
pub fn dense_matrix_from(input: &Input) -> PyResult<Matrix> {
    let matrix = Some(matrix_from(input)?).filter(Matrix::fits_dense);
    matrix.ok_or_else(|| invalid(format!("this needs the matrix dense, and its order is past {LARGEST_DENSE}")))
}

fn from_list((height, width): (usize, usize), parts: [&PyBackedBytes; 3]) -> PyResult<Matrix> {
    if height != width || height == 0 {
        return Err(invalid(if height.min(width) == 0 {
            MatrixError::Empty
        } else {
            MatrixError::NotSquare(height, width)
        }));
    }
    if height.max(parts[2].len() / 8) > Builder::CAPACITY {
        return Err(invalid("the matrix is too large to be indexed in 32 bits"));
    }
    let [rows, columns, values] = parts.map(|bytes| bytes.as_chunks().0.iter().map(|word| u64::from_le_bytes(*word)));
    let mut builder = Builder::new(height);
    for ((i, j), value) in rows.zip(columns).zip(values.map(f64::from_bits)) {
        if i.max(j) >= height as u64 {
            return Err(invalid("an entry lies outside the matrix"));
        }
        if !value.is_finite() {
            return Err(invalid(MatrixError::NotFinite(i as usize + 1, j as usize + 1)));
        }
        builder.add(i as usize, j as usize, Value::Double(value));
    }
    Ok(builder.finish().into_matrix(LARGEST_DENSE))
}

fn from_rows(rows: &[Vec<Number>]) -> PyResult<Matrix> {
    let width = rows.first().map_or(0, Vec::len);
    if let Some(at) = rows.iter().position(|row| row.len() != width) {
        return Err(invalid(format!("row {} has {} entries, but row 1 has {width}", at + 1, rows[at].len())));
    }
    Matrix::from_array(&Array2::from_shape_vec((rows.len(), width), rows.concat()).map_err(invalid)?).map_err(invalid)
}

pub fn encode(value: &Rational) -> String {
    format!("{:x}/{:x}", value.numerator(), value.denominator())
}

pub fn encode_all(values: &[Rational]) -> Vec<String> {
    values.iter().map(encode).collect()
}

pub fn encode_kappa(kappa: &Kappa) -> Option<String> {
    kappa.finite().map(encode)
}

/// The side, the vector, and the indices and value of a minor.
pub type WitnessParts = (Option<&'static str>, Option<Vec<String>>, Option<(Vec<usize>, String)>);

pub fn encode_witness(witness: &Witness) -> WitnessParts {
    match witness {
        Witness::Vector { side, x, .. } => (Some(side.name()), Some(encode_all(x)), None),
        Witness::Direction { x, .. } => (None, Some(encode_all(x)), None),
        Witness::Minor { indices, determinant, .. } => (None, None, Some((indices.clone(), encode(determinant)))),
    }
}
