//! A sparse matrix as MATLAB, Octave or SciPy prints it, with lines like `(2,1)  -3`.

use crate::captions::{Captions, Position};
use crate::error::{Result, refusal};
use crate::grid::Grid;
use crate::lines::{after_prompt, numbered_lines, without_comment};
use crate::number::truncated;
use crate::reading::Reading;
use crate::table::triplets::{Triplet, assemble, not_a_triplet};

/// The first entry comes within this many lines of the start.
const FIRST_LINES: usize = 12;

/// The indices and the value, and whether it is spelt as SciPy does, which counts from 0.
fn entry(line: &str) -> Option<(u64, u64, &str, bool)> {
    let (indices, rest) = line.strip_prefix('(')?.split_once(')')?;
    let (row, column) = indices.split_once(',')?;
    let value = rest.trim().strip_prefix("->").unwrap_or(rest).trim();
    let is_scipy = column.starts_with(' ') && !rest.contains("->");
    Some((row.trim().parse().ok()?, column.trim().parse().ok()?, value, is_scipy))
        .filter(|_| !value.is_empty() && !value.starts_with([',', ')', ']']))
}

pub(super) fn recognises(text: &str) -> bool {
    numbered_lines(text).take(FIRST_LINES).any(|(_, line)| entry(line).is_some())
}

/// The number that follows `key`.
fn number_after(line: &str, key: &str) -> Option<u64> {
    line.split_once(key)?.1.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Grid> {
    let lines = numbered_lines(text).map(|(number, line)| (number, without_comment(line).trim()));
    let mut lines = lines.filter(|(_, line)| !line.is_empty() && after_prompt(line) != Some("")).peekable();
    let (mut captions, mut stated_count) = (Captions::default(), None);
    while let Some((number, line)) = lines.next_if(|(_, line)| entry(line).is_none()) {
        let octave =
            || Some((number_after(line, "(rows = ")?, number_after(line, "cols = ")?, number_after(line, "nnz = ")?));
        let scipy = || {
            Some((
                number_after(line, "shape (")?,
                number_after(line.split_once("shape (")?.1, ", ")?,
                number_after(line, "with ")?,
            ))
        };
        if let Some((rows, columns, count)) = octave().or_else(scipy) {
            (captions.size, stated_count) = (Some((number, rows, columns)), Some((number, count)));
        } else if !(line.starts_with('<') && line.contains("sparse") || line.starts_with("Coords")) {
            captions.add(number, line, Position::Above, reading)?;
            stated_count = stated_count.or(number_after(line, "matrix (").map(|count| (number, count)));
        }
    }
    let is_scipy = lines.peek().and_then(|(_, line)| entry(line)).is_some_and(|entry| entry.3);
    let triplets = lines.map(|(line, text)| match entry(text) {
        Some((row, column, value, _)) => Ok(Triplet { line, row, column, value: value.into() }),
        None if text.starts_with([':', '⋮']) => Err(truncated().on_line(line)),
        None => Err(not_a_triplet(line, text)),
    });
    let count = triplets.clone().try_fold(0, |count, triplet| triplet.map(|_| count + 1))?;
    if let Some((line, stated)) = stated_count.filter(|(_, stated)| *stated != count) {
        return Err(refusal!(Damaged, "line {line} announces {stated} entries, but {count} follow"));
    }
    // Without SciPy's heading, a person may have typed the same spelling and counted from 1.
    let first_index = (!is_scipy || captions.size.is_some()).then_some(u64::from(!is_scipy));
    assemble(triplets, first_index, &captions, reading)
}
