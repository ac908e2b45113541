//! Cuts a sheet into the blocks that stand side by side, with blank columns between them.

use super::cut::{Part, Source};
use crate::table::cells::{self, INNER_SEPARATOR};

/// The separator is guessed from this many lines.
const SAMPLE_LINES: usize = 60;
const MOST_PANELS: usize = 20;

/// `None` unless one of the blocks is headed by `vector_name`. Otherwise a blank column may be one of zeros.
pub(super) fn side_by_side<'a>(text: &str, vector_name: &str) -> Option<Vec<Part<'a>>> {
    let sample: Vec<&str> = text.lines().filter(|line| !line.is_empty()).take(SAMPLE_LINES).collect();
    let separator = if text.contains(INNER_SEPARATOR) { INNER_SEPARATOR } else { cells::guess_separator(&sample)? };
    let cells = |line| cells::split(line, Some(separator));
    let is_heading = |cell: &str| cell.trim_end_matches([' ', ':', '=']).eq_ignore_ascii_case(vector_name);
    let vector_column = sample.iter().find_map(|line| cells(line).position(|cell| is_heading(&cell)))?;
    let mut is_used: Vec<bool> = Vec::new();
    for line in text.lines() {
        for (column, cell) in cells(line).enumerate() {
            is_used.resize(is_used.len().max(column + 1), false);
            is_used[column] |= !cell.is_empty();
        }
    }
    let columns: Vec<usize> = (0..is_used.len()).filter(|&column| is_used[column]).collect();
    let panels: Vec<&[usize]> = columns.chunk_by(|left, right| left + 1 == *right).collect();
    if !(2..=MOST_PANELS).contains(&panels.len()) {
        return None;
    }
    let part = |panel: &[usize]| {
        let mut part = Part { line: 1, source: Source::Printout, ..Part::default() };
        for line in text.lines() {
            let row: Vec<_> = cells(line).skip(panel[0]).take(panel.len()).collect();
            let filled: Vec<_> = row.iter().filter(|cell| !cell.is_empty()).collect();
            match filled[..] {
                [] => {}
                [title] if part.text.trim().is_empty() && title.as_ref() == "M" => part.name = "M".into(),
                _ => part.text += &joined(&row, separator),
            }
            part.text.push('\n');
        }
        if panel.contains(&vector_column) {
            part.name = vector_name.into();
        }
        part
    };
    Some(panels.into_iter().map(part).collect())
}

fn joined(cells: &[impl AsRef<str>], separator: char) -> String {
    let written = |cell: &str| {
        if cell.contains([separator, ',']) && separator != INNER_SEPARATOR {
            format!("\"{cell}\"")
        } else {
            cell.into()
        }
    };
    let cells: Vec<String> = cells.iter().map(|cell| written(cell.as_ref())).collect();
    // A lone column would leave no separator, which also tells what a comma in a number means.
    cells.join(&separator.to_string()) + if cells.len() == 1 && separator == ';' { ";" } else { "" }
}
