//! Why a file is refused.

/// What is wrong with a file: the place, where there is one, and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The size of an array that is sound, but not of the shape that is needed.
    pub(crate) found: Option<Vec<u64>>,
}

/// The cause of an [`Error`], for a caller to match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file holds no numbers.
    Empty,
    /// The format, or this use of it, is not read.
    Unsupported,
    /// The file breaks the rules of its format, or is cut short.
    Damaged,
    /// Something in the text may change the matrix, and is not applied.
    NotUnderstood,
    /// An entry is missing, is no finite real number, or does not fit the format to be written.
    Entry,
    /// The rows differ in length, or the shape is not the one needed.
    Shape,
    /// The file can be read in more than one way. An option or an edit says which.
    Ambiguous,
    /// No variable or sheet has the name or the shape that is needed.
    NoSuchVariable,
    /// The input is past one of the [`Limits`](crate::Limits).
    Limit,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: String) -> Self {
        Self { kind, message, found: None }
    }

    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Whether all that is wrong is that the data are something else, such as a vector where a matrix is needed.
    pub(crate) fn is_about_other_data(&self) -> bool {
        self.found.is_some() || self.kind == ErrorKind::NoSuchVariable
    }

    pub(crate) fn at(self, place: impl std::fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    pub(crate) fn on_line(self, line: usize) -> Self {
        self.at(format_args!("line {line}"))
    }

    pub(crate) fn with_hint(self, hint: impl std::fmt::Display) -> Self {
        Self { message: format!("{}; {hint}", self.message), ..self }
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// An [`Error`] of the named kind, with a formatted message.
macro_rules! refusal {
    ($kind:ident, $($message:tt)*) => {
        $crate::error::Error::new($crate::error::ErrorKind::$kind, format!($($message)*))
    };
}
pub(crate) use refusal;

pub(crate) fn damaged(cause: impl std::fmt::Display) -> Error {
    refusal!(Damaged, "the file is damaged or cut short: {cause}")
}

/// The start of `text`, fit for a message.
pub(crate) fn quoted(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("{start:?}{}", if start.len() < text.len() { "..." } else { "" })
}
