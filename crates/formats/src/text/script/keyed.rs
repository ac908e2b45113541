//! A vector as an object with one number for each label, as pandas writes a series in JSON.

use super::cursor::Cursor;
use super::list;
use crate::error::Result;
use crate::grid::Grid;
use crate::labels::{Labels, counts_up};
use crate::reading::Reading;
use std::borrow::Cow;

pub(super) struct Keyed<'a> {
    /// The key, the line and the number.
    entries: Vec<(&'a str, usize, Cow<'a, str>)>,
}

impl<'a> Keyed<'a> {
    /// The object at the cursor, if it holds only numbers and at most so many. The cursor moves only then.
    pub(super) fn parse(cursor: &mut Cursor<'a>, most: usize) -> Option<Self> {
        let (mut ahead, mut entries) = (*cursor, Vec::new());
        ahead.eat("{");
        while !ahead.skip_blank().eat("}") {
            let key = ahead.string().filter(|_| ahead.skip_blank().eat(":") && entries.len() < most)?;
            entries.push((key, ahead.skip_blank().line, list::entry(&mut ahead).ok()?));
            if !ahead.skip_blank().eat(",") && !ahead.rest.starts_with('}') {
                return None;
            }
        }
        // The keys of an object have no order, and many programs sort them as text.
        let mut by_number: Vec<_> = entries.iter().map(|entry| entry.0).collect();
        by_number.sort_by_key(|key| key.parse::<u64>().ok());
        if counts_up(&by_number) {
            entries.sort_by_key(|entry| entry.0.parse::<u64>().ok());
        }
        let keys: std::collections::HashSet<&str> = by_number.into_iter().collect();
        if entries.len() < 2 || keys.len() < entries.len() {
            return None;
        }
        *cursor = ahead;
        Some(Self { entries })
    }

    pub(super) fn dimensions(&self) -> [u64; 2] {
        [self.entries.len() as u64, 1]
    }

    pub(super) fn load(self, reading: &mut Reading<'_>) -> Result<Grid> {
        let mut array = reading.zeros(self.entries.len() as u64, 1)?;
        for (at, (_, line, word)) in self.entries.iter().enumerate() {
            array[(at, 0)] = reading.entry(word, *line, at + 1)?;
        }
        let keys = self.entries.iter().map(|entry| unescaped(entry.0)).collect();
        reading.findings.labels = Labels::new(self.entries.len(), [keys]);
        Ok(array.into())
    }
}

/// JSON may write `é` as `\u00e9`, and a slash as `\/`.
fn unescaped(key: &str) -> String {
    let (mut units, mut rest) = (Vec::new(), key);
    while let Some((before, escape)) = rest.split_once('\\') {
        units.extend(before.encode_utf16());
        let code = escape.strip_prefix('u').and_then(|digits| u16::from_str_radix(digits.get(..4)?, 16).ok());
        let length = if code.is_some() { 5 } else { escape.chars().next().map_or(0, char::len_utf8) };
        match code {
            Some(unit) => units.push(unit),
            None => units.extend(escape[..length].encode_utf16()),
        }
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    String::from_utf16_lossy(&units)
}
