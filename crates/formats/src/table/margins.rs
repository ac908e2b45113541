//! Asks whether numbers at the edge of a table are entries, or only number or add up the others.
//!
//! `0,1,2,3` above `[M | q]` makes a square, and so does a matrix with its totals. Nothing in such a
//! file proves which is meant. It is refused where chance is the less likely cause, and otherwise
//! read with a note. Text as suffmat or MATLAB prints it is always read. `--margins` settles the question.

use super::headings::heads_an_index;
use super::layout::Layout;
use super::rows::{Origin, Style};
use crate::error::{Error, ErrorKind, Result, quoted, refusal};
use crate::labels::{counts_up, counts_up_from, is_series, places};
use crate::options::Margins;
use crate::reading::Reading;
use crate::shape::Shape;

const REMEDY: &str = "--margins numbered leaves the numbering out, and --margins none keeps every number";

pub(crate) fn settle(layout: &mut Layout<'_>, style: Style, reading: &mut Reading<'_>) -> Result<()> {
    let (rows, columns) = (layout.body.len(), layout.columns.len());
    let is_display = style.origin == Origin::Display || layout.captions.size.is_some();
    if reading.options.margins == Some(Margins::None) || is_display || rows < 2 || columns == 0 {
        return Ok(());
    }
    let (top, left) = (layout.row_cells(0), layout.column_cells(layout.columns[0]));
    let has_both = columns > 2 && counts_up(&top[1..]) && counts_up_from(&top[1..]) == counts_up_from(&left[1..]);
    let is_headed = layout.header.is_none() && counts_up(&top);
    let has_extra_row = match reading.shape {
        Shape::Square => columns > 2 && rows == columns + 1,
        shape => shape == Shape::Columns(rows - 1),
    };
    if reading.options.margins == Some(Margins::Numbered) {
        let is_indexed = counts_up(&left) && !is_headed;
        drop_numbering(layout, has_both || is_headed, has_both || is_indexed, reading);
    } else if is_headed && columns > 1 && layout.body[0].is_underlined && !layout.body[1].is_underlined {
        drop_numbering(layout, true, false, reading);
    } else if is_headed && top[0] == "0" && has_extra_row {
        // This is how pandas writes a frame without its index.
        drop_numbering(layout, true, false, reading);
    } else if rows == columns && rows > 2 && reading.shape == Shape::Square {
        let has_both = has_both && layout.header.is_none() && !layout.has_labels() && (rows > 3 || top[0] == "0");
        if (has_both || is_headed) && !continues_the_first_row(layout, has_both) {
            doubt_numbering(layout, has_both, style, reading)?;
        } else {
            doubt_codes(layout, &top, &left, reading);
        }
        doubt_totals(layout, style, reading)?;
        refuse_triplets(layout)?;
    }
    Ok(())
}

/// Approximate values, which are enough to raise a doubt. What is not a plain decimal is NaN.
fn values(cells: &[String]) -> Vec<f64> {
    cells.iter().map(|cell| cell.replace(',', ".").parse().unwrap_or(f64::NAN)).collect()
}

fn drop_numbering(layout: &mut Layout<'_>, top: bool, left: bool, reading: &mut Reading<'_>) {
    if top {
        reading.note(format!(
            "line {} is taken to number the columns; --margins none keeps it",
            layout.body.remove(0).line
        ));
    }
    if left && layout.columns.len() > 1 {
        reading.note(format!("column {} is taken to number the rows", layout.columns.remove(0) + 1));
    }
}

/// Whether the rows below repeat the first one's pattern, as in a skew, Toeplitz or Hankel matrix, or in 1 to n².
fn continues_the_first_row(layout: &Layout<'_>, has_both: bool) -> bool {
    let [top, second, third] = [0, 1, 2].map(|at| values(&layout.row_cells(at)));
    let (left, last) = (values(&layout.column_cells(layout.columns[0])), top.len() - 1);
    let follows = |above: &[f64], below: &[f64]| {
        below[1..] == above[..last]
            || below[..last] == above[1..]
            || above.iter().zip(below).all(|(above, below)| above + top.len() as f64 == *below)
    };
    let is_mirrored = |sign: f64| top.iter().zip(&left).skip(1).all(|(a, b)| *a == sign * b);
    follows(&top, &second) && follows(&second, &third) || is_mirrored(-1.0) || is_mirrored(1.0) && !has_both
}

