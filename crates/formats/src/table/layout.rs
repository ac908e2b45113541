//! Divides a table into captions, a header, labels and the body of entries.
//!
//! Leaving out a row alone, or a column alone, spoils the shape and so cannot pass unseen. The danger
//! is to leave out one of each, or to make a square of `[M | q]`. So a column of numbers goes only
//! under a header that says so, and blank rows and columns do not both go without a header.

use super::body::{find_body, has_numbered_header, has_size_line, has_units_row, is_aligned, used_columns};
use super::cells::Kind;
use super::labels;
use super::rows::{Origin, Row, Style};
use crate::captions::{self, Captions, Position};
use crate::error::{Result, refusal};
use crate::number::not_a_number;
use crate::options::Margins;
use crate::reading::Reading;
use crate::shape::Shape;

/// Headings of a column that may well be empty.
const REMARK_NAMES: [&str; 6] = ["note", "notes", "comment", "comments", "remark", "remarks"];

pub(crate) struct Layout<'a> {
    pub(crate) body: Vec<&'a Row<'a>>,
    /// The places of the entries in each row, in the order of the matrix's columns.
    pub(crate) columns: Vec<usize>,
    pub(crate) header: Option<Header>,
    /// The places of the columns that label the rows.
    label_columns: Vec<usize>,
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
    pub(crate) fn find(rows: &'a [Row<'a>], style: Style, reading: &mut Reading<'_>) -> Result<Self> {
        let (mut start, end) = find_body(rows)?;
        let mut body: Vec<&Row<'_>> = rows[start..end].iter().filter(|row| row.filled > 0).collect();
        let units = has_units_row(&body, &rows[..start]).then(|| body.remove(0));
        units.inspect(|row| reading.note(format!("line {} is taken as a row of units", row.line)));
        // A printed frame has the name of its index on a line of its own, below the header.
        let has_index_name = matches!(body[..], [top, name, next, ..] if name.filled == 1 && name.words == 1 && style.separator.is_none() && top.text.starts_with(' ') && top.filled + 1 == next.filled);
        let index_name = has_index_name.then(|| body.remove(1));
        let is_numbered = style.origin != Origin::Display && has_numbered_header(&body, style, reading);
        let is_sized = !is_numbered && has_size_line(&body, &rows[..start], style, reading.shape);
        if is_numbered || is_sized {
            body.remove(0);
            start += 1;
        }
        let columns = used_columns(&body, style)?;
        let mut layout = Self { body, columns, header: None, label_columns: Vec::new(), captions: Captions::default() };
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
        layout.drop_labels(headers, reading)?;
        Ok(layout)
    }

    pub(crate) fn column_cells(&self, column: usize) -> Vec<String> {
        self.body.iter().map(|row| row.cell(column).into()).collect()
    }

    pub(crate) fn has_labels(&self) -> bool {
        !self.label_columns.is_empty()
    }

    /// The first labels or headings that do more than count, if they are there for every row.
    pub(crate) fn names(&self) -> Option<Vec<String>> {
        let labels = self.label_columns.iter().take(4).map(|&column| self.column_cells(column));
        let headings = self.header.iter().map(|header| header.names_of(&self.columns));
        labels.chain(headings).find(|names| {
            names.len() == self.body.len() && !names.iter().any(String::is_empty) && !labels::counts_up(names)
        })
    }

    fn is_words(&self, column: usize) -> bool {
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
        let names_q = names.last().is_some_and(|name| labels::is_vector_name(name));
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
        match (blank.first(), nearby.iter().find(is_blank)) {
            // A sheet's table may start anywhere, and nothing marks where it ends.
            (Some(&column), Some(row)) if style.origin == Origin::Text => {
                refuse(column, &format!(" and line {}", row.line))
            }
            _ => Ok(()),
        }
    }

    /// Takes out the columns of words and of row numbers, and puts the others in the order of the rows.
    fn drop_labels(&mut self, mut headers: Vec<Header>, reading: &mut Reading<'_>) -> Result<()> {
        let first = self.columns[0];
        let is_full = |&column: &usize| self.body.iter().all(|row| row.kind(column) == Kind::Word);
        // Without a heading, a word among the numbers is more likely a mistake.
        let is_dropped = |column: &usize| {
            if headers.is_empty() { *column == first && is_full(column) } else { self.is_words(*column) }
        };
        let (dropped, kept): (Vec<usize>, Vec<usize>) = self.columns.iter().copied().partition(is_dropped);
        let mut label_columns: Vec<usize> = dropped.iter().copied().filter(is_full).collect();
        self.columns = kept;
        if dropped.len() > label_columns.len().min(1) {
            reading.note("columns of words are left out");
        }
        if self.body.len() == 1
            && headers.is_empty()
            && !dropped.is_empty()
            && reading.shape == Shape::Square
            && self.columns.len() == 1
        {
            return Err(not_a_number(&self.body[0].cell(first)).on_line(self.body[0].line));
        }
        if self.columns.len() > 1 && self.columns[0] == first && self.has_index(&headers, reading)? {
            label_columns.insert(0, self.columns.remove(0));
        }
        self.label_columns.clone_from(&label_columns);
        let label_sets: Vec<Vec<String>> =
            label_columns.iter().take(4).map(|&column| self.column_cells(column)).collect();
        let heading_sets: Vec<Vec<String>> = headers.iter().map(|header| header.names_of(&self.columns)).collect();
        if reading.options.margins != Some(Margins::None) {
            for (label, row) in label_sets.iter().flat_map(|labels| labels.iter().zip(&self.body)) {
                labels::refuse_total(label, row.line, "row")?;
            }
            for (names, header) in heading_sets.iter().zip(&headers) {
                names.iter().try_for_each(|name| labels::refuse_total(name, header.line, "column"))?;
            }
        }
        if let Some(&column) = label_columns.first() {
            reading.note(format!("column {} is taken as row labels", column + 1));
        }
        let pairs = || label_sets.iter().flat_map(|labels| heading_sets.iter().map(move |names| (labels, names)));
        // A table that was sorted would otherwise pair its rows with the wrong columns.
        match pairs().find_map(|(labels, names)| labels::places(labels, names)) {
            Some(order) if !order.is_sorted() => {
                reading.note("the columns are put in the order of the rows, by their labels");
                self.columns = order.iter().map(|&at| self.columns[at]).collect();
            }
            None if pairs().any(|(labels, names)| labels::are_numbered_differently(labels, names)) => {
                return Err(refusal!(
                    Ambiguous,
                    "line {}: the columns are numbered in another order than the rows; sort them alike",
                    headers[0].line
                ));
            }
            None if !self.has_labels() && heading_sets.iter().any(|names| labels::is_shuffled_series(names)) => {
                reading.note("the headings are out of their natural order, and the rows are taken to be in the same order as they are");
            }
            _ => {}
        }
        self.header = (!headers.is_empty()).then(|| headers.swap_remove(0));
        Ok(())
    }

    /// Whether the first column, which holds numbers, only labels the rows.
    fn has_index(&self, headers: &[Header], reading: &Reading<'_>) -> Result<bool> {
        let (first, others) = (self.columns[0], &self.columns[1..]);
        let cells = self.column_cells(first);
        if self.captions.is_series && labels::counts_up(&cells) {
            return Ok(true);
        }
        for header in headers {
            let (corner, names) = (header.name(first), header.names_of(others));
            let is_index = labels::counts_up(&cells) || labels::places(&cells, &names).is_some();
            let numbers: Option<Vec<u64>> = cells.iter().map(|cell| cell.parse().ok()).collect();
            let rises = numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b));
            let is_unnamed = headers.iter().all(|header| header.name(first).is_empty());
            if is_index && labels::heads_an_index(corner, &names) || is_unnamed && (is_index || rises) {
                return Ok(true);
            }
            if is_unnamed && reading.options.margins != Some(Margins::None) {
                return Err(refusal!(
                    Ambiguous,
                    "line {}: the first column has no heading, so it may label the rows; delete it or give it one",
                    header.line
                ));
            }
        }
        Ok(false)
    }
}
