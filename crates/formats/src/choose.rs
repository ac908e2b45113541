//! Picks the variable to read from a file that may hold several.
//!
//! Without a name from the user, a variable is taken only if no other could be the one that is meant.

use crate::error::{Error, Result, refusal};
use crate::findings::{Choice, Variable, listed};
use crate::grid::Grid;
use crate::reading::Reading;
use crate::shape::{Shape, describe};

/// A variable whose entries have not been read yet. A struct's field is named `outer.field`.
pub(crate) struct Candidate<T> {
    pub(crate) name: String,
    pub(crate) dimensions: Vec<u64>,
    pub(crate) content: Content<T>,
}

pub(crate) enum Content<T> {
    /// Where to find its numbers.
    Numbers(T),
    /// The same for a dense array of machine numbers.
    Binary(T),
    /// The same for an array that lists only its nonzeros.
    Nonzeros(T),
    /// What it is instead of a real array, such as "text".
    Other(String),
    /// Why it cannot be read, though it may be the one that is meant.
    Unread(Error),
}

impl<T> Candidate<T> {
    /// A complex array, which may be the one that is meant if it has the right shape.
    pub(crate) fn complex(name: String, dimensions: Vec<u64>, shape: Shape) -> Self {
        let mut candidate = Self { name, dimensions, content: Content::Other("complex".into()) };
        if shape.check(&candidate.dimensions).is_ok() && !candidate.is_scalar() {
            let size = describe(&candidate.dimensions);
            candidate.content = Content::Unread(refusal!(Entry, "it is complex ({size}), not a real matrix"));
        }
        candidate
    }

    fn is_scalar(&self) -> bool {
        self.dimensions.iter().all(|&length| length == 1)
    }

    fn has_numbers(&self) -> bool {
        matches!(self.content, Content::Numbers(_) | Content::Binary(_) | Content::Nonzeros(_))
    }

    fn is_field_named(&self, name: &str) -> bool {
        self.name.strip_suffix(name).is_some_and(|outer| outer.ends_with('.'))
    }

    fn summary(&self) -> String {
        let size =
            if self.dimensions.is_empty() && !self.has_numbers() { String::new() } else { describe(&self.dimensions) };
        let kind = match &self.content {
            Content::Numbers(_) | Content::Binary(_) | Content::Nonzeros(_) => "",
            Content::Other(kind) => kind,
            Content::Unread(_) => "not readable",
        };
        let name = if self.name.is_empty() { "one without a name" } else { &self.name };
        format!("{} ({})", name.escape_debug(), format!("{size} {kind}").trim())
    }
}

fn list<'a, T: 'a>(candidates: impl IntoIterator<Item = &'a Candidate<T>>) -> String {
    listed(candidates.into_iter().map(Candidate::summary))
}

fn in_variable(error: Error, name: &str) -> Error {
    if name.is_empty() { error } else { error.at(format_args!("variable {}", name.escape_debug())) }
}

