//! The work that a command does for each file, and what that work can see.

use crate::arguments::Common;
use crate::names::Names;
use crate::paths::Paths;
use crate::question::{Decided, Question};
use crate::report::{Report, Status};
use anyhow::Result;
use formats::{Columns, Labels};
use fractions::{Budget, Matrix, Rational, Stopped};
use rayon::prelude::*;
use serde_json::{Value, json};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

type Work = dyn Fn(&Job) -> Result<Report> + Send + Sync;

/// A command whose options are checked.
#[derive(Clone)]
pub struct Plan {
    /// There is one job for each.
    pub files: Vec<PathBuf>,
    /// The fields for a job that is stopped.
    undecided: Value,
    /// What may help such a job.
    advice: Option<&'static str>,
    paths: Paths,
    /// Present if the work is one decision and its report.
    question: Option<Question>,
    work: Arc<Work>,
}

impl Plan {
    pub(crate) fn new(
        files: Vec<PathBuf>,
        undecided: Value,
        work: impl Fn(&Job) -> Result<Report> + Send + Sync + 'static,
    ) -> Self {
        Self { files, undecided, advice: None, paths: Paths::default(), question: None, work: Arc::new(work) }
    }

    pub(crate) fn with_paths(self, paths: Paths) -> Self {
        Self { paths, ..self }
    }

    pub(crate) fn with_advice(self, advice: Option<&'static str>) -> Self {
        Self { advice, ..self }
    }

    pub(crate) fn with_question(self, question: Option<Question>) -> Self {
        Self { question, ..self }
    }

    /// What the command decides, if all else that it does is to report that.
    pub fn question(&self, common: &Common) -> Option<Question> {
        self.question.filter(|_| common.snap.is_none()).map(|question| question.within(common.time_limit))
    }

    /// Does the job. Running out of time is no error.
    pub fn run(&self, job: &Job) -> Result<Report> {
        self.paths.check(|path| job.memory.contains_key(path))?;
        let is_stop = |error: &anyhow::Error| {
            error.is::<Stopped>()
                || error
                    .downcast_ref::<longrun::Error>()
                    .is_some_and(|error| error.kind() == longrun::ErrorKind::Stopped)
        };
        (self.work)(job).or_else(|error| if is_stop(&error) { Ok(self.stopped()) } else { Err(error) })
    }

    /// The report of a job that has found nothing.
    pub fn stopped(&self) -> Report {
        let mut report =
            Report::new(Status::Undecided, "undecided: stopped before the work was done", self.undecided.clone());
        report.lines.extend(self.advice.map(String::from));
        report
    }
}

/// A matrix, with what else its file said.
#[derive(Clone)]
pub struct Input {
    pub matrix: Matrix,
    /// The relative error of the entries, if they look rounded.
    pub rounding: Option<f64>,
    pub labels: Labels,
}

impl From<Matrix> for Input {
    fn from(matrix: Matrix) -> Self {
        Self { matrix, rounding: None, labels: Labels::default() }
    }
}

/// What a caller has in memory, in place of a file.
#[derive(Clone)]
pub enum Held {
    Matrix(Input),
    Vector(Vec<Rational>, Labels),
    /// Bounds, or many right-hand sides.
    Columns(Columns, Labels),
    Bytes(Vec<u8>),
    /// A matrix that is written under this name goes to [`Facts::kept`].
    Output,
}

/// What the work for one file can see.
pub struct Job {
    pub file: PathBuf,
    pub common: Common,
    pub budget: Budget,
    /// The names that stand for no file.
    pub memory: HashMap<PathBuf, Held>,
    pub facts: Facts,
    /// The answer to [`Plan::question`], if that has been found already.
    pub decided: Option<Decided>,
    on_note: Box<dyn Fn(String) + Send + Sync>,
    started: Instant,
}

/// The answers for many right-hand sides. A line of JSON takes longer to write than its problem to solve, so it waits until it is asked for.
pub trait ManyAnswers: Send + Sync {
    fn count(&self) -> usize;

    fn json(&self, job: &Job, column: usize) -> String;

