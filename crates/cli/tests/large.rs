//! Sparse matrices past the order limit, from the file to the verified certificate.

#[allow(dead_code)]
mod common;

use common::{Outcome, Sandbox};

const ORDER: usize = 6000;

/// A Matrix Market file with `diagonals[k]` on the diagonal at offset `k - 2`, and the `extra` entries added.
fn banded(diagonals: [i32; 5], extra: &[(usize, usize, i32)]) -> String {
    let band =
        (0..ORDER).flat_map(|i| (0..5).filter_map(move |k| Some((i + 1, (i + k).checked_sub(2)? + 1, diagonals[k]))));
    let entries: Vec<_> = band.filter(|&(_, j, value)| j <= ORDER && value != 0).chain(extra.iter().copied()).collect();
    let order = entries.iter().map(|entry| entry.0).max().unwrap();
    let lines: String = entries.iter().map(|(i, j, value)| format!("{i} {j} {value}\n")).collect();
    format!("%%MatrixMarket matrix coordinate integer general\n{order} {order} {}\n{lines}", entries.len())
}

/// The second checker is too slow for these, so nothing is recorded for it.
fn run(sandbox: &Sandbox, words: &str) -> Outcome {
    sandbox.command(&format!("{words} --json")).output().unwrap().into()
}

#[test]
fn each_structure_is_decided_and_verified_in_every_sparse_format() {
    let chain = [(1, 1, -1), (ORDER, ORDER, -1)];
    let inflow = [chain[0], chain[1], (ORDER + 1, 7, -1), (ORDER + 1, ORDER + 1, 1)];
    let outflow = [chain[0], chain[1], (7, ORDER + 1, -1), (ORDER + 1, ORDER + 1, 1)];
    for (text, verdict, reason) in [
        (banded([0, -1, 2, -1, 0], &outflow), "no", "singular M-matrix"),
        (banded([0, -2, 3, -1, 0], &[]), "yes", "dominant by rows"),
        (banded([0, -1, 2, -1, 0], &chain), "yes", "dominant by rows"),
        (banded([0, -1, 2, -1, 0], &inflow), "no", "singular M-matrix"),
        (banded([1, -4, 7, -4, 1], &[]), "yes", "positive definite"),
        (banded([2, -8, 11, -8, 2], &[]), "no", "symmetric"),
        (banded([-5, 3, 0, -3, 5], &[]), "yes", "positive semidefinite"),
        (banded([0, -3, 5, -2, -1], &[]), "no", "M-matrix"),
    ] {
        let (sandbox, status) = (Sandbox::with(&[("m.mtx", &text)]), i32::from(verdict == "no"));
        let checked = run(&sandbox, "check m.mtx --certificate proof");
        assert_eq!(checked.with("verdict"), (status, verdict.into()));
        assert!(checked.with("reason").1.contains(reason), "{}", checked.with("reason").1);
        for name in ["copy.mtx", "copy.npz", "copy.mat"] {
            assert_eq!(run(&sandbox, &format!("convert m.mtx {name}")).status, 0);
            expect!(run(&sandbox, &format!("verify {name} proof")), "verdict" => 0, verdict);
        }
    }
}

#[test]
fn a_block_that_no_sparse_rule_decides_is_undecided_and_says_why() {
    let sandbox = Sandbox::with(&[("m.mtx", &banded([3, -1, 2, 4, 0], &[]))]);
    for words in ["check m.mtx", "check m.mtx --method schur", "check m.mtx --method lp"] {
        let (status, reason) = run(&sandbox, words).with("reason");
        assert!(status == 3 && reason.contains("order limit"), "{words}: {reason}");
    }
}

#[test]
fn work_that_needs_every_entry_refuses_it() {
    let sandbox = Sandbox::with(&[("m.mtx", &banded([0, -2, 3, -1, 0], &[]))]);
    for (words, limit) in [
        ("instance m.mtx --kind planted", "order"),
        ("convert m.mtx m.txt", "order"),
        ("check m.mtx --limit order=100", "order"),
        ("check m.mtx --limit nonzeros=10000", "nonzeros"),
    ] {
        let outcome = run(&sandbox, words);
        assert!(outcome.status == 2 && outcome.err.contains(&format!("{limit} limit")), "{words}: {}", outcome.err);
    }
    expect!(run(&sandbox, "check m.mtx --snap 1e-9 --property p"), "verdict" => 0, "yes");
    assert_eq!(run(&sandbox, "classify m.mtx").status, 0);
}

#[test]
fn every_route_takes_a_sparse_matrix_past_the_order_limit() {
    let sandbox = Sandbox::with(&[("m.mtx", &banded([1, -4, 7, -4, 1], &[]))]);
    expect!(run(&sandbox, "handicap m.mtx --certificate proof"), "upper" => 0, "0");
    expect!(run(&sandbox, "verify m.mtx proof"), "upper" => 0, "0");
    for _ in 0..2 {
        expect!(run(&sandbox, "check m.mtx --checkpoint saved --certificate proof"), "verdict" => 0, "yes");
        expect!(run(&sandbox, "verify m.mtx proof"), "status" => 0, "verified");
    }
    assert!(sandbox.read("saved").starts_with("suffmat-checkpoint 2\n"));
    expect!(run(&sandbox, "check m.mtx --checkpoint saved --limit order=1000000"), "verdict" => 0, "yes");
    expect!(run(&sandbox, "split m.mtx --parts 1 -o job"), "verdict" => 0, "yes");
    assert_eq!(run(&sandbox, "work job --part 1").status, 0);
    expect!(run(&sandbox, "merge job --certificate merged"), "verdict" => 0, "yes");
    expect!(run(&sandbox, "verify m.mtx merged"), "status" => 0, "verified");
}
