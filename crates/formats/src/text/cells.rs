//! Splits plain text, CSV and TSV into cells.

use super::table::{self, Row};
use crate::reading::{Array, Reading};
use crate::{Result, error};
use std::borrow::Cow;

pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Array> {
    let mut lines: Vec<(usize, &str)> =
        (1..).zip(text.lines().map(without_comment)).filter(|(_, line)| !line.trim().is_empty()).collect();
    // Excel's way to state the separator.
    let stated = lines.first().and_then(|(_, line)| line.trim_matches('"').strip_prefix("sep=")?.chars().next());
    lines.drain(..usize::from(stated.is_some()));
    if let [(number, line)] = lines[..]
        && is_bracketless_literal(line)
    {
        lines = line.split(';').map(|row| (number, row)).collect();
    }
    let separator = stated.or_else(|| guess_separator(&lines));
    let mut rows = Vec::new();
    for (line, text) in lines {
        let text = if separator == Some(';') { text } else { text.trim_end_matches([';', ' ']) };
        let cells = split(text, separator, reading.limits.order.saturating_mul(2))
            .ok_or_else(|| error!("line {line}: a quotation mark is not closed"))?;
        // Twice the limit leaves room for labels and empty cells; the exact check comes later.
        if cells.len().max(rows.len()) / 2 >= reading.limits.order.max(8) {
            reading
                .limits
                .check("order", cells.len().max(rows.len()) as u64)
                .map_err(|error| error.at(format!("line {line}")))?;
        }
        rows.push((line, cells));
    }
    table::read(rows, separator == Some(';'), reading)
}

/// `1 2; 3 4` or `1,2;3,4`: as many rows as there are entries in each.
fn is_bracketless_literal(line: &str) -> bool {
    let rows: Vec<&str> = line.trim_end_matches([';', ' ']).split(';').collect();
    rows.len() > 1 && rows.iter().all(|row| row.split([' ', ',']).filter(|word| !word.is_empty()).count() == rows.len())
}

/// A comment starts with `#`, `%` or `//`, at the start of the line or after a space.
pub(super) fn without_comment(line: &str) -> &str {
    let starts_comment = |&(at, _): &(usize, &str)| {
        let (before, rest) = line.split_at(at);
        let is_whole_line = before.trim_start().is_empty();
        let is_error_value = ["#N/A", "#DIV/", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#,", "#;"]
            .iter()
            .any(|value| rest.starts_with(value));
        // In "5 %" the sign belongs to the number.
        let has_words = || rest.chars().take(200).any(char::is_alphabetic);
        (!rest.starts_with('/') || rest.starts_with("//"))
            && !is_error_value
            && (is_whole_line || before.ends_with([' ', '\t', ';']) && has_words())
    };
    line.match_indices(['#', '%', '/']).find(starts_comment).map_or(line, |(at, _)| &line[..at])
}

/// The separator that most lines of numbers have between two cells; `None` for white space.
fn guess_separator(lines: &[(usize, &str)]) -> Option<char> {
    let is_mostly_digits = |line: &&str| {
        line.chars().filter(|c| c.is_ascii_digit()).count() > line.chars().filter(|c| c.is_alphabetic()).count()
    };
    let all = || lines.iter().map(|(_, line)| *line);
    let mut sample: Vec<&str> = all().filter(is_mostly_digits).collect();
    if sample.len() * 2 < lines.len() {
        sample = all().filter(|line| line.contains(|c: char| c.is_ascii_digit())).collect();
    }
    let unquoted: Vec<String> =
        sample.iter().map(|line| line.split('"').step_by(2).collect::<Vec<_>>().join("q")).collect();
    let most =
        |test: &dyn Fn(&str) -> bool| unquoted.iter().filter(|line| test(line)).count() * 2 >= unquoted.len().max(1);
    // Numbers with only spaces between them mean that spaces separate, whatever else occurs.
    let has_spaced_numbers = |line: &str| {
        let words: Vec<&str> = line.split([' ', '\u{a0}']).filter(|word| !word.is_empty()).collect();
        words.windows(2).any(|pair| {
            pair[0].ends_with(|c: char| c.is_ascii_digit() || c == '.')
                && pair[1].starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
        })
    };
    let separates = |&separator: &char| match separator {
        ';' => most(&|line| {
            line.trim_end().trim_end_matches(';').contains(';')
                || line.ends_with(';') && !line.contains([' ', ',', '\t'])
        }),
        '\t' => most(&|line| line.trim().contains('\t') && !has_spaced_numbers(line) && !line.contains(",\t")),
        _ => most(&|line| line.contains(separator) && !has_spaced_numbers(line)),
    };
    [';', '\t', '|', ','].into_iter().find(separates)
}

/// At most a little over `most` trimmed cells, without their quotes. `None` if a quote stays open.
fn split(line: &str, separator: Option<char>, most: usize) -> Option<Row<'_>> {
    let separates = |c: char| separator.map_or(c.is_whitespace(), |separator| c == separator);
    let mut cells = Vec::new();
    let mut rest = Some(if separator.is_none() { line.trim() } else { line });
    while let Some(text) = rest.filter(|_| cells.len() <= most.saturating_add(16)) {
        let text = text.trim_start_matches(|c: char| c.is_whitespace() && Some(c) != separator);
        let mut is_quoted = false;
        let opens_quote = text.starts_with('"') || text.starts_with("=\"");
        let mut ends_cell = |c: char| {
            is_quoted ^= opens_quote && c == '"';
            !is_quoted && separates(c)
        };
        let (cell, after) = text
            .char_indices()
            .find(|&(_, c)| ends_cell(c))
            .map_or((text, None), |(at, c)| (&text[..at], Some(&text[at + c.len_utf8()..])));
        if is_quoted {
            return None;
        }
        // Spreadsheets keep a number as text by ="1" or '1.
        let cell = if opens_quote { cell.trim().trim_start_matches('=').trim_matches('"') } else { cell };
        cells.push(without_thin_spaces(cell.trim().trim_matches('\'')));
        rest = after;
    }
    Some(cells)
}

/// Some countries group thousands by a space that does not break.
fn without_thin_spaces(cell: &str) -> Cow<'_, str> {
    const SPACES: [char; 3] = ['\u{a0}', '\u{202f}', '\u{2009}'];
    let is_group = |group: &str| group.bytes().take_while(u8::is_ascii_digit).count() == 3;
    let is_grouped = !cell.is_ascii() && cell.split(SPACES).skip(1).all(is_group);
    if is_grouped { cell.replace(SPACES, "").into() } else { cell.into() }
}
