//! A list of numbers within calls that only give it a type or a shape, such as `np.array` or R's `matrix`.
//!
//! Every argument of those calls is applied or checked. A leading minus sign is applied too.

use super::cursor::Cursor;
use super::imports::Imports;
use super::list::{self, Dialect, Walk};
use crate::error::{Error, Result, quoted, refusal};
use crate::grid::Grid;
use crate::number::is_numeric;
use crate::reading::Reading;
use crate::shape::Shape;
use fractions::Rational;

/// Calls that leave the entries and their arrangement alone, in languages that separate by commas.
const CONSTRUCTORS: [&str; 15] = [
    "array",
    "asarray",
    "asmatrix",
    "matrix",
    "mat",
    "tensor",
    "vector",
    "structure",
    "DataFrame",
    "csr_matrix",
    "csc_matrix",
    "coo_matrix",
    "csr_array",
    "ImmutableMatrix",
    "Array",
];
/// The same where spaces may separate.
const CONVERSIONS: [&str; 9] =
    ["reshape", "Matrix", "Vector", "sym", "sparse", "full", "double", "float", "MatrixForm"];
/// Types and rings that hold each number as it is written, or as the nearest double.
const REAL_TYPES: [&str; 19] = [
    "complex",
    "complex128",
    "float",
    "float64",
    "float32",
    "float_",
    "double",
    "longdouble",
    "f8",
    "object",
    "anything",
    "Float64",
    "BigFloat",
    "Rational",
    "QQ",
    "RR",
    "RDF",
    "SR",
    "AA",
];
/// Maple's options that change no entry.
const NEUTRAL_OPTIONS: [&str; 5] =
    ["storage=rectangular", "order=Fortran_order", "order=C_order", "shape=[]", "byrow=FALSE"];

const TRANSPOSES: [&str; 11] = ["'", ".'", ".T", "’", "′", "ᵀ", "^T", "^t", "^{T}", "^⊤", "⊤"];

pub(super) struct Literal<'a> {
    /// Where the list, or the lone number, starts.
    start: Cursor<'a>,
    dialect: Dialect,
    rows: usize,
    columns: usize,
    is_by_columns: bool,
    is_negated: bool,
    /// The least and the largest value of its type, if that holds only integers.
    integers: Option<(i128, i128)>,
}

/// What the arguments of the calls have said.
#[derive(Default)]
struct Arguments {
    /// Rows, then columns.
    sizes: [Option<usize>; 2],
    /// How many sizes have come without a name, and whether two came as one argument.
    unnamed_sizes: usize,
    has_pair: bool,
    is_by_rows: bool,
    is_by_columns: bool,
    integers: Option<(i128, i128)>,
}

/// The range of an integer type such as `int`, `np.uint8` or `Int32`.
fn integer_range(name: &str) -> Option<(i128, i128)> {
    let name = name.to_lowercase();
    if ["zz", "bigint", "integer"].contains(&name.as_str()) {
        return Some((i128::MIN, i128::MAX));
    }
    let bits = match name.trim_start_matches('u').strip_prefix("int")? {
        "" => 64,
        bits => bits.parse().ok().filter(|bits| (8..=64).contains(bits))?,
    };
    Some(if name.starts_with('u') { (0, (1 << bits) - 1) } else { (-(1 << (bits - 1)), (1 << (bits - 1)) - 1) })
}

