//! The shared folder of a split: its manifest, its parts, and what the workers leave in it.

use super::checkpoint::{self, Checkpoint, State, Subject, beside, with_sink};
use super::proof_log::{Prefix, ProofLog};
use super::{slurm, stored};
use crate::report::witness_to_json;
use crate::session::Job;
use anyhow::{Context, Result, ensure};
use certificate::{Property, Verdict, Witness};
use decide::run::{Run, Settings, Snapshot};
use exact::Matrix;
use formats::folder_of;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, thread};

const MANIFEST: &str = "manifest";
const MATRIX: &str = "matrix.txt";
/// The proof of what lies above the parts.
const TOP_PROOF: &str = "top.proof";
/// The checkpoint of whichever search first found a witness.
const REFUTED: &str = "refuted";
const SCRIPT: &str = "run.sbatch";
const POLLING: Duration = Duration::from_millis(250);

#[derive(Serialize, Deserialize)]
struct Manifest {
    matrix: String,
    property: String,
    parts: usize,
    /// A hash of the parts, which tells this split from another of the same matrix.
    id: String,
    proof: Option<Prefix>,
}

pub struct Folder {
    path: PathBuf,
    manifest: Manifest,
    pub matrix: Matrix,
    pub property: Property,
}

impl Folder {
    /// Splits the search, and returns how far that got. The folder appears whole or not at all.
    pub fn create(
        job: &Job,
        path: &Path,
        matrix: Matrix,
        property: Property,
        parts: usize,
        keeps_proof: bool,
    ) -> Result<Verdict> {
        ensure!(
            fs::read_dir(path).map_or(!path.exists(), |mut entries| entries.next().is_none()),
            "{} exists and is not an empty folder",
            path.display()
        );
        let cannot_write = || format!("cannot write {}", path.display());
        let scratch = tempfile::Builder::new()
            .prefix(".suffmat-")
            .tempdir_in(folder_of(path))
            .map_err(|error| io::Error::from(error.kind()))
            .with_context(cannot_write)?;
        let (staged, budget) = (scratch.path().join("split"), &job.budget.child());
        fs::create_dir(&staged)?;
        let mut log = keeps_proof.then(|| ProofLog::open(&staged.join(TOP_PROOF), None, budget)).transpose()?;
        let expanded = with_sink(log.as_ref(), |sink| {
            let mut run = Run::start(&matrix, property, Settings::AUTO, sink, budget)?;
            run.split(parts, sink, budget).map(|snapshots| (snapshots, run.verdict().clone()))
        });
        let proof = log.as_mut().map(ProofLog::commit).transpose()?;
        let (snapshots, verdict) = expanded?;
        job.must_finish();
        let id = format!("{:x}", Sha256::digest(serde_json::to_vec(&(&snapshots, &proof))?));
        let manifest =
            Manifest { matrix: certificate::fingerprint(&matrix), property: property.name().into(), parts, id, proof };
        let folder = Self { path: staged, manifest, matrix, property };
        // Empty parts must not pass for finished ones if the file with the witness is lost.
        let witness = if let Verdict::No(witness) = &verdict { Some(witness_to_json(witness)) } else { None };
        for (snapshot, part) in snapshots.into_iter().zip(1..) {
            stored::write(
                &folder.part_file(part, "task"),
                checkpoint::KIND,
                &State { subject: folder.subject(part), snapshot, witness: witness.clone(), proof: None },
            )?;
        }
        if let Verdict::No(witness) = &verdict {
            folder.announce(witness)?;
        }
        fs::write(folder.path.join(MATRIX), folder.matrix.to_string()).with_context(cannot_write)?;
        fs::write(
            folder.path.join(SCRIPT),
            slurm::script(&std::env::current_exe()?, &std::path::absolute(path)?, parts),
        )
        .with_context(cannot_write)?;
        stored::write(&folder.path.join(MANIFEST), MANIFEST, &folder.manifest)?;
        fs::rename(&folder.path, path).with_context(cannot_write)?;
        Ok(verdict)
    }

    pub fn script(path: &Path) -> PathBuf {
        path.join(SCRIPT)
    }

    pub fn open(job: &Job) -> Result<Self> {
        let path = job.file.clone();
        let manifest: Manifest = stored::read(&path.join(MANIFEST), MANIFEST)?
            .context("this is not a folder that split wrote: it has no manifest")?;
        let property = Property::from_name(&manifest.property).context("the manifest names an unknown property")?;
        let matrix =
            read_matrix(&path.join(MATRIX)).filter(|matrix| certificate::fingerprint(matrix) == manifest.matrix);
        let matrix = matrix.with_context(|| format!("{MATRIX} is missing, or is not the matrix that was split"))?;
        job.facts.order.get_or_init(|| matrix.order());
        Ok(Self { path, manifest, matrix, property })
    }

    pub fn parts(&self) -> usize {
        self.manifest.parts
    }

    fn part_file(&self, part: usize, extension: &str) -> PathBuf {
        self.path.join(format!("part-{part}.{extension}"))
    }

