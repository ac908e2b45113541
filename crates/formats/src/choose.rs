//! Picks the variable to read from a file that may hold several.

use crate::reading::{Array, Reading};
use crate::{Result, error};

/// The shape that the caller needs.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Square,
    Vector(usize),
}

impl Shape {
    pub(crate) fn check(self, dimensions: &[u64]) -> Result<()> {
        let size = describe(dimensions);
        match (self, dimensions) {
            _ if dimensions.contains(&0) => Err(error!("the matrix is empty")),
            (Self::Square, [] | [1]) => Ok(()),
            (Self::Square, [rows, columns]) if rows == columns => Ok(()),
            (Self::Square, [_, _]) => Err(error!("the matrix is {size}, not square")),
            (Self::Square, _) => Err(error!("the array has shape {size}, so it is not a square matrix")),
            (Self::Vector(1), []) => Ok(()),
            (Self::Vector(wanted), [length] | [length, 1] | [1, length]) if *length == wanted as u64 => Ok(()),
            (Self::Vector(wanted), _) => Err(error!("the array is {size}, but a vector of length {wanted} is needed")),
        }
    }
}

fn describe(dimensions: &[u64]) -> String {
    match dimensions {
        [] => "1x1".into(),
        [length] => format!("({length},)"),
        _ => dimensions.iter().map(u64::to_string).collect::<Vec<_>>().join("x"),
    }
}

/// A variable whose entries have not been read yet.
pub(crate) struct Candidate<T> {
    pub(crate) name: String,
    pub(crate) dimensions: Vec<u64>,
    /// Where to find it, or else what it is instead of a real array.
    pub(crate) content: std::result::Result<T, String>,
}

impl<T> Candidate<T> {
    fn summary(&self) -> String {
        let kind = self.content.as_ref().err().map_or(String::new(), |kind| format!(" {kind}"));
        let size = if self.dimensions.is_empty() && self.content.is_err() {
            String::new()
        } else {
            describe(&self.dimensions)
        };
        format!("{} ({})", self.name.escape_debug(), format!("{size}{kind}").trim())
    }
}

/// Loads the variable that the user named, or else the only one that fits.
pub(crate) fn choose<T>(
    mut candidates: Vec<Candidate<T>>,
    reading: &mut Reading<'_>,
    load: impl FnOnce(T, &[u64], &mut Reading<'_>) -> Result<Array>,
) -> Result<Array> {
    let list = |chosen: &[usize]| {
        let summaries: Vec<String> = chosen.iter().take(20).map(|&at| candidates[at].summary()).collect();
        summaries.join(", ") + if chosen.len() > 20 { ", ..." } else { "" }
    };
    let all: Vec<usize> = (0..candidates.len()).collect();
    let mut fitting: Vec<usize> = all
        .iter()
        .copied()
        .filter(|&at| candidates[at].content.is_ok() && reading.shape.check(&candidates[at].dimensions).is_ok())
        .collect();
    // A scalar saved beside a matrix is a parameter.
    let is_scalar = |at: &usize| candidates[*at].dimensions.iter().all(|&length| length == 1);
    if !all.iter().all(is_scalar) && matches!(reading.shape, Shape::Square) {
        fitting.retain(|at| !is_scalar(at));
    }
    let at = match (&reading.options.variable, &fitting[..]) {
        _ if all.is_empty() => return Err(error!("the file holds no variables")),
        (Some(name), _) if !candidates[0].name.is_empty() => {
            let named = candidates.iter().rposition(|candidate| candidate.name == *name);
            named.ok_or_else(|| error!("there is no variable {name:?}; the file holds {}", list(&all)))?
        }
        _ if all.len() == 1 => 0,
        (_, &[only]) => {
            reading.notes.push(format!("took {}, the only variable that fits", list(&fitting)));
            only
        }
        (_, []) if matches!(reading.shape, Shape::Square) => {
            return Err(error!("no variable is a real square matrix; the file holds {}", list(&all)));
        }
        (_, []) => {
            return Err(error!("no variable is a real vector of the right length; the file holds {}", list(&all)));
        }
        _ => return Err(error!("several variables fit, so choose one with --var: {}", list(&fitting))),
    };
    let Candidate { name, dimensions, content } = candidates.swap_remove(at);
    let size = if dimensions.is_empty() { String::new() } else { format!(" ({})", describe(&dimensions)) };
    let loaded = content.map_err(|kind| error!("it is {kind}{size}, not a real matrix")).and_then(|content| {
        reading.check_shape(&dimensions)?;
        load(content, &dimensions, reading)
    });
    loaded.map_err(|error| if name.is_empty() { error } else { error.at(format!("variable {}", name.escape_debug())) })
}
