//! `solve` and `instance`.

use crate::arguments::Instance;
use crate::files::{is_standard_stream, vector_text};
use crate::report::{Report, Status, strings};
use crate::session::Session;
use anyhow::{Context, ensure};
use lcp::{Kind, Method, Outcome};
use serde_json::json;
use std::path::{Path, PathBuf};

pub fn solve(
    session: &Session,
    matrix: &Path,
    q: Option<PathBuf>,
    q_variable: Option<String>,
    method: Method,
) -> Status {
    session.run(matrix, json!({"status": "undecided"}), move |job| {
        let q_path = q.as_ref().unwrap_or(&job.file);
        ensure!(!(is_standard_stream(&job.file) && is_standard_stream(q_path)), "M and q cannot both come from standard input");
        let matrix = job.read_matrix()?.matrix;
        let q = job.read_vector(q_path, q_variable, matrix.order()).with_context(|| format!("q from {}", q_path.display()))?;
        let result = lcp::solve(&matrix, &q, method, &job.budget)?;
        let (status, headline) = match result.outcome {
            Outcome::Solved { .. } => (Status::Yes, "solved"),
            Outcome::Infeasible { .. } => (Status::No, "infeasible, as y ≥ 0 has M'y ≤ 0 and q'y < 0"),
            Outcome::NotSufficient(_) => (Status::Undecided, "the matrix is not sufficient, so the problem stays open"),
            Outcome::Undecided => (Status::Undecided, "undecided"),
        };
        let method = result.method.name();
        let fields = json!({"status": result.outcome.name(), "method": method, "pivots": result.pivots, "iterations": result.iterations});
        let mut report = Report::new(status, format!("{headline} (order {}, {method}, {:.3} s)", matrix.order(), job.seconds()), fields);
        report.lines.push(format!("exact pivots: {}", result.pivots));
        if result.iterations > 0 {
            report.field("largest_kappa", result.largest_kappa);
            report.lines.push(format!("interior-point iterations: {}, with κ_M(Δu) up to about {:.3e}", result.iterations, result.largest_kappa));
        }
        match &result.outcome {
            Outcome::Solved { u, v, .. } => [("u", u), ("v", v)].into_iter().for_each(|(name, values)| report.vector(name, values)),
            Outcome::Infeasible { y, .. } => report.vector("y", y),
            Outcome::NotSufficient(witness) => report.witness(witness),
            Outcome::Undecided => {}
        }
        Ok(report)
    })
}

pub fn instance(session: &Session, arguments: Instance) -> Status {
    session.run(&arguments.file.clone(), json!({}), move |job| {
        let matrix = job.read_matrix()?.matrix;
        arguments
            .output
            .iter()
            .filter(|path| !is_standard_stream(path))
            .chain(&arguments.answer)
            .try_for_each(|path| job.check_output(path))?;
        let made = lcp::instance(&matrix, arguments.kind, arguments.seed, &job.budget);
        job.budget.check()?;
        let lcp::Instance { q, answer, .. } = made?;
        let mut report = Report::new(
            Status::Yes,
            format!("wrote q ({})", arguments.kind.name()),
            json!({"kind": arguments.kind.name(), "q": strings(&q)}),
        );
        report.vector(if arguments.kind == Kind::Infeasible { "y" } else { "u" }, &answer);
        report.payload = job.deliver(arguments.output.as_deref(), vector_text(&q))?;
        arguments.answer.iter().try_for_each(|path| job.write(path, |out| out.write_all(&vector_text(&answer))))?;
        Ok(report)
    })
}