    /// Part 0 stands for the whole split.
    fn subject(&self, part: usize) -> Subject {
        Subject {
            matrix: self.manifest.matrix.clone(),
            property: self.manifest.property.clone(),
            part: Some((self.manifest.id.clone(), part)),
        }
    }

    fn announce(&self, witness: &Witness) -> Result<()> {
        let state = State {
            subject: self.subject(0),
            snapshot: Snapshot::default(),
            witness: Some(witness_to_json(witness)),
            proof: None,
        };
        stored::write(&self.path.join(REFUTED), checkpoint::KIND, &state)
    }

    fn witness_in(&self, job: &Job, path: &Path, part: usize) -> Result<Option<Witness>> {
        State::read(path, &self.subject(part))?
            .map_or(Ok(None), |state| state.checked_witness(&self.matrix, self.property, &job.budget))
    }

    /// Searches one part. Returns its verdict, which is "no" also if another part has found a witness, and its nodes.
    pub fn work(&self, job: &Job, part: usize, period: Duration) -> Result<(Verdict, u64)> {
        ensure!(part <= self.parts(), "there is no part {part}; the split has {}", self.parts());
        let refuted = self.path.join(REFUTED);
        if let Some(witness) = self.witness_in(job, &refuted, 0)? {
            return Ok((Verdict::No(witness), 0));
        }
        let mut checkpoint = Checkpoint::open(
            job,
            &self.part_file(part, "checkpoint"),
            &self.matrix,
            self.property,
            self.subject(part),
            self.manifest.proof.is_some(),
        )?;
        if checkpoint.state.is_none() {
            let task = self.part_file(part, "task");
            checkpoint.state = Some(
                State::read(&task, &self.subject(part))?.with_context(|| format!("{} is missing", task.display()))?,
            );
        }
        let mut watched = job.clone();
        watched.budget = job.budget.child();
        let searched = thread::scope(|scope| {
            let watcher = scope.spawn(|| {
                while watched.budget.check().is_ok() && !refuted.exists() {
                    thread::park_timeout(POLLING);
                }
                watched.budget.cancel();
            });
            let searched = checkpoint.search(&watched, Settings::AUTO, period);
            watched.budget.cancel();
            watcher.thread().unpark();
            searched
        });
        if let Some(witness) = self.witness_in(job, &refuted, 0)? {
            return Ok((Verdict::No(witness), searched.map_or(0, |decision| decision.explanation.nodes())));
        }
        let decision = searched?;
        if let Verdict::No(witness) = &decision.verdict {
            self.announce(witness)?;
        }
        Ok((decision.verdict, decision.explanation.nodes()))
    }

    /// The verdict of the whole, and the parts that are not finished.
    pub fn merge(&self, job: &Job) -> Result<(Verdict, Vec<usize>)> {
        if let Some(witness) = self.witness_in(job, &self.path.join(REFUTED), 0)? {
            return Ok((Verdict::No(witness), Vec::new()));
        }
        let mut unfinished = Vec::new();
        for part in 1..=self.parts() {
            job.budget.check()?;
            let state = State::read(&self.part_file(part, "checkpoint"), &self.subject(part))?;
            if let Some(witness) = state
                .as_ref()
                .map(|state| state.checked_witness(&self.matrix, self.property, &job.budget))
                .transpose()?
                .flatten()
            {
                return Ok((Verdict::No(witness), Vec::new()));
            }
            unfinished.extend(state.is_none_or(|state| !state.snapshot.open.is_empty()).then_some(part));
        }
        Ok((if unfinished.is_empty() { Verdict::Yes } else { Verdict::Undecided }, unfinished))
    }

    /// The body of the certificate, once every part is finished. Its files are opened one at a time.
    pub fn proof(&self) -> Result<impl Read> {
        let top = self
            .manifest
            .proof
            .as_ref()
            .context("the split was made with --no-proof, so there is no certificate for \"yes\"")?;
        let open_part = |part: usize| {
            let path = self.part_file(part, "checkpoint");
            let prefix = State::read(&path, &self.subject(part))?.and_then(|state| state.proof);
            prefix.with_context(|| format!("part {part} has no proof"))?.open(&beside(&path, ".proof"))
        };
        Ok(Sequence { current: top.open(&self.path.join(TOP_PROOF))?, rest: (1..=self.parts()).map(open_part) })
    }
}

/// The folder's own copy was accepted once already, so no limit applies to it.
fn read_matrix(path: &Path) -> Option<Matrix> {
    let mut options = formats::ReadOptions::default();
    (options.limits.order, options.limits.digits) = (usize::MAX, usize::MAX);
    options.margins = Some(formats::Margins::None);
    formats::read_matrix(&fs::read(path).ok()?, &options).ok().map(|loaded| loaded.value)
}

struct Sequence<R, Rest> {
    current: R,
    rest: Rest,
}

impl<R: Read, Rest: Iterator<Item = Result<R>>> Read for Sequence<R, Rest> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.current.read(buffer)? {
                0 if !buffer.is_empty() => match self.rest.next() {
                    Some(next) => self.current = next.map_err(|error| io::Error::other(format!("{error:#}")))?,
                    None => return Ok(0),
                },
                count => return Ok(count),
            }
        }
    }
}
