//! `solve`.

mod bounds;
mod describe;
mod many;
mod output;

use crate::arguments::Solve;
use crate::job::{Input, Job, Plan};
use crate::report::Report;
use anyhow::{Context, Result, ensure};
use describe::{Describer, MAY_BE_ROUNDING};
use fractions::Rational;
use fractions::number::to_f64;
use lcp::{Method, Solver};
use output::{encode_trace, write};
use serde_json::json;
use std::path::Path;

const USE_DIGITS: &str = "--digits D encloses a solution without the exact work, unless it is degenerate";

pub fn plan(arguments: Solve) -> Plan {
    let undecided = match arguments.all {
        true => json!({"status": "undecided", "solutions": [], "complete": false, "isolated": null}),
        false => json!({"status": "undecided"}),
    };
    let advice =
        (arguments.digits.is_none() && !arguments.all && arguments.method == Method::Auto).then_some(USE_DIGITS);
    let plan = Plan::new(vec![arguments.matrix.clone()], undecided, move |job| {
        let is_path = arguments.start.is_some() || arguments.kappa.is_some() || arguments.trace.is_some();
        ensure!(
            !is_path || arguments.method == Method::PredictorCorrector,
            "--start, --kappa and --trace need --method predictor-corrector"
        );
        let own_bounds = bounds::prepare(job, &arguments)?;
        if arguments.many {
            let input = job.read_sparse_matrix()?;
            return many::solve(job, &input, options(job, &input, own_bounds, &arguments)?, &arguments);
        }
        let (input, q) = match arguments.q.as_ref().filter(|path| **path != job.file) {
            None => job.read_problem(arguments.q_var.as_deref())?,
            Some(path) => {
                let input = job.read_sparse_matrix()?;
                let q = job.read_vector(path, "q", arguments.q_var.clone(), &input);
                (input, q.with_context(|| format!("q from {}", path.display()))?)
            }
        };
        let mut report = solve(job, &input, &q, options(job, &input, own_bounds, &arguments)?, &arguments)?;
        if report.fields["status"] == "undecided" {
            if job.budget.check().is_ok() {
                report.lines.push("the exact work would not fit in memory".into());
            }
            report.lines.extend(advice.map(String::from));
        }
        Ok(report)
    });
    plan.with_advice(advice)
}

fn options(job: &Job, input: &Input, own_bounds: bounds::Own, arguments: &Solve) -> Result<lcp::Options> {
    let read_start = |path: &Path| {
        job.read_vector(path, "start", None, input).with_context(|| format!("the start from {}", path.display()))
    };
    let mut options = lcp::Options::default();
    (options.method, options.digits) = (arguments.method, arguments.digits);
    options.bounds = bounds::read(job, input, own_bounds, arguments)?;
    options.path.start = arguments.start.as_deref().map(read_start).transpose()?;
    options.path.kappa = arguments.kappa.as_ref().map_or(0.0, to_f64);
    options.path.keeps_trace = arguments.trace.is_some();
    Ok(options)
}

fn solve(job: &Job, input: &Input, q: &[Rational], options: lcp::Options, arguments: &Solve) -> Result<Report> {
    let bounds = &options.bounds.clone();
    let solver = Solver::new(&input.matrix, options)?;
    let describer = Describer { names: job.names(), bounds, has_json: job.common.json, has_text: !job.common.json };
    let (mut report, solutions) = if arguments.all {
        let result = solver.solve_all(q, &job.budget)?;
        job.must_finish();
        (describer.list(&result), [result.outcome.basic, result.outcome.nonbasic].concat())
    } else {
        let result = solver.solve(q, &job.budget)?;
        job.must_finish();
        if let Some(path) = &arguments.trace {
            job.deliver(Some(path), encode_trace(job, &result.trace, path)?)?;
        }
        if result.may_be_rounding {
            job.note(&job.file, "warning", MAY_BE_ROUNDING);
        }
        let solution = arguments.output.as_ref().and_then(|_| describe::solution(&result.outcome));
        (describer.answer(&result), Vec::from_iter(solution))
    };
    let method = report.fields["method"].as_str().unwrap_or_default();
    report.lines[0] += &format!(" (order {}, {method}, {:.3} s)", q.len(), job.seconds());
    write(job, &mut report, &Vec::from_iter(solutions.into_iter().map(Some)), arguments)?;
    Ok(report)
}
