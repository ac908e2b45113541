//! Makes one line of each record of a table: a quoted cell may span lines, and knitr marks each line of its output.

use std::borrow::Cow;

/// A quoted cell with more line breaks is taken to be a quotation mark that is not closed.
const MOST_BREAKS: usize = 8;
const SEPARATORS: [char; 5] = [',', ';', '\t', '|', '\n'];
const OUTPUT_MARKS: [&str; 2] = ["##", "#>"];

/// The text with a space for each line break within a quoted cell. Later records keep their numbers.
pub(super) fn join_quoted(text: &str) -> Cow<'_, str> {
    let (mut joined, mut copied, mut at) = (String::new(), 0, 0);
    // The breaks that were taken out of the current record.
    let mut owed = 0;
    while let Some(found) = text[at..].find(if owed > 0 { &['"', '\n'][..] } else { &['"'] }) {
        at += found;
        if text[at..].starts_with('\n') {
            joined += &text[copied..at];
            joined.extend(std::iter::repeat_n('\n', std::mem::take(&mut owed)));
            (copied, at) = (at, at + 1);
            continue;
        }
        let opens = text[..at].trim_end_matches(' ').chars().next_back().is_none_or(|c| SEPARATORS.contains(&c));
        let Some(cell) = quoted_cell(&text[at..]).filter(|_| opens) else {
            at += 1;
            continue;
        };
        if cell.contains('\n') {
            joined += &text[copied..at];
            joined += &cell.lines().map(str::trim).collect::<Vec<_>>().join(" ");
            owed += cell.matches('\n').count();
            copied = at + cell.len();
        }
        at += cell.len();
    }
    if copied == 0 { text.into() } else { (joined + &text[copied..]).into() }
}

/// The cell that starts `text`, with its quotes, if it closes at the end of a cell.
fn quoted_cell(text: &str) -> Option<&str> {
    let (mut is_open, mut breaks) = (false, 0);
    for (at, c) in text.char_indices() {
        is_open ^= c == '"';
        breaks += usize::from(c == '\n');
        if breaks > MOST_BREAKS {
            return None;
        }
        let after = &text[at + c.len_utf8()..];
        if !is_open && !after.starts_with('"') {
            let next = after.trim_start_matches([' ', '\r']).chars().next();
            return next.is_none_or(|c| SEPARATORS.contains(&c)).then(|| &text[..=at]);
        }
    }
    None
}

/// The text without knitr's marks, if they are on all its numbers. Anywhere else they start a comment.
pub(super) fn without_output_marks(text: &str) -> Cow<'_, str> {
    let output = |line| OUTPUT_MARKS.iter().find_map(|mark| str::strip_prefix(line, mark));
    let has_digit = |line: &str| line.contains(|c: char| c.is_ascii_digit());
    let is_marked = text.lines().all(|line| output(line).is_some() || !has_digit(line));
    if !is_marked || !has_digit(text) {
        return text.into();
    }
    // What is not marked is the code that printed it.
    let line = |line| match output(line) {
        Some(rest) => format!("{}\n", rest.strip_prefix(' ').unwrap_or(rest)),
        None if line.trim().is_empty() || line.starts_with(['#', '`']) => "\n".into(),
        None => format!("> {line}\n"),
    };
    text.lines().map(line).collect::<String>().into()
}
