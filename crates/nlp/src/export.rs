//! Writes a model in the formats that global solvers read. No text from the user goes into them.

mod algebraic;
mod ampl;
mod nl;

use crate::Error;
use crate::program::{Model, Program, approximate};
use fractions::Matrix;
use verdict::Side;

/// A file format for models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// An AMPL model, its data, and commands that run BARON on NEOS.
    Ampl,
    /// BARON's own format.
    Bar,
    /// AMPL's compiled format, with the names of the variables beside it.
    Nl,
    /// The CPLEX LP format with quadratic terms.
    Lp,
}

/// One file of an export.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct File {
    /// Its usual extension, without the dot.
    pub extension: &'static str,
    /// Its contents.
    pub text: String,
}

/// The files that pose `model` for one side of `matrix`, the main one first.
///
/// Entries are rounded to doubles, so the solver sees a nearby matrix.
pub fn export(matrix: &Matrix, side: Side, model: Model, format: Format) -> Result<Vec<File>, Error> {
    approximate(matrix)?;
    let m = approximate(&side.of(matrix))?;
    let files = match format {
        Format::Ampl => ampl::write(&m, model)?,
        Format::Bar => vec![("bar", algebraic::write_bar(&Program::new(&m, model)?))],
        Format::Lp => vec![("lp", algebraic::write_lp(&Program::new(&m, model)?))],
        Format::Nl => nl::write(&Program::new(&m, model)?),
    };
    Ok(files.into_iter().map(|(extension, text)| File { extension, text }).collect())
}

/// The shortest text that reads back as the same double.
fn number(value: f64) -> String {
    if value == 0.0 { "0".into() } else { format!("{value:?}").trim_end_matches(".0").into() }
}
