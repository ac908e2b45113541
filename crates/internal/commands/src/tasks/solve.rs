//! `solve`. The terminal gets short decimals and a summary, and the JSON the exact numbers.

use crate::arguments::Solve;
use crate::decimal::{SHOWN_ENTRIES, at_most, short};
use crate::files::{format_of, vector_format_of};
use crate::job::{Input, Job, Plan};
use crate::report::{Report, Status};
use anyhow::{Context, Result, ensure};
use formats::Format;
use fractions::number::{bit_length, decimal, from_f64, to_f64};
use fractions::{Rational, Signed};
use lcp::{Enclosure, Method, Outcome, Solutions};
use rayon::prelude::*;
use serde_json::{Value, json};
use std::path::Path;

/// The most solutions that the terminal shows.
const SHOWN_SOLUTIONS: usize = 10;
/// Exact numbers up to this many digits need no remark on their length.
const SHORT_DIGITS: usize = 9;

const USE_DIGITS: &str = "--digits D encloses a solution without the exact work, if the matrix is dominant or definite";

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
        let (input, q) = match arguments.q.as_ref().filter(|path| **path != job.file) {
            None => job.read_problem(arguments.q_var.as_deref())?,
            Some(path) => {
                let input = job.read_sparse_matrix()?;
                let q = job.read_vector(path, "q", arguments.q_var.clone(), &input);
                (input, q.with_context(|| format!("q from {}", path.display()))?)
            }
        };
        let matrix = &input.matrix;

        let (mut report, solutions) = match arguments.digits {
            Some(digits) => described(job, lcp::enclose(matrix, &q, digits, arguments.method, &job.budget)?, enclosure),
            None if arguments.all => described(job, lcp::solve_all(matrix, &q, &job.budget)?, list),
            None if is_path => described(job, follow_path(job, &input, &q, &arguments)?, outcome),
            None => described(job, lcp::solve(matrix, &q, arguments.method, &job.budget)?, outcome),
        };
        if report.fields["status"] == "undecided" {
            if job.budget.check().is_ok() {
                report.lines.push("the exact work would not fit in memory".into());
            }
            report.lines.extend(advice.map(String::from));
        }
        if let Some(path) = &arguments.output {
            write(job, &mut report, &solutions, path, arguments.format.map_or_else(|| format_of(path), Ok)?)?;
        }
        Ok(report)
    });
    plan.with_advice(advice)
}

fn follow_path(job: &Job, input: &Input, q: &[Rational], arguments: &Solve) -> Result<lcp::Report> {
    let read = |path: &Path| {
        job.read_vector(path, "start", None, input).with_context(|| format!("the start from {}", path.display()))
    };
    let mut options = lcp::PathOptions::default();
    options.start = arguments.start.as_deref().map(read).transpose()?;
    (options.kappa, options.keeps_trace) = (arguments.kappa.as_ref().map_or(0.0, to_f64), arguments.trace.is_some());
    let report = lcp::follow_path(&input.matrix, q, &options, &job.budget)?;
    if let Some(path) = &arguments.trace {
        job.deliver(Some(path), encode_trace(job, &report.trace, path)?)?;
    }
    Ok(report)
}

/// CSV with a header, or the same six columns in a format that has no place for one.
fn encode_trace(job: &Job, trace: &[lcp::Iteration], path: &Path) -> Result<Vec<u8>> {
    let format = vector_format_of(path)?;
    let mut text = String::from("iteration,mu,distance,correctors,step,kappa\n");
    let mut columns: [Vec<Rational>; 6] = Default::default();
    for (&lcp::Iteration { mu, distance, correctors, step, kappa, .. }, number) in trace.iter().zip(1u32..) {
        text += &format!("{number},{mu:e},{distance:e},{correctors},{step:e},{kappa:e}\n");
        // An infinite κ shows as the largest double.
        for (column, value) in columns.iter_mut().zip([number.into(), mu, distance, correctors.into(), step, kappa]) {
            column.push(from_f64(value.min(f64::MAX)).unwrap_or_default());
        }
    }
    if matches!(format, Format::Text | Format::Csv) {
        return Ok(text.into());
    }
    ensure!(
        !trace.is_empty(),
        "cannot write {}: there was no iteration; a .csv file takes an empty trace",
        path.display()
    );
    job.encode_columns("trace", &columns, path, format)
}

