//! Octave's text format, which `save` writes by default.
//!
//! The fields of a struct and the elements of a cell follow it as variables of their own. Only its
//! header's count tells where they end.

use crate::choose::{Candidate, Content, choose};
use crate::error::{Result, refusal};
use crate::grid::Grid;
use crate::lines::{counts, numbered_lines};
use crate::reading::Reading;

/// The order in which the values follow.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    ByRows,
    ByColumns,
    Diagonal,
    Triplets,
    /// The first value, the last and the step.
    Range,
}

#[derive(Default)]
struct Variable<'a> {
    fields: Vec<(&'a str, &'a str)>,
    /// The line on which its text starts, and that text.
    line: usize,
    text: &'a str,
}

pub(super) fn recognises(text: &str) -> bool {
    let mut keys = numbered_lines(text).map_while(|(_, line)| line.starts_with(['#', '%']).then(|| field(line)));
    let kinds = ["matrix", "scalar", "string", "cell", "struct", "range", "bool", "handle"];
    keys.any(|field| matches!(field, Some(("name", _))))
        && matches!(keys.next(), Some(Some(("type", kind))) if kinds.iter().any(|word| kind.contains(word)))
}

fn field(line: &str) -> Option<(&str, &str)> {
    line.strip_prefix(['#', '%'])?.split_once(':').map(|(key, value)| (key.trim(), value.trim()))
}

fn variables(text: &str) -> Vec<Variable<'_>> {
    let (mut variables, mut start, mut at): (Vec<Variable<'_>>, usize, usize) = (Vec::new(), 0, 0);
    // A string's own lines may look like anything.
    let mut string_bytes: usize = 0;
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        let field = field(line.trim()).filter(|_| string_bytes == 0);
        string_bytes = string_bytes.saturating_sub(line.trim_end_matches(['\r', '\n']).len() + 1);
        if matches!(field, Some(("name", _))) {
            start = at;
            variables.push(Variable { line: number, ..Variable::default() });
        }
        at += line.len();
        let Some(variable) = variables.last_mut() else { continue };
        variable.text = &text[start..at];
        if let Some(("length", length)) = field.filter(|_| variable.kind().ends_with("string")) {
            string_bytes = length.parse().unwrap_or(0);
        } else {
            variable.fields.extend(field);
        }
    }
    variables
}

pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Grid> {
    let mut candidates = Vec::new();
    // For each open container, its name if its members count as variables, and how many are to come.
    let mut open: Vec<(Option<String>, u64)> = Vec::new();
    for variable in variables(text) {
        while open.pop_if(|(_, left)| *left == 0).is_some() {}
        let own_name = variable.field("name").unwrap_or("");
        let name = match open.last_mut() {
            None => Some(own_name.to_owned()),
            Some((outer, left)) => {
                *left -= 1;
                outer.as_ref().map(|outer| format!("{outer}.{own_name}"))
            }
        };
        let is_struct = variable.kind().ends_with("scalar struct");
        open.push((name.clone().filter(|_| is_struct), variable.members()));
        reading.limits.check("nesting", open.len() as u64).map_err(|error| error.on_line(variable.line))?;
        candidates.extend(name.filter(|_| !is_struct).map(|name| variable.candidate(name, reading)));
    }
    if open.iter().any(|(_, left)| *left > 0) {
        return Err(crate::error::damaged("it ends within a struct or a cell"));
    }
    choose(candidates, reading, load)
}

