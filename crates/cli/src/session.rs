//! Runs the work for one file under the time limit, the signals and the progress bar.
//!
//! The work has a thread of its own. It normally stops itself within milliseconds. If it is deep in
//! one huge operation or a blocked read, it is left behind and "undecided" is reported for it.

use crate::arguments::Common;
use crate::report::{self, Report, Status};
use anyhow::Result;
use arithmetic::{Budget, Stopped};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(25);
/// How long the work gets to stop by itself.
const GRACE: Duration = Duration::from_millis(300);
/// Quicker work shows no progress bar.
const QUIET_START: Duration = Duration::from_secs(1);
const STACK_BYTES: usize = 16 << 20;
const BAR_LENGTH: u64 = 10_000;

pub struct Session {
    common: Common,
    budget: Budget,
}

/// What the work for one file can see.
#[derive(Clone)]
pub struct Job {
    pub file: PathBuf,
    pub common: Common,
    pub budget: Budget,
    pub facts: Arc<Facts>,
    started: Instant,
}

/// What the work has found out, which is reported even if it is left behind.
#[derive(Default)]
pub struct Facts {
    pub order: OnceLock<usize>,
    pub snapped: OnceLock<usize>,
    must_finish: AtomicBool,
    bar: OnceLock<ProgressBar>,
}

impl Job {
    pub fn seconds(&self) -> f64 {
        (self.started.elapsed().as_secs_f64() * 1e6).round() / 1e6
    }

    /// From now on the work is waited for, because it has a result to store.
    pub fn must_finish(&self) {
        self.facts.must_finish.store(true, Relaxed);
    }

    /// Lends `work` the options of a stored search that reports to this job.
    pub fn stored<T>(&self, keeps_proof: bool, work: impl FnOnce(longrun::Options<'_>) -> T) -> T {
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
        let print = || report::complain(format_args!("{kind}: {}: {message}", file.display()));
        self.facts.bar.get().map_or_else(print, |bar| bar.suspend(print));
    }
}

impl Session {
    pub fn new(common: Common) -> Result<Self> {
        let interrupted = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&interrupted))?;
        }
        rayon::ThreadPoolBuilder::new()
            .num_threads(common.threads.map_or(0, usize::from))
            .stack_size(STACK_BYTES)
            .build_global()?;
        let level =
            [tracing::Level::WARN, tracing::Level::DEBUG, tracing::Level::TRACE][usize::from(common.verbose.min(2))];
        tracing_subscriber::fmt()
            .with_max_level(level)
            .with_writer(std::io::stderr)
            .with_timer(tracing_subscriber::fmt::time::uptime())
            .init();
        tracing::debug!(
            threads = rayon::current_num_threads(),
            simd = rigorous::instruction_set(),
            linear_algebra = dense::BACKEND
        );
        Ok(Self { common, budget: Budget::cancelled_by(interrupted) })
    }

    /// [`Session::run`] for each file in turn.
    pub fn run_each(
        &self,
        files: &[PathBuf],
        undecided: &Value,
        work: impl Fn(&Job) -> Result<Report> + Clone + Send + 'static,
    ) -> Status {
        files.iter().map(|file| self.run(file, undecided.clone(), work.clone())).max().unwrap_or(Status::Yes)
    }

    /// Does the work and prints its report. `undecided` holds the fields for when it is stopped.
    pub fn run(
        &self,
        file: &Path,
        undecided: Value,
        work: impl FnOnce(&Job) -> Result<Report> + Send + 'static,
    ) -> Status {
        let budget =
            self.common.time_limit.map_or_else(|| self.budget.child(), |limit| self.budget.with_time_limit(limit));
        budget.begin("");
        let job = Job {
            file: file.into(),
            common: self.common.clone(),
            budget,
            facts: Arc::default(),
            started: Instant::now(),
        };
        let mut report = match supervise(&job, work) {
            Ok(report) => report,
            Err(error) if is_stop(&error) => {
                Report::new(Status::Undecided, "undecided: stopped before the work was done", undecided)
            }
            Err(error) => {
                job.note(file, "error", format_args!("{error:#}"));
                let line = json!({"file": file.to_string_lossy(), "error": format!("{error:#}")});
                report::print(if self.common.json { format!("{line}\n") } else { String::new() }.as_bytes());
                return Status::Error;
            }
        };
        let output = match (self.common.json, report.payload.take()) {
            (true, _) => {
                let mut object =
                    Report::new(report.status, "", json!({"file": file.to_string_lossy(), "n": job.facts.order.get()}));
                object.fields.append(&mut report.fields);
                object.fields.entry("seconds").or_insert(job.seconds().into());
                object.fields.extend(job.facts.snapped.get().map(|&count| ("snapped".into(), count.into())));
                format!("{}\n", Value::Object(object.fields)).into()
            }
            (false, Some(payload)) => payload,
            (false, None) => format!("{}: {}\n", file.display(), report.lines.join("\n  ")).into(),
        };
        report::print(&output).max(report.status)
    }
}

fn is_stop(error: &anyhow::Error) -> bool {
    error.is::<Stopped>()
        || error.downcast_ref::<longrun::Error>().is_some_and(|error| error.kind() == longrun::ErrorKind::Stopped)
}

fn supervise(job: &Job, work: impl FnOnce(&Job) -> Result<Report> + Send + 'static) -> Result<Report> {
    let (sender, receiver) = mpsc::channel();
    let shared = job.clone();
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || sender.send(work(&shared)).is_ok())?;
    let mut stopped_at = None;
    let result = loop {
        match receiver.recv_timeout(TICK) {
            Ok(result) => break result,
            Err(RecvTimeoutError::Disconnected) => {
                break Err(anyhow::anyhow!("an internal check failed; please report this with the file"));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if job.budget.check().is_err()
            && stopped_at.get_or_insert_with(Instant::now).elapsed() > GRACE
            && !job.facts.must_finish.load(Relaxed)
        {
            break Err(Stopped.into());
        }
        if job.started.elapsed() > QUIET_START {
            let bar = job.facts.bar.get_or_init(|| progress_bar(job));
            bar.set_message(format!(
                "{} {}",
                job.file.display(),
                Some(job.budget.phase())
                    .filter(|phase| !phase.is_empty())
                    .map_or(String::new(), |phase| format!("({phase})"))
            ));
            bar.set_position((job.budget.progress() * BAR_LENGTH as f64) as u64);
        }
    };
    job.facts.bar.get().inspect(|bar| bar.finish_and_clear());
    result
}

/// It draws only on a terminal.
fn progress_bar(job: &Job) -> ProgressBar {
    let style = ProgressStyle::with_template("{elapsed_precise} [{bar:30}] {percent:>3}% {wide_msg}")
        .expect("the template is valid");
    ProgressBar::new(BAR_LENGTH).with_style(style.progress_chars("=> ")).with_elapsed(job.started.elapsed())
}
