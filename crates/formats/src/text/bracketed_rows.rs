//! Printouts with brackets around each row: Sage, Maple, SymPy and MATLAB's symbolic matrices.

use crate::captions::{self, Captions, Position};
use crate::error::{Result, quoted, refusal};
use crate::grid::Grid;
use crate::lines::{numbered_lines, without_comment};
use crate::reading::{Reading, RowLengths};
use crate::table::rows::is_decoration;

const OPENING: [char; 9] = ['[', '(', '⎡', '⎢', '⎣', '⎛', '⎜', '⎝', '│'];
const CLOSING: [char; 9] = [']', ')', '⎤', '⎥', '⎦', '⎞', '⎟', '⎠', '│'];
/// The first row comes within this many lines of the start.
const FIRST_LINES: usize = 12;

/// What is between the brackets, and whether Maple's `M :=` stands before them.
fn row(line: &str) -> Option<(&str, bool)> {
    let (name, rest) = line.split_at(line.find(OPENING)?);
    let inner = rest.strip_prefix(OPENING)?.strip_suffix(CLOSING)?;
    let is_named = captions::is_naming(name);
    let is_flat = !inner.bytes().any(|byte| matches!(byte, b'[' | b']' | b'(' | b')' | b';'))
        && (inner.is_ascii() || !inner.contains('│'));
    (is_flat && (name.is_empty() || is_named) && !captions::is_statement(rest)).then_some((inner, is_named))
}

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    numbered_lines(text)
        .map(|(number, line)| (number, without_comment(line).trim()))
        .filter(|(_, line)| !line.is_empty())
}

pub(super) fn recognises(text: &str) -> bool {
    let first: Vec<&str> = lines(text).take(FIRST_LINES).map(|(_, line)| line).collect();
    let Some(start) = first.iter().position(|line| row(line).is_some()) else { return false };
    let is_bare = |line: &str| row(line).is_some_and(|(_, is_named)| !is_named);
    let is_closed = |line: &&str| line.matches(OPENING).count() <= line.matches(CLOSING).count() || is_decoration(line);
    first[..start].iter().all(is_closed)
        && is_bare(first[start])
        && first.get(start + 1).is_some_and(|line| row(line).is_some())
}

/// Sage marks the blocks of a matrix by bars.
fn entries(inner: &str) -> impl Iterator<Item = &str> {
    let has_commas = inner.contains(',');
    let is_separator = move |c: char| if has_commas { c == ',' } else { c.is_whitespace() || c == '|' };
    inner.split(is_separator).map(str::trim).filter(move |entry| has_commas || !entry.is_empty())
}

pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Grid> {
    let (mut captions, mut lengths, mut rows) = (Captions::default(), RowLengths::default(), Vec::new());
    let (mut has_ended, mut names) = (false, 0);
    for (number, line) in lines(text) {
        let Some((inner, is_named)) = row(line) else {
            has_ended = !rows.is_empty();
            if !is_decoration(line) {
                captions.add(number, line, if has_ended { Position::Below } else { Position::Above }, reading)?;
            }
            continue;
        };
        names += usize::from(is_named);
        if has_ended || names > 1 {
            return Err(refusal!(
                NotUnderstood,
                "line {number}: {} is apart from the rows above; paste one matrix only",
                quoted(line)
            ));
        }
        if !inner.trim().is_empty() && !is_decoration(inner) {
            lengths.add(number, entries(inner).count())?;
            reading
                .limits
                .check("order", lengths.rows.max(lengths.width) as u64)
                .map_err(|error| error.on_line(number))?;
            rows.push((number, inner));
        }
    }
    let mut array = reading.zeros(lengths.rows as u64, lengths.width as u64)?;
    for (i, (number, inner)) in rows.into_iter().enumerate() {
        for (j, word) in entries(inner).enumerate() {
            array[(i, j)] = reading.entry(word, number, j + 1)?;
        }
    }
    captions.apply(array).map(Grid::from)
}
