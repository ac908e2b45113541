//! Matrices in LaTeX: the environments of amsmath, `array`, and `tabular`.
//!
//! What surrounds an environment may be brackets, spacing, a name with `=`, a minus sign, and plain
//! words outside the formula. Anything else, such as `^T` or a factor, is refused.

mod entry;

use crate::captions::{self, Position};
use crate::choose::{Candidate, Content, choose};
use crate::error::{Result, refusal};
use crate::grid::Grid;
use crate::number::is_numeric;
use crate::reading::{Reading, RowLengths};
use crate::table::cells::INNER_SEPARATOR;
use crate::table::rows::{Origin, Style};
use entry::{group, without_commands};
use std::borrow::Cow;

/// These take the layout of their columns as an argument.
const TABLES: [&str; 4] = ["array", "tabular", "longtable", "NiceArray"];
/// Commands that end a formula or start one.
const FORMULA_EDGES: [&str; 5] = ["$", "\\[", "\\]", "\\(", "\\)"];
/// Commands that say nothing about a matrix, with their number of arguments.
const LAYOUT: [(&str, usize); 24] = [
    ("left", 0),
    ("right", 0),
    ("big", 0),
    ("Big", 0),
    ("bigg", 0),
    ("Bigg", 0),
    ("bigl", 0),
    ("bigr", 0),
    ("displaystyle", 0),
    ("small", 0),
    ("footnotesize", 0),
    ("centering", 0),
    ("noindent", 0),
    ("nonumber", 0),
    ("notag", 0),
    ("quad", 0),
    ("qquad", 0),
    ("setcounter", 2),
    ("setlength", 2),
    ("renewcommand", 2),
    ("label", 1),
    ("tag", 1),
    ("documentclass", 1),
    ("usepackage", 1),
];
const RULES: [(&str, usize); 8] = [
    ("hline", 0),
    ("toprule", 0),
    ("midrule", 0),
    ("bottomrule", 0),
    ("hdashline", 0),
    ("cline", 1),
    ("endhead", 0),
    ("vline", 0),
];

pub(super) fn recognises(text: &str) -> bool {
    let is_latex = |line: &str| {
        line.contains("\\begin{")
            || line.contains("matrix{") && line.contains('\\')
            || line.contains('&') && line.contains("\\\\")
    };
    let is_formula =
        |line: &str| ["$", "\\(", "\\["].iter().any(|edge| line.contains(edge)) && next_tuple(line).is_some();
    text.contains(['\\', '$'])
        && text.lines().map(crate::lines::without_comment).any(|line| is_latex(line) || is_formula(line))
}

/// The text up to the `=` of a vector like `q = (1, 2)`, its entries, and what follows it.
fn next_tuple(text: &str) -> Option<(&str, &str, &str)> {
    text.match_indices('=').find_map(|(at, _)| {
        let rest = text[at + 1..].trim_start().trim_start_matches("\\left");
        let inner = rest.strip_prefix(['(', '['])?;
        let end = inner.find(['(', ')', '[', ']', '=', '&', ';', '$'])?;
        let entries = inner[..end].trim_end().trim_end_matches("\\right");
        let is_numbers = entries.contains(',') && entries.split(',').all(|cell| is_numeric(&entry::plain(cell)));
        (is_numbers && inner[end..].starts_with([')', ']'])).then(|| (&text[..=at], entries, &inner[end + 1..]))
    })
}

/// The text with each such vector as an environment.
fn without_tuples(text: &str) -> String {
    let (mut written, mut rest) = (String::new(), text);
    while let Some((before, entries, after)) = next_tuple(rest) {
        written += &format!("{before}\\begin{{matrix}}{}\\end{{matrix}}", entries.replace(',', "&"));
        rest = after;
    }
    written + rest
}

/// What follows a transpose at the start of `text`, or else all of it.
fn after_transpose(text: &str) -> &str {
    let rest = text.trim_start().trim_start_matches("\\right").trim_start_matches([')', ']']);
    let Some(power) = rest.strip_prefix('^') else { return rest.strip_prefix('\'').unwrap_or(text) };
    let marks = ["T", "t", "\\top", "\\intercal", "\\prime"];
    match group(power, '{', '}') {
        Some((inner, after)) if marks.contains(&entry::without_style(inner).trim().trim_matches(['{', '}'])) => after,
        _ => marks.iter().find_map(|mark| power.strip_prefix(mark)).unwrap_or(text),
    }
}

