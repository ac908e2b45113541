//! Files as people have them, each with what the command must make of it.

#[allow(dead_code, unused_macros)]
mod common;

use common::Sandbox;
use std::fs;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/inputs");

#[test]
fn each_command_of_the_table_prints_what_it_should() {
    let sandbox = Sandbox::with(&[]);
    let table = fs::read_to_string(format!("{FOLDER}/expected.tsv")).unwrap();
    for file in fs::read_dir(FOLDER).unwrap().map(Result::unwrap) {
        let name = file.file_name().into_string().unwrap();
        assert!(name == "expected.tsv" || table.contains(&format!(" {name}")), "no command reads {name}");
        fs::copy(file.path(), sandbox.path(&name)).unwrap();
    }
    let mut failures = Vec::new();
    for row in table.lines().skip(1) {
        let [command, status, ref expectations @ ..] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        // The second checker would need hours for these weights, so it is not given this certificate.
        let outcome = common::Outcome::from(sandbox.command(command).output().unwrap());
        let printed = format!("{}{}", outcome.err, outcome.out);
        let holds = |expectation: &&str| match expectation.split_at(2) {
            ("= ", matrix) => outcome.out.trim_end().replace('\n', "; ") == matrix,
            ("+ ", text) => printed.contains(text),
            ("1 ", text) => printed.matches(text).count() == 1,
            (_, text) => !printed.contains(text),
        };
        if outcome.status.to_string() != status || !expectations.iter().all(holds) {
            failures.push(format!("{row}\nended with {}:\n{printed:.600}", outcome.status));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
