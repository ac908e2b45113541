//! Divides a table into captions, a header, labels and the body of entries.
//!
//! Leaving out a row alone, or a column alone, spoils the shape and so cannot pass unseen. The danger
//! is to leave out one of each, or to make a square of `[M | q]`. So a column of numbers goes only
//! under a header that says so, and blank rows and columns do not both go without a header.

use super::body::{find_body, has_numbered_header, has_size_line, has_units_row, is_aligned, used_columns};
use super::cells::Kind;
use super::headings::is_vector_name;
use super::rows::{Origin, Row, Style};
use crate::captions::{self, Captions, Position};
use crate::error::{Result, refusal};
use crate::labels::{self, Labels};
use crate::number::not_a_number;
use crate::reading::Reading;

/// Headings of a column that may well be empty.
const REMARK_NAMES: [&str; 6] = ["note", "notes", "comment", "comments", "remark", "remarks"];

#[derive(Default)]
pub(crate) struct Layout<'a> {
    pub(crate) body: Vec<&'a Row<'a>>,
    /// The places of the entries in each row, in the order of the matrix's columns.
    pub(crate) columns: Vec<usize>,
    pub(crate) header: Option<Header>,
    /// The places of the columns that label the rows.
    pub(super) label_columns: Vec<usize>,
    pub(crate) labels: Labels,
    /// The columns of M when q is read, or that of q when M is.
    pub(super) set_aside: Vec<usize>,
    /// For a table that holds both, what to call q and the rest.
    pub(super) split_names: Option<(String, String)>,
    pub(crate) captions: Captions,
}

/// A line with a name for each column of numbers, except perhaps the first.
pub(crate) struct Header {
    pub(crate) line: usize,
    /// By place in the rows of the body.
    pub(crate) names: Vec<String>,
}

impl Header {
    pub(crate) fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    pub(crate) fn names_of(&self, columns: &[usize]) -> Vec<String> {
        columns.iter().map(|&column| self.name(column).into()).collect()
    }
}

