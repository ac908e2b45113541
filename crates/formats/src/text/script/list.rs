//! Walks over a list of numbers, or of rows of them, in any kind of brackets.
//!
//! It keeps nothing. A first walk finds the shape, and a second one hands out the entries.

use super::cursor::Cursor;
use crate::error::{Error, Result, quoted, refusal};
use crate::limits::Limits;
use crate::number::{is_numeric, not_a_number, truncated};
use crate::reading::RowLengths;
use crate::shape::Shape;
use std::borrow::Cow;

const BRACKETS: [(&str, char); 7] =
    [("[", ']'), ("{", '}'), ("c(", ')'), ("rbind(", ')'), ("cbind(", ')'), ("<", '>'), ("(", ')')];
/// Calls that make a number from one or two written ones.
const NUMBER_TYPES: [&str; 9] = ["Fraction", "Rational", "Decimal", "Integer", "Float", "float", "mpf", "sym", "big"];

/// Takes each entry with its line.
pub(super) type Visit<'v> = &'v mut dyn FnMut(usize, &str) -> Result<()>;

/// What the surroundings of a list say about its language.
#[derive(Clone, Copy, Default)]
pub(super) struct Dialect {
    /// As in Python: only commas separate, and `//` rounds down.
    pub(super) is_comma_separated: bool,
    /// A flat list may go on over several lines after a comma.
    pub(super) is_flat: bool,
    /// It does so without one, as NumPy prints it.
    pub(super) is_wrapped: bool,
}

pub(super) struct Walk<'w> {
    dialect: Dialect,
    limits: &'w Limits,
    visit: Visit<'w>,
    pub(super) lengths: RowLengths,
    /// Whether the rows that it counted are the columns of the matrix.
    pub(super) is_by_columns: bool,
    pub(super) has_inner_lists: bool,
    has_floor_division: bool,
}

/// What stood between the items of one list.
#[derive(Clone, Copy, Default)]
struct Separators {
    commas: bool,
    spaces: bool,
    bars: bool,
    rows: bool,
}

pub(super) fn opening(cursor: &Cursor<'_>) -> Option<(&'static str, char)> {
    BRACKETS.into_iter().find(|(opening, _)| cursor.rest.starts_with(opening))
}

/// Whether the list at the start of `text` is one row that NumPy has broken into lines, and no rows of a matrix.
///
/// NumPy fills each line but the last, to nearly 75 characters unless it is told otherwise.
pub(super) fn is_wrapped(text: &str, shape: Shape) -> bool {
    const LEAST_FULL_LINE: usize = 50;
    let Some(inner) = text.strip_prefix('[') else { return false };
    let inner = &inner[..inner.find(['[', ']', ';', ',', '%', '#']).unwrap_or(0)];
    if !text[1 + inner.len()..].starts_with(']') {
        return false;
    }
    let lengths: Vec<usize> = inner.lines().map(|line| line.split_whitespace().count()).collect();
    let [full @ .., last] = &lengths[..] else { return false };
    let Some(&first) = full.first().filter(|&&first| first > 1 && full.iter().all(|&length| length == first)) else {
        return false;
    };
    let is_long = inner.find('\n').is_some_and(|end| end >= LEAST_FULL_LINE);
    let is_short = (1..first).contains(last);
    let is_wanted = shape == Shape::Vector(Some(lengths.iter().sum()));
    is_short && (is_long || is_wanted) || *last == first && is_long && is_wanted
}

fn unclear_brackets() -> Error {
    refusal!(Ambiguous, "these inner brackets may be columns or a third dimension; write the matrix by rows")
}

