//! The proof so far of a stored search, in a file that only grows.
//!
//! The stored state vouches for a prefix of it. Whatever a killed process wrote beyond that is dropped.

use crate::error::{Error, Result, cannot_write, require};
use engine::{ProofFile, Sink};
use fractions::Budget;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek};
use std::path::Path;

/// The part of a proof file that counts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Prefix {
    bytes: u64,
    sha256: String,
}

impl Prefix {
    /// Copies a finished proof to `path`, and describes all of it.
    pub(crate) fn store(proof: &mut File, path: &Path) -> Result<Self> {
        let mut copy = File::create(path).map_err(cannot_write(path))?;
        proof.rewind()?;
        let bytes = io::copy(proof, &mut copy)
            .and_then(|bytes| copy.sync_data().map(|()| bytes))
            .map_err(cannot_write(path))?;
        let mut hash = Sha256::new();
        proof.rewind()?;
        io::copy(proof, &mut hash)?;
        Ok(Self { bytes, sha256: format!("{:x}", hash.finalize()) })
    }

    /// Opens the prefix for reading, after checking that it is intact.
    pub(crate) fn open(&self, path: &Path) -> Result<io::Take<File>> {
        let (mut file, _) = self.check(path)?;
        file.rewind()?;
        Ok(file.take(self.bytes))
    }

    /// The file, positioned after the prefix, and the hash up to there.
    fn check(&self, path: &Path) -> Result<(File, Sha256)> {
        let mut file = File::open(path)
            .map_err(|error| Error::from(error).within(format_args!("cannot open the proof {}", path.display())))?;
        let mut hash = Sha256::new();
        io::copy(&mut Read::by_ref(&mut file).take(self.bytes), &mut hash)?;
        require!(
            format!("{:x}", hash.clone().finalize()) == self.sha256,
            Damaged,
            "the proof {} is damaged or cut short",
            path.display()
        );
        Ok((file, hash))
    }
}

pub(crate) struct ProofLog {
    writer: ProofFile,
    /// A second handle, which follows the writer to hash what it has added.
    reader: File,
    hash: Sha256,
}

impl ProofLog {
    /// Continues after `prefix`, or starts anew without one. A failed write cancels `budget`.
    pub(crate) fn open(path: &Path, prefix: Option<&Prefix>, budget: &Budget) -> Result<Self> {
        let checked = prefix.map(|prefix| prefix.check(path)).transpose()?;
        let file = OpenOptions::new().create(true).write(true).truncate(false).open(path);
        let mut file = file.map_err(cannot_write(path))?;
        file.set_len(prefix.map_or(0, |prefix| prefix.bytes))?;
        file.seek(io::SeekFrom::End(0))?;
        let (reader, hash) = checked.map_or_else(|| File::open(path).map(|reader| (reader, Sha256::new())), Ok)?;
        Ok(Self { writer: ProofFile::new(file, budget), reader, hash })
    }

    pub(crate) fn sink(&self) -> Sink {
        self.writer.sink()
    }

    /// Makes all that was appended durable, and describes it.
    pub(crate) fn commit(&mut self) -> Result<Prefix> {
        self.writer
            .flush()
            .and_then(|file| file.sync_data())
            .map_err(|error| Error::from(error).within("cannot write the proof"))?;
        io::copy(&mut self.reader, &mut self.hash)?;
        Ok(Prefix { bytes: self.reader.stream_position()?, sha256: format!("{:x}", self.hash.clone().finalize()) })
    }
}
