//! Finds the matrix in a grid of cells, among titles, headers, labels and empty margins.
//!
//! Every cell is accounted for, in five steps. `rows` sorts the cells into numbers, words and others.
//! `layout` finds the `body` and its header, and `labelling` its labels and any q. `margins` asks whether numbers
//! at the edge are entries. Only then are the entries built, so a refusal costs little memory.
//!
//! ```text
//! Example 2      a caption: left out with a note
//! eq,x1,x2       the header
//! 1,4,-1         a label that counts up, and a row of the matrix
//! 2,3,5
//! ```

mod body;
pub(crate) mod cells;
mod decimal;
mod headings;
mod labelling;
mod layout;
mod margins;
mod named;
mod notation;
pub(crate) mod rows;
pub(crate) mod triplets;
mod vector;

use crate::error::{Result, refusal};
use crate::findings::{Choice, Variable};
use crate::grid::{Array, Grid};
use crate::number::not_a_number;
use crate::reading::{Reading, at_entry};
use crate::shape::Shape;
use cells::Kind;
use fractions::Rational;
use layout::Layout;
use notation::{Shown, Usage};
use rows::{Row, Style};
use std::borrow::Cow;

/// Reads the lines, which come with their numbers and without comments.
pub(crate) fn read<'a>(
    lines: impl Iterator<Item = (usize, Cow<'a, str>)> + Clone,
    style: Style,
    reading: &mut Reading<'_>,
) -> Result<Grid> {
    if let Some(array) = triplets::read_under_header(lines.clone(), style, reading) {
        return array;
    }
    let mut rows = rows::collect(lines, style, &reading.limits)?;
    named::mark(&mut rows, reading.shape);
    let (mut layout, headers) = Layout::find(&rows, style, reading)?;
    labelling::take_labels(&mut layout, headers, reading)?;
    refuse_words(&layout)?;
    margins::settle(&mut layout, style, reading)?;
    let array = entries(&layout, style, reading)?;
    reading.findings.labels = std::mem::take(&mut layout.labels);
    if let Some((vector, rest)) = layout.split_names.take() {
        let variable = |name: String| Variable { summary: name.clone(), name };
        let (taken, other) = if reading.shape == Shape::Square { (rest, vector) } else { (vector, rest) };
        reading.findings.choice =
            Some(Choice { taken: variable(taken), others: vec![variable(other)], was_named: false });
    }
    layout.captions.apply(array).map(Grid::from)
}

/// Names the first cell that is no number. That says more than the shape which it spoils.
fn refuse_words(layout: &Layout<'_>) -> Result<()> {
    for row in &layout.body {
        if let Some(&column) = layout.columns.iter().find(|&&column| row.kind(column) != Kind::Number) {
            return Err(at_entry(not_a_number(&row.cell(column)), row.line, column + 1));
        }
    }
    Ok(())
}

fn entries(layout: &Layout<'_>, style: Style, reading: &mut Reading<'_>) -> Result<Array> {
    let (rows, columns) = (layout.body.len() as u64, layout.columns.len() as u64);
    reading.check_shape(&[rows, columns]).map_err(|error| margins::explain_shape(error, layout))?;
    let mark = decimal::find_mark(layout, style, reading)?;
    let mut array = reading.zeros(rows, columns)?;
    let mut usage = Usage::default();
    for (row, mut entries) in layout.body.iter().zip(array.rows_mut()) {
        let cells: Vec<Cow<'_, str>> = row.cells().collect();
        refuse_spaced_thousands(row, &cells, style)?;
        for (entry, &column) in entries.iter_mut().zip(&layout.columns) {
            if cells[column] == "0" {
                continue;
            }
            let shown = Shown::of(&cells[column]);
            usage.add(&cells[column], shown, row.line)?;
            // Between spaces, a lone percent sign may as well start a comment.
            let is_share = |&column: &usize| Shown::of(&cells[column]).is_percent || cells[column] == "0";
            if shown.is_percent && style.separator.is_none() && !layout.columns.iter().take(2).all(is_share) {
                return Err(at_entry(not_a_number(&cells[column]), row.line, column + 1));
            }
            let cell = decimal::with_point(shown.digits, mark);
            // Julia and R show the zeros of a structured matrix as dots, under a line with its size.
            if layout.captions.size.is_some() && cells::is_dot(&cell) {
                continue;
            }
            *entry = match cells::mixed_fraction(&cell) {
                Some(fraction) => reading.entry(&fraction, row.line, column + 1)?,
                None => reading.entry(&cell, row.line, column + 1)?,
            };
            if shown.is_negated {
                *entry = -&*entry;
            }
            if shown.is_percent {
                *entry /= Rational::from(100);
            }
        }
    }
    let note = usage.finish(|| [layout.row_cells(0), layout.column_cells(layout.columns[0])])?;
    reading.findings.notes.extend(note);
    Ok(array)
}

/// Between spaces, `1 000` may be one number.
fn refuse_spaced_thousands(row: &Row<'_>, cells: &[Cow<'_, str>], style: Style) -> Result<()> {
    let whole_digits = |cell: &str| cell.bytes().take_while(u8::is_ascii_digit).count();
    let is_group = |pair: &&[Cow<'_, str>]| {
        pair[1].starts_with('0') && whole_digits(&pair[1]) == 3 && whole_digits(pair[0].trim_start_matches('-')) < 3
    };
    match cells.windows(2).find(is_group).filter(|_| style.separator.is_none()) {
        Some(pair) => {
            Err(refusal!(Ambiguous, "line {}: \"{} {}\" may be one number or two", row.line, pair[0], pair[1]))
        }
        None => Ok(()),
    }
}
