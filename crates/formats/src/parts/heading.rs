//! The lines that start a part: commands, names and sentences.

use crate::captions::{self, is_name};
use crate::lines::after_prompt;
use crate::number::is_numeric;
use crate::table::cells::INNER_SEPARATOR;

/// What stands around the only filled cell of a line.
pub(super) const PADDING: [char; 6] = [' ', '\t', ',', ';', '"', INNER_SEPARATOR];
/// These start a block of code, whatever the rest of the line reads like.
const KEYWORDS: &str = "if elif else for while try except finally with def class case match function";
/// Commands that neither change a variable nor show one.
const IDLE_COMMANDS: &str = "diary clc format who whos exit quit import from using library";
const PRINTERS: [&str; 7] = ["print", "println", "disp", "display", "show", "pprint", "full"];

pub(super) enum Heading<'a> {
    /// What follows a prompt.
    Command(&'a str),
    /// `M =` as a program prints it, perhaps with a size. The line stays in its part.
    Shown(&'a str),
    /// A name, and the number of bytes that it takes before the first row or the end of the line.
    Name(&'a str, usize),
    /// An assignment of anything but bare numbers.
    Code(&'a str),
    /// Words, which name what follows them unless this is empty.
    Sentence(&'a str),
}

fn starts_with_one_of(words: &str, text: &str) -> bool {
    let first = text.split(|c: char| !c.is_alphanumeric()).next().unwrap_or("");
    words.split(' ').any(|word| word == first)
}

/// The name at the start of `text`, and what follows it.
fn leading_name(text: &str) -> Option<(&str, &str)> {
    let end = text.find(|c: char| !c.is_alphanumeric() && !"_.".contains(c)).unwrap_or(text.len());
    is_name(&text[..end]).then(|| text.split_at(end))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(PADDING).filter(|word| !word.is_empty())
}

impl<'a> Heading<'a> {
    pub(super) fn of(line: &'a str) -> Option<Self> {
        let text = line.trim_matches(PADDING);
        if let Some(command) = after_prompt(line.trim()) {
            return (!text.starts_with("Out[")).then(|| Self::Command(command.trim()));
        }
        if starts_with_one_of(KEYWORDS, text) || text.starts_with("Column") {
            return None;
        }
        let (name, rest) = leading_name(text)?;
        let rest = rest.trim_start_matches([' ', '"']);
        let sign = [":=", "<<", "<-", "=", ":"].into_iter().find(|sign| rest.starts_with(sign));
        let value = rest[sign.map_or(0, str::len)..].trim_start_matches(' ');
        let before_value = line.len() - line.trim_start_matches(PADDING).len() + text.len() - value.len();
        let is_row = words(value).take(2).filter(|word| is_numeric(word)).count() == 2;
        match sign {
            Some("=" | ":=") if captions::is_statement(text) => Some(Self::Shown(name)),
            Some(_) if value.is_empty() => Some(Self::Name(name, line.len())),
            None if value.is_empty() && name.chars().count() < 3 => Some(Self::Name(name, line.len())),
            Some(_) if is_row => Some(Self::Name(name, before_value)),
            None if is_row && ["M", "q"].contains(&name) => Some(Self::Name(name, before_value)),
            Some(":") if value.starts_with(['[', '(']) => Some(Self::Name(name, before_value)),
            // A lone number is a fact about the matrix, or a factor. The captions tell which.
            Some(_) if is_numeric(value) => None,
            Some("=" | ":=" | "<-") => Some(Self::Code(name)),
            _ => Self::sentence(text),
        }
    }

    fn sentence(text: &'a str) -> Option<Self> {
        let phrase = text.trim_end_matches([':', '=', '.', '!', '?', ' ']);
        let mut usual =
            words(phrase).map(|word| word.trim_matches(['(', ')', '`', '$'])).filter(|word| ["M", "q"].contains(word));
        let name = usual.next().filter(|_| usual.next().is_none());
        let is_one_cell = !phrase.contains(['\t', ',', ';', INNER_SEPARATOR]);
        let is_title = is_one_cell && name.is_some() && words(phrase).any(|word| word.len() > 3 && is_name(word));
        let has_numbers = words(phrase).filter(|word| is_numeric(word)).count() > 1;
        match text.chars().next_back()? {
            _ if has_numbers || phrase.contains(['[', '{', '=']) => None,
            ':' | '=' => Some(Self::Sentence(name.unwrap_or(phrase))),
            '.' | '!' | '?' => Some(Self::Sentence(name.unwrap_or(""))),
            _ => name.filter(|_| is_title).map(Self::Sentence),
        }
    }
}

/// What a command at a prompt does.
pub(super) enum Effect<'a> {
    Nothing,
    Shows(&'a str),
    /// It gives the variable a whole new value.
    Assigns(&'a str),
    /// It has a value, and is harmless if that is printed.
    Computes,
    /// It changes a part of a variable, or does several things.
    Unknown,
}

impl<'a> Effect<'a> {
    pub(super) fn of(command: &'a str) -> Self {
        let command = command.trim_end_matches([';', ' ']);
        let (name, rest) = leading_name(command).unwrap_or(("", command));
        let shown = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).filter(|inner| is_name(inner));
        let assigned = ["=", "<-", ":="].iter().find_map(|sign| rest.trim_start().strip_prefix(sign));
        let may_write = |code: &str| code.contains(['=', '!']) || code.contains("<-") || code.contains("eval");
        match (shown, assigned) {
            _ if may_write(assigned.unwrap_or(command)) => Self::Unknown,
            (_, Some(_)) if !name.is_empty() => Self::Assigns(name),
            _ if command.is_empty() || starts_with_one_of(IDLE_COMMANDS, command) => Self::Nothing,
            _ if rest.is_empty() => Self::Shows(name),
            (Some(inner), _) if PRINTERS.contains(&name) => Self::Shows(inner),
            (_, None) => Self::Computes,
            _ => Self::Unknown,
        }
    }
}
