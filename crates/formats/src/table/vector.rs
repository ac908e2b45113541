//! A table may hold q beside or below M, under its name. That line is no part of M, and is all of q.

use super::headings::is_vector_name;
use super::layout::{Header, Layout};
use crate::error::{Result, quoted, refusal};
use crate::labels::is_series;
use crate::options::Margins;
use crate::reading::Reading;
use crate::shape::Shape;

/// Keeps only the matrix, or only the vector, whichever is wanted. `labels` are those of the rows.
pub(super) fn separate(
    layout: &mut Layout<'_>,
    header: Option<&Header>,
    labels: &[String],
    reading: &mut Reading<'_>,
) -> Result<()> {
    let headings = header.map_or(Vec::new(), |header| header.names_of(&layout.columns));
    let (rows, columns) = (layout.body.len(), layout.columns.len());
    let name = match (reading.shape, &reading.options.variable) {
        _ if rows < 2 || columns < 2 => return Ok(()),
        (Shape::Square, _) | (Shape::Vector(Some(_)), None) => reading.vector_name(),
        (_, Some(name)) => name,
        (_, None) => return Ok(()),
    };
    // In a table of p, q and r, it is an index like any other.
    let is_apart = |heading: &str| !labels.iter().any(|label| label.eq_ignore_ascii_case(heading));
    let is_sure = |heading: &str| heading == name || reading.shape == Shape::Square && heading == "rhs";
    let is_likely =
        |heading: &str| heading.eq_ignore_ascii_case(name) || reading.shape == Shape::Square && is_vector_name(heading);
    let may_be_square = reading.options.margins == Some(Margins::None) || is_series(&headings);
    let is_vector = |heading: &String| {
        is_apart(heading) && (is_sure(heading) && !may_be_square || is_likely(heading) && columns > rows)
    };
    let mut found = (0..headings.len()).filter(|&at| is_vector(&headings[at]));
    match (found.next(), found.next()) {
        (Some(_), Some(_)) => {
            let line = header.map_or(0, |header| header.line);
            return Err(refusal!(Ambiguous, "line {line}: more than one column is named like the vector {name}"));
        }
        (Some(at), None) => {
            let column = layout.columns.remove(at);
            layout.set_aside = vec![column];
            layout.split_names =
                Some((format!("the column named {}", quoted(&headings[at])), "the other columns".into()));
            if reading.shape != Shape::Square {
                std::mem::swap(&mut layout.columns, &mut layout.set_aside);
            }
        }
        _ => separate_row(layout, labels, name, &headings, reading.shape),
    }
    Ok(())
}

fn separate_row(layout: &mut Layout<'_>, labels: &[String], name: &str, headings: &[String], shape: Shape) {
    let is_extra = layout.body.len() == layout.columns.len() + 1 && !headings.iter().any(|heading| heading == name);
    let Some(at) = labels.iter().position(|label| label == name).filter(|_| is_extra) else { return };
    let row = layout.body.remove(at);
    layout.split_names = Some((format!("the row named {}", quoted(name)), "the other rows".into()));
    if shape != Shape::Square {
        // Its entries go with the columns. Without their names, they are in the order of the rows.
        layout.body = vec![row];
    }
}
