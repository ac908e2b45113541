//! A place in source code, which moves over blanks, comments, names, strings and whole expressions.

use crate::captions::is_prose;
use crate::lines::after_prompt;

/// What may follow a Mathematica value after `//` and leave it as it is.
const DISPLAY_FORMS: [&str; 4] = ["MatrixForm", "TableForm", "Grid", "InputForm"];

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    pub(super) rest: &'a str,
    pub(super) line: usize,
}

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, rest: text, line: 1 }
    }

    #[inline]
    pub(super) fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        taken
    }

    #[inline]
    pub(super) fn take_until(&mut self, stops: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(stops).unwrap_or(self.rest.len()))
    }

    /// Moves past `text` if it comes next.
    pub(super) fn eat(&mut self, text: &str) -> bool {
        self.rest.starts_with(text).then(|| self.take(text.len())).is_some()
    }

    pub(super) fn since(&self, earlier: &Self) -> &'a str {
        &earlier.rest[..earlier.rest.len() - self.rest.len()]
    }

    /// At most as much as a message or a comment's test needs.
    pub(super) fn rest_of_line(&self) -> &'a str {
        let end = self.rest.char_indices().zip(0..).find(|&((_, c), count)| c == '\n' || count == 200);
        self.rest[..end.map_or(self.rest.len(), |((at, _), _)| at)].trim_end()
    }

    fn before(&self) -> &'a str {
        &self.text[..self.text.len() - self.rest.len()]
    }

    pub(super) fn is_after_prompt(&self) -> bool {
        self.before().trim_end_matches(' ').ends_with(['>', ':'])
    }

    /// After a value, `%` and `//` are operators in some languages. There only words make a comment.
    fn is_at_comment(&self) -> bool {
        let mark = match self.rest.as_bytes() {
            [b'#', ..] => return true,
            [b'%', ..] => 1,
            [b'/', b'/', ..] => 2,
            _ => return false,
        };
        let (last, comment) =
            (self.before().trim_end_matches([' ', '\t']).chars().next_back(), self.rest_of_line()[mark..].trim());
        let is_words = comment.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 2);
        match (last, mark) {
            (Some(';' | ',' | '[' | '{' | '('), _) | (None | Some('\n'), 1) | (None, _) => true,
            (Some('\n'), _) => !crate::captions::names_an_operation(comment) || comment.contains(' '),
            (_, 1) => {
                comment.is_empty()
                    || is_words && !comment.starts_with(['*', 'o'])
                    || comment.contains(' ') && comment.starts_with(char::is_alphabetic) && !comment.contains('%')
                    || last == Some(']') && comment.starts_with(char::is_alphabetic)
            }
            _ => is_words && comment.contains(' ') && !comment.contains(['[', '&', '/', '(']) && is_prose(comment),
        }
    }

    /// Moves over spaces and comments, up to the end of the line.
    #[inline]
    pub(super) fn skip_spaces(&mut self) -> &mut Self {
        self.rest = self.rest.trim_start_matches([' ', '\t', '\r', '\u{a0}']);
        if self.is_at_comment() {
            self.take_until(|c| c == '\n');
        }
        self
    }

    /// The same, over line ends too.
    pub(super) fn skip_blank(&mut self) -> &mut Self {
        while self.skip_spaces().eat("\n") {}
        self
    }

    /// Moves to the next statement, past any prompt. False at the end of the text.
    pub(super) fn start_statement(&mut self) -> bool {
        loop {
            match after_prompt(self.skip_blank().rest) {
                Some(rest) => self.rest = rest,
                None if self.eat(";") => {}
                None => return !self.rest.is_empty(),
            }
        }
    }

    /// A name, perhaps with dots in it. It is empty if none starts here.
    pub(super) fn name(&mut self) -> &'a str {
        let mut end = 0;
        while self.rest[end..]
            .strip_prefix(if end == 0 { "" } else { "." })
            .is_some_and(|part| part.starts_with(|c: char| c.is_alphabetic() || c == '_'))
        {
            end += usize::from(end > 0);
            end += self.rest[end..].find(|c| !is_name_character(c)).unwrap_or(self.rest.len() - end);
        }
        self.take(end)
    }

    /// What is between the quotes that start here, if they close on this line.
    pub(super) fn string(&mut self) -> Option<&'a str> {
        let quote = self.rest.chars().next().filter(|c| matches!(c, '"' | '\''))?;
        let mut is_escaped = false;
        let end = self.rest[1..].find(|c: char| {
            let ends = c == '\n' || c == quote && !is_escaped;
            is_escaped = c == '\\' && !is_escaped && quote == '"';
            ends
        })?;
        self.rest[1 + end..].starts_with(quote).then(|| &self.take(end + 2)[1..=end])
    }

    /// Moves past `=`, `:=` or `<-` if one comes next.
    pub(super) fn assignment(&mut self) -> bool {
        let mut ahead = *self;
        ahead.skip_spaces();
        let is_found = !ahead.rest.starts_with("==") && ["=", ":=", "<-"].iter().any(|sign| ahead.eat(sign));
        *self = if is_found { ahead } else { *self };
        is_found
    }

    /// Whether indices or an operator, and then `=`, come next.
    pub(super) fn update(&self) -> bool {
        let mut ahead = *self;
        has_assignment(ahead.skip_expression(false))
            && self.rest.trim_start().starts_with(|c: char| "([{.+-*/^@%\\&|".contains(c))
            || ["++", "--"].iter().any(|step| self.rest.trim_start().starts_with(step))
    }

    pub(super) fn is_at_object(&self) -> bool {
        let mut ahead = *self;
        ahead.eat("{") && ahead.skip_blank().string().is_some() && ahead.skip_blank().eat(":")
    }

    /// Whether the statement ends here. If so, moves past Maple's `:` and MATLAB's `,`.
    pub(super) fn ends_statement(&mut self) -> bool {
        let mut ahead = *self;
        if ahead.skip_spaces().eat("//") && !DISPLAY_FORMS.contains(&ahead.skip_spaces().name()) {
            return false;
        }
        let has_mark = ahead.skip_spaces().eat(",") || ahead.eat(":");
        let mut next = *ahead.skip_spaces();
        let has_ended = ahead.rest.is_empty()
            || ahead.rest.starts_with(['\n', ';'])
            || has_mark && !next.name().is_empty() && next.assignment();
        *self = if has_ended { ahead } else { *self };
        has_ended
    }

    /// Moves to the end of the statement, or with `is_field` of a value in an object, and returns the text.
    pub(super) fn skip_expression(&mut self, is_field: bool) -> &'a str {
        let (start, mut depth, mut end) = (*self, 0, *self);
        while let Some(next) = self.skip_spaces().rest.chars().next() {
            let so_far = end.since(&start);
            let is_open = so_far.ends_with(['+', '-', '*', '/', '\\', '@']) && !so_far.ends_with("import *");
            let goes_on = is_open || so_far.ends_with("...");
            if depth == 0 && if is_field { matches!(next, ',' | '}') } else { next == ';' || next == '\n' && !goes_on }
            {
                break;
            }
            let is_transpose =
                next == '\'' && self.before().ends_with(|c: char| is_name_character(c) || ")]}'.".contains(c));
            if is_transpose || self.string().is_none() {
                depth = (depth + i32::from("([{".contains(next)) - i32::from(")]}".contains(next))).max(0);
                self.take(next.len_utf8());
            }
            end = *self;
        }
        end.since(&start)
    }
}

