//! The options and the JSON of each release, as its binary gave them. Later releases only add to them.

#[allow(dead_code, unused_macros)]
mod common;

use common::Sandbox;
use serde_json::Value;

/// Fields whose values may change: times, counts of work, prose, and answers of which several are right.
const MAY_VARY: [&str; 13] = [
    "seconds",
    "reason",
    "error",
    "nodes",
    "lps",
    "pivots",
    "float_pivots",
    "iterations",
    "largest_kappa",
    "x",
    "y",
    "scaling",
    "row_scaling",
];

#[test]
fn every_option_is_still_there() {
    let sandbox = Sandbox::with(&[]);
    for line in [include_str!("stored/v1/options.txt"), include_str!("stored/v2/options.txt")].concat().lines() {
        let (command, words) = line.split_once(' ').unwrap();
        let help = sandbox.run(&format!("{command} -h")).out;
        let known: Vec<&str> = help.split([' ', ',', '\n', ']', '.']).collect();
        assert!(words.split(' ').all(|word| known.contains(&word)), "{line}");
    }
}

/// Whether `found` has all that `released` has.
fn extends(found: &Value, released: &Value, may_vary: bool) -> bool {
    match released {
        Value::Object(fields) => {
            fields.iter().all(|(name, value)| extends(&found[name], value, MAY_VARY.contains(&name.as_str())))
        }
        Value::Array(values) if may_vary => {
            found.as_array().is_some_and(|found| found.len() == values.len() && extends(&found[0], &values[0], true))
        }
        // An end that was left infinite may become finite.
        Value::String(end) if end == "inf" => found.is_string(),
        _ if may_vary => std::mem::discriminant(found) == std::mem::discriminant(released),
        _ => found == released,
    }
}

#[test]
fn every_answer_keeps_its_status_and_its_fields() {
    replay(include_str!("stored/v1/answers.jsonl"));
    replay(include_str!("stored/v2/answers.jsonl"));
}

/// The first line has the files, and each other one a command with its answer.
fn replay(answers: &str) {
    let mut lines = answers.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let files = lines.next().unwrap();
    let files: Vec<_> =
        files.as_object().unwrap().iter().map(|(name, text)| (name.as_str(), text.as_str().unwrap())).collect();
    let sandbox = Sandbox::with(&files);
    for released in lines {
        let outcome = sandbox.run(&format!("--json {}", released["command"].as_str().unwrap()));
        let found: Value = serde_json::from_str(&outcome.out).unwrap();
        assert!(
            released["status"] == outcome.status && extends(&found, &released["json"], false),
            "{released}\n{found}"
        );
    }
}
