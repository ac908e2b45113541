//! Finds the numbers in a grid of cells, among titles, headers, labels and empty margins.
//!
//! Whatever is left out is reported in a note. Anything that might be data is never left out.

use super::number::is_numeric;
use super::quoted;
use crate::reading::{Array, Reading};
use crate::{DecimalMark, Result, error};
use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

pub(crate) type Row<'a> = Vec<Cow<'a, str>>;
/// A row with its line number.
type Line<'a> = (usize, Row<'a>);

/// Headings of a column that numbers the rows.
const INDEX_NAMES: [&str; 11] = ["", "#", "i", "id", "index", "row", "no", "no.", "nr", "unnamed: 0", "name"];

pub(crate) fn read(mut lines: Vec<Line<'_>>, has_semicolons: bool, reading: &mut Reading<'_>) -> Result<Array> {
    lines.retain(|(_, row)| filled(row).next().is_some());
    gather_text_columns(&mut lines, reading);
    let Some(last) = lines.iter().rposition(|(_, row)| is_data(row)) else {
        return match lines.iter().find_map(|(line, row)| Some((line, filled(row).find(|cell| !looks_numeric(cell))?))) {
            Some((line, cell)) => Err(reading
                .number(cell)
                .err()
                .unwrap_or_else(|| error!("it holds no numbers"))
                .at(format!("line {line}"))),
            None => Err(error!("the file is empty: it holds no numbers")),
        };
    };
    let (width, is_labelled) = (filled(&lines[last].1).count(), has_label(&lines[last].1));
    let is_prose = |row: &Row<'_>| is_prose(row, width, is_labelled);
    let end = lines.iter().rposition(|(_, row)| !is_prose(row)).map_or(last, |at| at.max(last)) + 1;
    let mut start = lines.iter().position(|(_, row)| !is_prose(row)).map_or(last, |at| at.min(last));
    if end - start == width && is_numbered_header(&lines[start].1, width) {
        start += 1;
    }
    for (line, row) in lines[..start].iter().chain(&lines[end..]).take(5) {
        reading
            .notes
            .push(format!("line {line} is taken as a caption: {}", quoted(&filled(row).collect::<Vec<_>>().join(" "))));
    }
    lines.truncate(end);
    let header = lines.drain(..start).next_back().map(|(_, row)| row);
    drop_empty_columns(&mut lines);
    drop_labels(&mut lines, header.as_ref(), reading)?;
    use_decimal_points(&mut lines, has_semicolons, reading)?;
    let is_numbered = lines.len() == width + 1 && counts_up(filled(&lines[0].1));
    reading.rows(&lines).map_err(|error| {
        if is_numbered && width > 2 {
            error!("{error}; if line {} numbers the columns, delete it", lines[0].0)
        } else {
            error
        }
    })
}

fn filled<'a>(row: &'a Row<'_>) -> impl Iterator<Item = &'a str> + Clone {
    row.iter().map(|cell| cell.as_ref()).filter(|cell| !cell.is_empty())
}

fn looks_numeric(cell: &str) -> bool {
    is_numeric(cell) || cell.contains(',') && is_numeric(&cell.replace([',', '.'], ""))
}

/// A word, as opposed to a number with a typing error.
fn is_text(cell: &str) -> bool {
    !looks_numeric(cell)
        && !cell.trim_start_matches(['-', '+', '.', '(', '$', '€', '£']).starts_with(|c: char| c.is_ascii_digit())
}

fn has_label(row: &Row<'_>) -> bool {
    filled(row).next().is_some_and(is_text)
}

fn is_data(row: &Row<'_>) -> bool {
    let mut cells = filled(row).skip(usize::from(has_label(row))).peekable();
    cells.peek().is_some() && cells.all(looks_numeric)
}