fn doubt_numbering(layout: &mut Layout<'_>, has_both: bool, style: Style, reading: &mut Reading<'_>) -> Result<()> {
    let (order, line, starts_at_zero) = (layout.body.len(), layout.body[0].line, layout.row_cells(0)[0] == "0");
    let is_as_written =
        |text: &str| !text.starts_with(' ') && !text.contains("  ") && !text.contains(['.', ',', '\t', 'e']);
    let is_printed = style.separator.is_none()
        && !layout.has_labels()
        && (layout.captions.is_named || layout.body.iter().all(|row| is_as_written(&row.text)));
    let is_spelt_apart =
        layout.row_cells(1)[1..].iter().chain(&layout.row_cells(2)[1..]).all(|cell| cell.contains(['.', ',', 'e']));
    let is_unlikely =
        order > 3 || is_spelt_apart || starts_at_zero && (style.separator.is_some() || layout.has_labels());
    let what = if has_both { "and the first column count up, so they" } else { "counts up, so it" };
    if has_both && order > 3 && starts_at_zero && matches!(style.origin, Origin::Sheet { .. }) {
        drop_numbering(layout, true, true, reading);
    } else if is_unlikely && !is_printed {
        let rest = order - 1;
        let columns = order - usize::from(has_both);
        return Err(refusal!(
            Ambiguous,
            "line {line} {what} may be a header of numbers on a {rest}x{columns} matrix; {REMEDY}"
        ));
    } else {
        reading.warn(format!("line {line} {what} may be a header, but every number is taken as an entry; {REMEDY}"));
    }
    Ok(())
}

/// Warns of a first column, or of that and the first row, whose numbers look like the codes of sectors or nodes.
fn doubt_codes(layout: &Layout<'_>, top: &[String], left: &[String], reading: &mut Reading<'_>) {
    let Some(codes) = left.iter().map(|cell| cell.parse().ok()).collect::<Option<Vec<u64>>>() else { return };
    let (line, rises) = (layout.body[0].line, codes.is_sorted_by(|a, b| a < b));
    let is_distinct = places(left, left).is_some();
    if layout.has_labels() || !is_distinct {
        return;
    }
    let rest = left.len() - 1;
    if let Some(header) = &layout.header {
        let names = header.names_of(&layout.columns);
        if heads_an_index(&names[0], &names[1..]) || rises && !is_series(&names) {
            reading.warn(format!(
                "the first column, {}, is taken as entries, but may label the rows of a {}x{rest} table; delete it if so",
                quoted(&names[0]),
                left.len()
            ));
        }
    } else if codes[0] == 0 && places(&top[1..], &left[1..]).is_some() && !continues_the_first_row(layout, true) {
        reading.warn(format!(
            "line {line} and the first column are taken as entries, but may be the labels of a {rest}x{rest} matrix; leave the corner empty if so"
        ));
    }
}

/// How far rounding to the places shown can have moved an entry.
fn half_unit(layout: &Layout<'_>) -> f64 {
    let places = |cell: &String| cell.split_once(['.', ',']).map_or(0, |(_, fraction)| fraction.len());
    0.5 * 0.1f64.powi(layout.row_cells(0).iter().map(places).max().unwrap_or(0) as i32)
}

