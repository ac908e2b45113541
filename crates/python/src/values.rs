//! Numbers on their way from Python: a whole array as bytes, or one object each.

use formats::{Columns, Extended};
use fractions::{Integer, Rational, Value, number::ratio};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

#[derive(FromPyObject, IntoPyObject)]
pub enum Number {
    Double(f64),
    /// Hexadecimal `p/q`, because Python limits the length of decimal integers.
    Fraction(String),
}

#[derive(FromPyObject)]
pub enum Values {
    /// NumPy's letter for the kind, and little-endian words of 8 bytes.
    Packed(char, PyBackedBytes),
    Objects(Vec<Number>),
}

pub fn invalid(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

pub fn words(bytes: &[u8]) -> &[[u8; 8]] {
    bytes.as_chunks().0
}

pub fn hexadecimal(value: &Rational) -> String {
    format!("{:x}/{:x}", value.numerator(), value.denominator())
}

fn fraction(text: &str) -> Option<Rational> {
    let integer = |digits| Integer::from_str_radix(digits, 16).ok();
    let (numerator, denominator) = text.split_once('/')?;
    Some(ratio(integer(numerator)?, integer(denominator).filter(|value| !value.is_zero())?))
}

impl Values {
    pub fn count(&self) -> usize {
        match self {
            Self::Packed(_, bytes) => words(bytes).len(),
            Self::Objects(numbers) => numbers.len(),
        }
    }

    /// Lends the value at a place to `take`. `None` for NaN and the infinities.
    #[inline]
    pub fn with<T>(&self, at: usize, take: impl FnOnce(Value<'_>) -> T) -> Option<T> {
        let double = |value: f64| value.is_finite().then_some(Value::Double(value));
        let exact = match self {
            Self::Packed('f', bytes) => return double(f64::from_le_bytes(words(bytes)[at])).map(take),
            Self::Packed('i', bytes) => i64::from_le_bytes(words(bytes)[at]).into(),
            Self::Packed(_, bytes) => u64::from_le_bytes(words(bytes)[at]).into(),
            Self::Objects(numbers) => match &numbers[at] {
                Number::Double(value) => return double(*value).map(take),
                Number::Fraction(text) => fraction(text)?,
            },
        };
        Some(take(Value::Fraction(&exact)))
    }

    /// For an array by rows with so many columns.
    pub fn columns(&self, count: usize) -> PyResult<Columns> {
        if count == 0 || self.count() == 0 || !self.count().is_multiple_of(count) {
            return Err(invalid("the array is empty, or its rows differ in length"));
        }
        let length = self.count() / count;
        let places = (0..count).flat_map(|column| (0..length).map(move |i| i * count + column));
        let entry = |at: usize| {
            if let Self::Objects(numbers) = self
                && let Number::Double(value) = numbers[at]
            {
                return value.into();
            }
            self.with(at, |value| Extended::Finite(value.exact())).unwrap_or(Extended::Other(f64::NAN))
        };
        Ok(match self {
            Self::Packed('f', bytes) => {
                Columns::from_doubles(length, places.map(|at| f64::from_le_bytes(words(bytes)[at])).collect())
            }
            _ => Columns::new(length, places.map(entry).collect()),
        })
    }

    pub fn vector(&self) -> PyResult<Vec<Rational>> {
        let entry = |at| {
            self.with(at, |value| value.exact())
                .ok_or_else(|| invalid(format!("entry {} of the vector is NaN or infinite", at + 1)))
        };
        (0..self.count()).map(entry).collect()
    }
}
