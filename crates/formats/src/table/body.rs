//! Tells the rows of the matrix from the lines above and below them.

use super::cells::Kind;
use super::headings;
use super::rows::{Origin, Row, Style};
use crate::error::{Result, refusal};
use crate::labels;
use crate::number::not_a_number;
use crate::options::Margins;
use crate::reading::{Reading, RowLengths};
use crate::shape::Shape;
use std::borrow::Cow;

/// The range from the first to the last line that may be a row of the matrix.
pub(super) fn find_body(rows: &[Row<'_>]) -> Result<(usize, usize)> {
    let candidates = || rows.iter().filter(|row| !row.is_statement && row.filled > 0);
    let Some(model) = candidates().max_by_key(|row| row.numbers).filter(|row| row.numbers > 0) else {
        return Err(match candidates().next() {
            Some(row) => refusal!(Empty, "line {}: {}", row.line, not_a_number(&row.cell(row.first_filled()))),
            None => refusal!(Empty, "the file is empty: it holds no numbers"),
        });
    };
    // Among rows with one number, a title such as "Example 1" is not the model.
    let model =
        candidates().filter(|row| row.numbers == model.numbers).rev().min_by_key(|row| row.words).unwrap_or(model);
    let model = candidates()
        .rfind(|row| row.numbers == model.numbers && row.words <= model.words + usize::from(model.numbers > 1))
        .unwrap_or(model);
    let is_row = |row: &Row<'_>| {
        let values = row.filled - row.words;
        let is_like_model = row.filled == model.filled && values >= row.words
            || model.words > 0
                && values > 0
                && row.words <= model.words.max(row.numbers)
                && row.filled + 1 >= model.filled
            || model.words > 1 && row.numbers == model.numbers;
        let is_caption = row.words > 0 && !is_like_model && (row.starts_with_word() || row.words >= row.numbers);
        row.filled > 0 && !row.is_statement && !is_caption || std::ptr::eq(row, model)
    };
    let first = rows.iter().position(is_row).expect("the model is a row");
    Ok((first, rows.iter().rposition(is_row).map_or(first, |last| last + 1)))
}

/// Whether the first row is dashes and words under a header, with a square of numbers below it.
pub(super) fn has_units_row(body: &[&Row<'_>], above: &[Row<'_>]) -> bool {
    let [top, below @ ..] = body else { return false };
    let is_headed = above.last().is_some_and(|header| header.words >= below.len() && header.numbers == 0);
    let is_unit = |(cell, kind): (Cow<'_, str>, &Kind)| matches!(kind, Kind::Word | Kind::Empty) || cell == "-";
    is_headed
        && below.len() > 1
        && below.iter().all(|row| row.numbers == below.len())
        && top.cells().zip(&top.kinds).all(is_unit)
}

/// Whether the first row numbers the columns, and its corner shows that it is no row like the others.
pub(super) fn has_numbered_header(body: &[&Row<'_>], style: Style, reading: &Reading<'_>) -> Result<bool> {
    let [top, below @ ..] = body else { return Ok(false) };
    let Some(next) = below.first() else { return Ok(false) };
    let names: Vec<String> = top.filled_cells().skip(usize::from(top.starts_with_word())).map(String::from).collect();
    let firsts: Vec<String> = below.iter().map(|row| row.cell(next.first_filled()).into()).collect();
    let has_word_labels = below.iter().all(|row| row.starts_with_word());
    if top.starts_with_word() {
        let is_corner = !has_word_labels
            || top.is_underlined
            || headings::is_index_name(&top.cell(top.first_filled()))
            || reading.shape.fits(below.len(), names.len());
        return Ok(top.filled == next.filled
            && names.len() > 1
            && labels::counts_up_from(&names).is_some()
            && is_corner);
    }
    let has_empty_corner = top.filled + 1 == next.filled
        && top.numbers == top.filled
        && (style.separator.is_none() || top.first_filled() > next.first_filled());
    let are_labels = labels::places(&firsts, &names).is_some();
    let is_aligned = style.separator.is_none() && is_aligned(&top.text, &next.text);
    let counts_up = labels::counts_up_from(&names).or(labels::counts_up_from(&firsts)).is_some();
    let is_told = reading.options.margins == Some(Margins::Numbered);
    let is_header = labels::counts_up(&names) && (has_word_labels || labels::counts_up(&firsts))
        || are_labels && (is_aligned || counts_up || is_told)
        || has_word_labels && (is_aligned || style.separator.is_some());
    // A symmetric matrix whose first entry was left blank looks the same.
    if has_empty_corner && !is_header && are_labels && names.len() > 2 && style.separator.is_some() {
        return Err(refusal!(
            Entry,
            "line {}, entry 1: the cell is empty; write 0 if it is zero, or give --margins numbered if the first row and column are labels",
            top.line
        ));
    }
    Ok(has_empty_corner && is_header)
}

/// Whether the first row is `n` or `n n`, above just that many entries. After `M =` it may be a factor.
pub(super) fn has_size_line(body: &[&Row<'_>], above: &[Row<'_>], style: Style, shape: Shape) -> bool {
    let [top, below @ ..] = body else { return false };
    let size: Option<Vec<usize>> = top.filled_cells().take(3).map(|cell| cell.parse().ok()).collect();
    let (rows, columns) = (below.len(), below.first().map_or(0, |row| row.numbers));
    let is_stated = match size.as_deref() {
        Some(&[length]) => length == rows.max(columns),
        Some(&[stated_rows, stated_columns]) => (stated_rows, stated_columns) == (rows, columns),
        _ => false,
    };
    let is_plain = style.origin != Origin::Display && !top.is_underlined && above.iter().all(|row| !row.is_statement);
    is_stated && is_plain && rows * columns > 1 && shape.fits(rows, columns)
}

/// The places at which some row has a cell. Fails if a row ends before the last of them.
pub(super) fn used_columns(body: &[&Row<'_>], style: Style) -> Result<Vec<usize>> {
    let width = body.iter().map(|row| row.kinds.len()).max().unwrap_or(0);
    let is_used = |&column: &usize| body.iter().any(|row| row.kind(column) != Kind::Empty);
    let columns: Vec<usize> = (0..width).filter(is_used).collect();
    let (mut lengths, needed) = (RowLengths::default(), columns.last().map_or(0, |last| last + 1));
    for row in body.iter().filter(|_| !matches!(style.origin, Origin::Sheet { .. })) {
        if row.is_statement || row.words > row.numbers && row.words > body[0].words + 1 {
            return Err(refusal!(
                NotUnderstood,
                "line {}: {} is not a row of the matrix; give one matrix only",
                row.line,
                crate::error::quoted(&row.caption())
            ));
        }
        lengths.add(row.line, row.kinds.len().min(needed))?;
    }
    Ok(columns)
}

/// Whether the header is indented and each of its words ends where one in the row does, as in a printed frame.
pub(super) fn is_aligned(header: &str, row: &str) -> bool {
    let ends = |line: &str| -> Vec<usize> {
        let following = line.chars().skip(1).chain([' ']);
        let is_end = |(_, (c, next)): &(usize, (char, char))| !c.is_whitespace() && next.is_whitespace();
        line.chars().zip(following).enumerate().filter(is_end).map(|(at, _)| at).collect()
    };
    header.starts_with(' ') && ends(row).ends_with(&ends(header))
}
