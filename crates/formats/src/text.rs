//! Recognises which of the text formats a file is in.

mod block_comments;
mod bracketed_rows;
mod latex;
mod market;
mod octave;
mod plain;
mod script;
mod siconos;
mod sparse_display;
mod wrapped;

use crate::error::{Result, refusal};
use crate::foreign;
use crate::grid::Grid;
use crate::reading::Reading;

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
    let text = &block_comments::remove(text, reading)?;
    if latex::recognises(text) {
        latex::read(text, reading)
    } else if sparse_display::recognises(text) {
        sparse_display::read(text, reading)
    } else if bracketed_rows::recognises(text) {
        bracketed_rows::read(text, reading)
    } else if script::recognises(text) {
        script::read(text, reading)
    } else {
        plain::read(text, reading)
    }
}
