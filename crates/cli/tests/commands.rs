//! The commands, their JSON and their exit status, as scripts see them.

mod common;

use common::{Outcome, Sandbox};
use std::io::Write;
use std::process::Stdio;

fn sandbox() -> Sandbox {
    Sandbox::with(&[
        ("yes", "1 0\n4 1\n"),
        ("no", "1 2\n2 1\n"),
        ("column", "0 1\n0 1\n"),
        ("ragged", "1 2\n3\n"),
        ("q", "-1 2\n"),
    ])
}

#[test]
fn check_gives_each_kind_of_witness() {
    let sandbox = sandbox();
    for method in ["auto", "schur", "valiaho", "lp", "race"] {
        expect!(sandbox.run(&format!("check yes --json --method {method}")), "verdict" => 0, "yes");
        assert!(sandbox.run(&format!("check column --json --method {method}")).with("witness").1.contains("side:row"));
    }
    expect!(sandbox.run("check no --json"), "witness" => 1, "{side:column,x:[-2,1]}");
    expect!(sandbox.run("check no --json --property p"), "witness" => 1, "{minor:[1,2],determinant:-3}");
    assert!(sandbox.run("check yes --json --property psd").with("witness").1.starts_with("{x:["));
    expect!(sandbox.run("check yes --json --method nlp"), "verdict" => 3, "undecided");
    expect!(sandbox.run("check yes --json --method lp --lp-backend simplex"), "backend" => 0, "simplex");
    expect!(sandbox.run("classify column --json"), "classes" => 0, "{skew:no,pd:no,psd:no,p:no,p0:yes,column:yes,row:no,sufficient:no}");
    assert!(sandbox.run("check no").out.starts_with("no: no, it is not sufficient"));
}

#[test]
fn a_bad_file_does_not_stop_the_rest() {
    let sandbox = sandbox();
    let outcome = sandbox.run("check ragged missing no yes --json");
    let lines: Vec<&str> = outcome.out.lines().collect();
    assert_eq!(
        (outcome.status, lines.len(), lines[0]),
        (2, 4, r#"{"file":"ragged","error":"line 2 has 1 entry, but line 1 has 2"}"#)
    );
    assert!(outcome.err.contains("missing: cannot open it"));
    assert_eq!((sandbox.run("check yes no").status, sandbox.run("check no yes --method nlp").status), (1, 3));
    assert_eq!(sandbox.run("check yes --method valiaho --property p").status, 2);
}

#[test]
fn standard_input_is_read() {
    let sandbox = sandbox();
    let mut child = sandbox.command("check - --json").stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"[0 1; -1 0]").unwrap();
    expect!(Outcome::from(child.wait_with_output().unwrap()), "n" => 0, "2");
}

#[test]
fn the_time_limit_ends_a_search_and_even_a_blocked_read() {
    let sandbox = sandbox();
    sandbox.run("generate csizmadia --n 80 -o endless");
    for method in ["schur", "valiaho", "lp"] {
        expect!(sandbox.run(&format!("check endless --json --time-limit 0.05 --method {method}")), "verdict" => 3, "undecided");
    }
    let mut child = sandbox.command("check - --json --time-limit 0.05").stdin(Stdio::piped()).spawn().unwrap();
    let _still_open = child.stdin.take();
    expect!(Outcome::from(child.wait_with_output().unwrap()), "verdict" => 3, "undecided");
}

#[test]
fn certificates_verify_only_against_their_own_matrix() {
    let sandbox = sandbox();
    for command in
        ["check yes", "check yes --method lp", "check yes --property psd", "check yes --method schur", "handicap yes"]
    {
        sandbox.run(&format!("{command} --certificate proof"));
        expect!(sandbox.run("verify yes proof --json"), "status" => 0, "verified");
        expect!(sandbox.run("verify no proof --json"), "status" => 1, "rejected");
    }
    assert_eq!(sandbox.run("verify yes absent").status, 2);
    assert_eq!((sandbox.run("check yes --certificate yes").status, sandbox.read("yes").as_str()), (2, "1 0\n4 1\n"));
    assert_eq!(sandbox.run("check yes --certificate absent/proof").status, 2);
}