fn last_part(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

impl Arguments {
    /// Whether `name` is a type whose effect on the entries is known.
    fn add_type(&mut self, name: &str) -> bool {
        let name = last_part(name.trim_matches(['"', '\'']));
        self.integers = self.integers.or(integer_range(name));
        REAL_TYPES.contains(&name) || integer_range(name).is_some()
    }

    fn add_size(&mut self, at: Option<usize>, text: &str) -> bool {
        // NumPy works out a size of -1 from the other.
        if text == "-1" {
            self.unnamed_sizes += 1;
            return self.unnamed_sizes <= 2;
        }
        let at = at.or((self.unnamed_sizes..2).find(|&at| self.sizes[at].is_none()));
        self.unnamed_sizes +=
            usize::from(text.starts_with(|c: char| c.is_ascii_digit()) && at == Some(self.unnamed_sizes));
        let size = text.trim_end_matches('L').parse().ok();
        at.filter(|_| size.is_some()).is_some_and(|at| std::mem::replace(&mut self.sizes[at], size).is_none())
    }

    /// Takes the argument at the cursor, which is not the list.
    fn add(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let (start, mut depth) = (*cursor, 0);
        let length = cursor.rest.find(|c: char| {
            depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
            depth < 0 || depth == 0 && c == ','
        });
        let text: String = cursor.take(length.unwrap_or(cursor.rest.len())).split_whitespace().take(40).collect();
        let pair = |sizes: &'_ str| {
            sizes
                .trim_start_matches('c')
                .strip_prefix('(')?
                .strip_suffix(')')?
                .split_once(',')
                .map(|(a, b)| (a.to_owned(), b.to_owned()))
        };
        let is_known = match text.split_once('=') {
            _ if NEUTRAL_OPTIONS.contains(&text.as_str()) || text == "byrow=F" => true,
            // R's fourth argument.
            None if self.unnamed_sizes == 2 && ["TRUE", "T", "FALSE", "F"].contains(&text.as_str()) => {
                self.is_by_rows = text.starts_with('T');
                true
            }
            None => match pair(&text) {
                Some((rows, columns)) => {
                    self.has_pair = true;
                    self.add_size(Some(0), &rows) && self.add_size(Some(1), &columns)
                }
                None => self.add_size(None, &text) || self.add_type(&text),
            },
            Some(("order", "'F'" | "\"F\"")) => !std::mem::replace(&mut self.is_by_columns, true),
            Some(("order", "'C'" | "\"C\"") | ("tc", "'d'" | "\"d\"")) => true,
            Some(("dtype" | "datatype" | "ring" | "base_ring", name)) => self.add_type(name),
            Some(("nrow" | "nrows", size)) => self.add_size(Some(0), size),
            Some(("ncol" | "ncols", size)) => self.add_size(Some(1), size),
            Some(("dim" | ".Dim" | "shape", sizes)) => pair(sizes)
                .is_some_and(|(rows, columns)| self.add_size(Some(0), &rows) && self.add_size(Some(1), &columns)),
            Some(("byrow", "TRUE" | "T")) => !std::mem::replace(&mut self.is_by_rows, true),
            Some(_) => false,
        };
        if is_known { Ok(()) } else { Err(may_change(start.line, &text)) }
    }

    /// Takes the arguments that follow, and the end of their call.
    fn add_rest(&mut self, cursor: &mut Cursor<'_>, closing: &str) -> Result<()> {
        while cursor.skip_blank().eat(",") && !cursor.skip_blank().rest.starts_with(closing) {
            self.add(cursor)?;
        }
        if cursor.eat(closing) { Ok(()) } else { Err(refuse_sequel(cursor)) }
    }
}

fn may_change(line: usize, text: &str) -> Error {
    refusal!(NotUnderstood, "line {line}: {} is not understood, and may change the entries; leave it out", quoted(text))
}

/// The refusal of what stands at the cursor, after a matrix.
pub(super) fn refuse_sequel(cursor: &mut Cursor<'_>) -> Error {
    let (sequel, line) = (cursor.skip_spaces().rest_of_line(), cursor.line);
    if sequel.starts_with(['\'', '’'])
        || [".'", ".T"].iter().any(|mark| sequel.starts_with(mark))
        || sequel.to_lowercase().contains("transpose")
    {
        return refusal!(
            NotUnderstood,
            "line {line}: the matrix is followed by a transpose, which is not applied; write out the matrix that is meant"
        );
    }
    refusal!(NotUnderstood, "line {line}: {} after the matrix is not understood", quoted(sequel))
}

