//! Streams the body of a certificate to a file while the search runs.

use crate::{Conclusion, Search, Settings, Sink};
use certificate::{Claim, Property, Verdict};
use fractions::{Budget, Matrix};
use rules::proof::text_of;
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::sync::{Arc, Mutex};

/// Collects the lines of a proof. A failed write cancels the search that feeds it.
pub struct ProofFile {
    file: Arc<Mutex<io::Result<BufWriter<File>>>>,
    budget: Budget,
}

impl ProofFile {
    /// Appends at the current position of `file`. `budget` is the one to cancel.
    pub fn new(file: File, budget: &Budget) -> Self {
        Self { file: Arc::new(Mutex::new(Ok(BufWriter::new(file)))), budget: budget.clone() }
    }

    /// What a search writes to.
    pub fn sink(&self) -> Sink {
        let (file, budget) = (Arc::clone(&self.file), self.budget.clone());
        Arc::new(move |lines| {
            let text = text_of(lines);
            let mut state = file.lock().expect("no writer panicked");
            if let Ok(Err(error)) = state.as_mut().map(|file| file.write_all(text.as_bytes())) {
                *state = Err(error);
                budget.cancel();
            }
        })
    }

    /// Writes out all that was appended, and gives access to the file.
    pub fn flush(&self) -> io::Result<File> {
        let mut state = self.file.lock().expect("no writer panicked");
        let file = state.as_mut().map_err(|error| io::Error::new(error.kind(), error.to_string()))?;
        file.flush()?;
        file.get_ref().try_clone()
    }
}

/// Decides, and returns `scratch` with the body of the certificate for "yes", ready to be read.
pub fn prove(
    matrix: &Matrix,
    property: Property,
    settings: Settings,
    scratch: File,
    budget: &Budget,
) -> io::Result<(Conclusion, File)> {
    let budget = budget.child();
    let proof = ProofFile::new(scratch, &budget);
    let mut search = Search::new(matrix, settings, &budget);
    search.ask(property, Some(proof.sink()));
    search.decide(property);
    let mut body = proof.flush()?;
    body.rewind()?;
    Ok((search.conclusion(), body))
}

/// Decides, and writes a certificate unless the verdict is undecided.
pub fn certify(
    matrix: &Matrix,
    property: Property,
    settings: Settings,
    certificate: impl Write,
    budget: &Budget,
) -> io::Result<Conclusion> {
    let (conclusion, body) = prove(matrix, property, settings, tempfile::tempfile()?, budget)?;
    match &conclusion.verdict {
        Verdict::Yes => certificate::write_proof(certificate, matrix, &Claim::Holds(property), body)?,
        Verdict::No(witness) => certificate::write_refutation(certificate, matrix, property, witness)?,
        Verdict::Undecided => {}
    }
    Ok(conclusion)
}