impl<'w> Walk<'w> {
    /// Walks over the list that starts at the cursor.
    pub(super) fn over(
        cursor: &mut Cursor<'_>,
        dialect: Dialect,
        limits: &'w Limits,
        visit: Visit<'w>,
    ) -> Result<Self> {
        let depth =
            cursor.rest.chars().take(limits.nesting.saturating_add(1)).take_while(|c| "[{".contains(*c)).count();
        limits.check("nesting", depth as u64)?;
        let is_by_columns = cursor.rest.starts_with("cbind");
        let mut walk = Self {
            dialect,
            limits,
            visit,
            lengths: RowLengths::default(),
            is_by_columns,
            has_inner_lists: false,
            has_floor_division: false,
        };
        let place = |error: Error, cursor: &Cursor<'_>| {
            if error.to_string().starts_with("line ") { error } else { error.on_line(cursor.line) }
        };
        walk.list(cursor, 1).map_err(|error| place(error, cursor))?;
        Ok(walk)
    }

    fn list(&mut self, cursor: &mut Cursor<'_>, depth: u64) -> Result<Separators> {
        self.limits.check("nesting", depth)?;
        let (opened_at, (opening, closing)) = (cursor.line, opening(cursor).expect("a list starts here"));
        cursor.take(opening.len());
        let (mut between, mut inner) = (Separators::default(), Separators::default());
        let (mut row_line, mut length, mut lists, mut entries) = (opened_at, 0, 0, 0);
        // What has come since the last item.
        let (mut has_comma, mut has_break) = (false, false);
        loop {
            let Some(next) = cursor.skip_spaces().rest.chars().next() else {
                return Err(refusal!(NotUnderstood, "the bracket opened on line {opened_at} is not closed"));
            };
            // Outside MATLAB and Julia, a line break within a row means nothing.
            let is_row_break = next == '\n'
                && depth == 1
                && opening == "["
                && !self.dialect.is_comma_separated
                && !(self.dialect.is_flat && has_comma || self.dialect.is_wrapped);
            let is_column_break = next == '|' && closing == '>' && between.commas;
            if (next == ';' || next == closing || is_row_break || is_column_break) && length > 0 {
                between.rows |= next != closing;
                self.is_by_columns |= is_column_break;
                self.lengths.add(row_line, std::mem::take(&mut length))?;
                self.limits.check("order", self.lengths.rows as u64)?;
            }
            match next {
                _ if next == closing => break,
                ';' if cursor.rest.starts_with(";;") => {
                    return Err(refusal!(
                        Ambiguous,
                        "\";;\" joins columns, which is not read; write the matrix by rows"
                    ));
                }
                ',' if has_comma => return Err(refusal!(Entry, "an entry is missing between two commas")),
                ',' | ';' | '\n' | '|' if next != '|' || closing == '>' => {
                    cursor.take(1);
                    (has_comma, has_break) =
                        (has_comma || next == ',' || next == '|', has_break || next == ';' || next == '\n');
                    between.bars |= next == '|';
                    between.commas |= next == ',';
                    continue;
                }
                '.' if cursor.rest.starts_with("...") => {
                    if depth > 1 || lists > 0 || self.dialect.is_comma_separated || cursor.rest[3..].starts_with(',') {
                        return Err(truncated());
                    }
                    cursor.take_until(|c| c == '\n');
                    cursor.eat("\n");
                    continue;
                }
                _ if self::opening(cursor).is_some() => {
                    let found = self.list(cursor, depth + 1)?;
                    // Side by side, as in [[1, 3] [2, 4]] or [[1 2], [3 4]], inner lists need not be rows.
                    if found.rows || lists > 0 && (!has_comma && !has_break || has_comma && found.spaces) {
                        return Err(unclear_brackets());
                    }
                    inner = Separators {
                        commas: inner.commas | found.commas,
                        bars: inner.bars | found.bars,
                        spaces: inner.spaces | found.spaces,
                        rows: false,
                    };
                    lists += 1;
                }
                _ => {
                    between.spaces |= length > 0 && !has_comma;
                    row_line = if length == 0 { cursor.line } else { row_line };
                    let word = entry(cursor)?;
                    self.has_floor_division |= word.contains("//");
                    (self.visit)(cursor.line, &word)?;
                    (length, entries) = (length + 1, entries + 1);
                    if length - 1 == self.limits.order {
                        self.check_long_list(cursor.rest, closing, depth == 1 && !between.spaces && !between.rows)?;
                    }
                }
            }
            (has_comma, has_break) = (false, false);
        }
        cursor.take(1);
        if lists > 0 && (entries > 0 || depth > 1) {
            return Err(refusal!(
                NotUnderstood,
                "the brackets do not form a matrix: numbers and lists are mixed, or nested too deep"
            ));
        }
        self.has_inner_lists |= lists > 0;
        let is_comma_separated =
            self.dialect.is_comma_separated || lists > 0 && between.commas || closing != ']' && between.commas;
        if is_comma_separated && (between.spaces || inner.spaces) {
            return Err(refusal!(NotUnderstood, "a comma is missing between two entries, or they form an expression"));
        }
        if is_comma_separated && self.has_floor_division && depth == 1 {
            return Err(refusal!(
                Ambiguous,
                "\"//\" makes a fraction in Julia, but rounds down in Python; write the fraction with one slash"
            ));
        }
        // In Maple a comma goes down and a bar goes across.
        if closing == '>' && lists > 0 {
            if between.commas && inner.commas || between.bars && inner.bars {
                return Err(unclear_brackets());
            }
            self.is_by_columns = between.bars;
        }
        Ok(between)
    }

    /// A flat list with commas may hold a whole matrix, whose shape comes after it. Its commas tell its length.
    fn check_long_list(&self, rest: &str, closing: char, may_be_whole: bool) -> Result<()> {
        let commas = || rest.split(closing).next().unwrap_or("").bytes().filter(|&byte| byte == b',').count();
        let length = self.limits.order + 1;
        self.limits.check("order", if may_be_whole { (length + commas()).isqrt() } else { length } as u64)
    }
}

