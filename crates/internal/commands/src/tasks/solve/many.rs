//! `solve --many`: one matrix, and a right-hand side in each column.

use super::describe::{self, Describer, MAY_BE_ROUNDING};
use super::output::write;
use crate::arguments::Solve;
use crate::job::{Held, Input, Job, ManyAnswers};
use crate::report::{Report, Status};
use anyhow::{Context, Result, ensure};
use formats::{Columns, Extended, Pairing};
use fractions::number::to_f64;
use fractions::{Budget, Rational};
use lcp::{Answer, Bounds, Decimal, Outcome, Solver};
use rayon::prelude::*;
use serde_json::json;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;
use std::time::Duration;

/// Under a time limit, a column first gets so many times its share, and at least this long. Those that need more come last.
const SHARES: u32 = 4;
const SHORTEST_TURN: Duration = Duration::from_millis(100);
/// The most columns that the terminal names.
const SHOWN_COLUMNS: usize = 10;

type Ending = Result<lcp::Report<Answer>, String>;

struct Endings {
    all: Vec<Ending>,
    bounds: Bounds,
}

pub(super) fn solve(job: &Job, input: &Input, options: lcp::Options, arguments: &Solve) -> Result<Report> {
    let path = arguments.q.as_ref().unwrap_or(&job.file);
    let (columns, pairing) = read(job, input, arguments).with_context(|| format!("q from {}", path.display()))?;
    let bounds = options.bounds.clone();
    let solver = Solver::new(&input.matrix, options)?;
    let solve = |at: usize, budget: &Budget| {
        if let Some(q) =
            columns.doubles(at).filter(|q| job.common.snap.is_none() && q.iter().all(|entry| entry.is_finite()))
        {
            return solver.solve_doubles(&pairing.apply(q.to_vec()), budget).map_err(|error| error.to_string());
        }
        let mut q = finite(job, pairing.apply(columns.get(at)))?;
        if let Some(distance) = &job.common.snap {
            formats::snap(&mut q, distance, &Budget::unlimited()).map_err(|error| error.to_string())?;
        }
        solver.solve(&q, budget).map_err(|error| error.to_string())
    };
    let count = columns.count();
    let share = |limit: Duration| (limit / count as u32).saturating_mul(SHARES * rayon::current_num_threads() as u32);
    let turn = job.common.time_limit.map(|limit| share(limit).max(SHORTEST_TURN));
    job.budget.begin("right-hand sides");
    let first_turn = |at: usize| {
        let budget = job.budget.with_own_progress();
        let ending = solve(at, &turn.map_or_else(|| budget.clone(), |turn| budget.with_time_limit(turn)));
        job.budget.add_progress(1.0 / count as f64);
        ending
    };
    // The first column makes what all share.
    let mut all: Vec<Ending> = vec![first_turn(0)];
    all.par_extend((1..count).into_par_iter().map(first_turn));
    all.par_iter_mut().enumerate().for_each(|(at, ending)| {
        if turn.is_some() && status(ending).0 == "undecided" && job.budget.check().is_ok() {
            *ending = solve(at, &job.budget.with_own_progress());
        }
    });
    job.must_finish();

    let mut report = summary(job, &all);
    if arguments.output.is_some() {
        let solution = |ending: &Ending| describe::solution(&ending.as_ref().ok()?.outcome);
        write(job, &mut report, &all.par_iter().map(solution).collect::<Vec<_>>(), arguments)?;
    }
    job.facts.answers.get_or_init(|| Arc::new(Endings { all, bounds }));
    Ok(report)
}

fn read<'a>(job: &'a Job, input: &Input, arguments: &Solve) -> Result<(Cow<'a, Columns>, Pairing)> {
    let (path, order) = (arguments.q.as_ref().unwrap_or(&job.file), input.matrix.order());
    let (columns, labels) = if let Some(Held::Columns(columns, labels)) = job.memory.get(path) {
        ensure!(columns.length() == order, "it has {} rows, but the matrix has order {order}", columns.length());
        (Cow::Borrowed(columns), labels.clone())
    } else {
        let mut options = job.read_options(arguments.q_var.clone());
        options.reads_own_bounds = *path == job.file;
        let loaded = formats::read_columns(&job.read_bytes(path)?, order, &options)?;
        let is_matrix =
            *path == job.file && loaded.value.count() == order && arguments.q_var.is_none() && loaded.notes.is_empty();
        ensure!(!is_matrix, "the file seems to hold only M, so give the columns in a second one");
        let (columns, _, labels) = job.unwrap_loaded(path, loaded);
        (Cow::Owned(columns), labels)
    };
    let pairing = input.labels.pair_vector(&labels)?;
    if let Some(note) = &pairing.note {
        job.note(path, "note", note);
    }
    Ok((columns, pairing))
}

