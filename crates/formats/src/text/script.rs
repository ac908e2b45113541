//! Matrices written as code: MATLAB, Python, Julia, R, Sage, Maple, Mathematica and JSON.
//!
//! Nothing is run. Each statement either assigns a literal, is known to change nothing, or marks the
//! variables that it may change as unread. A statement that is none of these, such as a loop, could
//! change anything, and the file is refused. So `M = [1 2; 3 4]; M(1,2) = 0` gives no matrix at all.

mod cursor;
mod imports;
mod keyed;
mod list;
mod literal;

use crate::captions::{is_name, names_an_operation};
use crate::choose::{Candidate, Content, choose};
use crate::error::{Error, ErrorKind, Result, quoted, refusal};
use crate::grid::Grid;
use crate::lines::{after_prompt, without_comment};
use crate::number::is_numeric;
use crate::reading::Reading;
use crate::shape::Shape;
use cursor::Cursor;
use imports::Imports;
use keyed::Keyed;
use literal::Literal;
use std::collections::{HashMap, HashSet};

/// Words that start a statement which changes no variable.
const DECLARATIONS: [&str; 10] =
    ["import", "from", "using", "library", "with", "restart", "clc", "close", "format", "pkg"];
const PRINTERS: [&str; 9] = ["print", "println", "disp", "display", "pprint", "show", "Print", "fprintf", "MatrixForm"];
/// What shows that a call may write into its arguments.
const WRITING: [&str; 8] = ["!(", "out=", "out =", "overwrite", "inplace", "eval", "exec(", ":="];
/// Calls that may set any variable, or start a block.
const UNBOUNDED_CALLS: &str =
    "load run source include eval evalc exec assignin globals locals if while for switch clear";
/// Calls whose result may be the memory of their argument.
const VIEWS: [&str; 8] = ["asarray", "asmatrix", "reshape", "ravel", "view", "transpose", "from_numpy", "DataFrame"];
/// Methods that leave their array alone.
const READING_METHODS: [&str; 9] = ["T", "shape", "size", "ndim", "dot", "sum", "copy", "transpose", "diagonal"];

/// Whether the text has brackets or assignments, and no row of numbers outside them.
pub(super) fn recognises(text: &str) -> bool {
    let (mut depth, mut is_code) = (0i64, false);
    for line in text.lines().map(without_comment).filter(|line| {
        !crate::captions::is_statement(line) || line.contains(['[', '{', '(']) && after_prompt(line.trim()).is_some()
    }) {
        if depth == 0 && is_table_row(line) {
            return false;
        }
        let count = |marks: &[u8; 3]| line.bytes().filter(|byte| marks.contains(byte)).count() as i64;
        depth = (depth + count(b"[{(") - count(b"]})")).max(0);
        is_code |=
            depth > 0 || line.contains(['[', '{', '=']) || line.contains("c(") || line.trim_start().starts_with('<');
        // A matrix this long is no title above a table.
        if depth > 0 && line.len() > 1000 {
            return true;
        }
    }
    is_code
}

/// Whether the line has a number outside brackets, and within them at most the one of a label like `[1,]`.
fn is_table_row(line: &str) -> bool {
    let (mut depth, mut outside, mut inside) = (0, 0, 0);
    let separators = [' ', '\t', ',', ';', '|', '"', '[', ']', '{', '}', '(', ')'];
    for piece in line.split_inclusive(separators).take(200) {
        let is_number = is_numeric(piece.trim_end_matches(separators));
        *(if depth > 0 { &mut inside } else { &mut outside }) += usize::from(is_number);
        depth += i32::from(piece.ends_with(['[', '{', '('])) - i32::from(piece.ends_with([']', '}', ')']));
    }
    outside > 0 && inside < 2 && depth == 0 && !line.replace("=\"", "").contains(['=', '<', '*'])
}

