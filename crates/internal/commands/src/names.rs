//! Indices for a person: by their labels where the matrix has any, and otherwise by their numbers from 1.

use crate::decimal::{SHOWN_ENTRIES, preview, short};
use fractions::Rational;

#[derive(Clone, Copy)]
pub(crate) struct Names<'a>(pub(crate) Option<&'a [String]>);

impl Names<'_> {
    /// For an index that counts from 0.
    pub(crate) fn of(self, index: usize) -> String {
        // A label may hold characters that would steer the terminal.
        let printable = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
        self.0.map_or((index + 1).to_string(), |labels| labels[index].chars().map(printable).collect())
    }

    /// A set of indices, with at most a few names.
    pub(crate) fn set(self, indices: &[usize]) -> String {
        let names: Vec<String> = indices.iter().take(SHOWN_ENTRIES).map(|&index| self.of(index)).collect();
        match indices.len() {
            count if count > SHOWN_ENTRIES => format!("the {count} indices {{{}, ...}}", names.join(", ")),
            _ => format!("{{{}}}", names.join(", ")),
        }
    }

    /// An entry of a vector, after its label if it has one.
    pub(crate) fn entry(self, index: usize, value: String) -> String {
        if self.0.is_some() { format!("{}: {value}", self.of(index)) } else { value }
    }

    /// The first entries of a vector, as short decimals.
    pub(crate) fn preview(self, values: &[Rational]) -> String {
        if self.0.is_none() {
            return preview(values);
        }
        let shown: Vec<String> =
            values.iter().take(SHOWN_ENTRIES).enumerate().map(|(i, value)| self.entry(i, short(value))).collect();
        format!("({}{})", shown.join(", "), if values.len() > SHOWN_ENTRIES { ", ..." } else { "" })
    }
}
