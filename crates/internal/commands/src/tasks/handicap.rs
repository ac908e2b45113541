//! `handicap`.

use super::check::hint_at_rounding;
use crate::arguments::{Handicap, Writing};
use crate::decimal;
use crate::job::{Job, Plan};
use crate::report::{Report, answer, strings};
use anyhow::{Result, ensure};
use handicap::{Enclosure, Kappa, Options};
use serde_json::json;

pub fn plan(arguments: Handicap) -> Result<Plan> {
    ensure!(
        arguments.files.len() == 1 || arguments.certificate.is_none() && arguments.rescale.is_none(),
        "--certificate and --rescale take one matrix at a time"
    );
    let undecided = json!({"lower": "0", "upper": "inf", "upper_proved": true});
    Ok(Plan::new(arguments.files.clone(), undecided, move |job| enclose(job, &arguments)))
}

fn enclose(job: &Job, arguments: &Handicap) -> Result<Report> {
    let input = job.read_sparse_matrix()?;
    let matrix = &input.matrix;
    let mut options = Options::default();
    (options.tolerance, options.keeps_proof, options.uses_closed_forms) =
        (arguments.tolerance.clone(), arguments.certificate.is_some(), !arguments.no_closed_forms);
    options.scratch_folder = arguments.certificate.as_deref().map(|path| formats::folder_of(path).into());
    // The scaling comes first, since the interval may use up all the time there is.
    let weights = arguments.rescale.as_ref().map(|_| handicap::best_row_scaling(matrix, &job.budget));
    let rescaled = weights.as_ref().map(|weights| matrix.scale_rows(weights));
    let (interval, rescaled_interval) = rayon::join(
        || {
            arguments.kappa.as_ref().map_or_else(
                || handicap::enclose(matrix, &options, &job.budget),
                |kappa| handicap::compare(matrix, kappa, &options, &job.budget),
            )
        },
        || rescaled.as_ref().map(|rescaled| handicap::enclose(rescaled, &options, &job.budget)),
    );

    let status = match &arguments.kappa {
        Some(kappa) => interval.is_at_most(kappa).into(),
        None => interval.is_complete.then_some(interval.refutation.is_none()).into(),
    };
    let fields = json!({"lower": interval.lower.to_string(), "upper": interval.upper.to_string(), "upper_proved": true, "closed": interval.is_complete});
    let mut report = Report::new(
        status,
        format!("{} (order {}, {:.3} s)", summary(&interval), matrix.order(), job.seconds()),
        fields,
    );
    if let Some(kappa) = &arguments.kappa {
        report.field("verdict", answer(interval.is_at_most(kappa)));
        report.lines.push(format!("P*({kappa}): {}", answer(interval.is_at_most(kappa))));
    }
    if let Some(formula) = (matrix.order() == 2).then(|| classes::TwoByTwo::of(matrix, 0, 1).handicap()).flatten() {
        report.field("formula", formula.to_string());
        report.lines.push(format!("formula: {formula}"));
    }
    if let Some(witness) = &interval.refutation {
        report.witness(witness, job.names());
        hint_at_rounding(job, &input, witness, &mut report);
    } else if interval.x.iter().any(|entry| !entry.is_zero()) {
        report.vector("x", &interval.x, job.names());
        report.fields.remove("x");
        report.field("witness", json!({"x": strings(&interval.x)}));
    }
    if let Some(path) = &arguments.certificate {
        job.write(path, |out| interval.write_certificate(out, matrix))?;
    }
    if let (Some(weights), Some(rescaled), Some(after), None) =
        (weights, rescaled, rescaled_interval, &interval.refutation)
    {
        job.deliver_matrix(&rescaled, arguments.rescale.as_deref(), Writing::default())?;
        report.vector("row_scaling", &weights, job.names());
        report.field("rescaled", json!({"lower": after.lower.to_string(), "upper": after.upper.to_string()}));
        report.lines.push(format!("with its rows scaled so, {}; scale q by the same factors", summary(&after)));
    }
    Ok(report)
}

fn summary(interval: &Enclosure) -> String {
    let ending = if interval.is_complete { "" } else { ", where the search stopped" };
    match &interval.lower {
        Kappa::Infinite => "the handicap is inf, as the matrix is not sufficient".into(),
        Kappa::Finite(lower) => {
            format!("the handicap is {}{ending}", decimal::interval(lower, interval.upper.finite()))
        }
    }
}
