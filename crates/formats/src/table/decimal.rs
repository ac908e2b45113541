//! Works out a table's decimal mark from all its cells.

use super::cells::Kind;
use super::layout::Layout;
use super::notation::Shown;
use super::rows::Style;
use crate::error::{Result, quoted, refusal};
use crate::options::DecimalMark;
use crate::reading::Reading;
use std::borrow::Cow;

/// Whether `separator` could be grouping the thousands of `cell`.
fn groups_thousands(cell: &str, separator: char, mark: char) -> bool {
    let unsigned = cell.trim_start_matches(['-', '+']);
    let (whole, fraction) = unsigned.split_once(mark).unwrap_or((unsigned, ""));
    let mut groups = whole.split(separator);
    let leads = groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
    leads
        && groups.all(|group| group.len() == 3)
        && !fraction.contains(separator)
        && whole.chars().all(|c| c.is_ascii_digit() || c == separator)
}

/// `None` when the cells can be read as they are.
pub(crate) fn find_mark(layout: &Layout<'_>, style: Style, reading: &mut Reading<'_>) -> Result<Option<DecimalMark>> {
    let options = reading.options;
    let find = |mark: char, test: &dyn Fn(&str) -> bool| {
        let may_hold = |text: &str| text.contains(mark) && (style.separator != Some(mark) || text.contains('"'));
        layout.body.iter().filter(|row| may_hold(&row.text)).find_map(|row| {
            let cells: Vec<_> = row.cells().collect();
            let mut entries = layout
                .columns
                .iter()
                .chain(&layout.set_aside)
                .filter_map(|&column| Some(Shown::of(cells.get(column)?).digits));
            let cell = entries.find(|cell| cell.len() > 1 && cell.contains(mark) && test(cell))?;
            Some(format!("line {}: {}", row.line, quoted(cell)))
        })
    };
    let (with_comma, has_semicolons) = (find(',', &|_| true), style.separator == Some(';'));
    if with_comma.is_none() && !has_semicolons && options.decimal_mark.is_none() {
        if style.separator != Some(',')
            && find('.', &|cell| !groups_thousands(cell, '.', ',')).is_none()
            && let Some(place) = find('.', &|_| true)
            && has_hundreds_only(layout, style)
        {
            reading.warn(format!("{place} is taken to have a decimal point, but the point may group thousands; --decimal comma reads it so"));
        }
        return Ok(None);
    }
    let surely_comma = find(',', &|cell| !groups_thousands(cell, ',', '.'));
    let surely_point = find('.', &|cell| !groups_thousands(cell, '.', ','));
    match (options.decimal_mark, surely_comma, surely_point) {
        (_, Some(comma), Some(point)) => {
            Err(refusal!(Ambiguous, "{comma} has a decimal comma, but {point} has a decimal point"))
        }
        (Some(DecimalMark::Point), Some(place), _) | (Some(DecimalMark::Comma), _, Some(place)) => {
            Err(refusal!(Entry, "{place} does not have the decimal mark that --decimal names"))
        }
        (Some(mark), ..) => Ok(Some(mark)),
        (_, Some(_), _) => Ok(Some(DecimalMark::Comma)),
        (_, _, Some(_)) => Ok(Some(DecimalMark::Point)),
        _ => match find('.', &|_| true).or(with_comma.filter(|_| !has_semicolons)) {
            Some(place) => Err(refusal!(
                Ambiguous,
                "{place} is ambiguous, as its mark may be decimal or group thousands; say which with --decimal point or --decimal comma"
            )),
            None => Ok(Some(DecimalMark::Comma)),
        },
    }
}

/// Whether the entries without a point are what grouped thousands would leave. A fixed format leaves none.
fn has_hundreds_only(layout: &Layout<'_>, style: Style) -> bool {
    let mut longest = 0;
    for row in &layout.body {
        let whole = row.cells().zip(&row.kinds).filter(|(cell, kind)| **kind == Kind::Number && !cell.contains('.'));
        longest = whole.map(|(cell, _)| cell.trim_start_matches('-').len()).fold(longest, usize::max);
    }
    longest == 3
        || longest < 3 && style.separator == Some('\t') && layout.body.iter().all(|row| !row.text.contains("0.000"))
}

/// The cell with a decimal point, and no marks between its thousands.
pub(crate) fn with_point(cell: &str, mark: Option<DecimalMark>) -> Cow<'_, str> {
    match mark.filter(|_| cell.len() > 1 && cell.contains([',', '.'])) {
        Some(DecimalMark::Point) => cell.replace(',', "").into(),
        // A point that groups no thousands stays, so that the cell is refused.
        Some(DecimalMark::Comma) if groups_thousands(cell, '.', ',') => cell.replace('.', "").replace(',', ".").into(),
        Some(DecimalMark::Comma) => cell.replace(',', ".").into(),
        None => cell.into(),
    }
}