enum Value<'a> {
    Literal(Literal<'a>),
    Keyed(Keyed<'a>),
    /// Text or a truth value.
    Other(&'static str),
    /// Why it is not read, and the variables whose memory it may share.
    Unread(Error, Vec<usize>),
}

/// A file may be the body of one function.
#[derive(Clone, Copy, Default, PartialEq)]
enum Scope {
    #[default]
    File,
    Function,
    Returned,
}

#[derive(Default)]
struct Variables<'a> {
    values: Vec<(String, Value<'a>)>,
    places: HashMap<String, usize>,
    /// The places of the fields of each struct.
    fields: HashMap<String, Vec<usize>>,
    /// The variables that some function has returned.
    results: HashSet<&'a str>,
    imports: Imports<'a>,
    scope: Scope,
}

pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Grid> {
    let (mut cursor, mut variables) =
        (Cursor::new(text), Variables { imports: Imports::of(text), ..Variables::default() });
    while cursor.start_statement() {
        variables.statement(&mut cursor, reading)?;
    }
    let has_capital = variables.values.iter().any(|(name, value)| {
        let is_square = matches!(value, Value::Literal(literal) if Shape::Square.check(&literal.dimensions()).is_ok());
        is_square && name.starts_with(char::is_uppercase)
    });
    let is_beside: Vec<bool> =
        (0..variables.values.len()).map(|at| variables.is_beside(at, has_capital, reading)).collect();
    let candidates = variables.values.into_iter().zip(is_beside).map(|((name, value), is_beside)| {
        let (dimensions, content) = match value {
            Value::Literal(ref literal) => (literal.dimensions().into(), Content::Numbers(value)),
            Value::Keyed(ref keyed) => (keyed.dimensions().into(), Content::Numbers(value)),
            Value::Other(kind) => (Vec::new(), Content::Other(kind.into())),
            Value::Unread(..) if is_beside => (Vec::new(), Content::Other("computed".into())),
            Value::Unread(error, _) => (Vec::new(), Content::Unread(error)),
        };
        Candidate { name, dimensions, content }
    });
    choose(candidates.collect(), reading, |value, _, reading| match value {
        Value::Literal(literal) => literal.load(reading),
        Value::Keyed(keyed) => keyed.load(reading),
        _ => unreachable!("only those two have numbers"),
    })
}

fn not_understood(start: &Cursor<'_>) -> Error {
    refusal!(
        NotUnderstood,
        "line {}: {} is not understood; only a plain matrix of numbers is read",
        start.line,
        quoted(start.rest_of_line())
    )
}

impl<'a> Variables<'a> {
    /// Whether the variable at `at` is computed, and is surely not the matrix.
    fn is_beside(&self, at: usize, has_capital: bool, reading: &Reading<'_>) -> bool {
        let (name, Value::Unread(_, inputs)) = &self.values[at] else { return false };
        let size = |at: &usize| match &self.values[*at].1 {
            Value::Literal(literal) => literal.dimensions(),
            _ => [0, 0],
        };
        let is_matrix = |at: &usize| size(at)[0] > 0 && Shape::Square.check(&size(at)).is_ok();
        let is_vector = |at: &usize| size(at).contains(&1) && size(at) != [1, 1];
        // Beside a matrix named by a capital, q and x are vectors, and so is what a solver makes of a problem.
        let is_usual = "bcdeknquvwxyz".contains(name.trim_end_matches(char::is_numeric));
        let is_solution = inputs.iter().any(is_matrix) && inputs.iter().any(is_vector);
        reading.shape == Shape::Square
            && reading.options.variable.is_none()
            && name.starts_with(char::is_lowercase)
            && (is_usual || is_solution)
            && has_capital
    }

    fn statement(&mut self, cursor: &mut Cursor<'a>, reading: &mut Reading<'_>) -> Result<()> {
        let start = *cursor;
        if self.frames_a_function(cursor)? || self.assigns_several(cursor, reading)? {
            return Ok(());
        }
        let mut name = cursor.name();
        if ["const", "local", "let", "var"].contains(&name) && cursor.rest.starts_with(' ') {
            name = cursor.skip_spaces().name();
        }
        if !name.is_empty() && cursor.assignment() {
            return self.assign(name, cursor, reading);
        }
        let mut whole = start;
        let text = whole.skip_expression(false);
        let is_declaration = DECLARATIONS.contains(&name) && (name != "with" || cursor.rest.starts_with('('))
            || ["clear", "clearvars"].contains(&name) && self.values.is_empty();
        // A name alone shows its value. Before any variable it is a title, or asks for the printout below.
        let is_title =
            self.values.is_empty() && (start.is_after_prompt() || name.len() > 2 && !names_an_operation(name));
        let is_shown = !name.is_empty() && (self.places.contains_key(name) || is_title) && cursor.ends_statement();
        let is_printed = PRINTERS.contains(&name) && cursor.rest.starts_with('(') && text.ends_with(')');
        if (is_declaration || is_shown || is_printed)
            && !cursor::has_assignment(text)
            && self.touched(text, true).is_empty()
        {
            *cursor = whole;
            return Ok(());
        }
        // An assignment to a part, or with an operator: M(1,2) = 0, M[0] *= 2, M += I.
        if !name.is_empty() && cursor.update() {
            *cursor = whole;
            let error = refusal!(
                NotUnderstood,
                "line {}: {} changes it, and is not applied; write out the matrix that is meant",
                start.line,
                quoted(text)
            );
            return self.spoil(name, &error, text);
        }
        let is_call = cursor.rest.starts_with('(') && text.ends_with(')') && !cursor::has_assignment(text);
        if is_call && !self.values.is_empty() && !name.is_empty() && !self.is_literal(&start, reading) {
            *cursor = whole;
            return self.leave_out_call(name, text, &start, reading);
        }
        *cursor = start;
        // After another statement, a sign may continue it.
        if !self.values.is_empty() && start.rest.starts_with(['-', '+']) {
            return Err(not_understood(&start));
        }
        self.assign("", cursor, reading)
    }

    /// Moves past the first line of a function, its `return` or its `end`. Nothing else may follow those two.
    fn frames_a_function(&mut self, cursor: &mut Cursor<'a>) -> Result<bool> {
        let (mut after, mut whole) = (*cursor, *cursor);
        let word = after.name();
        let is_opening = ["function", "def"].contains(&word) && after.rest.starts_with([' ', '[']);
        self.scope = match (self.scope, word) {
            (Scope::File, _) if is_opening && self.values.is_empty() => Scope::Function,
            (Scope::Function | Scope::Returned, "end" | "endfunction") if after.ends_statement() => Scope::Returned,
            (Scope::Function, "return") => {
                let returned = after.skip_expression(false);
                let mut names = returned.split([' ', ',', '(', ')']).filter(|name| !name.is_empty());
                if !names.all(|name| self.places.contains_key(name)) {
                    return Err(not_understood(cursor));
                }
                Scope::Returned
            }
            (Scope::Returned, _) => return Err(not_understood(cursor)),
            _ if is_opening => return Err(not_understood(cursor)),
            _ => return Ok(false),
        };
        whole.skip_expression(false);
        *cursor = whole;
        Ok(true)
    }

    /// Takes a statement like `[z, flag] = solver(M, q)`, whose variables are all computed.
    fn assigns_several(&mut self, cursor: &mut Cursor<'a>, reading: &mut Reading<'_>) -> Result<bool> {
        let mut ahead = *cursor;
        let targets = ahead.take_until(|c| !c.is_alphanumeric() && !"_~, []()".contains(c)).trim();
        let list = targets.strip_prefix(['[', '(']).and_then(|inner| inner.strip_suffix([']', ')'])).unwrap_or(targets);
        let names = list.split([',', ' ']).filter(|name| !["", "~", "_"].contains(name));
        let is_list = list.contains(',') && !list.split(',').any(|name| name.trim().contains(' ')) || list != targets;
        if !is_list || !names.clone().all(is_name) || !ahead.assignment() {
            return Ok(false);
        }
        let inputs = match self.value(ahead.skip_blank(), false, reading)? {
            Value::Unread(_, inputs) => inputs,
            _ => Vec::new(),
        };
        for name in names {
            self.results.remove(name);
            self.replace(name, Some(Value::Unread(not_understood(cursor), inputs.clone())), cursor.line, reading);
        }
        *cursor = ahead;
        Ok(true)
    }

    fn is_literal(&self, start: &Cursor<'a>, reading: &Reading<'_>) -> bool {
        !matches!(Literal::parse(&mut { *start }, &self.imports, reading), Ok(None))
    }

    /// A call may change any variable. Whoever names the one to read takes that risk, unless the call names it too.
    fn leave_out_call(
        &mut self,
        function: &str,
        call: &str,
        start: &Cursor<'a>,
        reading: &mut Reading<'_>,
    ) -> Result<()> {
        let has_vector = reading.shape != Shape::Square && self.places.contains_key(reading.vector_name());
        if UNBOUNDED_CALLS.split(' ').any(|word| word == function) {
            return Err(not_understood(start));
        }
        if reading.options.variable.is_none() && !has_vector {
            let way = reading.way_to_choose();
            return Err(not_understood(start)
                .with_hint(format_args!("to leave out calls that do not name it, choose the variable {way}")));
        }
        for at in self.touched(call, false) {
            let name = self.values[at].0.clone();
            if !self.results.contains(name.as_str()) {
                self.spoil(&name, &not_understood(start), "")?;
            }
        }
        reading.minor_note(|| format!("the call {} on line {} is not run, and is left out", quoted(call), start.line));
        Ok(())
    }

    /// Reads the value at the cursor, to the end of its statement.
    fn assign(&mut self, name: &'a str, cursor: &mut Cursor<'a>, reading: &mut Reading<'_>) -> Result<()> {
        let start = *cursor.skip_blank();
        if cursor.is_at_object() {
            self.replace(name, None, start.line, reading);
            self.object(name, cursor, 1, reading)?;
            return if cursor.ends_statement() { Ok(()) } else { Err(not_understood(cursor)) };
        }
        let mut call = start;
        let function = call.name();
        let is_view =
            VIEWS.iter().any(|view| start.rest_of_line().contains(view)) || !self.touched(function, false).is_empty();
        let value = self.value(cursor, false, reading)?;
        if matches!(value, Value::Unread(..)) && !function.is_empty() && call.rest.starts_with('(') && !is_view {
            self.results.insert(name);
        } else {
            self.results.remove(name);
        }
        let value = match value {
            Value::Unread(error, _) if name.is_empty() => return Err(error),
            Value::Other(_) if name.is_empty() => return Ok(()),
            value => value,
        };
        self.replace(name, Some(value), start.line, reading);
        Ok(())
    }

    /// The value at the cursor. Only a limit, or a statement that may change anything, is an error.
    fn value(&mut self, cursor: &mut Cursor<'a>, is_field: bool, reading: &Reading<'_>) -> Result<Value<'a>> {
        let start = *cursor;
        let has_ended = |cursor: &mut Cursor<'a>| {
            if is_field { cursor.skip_blank().rest.starts_with([',', '}']) } else { cursor.ends_statement() }
        };
        let error = match Literal::parse(cursor, &self.imports, reading) {
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            Ok(Some(literal)) if has_ended(cursor) => return Ok(Value::Literal(literal)),
            Ok(Some(_)) => literal::refuse_sequel(cursor),
            Ok(None) => not_understood(&start),
            Err(error) => error,
        };
        *cursor = start;
        let text = cursor.skip_expression(is_field);
        if let Some(kind) = cursor::kind_of_constant(text) {
            return Ok(Value::Other(kind));
        }
        if text.is_empty() || cursor::has_assignment(text) || text.contains("eval") || text.contains("exec(") {
            return Err(error);
        }
        for at in self.touched(text, true) {
            let name = self.values[at].0.clone();
            self.spoil(&name, &not_understood(&start), "")?;
        }
        Ok(Value::Unread(error, self.touched(text, false)))
    }

    /// A JSON object or a Python dictionary, whose keys become fields of `name`.
    fn object(&mut self, name: &str, cursor: &mut Cursor<'a>, depth: u64, reading: &mut Reading<'_>) -> Result<()> {
        reading.limits.check("nesting", depth)?;
        let own_name = name.rsplit('.').next().unwrap_or(name);
        let is_wanted =
            [reading.vector_name(), ""].contains(&own_name) || reading.options.variable.as_deref() == Some(name);
        if reading.shape != Shape::Square
            && is_wanted
            && let Some(keyed) = Keyed::parse(cursor, reading.limits.order)
        {
            self.replace(name, Some(Value::Keyed(keyed)), cursor.line, reading);
            return Ok(());
        }
        cursor.eat("{");
        let mut labels = Vec::new();
        while !cursor.skip_blank().eat("}") {
            let start = *cursor;
            let key = cursor.string().filter(|_| cursor.skip_blank().eat(":")).ok_or_else(|| not_understood(&start))?;
            let field = if name.is_empty() { key.to_owned() } else { format!("{name}.{key}") };
            let value_start = *cursor.skip_blank();
            if cursor.is_at_object() {
                self.object(&field, cursor, depth + 1, reading)?;
            } else {
                let value = self.value(cursor, true, reading)?;
                self.replace(&field, Some(value), start.line, reading);
            }
            let text = cursor.since(&value_start).trim();
            // Unlike a variable, a key may describe its neighbours.
            let is_neutral = ["false", "False", "null", "None", "1", "1.0", "\"C\""].contains(&text);
            let is_layout = ["order", "layout", "storage", "major"].contains(&key)
                && text.starts_with(['"', '\''])
                && !text.contains("row");
            let is_operation = names_an_operation(key)
                || key == "sign"
                || key.contains("fortran")
                || text.len() < 40 && names_an_operation(text);
            labels.extend(
                ["index", "columns"]
                    .contains(&key)
                    .then(|| text.split([',', '[', ']']).map(str::trim).collect::<Vec<_>>()),
            );
            let is_reordered = matches!(&labels[..], [rows, columns] if rows != columns && rows.iter().collect::<std::collections::HashSet<_>>() == columns.iter().collect());
            if ((is_operation || is_layout) && !is_neutral || is_reordered) && reading.options.variable.is_none() {
                let error = refusal!(
                    NotUnderstood,
                    "line {}: the key {} may change the matrix, and is not applied",
                    start.line,
                    quoted(key)
                );
                return Err(error.with_hint("to read the matrix as it stands, name it with --var"));
            }
            if !cursor.skip_blank().eat(",") && !cursor.rest.starts_with('}') {
                return Err(not_understood(cursor));
            }
        }
        Ok(())
    }

    /// Gives `name` a new value. Its old fields are gone, and a matrix that it is a part of has changed.
    fn replace(&mut self, name: &str, value: Option<Value<'a>>, line: usize, reading: &mut Reading<'_>) {
        let changed =
            || Value::Unread(refusal!(NotUnderstood, "line {line} changes it, which is not applied"), Vec::new());
        for at in self.fields.remove(name).into_iter().flatten() {
            self.values[at].1 = Value::Other("replaced");
        }
        let outers = || name.match_indices('.').map(|(at, _)| &name[..at]).take(reading.limits.nesting);
        for at in outers().filter_map(|outer| self.places.get(outer)) {
            self.values[*at].1 = changed();
        }
        let at = match self.places.get(name).filter(|_| !name.is_empty()) {
            Some(&at) => {
                self.values[at].1 = value.unwrap_or(Value::Other("replaced"));
                at
            }
            None => {
                let Some(value) = value else { return };
                self.places.insert(name.into(), self.values.len());
                self.values.push((name.into(), value));
                outers().for_each(|outer| self.fields.entry(outer.into()).or_default().push(self.values.len() - 1));
                return;
            }
        };
        outers().for_each(|outer| self.fields.entry(outer.into()).or_default().push(at));
        reading.minor_note(|| format!("line {line} assigns {name} again, and its last value counts"));
    }

    /// Marks `name` as unread, with its fields and all that may share its memory.
    fn spoil(&mut self, name: &str, error: &Error, statement: &str) -> Result<()> {
        let outer = name.split('.').next().unwrap_or(name);
        let mut waiting = self.touched(statement, true);
        waiting.extend([name, outer].iter().filter_map(|name| self.places.get(*name)));
        waiting.extend(self.fields.remove(name).into_iter().flatten());
        if waiting.is_empty() {
            self.places.insert(name.into(), self.values.len());
            self.values.push((name.into(), Value::Unread(error.clone(), Vec::new())));
        }
        while let Some(at) = waiting.pop() {
            if let Value::Unread(_, shared) =
                std::mem::replace(&mut self.values[at].1, Value::Unread(error.clone(), Vec::new()))
            {
                waiting.extend(shared);
            }
        }
        Ok(())
    }

    /// The variables that `text` names; with `only_written`, those that it may write into.
    fn touched(&self, text: &str, only_written: bool) -> Vec<usize> {
        let writes = WRITING.iter().any(|mark| text.contains(mark));
        let words = text
            .split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.')
            .filter(|word| word.starts_with(char::is_alphabetic));
        let place = |word: &str| {
            let (name, method) =
                if self.places.contains_key(word) { (word, "") } else { word.split_once('.').unwrap_or((word, "")) };
            let is_written =
                writes || !method.is_empty() && !READING_METHODS.contains(&method.split('.').next().unwrap_or(""));
            self.places.get(name).copied().filter(|_| is_written || !only_written)
        };
        words.filter_map(place).collect()
    }
}