#[test]
fn a_no_as_small_as_the_rounding_points_to_snap() {
    let sandbox = Sandbox::with(&[("printed", "0.333333333333333 1\n1 3\n"), ("far", "0.333333333333333 1\n1 2\n")]);
    for property in ["sufficient", "p0", "psd"] {
        assert!(
            sandbox.run(&format!("check printed --property {property}")).err.contains("--snap 1e-12"),
            "{property}"
        );
        assert_eq!(sandbox.run(&format!("check far --property {property}")).err, "");
    }
    expect!(sandbox.run("check printed --snap 1e-12 --json"), "snapped" => 0, "1");
}

#[test]
fn handicap_encloses_compares_and_rescales() {
    let sandbox = sandbox();
    expect!(sandbox.run("handicap yes --json"), "upper" => 0, "3/4");
    expect!(sandbox.run("handicap no --json"), "lower" => 1, "inf");
    expect!(sandbox.run("handicap yes --json --kappa 3/4"), "verdict" => 0, "yes");
    expect!(sandbox.run("handicap yes --json --kappa 0.7"), "verdict" => 1, "no");
    expect!(sandbox.run("handicap yes --json --rescale better"), "rescaled" => 0, "{lower:0,upper:0}");
    assert_eq!(sandbox.run("check better --property psd").status, 0);
}

#[test]
fn printed_bounds_are_true() {
    let sandbox = Sandbox::with(&[("m", "0 11\n-3 0\n"), ("irrational", "1 1\n-7 1\n")]);
    for (file, text) in [("m", "the handicap is 2/3"), ("irrational", "the handicap is between 0.58578")] {
        assert!(sandbox.run(&format!("handicap {file} --certificate proof")).out.contains(text));
        assert!(sandbox.run(&format!("verify {file} proof")).out.contains(text));
    }
}

#[test]
fn generated_matrices_can_be_rebuilt_and_converted() {
    let sandbox = Sandbox::with(&[("third", "1/3 1\n0 1\n")]);
    let printed = sandbox.run("generate im --n 12 --seed 5 --recipe r.toml").out;
    assert_eq!((sandbox.run("build r.toml").out, sandbox.run("check r.toml").status), (printed, 0));
    assert_eq!(sandbox.run("generate csizmadia --n 2").out, "1 0\n-1 1\n");
    assert!(sandbox.run("generate im --n 5000").err.contains("--limit order=N"));
    assert!(sandbox.run("convert third out.mat").err.contains("--scale-rows"));
    assert_eq!(sandbox.run("convert third out.npy --scale-rows").err, "");
    assert_eq!(sandbox.run("convert out.npy -").out, "1 3\n0 1\n");
    assert!(sandbox.run("convert third out.xlsx").status == 2 && !sandbox.path("out.xlsx").exists());
}

#[test]
fn models_go_out_and_points_come_back() {
    let sandbox = sandbox();
    expect!(sandbox.run("export no --model 7 --format ampl -o m.mod --json"), "outputs" => 0, "[m.mod,m.dat,m.run]");
    assert!(sandbox.read("m.run").contains("solve;"));
    std::fs::write(sandbox.path("point"), "x1 0.9999\nx2 -1\n").unwrap();
    expect!(sandbox.run("import no point --json"), "verdict" => 1, "no");
    expect!(sandbox.run("import yes point --json"), "verdict" => 3, "undecided");
}

#[test]
fn completions_and_man_pages_are_written() {
    let sandbox = sandbox();
    assert!(sandbox.run("completions bash").out.contains("--time-limit"));
    assert!(sandbox.run("man pages").status == 0 && sandbox.read("pages/suffmat-check.1").contains("certificate"));
}
