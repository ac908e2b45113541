//! The lines of a table, each with one byte a cell to say what it holds.

use super::cells::{self, Kind};
use crate::captions;
use crate::error::{Result, refusal};
use crate::limits::Limits;
use crate::number::{is_ellipsis, truncated};
use std::borrow::Cow;

/// The room beyond the order limit for captions, labels and empty cells.
const SPARE_LINES: usize = 200;
/// Excel pads a row with empty cells up to this length.
const WIDEST_SHEET: usize = 16_384;

/// How a table was written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    /// `None` for white space.
    pub(crate) separator: Option<char>,
    pub(crate) origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Text,
    /// A program's printout of a matrix alone, so that every number is an entry.
    Display,
    Sheet {
        has_sum_formulas: bool,
    },
}

pub(crate) struct Row<'a> {
    pub(crate) line: usize,
    pub(crate) text: Cow<'a, str>,
    separator: Option<char>,
    pub(crate) kinds: Vec<Kind>,
    pub(crate) numbers: usize,
    pub(crate) words: usize,
    pub(crate) filled: usize,
    /// Whether it is a prompt, a name, a size or a factor.
    pub(crate) is_statement: bool,
    /// Whether a rule such as `|---|` follows it.
    pub(crate) is_underlined: bool,
}

impl<'a> Row<'a> {
    pub(crate) fn new(line: usize, text: Cow<'a, str>, separator: Option<char>, most_cells: usize) -> Self {
        let kinds: Vec<Kind> = cells::split(&text, separator).take(most_cells).map(|cell| Kind::of(&cell)).collect();
        let count = |wanted: Kind| kinds.iter().filter(|&&kind| kind == wanted).count();
        let (numbers, words, filled) = (count(Kind::Number), count(Kind::Word), kinds.len() - count(Kind::Empty));
        let mut row =
            Self { line, text, separator, kinds, numbers, words, filled, is_statement: false, is_underlined: false };
        row.is_statement = numbers < filled && captions::is_statement(&row.caption());
        row
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = Cow<'_, str>> + Clone {
        cells::split(&self.text, self.separator).take(self.kinds.len())
    }

    pub(crate) fn filled_cells(&self) -> impl Iterator<Item = Cow<'_, str>> + Clone {
        self.cells().filter(|cell| !cell.is_empty())
    }

    pub(crate) fn cell(&self, column: usize) -> Cow<'_, str> {
        self.cells().nth(column).unwrap_or_default()
    }

    pub(crate) fn kind(&self, column: usize) -> Kind {
        self.kinds.get(column).copied().unwrap_or(Kind::Empty)
    }

    /// Makes a name of a cell that is not empty.
    pub(crate) fn mark_as_word(&mut self, column: usize) {
        let kind = self.kind(column);
        if kind == Kind::Number || kind == Kind::Other {
            self.kinds[column] = Kind::Word;
            self.numbers -= usize::from(kind == Kind::Number);
            self.words += 1;
        }
    }

    pub(crate) fn first_filled(&self) -> usize {
        self.kinds.iter().position(|&kind| kind != Kind::Empty).unwrap_or(0)
    }

    pub(crate) fn starts_with_word(&self) -> bool {
        self.kind(self.first_filled()) == Kind::Word
    }

    /// The line as a sentence.
    pub(crate) fn caption(&self) -> Cow<'_, str> {
        match self.separator {
            None => self.text.trim().into(),
            Some(_) => self.filled_cells().collect::<Vec<_>>().join(" ").into(),
        }
    }
}

/// A rule, or the pieces of a tall bracket. Lone dashes are neither, as they may stand for zeros.
pub(crate) fn is_decoration(line: &str) -> bool {
    let is_drawing = |c: char| matches!(c, '\u{2500}'..='\u{257f}' | '\u{239b}'..='\u{23ad}' | '\u{f8eb}'..='\u{f8fb}');
    let is_drawn = line.chars().all(|c| c.is_whitespace() || is_drawing(c) || "-=+|:_".contains(c));
    is_drawn
        && (line.contains(is_drawing)
            || ["---", "-+-", "===", "___", "|-", "|:"].iter().any(|rule| line.contains(rule)))
}

/// Sorts the cells of each line, and stops as soon as the table is surely past the limit.
pub(crate) fn collect<'a>(
    lines: impl Iterator<Item = (usize, Cow<'a, str>)>,
    style: Style,
    limits: &Limits,
) -> Result<Vec<Row<'a>>> {
    let (mut rows, mut filled_rows): (Vec<Row<'a>>, usize) = (Vec::new(), 0);
    let most_cells = limits.order.max(WIDEST_SHEET).saturating_add(SPARE_LINES);
    // A row with one number too many is within the limit only if its first number is its label.
    let (mut last_label, mut unlabelled) = (None, 0);
    for (line, text) in lines {
        if is_decoration(&text) {
            rows.last_mut().into_iter().for_each(|row| row.is_underlined = true);
            continue;
        }
        let row = Row::new(line, text, style.separator, most_cells);
        let check = |length: usize| limits.check("order", length as u64).map_err(|error| error.on_line(line));
        if row.numbers > limits.order {
            let label = row.cell(row.first_filled()).parse::<u64>().ok();
            unlabelled += usize::from(std::mem::replace(&mut last_label, label) >= label);
        }
        if row.numbers.saturating_sub(1) > limits.order || unlabelled > 2 {
            check(row.numbers)?;
        }
        if row.kinds.len() == most_cells {
            check(most_cells)?;
        }
        if row.numbers < row.filled && row.numbers > row.words {
            if row.cells().any(|cell| is_ellipsis(&cell)) {
                return Err(truncated().on_line(line));
            }
            if row.cells().any(|cell| cell.starts_with('"')) {
                return Err(refusal!(Damaged, "line {line}: a quotation mark is not closed"));
            }
        }
        // One of a run of blank rows says all that they do.
        if row.filled > 0 || rows.last().is_none_or(|last| last.filled > 0) {
            filled_rows += usize::from(row.filled > 0);
            rows.push(row);
        }
        if filled_rows > limits.order.saturating_add(SPARE_LINES) {
            check(filled_rows)?;
        }
    }
    Ok(rows)
}
