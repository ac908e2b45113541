//! The state of one read: what is wanted, and what has been noticed.

use crate::error::{Error, Result, refusal};
use crate::findings::Findings;
use crate::grid::{Array, List};
use crate::limits::Limits;
use crate::number;
use crate::options::ReadOptions;
use crate::shape::Shape;
use crate::special::stand_in;
use fractions::nonzeros::Builder;
use fractions::{Rational, Value};

const MOST_NOTES: usize = 12;
/// Each row costs memory, so a sparse file may state only this many more than its entries could touch.
const SPARE_ROWS: u64 = 1 << 21;

pub(crate) struct Reading<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) limits: Limits,
    pub(crate) shape: Shape,
    pub(crate) findings: Findings,
    /// Whether the text is a part of a file, which a heading has named.
    pub(crate) is_named: bool,
    /// The file's text, until its numbers have been held to the limits.
    pub(crate) unchecked_text: &'a str,
    expansion: u64,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(options: &'a ReadOptions, shape: Shape) -> Self {
        Self {
            options,
            limits: options.limits,
            shape,
            findings: Findings::default(),
            is_named: false,
            unchecked_text: "",
            expansion: 0,
        }
    }

    pub(crate) fn note(&mut self, note: impl Into<String>) {
        self.findings.notes.push(note.into());
    }

    /// The same for a note of which a file may give any number.
    pub(crate) fn minor_note(&mut self, note: impl FnOnce() -> String) {
        if self.findings.notes.len() < MOST_NOTES {
            self.findings.notes.push(note());
        }
    }

    /// Notes that the file may mean something else than is read.
    pub(crate) fn warn(&mut self, warning: String) {
        self.findings.warnings.push(warning.clone());
        self.note(warning);
    }

    pub(crate) fn vector_name(&self) -> &'a str {
        self.options.vector_name.as_deref().unwrap_or("q")
    }

    /// How a person can say which variable is meant.
    pub(crate) fn way_to_choose(&self) -> String {
        match (self.shape, self.vector_name()) {
            (Shape::Square | Shape::Vector(None), _) => "with --var".into(),
            (_, "q") => "with --q-var".into(),
            (_, name) => format!("by naming it {name}"),
        }
    }

    pub(crate) fn number(&mut self, word: &str) -> Result<Rational> {
        if let Some(value) = self.options.takes_stand_ins.then(|| number::not_finite_value(word)).flatten() {
            return Ok(Value::Double(self.double(value)?).exact());
        }
        let parsed = number::parse(word, &self.limits)?;
        self.findings.digits = self.findings.digits.max(parsed.digits);
        self.expansion = self.expansion.saturating_add(parsed.expansion);
        self.limits.check("expansion", self.expansion).map(|()| parsed.value)
    }

    /// The number `word`, which is the entry at `place`, counted from 1, of a row on `line`.
    pub(crate) fn entry(&mut self, word: &str, line: usize, place: usize) -> Result<Rational> {
        self.number(word).map_err(|error| at_entry(error, line, place))
    }

    #[inline]
    pub(crate) fn double(&mut self, value: f64) -> Result<f64> {
        if !value.is_finite() {
            self.findings.has_stand_ins = true;
            return self
                .options
                .takes_stand_ins
                .then(|| stand_in(value))
                .ok_or_else(|| number::not_finite(value.is_nan()));
        }
        let bits = 53 - (value.to_bits() | 1 << 52).trailing_zeros() as usize;
        if bits > 20 && bits * 3 / 10 >= self.findings.digits && value.fract() != 0.0 {
            self.findings.digits = self.findings.digits.max(bits * 3 / 10 + 1);
        }
        Ok(value)
    }

    /// A zero array, once its shape is found to be within the limits and the one wanted.
    pub(crate) fn zeros(&mut self, rows: u64, columns: u64) -> Result<Array> {
        self.check_shape(&[rows, columns])?;
        // The order is quicker to refuse, so the numbers come second. Both come before the memory is taken.
        number::check_all(std::mem::take(&mut self.unchecked_text), &self.limits)?;
        Ok(Array::default((rows as usize, columns as usize)))
    }

    /// An empty list for `count` entries, once it is found to be within the limits and of the shape wanted.
    pub(crate) fn list(&mut self, rows: u64, columns: u64, count: u64) -> Result<List> {
        self.check_sparse_shape(&[rows, columns])?;
        if rows.max(columns) > count.saturating_mul(2).saturating_add(SPARE_ROWS) {
            self.check_shape(&[rows, columns])?;
        }
        self.limits.check("nonzeros", count)?;
        if rows.max(columns).max(count.saturating_mul(2)) > Builder::CAPACITY as u64 {
            return Err(refusal!(Unsupported, "the matrix is too large to be indexed in 32 bits"));
        }
        number::check_all(std::mem::take(&mut self.unchecked_text), &self.limits)?;
        Ok(List::new(rows, columns))
    }

    /// [`Reading::check_shape`] for a sparse array whose entries are not counted yet.
    pub(crate) fn check_sparse_shape(&self, dimensions: &[u64]) -> Result<()> {
        let is_allowed =
            self.options.large_sparse && dimensions.iter().all(|&length| length <= self.limits.nonzeros as u64);
        if is_allowed { self.shape.check(dimensions) } else { self.check_shape(dimensions) }
    }

    /// [`Reading::check_shape`] for a dense array of machine numbers.
    pub(crate) fn check_binary_shape(&self, dimensions: &[u64]) -> Result<()> {
        match *dimensions {
            [rows, columns] if self.options.large_sparse && rows == columns && rows > self.limits.order as u64 => {
                self.limits.check("doubles", rows)?;
                self.shape.check(dimensions)
            }
            _ => self.check_shape(dimensions),
        }
    }

    /// Whether a further double can tell no more about how the entries were rounded.
    pub(crate) fn has_seen_all_digits(&self) -> bool {
        self.findings.digits > f64::DIGITS as usize
    }

    pub(crate) fn check_shape(&self, dimensions: &[u64]) -> Result<()> {
        if let (Shape::Columns(_), [rows, columns]) = (self.shape, dimensions) {
            self.limits.check("nonzeros", rows.saturating_mul(*columns))?;
        }
        let order = |&length: &u64| self.limits.check("order", length);
        if dimensions.len() == 2 && dimensions[0] == dimensions[1] {
            order(&dimensions[0])?;
        }
        self.shape.check(dimensions).and_then(|()| dimensions.iter().try_for_each(order))
    }
}

pub(crate) fn at_entry(error: Error, line: usize, place: usize) -> Error {
    error.at(format_args!("line {line}, entry {place}"))
}

/// Counts rows, and refuses one that is not as long as the first.
#[derive(Clone, Copy, Default)]
pub(crate) struct RowLengths {
    pub(crate) rows: usize,
    pub(crate) width: usize,
    first_line: usize,
}

impl RowLengths {
    pub(crate) fn add(&mut self, line: usize, length: usize) -> Result<()> {
        if self.rows == 0 {
            (self.width, self.first_line) = (length, line);
        }
        self.rows += 1;
        let (Self { rows, width, first_line }, entries) = (*self, if length == 1 { "entry" } else { "entries" });
        match () {
            () if length == width => Ok(()),
            () if line == first_line => {
                Err(refusal!(Shape, "line {line}: row {rows} has {length} {entries}, but row 1 has {width}"))
            }
            () => Err(refusal!(Shape, "line {line} has {length} {entries}, but line {first_line} has {width}")),
        }
    }
}
