//! `split`, `work` and `merge`.

use super::check::{verdict_report, write_stored_certificate};
use crate::arguments::{Saving, Split};
use crate::job::{Job, Plan};
use crate::report::{Report, Status};
use anyhow::Result;
use certificate::Verdict;
use longrun::{LARGEST_ARRAY, Merged, Share};
use serde_json::json;
use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::PathBuf;

pub fn split(arguments: Split) -> Plan {
    Plan::new(vec![arguments.file.clone()], json!({}), move |job| {
        let Split { parts, ref output, property, no_proof, .. } = arguments;
        let (matrix, program) = (job.read_sparse_matrix()?.matrix, std::env::current_exe()?);
        let create = |options: longrun::Options<'_>| {
            longrun::Split::create(output, matrix, property, parts as usize, &program, options, &job.budget)
        };
        let verdict = job.stored(!no_proof, create)?;
        let fields = json!({"folder": output.to_string_lossy(), "parts": parts, "verdict": verdict.name()});
        let mut report = Report::new(Status::Yes, format!("split into {parts} parts in {}", output.display()), fields);
        report.lines.push(match verdict {
            Verdict::Undecided => format!(
                "submit {}, or run `suffmat work` on each part; then `suffmat merge`",
                longrun::Split::script(output).display()
            ),
            _ => format!("splitting has already shown that the verdict is {}, so the parts are empty", verdict.name()),
        });
        Ok(report)
    })
}

fn open(job: &Job) -> Result<longrun::Split> {
    let split = longrun::Split::open(&job.file)?;
    job.facts.order.get_or_init(|| split.matrix().order());
    Ok(split)
}

pub fn work(
    folder: PathBuf,
    part: Option<NonZeroUsize>,
    workers: Option<NonZeroUsize>,
    saving: Saving,
) -> Result<Plan> {
    let workers = workers.map(NonZeroUsize::get);
    let share = match part {
        Some(part) => Share::new(part.get(), workers),
        None => Share::from_launcher(|name| std::env::var(name).ok(), workers)?,
    };
    Ok(Plan::new(vec![folder], json!({"finished": false}), move |job| {
        let folder = open(job)?;
        share.warning.iter().for_each(|warning| job.note(&job.file, "warning", warning));
        let parts = share.parts(folder.parts());
        let (mut verdict, mut nodes) = (Verdict::Yes, 0);
        for &part in &parts {
            if verdict == Verdict::Yes {
                let worked = job.stored(false, |mut options| {
                    options.save_every = saving.save_every;
                    folder.work(part, options, &job.budget)
                })?;
                (verdict, nodes) = (worked.verdict, nodes + worked.nodes);
            }
        }
        let (status, ending) = match verdict {
            Verdict::Yes => (Status::Yes, "finished"),
            Verdict::No(_) => (Status::Yes, "finished, as a witness is known"),
            Verdict::Undecided => (Status::Undecided, "stopped and saved; the same command resumes"),
        };
        let fields = json!({"parts": parts, "finished": status == Status::Yes, "nodes": nodes});
        Ok(Report::new(status, format!("{} of {}: {ending}", listed(&parts), folder.parts()), fields))
    }))
}

pub fn merge(folder: PathBuf, certificate: Option<PathBuf>) -> Plan {
    Plan::new(vec![folder], json!({"verdict": "undecided", "method": "merge"}), move |job| {
        let folder = open(job)?;
        let merged = folder.merge(&job.budget)?;
        write_stored_certificate(job, certificate.as_deref(), || folder.certificate(&merged))?;
        let Merged { verdict, unfinished, .. } = merged;
        let reason = match verdict {
            Verdict::Yes => format!("all {} parts are finished", folder.parts()),
            Verdict::No(_) => "a witness was found".into(),
            Verdict::Undecided => format!("missing or unfinished: {}", listed(&unfinished)),
        };
        let mut report = verdict_report(job, folder.property(), &verdict, "merge", &reason);
        if folder.parts() > LARGEST_ARRAY && !unfinished.is_empty() {
            let tasks: BTreeSet<usize> = unfinished.iter().map(|part| (part - 1) % LARGEST_ARRAY + 1).collect();
            report.lines.push(format!("in run.sbatch they belong to --array={}", ranges(&Vec::from_iter(tasks))));
        }
        report.field("missing", unfinished);
        Ok(report)
    })
}

fn listed(parts: &[usize]) -> String {
    match parts {
        [] => "no part".into(),
        [only] => format!("part {only}"),
        _ => format!("parts {}", ranges(parts)),
    }
}

/// Ascending numbers, in the form that `sbatch --array` takes.
fn ranges(numbers: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, _, .., last] => format!("{first}-{last}"),
        _ => run.iter().map(usize::to_string).collect::<Vec<_>>().join(","),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}
