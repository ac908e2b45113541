//! Matrices written in MATLAB, Python, Julia or Mathematica, alone or as a list of assignments.
//!
//! Nothing is evaluated. Whatever would change the matrix, such as a transpose or a factor, is refused.

use super::cells::without_comment;
use super::number::is_numeric;
use super::quoted;
use crate::choose::{Candidate, choose};
use crate::reading::{Array, Reading};
use crate::{Result, error};
use std::borrow::Cow;

/// Functions and types that leave the entries and their arrangement alone.
const WRAPPERS: [&str; 15] = [
    "array",
    "asarray",
    "matrix",
    "Matrix",
    "mat",
    "tensor",
    "sym",
    "sparse",
    "double",
    "Float64",
    "Int",
    "Int64",
    "Rational",
    "BigInt",
    "MatrixForm",
];

type Rows<'a> = Vec<(usize, Vec<Cow<'a, str>>)>;

pub(super) fn recognises(text: &str) -> bool {
    let mut code = text.lines().map(without_comment).filter(|line| !line.trim().is_empty());
    let closes = code.clone().rev().take(3).any(|line| line.contains([']', '}']));
    let opening = code.find_map(|line| Some(line.split_once(['[', '{'])?.1.trim_start_matches(['[', '{', ' ', '\t'])));
    let starts_entry = |rest: &str| {
        !rest.starts_with(char::is_alphabetic) && !rest.starts_with(',')
            || rest.starts_with("Fraction")
            || rest.split([' ', ',', ';', ']']).next().is_some_and(is_numeric)
    };
    opening.is_some_and(|rest| starts_entry(rest) && (closes || !rest.contains([']', '}'])))
}

pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Array> {
    let code: Vec<&str> = text
        .lines()
        .map(without_comment)
        .map(|line| if line.starts_with("import ") || line.starts_with("from ") { "" } else { line })
        .collect();
    let code = code.join("\n");
    let mut parser = Parser { rest: &code, line: 1, reading };
    let mut candidates = Vec::new();
    while !parser.skip(&[' ', '\t', '\u{a0}', '\n', ';']).is_empty() {
        let (name, rows) = parser.statement().map_err(|error| error.at(format!("line {}", parser.line)))?;
        let dimensions = vec![rows.len() as u64, rows.iter().map(|(_, row)| row.len()).max().unwrap_or(0) as u64];
        candidates.push(Candidate { name: name.into(), dimensions, content: Ok(rows) });
    }
    match &candidates[..] {
        // Ragged rows deserve their own message, before any about the shape.
        [Candidate { content: Ok(rows), name, .. }] if name.is_empty() || reading.options.variable.is_none() => {
            reading.rows(rows)
        }
        _ => choose(candidates, reading, |rows, _, reading| reading.rows(&rows)),
    }
}

struct Parser<'a, 'b> {
    rest: &'a str,
    line: usize,
    reading: &'b Reading<'b>,
}