fn doubt_totals(layout: &Layout<'_>, style: Style, reading: &mut Reading<'_>) -> Result<()> {
    let last = layout.body.len() - 1;
    let rounding = layout.body.len() as f64 * half_unit(layout);
    // Among small numbers, a sum that is nearly right is chance.
    let is_sum = |gap: f64, size: f64| gap.abs() <= (1e-9 * size).max(rounding.min(0.01 * size));
    let (mut gaps, mut sizes) = (vec![0.0; last + 1], vec![0.0; last + 1]);
    for at in 0..=last {
        let row = values(&layout.row_cells(at));
        let size = row.iter().map(|value| value.abs()).sum();
        if !is_sum(row[..last].iter().sum::<f64>() - row[last], size) || at == last && size == 0.0 {
            return Ok(());
        }
        for (column, value) in row.into_iter().enumerate() {
            gaps[column] += if at == last { -value } else { value };
            sizes[column] += value.abs();
        }
    }
    if !gaps.into_iter().zip(sizes).all(|(gap, size)| is_sum(gap, size)) {
        return Ok(());
    }
    let is_named_apart = layout.header.as_ref().is_some_and(|header| !is_series(&header.names_of(&layout.columns)));
    let doubt = format!("line {} and the last column are the sums of the others", layout.body[last].line);
    if is_named_apart || style.origin == (Origin::Sheet { has_sum_formulas: true }) {
        return Err(refusal!(
            Ambiguous,
            "{doubt}, so they may be totals; delete them, or keep them with --margins none"
        ));
    }
    reading.warn(format!("{doubt}, and are taken as entries; delete them if they are totals"));
    Ok(())
}

/// Whether each row may be a row number, a column number and a value.
fn may_be_triplets(layout: &Layout<'_>) -> bool {
    let [rows, columns, _] = layout.columns[..] else { return false };
    let indices =
        |column| layout.column_cells(column).iter().map(|cell| cell.parse::<usize>().ok()).collect::<Option<Vec<_>>>();
    let Some((rows, columns)) = indices(rows).zip(indices(columns)) else { return false };
    let rises = |a: &[usize], b: &[usize]| a.iter().zip(b).is_sorted_by(|x, y| x < y);
    rows.iter().chain(&columns).all(|&index| index <= rows.len()) && (rises(&rows, &columns) || rises(&columns, &rows))
}

fn refuse_triplets(layout: &Layout<'_>) -> Result<()> {
    if !may_be_triplets(layout)
        || layout.header.as_ref().is_some_and(|header| is_series(&header.names_of(&layout.columns)))
    {
        return Ok(());
    }
    let (line, third) = (layout.body[0].line, layout.column_cells(layout.columns[2]));
    let doubt = format!("the rows from line {line} on may each be a row number, a column number and a value");
    if layout.header.is_some() || third.iter().all(|cell| cell.contains(['.', 'e'])) {
        return Err(refusal!(
            Ambiguous,
            "{doubt}; head them \"row col value\" if so, and otherwise give --margins none"
        ));
    }
    Ok(())
}

/// Adds to a refusal of the shape what may have caused it.
pub(crate) fn explain_shape(error: Error, layout: &Layout<'_>) -> Error {
    if error.kind() != ErrorKind::Shape || layout.body.len() < 2 || layout.columns.len() < 2 {
        return error;
    }
    let (rows, columns, line) = (layout.body.len(), layout.columns.len(), layout.body[0].line);
    if let Some((vector, _)) = &layout.split_names {
        return error.with_hint(format_args!("{vector} is no part of M, unless --margins none keeps it"));
    }
    match () {
        () if may_be_triplets(layout) => {
            error.with_hint("if these are triplets, put the line \"row col value\" above them")
        }
        () if rows == columns + 1 && columns > 2 && counts_up(&layout.row_cells(0)) => {
            error.with_hint(format_args!("if line {line} numbers the columns, give --margins numbered"))
        }
        () if rows + 1 == columns && counts_up(&layout.column_cells(layout.columns[0])) => error
            .with_hint("if the last column is q, head it so; if the first numbers the rows, give --margins numbered"),
        () if rows + 1 == columns => {
            error.with_hint("if the last column is q, give each column a heading, and that one the name q")
        }
        () => error,
    }
}
