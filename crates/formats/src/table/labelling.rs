//! Takes the labels out of the body of a table, and pairs its columns with its rows.

use super::cells::Kind;
use super::headings::{heads_an_index, refuse_total};
use super::layout::{Header, Layout};
use super::vector;
use crate::error::{Result, refusal};
use crate::labels::{self, Labels};
use crate::number::not_a_number;
use crate::options::Margins;
use crate::reading::Reading;
use crate::shape::Shape;

/// No table has more columns of labels that matter.
const MOST_LEVELS: usize = 4;

pub(super) fn take_labels(layout: &mut Layout<'_>, mut headers: Vec<Header>, reading: &mut Reading<'_>) -> Result<()> {
    let first = layout.columns[0];
    take_words(layout, headers.is_empty(), reading)?;
    let words = layout.label_columns.first().map_or(Vec::new(), |&column| layout.column_cells(column));
    vector::separate(layout, headers.first(), &words, reading)?;
    if layout.columns.len() > 1 && layout.columns[0] == first && has_index(layout, &headers, reading)? {
        layout.label_columns.insert(0, layout.columns.remove(0));
    }
    let levels = layout.label_columns.iter().take(MOST_LEVELS);
    let of_rows: Vec<Vec<String>> = levels.map(|&column| layout.column_cells(column)).collect();
    let of_columns: Vec<Vec<String>> = headers.iter().map(|header| header.names_of(&layout.columns)).collect();
    if reading.options.margins != Some(Margins::None) {
        for (label, row) in of_rows.iter().flat_map(|labels| labels.iter().zip(&layout.body)) {
            refuse_total(label, row.line, "row")?;
        }
        for (names, header) in of_columns.iter().zip(&headers) {
            names.iter().try_for_each(|name| refuse_total(name, header.line, "column"))?;
        }
    }
    if let Some(&column) = layout.label_columns.first() {
        reading.note(format!("column {} is taken as row labels", column + 1));
    }
    let (height, width) = (layout.body.len(), layout.columns.len());
    // The levels of a header stand from the top down, as those of the labels do from the left.
    let of_columns = Labels::new(width, of_columns.into_iter().rev());
    layout.labels = Labels::new(height, of_rows);
    if height == width && reading.shape == Shape::Square {
        // A table that was sorted would otherwise pair its rows with the wrong columns.
        let pairing = layout.labels.add_columns(of_columns).map_err(|error| error.on_line(headers[0].line))?;
        layout.columns = pairing.apply(std::mem::take(&mut layout.columns));
        reading.findings.notes.extend(pairing.note);
    } else if height == 1 {
        layout.labels = of_columns;
    }
    layout.header = (!headers.is_empty()).then(|| headers.swap_remove(0));
    Ok(())
}

/// Takes out the columns of words. Those that are full label the rows.
fn take_words(layout: &mut Layout<'_>, has_no_header: bool, reading: &mut Reading<'_>) -> Result<()> {
    let first = layout.columns[0];
    let is_full = |&column: &usize| layout.body.iter().all(|row| row.kind(column) == Kind::Word);
    // Without a heading, a word among the numbers is more likely a mistake.
    let is_dropped =
        |column: &usize| if has_no_header { *column == first && is_full(column) } else { layout.is_words(*column) };
    let (dropped, kept): (Vec<usize>, Vec<usize>) = layout.columns.iter().copied().partition(is_dropped);
    layout.label_columns = dropped.iter().copied().filter(is_full).collect();
    layout.columns = kept;
    if dropped.len() > layout.label_columns.len().min(1) {
        reading.note("columns of words are left out");
    }
    let is_one_number = layout.body.len() == 1 && layout.columns.len() == 1;
    if is_one_number && has_no_header && !dropped.is_empty() && reading.shape != Shape::Vector(Some(1)) {
        return Err(not_a_number(&layout.body[0].cell(first)).on_line(layout.body[0].line));
    }
    Ok(())
}

/// Whether the first column, which holds numbers, only labels the rows.
fn has_index(layout: &Layout<'_>, headers: &[Header], reading: &Reading<'_>) -> Result<bool> {
    let (first, others) = (layout.columns[0], &layout.columns[1..]);
    let cells = layout.column_cells(first);
    if layout.captions.is_series {
        return Ok(true);
    }
    for header in headers {
        let (corner, names) = (header.name(first), header.names_of(others));
        let is_index = labels::counts_up(&cells) || labels::places(&cells, &names).is_some();
        let numbers: Option<Vec<u64>> = cells.iter().map(|cell| cell.parse().ok()).collect();
        let rises = numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b));
        let is_unnamed = headers.iter().all(|header| header.name(first).is_empty());
        if is_index && heads_an_index(corner, &names) || is_unnamed && (is_index || rises) {
            return Ok(true);
        }
        if is_unnamed && reading.options.margins != Some(Margins::None) {
            return Err(refusal!(
                Ambiguous,
                "line {}: the first column has no heading, so it may label the rows; delete it or give it one",
                header.line
            ));
        }
    }
    Ok(false)
}
