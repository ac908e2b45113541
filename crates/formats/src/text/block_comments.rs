//! Blanks out block comments, docstrings and Markdown's code fences. The lines keep their numbers.

use crate::error::{Result, refusal};
use crate::reading::Reading;
use std::borrow::Cow;

/// The start, the end, and whether they nest: Julia, Mathematica, C, HTML, Python twice, and LaTeX twice.
const PAIRS: [(&str, &str, bool); 8] = [
    ("#=", "=#", true),
    ("(*", "*)", true),
    ("/*", "*/", false),
    ("<!--", "-->", false),
    ("\"\"\"", "\"\"\"", false),
    ("'''", "'''", false),
    ("\\iffalse", "\\fi", false),
    ("\\begin{comment}", "\\end{comment}", false),
];
/// MATLAB's and Octave's marks, which stand alone on their lines.
const LINE_STARTS: [&str; 2] = ["%{", "#{"];
const LINE_ENDS: [&str; 2] = ["%}", "#}"];
const FENCES: [&str; 2] = ["```", "~~~"];

pub(super) fn remove<'a>(text: &'a str, reading: &mut Reading<'_>) -> Result<Cow<'a, str>> {
    if !may_hold_one(text.as_bytes()) {
        return Ok(text.into());
    }
    // Knowing the last end of each kind keeps the search for an absent one from being repeated.
    let last_ends = PAIRS.map(|(_, end, _)| text.rfind(end));
    let (mut kept, mut line) = (String::with_capacity(text.len()), 1);
    let mut at = 0;
    while at < text.len() {
        let (rest, is_line_start) = (&text[at..], at == 0 || text.as_bytes()[at - 1] == b'\n');
        let first_line = || rest.lines().next().unwrap_or("");
        let is_spaced = text[..at].chars().next_back().is_none_or(|c| c.is_whitespace() || ";,[]{}".contains(c));
        let pair = PAIRS.iter().zip(last_ends).find(|((start, ..), _)| rest.starts_with(start));
        let comment = match pair {
            _ if is_line_start && LINE_STARTS.contains(&first_line().trim()) => Some(line_block_length(rest)),
            _ if is_line_start && FENCES.iter().any(|fence| is_fence(first_line().trim(), fence)) => {
                Some(first_line().len())
            }
            Some((&pair, last_end)) => {
                block_length(rest, pair, last_end > Some(at)).map_err(|error| error.on_line(line))?
            }
            None => None,
        };
        let length = match (comment, rest.as_bytes()[0]) {
            (Some(length), _) => length,
            (None, b'#' | b'%') if is_spaced => first_line().len(),
            (None, b'"') => rest[1..].find(['"', '\n']).map_or(1, |end| end + 2),
            (None, b'\n') => 1,
            (None, _) => {
                let first = rest.chars().next().map_or(1, char::len_utf8);
                rest[first..]
                    .find(['\n', '#', '%', '(', '/', '<', '"', '\'', '\\'])
                    .map_or(rest.len(), |end| end + first)
            }
        };
        let (piece, ends) = (&rest[..length], rest[..length].matches('\n').count());
        if comment.is_some() {
            if ends > 0 {
                reading.minor_note(|| format!("lines {line} to {} are a comment", line + ends));
            }
            // A string that is assigned must leave a value behind.
            kept += if piece.starts_with(['"', '\'']) && kept.trim_end_matches([' ', 'r']).ends_with(['=', '(']) {
                "\"\""
            } else {
                " "
            };
            kept.extend(std::iter::repeat_n('\n', ends));
        } else {
            kept += piece;
        }
        (at, line) = (at + length, line + ends);
    }
    Ok(kept.into())
}

/// A quick look, which passes over stretches of plain numbers at once.
fn may_hold_one(bytes: &[u8]) -> bool {
    const STRETCH: usize = 4096;
    let is_special = |byte: u8| matches!(byte, b'#' | b'%' | b'*' | b'!' | b'"' | b'\'' | b'\\' | b'`' | b'~');
    bytes.chunks(STRETCH).zip((0usize..).step_by(STRETCH)).any(|(stretch, at)| {
        let around = || String::from_utf8_lossy(&bytes[at.saturating_sub(16)..bytes.len().min(at + STRETCH + 16)]);
        let holds = |text: Cow<'_, str>| {
            PAIRS.iter().map(|pair| pair.0).chain(LINE_STARTS).chain(FENCES).any(|start| text.contains(start))
        };
        stretch.iter().fold(false, |found, &byte| found | is_special(byte)) && holds(around())
    })
}

fn is_fence(line: &str, fence: &str) -> bool {
    line.strip_prefix(fence)
        .is_some_and(|language| language.trim_start_matches(['`', '~']).chars().all(char::is_alphabetic))
}

/// As in MATLAB, a block that is not closed runs to the end of the file.
fn line_block_length(text: &str) -> usize {
    let (mut depth, mut length) = (0, 0);
    for line in text.split_inclusive('\n') {
        depth += i64::from(LINE_STARTS.contains(&line.trim())) - i64::from(LINE_ENDS.contains(&line.trim()));
        if depth == 0 {
            return length + line.trim_end().len();
        }
        length += line.len();
    }
    length
}

/// `None` if this is no comment after all.
fn block_length(text: &str, (start, end, nests): (&str, &str, bool), has_end: bool) -> Result<Option<usize>> {
    let (mut at, mut depth) = (start.len(), 1);
    while depth > 0 {
        let Some(length) = has_end.then(|| text[at..].find(end)).flatten() else {
            let is_surely_open = has_end && at > start.len()
                || start == end && text[at..].lines().next().is_none_or(|line| !line.contains(&start[..1]));
            return if is_surely_open {
                Err(refusal!(NotUnderstood, "the comment that starts with {start} is not closed"))
            } else {
                Ok(None)
            };
        };
        depth += if nests { text[at..at + length].matches(start).count() } else { 0 };
        (at, depth) = (at + length + end.len(), depth - 1);
    }
    if text.starts_with("#==") && text[..at].contains('\n') {
        return Err(refusal!(
            Ambiguous,
            "\"#==\" opens a block comment in Julia, but not in other languages; put a space after the #"
        ));
    }
    // In CSV, a cell with quotation marks of its own starts with three.
    let is_cell = start == end && text[at..].starts_with([',', ';', '\t']) && !text[..at].contains('\n');
    Ok((!is_cell).then_some(at))
}
