//! A matrix as MATLAB or Octave shows it: perhaps with a common factor, and in groups of columns.

use super::number::is_numeric;
use super::{numbered_lines, quoted};
use crate::reading::{Array, Reading};
use crate::{Result, error};

/// Rows of words, with their line numbers.
type Rows<'a> = Vec<(usize, Vec<&'a str>)>;

pub(super) fn recognises(text: &str) -> bool {
    numbered_lines(text).take(8).any(|(_, line)| common_factor(line).is_some() || column_range(line).is_some())
}

/// `1.0e+03 *`
fn common_factor(line: &str) -> Option<&str> {
    line.strip_suffix('*').map(str::trim).filter(|factor| is_numeric(factor))
}

/// `Columns 1 through 7`, `Columns 8 and 9:` or `Column 8`.
fn column_range(line: &str) -> Option<(usize, usize)> {
    match line.strip_prefix("Column")?.trim_end_matches(':').split_whitespace().collect::<Vec<_>>()[..] {
        [only] => only.parse().ok().map(|only| (only, only)),
        ["s", first, "through" | "and", last] => first.parse().ok().zip(last.parse().ok()),
        _ => None,
    }
}

pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Array> {
    let mut factor = None;
    // Each group of columns, with the line and the range of its heading.
    let mut groups: Vec<(usize, Option<_>, Rows<'_>)> = Vec::new();
    for (number, line) in numbered_lines(text).filter(|(_, line)| !line.starts_with(">>")) {
        if let Some(range) = column_range(line) {
            groups.push((number, Some(range), Vec::new()));
        } else if let Some(word) = common_factor(line).filter(|_| factor.is_none() && groups.is_empty()) {
            factor = Some(reading.number(word).map_err(|error| error.at(format!("line {number}")))?);
        } else if line.split_whitespace().next().is_some_and(is_numeric) {
            if groups.is_empty() {
                groups.push((number, None, Vec::new()));
            }
            groups.last_mut().expect("there is a group").2.push((number, line.split_whitespace().collect()));
        } else if !groups.is_empty() {
            return Err(error!("line {number}: {} is not a row of the matrix; paste one matrix only", quoted(line)));
        }
    }
    let mut rows: Rows<'_> = Vec::new();
    for (number, range, group) in groups {
        let (done, width) =
            (rows.first().map_or(0, |(_, row)| row.len()), group.first().map_or(0, |(_, row)| row.len()));
        if range.is_some_and(|range| range != (done + 1, done + width))
            || group.iter().any(|(_, row)| row.len() != width)
        {
            return Err(error!("line {number}: the rows below do not all hold the next columns, from {} on", done + 1));
        }
        if rows.is_empty() {
            rows = group;
        } else if group.len() == rows.len() {
            rows.iter_mut().zip(group).for_each(|((_, row), (_, more))| row.extend(more));
        } else {
            return Err(error!(
                "line {number}: these columns have {} rows, but the first have {}",
                group.len(),
                rows.len()
            ));
        }
    }
    let mut array = reading.rows(&rows)?;
    if let Some(factor) = factor {
        reading.notes.push("the common factor is applied; a display rounds, so saving the matrix is safer".into());
        array.iter_mut().for_each(|entry| *entry *= &factor);
    }
    Ok(array)
}
