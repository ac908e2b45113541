//! Runs the work for one file under the time limit, the signals and the progress bar.
//!
//! The work has a thread of its own. It stops itself when its budget ends. If it is deep in
//! a sparse factorisation or a blocked read, it is left behind and "undecided" is reported for it.

use crate::output;
use anyhow::Result;
use commands::{Common, Job, Plan, Report, Status};
use fractions::Budget;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(25);
/// How long the work gets to stop by itself.
const GRACE: Duration = Duration::from_millis(800);
/// Quicker work shows no progress bar.
const QUIET_START: Duration = Duration::from_secs(1);
const STACK_BYTES: usize = 16 << 20;
const BAR_LENGTH: u64 = 10_000;

pub struct Session {
    common: Common,
    budget: Budget,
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
            // Its complaint about a full stream would go to the same one, and panic.
            .log_internal_errors(false)
            .with_timer(tracing_subscriber::fmt::time::uptime())
            .init();
        tracing::debug!(
            threads = rayon::current_num_threads(),
            simd = rigorous::instruction_set(),
            linear_algebra = doubles::BACKEND
        );
        Ok(Self { common, budget: Budget::cancelled_by(interrupted) })
    }

    /// Does the work for each file in turn, and prints its report.
    pub fn run(&self, plan: &Plan) -> Status {
        plan.files.iter().map(|file| self.run_one(plan, file)).max().unwrap_or(Status::Yes)
    }

    fn run_one(&self, plan: &Plan, file: &Path) -> Status {
        let bar = Arc::new(OnceLock::<ProgressBar>::new());
        let shared_bar = Arc::clone(&bar);
        let on_note = move |line: String| {
            shared_bar.get().map_or_else(|| output::complain(&line), |bar| bar.suspend(|| output::complain(&line)))
        };
        let job = Arc::new(Job::new(file.into(), self.common.clone(), &self.budget, on_note));
        let mut report = match supervise(plan, &job, &bar) {
            Ok(report) => report,
            Err(error) => {
                job.note(file, "error", format_args!("{error:#}"));
                let line = json!({"file": file.to_string_lossy(), "error": format!("{error:#}")});
                output::print(if self.common.json { format!("{line}\n") } else { String::new() }.as_bytes());
                return Status::Error;
            }
        };
        let status = report.status;
        let bytes = match (self.common.json, report.payload.take()) {
            (true, _) => job.json_lines(report),
            (false, Some(payload)) => payload,
            (false, None) => format!("{}: {}\n", file.display(), report.lines.join("\n  ")).into(),
        };
        output::print(&bytes).max(status)
    }
}

fn supervise(plan: &Plan, job: &Arc<Job>, bar: &OnceLock<ProgressBar>) -> Result<Report> {
    let (sender, receiver) = mpsc::channel();
    let (started, shared) = (Instant::now(), (plan.clone(), Arc::clone(job)));
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || sender.send(shared.0.run(&shared.1)).is_ok())?;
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
            && job.may_be_left()
        {
            break Ok(plan.stopped());
        }
        if started.elapsed() > QUIET_START {
            let (bar, phase) = (bar.get_or_init(|| progress_bar(started)), job.budget.phase());
            let phase = if phase.is_empty() { String::new() } else { format!("({phase})") };
            bar.set_message(format!("{} {phase}", job.file.display()));
            bar.set_position((job.budget.progress() * BAR_LENGTH as f64) as u64);
        }
    };
    bar.get().inspect(|bar| bar.finish_and_clear());
    result
}

/// It draws only on a terminal.
fn progress_bar(started: Instant) -> ProgressBar {
    let style = ProgressStyle::with_template("{elapsed_precise} [{bar:30}] {percent:>3}% {wide_msg}")
        .expect("the template is valid");
    ProgressBar::new(BAR_LENGTH).with_style(style.progress_chars("=> ")).with_elapsed(started.elapsed())
}
