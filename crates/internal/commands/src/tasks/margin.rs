//! `margin`.

use crate::arguments::Margin;
use crate::decimal::{at_least, at_most, interval, itself_or};
use crate::job::{Job, Plan};
use crate::report::{Report, Status, strings};
use anyhow::{Context, Result, ensure};
use fractions::{Signed, number::support};
use serde_json::json;

pub fn plan(arguments: Margin) -> Result<Plan> {
    ensure!(arguments.files.len() == 1 || arguments.certificate.is_none(), "--certificate takes one matrix at a time");
    let undecided = json!({"lower": "-inf", "upper": "inf", "closed": false});
    Ok(Plan::new(arguments.files.clone(), undecided, move |job| enclose(job, &arguments)))
}

fn enclose(job: &Job, arguments: &Margin) -> Result<Report> {
    let input = job.read_sparse_matrix()?;
    let (matrix, certificate) = (&input.matrix, arguments.certificate.as_deref());
    let mut options = margin::Options::default();
    (options.tolerance, options.keeps_proof) = (arguments.tolerance.clone(), certificate.is_some());
    options.scratch_folder = certificate.map(|path| formats::folder_of(path).into());
    // There is an interval to report at any moment.
    job.must_finish();
    let found = margin::enclose(matrix, &options, &job.budget).context("cannot keep the proof")?;
    certificate.iter().try_for_each(|path| job.write(path, |out| found.write_certificate(out, matrix)))?;

    let margin::Margin { lower, upper, x, is_closed, .. } = &found;
    let ending = if *is_closed { "" } else { ", where the search stopped" };
    let headline = format!(
        "the margin is {}{ending} (order {}, {:.3} s)",
        interval(lower, Some(upper)),
        matrix.order(),
        job.seconds()
    );
    let fields = json!({"lower": lower.to_string(), "upper": upper.to_string(), "closed": is_closed, "witness": {"x": strings(x)}});
    let mut report = Report::new(if *is_closed { Status::Yes } else { Status::Undecided }, headline, fields);
    let remedy = format!("adding more than {} to each diagonal entry makes it one", itself_or(&-lower, at_most));
    report.lines.push(match (lower.sgn(), upper.sgn()) {
        (1, _) => {
            format!(
                "it is a P-matrix, and stays one if less than {} is taken off each diagonal entry",
                itself_or(lower, at_least)
            )
        }
        (_, 1) => format!("the interval does not tell whether it is a P-matrix; {remedy}"),
        _ => format!("it is not a P-matrix; {remedy}"),
    });
    report.lines.push(format!("the upper end comes from the submatrix on {}", job.names().set(&support(x))));
    Ok(report)
}
