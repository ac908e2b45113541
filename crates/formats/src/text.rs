//! Recognises which of the text formats a file is in.

mod block_comments;
mod bracketed_rows;
mod frame;
mod latex;
mod market;
mod octave;
mod plain;
mod records;
mod script;
pub(crate) mod siconos;
mod sparse_display;
mod wrapped;

use crate::error::{Result, refusal};
use crate::foreign;
use crate::grid::Grid;
use crate::parts;
use crate::reading::Reading;
use crate::table::triplets;

pub(crate) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Grid> {
    if text.trim().is_empty() {
        return Err(refusal!(Empty, "the file is empty"));
    }
    if market::recognises(text) {
        return market::read(text, reading);
    }
    if octave::recognises(text) {
        return octave::read(text, reading);
    }
    if siconos::recognises(text) {
        return siconos::read(text, reading);
    }
    if let Some(error) = foreign::by_text(text) {
        return Err(error);
    }
    let text = &records::without_output_marks(text);
    let text = &block_comments::remove(text, reading)?;
    if latex::recognises(text) {
        return latex::read(text, reading);
    }
    let grid = parts::read(&records::join_quoted(text), reading, read_one)?;
    triplets::doubt(&grid, reading);
    Ok(grid)
}

/// Reads a text that holds one array, or is code.
fn read_one(text: &str, reading: &mut Reading<'_>) -> Result<Grid> {
    if sparse_display::recognises(text) {
        sparse_display::read(text, reading)
    } else if bracketed_rows::recognises(text) {
        bracketed_rows::read(text, reading)
    } else if script::recognises(text) {
        script::read(text, reading)
    } else {
        plain::read(text, reading)
    }
}
