//! What a caller can say about a file.

use crate::limits::Limits;

/// The character between the whole and the fractional part of a number in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// What the numbers at the edge of a table are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Margins {
    /// Entries, even if they count up or add up.
    None,
    /// A first row or column that counts up only numbers the others.
    Numbered,
}

/// Choices for reading.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The variable or sheet to take from a file that holds several.
    pub variable: Option<String>,
    /// The name of the variable or column that a vector is taken from when `variable` is not set. The default is `q`.
    pub vector_name: Option<String>,
    /// The decimal mark, for a table that leaves it ambiguous.
    pub decimal_mark: Option<DecimalMark>,
    /// What the numbers at its edge are, for a table that leaves it ambiguous.
    pub margins: Option<Margins>,
    /// Whether a sparse file may be past the order limit, and is held to the limit on nonzeros instead.
    /// A dense binary array of doubles is then held to its own limit too.
    /// [`Matrix::fits_dense`](fractions::Matrix::fits_dense) then tells whether it is.
    pub large_sparse: bool,
    /// The largest input accepted.
    pub limits: Limits,
    /// For the lower and the upper bounds: the variable that the caller reads, or any text if it has them from elsewhere.
    #[doc(hidden)]
    pub bounds_given: [Option<String>; 2],
    /// Whether the caller also calls [`crate::read_own_bounds`]. Otherwise the q of a file with such bounds is refused.
    #[doc(hidden)]
    pub reads_own_bounds: bool,
    /// Whether an entry need not be finite.
    pub(crate) takes_stand_ins: bool,
}
