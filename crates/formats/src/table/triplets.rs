//! Lists of a row, a column and a value, under a header that says so or a line with the size and their number.

use super::cells;
use super::rows::{Row, Style, is_decoration};
use crate::captions::{Captions, Position};
use crate::error::{Result, quoted, refusal};
use crate::grid::Grid;
use crate::reading::Reading;
use crate::shape::Shape;
use fractions::Rational;
use std::borrow::Cow;

const ROW_NAMES: [&str; 9] = ["i", "r", "row", "rows", "rowindex", "rowidx", "rowind", "irow", "level0"];
const COLUMN_NAMES: [&str; 13] = [
    "j",
    "c",
    "col",
    "cols",
    "column",
    "columns",
    "colindex",
    "columnindex",
    "colidx",
    "colind",
    "jcol",
    "icol",
    "level1",
];
/// The header is looked for among this many lines.
const FIRST_LINES: usize = 12;

/// One entry, with its indices as they are written.
pub(crate) struct Triplet {
    pub(crate) line: usize,
    pub(crate) row: u64,
    pub(crate) column: u64,
    pub(crate) value: String,
}

/// The places of the row, the column and the value, and the number of cells, if `text` heads triplets.
pub(crate) fn header(text: &str, separator: Option<char>) -> Option<([usize; 3], usize)> {
    let plain = |cell: Cow<'_, str>| cell.to_lowercase().replace(['_', ' ', '.'], "");
    let mut names: Vec<String> = cells::split(text, separator).take(6).map(plain).collect();
    names.pop_if(|last| last.is_empty());
    let place = |known: &[&str]| names.iter().position(|name| known.contains(&name.as_str()));
    let (row, column) = (place(&ROW_NAMES)?, place(&COLUMN_NAMES)?);
    // pandas puts its index first, with no heading.
    let others: Vec<usize> =
        (usize::from(names[0].is_empty())..names.len()).filter(|&at| at != row && at != column).collect();
    let &[value] = &others[..] else { return None };
    // The names i, j, k are as likely those of three columns.
    (names[value] != "k" && !names[value].is_empty()).then_some(([row, column, value], names.len()))
}

/// `None` if no such header comes before the numbers.
pub(crate) fn read_under_header<'a>(
    lines: impl Iterator<Item = (usize, Cow<'a, str>)> + Clone,
    style: Style,
    reading: &mut Reading<'_>,
) -> Option<Result<Grid>> {
    let is_filled = move |text: &str| cells::split(text, style.separator).any(|cell| !cell.is_empty());
    let mut lines = lines.filter(move |(_, text)| !is_decoration(text) && is_filled(text));
    let (mut above, mut captions) = (Vec::new(), Captions::default());
    let (places, width) = loop {
        let (line, text) = lines.next().filter(|_| above.len() < FIRST_LINES)?;
        if let Some(header) = header(&text, style.separator) {
            break header;
        }
        if let Some((rows, columns)) = stated_size(&text, lines.clone(), style.separator) {
            reading.note(format!("line {line} is taken as the size and the number of triplets"));
            captions.size = Some((line, rows, columns));
            break ([0, 1, 2], 3);
        }
        above.push(Some(Row::new(line, text, style.separator, 64)).filter(|row| row.is_statement || row.words > 0)?);
    };
    let triplets = lines.map(move |(line, text)| {
        let mut cells: Vec<_> = cells::split(&text, style.separator).take(width + 3).collect();
        cells.pop_if(|last| last.is_empty());
        // A printed frame has its index before the columns that the header names.
        let skipped =
            usize::from(style.separator.is_none() && cells.len() == width + 1 && cells[0].parse::<u64>().is_ok());
        let index = |at: usize| index(&cells[skipped + places[at]]);
        let indices = (cells.len() == width + skipped).then(|| index(0).zip(index(1))).flatten();
        let (row, column) = indices.ok_or_else(|| not_a_triplet(line, &text))?;
        Ok((skipped, Triplet { line, row, column, value: cells[skipped + places[2]].to_string() }))
    });
    let indexed = triplets.clone().next().and_then(Result::ok).map_or(0, |(skipped, _)| skipped);
    let triplets = triplets.map(move |triplet| {
        triplet.and_then(|(skipped, triplet)| match skipped == indexed {
            true => Ok(triplet),
            false => Err(refusal!(Shape, "line {}: the triplets differ in length", triplet.line)),
        })
    });
    let accounted = above.iter().try_for_each(|row| captions.add(row.line, &row.caption(), Position::Above, reading));
    Some(accounted.and_then(|()| assemble(triplets, None, &captions, reading)))
}

/// NumPy's `savetxt` writes an index like any other number.
fn index(cell: &str) -> Option<u64> {
    let whole = || cell.parse::<f64>().ok().filter(|value| (0.0..1e15).contains(value) && value.fract() == 0.0);
    cell.parse().ok().or_else(|| whole().map(|value| value as u64))
}

