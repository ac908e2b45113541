//! A first look at the sheets of a workbook, for what their values do not tell.
//!
//! It finds formulas without a true stored value, and stops at the first rows of a sheet that is past
//! the limit, before the rest is unpacked.

use crate::binary::archive::{Archive, member};
use crate::error::{Result, damaged, refusal};
use crate::limits::Limits;
use crate::options::ReadOptions;
use quick_xml::events::{BytesStart, Event};
use std::collections::HashMap;
use std::io::BufReader;

#[derive(Default)]
pub(super) struct Survey {
    pub(super) name: String,
    pub(super) cells: usize,
    /// The rows with several numbers or formulas.
    pub(super) rows_of_numbers: usize,
    /// The first cell whose formula has no value, or only the 0 that a writing library puts there.
    pub(super) uncalculated: Option<String>,
    pub(super) may_be_stale: bool,
    pub(super) has_sums: bool,
}

/// Calls `visit` with each tag and each text of a member.
fn scan(archive: &mut Archive<'_>, path: &str, mut visit: impl FnMut(Event<'_>) -> Result<()>) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::with_capacity(1 << 16, member(archive, path)?.0));
    reader.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    loop {
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            event => visit(event)?,
        }
        buffer.clear();
    }
}

fn attribute(tag: &BytesStart<'_>, name: &[u8]) -> String {
    let found = tag.attributes().flatten().find(|attribute| attribute.key.local_name().as_ref() == name);
    let text = found.map_or(String::new(), |attribute| String::from_utf8_lossy(&attribute.value).into());
    quick_xml::escape::unescape(&text).map_or_else(|_| text.clone(), String::from)
}

/// The worksheets, or the one that the options name.
pub(super) fn sheets(archive: &mut Archive<'_>, options: &ReadOptions) -> Result<Vec<Survey>> {
    let (mut listed, mut paths, mut is_stale) = (Vec::new(), HashMap::new(), false);
    for path in ["xl/workbook.xml", "xl/_rels/workbook.xml.rels"] {
        scan(archive, path, |event| {
            let Event::Start(tag) = event else { return Ok(()) };
            match tag.local_name().as_ref() {
                b"sheet" => listed.push((attribute(&tag, b"name"), attribute(&tag, b"id"))),
                b"calcPr" => {
                    is_stale = ["1", "true"].contains(&&attribute(&tag, b"fullCalcOnLoad")[..])
                        || attribute(&tag, b"calcMode") == "manual"
                }
                b"Relationship" if attribute(&tag, b"Type").ends_with("/worksheet") => {
                    _ = paths.insert(attribute(&tag, b"Id"), attribute(&tag, b"Target"))
                }
                _ => {}
            }
            Ok(())
        })?;
    }
    // Each part is looked at once, however many sheets point to it.
    let mut found: Vec<(String, String)> =
        listed.into_iter().filter_map(|(name, id)| Some((name, paths.remove(&id)?))).collect();
    if let Some(wanted) = &options.variable {
        let names: Vec<String> = found.iter().map(|(name, _)| name.clone()).collect();
        found.retain(|(name, _)| name == wanted);
        if found.is_empty() {
            return Err(refusal!(NoSuchVariable, "there is no sheet {wanted:?}; the workbook has {names:?}"));
        }
    }
    let survey = |(name, target): (String, String)| {
        let path = format!("xl/{}", target.trim_start_matches('/').trim_start_matches("xl/"));
        let survey = survey_sheet(archive, &path, is_stale, &options.limits)
            .map_err(|error| error.at(format_args!("sheet {name:?}")))?;
        Ok(Survey { name, ..survey })
    };
    found.into_iter().map(survey).collect()
}

#[derive(Default)]
struct Cell {
    address: String,
    is_number: bool,
    has_formula: bool,
    value: String,
}

fn survey_sheet(archive: &mut Archive<'_>, path: &str, is_stale: bool, limits: &Limits) -> Result<Survey> {
    let (mut survey, mut cell, mut within) = (Survey::default(), Cell::default(), 0);
    // As in a text table, a row with one number too many must start with a label that counts up.
    let (mut numbers, mut label, mut last_label, mut unlabelled) = (0usize, None, None, 0);
    scan(archive, path, |event| {
        match event {
            Event::Start(tag) if tag.local_name().as_ref() == b"c" => {
                let is_number = matches!(&attribute(&tag, b"t")[..], "" | "n" | "e");
                cell = Cell { address: attribute(&tag, b"r"), is_number, ..Cell::default() };
            }
            Event::Start(tag) => {
                within = if let [letter] = tag.local_name().as_ref() { *letter } else { 0 };
                cell.has_formula |= within == b'f';
            }
            Event::Text(text) if within == b'f' => survey.has_sums |= text.starts_with(b"SUM"),
            Event::Text(text) if within == b'v' || within == b't' => {
                cell.value = String::from_utf8_lossy(&text[..text.len().min(20)]).into()
            }
            Event::End(tag) if tag.local_name().as_ref() == b"c" => {
                if cell.has_formula && cell.is_number && (cell.value.is_empty() || is_stale && cell.value == "0") {
                    survey.uncalculated.get_or_insert_with(|| cell.address.escape_debug().to_string());
                }
                survey.may_be_stale |= cell.has_formula && is_stale;
                if cell.has_formula || !cell.value.is_empty() {
                    label = if numbers == 0 { cell.value.parse::<u64>().ok() } else { label };
                    (survey.cells, numbers) = (survey.cells + 1, numbers + usize::from(cell.is_number));
                }
            }
            Event::End(tag) if tag.local_name().as_ref() == b"row" => {
                let count = std::mem::take(&mut numbers);
                survey.rows_of_numbers += usize::from(count > 1);
                unlabelled += usize::from(count > limits.order && std::mem::replace(&mut last_label, label) >= label);
                if count.saturating_sub(1) > limits.order || unlabelled > 2 {
                    limits.check("order", count as u64)?;
                }
            }
            Event::End(_) => within = 0,
            _ => {}
        }
        Ok(())
    })?;
    Ok(survey)
}
