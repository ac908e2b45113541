//! Excel workbooks. A sheet is read like a CSV file, and a number is its shortest decimal.

mod survey;

use super::archive::{self, Archive};
use crate::choose::{Candidate, Content, choose};
use crate::error::{Result, damaged, refusal};
use crate::grid::Grid;
use crate::options::ReadOptions;
use crate::parts;
use crate::reading::Reading;
use crate::table::cells::INNER_SEPARATOR;
use crate::table::rows::{Origin, Style};
use calamine::{DataRef, Reader, Xlsx};
use std::io::Cursor;
use survey::Survey;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn read(bytes: &[u8], mut archive: Archive<'_>, reading: &mut Reading<'_>) -> Result<Grid> {
    let surveys = survey::sheets(&mut archive, reading.options)?;
    archive::check_all(&mut archive)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let within_sheet = ReadOptions { variable: None, ..reading.options.clone() };
    let (mut candidates, mut passed_over) = (Vec::new(), Vec::new());
    for survey in surveys.iter().filter(|survey| survey.cells > 0) {
        let (mut trial, name) = (Reading::new(&within_sheet, reading.shape), survey.name.clone());
        match read_sheet(&mut workbook, survey, &mut trial).map_err(|error| error.at(format_args!("sheet {name:?}"))) {
            Ok(array) => {
                let dimensions = array.dimensions();
                candidates.push(Candidate { name, dimensions, content: Content::Numbers((array, trial.findings)) });
            }
            // A sheet with a block of numbers may be the one that is meant, unless its shape is wrong.
            Err(error) if survey.rows_of_numbers > 1 && !error.is_about_other_data() => {
                let hint = format!("if another sheet is meant, choose it {}", reading.way_to_choose());
                return Err(if surveys.len() > 1 { error.with_hint(hint) } else { error });
            }
            Err(error) => passed_over.push(error),
        }
    }
    let has_only_scalars = candidates.iter().all(|candidate| candidate.dimensions == [1, 1]);
    if candidates.is_empty() || has_only_scalars && !passed_over.is_empty() {
        return Err(passed_over
            .into_iter()
            .reduce(|all, next| all.with_hint(next))
            .unwrap_or_else(|| refusal!(Empty, "the sheet is empty")));
    }
    choose(candidates, reading, |(array, findings), _, reading| {
        reading.findings.adopt(findings);
        reading.findings.notes.extend(passed_over.iter().map(|error| format!("passed over {error}")));
        Ok(array)
    })
}

fn read_sheet(workbook: &mut Workbook<'_>, survey: &Survey, reading: &mut Reading<'_>) -> Result<Grid> {
    if let Some(cell) = &survey.uncalculated {
        return Err(refusal!(
            Entry,
            "cell {cell} has a formula that was never calculated; open the workbook in a spreadsheet program and save it"
        ));
    }
    if survey.may_be_stale {
        reading
            .note("the workbook asks to be calculated again, so the stored values of its formulas may be out of date");
    }
    let (text, first_line) = sheet_text(workbook, &survey.name, reading)?;
    let style = Style { separator: Some(INNER_SEPARATOR), origin: Origin::Sheet { has_sum_formulas: survey.has_sums } };
    let text = "\n".repeat(first_line - 1) + &text;
    parts::read(&text, reading, |part, reading| {
        let lines = (1..).zip(part.split('\n').map(Into::into));
        crate::table::read(lines.skip(first_line - 1), style, reading)
    })
}

/// The cells as lines of text, and the number of the first. A range would be as large as its corners claim.
fn sheet_text(workbook: &mut Workbook<'_>, name: &str, reading: &Reading<'_>) -> Result<(String, usize)> {
    let (mut text, mut first_row, mut place) = (String::new(), None, None);
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let plain = |cell: &str| cell.trim().replace('\u{2212}', "-").replace(['\n', '\r', INNER_SEPARATOR], " ");
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let content = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(value) => value.to_string(),
            DataRef::Float(value) if value.abs() < 1e15 && value.fract() == 0.0 => value.to_string(),
            DataRef::Float(value) => format!("{value:e}"),
            DataRef::String(text) => plain(text),
            DataRef::SharedString(text) => plain(text),
            DataRef::Bool(value) => value.to_string(),
            DataRef::Error(value) => value.to_string(),
            _ => "#DATE".into(),
        };
        let (row, column) = cell.get_position();
        if place >= Some((row, column)) {
            return Err(damaged("its cells are out of order"));
        }
        let (last_row, last_column) = place.replace((row, column)).unwrap_or((*first_row.get_or_insert(row), 0));
        let (lines, separators) =
            ((row - last_row) as usize, (column - if row > last_row { 0 } else { last_column }) as usize);
        reading.limits.check("unpacked", (text.len() + lines + separators + content.len()) as u64)?;
        text.extend(std::iter::repeat_n('\n', lines).chain(std::iter::repeat_n(INNER_SEPARATOR, separators)));
        text += &content;
    }
    Ok((text, first_row.unwrap_or(0) as usize + 1))
}