/// Whether `text` assigns outside all brackets and strings.
pub(super) fn has_assignment(text: &str) -> bool {
    let mut depth = 0;
    let code = text.split('"').step_by(2).collect::<String>();
    let bytes = code.as_bytes();
    (0..bytes.len()).any(|at| {
        depth += i32::from(b"([{".contains(&bytes[at])) - i32::from(b")]}".contains(&bytes[at]));
        let is_comparison = bytes.get(at + 1) == Some(&b'=') || at > 0 && b"=<>!~".contains(&bytes[at - 1]);
        depth == 0 && (bytes[at] == b'=' && !is_comparison || bytes[at..].starts_with(b"<- "))
    })
}

/// What `text` is, if it is surely no matrix: text, a truth value, or arithmetic on numbers.
pub(super) fn kind_of_constant(text: &str) -> Option<&'static str> {
    let (mut cursor, mut has_text) = (Cursor::new(text), false);
    loop {
        cursor.take_until(|c| !c.is_whitespace() && !"[]{}(),".contains(c));
        match cursor.string() {
            Some(inner) => {
                has_text |= !inner.contains(|c: char| c.is_ascii_digit()) || inner.contains(char::is_alphabetic)
            }
            None => break,
        }
    }
    let is_arithmetic = text.chars().all(|c| c.is_ascii_digit() || " .e+-*/^()".contains(c))
        && text.starts_with(|c: char| c.is_ascii_digit())
        && text.contains(['*', '/', '^']);
    match text {
        "true" | "false" | "True" | "False" | "TRUE" | "FALSE" | "null" | "None" | "{}" => Some("a constant"),
        _ if cursor.rest.is_empty() && (has_text || text.starts_with(['"', '\''])) => Some("text"),
        _ => is_arithmetic.then_some("a scalar"),
    }
}
