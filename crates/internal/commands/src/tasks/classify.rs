//! `classify`.

use super::check::hint_at_mirroring;
use crate::job::Plan;
use crate::report::{Report, Status, answer};
use decide::{Classification, Property};
use serde_json::{Value, json};
use std::path::PathBuf;

pub fn plan(files: Vec<PathBuf>, all: bool) -> Plan {
    let classify = if all { decide::classify_all } else { decide::classify };
    let further = Property::FURTHER.iter().filter(|_| all).map(|property| property.name());
    let names = Classification::default().named().into_iter().map(|(name, _)| name).chain(further);
    let undecided: Value = names.map(|name| (name, answer(None))).collect();
    Plan::new(files, json!({"classes": undecided}), move |job| {
        let matrix = job.read_sparse_matrix()?.matrix;
        let classes = classify(&matrix, &job.budget);
        if classes.psd == Some(true) {
            hint_at_mirroring(job, &matrix);
        }
        let named = classes.named();
        let status = if named.iter().all(|(_, holds)| holds.is_some()) { Status::Yes } else { Status::Undecided };
        let verdicts: Value = named.iter().map(|&(name, holds)| (name, answer(holds))).collect();
        let mut report = Report::new(status, format!("order {}", matrix.order()), json!({"classes": verdicts}));
        let width = named.iter().map(|(name, _)| name.len() + 1).max().unwrap_or(0);
        report.lines.extend(named.iter().map(|&(name, holds)| format!("{name:<width$}{}", answer(holds))));
        if all {
            for (topic, guarantee) in [("existence", existence(&classes)), ("uniqueness", uniqueness(&classes))] {
                report.field(topic, guarantee.as_str());
                report.lines.push(format!("{topic}: {guarantee}"));
            }
        }
        Ok(report)
    })
}

fn existence(classes: &Classification) -> String {
    let has = |property| classes.holds(property) == Some(true);
    let sentence = match (has(Property::Row), classes.holds(Property::S)) {
        _ if has(Property::StrictlySemimonotone) => "every q has a solution",
        (true, Some(true)) => "every q has a solution",
        (true, Some(false)) => "every feasible q has a solution, but some q, such as all -1, are not feasible",
        (true, None) => "every feasible q has a solution",
        (false, Some(true)) => "every q is feasible, but these classes do not guarantee a solution",
        (false, Some(false)) => "some q, such as all -1, have no solution",
        (false, None) => "nothing is guaranteed so far",
    };
    sentence.into()
}

fn uniqueness(classes: &Classification) -> String {
    let has = |property| classes.holds(property) == Some(true);
    let mut parts = vec![match classes.p {
        Some(true) => return "every q has exactly one solution".into(),
        Some(false) => "some q have several solutions",
        None => "it is undecided whether some q has several solutions",
    }];
    if has(Property::Column) {
        parts.push("the solutions for one q form a convex set");
    }
    if has(Property::StrictlySemimonotone) {
        parts.push("for q ≥ 0 the only solution is u = 0");
    } else if has(Property::Semimonotone) {
        parts.push("for q > 0 the only solution is u = 0");
    }
    parts.join("; ")
}