/// Whether a row is a title, header or footer beside data rows with `width` cells.
fn is_prose(row: &Row<'_>, width: usize, is_labelled: bool) -> bool {
    let (count, words, numbers) = (
        filled(row).count(),
        filled(row).filter(|cell| is_text(cell)).count(),
        filled(row).filter(|cell| looks_numeric(cell)).count(),
    );
    let could_be_data = count == width && numbers >= words || is_labelled && is_data(row) && count + 1 >= width;
    words > 0 && (numbers == 0 || !could_be_data && (has_label(row) || words >= numbers))
        || count + 1 == width && is_numbered_corner(row, is_labelled)
}

/// `,0,1,2` as pandas writes it above numbered rows, or `0 1 2` above labelled ones.
fn is_numbered_corner(row: &Row<'_>, is_labelled: bool) -> bool {
    (row[0].is_empty() || is_labelled) && counts_up(filled(row))
}

/// `id,1,2,3`
fn is_numbered_header(row: &Row<'_>, width: usize) -> bool {
    width > 1 && has_label(row) && counts_up(filled(row).skip(1))
}

fn counts_up<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    (0..2).any(|first| cells.clone().zip(first..).all(|(cell, number): (_, usize)| cell.parse() == Ok(number)))
}

/// Of the columns that hold only words, moves the one with the row labels to the front and drops the rest.
fn gather_text_columns(lines: &mut [Line<'_>], reading: &mut Reading<'_>) {
    let has_numbers = |row: &&Row<'_>| filled(row).any(looks_numeric);
    let Some(width) = lines.iter().map(|(_, row)| row).rfind(has_numbers).map(Vec::len) else { return };
    let (data, headings): (Vec<&Row<'_>>, Vec<&Row<'_>>) =
        lines.iter().map(|(_, row)| row).filter(|row| row.len() == width).partition(has_numbers);
    let columns: Vec<usize> = (0..width)
        .filter(|&at| data.iter().all(|row| is_text(&row[at])) && data.iter().any(|row| !row[at].is_empty()))
        .collect();
    // Without a heading, a word among the numbers is more likely a mistake.
    if headings.is_empty()
        || data.len() < 2
        || columns.iter().all(|&at| data[0][..at].iter().all(|cell| cell.is_empty()))
    {
        return;
    }
    let is_full = |&&at: &&usize| data.iter().all(|row| !row[at].is_empty());
    let names_columns = |&&at: &&usize| headings.iter().any(|heading| heading.contains(&data[0][at]));
    let labels = columns.iter().filter(is_full).find(names_columns).or(columns.iter().find(is_full)).copied();
    reading.notes.push("columns of words are left out".into());
    for (_, row) in lines.iter_mut().filter(|(_, row)| row.len() == width) {
        let kept = labels.into_iter().chain((0..width).filter(|at| columns.binary_search(at).is_err()));
        *row = kept.map(|at| std::mem::take(&mut row[at])).collect();
    }
}

fn drop_empty_columns(lines: &mut [Line<'_>]) {
    let mut is_used = vec![false; lines.iter().map(|(_, row)| row.len()).max().unwrap_or(0)];
    lines.iter().flat_map(|(_, row)| row.iter().enumerate()).for_each(|(at, cell)| is_used[at] |= !cell.is_empty());
    for (_, row) in lines {
        let mut flags = is_used.iter();
        row.retain(|_| flags.next() == Some(&true));
    }
}

fn drop_labels(lines: &mut [Line<'_>], header: Option<&Row<'_>>, reading: &mut Reading<'_>) -> Result<()> {
    let width = lines[0].1.len();
    let firsts = || lines.iter().map(|(_, row)| row[0].as_ref());
    let heads_index = |header: &Row<'_>| {
        filled(header).count() + 1 == width
            || filled(header).count() == width
                && filled(header).next().is_some_and(|corner| INDEX_NAMES.contains(&corner.to_lowercase().as_str()))
    };
    let is_indexed = header.is_some_and(heads_index) && counts_up(firsts()) && (width == lines.len() + 1 || width == 2);
    if width < 2 || !(is_indexed || firsts().all(|cell| !cell.is_empty() && is_text(cell))) {
        return Ok(());
    }
    if let Some((line, row)) = lines
        .iter()
        .find(|(_, row)| ["total", "totals", "sum", "grand total"].contains(&row[0].to_lowercase().as_str()))
    {
        return Err(error!(
            "line {line}: the row {} looks like a sum, not part of the matrix; delete or rename it",
            quoted(&row[0])
        ));
    }
    let headings: Vec<&str> = header.map_or(Vec::new(), |header| filled(header).collect());
    let places: HashMap<&str, usize> = headings.iter().rev().copied().zip((1..width).rev()).collect();
    let matched: Option<Vec<usize>> = firsts().map(|label| places.get(label).copied()).collect();
    let is_permutation =
        |order: &Vec<usize>| order.len() + 1 == width && order.iter().collect::<HashSet<_>>().len() == order.len();
    reading.notes.push("the first column is taken as row labels".into());
    // A table that was sorted would otherwise pair its rows with the wrong columns.
    match matched
        .filter(|order| is_permutation(order) && !order.is_sorted() && lines.iter().all(|(_, row)| row.len() == width))
    {
        Some(order) => {
            reading.notes.push("the columns are put in the order of the rows, by their labels".into());
            lines.iter_mut().for_each(|(_, row)| *row = order.iter().map(|&at| std::mem::take(&mut row[at])).collect());
        }
        None => lines.iter_mut().for_each(|(_, row)| _ = row.remove(0)),
    }
    Ok(())
}

/// Whether `separator` could be grouping the thousands of `cell`.
fn groups_thousands(cell: &str, separator: char, mark: char) -> bool {
    let (whole, fraction) =
        cell.trim_start_matches(['-', '+']).split_once(mark).unwrap_or((cell.trim_start_matches(['-', '+']), ""));
    let mut groups = whole.split(separator);
    let leads = groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
    leads
        && groups.all(|group| group.len() == 3)
        && !fraction.contains(separator)
        && whole.chars().all(|c| c.is_ascii_digit() || c == separator)
}

/// Works out the decimal mark from the whole table, and rewrites the cells with a point.
fn use_decimal_points(lines: &mut [Line<'_>], has_semicolons: bool, reading: &Reading<'_>) -> Result<()> {
    let find = |test: &dyn Fn(&str) -> bool| {
        lines.iter().find_map(|(line, row)| {
            Some(format!("line {line}: {}", quoted(row.iter().find(|cell| test(cell) && looks_numeric(cell))?)))
        })
    };
    let with_comma = find(&|cell| cell.contains(','));
    if with_comma.is_none() && !has_semicolons && reading.options.decimal_mark.is_none() {
        return Ok(());
    }
    let surely_comma = find(&|cell| cell.contains(',') && !groups_thousands(cell, ',', '.'));
    let surely_point = find(&|cell| cell.contains('.') && !groups_thousands(cell, '.', ','));
    let mark = match (reading.options.decimal_mark, surely_comma, surely_point) {
        (_, Some(comma), Some(point)) => {
            return Err(error!("{comma} has a decimal comma, but {point} has a decimal point"));
        }
        (Some(DecimalMark::Point), Some(place), _) | (Some(DecimalMark::Comma), _, Some(place)) => {
            return Err(error!("{place} does not have the decimal mark that --decimal names"));
        }
        (Some(mark), ..) => mark,
        (_, Some(_), _) => DecimalMark::Comma,
        (_, _, Some(_)) => DecimalMark::Point,
        _ => match find(&|cell| cell.contains('.')).or(with_comma.filter(|_| !has_semicolons)) {
            Some(place) => {
                return Err(error!(
                    "{place} is ambiguous, as its mark may be decimal or group thousands; say which with --decimal point or --decimal comma"
                ));
            }
            None => DecimalMark::Comma,
        },
    };
    for cell in
        lines.iter_mut().flat_map(|(_, row)| row).filter(|cell| cell.contains([',', '.']) && looks_numeric(cell))
    {
        *cell = Cow::Owned(if mark == DecimalMark::Point {
            cell.replace(',', "")
        } else {
            cell.replace('.', "").replace(',', ".")
        });
    }
    Ok(())
}
