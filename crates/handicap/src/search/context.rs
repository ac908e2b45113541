//! What all steps of the search share, and what they know of each block.

use crate::incumbent::{Block, Incumbent};
use crate::proof::Recorder;
use crate::tree::{Tree, Unscaled};
use crate::upper::{Bound, Scaler};
use crate::{Options, pairs};
use fractions::Matrix;

/// The tree of faces keeps a tableau for each index, and could not finish on a larger block anyway.
pub(super) const LARGEST_FACES: usize = 120;

/// A block, and what is known of it.
pub(super) struct Part {
    pub(super) block: Block,
    pub(super) bound: Option<Bound>,
    pub(super) pairs: Option<pairs::Progress>,
    /// The last failure to scale it whole.
    pub(super) unscaled: Option<Unscaled>,
    pub(super) is_p: bool,
    /// Whether the barrier method has found its best scaling.
    pub(super) is_narrowed: bool,
}

/// What the matrix of a search is. All but the first are known to be sufficient.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Given,
    /// A block of the given one, with a lower diagonal.
    Lowered,
    /// A part of either, which is not taken apart further.
    Piece,
}

pub(super) struct Search<'a> {
    pub(super) matrix: &'a Matrix,
    pub(super) options: &'a Options,
    pub(super) incumbent: &'a Incumbent<'a>,
    pub(super) scaler: &'a Scaler<'a>,
    pub(super) recorder: &'a Recorder,
    pub(super) role: Role,
}

impl Search<'_> {
    pub(super) fn is_open(&self, part: &Part) -> bool {
        part.bound.as_ref().is_none_or(|bound| bound.theta > self.incumbent.theta())
    }

    pub(super) fn tree<'t>(&self, block: &'t Block, incumbent: &'t Incumbent<'t>, scaler: &'t Scaler<'t>) -> Tree<'t> {
        Tree { block, incumbent, scaler, recorder: self.recorder.fresh() }
    }
}
