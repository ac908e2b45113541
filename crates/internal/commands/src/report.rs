//! Results as text for a person and as JSON, and the exit status.

use crate::decimal::readable;
use crate::names::Names;
use certificate::{Property, Side, Witness};
use engine::witness_json;
pub use engine::witness_json::strings;
use fractions::Rational;
use serde_json::{Map, Value};
use std::fmt::Display;
use std::process::ExitCode;

/// The most characters of one vector in the text for a person.
const LONGEST_VECTOR: usize = 2000;

/// In rising order of precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Yes,
    No,
    Undecided,
    Error,
}

impl From<Option<bool>> for Status {
    fn from(holds: Option<bool>) -> Self {
        holds.map_or(Self::Undecided, |holds| if holds { Self::Yes } else { Self::No })
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from([0, 1, 3, 2][status as usize])
    }
}

/// The result for one file.
pub struct Report {
    pub status: Status,
    pub fields: Map<String, Value>,
    /// The first line follows the file's name, and the others are indented.
    pub lines: Vec<String>,
    /// What goes to standard output instead of the lines, such as a matrix.
    pub payload: Option<Vec<u8>>,
}

impl Report {
    pub fn new(status: Status, headline: impl Display, fields: Value) -> Self {
        let Value::Object(fields) = fields else { unreachable!("the fields form an object") };
        Self { status, fields, lines: vec![headline.to_string()], payload: None }
    }

    pub fn field(&mut self, name: &str, value: impl Into<Value>) {
        self.fields.insert(name.into(), value.into());
    }

    pub(crate) fn vector(&mut self, name: &str, values: &[Rational], names: Names<'_>) {
        self.field(name, strings(values));
        self.lines.push(format!("{name} = {}", entries(values, names)));
    }

    pub(crate) fn witness(&mut self, witness: &Witness, names: Names<'_>) {
        self.field("witness", witness_json::write(witness));
        self.lines.push(match witness {
            Witness::Vector { side, x, .. } => {
                let product = if *side == Side::Row { "M'x" } else { "Mx" };
                format!("witness ({} side): x ∘ {product} is ≤ 0 and not 0 for x = {}", side.name(), entries(x, names))
            }
            Witness::Minor { indices, determinant, .. } => {
                let indices = list(indices.iter().map(|&i| names.of(i)));
                format!("witness: the principal minor on {indices} is {}", readable(determinant))
            }
            Witness::Direction { x, against, .. } => {
                let failure = match against {
                    Property::S => "M'y ≤ 0 for y",
                    Property::Semimonotone => "Mx < 0 wherever x > 0, for x",
                    Property::StrictlySemimonotone => "Mx ≤ 0 wherever x > 0, for x",
                    Property::Pd | Property::StrictlyCopositive => "x'Mx ≤ 0 for x",
                    _ => "x'Mx < 0 for x",
                };
                format!("witness: {failure} = {}", entries(x, names))
            }
        });
    }
}

/// What a matrix with the property is.
pub fn class_name(property: Property) -> &'static str {
    match property {
        Property::Sufficient => "sufficient",
        Property::Column => "column sufficient",
        Property::Row => "row sufficient",
        Property::P => "a P-matrix",
        Property::P0 => "a P0-matrix",
        Property::Psd => "positive semidefinite",
        Property::Pd => "positive definite",
        Property::S => "an S-matrix",
        Property::StrictlySemimonotone => "strictly semimonotone",
        Property::StrictlyCopositive => "strictly copositive",
        other => other.name(),
    }
}

pub fn answer(holds: Option<bool>) -> &'static str {
    holds.map_or("undecided", |holds| if holds { "yes" } else { "no" })
}

fn entries(values: &[Rational], names: Names<'_>) -> String {
    list(values.iter().enumerate().map(|(i, value)| names.entry(i, value.to_string())))
}

fn list(items: impl Iterator<Item = String>) -> String {
    let mut text = String::new();
    for item in items {
        text += if text.is_empty() { "" } else { ", " };
        text += &item;
        if let Some((end, _)) = text.char_indices().nth(LONGEST_VECTOR) {
            return format!("({}...), which --json gives in full", &text[..end]);
        }
    }
    format!("({text})")
}
