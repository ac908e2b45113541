//! Numbers, matrices and witnesses on their way between Python and Rust.

use arithmetic::ndarray::Array2;
use arithmetic::{Entry, Integer, Matrix, Rational, number::ratio};
use decide::Witness;
use handicap::Kappa;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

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

pub fn matrix_from(rows: &[Vec<Number>]) -> PyResult<Matrix> {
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
