//! The text of a proof, which is put together from the leaves up. What grows long goes to a scratch file.

use rules::interval::IntervalLine;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// Text from this length on is written out.
const SPILLED_BYTES: usize = 1 << 16;

/// Shorter text takes no more memory than the note of where it is stored.
const PART_BYTES: usize = 64;

#[derive(Clone, Debug)]
enum Part {
    Text(String),
    /// A file, an offset and a length. The file goes when its last part does.
    Stored(Arc<Mutex<File>>, u64, u64),
    /// Why some text was lost.
    Failed(io::ErrorKind, String),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Proof {
    parts: Vec<Part>,
    /// The first version of the certificates that has all its lines, or 0.
    pub(crate) version: u8,
}

impl From<String> for Proof {
    fn from(text: String) -> Self {
        if text.is_empty() { Self::default() } else { Self::of(Part::Text(text)) }
    }
}

impl Proof {
    fn of(part: Part) -> Self {
        Self { parts: vec![part], version: 0 }
    }

    /// All that a file holds.
    pub(crate) fn stored(file: File) -> io::Result<Self> {
        let length = file.metadata()?.len();
        Ok(Self::of(Part::Stored(Arc::new(Mutex::new(file)), 0, length)))
    }

    pub(crate) fn failed(error: &io::Error) -> Self {
        Self::of(Part::Failed(error.kind(), error.to_string()))
    }

    pub(crate) fn then(mut self, next: Self) -> Self {
        self.version = self.version.max(next.version);
        for part in next.parts {
            match (self.parts.last_mut(), part) {
                (Some(Part::Text(text)), Part::Text(more)) => *text += &more,
                (_, part) => self.parts.push(part),
            }
        }
        self
    }

    pub(crate) fn reader(&self) -> impl Read {
        Reader { parts: &self.parts, done: 0 }
    }
}

impl FromIterator<Proof> for Proof {
    fn from_iter<T: IntoIterator<Item = Proof>>(proofs: T) -> Self {
        proofs.into_iter().fold(Self::default(), Self::then)
    }
}

struct Reader<'a> {
    parts: &'a [Part],
    /// The bytes of the first part that have been read.
    done: u64,
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(part) = self.parts.first().filter(|_| !buffer.is_empty()) {
            let count = match part {
                Part::Text(text) => (&text.as_bytes()[self.done as usize..]).read(buffer)?,
                Part::Stored(file, offset, length) => {
                    let mut file = file.lock().expect("no writer panicked");
                    file.seek(SeekFrom::Start(offset + self.done))?;
                    Read::by_ref(&mut *file).take(length - self.done).read(buffer)?
                }
                Part::Failed(kind, cause) => {
                    return Err(io::Error::new(*kind, format!("the scratch file for the proof: {cause}")));
                }
            };
            self.done += count as u64;
            if count > 0 {
                return Ok(count);
            }
            (self.parts, self.done) = (&self.parts[1..], 0);
        }
        Ok(0)
    }
}

/// Makes the text of one pass of a search, if a proof is kept.
pub(crate) struct Recorder {
    is_on: bool,
    folder: PathBuf,
    file: Mutex<Option<Arc<Mutex<File>>>>,
}

impl Recorder {
    pub(crate) fn new(is_on: bool, folder: Option<&Path>) -> Self {
        Self { is_on, folder: folder.map_or_else(std::env::temp_dir, Path::to_owned), file: Mutex::new(None) }
    }

    /// The same with a file of its own, so that a proof which is dropped frees its space.
    pub(crate) fn fresh(&self) -> Self {
        Self::new(self.is_on, Some(&self.folder))
    }

    pub(crate) fn is_on(&self) -> bool {
        self.is_on
    }

    pub(crate) fn scratch_file(&self) -> io::Result<File> {
        tempfile::tempfile_in(&self.folder)
    }

    pub(crate) fn line<T: std::fmt::Display>(&self, step: impl FnOnce() -> T) -> Proof {
        if self.is_on { format!("{}\n", step()).into() } else { Proof::default() }
    }

    /// The same for a line that may need a later version.
    pub(crate) fn frame(&self, line: IntervalLine) -> Proof {
        Proof { version: line.version(), ..self.line(|| line) }
    }

    /// The parts in order, with the long ones moved to the file.
    pub(crate) fn joined(&self, parts: impl IntoIterator<Item = Proof>) -> Proof {
        let mut proof: Proof = parts.into_iter().collect();
        // Text between two stored parts can grow no more.
        let least = if proof.parts.len() > 1 { PART_BYTES } else { SPILLED_BYTES };
        for part in &mut proof.parts {
            if let Part::Text(text) = part
                && text.len() >= least
            {
                *part = self.store(text).unwrap_or_else(|error| Part::Failed(error.kind(), error.to_string()));
            }
        }
        proof
    }

    fn store(&self, text: &str) -> io::Result<Part> {
        let mut slot = self.file.lock().expect("no writer panicked");
        let shared = match &*slot {
            Some(shared) => Arc::clone(shared),
            None => Arc::clone(slot.insert(Arc::new(Mutex::new(self.scratch_file()?)))),
        };
        let mut file = shared.lock().expect("no writer panicked");
        let offset = file.seek(SeekFrom::End(0))?;
        file.write_all(text.as_bytes())?;
        Ok(Part::Stored(Arc::clone(&shared), offset, text.len() as u64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nested(recorder: &Recorder, first: usize, count: usize) -> Proof {
        match count {
            1 => recorder.line(|| first),
            _ => recorder
                .joined([nested(recorder, first, count / 2), nested(recorder, first + count / 2, count - count / 2)]),
        }
    }

    #[test]
    fn a_long_proof_leaves_memory_and_reads_back_in_order() {
        let (proof, mut text) = (nested(&Recorder::new(true, None), 0, 100_000), String::new());
        proof.reader().read_to_string(&mut text).unwrap();
        assert!(text.lines().map(|line| line.parse::<usize>().unwrap()).eq(0..100_000));
        assert!(proof.parts.iter().all(|part| matches!(part, Part::Stored(..))));
    }

    #[test]
    fn a_scratch_file_that_cannot_be_made_fails_the_reading() {
        let proof = nested(&Recorder::new(true, Some(Path::new("no/such/folder"))), 0, 100_000);
        assert!(proof.reader().read_to_end(&mut Vec::new()).unwrap_err().to_string().contains("scratch file"));
    }
}
