//! Reads matrices from the files that people have, and writes them. `docs/files.md` is the manual.
//!
//! The format is recognised from the contents. Text means what it says, so `0.1` is 1/10, while a
//! binary double is its exact value.
//!
//! ```
//! use formats::{Format, ReadOptions};
//!
//! let loaded = formats::read_matrix(b"A = [1 0.5; -1/3 2];", &ReadOptions::default())?;
//! assert_eq!(formats::encode(&loaded.value, Format::Text)?.bytes, b"1 1/2\n-1/3 2\n");
//! # Ok::<(), formats::Error>(())
//! ```

mod atomic;
mod binary;
mod choose;
mod limits;
mod reading;
mod snap;
mod text;
mod write;

#[doc(hidden)]
pub use atomic::{folder_of, write_atomically};
pub use limits::Limits;
pub use snap::snap;
pub use write::{Encoded, Format, encode};

use choose::Shape;
use exact::{Matrix, Rational};
use reading::Reading;

/// What is wrong with a file: the place, where there is one, and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    fn at(self, place: impl std::fmt::Display) -> Self {
        Self(format!("{place}: {}", self.0))
    }
}

type Result<T> = std::result::Result<T, Error>;

macro_rules! error {
    ($($message:tt)*) => { $crate::Error(format!($($message)*)) };
}
use error;

/// The character between the whole and the fractional part of a number in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// Choices for reading.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The variable or sheet to take from a file that holds several.
    pub variable: Option<String>,
    /// The decimal mark, for a table that leaves it ambiguous.
    pub decimal_mark: Option<DecimalMark>,
    /// The largest input accepted.
    pub limits: Limits,
}

/// What was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// The matrix or vector.
    pub value: T,
    /// What a person should know, such as which lines were taken for headings.
    pub notes: Vec<String>,
    /// The relative error of the entries, if they look rounded.
    pub rounding: Option<f64>,
}

/// Reads a square matrix.
pub fn read_matrix(bytes: &[u8], options: &ReadOptions) -> Result<Loaded<Matrix>> {
    read(bytes, options, Shape::Square, |array| Matrix::try_from(array).map_err(|error| error!("{error}")))
}

/// Reads a row or a column of the given length.
pub fn read_vector(bytes: &[u8], length: usize, options: &ReadOptions) -> Result<Loaded<Vec<Rational>>> {
    read(bytes, options, Shape::Vector(length), |array| Ok(array.into_iter().collect()))
}

/// Reads one number as it may stand in a text file: `3`, `-7/2`, `0.1` or `1e-12`.
pub fn parse_number(text: &str, limits: &Limits) -> Result<Rational> {
    text::number::parse(text, limits).map(|(value, _)| value)
}

/// The text of a file in UTF-8, UTF-16, UTF-32 or a Western code page, with every line end as `\n`.
#[doc(hidden)]
pub fn decode_text(bytes: &[u8]) -> Result<String> {
    text::decode(bytes)
}

fn read<T>(
    bytes: &[u8],
    options: &ReadOptions,
    shape: Shape,
    convert: impl FnOnce(reading::Array) -> Result<T>,
) -> Result<Loaded<T>> {
    let mut reading = Reading::new(options, shape);
    let array = binary::read(bytes, &mut reading).unwrap_or_else(|| text::read(bytes, &mut reading))?;
    Ok(Loaded { value: convert(array)?, rounding: reading.rounding(), notes: reading.notes })
}
