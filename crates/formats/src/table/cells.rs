//! Splits a line into cells, and tells numbers from words.

use super::notation::Shown;
use crate::number::is_numeric;
use std::borrow::Cow;

/// Separates the cells of a table that was not text to begin with.
pub(crate) const INNER_SEPARATOR: char = '\u{1f}';
/// Stands for a space within a label, in a table whose cells are separated by spaces.
pub(crate) const BOUND_SPACE: char = '\u{1e}';
/// Words that stand in for a value, and so are no labels.
const PLACEHOLDERS: [&str; 11] =
    ["n/a", "n.a.", "null", "none", "nil", "missing", "nothing", "true", "false", "undefined", "error"];
/// How much of each line the guess at the separator looks at.
const SAMPLE_CHARACTERS: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Empty,
    Number,
    /// A label, or part of a caption.
    Word,
    /// A dash, an error value or a mistyped number. It stands for an entry, so it is never left out.
    Other,
}

impl Kind {
    #[inline]
    pub(crate) fn of(cell: &str) -> Self {
        match cell {
            "" => Self::Empty,
            _ if is_numeric(cell) || is_dot(cell) || has_decimal_comma(cell) || mixed_fraction(cell).is_some() => {
                Self::Number
            }
            _ if Shown::of(cell).digits.len() < cell.len() => Self::Number,
            _ if is_word(cell) => Self::Word,
            _ => Self::Other,
        }
    }
}

pub(crate) fn is_dot(cell: &str) -> bool {
    cell == "⋅" || cell == "."
}

fn has_decimal_comma(cell: &str) -> bool {
    cell.contains(',') && !cell.contains('/') && !cell.ends_with(',') && is_numeric(&cell.replace([',', '.'], ""))
}

/// `-1 1/2`, as spreadsheets show fractions, written as `-3/2`.
pub(crate) fn mixed_fraction(cell: &str) -> Option<String> {
    let (whole, fraction) = cell.split_once(' ')?;
    let (sign, whole) = whole.split_at(usize::from(whole.starts_with('-')));
    let natural = |digits: &str| digits.parse::<u32>().ok().filter(|_| !digits.starts_with('+')).map(u64::from);
    let (top, bottom) = fraction.trim_start().split_once('/')?;
    let (whole, top, bottom) = (natural(whole)?, natural(top)?, natural(bottom)?);
    (top < bottom).then(|| format!("{sign}{}/{bottom}", whole * bottom + top))
}

fn is_word(cell: &str) -> bool {
    let is_r_label = cell
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'))
        .is_some_and(|inner| inner.trim_matches(',').parse::<u32>().is_ok());
    let is_date = matches!(cell.as_bytes(), [b'1' | b'2', _, _, _, b'-', _, _, b'-', _, _, ..]);
    let starts_as_number = cell.trim_start_matches(['-', '+', '.', '(', '$', '€', '£']).starts_with(char::is_numeric);
    let is_placeholder = cell.starts_with(['#', '-', '\\']) && !cell.starts_with("# ")
        || PLACEHOLDERS.iter().any(|word| cell.eq_ignore_ascii_case(word));
    is_r_label || is_date || cell == "#" || cell.contains(char::is_alphabetic) && !starts_as_number && !is_placeholder
}