/// One number: bare, in quotes, or as `Fraction(1, 2)`, `np.float64(0.5)` and the like.
pub(super) fn entry<'a>(cursor: &mut Cursor<'a>) -> Result<Cow<'a, str>> {
    if let Some(text) = cursor.string() {
        return if is_numeric(text) { Ok(text.into()) } else { Err(not_a_number(text)) };
    }
    let word = cursor.take_until(|c| {
        c.is_whitespace() || matches!(c, ',' | ';' | '[' | ']' | '{' | '}' | '(' | ')' | '<' | '>' | '|' | '#')
    });
    // Julia allows spaces around the slashes of a fraction.
    if let Some(rest) = cursor.rest.strip_prefix(" // ").filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit())) {
        let (length, denominator) =
            (cursor.rest.len() - rest.len(), rest.split([' ', ',', ';', ']', '\r', '\n']).next().unwrap_or(rest));
        if is_numeric(word) && is_numeric(denominator) {
            cursor.take(length + denominator.len());
            return Ok(format!("{word}//{denominator}").into());
        }
    }
    if !cursor.rest.starts_with('(') {
        // R marks an integer with L.
        return match word.strip_suffix('L').unwrap_or(word) {
            number if is_numeric(number) => Ok(number.into()),
            "" => Err(refusal!(NotUnderstood, "{} is not expected here", quoted(cursor.rest_of_line()))),
            _ => Err(not_a_number(word)),
        };
    }
    let (sign, function) = word.split_at(usize::from(word.starts_with('-')));
    let function = function.rsplit('.').next().unwrap_or(function);
    let is_fraction = function == "Fraction" || function == "Rational";
    cursor.take(1);
    let text = cursor.take_until(|c| "()]\n".contains(c));
    let arguments: Vec<&str> = text.splitn(3, ',').map(|argument| argument.trim().trim_matches(['\'', '"'])).collect();
    let is_integer = |word: &&str| word.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
    let keeps_value = match function {
        "float64" | "float32" => true,
        "int64" | "int32" | "int" | "Integer" => arguments.iter().all(is_integer),
        _ => NUMBER_TYPES.contains(&function),
    };
    let number = format!("{sign}{}", arguments.join("/")).replace("--", "");
    if !(keeps_value && cursor.eat(")") && (arguments.len() == 1 || is_fraction) && is_numeric(&number)) {
        return Err(refusal!(
            NotUnderstood,
            "{} starts an expression, and expressions are not evaluated",
            quoted(word)
        ));
    }
    Ok(number.into())
}
