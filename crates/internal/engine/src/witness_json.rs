//! A witness in JSON, as the command prints it and as checkpoints store it.

use fractions::number::parse_fraction;
use fractions::{Budget, Matrix, Rational, Stopped};
use serde_json::{Value, json};
use verdict::{Property, Side, Witness};

/// Exact numbers as strings.
pub fn strings(values: &[Rational]) -> Value {
    values.iter().map(Rational::to_string).collect()
}

pub fn write(witness: &Witness) -> Value {
    match witness {
        Witness::Vector { side, x, .. } => json!({"side": side.name(), "x": strings(x)}),
        Witness::Minor { indices, determinant, .. } => {
            json!({"minor": indices.iter().map(|i| i + 1).collect::<Vec<_>>(), "determinant": determinant.to_string()})
        }
        Witness::Direction { x, against: Property::S, .. } => json!({"y": strings(x)}),
        Witness::Direction { x, .. } => json!({"x": strings(x)}),
    }
}

/// The stored witness, if it is one for this matrix.
pub fn read(stored: &Value, matrix: &Matrix, budget: &Budget) -> Result<Option<Witness>, Stopped> {
    let items = |name: &str| stored[name].as_array().into_iter().flatten();
    let x: Vec<Rational> = items("x").filter_map(|entry| parse_fraction(entry.as_str()?)).collect();
    let indices: Vec<usize> =
        items("minor").filter_map(|index| usize::try_from(index.as_u64()?).ok()?.checked_sub(1)).collect();
    match stored["side"].as_str() {
        Some(side) => Witness::vector(matrix, if side == "row" { Side::Row } else { Side::Column }, &x, budget),
        None if indices.is_empty() => Witness::direction(matrix, &x, budget),
        None => Witness::minor(matrix, &indices, budget),
    }
}