impl<'a> Layout<'a> {
    /// The body with its labels still in it, and the headers, the nearest first.
    pub(crate) fn find(rows: &'a [Row<'a>], style: Style, reading: &mut Reading<'_>) -> Result<(Self, Vec<Header>)> {
        let (mut start, end) = find_body(rows)?;
        let mut body: Vec<&Row<'_>> = rows[start..end].iter().filter(|row| row.filled > 0).collect();
        let units = has_units_row(&body, &rows[..start]).then(|| body.remove(0));
        units.inspect(|row| reading.note(format!("line {} is taken as a row of units", row.line)));
        // A printed frame has the name of its index on a line of its own, below the header.
        let has_index_name = matches!(body[..], [top, name, next, ..] if name.filled == 1 && name.words == 1 && style.separator.is_none() && top.text.starts_with(' ') && top.filled + 1 == next.filled);
        let index_name = has_index_name.then(|| body.remove(1));
        let is_numbered = style.origin != Origin::Display && has_numbered_header(&body, style, reading)?;
        let is_sized = !is_numbered && !reading.is_named && has_size_line(&body, &rows[..start], style, reading.shape);
        if is_numbered || is_sized {
            body.remove(0);
            start += 1;
        }
        let columns = used_columns(&body, style)?;
        let mut layout = Self { body, columns, ..Self::default() };
        if is_sized {
            reading.note(format!("line {} is taken as the size", rows[start - 1].line));
        }
        let headers = layout.read_above(&rows[..start - usize::from(is_sized)], is_numbered, style, reading)?;
        if let Some(row) = index_name {
            layout.captions.add(row.line, &row.text, Position::Above, reading)?;
        }
        for row in rows[end..].iter().filter(|row| row.filled > 0) {
            layout.read_below(row, style, reading)?;
        }
        layout.refuse_blanks(rows, start..end, &headers, style)?;
        Ok((layout, headers))
    }

    pub(crate) fn column_cells(&self, column: usize) -> Vec<String> {
        self.body.iter().map(|row| row.cell(column).into()).collect()
    }

    pub(crate) fn has_labels(&self) -> bool {
        !self.label_columns.is_empty()
    }

    pub(crate) fn row_cells(&self, at: usize) -> Vec<String> {
        let cells: Vec<_> = self.body[at].cells().collect();
        self.columns.iter().map(|&column| cells[column].to_string()).collect()
    }

    pub(super) fn is_words(&self, column: usize) -> bool {
        self.body.iter().all(|row| matches!(row.kind(column), Kind::Word | Kind::Empty))
    }

    /// Returns the headers, the nearest first. The other lines are captions.
    fn read_above(
        &mut self,
        above: &[Row<'_>],
        is_numbered: bool,
        style: Style,
        reading: &mut Reading<'_>,
    ) -> Result<Vec<Header>> {
        let mut headers = Vec::new();
        for (at, row) in above.iter().enumerate().filter(|(_, row)| row.filled > 0) {
            match self.header_in(row, is_numbered && at + 1 == above.len(), style) {
                Some(header) => {
                    let operations =
                        header.names.iter().filter(|name| captions::names_an_operation(name) || *name == "%").count();
                    let corner = header.name(self.columns[0]);
                    let is_odd_corner = self.is_words(self.columns[0])
                        && (captions::names_an_operation(corner)
                            || corner.contains(['^', '\'', '*'])
                            || corner.starts_with('-'));
                    if 2 * operations > row.filled || is_odd_corner {
                        return Err(captions::may_change_the_matrix(row.line, &row.caption()));
                    }
                    reading.minor_note(|| format!("line {} is taken as a header", row.line));
                    headers.insert(0, header);
                }
                None => self.captions.add(row.line, &row.caption(), Position::Above, reading)?,
            }
        }
        Ok(headers)
    }

    fn header_in(&self, row: &Row<'_>, is_numbered: bool, style: Style) -> Option<Header> {
        let width = self.body[0].kinds.len();
        let is_short = row.kinds.len() + 1 == width && row.filled + 1 == width;
        if row.is_statement || row.filled + 1 < self.columns.len().min(self.body[0].numbers) {
            return None;
        }
        let mut names: Vec<String> = row.cells().map(String::from).collect();
        // A title may happen to have as many words as there are columns.
        let is_surely_names = is_numbered
            || labels::is_series(&names[usize::from(!is_short && names.len() > 2)..])
                && captions::is_name(&names[0].replace(['[', ']', ','], "x"))
            || style.separator.is_none() && names.len() > 1 && is_aligned(&row.text, &self.body[0].text);
        let is_quoted = row.text.trim_start().starts_with('"') && names.len() > 1;
        let names_q = names.last().is_some_and(|name| is_vector_name(name));
        if is_short
            && (is_surely_names
                || is_quoted && !names_q
                || self.is_words(0) && names.len() > 1 && captions::is_prose(&row.caption()))
        {
            names.insert(0, String::new());
        } else if style.separator.is_none()
            && (names.len() != width || !is_surely_names && !captions::is_prose(&row.caption()))
        {
            return None;
        }
        let header = Header { line: row.line, names };
        let is_named = |&column: &usize| !header.name(column).is_empty() || self.is_words(column);
        let has_several = row.filled > 1 || is_numbered || header.name(self.columns[0]).is_empty();
        (self.columns[1..].iter().all(is_named) && has_several).then_some(header)
    }

    fn read_below(&mut self, row: &Row<'_>, style: Style, reading: &mut Reading<'_>) -> Result<()> {
        // Beside a column of words, a full row of them may be symbols within the matrix.
        if style.separator.is_some() && row.filled >= self.columns.len() && self.body[0].words > 0 {
            return Err(not_a_number(&row.cell(self.columns[self.columns.len() - 1])).on_line(row.line));
        }
        self.captions.add(row.line, &row.caption(), Position::Below, reading)
    }

    /// A blank column may be one of zeros if it has a heading, lies within the matrix, or meets a blank row.
    fn refuse_blanks(
        &self,
        rows: &[Row<'_>],
        body: std::ops::Range<usize>,
        headers: &[Header],
        style: Style,
    ) -> Result<()> {
        let (first, line) = (self.body[0], self.body[0].line);
        let width = headers.iter().map(|header| header.names.len()).fold(first.kinds.len(), usize::max);
        let blank: Vec<usize> = (0..width).filter(|column| self.columns.binary_search(column).is_err()).collect();
        let refuse = |column: usize, why: &str| {
            Err(refusal!(
                Entry,
                "line {line}, entry {}: the cell is empty, like its whole column{why}; write 0 if these are zeros, or delete them",
                column + 1
            ))
        };
        if let Some(header) = headers.first() {
            let is_named = |&&column: &&usize| {
                let name = header.name(column).to_lowercase();
                !name.is_empty() && !REMARK_NAMES.contains(&name.as_str())
            };
            return blank.iter().find(is_named).map_or(Ok(()), |&column| refuse(column, ", which has a heading"));
        }
        let numbers = || self.columns.iter().copied().filter(|&column| !self.is_words(column));
        let inside = numbers().next().unwrap_or(0)..numbers().next_back().unwrap_or(0);
        // Tabs are doubled to line columns up.
        if let Some(&column) =
            blank.iter().find(|column| inside.contains(column)).filter(|_| style.separator != Some('\t'))
        {
            return refuse(column, "");
        }
        let is_blank = |row: &&Row<'_>| {
            row.filled == 0 && !row.is_underlined || row.filled == 1 && first.starts_with_word() && row.line > line
        };
        let nearby = &rows[body.start.saturating_sub(1)..rows.len().min(body.end + 1)];
        // A sheet's table may start anywhere, and nothing marks where it ends. An indented title shows a sheet.
        let is_indented =
            |row: &Row<'_>| row.words > 0 && row.first_filled() == first.first_filled() && row.first_filled() > 0;
        match (blank.first(), nearby.iter().find(is_blank)) {
            (Some(&column), Some(row))
                if style.origin == Origin::Text && !rows[..body.start].iter().any(is_indented) =>
            {
                refuse(column, &format!(" and line {}", row.line))
            }
            _ => Ok(()),
        }
    }
}