struct Environment<'a> {
    line: usize,
    body: &'a str,
    is_tabular: bool,
    is_negated: bool,
}

pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Grid> {
    let text = without_tuples(&without_comments(text));
    let (mut rest, mut line, mut found) = (&text[..], 1, Vec::new());
    while let Some((before, environment, body, after)) = next_environment(rest).map_err(|error| error.on_line(line))? {
        let (name, is_negated) = account_for(before, line, !found.is_empty(), true, reading)?;
        let start = line + rest[..rest.len() - after.len() - body.len()].matches('\n').count();
        found.push((name, Environment { line: start, body, is_tabular: environment.contains("ta"), is_negated }));
        line = start + body.matches('\n').count();
        rest = after.split_once('}').map_or("", |(_, rest)| rest);
        // A vector is the same either way.
        if !body.contains('&') || !body.trim().trim_end_matches("\\\\").contains("\\\\") {
            rest = after_transpose(rest);
        }
    }
    if !found.is_empty() {
        account_for(rest, line, true, false, reading)?;
    } else if rest.contains("\\begin{") || rest.contains("matrix{") {
        return Err(refusal!(
            Unsupported,
            "this LaTeX has no environment that is read: pmatrix and its kin, array or tabular"
        ));
    } else {
        found.push((String::new(), Environment { line: 1, body: rest, is_tabular: false, is_negated: false }));
    }
    if let [(_, only)] = &found[..]
        && only.is_tabular
        && !only.is_negated
    {
        return read_tabular(only, reading);
    }
    let candidates = found.into_iter().map(|(name, environment)| {
        let mut lengths = RowLengths::default();
        for (line, row) in environment.rows() {
            lengths.add(line, row.matches('&').count() + 1)?;
            reading
                .limits
                .check("order", lengths.rows.max(lengths.width) as u64)
                .map_err(|error| error.on_line(line))?;
        }
        Ok(Candidate {
            name,
            dimensions: vec![lengths.rows as u64, lengths.width as u64],
            content: Content::Numbers(environment),
        })
    });
    let candidates = candidates.collect::<Result<_>>()?;
    choose(candidates, reading, |environment, dimensions, reading| {
        let mut array = reading.zeros(dimensions[0], dimensions[1])?;
        for (i, (line, row)) in environment.rows().enumerate() {
            for (j, cell) in row.split('&').enumerate() {
                let value = reading.entry(&entry::plain(cell), line, j + 1)?;
                array[(i, j)] = if environment.is_negated { -value } else { value };
            }
        }
        Ok(array.into())
    })
}

/// A `tabular` may have a header and labels, like any other table.
fn read_tabular(environment: &Environment<'_>, reading: &mut Reading<'_>) -> Result<Grid> {
    let cells = |row: &str| row.split('&').map(entry::plain).collect::<Vec<_>>().join(&INNER_SEPARATOR.to_string());
    let lines = environment.rows().map(|(line, row)| (line, cells(&row).into()));
    crate::table::read(lines, Style { separator: Some(INNER_SEPARATOR), origin: Origin::Text }, reading)
}

fn without_comments(text: &str) -> Cow<'_, str> {
    if !text.contains('%') {
        return text.into();
    }
    let code = |line: &'_ str| {
        line.match_indices('%')
            .map(|(at, _)| at)
            .find(|&at| !line[..at].ends_with('\\') || line[..at].ends_with("\\\\"))
            .unwrap_or(line.len())
    };
    text.lines().flat_map(|line| [&line[..code(line)], "\n"]).collect::<String>().into()
}

/// What precedes the next matrix, its environment, its body, and the text from its `\end` on.
fn next_environment(text: &str) -> Result<Option<(&str, &str, &str, &str)>> {
    for (at, opening) in text.match_indices("\\begin") {
        let Some((name, mut rest)) = group(&text[at + opening.len()..], '{', '}') else { continue };
        let is_matrix = name.trim_end_matches('*').to_lowercase().ends_with("matrix");
        if !is_matrix && !TABLES.contains(&name) {
            continue;
        }
        let is_option = |(option, _): &(&str, &str)| !option.contains(|c: char| c.is_ascii_digit() || c == '&');
        rest = group(rest, '[', ']').filter(is_option).map_or(rest, |(_, rest)| rest);
        rest = group(rest, '{', '}').filter(|_| !is_matrix).map_or(rest, |(_, rest)| rest);
        let end =
            rest.find("\\end{").filter(|&end| rest[end + 5..].starts_with(name) && !rest[..end].contains("\\begin"));
        let end =
            end.ok_or_else(|| refusal!(NotUnderstood, "the LaTeX environment {name} is not closed, or holds another"))?;
        return Ok(Some((&text[..at], name, &rest[..end], &rest[end..])));
    }
    Ok(None)
}