fn write(job: &Job, report: &mut Report, solutions: &[Vec<Rational>], path: &Path, format: Format) -> Result<()> {
    if solutions.is_empty() {
        job.note(path, "note", "it is not written, since there is no solution to write");
        return Ok(());
    }
    report.payload = job.deliver(Some(path), job.encode_columns("u", solutions, path, format)?)?;
    report.field("output", path.to_string_lossy());
    Ok(())
}

/// An answer, before the work that it took is added. With it come the solutions to write.
type Description = (Report, Vec<Vec<Rational>>);

fn described<T>(job: &Job, result: lcp::Report<T>, describe: fn(&Job, T) -> Description) -> Description {
    let lcp::Report { method, pivots, float_pivots, iterations, largest_kappa, approximate, is_unsolvable, .. } =
        &result;
    let mut fields = json!({"status": null, "method": method.name(), "pivots": pivots, "float_pivots": float_pivots, "iterations": iterations});
    let mut work = vec![format!("pivots: {float_pivots} in floating point, {pivots} exact")];
    if *iterations > 0 {
        fields["largest_kappa"] = (*largest_kappa).into();
        work.push(format!("interior-point iterations: {iterations}, with κ_M(Δu) up to about {largest_kappa:.3e}"));
    }
    if let Some(near) = approximate {
        fields["approximate"] = json!({"u": exact(job, &near.u), "residual": near.residual.to_string()});
        work.insert(
            0,
            format!(
                "a near solution, with |min(u, Mu + q)| ≤ {}: u = {}",
                at_most(&near.residual),
                job.names().preview(&near.u)
            ),
        );
    }
    let (method, is_unsolvable) = (method.name(), *is_unsolvable);
    let (mut report, solutions) = describe(job, result.outcome);
    if is_unsolvable && report.status == Status::Undecided {
        fields["unsolvable"] = true.into();
        report.lines[0] = "no solution, although the problem is feasible; the matrix is not sufficient".into();
    }
    report.lines[0] += &format!(" (order {}, {method}, {:.3} s)", job.facts.order.get().unwrap_or(&0), job.seconds());
    report.lines.extend(work);
    let mut all = Report::new(report.status, "", fields).fields;
    all.extend(report.fields);
    (Report { fields: all, ..report }, solutions)
}

fn outcome(job: &Job, outcome: Outcome) -> Description {
    let new = |status, headline: &str| Report::new(status, headline, json!({"status": outcome.name()}));
    let mut report = match outcome {
        Outcome::Solved { .. } => new(Status::Yes, "solved"),
        Outcome::Infeasible { .. } => new(Status::No, INFEASIBLE),
        Outcome::NotSufficient(_) => new(Status::Undecided, "the matrix is not sufficient, and the problem stays open"),
        Outcome::Undecided => new(Status::Undecided, "undecided"),
    };
    match outcome {
        Outcome::Solved { u, v, .. } => {
            [("u", &u), ("v", &v)].into_iter().for_each(|(name, values)| vector(job, &mut report, name, values));
            report.lines.push(summary(job, &u));
            report.lines.extend(remark_on_length(&u));
            return (report, vec![u]);
        }
        Outcome::Infeasible { y, .. } => {
            vector(job, &mut report, "y", &y);
            report.lines.extend(remark_on_length(&y));
        }
        Outcome::NotSufficient(witness) => report.witness(&witness, job.names()),
        Outcome::Undecided => {}
    }
    (report, Vec::new())
}

const INFEASIBLE: &str = "infeasible, as y ≥ 0 has M'y ≤ 0 and q'y < 0";

fn enclosure(job: &Job, enclosure: Enclosure) -> Description {
    let (u, v, radius) = match enclosure {
        Enclosure::Proved { u, v, radius, .. } => (u, v, radius),
        Enclosure::Missing(other) => return outcome(job, other),
        _ => return outcome(job, Outcome::Undecided),
    };
    job.must_finish();
    let decimals = |values: &[Rational]| values.par_iter().filter(|_| job.common.json).map(decimal).collect::<Vec<_>>();
    let fields = json!({"status": "enclosed", "u": decimals(&u), "v": decimals(&v), "radius": decimal(&radius)});
    let mut report = Report::new(Status::Yes, format!("a solution lies within {} of u", short(&radius)), fields);
    report.lines.extend([
        format!("u = {}", job.names().preview(&u)),
        format!("v = {}", job.names().preview(&v)),
        summary(job, &u),
    ]);
    report.lines.push("--json and -o give all the digits".into());
    (report, vec![u])
}