/// The rows and columns, if `text` states them and the number of the lines `below`. Two of those make a square.
fn stated_size<'a>(
    text: &str,
    below: impl Iterator<Item = (usize, Cow<'a, str>)>,
    separator: Option<char>,
) -> Option<(u64, u64)> {
    let counts: Option<Vec<u64>> = cells::split(text, separator).take(4).map(|cell| cell.parse().ok()).collect();
    let &[rows, columns, count] = &counts?[..] else { return None };
    (count > 2 && below.count() as u64 == count).then_some((rows, columns))
}

/// Warns of a 3x3 matrix that may be three triplets, or two under their size and number.
pub(crate) fn doubt(grid: &Grid, reading: &mut Reading<'_>) {
    let Grid::Dense(array) = grid else { return };
    if array.dim() != (3, 3) || reading.options.margins.is_some() || reading.findings.labels.names().is_some() {
        return;
    }
    let small = |value: &Rational| (0..=9u8).find(|&index| *value == index.into());
    let Some(places) = (0..3).map(|i| small(&array[(i, 0)]).zip(small(&array[(i, 1)]))).collect::<Option<Vec<_>>>()
    else {
        return;
    };
    let are_triplets = |first: usize, most: u8| {
        let (places, values) = (&places[first..], array.column(2).into_iter().skip(first));
        let is_sorted = places.is_sorted_by(|a, b| a < b) || places.is_sorted_by(|a, b| (a.1, a.0) < (b.1, b.0));
        let is_diagonal = places.iter().all(|(row, column)| row == column);
        let is_unlike_an_index =
            |value: &Rational| !value.is_int() || is_diagonal && small(value).is_none_or(|value| value > 3);
        is_sorted
            && places.iter().all(|&(row, column)| row.max(column) <= most)
            && values.clone().any(is_unlike_an_index)
    };
    let has_size_line = places[0].0 == places[0].1 && small(&array[(0, 2)]) == Some(2) && are_triplets(1, places[0].0);
    if has_size_line || are_triplets(0, 3) {
        let which = if has_size_line { "below the first " } else { "" };
        reading.warn(format!(
            "it is taken as a 3x3 matrix, but each row {which}may be a triplet of a row number, a column number and a value; head them \"row col value\" if so"
        ));
    }
}

pub(crate) fn not_a_triplet(line: usize, text: &str) -> crate::error::Error {
    refusal!(NotUnderstood, "line {line}: {} is not a row number, a column number and a value", quoted(text.trim()))
}

/// The matrix with these entries. `first_index` is 0 or 1, where the format tells.
pub(crate) fn assemble(
    triplets: impl Iterator<Item = Result<Triplet>> + Clone,
    first_index: Option<u64>,
    captions: &Captions,
    reading: &mut Reading<'_>,
) -> Result<Grid> {
    let (mut least, mut last_row, mut last_column, mut count) = (u64::MAX, 0, 0, 0);
    for triplet in triplets.clone() {
        let Triplet { line, row, column, .. } = triplet?;
        (least, last_row, last_column) = (least.min(row).min(column), last_row.max(row), last_column.max(column));
        count += 1;
        if row.max(column)
            > if reading.options.large_sparse { reading.limits.nonzeros } else { reading.limits.order } as u64
        {
            reading.limits.check("order", row.max(column)).map_err(|error| error.on_line(line))?;
        }
    }
    let first = first_index.unwrap_or(least.min(1));
    let (rows, columns) = match captions.size {
        Some((_, rows, columns)) => (rows, columns),
        None if least == u64::MAX => return Err(refusal!(Empty, "the list of triplets is empty")),
        None => {
            let size = (last_row.saturating_add(1) - first, last_column.saturating_add(1) - first);
            reading.note(format!(
                "read as triplets that count from {first}; the size {}x{} comes from the largest indices, so zero rows and columns beyond them are not seen",
                size.0, size.1
            ));
            size
        }
    };
    let hint =
        |error: crate::error::Error| match captions.size.is_none() && reading.shape == Shape::Square && rows != columns
        {
            true => error.with_hint("if its last rows or columns are zero, add a triplet with a 0 in its last corner"),
            false => error,
        };
    reading.check_sparse_shape(&[rows, columns]).map_err(hint)?;
    let mut array = reading.list(rows, columns, count)?;
    let mut is_given = std::collections::HashSet::new();
    for triplet in triplets {
        let Triplet { line, row, column, value } = triplet?;
        let (i, j) = (row.wrapping_sub(first), column.wrapping_sub(first));
        if i >= rows || j >= columns {
            return Err(refusal!(Shape, "line {line}: ({row}, {column}) is outside the {rows}x{columns} matrix"));
        }
        if !is_given.insert((i, j)) {
            return Err(refusal!(
                Ambiguous,
                "line {line}: ({row}, {column}) is given twice, and may add to the first value or replace it"
            ));
        }
        let value = captions.scale(reading.number(&value).map_err(|error| error.on_line(line))?);
        array.add(i, j, fractions::Value::Fraction(&value))?;
    }
    Ok(array.into())
}