impl Environment<'_> {
    /// Each row that is not empty, with its line, and without rules.
    fn rows(&self) -> impl Iterator<Item = (usize, Cow<'_, str>)> + Clone {
        let rows = self.body.split("\\\\").scan(self.line, |next_line, row| {
            // The space after a row, as in \\[2pt].
            let cells = group(row, '[', ']')
                .filter(|(space, _)| space.ends_with(char::is_alphabetic))
                .map_or(row, |(_, rest)| rest);
            let line = *next_line + row[..row.len() - cells.trim_start().len()].matches('\n').count();
            *next_line += row.matches('\n').count();
            Some((line, without_commands(cells.trim(), &RULES)))
        });
        rows.filter(|(_, row)| !row.trim().is_empty())
    }
}

/// The text without the place of a floating table, and with its caption as a sentence of its own.
fn without_floats(gap: &str) -> String {
    let mut text = gap.to_owned();
    if let Some((before, rest)) = gap.split_once("\\begin{table}") {
        text = format!("{before}, {}", group(rest, '[', ']').map_or(rest, |(_, rest)| rest));
    }
    match text.split_once("\\caption").and_then(|(before, rest)| Some((before, group(rest, '{', '}')?))) {
        Some((before, (caption, after))) => format!("{before}, {caption},{after}"),
        None => text,
    }
}

/// Accounts for the text between two environments, and returns the name and the sign of the second.
fn account_for(
    gap: &str,
    line: usize,
    follows: bool,
    precedes: bool,
    reading: &mut Reading<'_>,
) -> Result<(String, bool)> {
    let line = line + gap[..gap.len() - gap.trim_start().len()].matches('\n').count();
    let refuse =
        |piece: &str| captions::may_change_the_matrix(line, &piece.split_whitespace().collect::<Vec<_>>().join(" "));
    let mut text = without_commands(&without_floats(gap), &LAYOUT).replace('\n', " ").replace("\\\\", " , ");
    text = text.replace("\\begin", "\n\\begin").replace("\\end", "\n\\end");
    text = without_commands(&text, &[("begin", 1), ("end", 1)]).into_owned();
    text = FORMULA_EDGES.iter().fold(text, |text, edge| text.replace(edge, "\n"));
    let text = entry::without_style(&text).replace(['(', ')', '[', ']', '{', '}', '&', '|'], " ");
    let mut pieces: Vec<&str> = text.split(['\n', ',', ';']).collect();
    let (mut name, mut is_negated) = (String::new(), false);
    if precedes {
        let lead: String = pieces.pop().unwrap_or("").trim().trim_start_matches("and ").split_whitespace().collect();
        let unsigned = lead.strip_suffix('-').unwrap_or(&lead);
        // With no name and no break before it, a second matrix is a factor or a term.
        if !(captions::is_naming(unsigned) || unsigned.is_empty() && !(follows && pieces.is_empty())) {
            return Err(refuse(if lead.is_empty() { "\\begin" } else { &lead }));
        }
        (name, is_negated) = (unsigned.trim_end_matches([':', '=']).into(), unsigned.len() < lead.len());
    }
    for (at, piece) in pieces
        .iter()
        .map(|piece| piece.trim().trim_matches('.').trim())
        .enumerate()
        .filter(|(_, piece)| !piece.is_empty())
    {
        let is_membership = piece.starts_with("\\in ") || piece.starts_with("\\in\\");
        if follows && at == 0 && !is_membership || !piece.contains(char::is_alphabetic) && piece != ":" {
            return Err(refuse(piece));
        }
        if !is_membership {
            captions::Captions::default().add(line, piece, Position::Above, reading)?;
        }
    }
    if is_negated {
        reading.note(format!("the minus sign before the matrix after line {line} is applied"));
    }
    Ok((name, is_negated))
}