fn list(job: &Job, solutions: Solutions) -> Description {
    let Solutions { basic, nonbasic, is_complete, is_isolated, y, .. } = &solutions;
    let count = basic.len() + nonbasic.len();
    let counted = format!("{count} solution{}", if count == 1 { "" } else { "s" });
    let (status, headline) = match (is_complete, count) {
        (false, _) => (Status::Undecided, format!("{counted} so far, and the list may be incomplete")),
        (true, 0) if y.is_some() => (Status::No, INFEASIBLE.into()),
        (true, 0) => (Status::No, "no solution, although the problem is feasible".into()),
        (true, _) if *is_isolated == Some(false) => {
            (Status::Yes, format!("infinitely many solutions, with {counted} at the vertices"))
        }
        (true, _) => (Status::Yes, format!("exactly {counted}")),
    };
    let all = |list: &[Vec<Rational>]| list.iter().map(|u| exact(job, u)).collect::<Vec<_>>();
    let fields = json!({
        "status": solutions.name(), "solutions": all(basic), "nonbasic": all(nonbasic),
        "complete": is_complete, "isolated": is_isolated, "unique": solutions.is_unique(),
    });
    let mut report = Report::new(status, headline, fields);
    let marked =
        basic.iter().map(|u| (u, "")).chain(nonbasic.iter().map(|u| (u, ", which no complementary basis gives")));
    report.lines.extend(marked.take(SHOWN_SOLUTIONS).map(|(u, mark)| format!("u = {}{mark}", job.names().preview(u))));
    if count > SHOWN_SOLUTIONS {
        report.lines.push(format!("and {} more, which --json and -o give", count - SHOWN_SOLUTIONS));
    }
    y.iter().for_each(|y| vector(job, &mut report, "y", y));
    (report, [solutions.basic, solutions.nonbasic].concat())
}

/// The exact numbers, which can take a while to print, if they are asked for.
fn exact(job: &Job, values: &[Rational]) -> Value {
    job.must_finish();
    values.par_iter().filter(|_| job.common.json).map(Rational::to_string).collect::<Vec<_>>().into()
}

fn vector(job: &Job, report: &mut Report, name: &str, values: &[Rational]) {
    report.field(name, exact(job, values));
    report.lines.push(format!("{name} = {}", job.names().preview(values)));
}

fn summary(job: &Job, u: &[Rational]) -> String {
    let positive = || u.iter().zip(0..).filter(|(value, _)| value.sgn() > 0);
    let size = |value: &Rational| fractions::Wide::from(value).ln();
    let largest = positive().map(|(value, i)| (size(value), value, i)).reduce(|a, b| if b.0 > a.0 { b } else { a });
    let entry =
        |i: usize| if job.names().0.is_some() { format!("u[{}]", job.names().of(i)) } else { format!("u{}", i + 1) };
    let largest = largest.map_or(String::new(), |(_, value, i): (_, _, usize)| {
        format!(", and the largest is {} = {}", entry(i), short(value))
    });
    format!("u is positive in {} of {} entries{largest}", positive().count(), u.len())
}

/// Says that the decimals shown are not the whole answer, unless they are.
fn remark_on_length(values: &[Rational]) -> Option<String> {
    let bits = values
        .iter()
        .map(|value| bit_length(value.numerator()).max(bit_length(value.denominator().as_ibig())))
        .max()?;
    let digits = (bits as f64 * std::f64::consts::LOG10_2).ceil() as usize;
    let is_shown = |value: &Rational| decimal(value).is_some_and(|text| text.len() <= SHORT_DIGITS);
    match () {
        () if digits > SHORT_DIGITS => {
            Some(format!("--json gives the exact numbers, with up to about {digits} digits"))
        }
        () if values.len() > SHOWN_ENTRIES || !values.iter().all(is_shown) => {
            Some("--json gives the exact numbers".into())
        }
        () => None,
    }
}
