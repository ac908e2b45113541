//! The state of a run in a form that can be stored.

use super::{Run, Settings};
use crate::Explanation;
use crate::reduce::Reduced;
use arithmetic::{Budget, Matrix};
use rules::proof::Reduction;
use rules::{Failure, Fault};
use serde::{Deserialize, Serialize};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Duration;
use tree::Task;
use verdict::{Property, Verdict, Witness};

/// The tree's first turn in a resumed run. Short turns would spend a fifth of every part on the hunt.
const RESUMED_TURN: Duration = Duration::from_secs(2);

/// What is left to prove. The reductions are stored, so a later release need not find the same ones.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    pub is_bare: bool,
    /// Whether the matrix is one piece, even if it has independent blocks.
    pub is_whole: bool,
    pub reductions: Vec<Reduction>,
    pub open: Vec<Task>,
}

impl<'a> Run<'a> {
    /// The state of a run that has not been refuted.
    pub fn snapshot(&self) -> Snapshot {
        let is_bare = self.settings.is_bare();
        let of_trees = self.trees.as_ref().map(|trees| Snapshot {
            is_bare,
            is_whole: trees.pieces.len() == 1,
            reductions: trees.reduced.steps.clone(),
            open: trees.open.clone(),
        });
        of_trees.unwrap_or(Snapshot { is_bare, ..Snapshot::default() })
    }

    /// What is left to prove of the leading submatrix of this order, whatever the verdict on the whole.
    ///
    /// A closed subtree holds no failing index set, so it is closed for any submatrix. `None` if reductions have
    /// mixed the indices, or there is no tree.
    pub fn snapshot_within(&self, order: usize) -> Option<Snapshot> {
        let trees = self.trees.as_ref().filter(|trees| trees.pieces.len() == 1 && trees.reduced.steps.is_empty())?;
        Some(Snapshot { open: trees.open.iter().filter_map(|task| task.within(order)).collect(), ..self.snapshot() })
    }

    /// A run that ended with this witness.
    pub fn refuted(matrix: &'a Matrix, property: Property, witness: Witness) -> Self {
        let explanation = Explanation::because("the stored search found a witness");
        Self { verdict: Verdict::No(witness), explanation, ..Self::new(matrix, property, Settings::AUTO) }
    }

    /// Takes up a run where `snapshot` left it. "Yes" then means that its open nodes are proved.
    pub fn resume(
        matrix: &'a Matrix,
        property: Property,
        snapshot: Snapshot,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let mut run = Self::new(matrix, property, if snapshot.is_bare { Settings::BARE } else { Settings::AUTO });
        if snapshot.open.is_empty() {
            (run.verdict, run.explanation.reason) = (Verdict::Yes, Some("the stored search is complete".into()));
            return Ok(run);
        }
        if property == Property::Psd {
            return Err(Fault::NoSuchNode.into());
        }
        let oriented = run.oriented();
        let reduced = Reduced::replay(&oriented, snapshot.reductions, budget)?;
        run.describe(&reduced);
        run.set_up_trees(oriented, reduced, snapshot.is_whole, &[], budget)?;
        let trees = run.trees.as_mut().expect("they were just set up");
        let fits = |task: &Task| trees.pieces.get(task.node.piece).is_some_and(|piece| task.node.fits(piece.len()));
        if !snapshot.open.iter().all(fits) {
            return Err(Fault::NoSuchNode.into());
        }
        // Each part and each resumed run should hunt somewhere else.
        let mut seed = DefaultHasher::new();
        snapshot.open.iter().for_each(|task| (&task.node.pivoted, &task.node.free).hash(&mut seed));
        trees.open = snapshot.open;
        (run.hunts, run.turn) = (seed.finish() >> 1, RESUMED_TURN);
        Ok(run)
    }
}
