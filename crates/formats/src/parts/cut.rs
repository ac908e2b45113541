//! Cuts a text into parts at its headings.

use super::heading::{Effect, Heading, PADDING};
use crate::captions;
use crate::lines::without_comment;

/// A text with more is no paste of one problem.
const MOST_PARTS: usize = 200;

/// What a part holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Source {
    /// Only headings.
    #[default]
    Nothing,
    /// A table, or a program's output.
    Printout,
    /// One statement that assigns to a name.
    Assignment,
    /// Several statements.
    Code,
}

#[derive(Default)]
pub(super) struct Part<'a> {
    /// Where it starts.
    pub(super) line: usize,
    pub(super) name: String,
    pub(super) source: Source,
    /// Its lines under their own numbers, with blanks for all that is above them and for its headings.
    pub(super) text: String,
    pub(super) is_name_blanked: bool,
    /// Whether a program has shown or assigned its name.
    pub(super) is_assigned: bool,
    pub(super) sentences: Vec<(usize, &'a str)>,
    /// A line that may change the parts before it: a command, or a name of nothing, such as the T of a transpose.
    pub(super) doubtful_line: Option<(usize, &'a str)>,
}

/// A part to which lines are still being added.
#[derive(Default)]
struct Draft<'a> {
    part: Part<'a>,
    command: Option<(usize, &'a str)>,
    /// Whether a line like `M =` has shown what the command has set.
    is_shown: bool,
    /// The last line that holds only a name.
    naming: Option<(usize, &'a str)>,
    lines: Vec<(usize, String)>,
}

/// `None` if the text has no heading, or too many.
pub(super) fn into_parts(text: &str) -> Option<Vec<Part<'_>>> {
    let (mut drafts, mut draft) = (Vec::new(), Draft::default());
    let (mut depth, mut has_heading) = (0, false);
    for (number, line) in (1..).zip(text.lines()) {
        let code = without_comment(line);
        let heading = if depth == 0 { Heading::of(code) } else { None };
        let is_code = matches!(draft.part.source, Source::Assignment | Source::Code);
        let starts_part = match heading {
            None => false,
            Some(Heading::Code(_)) if is_code => false,
            Some(Heading::Command(_) | Heading::Code(_)) if draft.command.is_some() => true,
            Some(_) => draft.part.source != Source::Nothing,
        };
        if starts_part {
            drafts.push(std::mem::take(&mut draft));
        }
        if drafts.len() > MOST_PARTS {
            return None;
        }
        has_heading |= heading.is_some();
        draft.add(number, line, heading, depth > 0);
        let count = |marks: [char; 3]| code.matches(marks).count();
        depth = (depth + count(['[', '{', '('])).saturating_sub(count([']', '}', ')']));
    }
    drafts.push(draft);
    let has_several = drafts.iter().filter(|draft| draft.part.source != Source::Nothing).count() > 1;
    has_heading.then(|| drafts.into_iter().map(|draft| draft.finish(has_several)).collect())
}

impl<'a> Draft<'a> {
    fn add(&mut self, number: usize, line: &'a str, heading: Option<Heading<'a>>, is_within_brackets: bool) {
        let (part, code) = (&mut self.part, without_comment(line));
        if part.source == Source::Nothing && (heading.is_some() || part.line == 0) {
            part.line = number;
        }
        if matches!(heading, Some(Heading::Name(..) | Heading::Shown(_) | Heading::Code(_)))
            && part.source == Source::Nothing
        {
            part.doubtful_line = part.doubtful_line.or(self.naming.replace((number, code.trim())));
        }
        let mut kept = line.to_owned();
        match heading {
            Some(Heading::Command(command)) => {
                self.command = Some((number, command));
                return;
            }
            Some(Heading::Sentence(name)) => {
                part.sentences.push((number, code.trim_matches(PADDING)));
                if !name.is_empty() {
                    part.name = name.into();
                }
                return;
            }
            Some(Heading::Shown(name)) => (part.name, part.is_assigned, self.is_shown) = (name.into(), true, true),
            Some(Heading::Name(name, length)) => {
                (part.name, part.is_name_blanked) = (name.into(), true);
                if length == code.len() {
                    return;
                }
                kept = " ".repeat(line[..length].chars().count()) + &line[length..];
                part.source = Source::Printout;
            }
            Some(Heading::Code(name)) if part.source == Source::Nothing => {
                (part.name, part.is_assigned, part.source) = (name.into(), true, Source::Assignment);
            }
            // The rest of a command that spans several lines.
            None if is_within_brackets && part.source == Source::Nothing => {}
            _ if part.source == Source::Assignment && !is_within_brackets && !code.trim().is_empty() => {
                part.source = Source::Code;
            }
            _ if part.source == Source::Nothing && has_data(code) => part.source = Source::Printout,
            _ => {}
        }
        self.lines.push((number, kept));
    }

    fn finish(mut self, has_several: bool) -> Part<'a> {
        if let Some((number, command)) = self.command {
            self.account_for(number, command);
        }
        let mut part = self.part;
        let is_blank = |line: &str| !line.contains(|c: char| c.is_alphanumeric() || "[](){}-+*/'^.?#".contains(c));
        // Blank rows set several parts apart. Around a lone one, they may be zeros.
        let is_kept = |(_, line): &(usize, String)| !has_several || !is_blank(line);
        let start = self.lines.iter().position(is_kept).unwrap_or(0);
        let end = self.lines.iter().rposition(is_kept).map_or(start, |last| last + 1);
        let mut next = 1;
        for (number, line) in &self.lines[start..end] {
            part.text.extend(std::iter::repeat_n('\n', number - next));
            part.text += line;
            next = *number;
        }
        // Words that are no heading must still be accounted for.
        let has_words = |(_, line): &(usize, String)| !is_blank(without_comment(line)) && !captions::is_statement(line);
        if part.source == Source::Nothing && self.lines.iter().any(has_words) {
            part.source = Source::Printout;
        }
        if part.source == Source::Nothing {
            part.doubtful_line = part.doubtful_line.or(self.naming);
        }
        part
    }

    fn account_for(&mut self, number: usize, command: &'a str) {
        let part = &mut self.part;
        let is_printed = part.source == Source::Printout;
        match Effect::of(command) {
            Effect::Nothing => {}
            Effect::Assigns(name) if !is_printed => {
                (part.name, part.is_assigned, part.source) = (name.into(), true, Source::Assignment);
                let at = self.lines.partition_point(|(line, _)| *line < number);
                self.lines.splice(..at, [(number, command.into())]);
            }
            Effect::Shows(name) | Effect::Assigns(name) if is_printed && !self.is_shown => {
                (part.name, part.is_assigned) = (name.into(), true);
            }
            Effect::Unknown if is_printed && self.is_shown && !command.contains(';') => {}
            Effect::Unknown => part.doubtful_line = Some((number, command)),
            _ if is_printed => {}
            _ => part.doubtful_line = Some((number, command)),
        }
    }
}

fn has_data(line: &str) -> bool {
    line.contains(|c: char| c.is_ascii_digit()) && (!captions::is_statement(line) || line.starts_with("Out["))
}
