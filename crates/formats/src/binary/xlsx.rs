//! Excel workbooks. A sheet is read like a CSV file, and a number is its shortest decimal.

use super::damaged;
use crate::choose::{Candidate, choose};
use crate::reading::{Array, Reading};
use crate::text::table;
use crate::{Result, error};
use calamine::{DataRef, Reader, SheetType, Xlsx};
use std::collections::{BTreeMap, BTreeSet};
use std::io::Cursor;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Array> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let names: Vec<String> = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .map(|sheet| sheet.name.clone())
        .collect();
    let (mut fitting, mut failures) = (Vec::new(), Vec::new());
    for name in names.iter().filter(|&name| reading.options.variable.as_ref().is_none_or(|wanted| wanted == name)) {
        let mut trial = Reading::new(reading.options, reading.shape);
        match read_sheet(&mut workbook, name, &mut trial) {
            Ok(None) => {}
            Ok(Some(array)) => fitting.push(Candidate {
                name: name.clone(),
                dimensions: vec![array.nrows() as u64, array.ncols() as u64],
                content: Ok((array, trial)),
            }),
            Err(error) => failures.push(error.at(format!("sheet {name:?}")).to_string()),
        }
    }
    if fitting.is_empty() {
        return Err(match &reading.options.variable {
            Some(wanted) if !names.contains(wanted) => {
                error!("there is no sheet {wanted:?}; the workbook has {names:?}")
            }
            _ if failures.is_empty() => error!("the sheet is empty"),
            _ => error!("{}", failures.join("; ")),
        });
    }
    let mut chosen = None;
    let array = choose(fitting, reading, |(array, trial), _, _| {
        chosen = Some(trial);
        Ok(array)
    })?;
    if let Some(mut trial) = chosen {
        trial
            .notes
            .extend(reading.notes.drain(..).chain(failures.iter().map(|failure| format!("passed over {failure}"))));
        *reading = trial;
    }
    Ok(array)
}

/// `None` for an empty sheet. Cells are streamed, since a range would be as large as its corners claim.
fn read_sheet(workbook: &mut Workbook<'_>, name: &str, reading: &mut Reading<'_>) -> Result<Option<Array>> {
    let mut rows: BTreeMap<u32, BTreeMap<u32, String>> = BTreeMap::new();
    let mut columns = BTreeSet::new();
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let text = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(value) => value.to_string(),
            DataRef::Float(value) if value.abs() < 1e15 && value.fract() == 0.0 => value.to_string(),
            DataRef::Float(value) => format!("{value:e}"),
            DataRef::String(text) => text.trim().replace('\u{2212}', "-"),
            DataRef::SharedString(text) => text.trim().replace('\u{2212}', "-"),
            DataRef::Bool(value) => value.to_string(),
            DataRef::Error(value) => value.to_string(),
            _ => "a date".into(),
        };
        let (row, column) = cell.get_position();
        columns.insert(column);
        rows.entry(row).or_default().insert(column, text);
        reading.limits.check("order", rows.len().max(columns.len()).saturating_sub(16) as u64)?;
    }
    let spread = |(row, mut cells): (u32, BTreeMap<u32, String>)| {
        (row as usize + 1, columns.iter().map(|column| cells.remove(column).unwrap_or_default().into()).collect())
    };
    (!rows.is_empty()).then(|| table::read(rows.into_iter().map(spread).collect(), false, reading)).transpose()
}
