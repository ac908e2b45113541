//! The shape that the caller needs.

use crate::error::{Result, refusal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Square,
    /// Of this length, or of any.
    Vector(Option<usize>),
    /// Any number of columns of this length.
    Columns(usize),
}

impl Shape {
    pub(crate) fn check(self, dimensions: &[u64]) -> Result<()> {
        let size = describe(dimensions);
        let is_wanted = |length: u64| self == Self::Vector(None) || self == Self::Vector(length.try_into().ok());
        let mut error = match (self, dimensions) {
            _ if dimensions.contains(&0) => return Err(refusal!(Empty, "the matrix is empty")),
            (Self::Square, [] | [1]) => return Ok(()),
            (Self::Square, [rows, columns]) if rows == columns => return Ok(()),
            (Self::Square, [_, _]) => refusal!(Shape, "the matrix is {size}, not square"),
            (Self::Square, _) => refusal!(Shape, "the array has shape {size}, so it is not a square matrix"),
            (Self::Columns(wanted), [length] | [length, _]) if *length == wanted as u64 => return Ok(()),
            (Self::Columns(wanted), [1, length]) if *length == wanted as u64 => return Ok(()),
            (Self::Columns(wanted), _) => {
                refusal!(Shape, "the array is {size}, but {wanted} rows are needed, with one q a column")
            }
            (_, []) if is_wanted(1) => return Ok(()),
            (_, [length] | [length, 1] | [1, length]) if is_wanted(*length) => return Ok(()),
            (Self::Vector(None), _) => refusal!(Shape, "the array is {size}, but a vector is needed"),
            (Self::Vector(Some(wanted)), _) => {
                refusal!(Shape, "the array is {size}, but a vector of length {wanted} is needed")
            }
        };
        error.found = Some(dimensions.to_vec());
        Err(error)
    }

    pub(crate) fn fits(self, rows: usize, columns: usize) -> bool {
        self.check(&[rows as u64, columns as u64]).is_ok()
    }
}

pub(crate) fn describe(dimensions: &[u64]) -> String {
    match dimensions {
        [] => "1x1".into(),
        [length] => format!("({length},)"),
        _ => dimensions.iter().map(u64::to_string).collect::<Vec<_>>().join("x"),
    }
}
