//! Plain text, CSV, TSV, Markdown tables and the printouts that have no brackets.

use super::{frame, wrapped};
use crate::error::Result;
use crate::grid::Grid;
use crate::lines::without_comment;
use crate::reading::Reading;
use crate::table::rows::{Origin, Style};
use crate::table::{self, cells, triplets};
use std::borrow::Cow;

/// The separator is guessed from this many lines.
const SAMPLE_LINES: usize = 60;

pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Grid> {
    let mut lines = (1..).zip(text.lines().map(without_comment)).filter(|(_, line)| !line.trim_matches(' ').is_empty());
    let sample: Vec<(usize, &str)> =
        lines.clone().filter(|(_, line)| !line.trim().is_empty()).take(SAMPLE_LINES).collect();
    if let [(number, line)] = sample[..]
        && is_bracketless_literal(line)
    {
        let separator = cells::guess_separator(&line.split(';').take(SAMPLE_LINES).collect::<Vec<_>>());
        let rows = line.trim_end_matches([';', ' ']).split(';').map(|row| (number, row.into()));
        return table::read(rows, Style { separator, origin: Origin::Display }, reading);
    }
    // Excel's way to state the separator.
    let stated = sample.first().and_then(|(_, line)| line.trim_matches('"').strip_prefix("sep=")?.chars().next());
    if stated.is_some() {
        lines.find(|(number, _)| *number == sample[0].0);
    }
    let separator =
        stated.or_else(|| cells::guess_separator(&sample.iter().map(|(_, line)| *line).collect::<Vec<_>>()));
    let style = Style { separator, origin: Origin::Text };
    if separator.is_none() {
        let bound = frame::bind_labels(lines.clone());
        let joined = match &bound {
            Some(bound) => wrapped::join(bound.iter().map(|(number, line)| (*number, &line[..])), &reading.limits)?,
            None => wrapped::join(lines.clone(), &reading.limits)?,
        };
        if let Some((joined, origin)) = joined.or(bound.map(|bound| (bound, Origin::Text))) {
            let lines = joined.iter().map(|(number, line)| (*number, line.into()));
            return table::read(lines, Style { origin, ..style }, reading);
        }
    }
    // NumPy's savetxt writes the header as a comment.
    let comments = (1..).zip(text.lines()).take(sample.first().map_or(0, |(number, _)| number - 1));
    let header = comments.filter(|(_, line)| !line.trim().is_empty()).last().and_then(|(number, line)| {
        let names = line.trim_start_matches(['#', '%', '/', ' ']);
        let words = names
            .replace([',', ';', '\t'], " ")
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(&separator.unwrap_or(' ').to_string());
        triplets::header(&words, separator).map(|_| (number, Cow::Owned(words)))
    });
    let lines = lines.filter(|(_, line)| separator == Some('\t') || !line.trim().is_empty());
    table::read(header.into_iter().chain(lines.map(|(number, line)| (number, line.into()))), style, reading)
}

/// `1 2; 3 4` or `1,2;3,4`: as many rows as there are entries in each.
fn is_bracketless_literal(line: &str) -> bool {
    let rows = line.trim_end_matches([';', ' ']).split(';');
    let count = rows.clone().count();
    count > 1 && rows.into_iter().all(|row| row.split([' ', ',']).filter(|word| !word.is_empty()).count() == count)
}
