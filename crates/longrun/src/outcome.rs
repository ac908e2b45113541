//! What stored searches return.

use certificate::{Claim, Property, Verdict, Witness};
use fractions::Matrix;
use std::io::{self, Read, Write};

/// How the search of one part ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Worked {
    /// "Yes" if the part is proved, and "no" also if another part has found a witness.
    pub verdict: Verdict,
    /// The nodes that this call visited.
    pub nodes: u64,
}

/// The state of a whole split.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Merged {
    /// "Yes" only if every part is finished.
    pub verdict: Verdict,
    /// The parts that are still needed, counted from 1.
    pub unfinished: Vec<usize>,
}

/// A certificate that is ready to be written.
pub struct Certificate<'a> {
    pub(crate) matrix: &'a Matrix,
    pub(crate) property: Property,
    /// The body of the proof, or else the witness.
    pub(crate) content: Result<Box<dyn Read + 'a>, Witness>,
}

impl Certificate<'_> {
    /// Writes it. The proof is streamed from its files.
    pub fn write(self, out: impl Write) -> io::Result<()> {
        match self.content {
            Ok(body) => certificate::write_proof(out, self.matrix, &Claim::Holds(self.property), body),
            Err(witness) => certificate::write_refutation(out, self.matrix, self.property, &witness),
        }
    }
}
