//! `check --explain`.

use crate::decimal::{SHOWN_ENTRIES, preview};
use crate::job::Job;
use crate::names::Names;
use crate::report::{Report, class_name, strings};
use certificate::{Property, Side, Witness};
use decide::Failure;
use fractions::{Matrix, Rational};
use serde_json::json;
use std::time::Duration;

/// Without a time limit, making the submatrix minimal gets as long as the verdict took, or this if it is more.
const LEAST_EFFORT: Duration = Duration::from_secs(5);

/// A vector `witness` becomes that of the explanation, so that both are for the same side.
pub fn find(job: &Job, matrix: &Matrix, property: Property, witness: &mut Witness) -> Failure {
    // Running out of time must not lose the verdict.
    job.must_finish();
    let budget = match job.common.time_limit {
        Some(_) => job.budget.child(),
        None => job.budget.with_time_limit(Duration::from_secs_f64(job.seconds()).max(LEAST_EFFORT)),
    };
    let failure = decide::explain(matrix, property, witness, &budget);
    witness.clone_from(&failure.witness);
    failure
}

pub fn describe(failure: &Failure, property: Property, names: Names<'_>, report: &mut Report) {
    let Failure { indices, is_minimal, problem, .. } = failure;
    let mut fields = json!({"indices": indices.iter().map(|i| i + 1).collect::<Vec<_>>(), "minimal": is_minimal});
    if let Some(labels) = names.0 {
        fields["labels"] = indices.iter().map(|&i| labels[i].as_str()).collect();
    }
    if property == Property::S {
        fields["q"] = strings(&vec![Rational::NEG_ONE; indices.len()]);
        report.lines.push("for q = (-1, ..., -1), no u ≥ 0 has Mu + q ≥ 0, so the LCP has no solution".into());
        return report.field("explanation", fields);
    }
    let minimality = match (is_minimal, indices.len()) {
        (_, 1) => "",
        (true, _) => ", though each smaller part of it is",
        (false, _) => "; a part of it may fail too, which a longer --time-limit might show",
    };
    report.lines.push(format!("the submatrix on {} is not {}{minimality}", names.set(indices), class_name(property)));
    if let Some(problem) = problem {
        let [first, second] = &problem.solutions;
        (fields["side"], fields["q"]) = (problem.side.name().into(), strings(&problem.q));
        fields["solutions"] = json!([strings(first), strings(second)]);
        fields["midpoint_solves"] = problem.midpoint_solves.into();
        let matrix = match problem.side {
            _ if property.implies(Property::Copositive) => "(M + M')",
            Side::Row => "M'",
            Side::Column => "M",
        };
        fields["matrix"] = matrix.trim_matches(['(', ')']).into();
        report
            .lines
            .push(format!("for q = {}, the LCP v = {matrix}u + q has both these solutions:", preview(&problem.q)));
        report.lines.extend([first, second].map(|u| format!("  u = {}", solution(u, names))));
        report.lines.push(match problem.midpoint_solves {
            true => "so the solution is not unique; each point between them is one too".into(),
            false => "their midpoint is no solution, so the set of solutions is not convex".into(),
        });
        let is_short = |value: &Rational| fractions::number::decimal(value).is_some_and(|text| text.len() < 10);
        if problem.q.len() > SHOWN_ENTRIES || !problem.q.iter().chain(first).chain(second).all(is_short) {
            report.lines.push("--json gives the exact numbers".into());
        }
    }
    report.field("explanation", fields);
}

/// A long vector is mostly zeros, and is shown by its other entries.
fn solution(u: &[Rational], names: Names<'_>) -> String {
    let support = fractions::number::support(u);
    match u.len() {
        length if length <= SHOWN_ENTRIES => preview(u),
        _ if support.is_empty() => "0".into(),
        _ => {
            let values: Vec<Rational> = support.iter().take(SHOWN_ENTRIES + 1).map(|&i| u[i].clone()).collect();
            format!("{} on {}, and 0 elsewhere", preview(&values), names.set(&support))
        }
    }
}
