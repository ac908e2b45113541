//! `problem`.

use crate::arguments;
use crate::decimal::interval;
use crate::job::{Job, Plan};
use crate::report::{Report, Status, strings};
use anyhow::Result;
use decide::Method;
use fractions::number::from_f64;
use fractions::{Rational, nonzeros_of};
use problems::{Kind, Problem, Request};
use serde_json::json;
use sha2::{Digest, Sha256};
use std::path::PathBuf;

/// No sparse problem has as many entries in a row, on average.
const ENTRIES_A_ROW: u64 = 16;

pub fn plan(arguments: arguments::Problem, output: PathBuf) -> Plan {
    let request = request(&arguments);
    Plan::new(vec![request.family.name().into()], json!({}), move |job| {
        let problem = make(job, &request)?;
        job.facts.order.get_or_init(|| request.order);
        let mut report = describe(&request, &problem, &output.to_string_lossy());
        if job.keeps(&output) {
            for (name, values) in vectors(&request, &problem) {
                report.field(name, strings(&Vec::from_iter(values.iter().filter_map(|&value| from_f64(value)))));
            }
            let largest_dense = job.limits().order;
            job.facts.kept.get_or_init(|| nonzeros_of(&problem.matrix).clone().into_matrix(largest_dense).into());
            return Ok(report);
        }
        let (bytes, hash) = encode(&request, &problem)?;
        job.deliver(Some(&output), bytes)?;
        report.lines.push(format!("SHA-256 {hash}"));
        report.field("sha256", hash);
        Ok(report)
    })
}

pub(super) fn request(arguments: &arguments::Problem) -> Request {
    Request {
        family: arguments.family,
        order: arguments.n,
        kappa: arguments.kappa.clone(),
        is_sparse: arguments.sparse,
        rank: arguments.rank,
        kind: arguments.kind.map_or(Kind::Steep, Kind::Plain),
        seed: arguments.seed,
    }
}

pub(super) fn make(job: &Job, request: &Request) -> Result<Problem> {
    if request.is_sparse && request.is_planted() {
        job.limits().check("nonzeros", (request.order as u64).saturating_mul(ENTRIES_A_ROW))?;
    } else {
        job.limits().check("order", request.order as u64)?;
    }
    let decider = |matrix: &_, property| decide::check(matrix, property, Method::Auto, &job.budget).verdict;
    let made = problems::make(request, &decider, &job.budget);
    job.budget.check()?;
    Ok(made?)
}

fn vectors<'a>(request: &Request, problem: &'a Problem) -> [(&'static str, &'a [f64]); 3] {
    [("q", &problem.q), ("witness", &problem.witness), (request.kind.answer_name(), &problem.answer)]
}

/// The `.mat` file, and its SHA-256.
pub(super) fn encode(request: &Request, problem: &Problem) -> Result<(Vec<u8>, String)> {
    let [q, witness, answer] = vectors(request, problem);
    let columns = [q, ("kappa_lower", &problem.kappa[..1]), ("kappa_upper", &problem.kappa[1..]), witness, answer];
    let bytes = formats::encode_with_columns(&problem.matrix, request.is_sparse, &columns)?;
    let hash = format!("{:x}", Sha256::digest(&bytes));
    Ok((bytes, hash))
}

fn describe(request: &Request, problem: &Problem, output: &str) -> Report {
    let (kind, nonzeros) = (request.kind.name(), nonzeros_of(&problem.matrix).count());
    let lower = from_f64(problem.kappa[0]).unwrap_or_default();
    let upper = from_f64(problem.kappa[1]);
    let fields = json!({
        "output": output, "kind": kind, "nonzeros": nonzeros, "rank": problem.rank,
        "kappa_lower": lower.to_string(), "kappa_upper": upper.as_ref().map_or("inf".into(), Rational::to_string),
    });
    let mut report =
        Report::new(Status::Yes, format!("wrote a problem of order {} to {output} ({kind})", request.order), fields);
    let rank = problem.rank.map_or(String::new(), |rank| format!(" and rank {rank}"));
    report
        .lines
        .push(format!("M has {nonzeros} nonzeros{rank}, and its handicap is {}", interval(&lower, upper.as_ref())));
    report
}