/// The separator that most lines of numbers have between two cells; `None` for white space.
pub(crate) fn guess_separator(lines: &[&str]) -> Option<char> {
    let lines: Vec<String> = lines.iter().map(|line| line.chars().take(SAMPLE_CHARACTERS).collect()).collect();
    let digits = |line: &str| line.chars().filter(char::is_ascii_digit).count();
    let is_mostly_digits = |line: &&String| digits(line) > line.chars().filter(|c| c.is_alphabetic()).count();
    let mut sample: Vec<&String> = lines.iter().filter(is_mostly_digits).collect();
    if sample.len() * 2 < lines.len() {
        sample = lines.iter().filter(|line| digits(line) > 0).collect();
    }
    // A comma between quotes, or in R's label [1,], separates nothing.
    let masked =
        |line: &&String| line.split('"').step_by(2).collect::<Vec<_>>().join("q").replace("[,", "[").replace(",]", "]");
    let sample: Vec<String> = sample.iter().map(masked).collect();
    let most = |test: &dyn Fn(&str) -> bool| sample.iter().filter(|line| test(line)).count() * 2 >= sample.len().max(1);
    // Numbers with only spaces between them mean that spaces separate, whatever else occurs.
    let has_spaced_numbers = |line: &str, separator: char| {
        line.split(separator).filter(|cell| mixed_fraction(cell.trim()).is_none()).any(|cell| {
            let words: Vec<&str> = cell.split([' ', '\u{a0}']).filter(|word| !word.is_empty()).collect();
            words.windows(2).any(|pair| {
                pair[0].ends_with(|c: char| c.is_ascii_digit() || c == '.')
                    && pair[1].starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
            })
        })
    };
    let separates = |&separator: &char| match separator {
        ';' => most(&|line| {
            line.trim_end().trim_end_matches(';').contains(';')
                || line.ends_with(';') && !line.contains([' ', ',', '\t'])
        }),
        '\t' => most(&|line| line.trim().contains('\t') && !has_spaced_numbers(line, '\t') && !line.contains(",\t")),
        _ => most(&|line| line.contains(separator) && !has_spaced_numbers(line, separator)),
    };
    [';', '\t', '|', ','].into_iter().find(separates)
}

/// The trimmed cells of a line, without their quotes. A quote that stays open is kept.
pub(crate) fn split(line: &str, separator: Option<char>) -> impl Iterator<Item = Cow<'_, str>> + Clone {
    let line = match separator {
        None => line.trim().trim_end_matches([';', ' ']),
        Some(';' | INNER_SEPARATOR) => line,
        // Markdown has a bar at each end too.
        Some('|') => line.trim().strip_prefix('|').map_or(line, |inner| inner.strip_suffix('|').unwrap_or(inner)),
        Some(_) => line.trim_end_matches([';', ' ']),
    };
    let mut rest = Some(line);
    std::iter::from_fn(move || {
        let text = rest?.trim_start_matches(|c: char| c.is_whitespace() && Some(c) != separator);
        let opens_quote = separator != Some(INNER_SEPARATOR) && (text.starts_with('"') || text.starts_with("=\""));
        let mut is_quoted = false;
        // Most cells are digits, which need no closer look.
        let is_plain = |byte: &u8| matches!(byte, b'0'..=b'9' | b'.' | b'-') && separator != Some(char::from(*byte));
        let plain = text.bytes().take_while(is_plain).count();
        let end = text[plain..].char_indices().map(|(at, c)| (plain + at, c)).find(|&(_, c)| {
            is_quoted ^= opens_quote && c == '"';
            !is_quoted && separator.map_or(c.is_whitespace(), |separator| c == separator)
        });
        rest = end.map(|(at, c)| &text[at + c.len_utf8()..]);
        let cell = &text[..end.map_or(text.len(), |(at, _)| at)];
        Some(match cell.as_bytes() {
            [b'-' | b'0'..=b'9', .., b'0'..=b'9'] | [b'0'..=b'9'] if cell.is_ascii() => cell.into(),
            _ if is_quoted => cell.into(),
            // Spreadsheets keep a number as text by ="1".
            _ if opens_quote => undecorated(cell.trim().trim_start_matches('=').trim_matches('"')),
            _ => undecorated(cell),
        })
    })
}

fn undecorated(cell: &str) -> Cow<'_, str> {
    const THIN_SPACES: [char; 3] = ['\u{a0}', '\u{202f}', '\u{2009}'];
    let mut cell = cell.trim();
    for mark in ["**", "`", "$", "'"] {
        cell = cell.strip_prefix(mark).and_then(|inner| inner.strip_suffix(mark)).unwrap_or(cell);
    }
    // Spreadsheets also keep a number as text by '1. An apostrophe after it may be a transpose.
    cell = cell.strip_prefix('\'').filter(|rest| !rest.is_empty()).unwrap_or(cell);
    // Some countries group thousands by a space that does not break.
    let is_group = |group: &str| group.bytes().take_while(u8::is_ascii_digit).count() == 3;
    let is_grouped = !cell.is_ascii() && cell.split(THIN_SPACES).skip(1).all(is_group);
    if cell.contains(BOUND_SPACE) {
        return cell.replace(BOUND_SPACE, " ").into();
    }
    if is_grouped { cell.replace(THIN_SPACES, "").into() } else { cell.into() }
}