/// Loads the variable that the user named, or else the only one that fits.
pub(crate) fn choose<T>(
    mut candidates: Vec<Candidate<T>>,
    reading: &mut Reading<'_>,
    load: impl FnOnce(T, &[u64], &mut Reading<'_>) -> Result<Grid>,
) -> Result<Grid> {
    let named = reading.options.variable.as_ref().filter(|_| candidates.iter().any(|other| !other.name.is_empty()));
    let at = match named {
        _ if candidates.is_empty() => return Err(refusal!(Empty, "the file holds no variables")),
        Some(name) => by_name(&candidates, name)?,
        None if candidates.len() == 1 => 0,
        None => unaided(&candidates, reading)?,
    };
    let variable = |candidate: &Candidate<T>| Variable { name: candidate.name.clone(), summary: candidate.summary() };
    let mut others: Vec<Variable> = candidates.iter().map(variable).collect();
    reading.findings.choice = Some(Choice { taken: others.remove(at), others, was_named: named.is_some() });
    let Candidate { name, dimensions, content } = candidates.swap_remove(at);
    let size = if dimensions.is_empty() { String::new() } else { format!(" ({})", describe(&dimensions)) };
    let loaded = match content {
        Content::Numbers(place) => reading.check_shape(&dimensions).and_then(|()| load(place, &dimensions, reading)),
        Content::Binary(place) => {
            reading.check_binary_shape(&dimensions).and_then(|()| load(place, &dimensions, reading))
        }
        Content::Nonzeros(place) => {
            reading.check_sparse_shape(&dimensions).and_then(|()| load(place, &dimensions, reading))
        }
        Content::Other(kind) => Err(refusal!(Unsupported, "it is {kind}{size}, not a real matrix")),
        Content::Unread(error) => Err(error),
    };
    loaded.map_err(|error| in_variable(error, &name))
}

/// A field answers to its own name when no variable and no other field does.
fn by_name<T>(candidates: &[Candidate<T>], name: &str) -> Result<usize> {
    let fields: Vec<usize> = (0..candidates.len()).filter(|&at| candidates[at].is_field_named(name)).collect();
    let found = candidates.iter().rposition(|candidate| candidate.name == name);
    found
        .or(fields.first().copied().filter(|_| fields.len() == 1))
        .ok_or_else(|| refusal!(NoSuchVariable, "there is no variable {name:?}; the file holds {}", list(candidates)))
}

/// Picks among several without a name from the user.
fn unaided<T>(candidates: &[Candidate<T>], reading: &Reading<'_>) -> Result<usize> {
    match reading.shape {
        Shape::Square => by_shape(candidates, reading),
        // Any matrix fits, so M itself might be taken.
        Shape::Columns(_) => by_name(candidates, "Q")
            .or(by_name(candidates, "q"))
            .map_err(|_| refusal!(Ambiguous, "choose a variable with --q-var: {}", list(candidates))),
        Shape::Vector(None) => Err(refusal!(Ambiguous, "choose a variable with --var: {}", list(candidates))),
        // Even if it cannot be read, no other vector may stand in for it. A matrix of that name is something else.
        Shape::Vector(Some(_)) => match by_name(candidates, reading.vector_name()) {
            Ok(at) if candidates[at].dimensions.iter().filter(|&&length| length > 1).count() < 2 => Ok(at),
            _ => by_shape(candidates, reading),
        },
    }
}

fn by_shape<T>(candidates: &[Candidate<T>], reading: &Reading<'_>) -> Result<usize> {
    let is_square = reading.shape == Shape::Square;
    // A scalar saved beside anything else is a parameter.
    let takes_scalars = !is_square || candidates.iter().all(|other| other.is_scalar() && other.has_numbers());
    let fits = |candidate: &Candidate<T>| {
        candidate.has_numbers()
            && reading.shape.check(&candidate.dimensions).is_ok()
            && (takes_scalars || !candidate.is_scalar())
    };
    let mut fitting: Vec<usize> = (0..candidates.len()).filter(|&at| fits(&candidates[at])).collect();
    // A variable hides the fields of its own name, and one with the usual name hides all fields.
    if let [outer] = fitting.iter().copied().filter(|&at| !candidates[at].name.contains('.')).collect::<Vec<_>>()[..] {
        let name = &candidates[outer].name;
        fitting.retain(|&at| at == outer || !(name == "M" || candidates[at].is_field_named(name)));
    }
    let unread = candidates.iter().find_map(|candidate| match &candidate.content {
        Content::Unread(error) => Some(in_variable(error.clone(), &candidate.name)),
        _ => None,
    });
    let way = reading.way_to_choose();
    let listed = list(fitting.iter().map(|&at| &candidates[at]));
    match (&fitting[..], unread) {
        ([], Some(error)) => Err(error),
        ([_], Some(error)) => Err(error.with_hint(format_args!("if another is meant, choose it {way}: {listed}"))),
        (&[only], None) => Ok(only),
        ([], None) => {
            let wanted = if is_square { "square matrix" } else { "vector of the right length" };
            Err(refusal!(NoSuchVariable, "no variable is a real {wanted}; the file holds {}", list(candidates)))
        }
        _ => Err(refusal!(Ambiguous, "several variables fit, so choose one {way}: {listed}")),
    }
}
