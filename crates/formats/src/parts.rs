//! A text or a sheet with several things in it, such as M, q and a few sentences.
//!
//! **Idea.** What is not one matrix or vector is cut into parts, at headings and at blank columns. Each part is read
//! like a file of its own, and is then a variable among others. Nothing is passed over unless it is understood: a
//! sentence must not name an operation, a command must change nothing, and a part must be a sound array of some shape.
//!
//! ```text
//! >> M                 a command that shows M
//! M =
//!      4    -1
//!      3     5
//! q: -1 2              a name before the first row
//! It is our example.   a sentence: left out with a note
//! ```

mod cut;
mod heading;
mod panels;

use crate::captions::{self, Captions, Position};
use crate::choose::{Candidate, Content, choose};
use crate::error::{Error, ErrorKind, Result};
use crate::findings::Findings;
use crate::grid::Grid;
use crate::number;
use crate::options::ReadOptions;
use crate::reading::Reading;
use crate::shape::Shape;
use cut::{Part, Source};

/// A part that has been read, and what was noticed there.
type Trial = (Grid, Findings);

/// Reads the text by `read_one`: as a whole, or else by its parts.
pub(crate) fn read(
    text: &str,
    reading: &mut Reading<'_>,
    read_one: impl Fn(&str, &mut Reading<'_>) -> Result<Grid>,
) -> Result<Grid> {
    let notes = reading.findings.notes.len();
    let whole = match read_one(text, reading) {
        Err(error) if error.kind() != ErrorKind::Limit => error,
        result => return result,
    };
    let Some(parts) = cut::into_parts(text).or_else(|| panels::side_by_side(text, reading.vector_name())) else {
        return Err(whole);
    };
    number::check_all(std::mem::take(&mut reading.unchecked_text), &reading.limits)?;
    let mut kept = std::mem::take(&mut reading.findings).notes;
    kept.truncate(notes);
    reading.findings.notes = kept;
    let has_several = parts.iter().filter(|part| part.source != Source::Nothing && !part.name.is_empty()).count() > 1;
    let chosen = candidates(parts, reading, &read_one).and_then(|candidates| {
        choose(candidates, reading, |(grid, findings), _, reading| {
            reading.findings.adopt(findings);
            Ok(grid)
        })
    });
    chosen.map_err(|error| if has_several { error } else { whole })
}

fn candidates(
    parts: Vec<Part<'_>>,
    reading: &mut Reading<'_>,
    read_one: &impl Fn(&str, &mut Reading<'_>) -> Result<Grid>,
) -> Result<Vec<Candidate<Trial>>> {
    let mut candidates: Vec<Candidate<Trial>> = Vec::new();
    // Whether a later assignment to a new name cannot be meant for one of them.
    let mut are_all_named = true;
    for part in parts {
        for &(line, sentence) in &part.sentences {
            let position = if part.source == Source::Nothing { Position::Below } else { Position::Above };
            Captions::default().add(line, sentence, position, reading)?;
        }
        if let Some((line, command)) = part.doubtful_line.filter(|_| !candidates.is_empty()) {
            return Err(captions::may_change_the_matrix(line, command));
        }
        if part.source == Source::Nothing {
            continue;
        }
        let candidate = match try_part(&part, reading, read_one) {
            Ok(candidate) => candidate,
            Err(error) if part.source != Source::Assignment || error.kind() == ErrorKind::Limit => return Err(error),
            Err(error) => {
                let is_new = !candidates.iter().any(|earlier| earlier.name == part.name);
                let is_result = are_all_named && is_new && part.name.starts_with(char::is_lowercase);
                if part.name != reading.vector_name() && (candidates.is_empty() || is_result) {
                    continue;
                }
                if !are_all_named {
                    return Err(error);
                }
                Candidate { name: part.name.clone(), dimensions: Vec::new(), content: Content::Unread(error) }
            }
        };
        are_all_named &= captions::is_name(&candidate.name) && part.source != Source::Code;
        let earlier = candidates.iter().position(|earlier| earlier.name == candidate.name);
        // A program that shows a name again has given it a new value. Under a title, it may be another example.
        if let Some(at) = earlier.filter(|_| part.is_assigned) {
            reading.minor_note(|| format!("{} is given again, and its last value counts", candidate.name));
            candidates.remove(at);
        } else if earlier.is_some() && !candidate.name.is_empty() {
            return Err(crate::error::refusal!(
                Ambiguous,
                "line {}: {} is given twice; paste one problem only",
                part.line,
                crate::error::quoted(&candidate.name)
            ));
        }
        candidates.push(candidate);
    }
    Ok(candidates)
}

/// The part as a variable, if it is a sound array of any shape.
fn try_part(
    part: &Part<'_>,
    reading: &Reading<'_>,
    read_one: &impl Fn(&str, &mut Reading<'_>) -> Result<Grid>,
) -> Result<Candidate<Trial>> {
    if captions::names_an_operation(&part.name) {
        return Err(captions::may_change_the_matrix(part.line, &part.name));
    }
    // The user's choice is among the parts, unless this one is code with variables of its own.
    let variable = reading.options.variable.clone().filter(|_| part.source == Source::Code);
    let options = ReadOptions { variable, ..reading.options.clone() };
    let attempt = |shape: Shape| -> std::result::Result<Trial, Error> {
        let mut trial = Reading::new(&options, shape);
        trial.is_named = part.is_name_blanked;
        read_one(&part.text, &mut trial).map(|grid| (grid, trial.findings))
    };
    let other = |dimensions| Candidate { name: part.name.clone(), dimensions, content: Content::Other(String::new()) };
    match attempt(reading.shape) {
        Ok((grid, findings)) => {
            let inner = findings.choice.as_ref().map(|choice| &choice.taken.name);
            let name = inner.filter(|name| part.source == Source::Code && !name.is_empty()).unwrap_or(&part.name);
            Ok(Candidate {
                name: name.clone(),
                dimensions: grid.dimensions(),
                content: Content::Numbers((grid, findings)),
            })
        }
        Err(error) if error.is_about_other_data() => Ok(other(error.found.unwrap_or_default())),
        Err(error) if part.source == Source::Code => Err(error),
        // Some doubts arise only for the shape that is wanted.
        Err(error) => match attempt(if reading.shape == Shape::Square { Shape::Vector(None) } else { Shape::Square }) {
            Ok((grid, _)) if reading.shape.check(&grid.dimensions()).is_err() => Ok(other(grid.dimensions())),
            _ => Err(error),
        },
    }
}
