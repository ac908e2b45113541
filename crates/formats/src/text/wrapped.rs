//! Joins a printout that was too wide for the screen, and came in groups of columns.
//!
//! MATLAB and Octave head each group with `Columns 1 through 7`. pandas and R repeat the labels of the
//! rows under a new header, and R starts each line of a vector with the index of its first entry.

use crate::error::{Result, quoted, refusal};
use crate::limits::Limits;
use crate::number::is_numeric;
use crate::table::rows::Origin;

/// A group's heading comes within this many lines of the start.
const FIRST_LINES: usize = 10;

type Joined = Vec<(usize, String)>;

/// The lines with each row in one piece, or `None` if the printout is not wrapped.
pub(super) fn join<'a>(
    lines: impl Iterator<Item = (usize, &'a str)> + Clone,
    limits: &Limits,
) -> Result<Option<(Joined, Origin)>> {
    let lines = lines
        .map(|(number, line)| (number, line.trim_end().trim_end_matches(" \\")))
        .filter(|(_, line)| !line.is_empty());
    if lines.clone().take(FIRST_LINES).any(|(_, line)| column_range(line).is_some()) {
        return join_column_groups(lines, limits).map(|joined| Some((joined, Origin::Display)));
    }
    if let Some(joined) = join_vector(lines.clone()) {
        return Ok(Some((joined, Origin::Display)));
    }
    Ok(join_frames(lines, limits)?.map(|joined| (joined, Origin::Text)))
}

/// `Columns 1 through 7`, `Columns 8 and 9:` or `Column 8`.
fn column_range(line: &str) -> Option<(usize, usize)> {
    match line.trim().strip_prefix("Column")?.trim_end_matches(':').split_whitespace().take(5).collect::<Vec<_>>()[..] {
        [only] => only.parse().ok().map(|only| (only, only)),
        ["s", first, "through" | "and", last] => first.parse().ok().zip(last.parse().ok()),
        _ => None,
    }
}

fn first_word(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or("")
}

/// R's `[1] -1 2` and `[3] -3`, if each index follows from the entries before it.
fn join_vector<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Option<Joined> {
    let (mut joined, mut entries, mut count) = (Joined::new(), None, 0);
    for (number, line) in lines {
        match line.trim_start().strip_prefix(&format!("[{}] ", count + 1)) {
            Some(rest) => {
                entries.get_or_insert((number, String::new())).1.extend([" ", rest]);
                count += rest.split_whitespace().count();
            }
            None if count == 0 && crate::captions::is_statement(line) => joined.push((number, line.into())),
            None if crate::lines::after_prompt(line.trim()) == Some("") || line == ">" => {}
            None => return None,
        }
    }
    joined.push(entries?);
    Some(joined)
}

fn join_column_groups<'a>(lines: impl Iterator<Item = (usize, &'a str)>, limits: &Limits) -> Result<Joined> {
    let mut lines = lines.peekable();
    let mut joined = Joined::new();
    while let Some((number, line)) = lines.next_if(|(_, line)| column_range(line).is_none()) {
        if is_numeric(first_word(line)) && !crate::captions::is_statement(line) {
            return Err(refusal!(NotUnderstood, "line {number}: these numbers stand above the first group of columns"));
        }
        joined.push((number, line.into()));
    }
    let (start, mut done, mut height) = (joined.len(), 0, None);
    while let Some((heading, (first, last))) =
        lines.peek().and_then(|(number, line)| Some((*number, column_range(line)?)))
    {
        lines.next();
        let mut rows = 0;
        while let Some((number, line)) =
            lines.next_if(|(_, line)| is_numeric(first_word(line)) || first_word(line) == "*")
        {
            if first != done + 1 || done + line.split_whitespace().count() != last {
                return Err(refusal!(
                    Shape,
                    "line {heading}: the rows below do not all hold the next columns, from {} on",
                    done + 1
                ));
            }
            match joined.get_mut(start + rows) {
                Some((_, row)) => row.extend([" ", line]),
                None => joined.push((number, line.into())),
            }
            rows += 1;
            limits.check("order", rows.max(last) as u64).map_err(|error| error.on_line(number))?;
        }
        let expected = *height.get_or_insert(rows);
        if rows != expected || rows == 0 {
            return Err(refusal!(
                Shape,
                "line {heading}: these columns have {rows} rows, but the first have {expected}"
            ));
        }
        done = last;
    }
    match lines.find(|(_, line)| crate::lines::after_prompt(line.trim()) != Some("")) {
        Some((number, line)) => Err(refusal!(
            NotUnderstood,
            "line {number}: {} is not a row of the matrix; paste one matrix only",
            quoted(line)
        )),
        None => Ok(joined),
    }
}

fn join_frames<'a>(lines: impl Iterator<Item = (usize, &'a str)> + Clone, limits: &Limits) -> Result<Option<Joined>> {
    let words = |line: &str| line.split_whitespace().count();
    // A header is indented past the labels, and has one word less than the row below it.
    let is_header =
        |line: &str, below: &str| line.starts_with(' ') && !below.starts_with(' ') && words(line) + 1 == words(below);
    let pairs = lines.clone().zip(lines.clone().skip(1));
    let mut headers = pairs.enumerate().filter(|(_, ((_, line), (_, below)))| is_header(line, below)).map(|(at, _)| at);
    let may_be_frame = lines.clone().take(FIRST_LINES).any(|(_, line)| line.starts_with(' '));
    let Some(start) = may_be_frame.then(|| headers.next()).flatten().filter(|&start| start < FIRST_LINES) else {
        return Ok(None);
    };
    let Some(height) = headers.next().map(|second| second - start) else { return Ok(None) };
    limits.check("order", height as u64 - 1)?;
    let mut lines = lines.peekable();
    let mut joined: Joined = lines.by_ref().take(start + height).map(|(number, line)| (number, line.into())).collect();
    while let Some((heading, header)) = lines.next_if(|(_, line)| line.starts_with(' ')) {
        // With the label blanked out of each row, the columns stay under their headings.
        let widest = joined[start..].iter().map(|(_, row)| row.chars().count()).max().unwrap_or(0);
        let append = |row: &mut String, more: &str| *row += &(" ".repeat(widest - row.chars().count()) + more);
        append(&mut joined[start].1, header);
        for (_, row) in &mut joined[start + 1..] {
            let label = first_word(row).to_owned();
            let Some((_, line)) =
                lines.next_if(|(_, line)| first_word(line) == label && words(line) == words(header) + 1)
            else {
                return Err(refusal!(
                    Shape,
                    "line {heading}: the rows below this header are not those of the first one; paste one matrix only"
                ));
            };
            append(row, &line.replacen(&label, &" ".repeat(label.chars().count()), 1));
        }
        limits.check("order", words(&joined[start].1) as u64).map_err(|error| error.on_line(heading))?;
    }
    joined.extend(lines.take(FIRST_LINES + 1).map(|(number, line)| (number, line.into())));
    match joined.get(start + height + FIRST_LINES) {
        Some((number, _)) => {
            Err(refusal!(NotUnderstood, "line {number}: too much follows the matrix; paste one matrix only"))
        }
        None => Ok(Some(joined)),
    }
}