impl<'a> Variable<'a> {
    fn field(&self, key: &str) -> Option<&'a str> {
        self.fields.iter().find(|field| field.0 == key).map(|field| field.1)
    }

    fn count(&self, key: &str) -> Option<u64> {
        self.field(key)?.parse().ok()
    }

    fn kind(&self) -> &'a str {
        self.field("type").unwrap_or("unknown")
    }

    /// The lines that are not part of its header.
    fn lines(&self) -> impl Iterator<Item = (usize, &'a str)> + Clone + use<'a> {
        let offset = self.line - 1;
        numbered_lines(self.text)
            .filter(|(_, line)| !line.starts_with(['#', '%']))
            .map(move |(number, line)| (number + offset, line))
    }

    fn shape(&self) -> Option<(Layout, Vec<u64>)> {
        let kind = self.kind();
        match (self.count("rows"), self.count("columns"), self.count("ndims")) {
            (Some(rows), Some(columns), _) if kind.contains("sparse") => Some((Layout::Triplets, vec![rows, columns])),
            (Some(rows), Some(columns), _) if kind.contains("diagonal") => {
                Some((Layout::Diagonal, vec![rows, columns]))
            }
            (Some(rows), Some(columns), _) => Some((Layout::ByRows, vec![rows, columns])),
            (_, _, Some(_)) => {
                counts(self.lines().next()?.1).filter(|sizes| sizes.len() > 1).map(|sizes| (Layout::ByColumns, sizes))
            }
            _ if kind.ends_with("range") => Some((Layout::Range, vec![1, self.range_length()?])),
            _ => kind.ends_with("scalar").then(|| (Layout::ByRows, vec![1, 1])),
        }
    }

    /// Octave lets rounding carry the last step past the limit. With a step of 0, the limit is the length.
    fn range_length(&self) -> Option<u64> {
        let numbers: Option<Vec<f64>> =
            self.lines().next()?.1.split_whitespace().map(|word| word.parse().ok()).collect();
        let &[base, limit, step] = &numbers?[..] else { return None };
        let length =
            if step == 0.0 { limit } else { ((limit - base) / step * (1.0 + 4.0 * f64::EPSILON)).floor() + 1.0 };
        length.is_finite().then_some(length as u64)
    }

    /// How many of the following variables belong to it.
    fn members(&self) -> u64 {
        let elements = || self.shape().map_or(0, |(_, sizes)| sizes.into_iter().fold(1, u64::saturating_mul));
        if self.kind().ends_with("cell") { elements() } else { self.count("length").unwrap_or(0) }
    }

    fn candidate(self, name: String, reading: &Reading<'_>) -> Candidate<(Layout, Self)> {
        let kind = self.kind();
        let is_array = ["matrix", "scalar", "range"].iter().any(|ending| kind.ends_with(ending));
        let described = format!("of type {}", kind.escape_debug());
        match self.shape() {
            Some((_, dimensions)) if kind.contains("complex") => Candidate::complex(name, dimensions, reading.shape),
            Some((layout @ (Layout::Triplets | Layout::Diagonal), dimensions)) if is_array => {
                Candidate { name, dimensions, content: Content::Nonzeros((layout, self)) }
            }
            Some((layout, dimensions)) if is_array => {
                Candidate { name, dimensions, content: Content::Numbers((layout, self)) }
            }
            None if is_array && self.count("size") != Some(1) || kind.contains("index") => {
                let error = refusal!(Unsupported, "it is {described}, which is not read; save full({name}) instead");
                Candidate { name, dimensions: Vec::new(), content: Content::Unread(error) }
            }
            shape => Candidate {
                name,
                dimensions: shape.map_or(Vec::new(), |shape| shape.1),
                content: Content::Other(described),
            },
        }
    }
}

fn load((layout, variable): (Layout, Variable<'_>), dimensions: &[u64], reading: &mut Reading<'_>) -> Result<Grid> {
    let (rows, columns) = (dimensions[0], dimensions[1]);
    let lines = variable.lines().skip(usize::from(layout == Layout::ByColumns));
    let mut words = lines.flat_map(|(number, line)| line.split_whitespace().map(move |word| (number, word)));
    let (entries, words_each) = match layout {
        Layout::Triplets => (variable.count("nnz").ok_or_else(|| refusal!(Damaged, "the count nnz is missing"))?, 3),
        Layout::Diagonal => (rows.min(columns), 1),
        Layout::Range => return load_range(words.take(3).collect(), columns, reading),
        _ => (rows.saturating_mul(columns), 1),
    };
    let found = words.clone().count();
    if found as u64 != entries.saturating_mul(words_each) {
        return Err(refusal!(Damaged, "{found} numbers follow, but the header announces {entries} entries"));
    }
    let mut array = match layout {
        Layout::Triplets | Layout::Diagonal => reading.list(rows, columns, entries)?,
        _ => reading.list(rows, columns, 0)?,
    };
    let mut next = || words.next().expect("the words were counted");
    for at in 0..entries {
        let mut index = || next().1.parse::<u64>().map_or(u64::MAX, |index| index.wrapping_sub(1));
        let (row, column) = match layout {
            Layout::ByRows | Layout::Range => (at / columns, at % columns),
            Layout::ByColumns => (at % rows, at / rows),
            Layout::Diagonal => (at, at),
            Layout::Triplets => (index(), index()),
        };
        let (line, word) = next();
        reading
            .number(word)
            .and_then(|value| array.add(row, column, fractions::Value::Fraction(&value)))
            .map_err(|error| error.on_line(line))?;
    }
    Ok(array.into())
}

fn load_range(words: Vec<(usize, &str)>, length: u64, reading: &mut Reading<'_>) -> Result<Grid> {
    let mut number = |at: usize| reading.number(words[at].1).map_err(|error| error.on_line(words[at].0));
    let (mut value, step) = (number(0)?, number(2)?);
    let mut array = reading.zeros(1, length)?;
    for entry in &mut array {
        entry.clone_from(&value);
        value += &step;
    }
    Ok(array.into())
}
