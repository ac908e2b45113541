//! A search that saves its open nodes at intervals, and resumes from them.

use crate::error::{Error, ErrorKind, Result, require};
use crate::lock::Lock;
use crate::options::{Event, Options};
use crate::outcome::Certificate;
use crate::proof_log::{ProofLog, with_sink};
use crate::state::{State, Subject, beside, checked_witness};
use arithmetic::{Budget, Matrix};
use certificate::{Property, Verdict};
use decide::Decision;
use engine::{Run, Settings, witness_json};
use rules::Failure;
use std::path::{Path, PathBuf};

/// A search with a file of its own. Only one process at a time can hold it.
pub struct Checkpoint<'a> {
    path: PathBuf,
    matrix: &'a Matrix,
    property: Property,
    subject: Subject,
    /// `None` before the search has started.
    pub(crate) state: Option<State>,
    options: Options<'a>,
    _lock: Lock,
}

impl<'a> Checkpoint<'a> {
    /// Takes up the search stored at `path`, or prepares a new one. Waits while another process has it.
    pub fn open(
        path: &Path,
        matrix: &'a Matrix,
        property: Property,
        options: Options<'a>,
        budget: &Budget,
    ) -> Result<Self> {
        let subject =
            Subject { matrix: certificate::fingerprint(matrix), property: property.name().into(), part: None };
        let checkpoint = Self::about(subject, path, matrix, property, options, budget)?;
        let is_refuted = checkpoint.state.as_ref().is_some_and(|state| state.witness.is_some());
        require!(
            checkpoint.options.keeps_proof || !options.keeps_proof || is_refuted,
            NoProof,
            "checkpoint {}: it was started without --certificate, so it holds no proof",
            path.display()
        );
        Ok(checkpoint)
    }

    pub(crate) fn about(
        subject: Subject,
        path: &Path,
        matrix: &'a Matrix,
        property: Property,
        mut options: Options<'a>,
        budget: &Budget,
    ) -> Result<Self> {
        // A foreign file is refused before anything is created beside it.
        State::read(path, &subject)?;
        let lock = Lock::take(&beside(path, ".lock"), || (options.on_event)(Event::Waiting(path)), budget)?;
        let state = State::read(path, &subject)?;
        options.keeps_proof = state.as_ref().map_or(options.keeps_proof, |state| state.proof.is_some());
        Ok(Self { path: path.into(), matrix, property, subject, state, options, _lock: lock })
    }

    /// Searches until there is a verdict or the budget ends, saving at intervals and at the end.
    pub fn search(&mut self, budget: &Budget) -> Result<Decision> {
        let (budget, matrix, property) = (&budget.child(), self.matrix, self.property);
        if let Some(witness) = checked_witness(self.state.as_ref(), matrix, property, budget)? {
            return Ok(Run::refuted(matrix, property, witness).conclusion().into());
        }
        let prefix = self.state.as_ref().and_then(|state| state.proof.as_ref());
        let mut log = self
            .options
            .keeps_proof
            .then(|| ProofLog::open(&beside(&self.path, ".proof"), prefix, budget))
            .transpose()?;
        let settings = if self.options.is_bare { Settings::BARE } else { Settings::AUTO };
        let mut run = match &self.state {
            Some(state) => {
                Run::resume(matrix, property, state.snapshot.clone(), budget).map_err(|failure| match failure {
                    Failure::Stopped(stopped) => stopped.into(),
                    Failure::Fault(fault) => Error::new(
                        ErrorKind::Damaged,
                        format_args!("checkpoint {}: it is damaged: {}", self.path.display(), fault.text()),
                    ),
                })?
            }
            None => with_sink(log.as_ref(), |sink| Run::start(matrix, property, settings, sink, budget))?,
        };
        (self.options.on_event)(Event::Storing);
        loop {
            self.save(&run, log.as_mut())?;
            if *run.verdict() != Verdict::Undecided || budget.check().is_err() {
                return Ok(run.conclusion().into());
            }
            with_sink(log.as_ref(), |sink| run.advance(Some(self.options.save_every), sink, budget));
        }
    }

    fn save(&mut self, run: &Run<'_>, log: Option<&mut ProofLog>) -> Result<()> {
        let witness = if let Verdict::No(witness) = run.verdict() { Some(witness_json::write(witness)) } else { None };
        let proof = log.map(ProofLog::commit).transpose()?;
        let state = State { subject: self.subject.clone(), snapshot: run.snapshot(), witness, proof };
        state.write(&self.path)?;
        tracing::debug!(open = state.snapshot.open.len(), "saved the checkpoint");
        self.state = Some(state);
        Ok(())
    }

    /// The certificate of the verdict, or `None` while there is none.
    pub fn certificate(&self, budget: &Budget) -> Result<Option<Certificate<'a>>> {
        let content = match (checked_witness(self.state.as_ref(), self.matrix, self.property, budget)?, &self.state) {
            (Some(witness), _) => Err(witness),
            (None, Some(state)) if state.snapshot.open.is_empty() => {
                let prefix = state.proof.as_ref().ok_or_else(|| Error::new(ErrorKind::NoProof, "no proof was kept"))?;
                Ok(Box::new(prefix.open(&beside(&self.path, ".proof"))?) as _)
            }
            _ => return Ok(None),
        };
        Ok(Some(Certificate { matrix: self.matrix, property: self.property, content }))
    }
}