impl<'a> Literal<'a> {
    /// `None` if no literal starts at the cursor.
    pub(super) fn parse(cursor: &mut Cursor<'a>, imports: &Imports<'_>, reading: &Reading<'_>) -> Result<Option<Self>> {
        let mut dialect =
            Dialect { is_comma_separated: false, is_flat: reading.shape != Shape::Square, is_wrapped: false };
        let mut literal = Self {
            start: *cursor,
            dialect,
            rows: 1,
            columns: 1,
            is_by_columns: false,
            is_negated: false,
            integers: None,
        };
        let mut ahead = *cursor;
        if list::opening(cursor).is_none() && !cursor.rest.starts_with(['"', '\'']) && list::entry(&mut ahead).is_ok() {
            *cursor = ahead;
            return Ok(Some(literal));
        }
        literal.is_negated = cursor.eat("-");
        let (mut arguments, mut closings) = (Arguments::default(), Vec::new());
        let (mut takes_columns, mut is_in_cvxopt, mut reshaping) = (false, false, None);
        while list::opening(cursor.skip_blank()).is_none() {
            let function = cursor.name();
            let name = last_part(function);
            // Only the call around the list itself says what its inner lists are.
            takes_columns = imports.takes_columns(function, cursor.line)?;
            is_in_cvxopt |= takes_columns;
            if name == "reshape" && reshaping.replace(function).is_some() {
                return Ok(None);
            }
            // Julia's type parameters, as in Rational{Int64}.
            let parameters = if cursor.rest.starts_with('{') { cursor.take_until(|c| "[(\n".contains(c)) } else { "" };
            let has_known_parameters = name == "Rational"
                || parameters
                    .split(['{', '}'])
                    .filter(|part| !part.is_empty())
                    .take(1)
                    .all(|part| arguments.add_type(part));
            let is_constructor = CONSTRUCTORS.contains(&name);
            if !has_known_parameters || !(is_constructor || CONVERSIONS.contains(&name) || arguments.add_type(name)) {
                return Ok(None);
            }
            dialect.is_comma_separated |= is_constructor;
            if name == "MatrixForm" && cursor.eat("[") {
                closings.push("]");
            } else if cursor.eat("(") {
                closings.push(")");
                while cursor.skip_blank().rest.starts_with(|c: char| c.is_ascii_digit() || c.is_ascii_uppercase())
                    && !starts_call(cursor)
                {
                    arguments.add(cursor)?;
                    if !cursor.eat(",") {
                        return Ok(None);
                    }
                }
                cursor.eat("data = ");
            } else if !cursor.rest.starts_with('[') || is_constructor || CONVERSIONS.contains(&name) {
                return Ok(None);
            }
            reading.limits.check("nesting", closings.len() as u64)?;
        }
        dialect.is_wrapped = list::is_wrapped(cursor.rest, reading.shape);
        (literal.start, literal.dialect) = (*cursor, dialect);
        let is_from_r = cursor.rest.starts_with("c(");
        let mut ignore = |_: usize, _: &str| Ok(());
        let walk = Walk::over(cursor, dialect, &reading.limits, &mut ignore)?;
        for closing in closings.into_iter().rev() {
            arguments.add_rest(cursor, closing)?;
        }
        // MATLAB's and Julia's function fills by columns, and NumPy's by rows. Only the first takes two sizes.
        if reshaping == Some("reshape") && arguments.has_pair {
            return Err(may_change(literal.start.line, "reshape"));
        }
        let has_shape = arguments.sizes != [None, None];
        let fills_columns =
            is_from_r && !arguments.is_by_rows || reshaping == Some("reshape") || is_in_cvxopt && has_shape;
        // NumPy's order of an array is only that of its memory, unless it is being reshaped.
        arguments.is_by_columns &= reshaping.is_some();
        let mut may_reshape = !has_shape && !is_in_cvxopt;
        while let Some(method) = [".reshape(", ".astype("].into_iter().find(|method| cursor.rest.starts_with(method)) {
            if method == ".reshape(" && !std::mem::take(&mut may_reshape) {
                return Err(refuse_sequel(cursor));
            }
            cursor.take(method.len());
            arguments.add(cursor)?;
            arguments.add_rest(cursor, ")")?;
        }
        (literal.is_by_columns, literal.integers) = (walk.is_by_columns || takes_columns, arguments.integers);
        (literal.rows, literal.columns) = (walk.lengths.rows, walk.lengths.width);
        if literal.is_by_columns {
            std::mem::swap(&mut literal.rows, &mut literal.columns);
        }
        let is_flat = !walk.has_inner_lists && walk.lengths.rows == 1 || reshaping.is_some() && walk.lengths.width == 1;
        literal.reshape(&arguments, is_flat, fills_columns || arguments.is_by_columns)?;
        // A vector is the same either way.
        if literal.rows == 1 || literal.columns == 1 {
            let mut ahead = *cursor;
            *cursor = if TRANSPOSES.iter().any(|mark| ahead.eat(mark)) { ahead } else { *cursor };
        }
        Ok(Some(literal))
    }

