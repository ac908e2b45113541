//! Octave's text format, which `save` writes by default.

use super::{counts, numbered_lines};
use crate::choose::{Candidate, choose};
use crate::reading::{Array, Reading, add_entry};
use crate::{Result, error};

/// The order in which the values follow.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    ByRows,
    ByColumns,
    Diagonal,
    Triplets,
}

#[derive(Default)]
struct Variable<'a> {
    fields: Vec<(&'a str, &'a str)>,
    lines: Vec<(usize, &'a str)>,
}

pub(super) fn recognises(text: &str) -> bool {
    let mut keys = numbered_lines(text).map_while(|(_, line)| line.starts_with(['#', '%']).then(|| field(line)));
    keys.any(|field| matches!(field, Some(("name", _))))
        && matches!(keys.next(), Some(Some(("type", kind))) if ["matrix", "scalar", "string", "cell", "struct", "range", "bool"].iter().any(|word| kind.contains(word)))
}

fn field(line: &str) -> Option<(&str, &str)> {
    line.strip_prefix(['#', '%'])?.split_once(':').map(|(key, value)| (key.trim(), value.trim()))
}

pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Array> {
    let mut variables: Vec<Variable<'_>> = Vec::new();
    for (number, line) in numbered_lines(text) {
        if matches!(field(line), Some(("name", _))) {
            variables.push(Variable::default());
        }
        match (variables.last_mut(), field(line)) {
            (Some(variable), Some(field)) => variable.fields.push(field),
            (Some(variable), None) if !line.starts_with(['#', '%']) => variable.lines.push((number, line)),
            _ => {}
        }
    }
    choose(variables.into_iter().map(Variable::candidate).collect(), reading, load)
}

impl<'a> Variable<'a> {
    fn field(&self, key: &str) -> Option<&'a str> {
        self.fields.iter().find(|field| field.0 == key).map(|field| field.1)
    }

    fn candidate(mut self) -> Candidate<(Layout, Self)> {
        let (name, kind) = (self.field("name").unwrap_or("").into(), self.field("type").unwrap_or("unknown"));
        let count = |key| self.field(key)?.parse::<u64>().ok();
        let shape = match (count("rows"), count("columns"), count("ndims")) {
            (Some(rows), Some(columns), _) if kind.contains("sparse") => Some((Layout::Triplets, vec![rows, columns])),
            (Some(rows), Some(columns), _) if kind.contains("diagonal") => {
                Some((Layout::Diagonal, vec![rows, columns]))
            }
            (Some(rows), Some(columns), _) => Some((Layout::ByRows, vec![rows, columns])),
            (_, _, Some(_)) if !self.lines.is_empty() => {
                counts(self.lines.remove(0).1).filter(|sizes| sizes.len() > 1).map(|sizes| (Layout::ByColumns, sizes))
            }
            _ => kind.ends_with("scalar").then(|| (Layout::ByRows, vec![1, 1])),
        };
        let is_real = (kind.ends_with("matrix") || kind.ends_with("scalar")) && !kind.contains("complex");
        match shape {
            Some((layout, dimensions)) if is_real => Candidate { name, dimensions, content: Ok((layout, self)) },
            shape => Candidate {
                name,
                dimensions: shape.map_or(Vec::new(), |shape| shape.1),
                content: Err(format!("of type {}", kind.escape_debug())),
            },
        }
    }
}

fn load((layout, variable): (Layout, Variable<'_>), dimensions: &[u64], reading: &mut Reading<'_>) -> Result<Array> {
    let (rows, columns) = (dimensions[0], dimensions[1]);
    let words: Vec<(usize, &str)> = variable
        .lines
        .iter()
        .flat_map(|&(number, line)| line.split_whitespace().map(move |word| (number, word)))
        .collect();
    let (entries, words_each) = match layout {
        Layout::Triplets => (
            variable
                .field("nnz")
                .and_then(|count| count.parse().ok())
                .ok_or_else(|| error!("the count nnz is missing"))?,
            3,
        ),
        Layout::Diagonal => (rows.min(columns), 1),
        _ => (rows.saturating_mul(columns), 1),
    };
    if words.len() as u64 != entries.saturating_mul(words_each) {
        return Err(error!("{} numbers follow, but the header announces {entries} entries", words.len()));
    }
    let mut array = reading.zeros(rows, columns)?;
    for (entry, at) in words.chunks(words_each as usize).zip(0..) {
        let (line, word) = entry[entry.len() - 1];
        let index = |place: usize| entry[place].1.parse::<u64>().map_or(u64::MAX, |index| index.wrapping_sub(1));
        let (row, column) = match layout {
            Layout::ByRows => (at / columns, at % columns),
            Layout::ByColumns => (at % rows, at / rows),
            Layout::Diagonal => (at, at),
            Layout::Triplets => (index(0), index(1)),
        };
        reading
            .number(word)
            .and_then(|value| add_entry(&mut array, row, column, value))
            .map_err(|error| error.at(format!("line {line}")))?;
    }
    Ok(array)
}
