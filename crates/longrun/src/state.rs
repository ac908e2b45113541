//! What a checkpoint file holds.

use crate::error::{Error, ErrorKind, Result, require};
use crate::proof_log::Prefix;
use crate::{matrix_file, stored};
use certificate::{Property, Witness};
use engine::{Snapshot, witness_json};
use fractions::{Budget, Matrix};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::path::{Path, PathBuf};

const KIND: &str = "checkpoint";

/// What a search is about. A checkpoint serves only a search with the same subject.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Subject {
    /// The fingerprint.
    pub(crate) matrix: String,
    pub(crate) property: String,
    /// The split and the number of the part, when it covers only that.
    pub(crate) part: Option<(String, usize)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct State {
    pub(crate) subject: Subject,
    pub(crate) snapshot: Snapshot,
    pub(crate) witness: Option<Value>,
    pub(crate) proof: Option<Prefix>,
}

impl State {
    pub(crate) fn read(path: &Path, subject: &Subject) -> Result<Option<Self>> {
        let Some(state): Option<Self> = stored::read(path, KIND)? else { return Ok(None) };
        let (name, stored) = (path.display(), &state.subject);
        require!(stored.matrix == subject.matrix, OtherSearch, "checkpoint {name}: it is for another matrix");
        require!(
            stored.property == subject.property,
            OtherSearch,
            "checkpoint {name}: it is for --property {}",
            stored.property
        );
        require!(stored.part == subject.part, OtherSearch, "checkpoint {name}: it is for another part of the search");
        Ok(Some(state))
    }

    /// The version of the checkpoint at `path`, if there is one.
    pub(crate) fn version_at(path: &Path) -> Result<Option<u8>> {
        Ok(stored::read(path, KIND)?.map(|state: Self| matrix_file::version_of(&state.subject.matrix)))
    }

    pub(crate) fn write(&self, path: &Path) -> Result<()> {
        stored::write(path, KIND, matrix_file::version_of(&self.subject.matrix), self)
    }
}

/// The stored witness, if there is a state with one, checked again.
pub(crate) fn checked_witness(
    state: Option<&State>,
    matrix: &Matrix,
    property: Property,
    budget: &Budget,
) -> Result<Option<Witness>> {
    let Some(stored) = state.and_then(|state| state.witness.as_ref()) else { return Ok(None) };
    let witness = witness_json::read(stored, matrix, budget)?.filter(|witness| witness.refutes(property));
    witness.map(Some).ok_or_else(|| Error::new(ErrorKind::Damaged, "the stored witness is not valid"))
}

/// The file that belongs to the checkpoint `path`, and has this suffix.
pub(crate) fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}