    /// Gives a flat list the stated shape. R, MATLAB and cvxopt fill it by columns, and the others by rows.
    fn reshape(&mut self, arguments: &Arguments, is_flat: bool, fills_columns: bool) -> Result<()> {
        let count = self.rows * self.columns;
        let other = |size: usize| count.checked_div(size).unwrap_or(0);
        let (rows, columns) = match arguments.sizes {
            [None, None] if !arguments.is_by_rows => return Ok(()),
            [rows, columns] => (rows.or(columns.map(other)).unwrap_or(count), columns.or(rows.map(other)).unwrap_or(1)),
        };
        if rows.checked_mul(columns) != Some(count) || !is_flat && (rows != self.rows || arguments.is_by_rows) {
            return Err(refusal!(
                Shape,
                "line {}: the stated size {rows}x{columns} is not that of the {count} entries",
                self.start.line
            ));
        }
        (self.rows, self.columns) = (rows, columns);
        self.is_by_columns |= is_flat && fills_columns;
        Ok(())
    }

    pub(super) fn dimensions(&self) -> [u64; 2] {
        [self.rows as u64, self.columns as u64]
    }

    pub(super) fn load(mut self, reading: &mut Reading<'_>) -> Result<Grid> {
        let (mut array, limits, mut at) = (reading.zeros(self.rows as u64, self.columns as u64)?, reading.limits, 0);
        if self.is_negated {
            reading.note(format!("the minus sign before the list on line {} is applied", self.start.line));
        }
        let mut store = |line: usize, word: &str| {
            let (i, j) = if self.is_by_columns {
                (at % self.rows, at / self.rows)
            } else {
                (at / self.columns, at % self.columns)
            };
            let value = reading.entry(word, line, j + 1)?;
            let fits = |(least, largest): (i128, i128)| {
                value.is_int()
                    && (least == i128::MIN || (Rational::from(least)..=Rational::from(largest)).contains(&value))
            };
            if !self.integers.is_none_or(fits) || self.is_negated && self.integers.is_some_and(|(least, _)| least == 0)
            {
                return Err(refusal!(
                    NotUnderstood,
                    "line {line}: the integer type would change {}; leave the type out",
                    quoted(word)
                ));
            }
            (array[(i, j)], at) = (if self.is_negated { -value } else { value }, at + 1);
            Ok(())
        };
        match list::opening(&self.start) {
            Some(_) => Walk::over(&mut self.start, self.dialect, &limits, &mut store).map(|_| ())?,
            None => list::entry(&mut self.start).and_then(|word| store(self.start.line, &word))?,
        }
        Ok(array.into())
    }
}

/// Whether a name with a bracket after it comes next, rather than a size or a ring.
fn starts_call(cursor: &Cursor<'_>) -> bool {
    let mut ahead = *cursor;
    !is_numeric(&cursor.rest[..1]) && !ahead.name().is_empty() && ahead.rest.starts_with(['(', '[', '{'])
}
