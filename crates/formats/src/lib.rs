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
mod findings;
mod foreign;
mod grid;
mod labels;
mod limits;
mod lines;
mod number;
mod options;
mod parts;
mod reading;
mod shape;
mod snap;
mod special;
mod table;
mod text;
mod write;

pub use atomic::{folder_of, write_atomically};
pub use error::{Error, ErrorKind};
pub use labels::{Labels, Pairing};
pub use limits::Limits;
pub use options::{DecimalMark, Margins, ReadOptions};
pub use snap::snap;
#[doc(hidden)]
pub use special::{Columns, Extended};
pub use write::{Encoded, Format, encode, encode_columns, encode_named_columns, encode_solutions, encode_with_columns};

use error::Result;
use findings::Findings;
use fractions::{Matrix, Rational};
use grid::Grid;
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
    /// Those of the notes that say what else the file may mean.
    pub warnings: Vec<String>,
    /// The relative error of the entries, if they look rounded.
    pub rounding: Option<f64>,
    /// A name for each row, from the labels or the header of a table.
    pub labels: Option<Vec<String>>,
    /// All the names of its indices, by which a vector is paired with a matrix.
    pub all_labels: Labels,
}

impl<T> Loaded<T> {
    fn new(value: T, mut findings: Findings) -> Self {
        findings.note_choice();
        let labels = findings.labels.names().map(<[String]>::to_vec);
        let rounding = findings.rounding();
        Self {
            value,
            notes: findings.notes,
            warnings: findings.warnings,
            rounding,
            labels,
            all_labels: findings.labels,
        }
    }
}

/// Reads a square matrix.
pub fn read_matrix(bytes: &[u8], options: &ReadOptions) -> Result<Loaded<Matrix>> {
    let (grid, findings) = read(bytes, options, Shape::Square)?;
    Ok(Loaded::new(grid.into_matrix(options.limits.order)?, findings))
}

/// The same for a `.npy` file of doubles with so many bytes, which is never held whole. `None` for any other file.
#[doc(hidden)]
pub fn stream_matrix(file: impl std::io::Read, size: u64, options: &ReadOptions) -> Option<Result<Loaded<Matrix>>> {
    let mut reading = Reading::new(options, Shape::Square);
    let grid = binary::stream_doubles(file, size, &mut reading)?;
    Some(grid.and_then(|grid| Ok(Loaded::new(grid.into_matrix(options.limits.order)?, reading.findings))))
}

/// Reads a row or a column of the given length, which may be past the order limit.
///
/// The entries are in the order of the file. [`Labels::pair_vector`] puts them in that of a matrix.
pub fn read_vector(bytes: &[u8], length: usize, options: &ReadOptions) -> Result<Loaded<Vec<Rational>>> {
    let (vector, mut findings) = read_entries(bytes, Some(length), options)?;
    if options.vector_name.is_none() {
        findings.warn_of_constraints(&["A"], options);
    }
    Ok(Loaded::new(vector, findings))
}

/// Reads a row or a column of any length, from a file that holds nothing else unless a variable is named.
pub fn read_any_vector(bytes: &[u8], options: &ReadOptions) -> Result<Loaded<Vec<Rational>>> {
    read_entries(bytes, None, options).map(|(vector, findings)| Loaded::new(vector, findings))
}

/// Reads the M and the q of a problem from one file, with q in the order of M. `q_variable` names q.
pub fn read_problem(
    bytes: &[u8],
    q_variable: Option<&str>,
    options: &ReadOptions,
) -> Result<Loaded<(Matrix, Vec<Rational>)>> {
    let q_variable = q_variable.map(String::from);
    let for_matrix = ReadOptions { vector_name: q_variable.clone(), ..options.clone() };
    let (grid, mut findings) = read(bytes, &for_matrix, Shape::Square)?;
    let matrix = grid.into_matrix(options.limits.order)?;
    let for_q = ReadOptions { variable: q_variable, vector_name: None, ..options.clone() };
    let in_q = |error: Error| match error.found == Some(vec![matrix.order() as u64; 2]) {
        true => error.at("q").with_hint("the file seems to hold only M, so give q in a second one, or name it q there"),
        false => error.at("q"),
    };
    let (q, of_q) = read_entries(bytes, Some(matrix.order()), &for_q).map_err(in_q)?;
    let pairing = findings.labels.pair_vector(&of_q.labels).map_err(in_q)?;
    findings.add_vector(of_q, options);
    findings.notes.extend(pairing.note.iter().map(|note| format!("q: {note}")));
    Ok(Loaded::new((matrix, pairing.apply(q)), findings))
}