fn finite(job: &Job, entries: Vec<Extended>) -> Result<Vec<Rational>, String> {
    let entry = |(i, entry)| match entry {
        Extended::Finite(entry) => Ok(entry),
        Extended::Other(other) => Err(format!("q is {other} at index {}", job.names().of(i))),
    };
    entries.into_iter().enumerate().map(entry).collect()
}

fn status(ending: &Ending) -> (&'static str, Status) {
    ending.as_ref().map_or(("error", Status::Error), |report| describe::status(&report.outcome))
}

fn summary(job: &Job, all: &[Ending]) -> Report {
    let mut counts = BTreeMap::new();
    for (name, status) in all.iter().map(status) {
        *counts.entry((status, name)).or_insert(0) += 1;
    }
    let listed = Vec::from_iter(counts.iter().map(|((_, name), count)| format!("{count} {name}"))).join(", ");
    let order = job.facts.order.get().unwrap_or(&0);
    let headline = format!("of {} right-hand sides, {listed} (order {order}, {:.3} s)", all.len(), job.seconds());
    let mut report = Report::new(counts.keys().map(|key| key.0).max().unwrap_or(Status::Yes), headline, json!({}));
    for (number, ending) in (1..).zip(all).filter(|(_, ending)| status(ending).1 != Status::Yes).take(SHOWN_COLUMNS) {
        report
            .lines
            .push(format!("column {number}: {}", ending.as_ref().map_or_else(String::as_str, |_| status(ending).0)));
    }
    report.lines.push("--json gives a line for each, and -o one solution a column".into());
    let mut doubtful = (1..).zip(all).filter(|(_, ending)| ending.as_ref().is_ok_and(|report| report.may_be_rounding));
    if let Some((first, _)) = doubtful.next() {
        let count = 1 + doubtful.count();
        job.note(
            &job.file,
            "warning",
            format_args!("in {count} of the columns, from column {first} on, {MAY_BE_ROUNDING}"),
        );
    }
    report
}

fn append_list(line: &mut String, name: &str, values: impl Iterator<Item = impl std::fmt::Display>) {
    _ = write!(line, r#","{name}":["#);
    for value in values {
        line.push('"');
        _ = write!(line, "{value}");
        line.push_str("\",");
    }
    line.pop();
    line.push(']');
}

impl ManyAnswers for Endings {
    fn count(&self) -> usize {
        self.all.len()
    }

    fn json(&self, job: &Job, column: usize) -> String {
        let mut report = Report::new(Status::Error, "", json!({"column": column + 1}));
        let result = match &self.all[column] {
            Ok(result) => result,
            Err(error) => {
                report.field("error", error.as_str());
                return job.json(report).to_string();
            }
        };
        let digits = if let Answer::Enclosed(digits) = &result.outcome { Some(digits) } else { None };
        let describer =
            Describer { names: job.names(), bounds: &self.bounds, has_json: digits.is_none(), has_text: false };
        report.fields.extend(describer.answer(result).fields);
        let mut line = serde_json::to_string(&job.json(report)).expect("it is JSON");
        // Decimals need no escapes, and a string for each would take longer than the problem did.
        if let Some(digits) = digits {
            line.pop();
            append_list(&mut line, "u", digits.u.iter());
            append_list(&mut line, "v", digits.v.iter());
            append_list(&mut line, "radii", digits.u.iter().map(Decimal::radius));
            _ = write!(line, r#","radius":"{}"}}"#, digits.radius());
        }
        line
    }

    fn status(&self, column: usize) -> &'static str {
        status(&self.all[column]).0
    }

    fn doubles(&self, column: usize) -> Option<Vec<f64>> {
        match &self.all[column].as_ref().ok()?.outcome {
            Answer::Enclosed(digits) => Some(digits.u.iter().map(Decimal::to_f64).collect()),
            Answer::Exact(Outcome::Solved { u, .. }) => Some(u.iter().map(to_f64).collect()),
            _ => None,
        }
    }
}
