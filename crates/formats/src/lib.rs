//! Reads matrices from the files that people have, and writes them. `docs/files.md` is the manual.
//!
//! The format is recognised from the contents. Text means what it says, so `0.1` is 1/10, while a
//! binary double is its exact value. A reader accounts for everything in the file: whatever could
//! change a value, the shape or the orientation is applied or refused, and nothing is run as code.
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
mod captions;
mod choose;
mod decode;
mod error;
mod foreign;
mod grid;
mod limits;
mod lines;
mod number;
mod options;
mod reading;
mod shape;
mod snap;
mod table;
mod text;
mod write;

pub use atomic::{folder_of, write_atomically};
pub use error::{Error, ErrorKind};
pub use limits::Limits;
pub use options::{DecimalMark, Margins, ReadOptions};
pub use snap::snap;
pub use write::{Encoded, Format, encode, encode_columns};

use arithmetic::{Matrix, Rational};
use error::Result;
use reading::Reading;
use shape::Shape;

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
    /// A name for each row, from the labels or the header of a table.
    pub labels: Option<Vec<String>>,
}

/// Reads a square matrix.
pub fn read_matrix(bytes: &[u8], options: &ReadOptions) -> Result<Loaded<Matrix>> {
    read(bytes, options, Shape::Square, |grid| grid.into_matrix(options.limits.order))
}

/// Reads a row or a column of the given length, which may be past the order limit.
pub fn read_vector(bytes: &[u8], length: usize, options: &ReadOptions) -> Result<Loaded<Vec<Rational>>> {
    let mut options = options.clone();
    options.limits.order = options.limits.order.max(length);
    read(bytes, &options, Shape::Vector(length), |grid| Ok(grid.into_vector()))
}

/// Reads one number as it may stand in a text file: `3`, `-7/2`, `0.1` or `1e-12`.
pub fn parse_number(text: &str, limits: &Limits) -> Result<Rational> {
    number::parse(text, limits).map(|parsed| parsed.value)
}

/// The text of a file in UTF-8, UTF-16, UTF-32 or a Western code page, with every line end as `\n`.
pub fn decode_text(bytes: &[u8]) -> Result<String> {
    decode::decode(bytes).map(|text| text.replace("\r\n", "\n"))
}

fn read<T>(
    bytes: &[u8],
    options: &ReadOptions,
    shape: Shape,
    convert: impl FnOnce(grid::Grid) -> Result<T>,
) -> Result<Loaded<T>> {
    let text;
    let mut reading = Reading::new(options, shape);
    let array = match binary::read(bytes, &mut reading) {
        Some(array) => array?,
        None => {
            text = decode::plain(decode::decode(bytes)?);
            reading.unchecked_text = &text;
            text::read(&text, &mut reading)?
        }
    };
    Ok(Loaded { value: convert(array)?, rounding: reading.rounding(), notes: reading.notes, labels: reading.labels })
}