/// Reads any number of columns of the given length. Their entries need not be finite.
#[doc(hidden)]
pub fn read_columns(bytes: &[u8], length: usize, options: &ReadOptions) -> Result<Loaded<Columns>> {
    let (columns, mut findings) = read_extended(bytes, length, Shape::Columns(length), options)?;
    findings.warn_of_constraints(&["A"], options);
    Ok(Loaded::new(columns, findings))
}

/// Reads the lower or the upper bounds, which need not be finite. Among several variables, they must be named, or have a usual name.
#[doc(hidden)]
pub fn read_bounds(
    bytes: &[u8],
    length: usize,
    is_upper: bool,
    options: &ReadOptions,
) -> Result<Loaded<Vec<Extended>>> {
    let [lower, upper] = &findings::BOUND_NAMES;
    let (names, others) = if is_upper { (upper, lower) } else { (lower, upper) };
    let mut first_error = None;
    for name in names {
        let named = ReadOptions { vector_name: Some(name.to_string()), ..options.clone() };
        let (columns, findings) = match read_extended(bytes, length, Shape::Vector(Some(length)), &named) {
            Err(error) if error.kind() == ErrorKind::Ambiguous => {
                first_error.get_or_insert(error);
                continue;
            }
            found => found?,
        };
        if let (Some(name), None) = (&options.variable, &findings.choice) {
            return Err(error::refusal!(NoSuchVariable, "there is no variable {name:?}; the file holds one array"));
        }
        // Neither q nor the other bounds may be taken for want of a better vector.
        let is_meant = findings.choice.as_ref().is_none_or(|choice| {
            let own_name = choice.taken.name.rsplit('.').next().unwrap_or("").to_lowercase();
            let is_alone = choice.others.is_empty() && !others.contains(&own_name.as_str());
            choice.was_named || is_alone || own_name == *name || own_name.ends_with(&format!("\"{name}\""))
        });
        if is_meant {
            return Ok(Loaded::new(columns.get(0), findings));
        }
    }
    let unnamed = error::refusal!(NoSuchVariable, "no variable is named {}", names.join(", "));
    Err(first_error.unwrap_or(unnamed).with_hint(format_args!("--{}-var names the variable", names[0])))
}

/// The lower and the upper bounds of a file whose format has a place for them, if it has any.
#[doc(hidden)]
pub fn read_own_bounds(bytes: &[u8], options: &ReadOptions) -> Result<Option<[Vec<Extended>; 2]>> {
    let bytes = &binary::without_gzip(bytes, &options.limits)?;
    let start = decode::decode(&bytes[..bytes.len().min(1 << 16)]).map(decode::plain);
    if !start.is_ok_and(|start| text::siconos::recognises(&start)) {
        return Ok(None);
    }
    text::siconos::bounds(&decode::plain(decode::decode(bytes)?), &mut Reading::new(options, Shape::Square))
}

fn read_extended(bytes: &[u8], length: usize, shape: Shape, options: &ReadOptions) -> Result<(Columns, Findings)> {
    let mut options = ReadOptions { takes_stand_ins: true, ..options.clone() };
    options.limits.order = options.limits.order.max(options.limits.nonzeros);
    let (grid, findings) = read(bytes, &options, shape)?;
    Ok((Columns::of(grid, length, &findings)?, findings))
}

/// Reads one number as it may stand in a text file: `3`, `-7/2`, `0.1` or `1e-12`.
pub fn parse_number(text: &str, limits: &Limits) -> Result<Rational> {
    number::parse(text, limits).map(|parsed| parsed.value)
}

/// The text of a file in UTF-8, UTF-16, UTF-32 or a Western code page, with every line end as `\n`.
pub fn decode_text(bytes: &[u8]) -> Result<String> {
    decode::decode(bytes).map(|text| text.replace("\r\n", "\n"))
}

fn read_entries(bytes: &[u8], length: Option<usize>, options: &ReadOptions) -> Result<(Vec<Rational>, Findings)> {
    let mut options = options.clone();
    // No vector of unknown length can have more entries than a sparse matrix.
    options.limits.order = options.limits.order.max(length.unwrap_or(options.limits.nonzeros));
    read(bytes, &options, Shape::Vector(length)).map(|(grid, findings)| (grid.into_vector(), findings))
}

fn read(bytes: &[u8], options: &ReadOptions, shape: Shape) -> Result<(Grid, Findings)> {
    let bytes = &binary::without_gzip(bytes, &options.limits)?;
    let text;
    let mut reading = Reading::new(options, shape);
    let grid = match binary::read(bytes, &mut reading) {
        Some(grid) => grid?,
        None => {
            text = decode::plain(decode::decode(bytes)?);
            reading.unchecked_text = &text;
            text::read(&text, &mut reading)?
        }
    };
    Ok((grid, reading.findings))
}
