//! `instance`.

use crate::arguments::{Instance, Writing};
use crate::decimal::readable;
use crate::job::{Input, Job, Plan};
use crate::report::{Report, Status, strings};
use anyhow::{Context, Result, ensure};
use fractions::number::ratio;
use fractions::{Matrix, Rational};
use lcp::Kind;
use serde_json::json;
use std::path::Path;

/// What the search for a witness may spend; see `handicap::Options`.
const WITNESS_WORK: u64 = 3_000_000;

/// The report, q, the vector for `--answer`, and any new matrix.
type Made = (Report, Vec<Rational>, Vec<Rational>, Option<Matrix>);

pub fn plan(arguments: Instance) -> Plan {
    Plan::new(vec![arguments.file.clone()], json!({}), move |job| {
        let has_steep_options = arguments.matrix.is_some() || arguments.witness.is_some() || arguments.bends.is_some();
        ensure!(arguments.kind.is_none() || !has_steep_options, "--matrix, --witness and --bends need --kind steep");
        let input = job.read_matrix()?;
        let (mut report, q, answer, matrix) = match arguments.kind {
            Some(kind) => with_answer(job, &input.matrix, kind, arguments.seed)?,
            None => steep(job, &input, &arguments)?,
        };
        // A vector that its format cannot hold should leave no other file written.
        let q_path = arguments.output.as_deref();
        let q = job.encode_vector("q", &q, q_path.unwrap_or(Path::new("-")))?;
        let name = if arguments.kind == Some(Kind::Infeasible) { "y" } else { "u" };
        let answer = arguments.answer.as_ref().map(|path| job.encode_vector(name, &answer, path)).transpose()?;
        if let Some(matrix) = matrix {
            job.deliver_matrix(&matrix, arguments.matrix.as_deref(), Writing::default())?;
        }
        report.payload = job.deliver(q_path, q)?;
        if let Some(answer) = answer {
            job.deliver(arguments.answer.as_deref(), answer)?;
        }
        Ok(report)
    })
}

fn with_answer(job: &Job, matrix: &Matrix, kind: Kind, seed: u64) -> Result<Made> {
    let made = lcp::instance(matrix, kind, seed, &job.budget);
    job.budget.check()?;
    let lcp::Instance { q, answer, .. } = made?;
    let mut report =
        Report::new(Status::Yes, format!("wrote q ({})", kind.name()), json!({"kind": kind.name(), "q": strings(&q)}));
    report.vector(if kind == Kind::Infeasible { "y" } else { "u" }, &answer, job.names());
    Ok((report, q, answer, None))
}

fn steep(job: &Job, input: &Input, arguments: &Instance) -> Result<Made> {
    let matrix = &input.matrix;
    let bends = arguments.bends.map_or(1, usize::from);
    job.limits().check("order", (matrix.order() as u64).saturating_mul(bends as u64))?;
    let witness = match &arguments.witness {
        Some(path) => job
            .read_vector(path, "witness", None, input)
            .with_context(|| format!("the witness from {}", path.display()))?,
        None => {
            let mut options = handicap::Options::default();
            (options.tolerance, options.work_limit) = (ratio(1, 100), Some(WITNESS_WORK));
            // On one thread the search finds the same witness in every run.
            let pool = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(16 << 20).build()?;
            let interval = pool.install(|| handicap::enclose(matrix, &options, &job.budget));
            ensure!(interval.refutation.is_none(), lcp::Error::NotSufficient);
            interval.x
        }
    };
    let made = lcp::steep_instance(matrix, &witness, bends, &job.budget);
    job.budget.check()?;
    let lcp::Steep { matrix, q, start, kappa, .. } = made?;
    let fields = json!({"kind": "steep", "q": strings(&q), "u": strings(&start), "kappa": kappa.to_string()});
    let mut report =
        Report::new(Status::Yes, format!("wrote q and a matrix of order {} (steep)", matrix.order()), fields);
    report
        .lines
        .push(format!("u = v = e is on the central path, and the first direction has κ = {}", readable(&kappa)));
    Ok((report, q, start, Some(matrix)))
}
