//! Finds the cells that name a row or a column although they are no words, such as `10` or `3M`.

use super::cells::Kind;
use super::headings::is_index_name;
use super::rows::Row;
use crate::shape::Shape;
use std::collections::HashSet;

/// The header is looked for among this many rows.
const FIRST_ROWS: usize = 12;

/// Marks a header and the labels below it as words, where the table shows them to be names.
pub(super) fn mark(rows: &mut [Row<'_>], shape: Shape) {
    let mut filled: Vec<&mut Row<'_>> = rows.iter_mut().filter(|row| row.filled > 0 && !row.is_statement).collect();
    for at in 0..filled.len().min(FIRST_ROWS) {
        let (header, below) = filled[at..].split_first_mut().expect("the row is there");
        let Some(next) = below.first() else { return };
        let (width, column) = (next.filled, next.first_filled());
        let count = below.iter().take_while(|row| row.filled == width && row.first_filled() == column).count();
        let has_corner = header.filled == width && header.starts_with_word();
        let body = &mut below[..count];
        if count < 2 || !has_corner && header.filled + 1 != width {
            continue;
        }
        let is_vector = shape == Shape::Vector(Some(count)) || shape == Shape::Vector(None);
        if is_vector && width == 2 && labels_a_vector(header, column) || mirrors(header, has_corner, body, column) {
            (0..header.kinds.len()).for_each(|column| header.mark_as_word(column));
            body.iter_mut().for_each(|row| row.mark_as_word(column));
            return;
        }
    }
}

/// Whether the header is like `,q` or `id,value`, with the labels in `column`.
fn labels_a_vector(header: &Row<'_>, column: usize) -> bool {
    let corner = header.cell(column);
    header.kind(column + 1) != Kind::Empty && (corner.is_empty() || is_index_name(&corner))
}

/// Whether each label heads a column too. If all of those are numbers, they may as well be entries.
fn mirrors(header: &Row<'_>, has_corner: bool, body: &[&mut Row<'_>], column: usize) -> bool {
    let names = header.filled - usize::from(has_corner);
    if header.numbers == names || body.iter().all(|row| row.kind(column) == Kind::Word) {
        return false;
    }
    let mut headings: HashSet<_> = header.filled_cells().skip(usize::from(has_corner)).collect();
    body.iter().all(|row| {
        let label = row.cell(column);
        label.starts_with(char::is_alphanumeric) && headings.remove(label.as_ref())
    })
}
