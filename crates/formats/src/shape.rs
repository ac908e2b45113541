//! The shape that the caller needs.

use crate::error::{Result, refusal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Square,
    Vector(usize),
}

impl Shape {
    pub(crate) fn check(self, dimensions: &[u64]) -> Result<()> {
        let size = describe(dimensions);
        match (self, dimensions) {
            _ if dimensions.contains(&0) => Err(refusal!(Empty, "the matrix is empty")),
            (Self::Square, [] | [1]) => Ok(()),
            (Self::Square, [rows, columns]) if rows == columns => Ok(()),
            (Self::Square, [_, _]) => Err(refusal!(Shape, "the matrix is {size}, not square")),
            (Self::Square, _) => Err(refusal!(Shape, "the array has shape {size}, so it is not a square matrix")),
            (Self::Vector(1), []) => Ok(()),
            (Self::Vector(wanted), [length] | [length, 1] | [1, length]) if *length == wanted as u64 => Ok(()),
            (Self::Vector(wanted), _) => {
                Err(refusal!(Shape, "the array is {size}, but a vector of length {wanted} is needed"))
            }
        }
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
