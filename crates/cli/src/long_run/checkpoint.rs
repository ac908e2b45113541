//! A search that saves its open nodes at intervals, and resumes from them.

use super::lock::Lock;
use super::proof_log::{Prefix, ProofLog};
use super::stored;
use crate::report::{witness_from_json, witness_to_json};
use crate::session::Job;
use anyhow::{Context, Result, ensure};
use certificate::{Property, Verdict, VerifyError, Witness};
use decide::Decision;
use decide::run::{Run, Settings, Sink, Snapshot};
use exact::{Budget, Matrix};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub const KIND: &str = "checkpoint";

/// What a search is about. A checkpoint serves only a search with the same subject.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Subject {
    /// The fingerprint.
    pub matrix: String,
    pub property: String,
    /// The split and the number of the part, when it covers only that.
    pub part: Option<(String, usize)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    pub subject: Subject,
    pub snapshot: Snapshot,
    pub witness: Option<Value>,
    pub proof: Option<Prefix>,
}

impl State {
    pub fn read(path: &Path, subject: &Subject) -> Result<Option<Self>> {
        let Some(state): Option<Self> = stored::read(path, KIND)? else { return Ok(None) };
        let (name, stored) = (path.display(), &state.subject);
        ensure!(stored.matrix == subject.matrix, "checkpoint {name}: it is for another matrix");
        ensure!(stored.property == subject.property, "checkpoint {name}: it is for --property {}", stored.property);
        ensure!(stored.part == subject.part, "checkpoint {name}: it is for another part of the search");
        Ok(Some(state))
    }

    /// The stored witness, checked again.
    pub fn checked_witness(&self, matrix: &Matrix, property: Property, budget: &Budget) -> Result<Option<Witness>> {
        let check = |stored| {
            witness_from_json(stored, matrix, budget)?
                .filter(|witness| witness.refutes(property))
                .context("the stored witness is not valid")
        };
        self.witness.as_ref().map(check).transpose()
    }
}

pub struct Checkpoint<'a> {
    path: PathBuf,
    matrix: &'a Matrix,
    property: Property,
    subject: Subject,
    /// `None` before the search has started.
    pub(super) state: Option<State>,
    keeps_proof: bool,
    _lock: Lock,
}

pub fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

impl<'a> Checkpoint<'a> {
    pub fn for_check(
        job: &Job,
        path: &Path,
        matrix: &'a Matrix,
        property: Property,
        wants_proof: bool,
    ) -> Result<Self> {
        let subject =
            Subject { matrix: certificate::fingerprint(matrix), property: property.name().into(), part: None };
        let checkpoint = Self::open(job, path, matrix, property, subject, wants_proof)?;
        let is_refuted = checkpoint.state.as_ref().is_some_and(|state| state.witness.is_some());
        ensure!(
            checkpoint.keeps_proof || !wants_proof || is_refuted,
            "checkpoint {}: it was started without --certificate, so it holds no proof",
            path.display()
        );
        Ok(checkpoint)
    }

    pub(super) fn open(
        job: &Job,
        path: &Path,
        matrix: &'a Matrix,
        property: Property,
        subject: Subject,
        wants_proof: bool,
    ) -> Result<Self> {
        // A foreign file is refused before anything is created beside it.
        State::read(path, &subject)?;
        let on_waiting = || job.note(path, "note", "another process is doing this search; waiting for it");
        let lock = Lock::take(&beside(path, ".lock"), on_waiting, &job.budget)?;
        let state = State::read(path, &subject)?;
        let keeps_proof = state.as_ref().map_or(wants_proof, |state| state.proof.is_some());
        Ok(Self { path: path.into(), matrix, property, subject, state, keeps_proof, _lock: lock })
    }

    /// Searches until there is a verdict or the job stops, saving every `period` and at the end.
    pub fn search(&mut self, job: &Job, settings: Settings, period: Duration) -> Result<Decision> {
        let budget = &job.budget.child();
        if let Some(witness) = self
            .state
            .as_ref()
            .map(|state| state.checked_witness(self.matrix, self.property, budget))
            .transpose()?
            .flatten()
        {
            return Ok(Run::refuted(self.matrix, self.property, witness).decision());
        }
        let prefix = self.state.as_ref().and_then(|state| state.proof.as_ref());
        let mut log =
            self.keeps_proof.then(|| ProofLog::open(&beside(&self.path, ".proof"), prefix, budget)).transpose()?;
        let mut run = match &self.state {
            Some(state) => Run::resume(self.matrix, self.property, state.snapshot.clone(), budget).map_err(
                |error| match error {
                    VerifyError::Stopped(stopped) => stopped.into(),
                    other => anyhow::anyhow!("checkpoint {}: it is damaged: {other}", self.path.display()),
                },
            )?,
            None => with_sink(log.as_ref(), |sink| Run::start(self.matrix, self.property, settings, sink, budget))?,
        };
        job.must_finish();
        loop {
            self.save(&run, log.as_mut())?;
            if *run.verdict() != Verdict::Undecided || budget.check().is_err() {
                return Ok(run.decision());
            }
            with_sink(log.as_ref(), |sink| run.advance(Some(period), sink, budget));
        }
    }

    fn save(&mut self, run: &Run<'_>, log: Option<&mut ProofLog>) -> Result<()> {
        let witness = if let Verdict::No(witness) = run.verdict() { Some(witness_to_json(witness)) } else { None };
        let state = State {
            subject: self.subject.clone(),
            snapshot: run.snapshot(),
            witness,
            proof: log.map(ProofLog::commit).transpose()?,
        };
        stored::write(&self.path, KIND, &state)?;
        tracing::debug!(open = state.snapshot.open.len(), "saved the checkpoint");
        self.state = Some(state);
        Ok(())
    }

    /// The body of the certificate, once the verdict is "yes".
    pub fn proof(&self) -> Result<impl Read + use<>> {
        self.state
            .as_ref()
            .and_then(|state| state.proof.as_ref())
            .context("no proof was kept")?
            .open(&beside(&self.path, ".proof"))
    }
}

pub(super) fn with_sink<T>(log: Option<&ProofLog>, work: impl FnOnce(Option<Sink<'_>>) -> T) -> T {
    match log {
        Some(log) => work(Some(&|text| log.writer.append(text))),
        None => work(None),
    }
}