    /// That of the JSON, or `error`.
    fn status(&self, column: usize) -> &'static str;

    /// The nearest doubles to u, if there is one.
    fn doubles(&self, column: usize) -> Option<Vec<f64>>;
}

/// What the work has found out, which is reported even if it is left behind.
#[derive(Default)]
pub struct Facts {
    pub order: OnceLock<usize>,
    pub(crate) labels: OnceLock<Labels>,
    /// Whether reading the file has left anything out, or said anything else.
    pub(crate) has_notes: OnceLock<bool>,
    /// What [`formats::ReadOptions`] is to know of the bounds.
    pub(crate) bounds_given: OnceLock<[Option<String>; 2]>,
    /// Those of the job's file, if it is a stream and is read more than once.
    pub(crate) bytes: OnceLock<Vec<u8>>,
    pub snapped: OnceLock<usize>,
    pub kept: OnceLock<Input>,
    pub answers: OnceLock<Arc<dyn ManyAnswers>>,
    must_finish: AtomicBool,
}

impl Job {
    /// The time limit counts from now. `on_note` takes each note or warning as a line.
    pub fn new(
        file: PathBuf,
        common: Common,
        budget: &Budget,
        on_note: impl Fn(String) + Send + Sync + 'static,
    ) -> Self {
        let budget = common.time_limit.map_or_else(|| budget.child(), |limit| budget.with_time_limit(limit));
        budget.begin("");
        let (memory, facts) = Default::default();
        Self { file, common, budget, memory, facts, decided: None, on_note: Box::new(on_note), started: Instant::now() }
    }

    /// What to call the indices of the matrix.
    pub(crate) fn names(&self) -> Names<'_> {
        Names(self.facts.labels.get().and_then(Labels::names))
    }

    pub fn seconds(&self) -> f64 {
        let earlier = self.decided.as_ref().map_or(Duration::ZERO, |decided| decided.time);
        ((earlier + self.started.elapsed()).as_secs_f64() * 1e6).round() / 1e6
    }

    /// From now on the work is waited for, because it has a result to store.
    pub(crate) fn must_finish(&self) {
        self.facts.must_finish.store(true, Relaxed);
    }

    /// Whether nothing would be lost if the work were left behind.
    pub fn may_be_left(&self) -> bool {
        !self.facts.must_finish.load(Relaxed)
    }

    /// Lends `work` the options of a stored search that reports to this job.
    pub(crate) fn stored<T>(&self, keeps_proof: bool, work: impl FnOnce(longrun::Options<'_>) -> T) -> T {
        let on_event = |event: longrun::Event<'_>| match event {
            longrun::Event::Waiting(path) => {
                self.note(path, "note", "another process is doing this search; waiting for it")
            }
            _ => self.must_finish(),
        };
        let mut options = longrun::Options::default();
        (options.keeps_proof, options.on_event) = (keeps_proof, &on_event);
        work(options)
    }

    pub fn note(&self, file: &Path, kind: &str, message: impl std::fmt::Display) {
        (self.on_note)(format!("{kind}: {}: {message}", file.display()));
    }

    /// The lines of JSON: that of the report, or else one for each right-hand side.
    pub fn json_lines(&self, report: Report) -> Vec<u8> {
        let Some(answers) = self.facts.answers.get() else { return format!("{}\n", self.json(report)).into() };
        let lines: Vec<String> = (0..answers.count()).into_par_iter().map(|at| answers.json(self, at) + "\n").collect();
        lines.concat().into()
    }

    /// The JSON of a report, with the fields that every command has.
    pub fn json(&self, report: Report) -> Value {
        let mut object = json!({"file": self.file.to_string_lossy(), "n": self.facts.order.get()});
        let fields = object.as_object_mut().expect("it is an object");
        fields.extend(report.fields);
        fields.extend(self.names().0.map(|labels| ("labels".into(), labels.into())));
        fields.entry("seconds").or_insert(self.seconds().into());
        fields.extend(self.facts.snapped.get().map(|&count| ("snapped".into(), count.into())));
        object
    }
}