impl<'a> Parser<'a, '_> {
    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.line += taken.matches('\n').count();
        taken
    }

    fn take_until(&mut self, stops: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(stops).unwrap_or(self.rest.len()))
    }

    fn skip(&mut self, characters: &[char]) -> &'a str {
        self.take_until(|c| !characters.contains(&c));
        self.rest
    }

    /// `name = wrapper([...])`, in which only the list is required.
    fn statement(&mut self) -> Result<(&'a str, Rows<'a>)> {
        let head = self.take_until(|c| "[{\n;".contains(c));
        let (name, wrapper) =
            head.trim_start_matches(">>").split_once('=').map_or(("", head), |(name, wrapper)| (name.trim(), wrapper));
        if is_numeric(wrapper.trim()) && !self.rest.starts_with(['[', '{']) {
            return Ok((name, vec![(self.line, vec![wrapper.trim().into()])]));
        }
        let is_harmless =
            |call: &str| call.trim().is_empty() || WRAPPERS.contains(&call.trim().rsplit('.').next().unwrap_or(""));
        if !wrapper.split('(').all(is_harmless)
            || !name.chars().all(|c| c.is_alphanumeric() || c == '_')
            || !self.skip(&[' ', '\t', '\n']).starts_with(['[', '{'])
        {
            return Err(error!("{} is not understood; only a plain matrix of numbers is read", quoted(head.trim())));
        }
        let rows = self.list(1)?;
        self.skip(&[' ', '\t']);
        if wrapper.contains('(')
            && self.rest.starts_with(['\n', ','])
            && self.skip(&[',', ' ', '\n']).starts_with("dtype")
        {
            let dtype = self.take_until(|c| c == ')');
            if dtype.contains(',')
                || dtype.contains("int") && rows.iter().flat_map(|(_, row)| row).any(|word| word.contains(['.', '/']))
            {
                return Err(error!("{} may change the entries; leave it out", quoted(dtype)));
            }
        }
        self.skip(&[')', ' ', '\t']);
        match self.take_until(|c| c == '\n' || c == ';').trim() {
            "" => Ok((name, rows)),
            "'" | ".'" | ".T" | "’" => Err(error!(
                "the matrix is followed by a transpose, which is not applied; write out the matrix that is meant"
            )),
            other => Err(error!("{} after the matrix is not understood", quoted(other))),
        }
    }

    /// The rows of the list that starts here.
    fn list(&mut self, depth: u64) -> Result<Rows<'a>> {
        self.reading.limits.check("nesting", depth)?;
        let (opened_at, closing) = (self.line, if self.take(1) == "[" { ']' } else { '}' });
        let (mut rows, mut row): (Rows<'a>, Vec<Cow<'a, str>>) = (Vec::new(), Vec::new());
        // What has come since the last entry or inner list.
        let mut gap = String::new();
        let (mut has_lists, mut has_entries) = (false, false);
        let mut row_line = self.line;
        loop {
            let next = self
                .skip(&[' ', '\t', '\u{a0}'])
                .chars()
                .next()
                .ok_or_else(|| error!("the bracket opened on line {opened_at} is not closed"))?;
            // Outside MATLAB and Julia, a line break within a row means nothing.
            let ends_row = next == ';' || next == closing || next == '\n' && depth == 1 && closing == ']';
            if ends_row && !row.is_empty() {
                rows.push((row_line, std::mem::take(&mut row)));
            }
            self.reading.limits.check("order", rows.len().max(row.len()) as u64)?;
            match next {
                _ if next == closing => break,
                ';' if self.rest.starts_with(";;") => {
                    return Err(error!("\";;\" joins columns, which is not read; write the matrix by rows"));
                }
                ',' if gap.contains(',') => return Err(error!("an entry is missing between two commas")),
                ',' | ';' | '\n' => gap += self.take(1),
                '[' | '{' => {
                    let start = self.rest;
                    let inner = self.list(depth + 1)?;
                    let has_commas = start[..start.len() - self.rest.len()].contains(',');
                    if inner.len() > 1
                        || has_lists
                            && (gap.is_empty()
                                || gap == "," && !has_commas && inner.iter().any(|(_, row)| row.len() > 1))
                    {
                        return Err(error!(
                            "these inner brackets may be columns or a third dimension; write the matrix by rows"
                        ));
                    }
                    rows.extend(inner);
                    (has_lists, gap) = (true, String::new());
                }
                _ if self.rest.starts_with("...") && depth == 1 && !has_lists => {
                    _ = (self.take_until(|c| c == '\n'), self.take(self.rest.len().min(1)))
                }
                _ => {
                    row_line = if row.is_empty() { self.line } else { row_line };
                    row.push(self.entry()?);
                    (has_entries, gap) = (true, String::new());
                }
            }
        }
        self.take(1);
        if has_lists && (has_entries || depth > 1) {
            return Err(error!("the brackets do not form a matrix: numbers and lists are mixed, or nested too deep"));
        }
        Ok(rows)
    }

    fn entry(&mut self) -> Result<Cow<'a, str>> {
        let word = self.take_until(|c| c.is_whitespace() || ",;[]{}(".contains(c));
        let (sign, function) = word.split_at(usize::from(word.starts_with('-')));
        if matches!(function, "Fraction" | "Rational") && self.rest.starts_with('(') {
            let arguments =
                self.take_until(|c| ")]\n".contains(c)).replace(['(', ' ', '\'', '"'], "").replace(',', "/");
            self.take(usize::from(self.rest.starts_with(')')));
            return Ok(format!("{sign}{arguments}").replace("--", "").into());
        }
        match word {
            "..." => Err(error!("the printout leaves entries out (...); save the matrix instead")),
            "" => Err(error!("{} is not expected here", quoted(self.rest.lines().next().unwrap_or("")))),
            _ if self.rest.starts_with('(') || !is_numeric(word) => {
                Err(super::number::parse(word, &self.reading.limits)
                    .err()
                    .unwrap_or_else(|| error!("expressions are not evaluated")))
            }
            _ => Ok(word.into()),
        }
    }
}
