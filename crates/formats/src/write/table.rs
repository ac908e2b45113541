//! What is written: a square matrix, or vectors side by side.

use fractions::Nonzeros;

pub(super) struct Table<'a> {
    /// The table lies in their upper left corner.
    pub(super) rows: &'a Nonzeros,
    pub(super) height: usize,
    pub(super) width: usize,
    /// That of the variable in a MATLAB file.
    pub(super) name: &'a str,
    pub(super) is_matrix: bool,
    /// Whether it may be written with all its zeros.
    pub(super) fits_dense: bool,
    /// The ascending columns that are written as NaN. The table has ones there.
    pub(super) gaps: &'a [usize],
}

impl Table<'_> {
    pub(super) fn is_gap(&self, column: usize) -> bool {
        self.gaps.binary_search(&column).is_ok()
    }
}
