//! Results as text for a person and as JSON, and the exit status.

use crate::decimal::readable;
use arithmetic::Rational;
use certificate::{Property, Side, Verdict, Witness};
use engine::witness_json;
pub use engine::witness_json::strings;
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

    pub fn vector(&mut self, name: &str, values: &[Rational]) {
        self.field(name, strings(values));
        self.lines.push(format!("{name} = {}", list(values)));
    }

    pub fn witness(&mut self, witness: &Witness) {
        self.field("witness", witness_json::write(witness));
        self.lines.push(match witness {
            Witness::Vector { side, x, .. } => {
                let product = if *side == Side::Row { "M'x" } else { "Mx" };
                format!("witness ({} side): x ∘ {product} is ≤ 0 and not 0 for x = {}", side.name(), list(x))
            }
            Witness::Minor { indices, determinant, .. } => {
                let indices: Vec<usize> = indices.iter().map(|i| i + 1).collect();
                format!("witness: the principal minor on {} is {}", list(&indices), readable(determinant))
            }
            Witness::Direction { x, .. } => format!("witness: x'Mx < 0 for x = {}", list(x)),
        });
    }

    pub fn verdict(&mut self, verdict: &Verdict) {
        if let Verdict::No(witness) = verdict {
            self.witness(witness);
        }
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
        _ => "positive semidefinite",
    }
}

pub fn answer(holds: Option<bool>) -> &'static str {
    holds.map_or("undecided", |holds| if holds { "yes" } else { "no" })
}

fn list(values: &[impl Display]) -> String {
    let text = values.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
    match text.get(..LONGEST_VECTOR) {
        Some(start) => format!("({start}...), which --json gives in full"),
        None => format!("({text})"),
    }
}
