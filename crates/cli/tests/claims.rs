//! What a report says is true of the matrix as it was given, and no matrix at the edge of a class makes a command panic.

#[allow(dead_code)]
mod common;

use common::Sandbox;
use fractions::number::{parse_fraction, ratio};
use fractions::{Matrix, Random, Rational};
use serde_json::Value;
use std::fs;

#[test]
fn a_reason_and_a_scaling_are_about_the_matrix_on_either_side() {
    let sandbox = Sandbox::with(&[]);
    let by_rows = Matrix::from_fn(40, |i, j| if i == j { 50 } else { 49 * i64::from(j == 0) + i64::from(i == 0) });
    let scaled = Matrix::from_fn(12, |i, j| (i as i64 + 1) * (i64::from(i == j) + 9 * (i as i64 - j as i64).signum()));
    fs::write(sandbox.path("by_rows"), by_rows.to_string()).unwrap();
    fs::write(sandbox.path("scaled"), scaled.to_string()).unwrap();
    for property in ["sufficient", "column", "row"] {
        let said = sandbox.run(&format!("check by_rows --property {property}")).out;
        assert!(said.contains("dominant by rows"), "{said}");
        let report: Value =
            serde_json::from_str(&sandbox.run(&format!("check scaled --property {property} --json")).out).unwrap();
        let weights: Vec<Rational> = report["scaling"]
            .as_array()
            .unwrap()
            .iter()
            .map(|weight| parse_fraction(weight.as_str().unwrap()).unwrap())
            .collect();
        fs::write(sandbox.path("weighted"), scaled.scale_rows(&weights).to_string()).unwrap();
        assert_eq!(sandbox.run("check weighted --property psd").status, 0, "{property}");
    }
}

#[test]
fn advice_names_an_option_that_helps() {
    let sandbox = Sandbox::with(&[("m", "2 1\n1 2\n"), ("two.m", "M = [2 1; 1 2]; b = [1 2]; c = [3 4];")]);
    for command in ["solve two.m", "solve m two.m"] {
        assert!(sandbox.run(command).err.contains("choose one with --q-var: b (1x2), c (1x2)"), "{command}");
        assert_eq!(sandbox.run(&format!("{command} --q-var c")).status, 0);
    }
    assert!(
        sandbox
            .run("solve m two.m --q-var c --method predictor-corrector --start two.m")
            .err
            .contains("naming it start")
    );
    assert!(sandbox.run("solve two.m --q-var c --time-limit 0").out.contains("--digits"));
    assert!(!sandbox.run("solve two.m --q-var c --time-limit 0 --digits 3").out.contains("--digits"));
}

#[test]
fn labels_that_do_not_match_are_refused() {
    let sandbox = Sandbox::with(&[
        ("m.csv", ",b,a\na,2,1\nb,1,0\n"),
        ("q.csv", ",q\nb,-1\nz,2\n"),
        ("n.csv", ",b,z\na,2,1\nb,1,0\n"),
    ]);
    assert!(sandbox.run("solve m.csv q.csv").err.contains("\"a\" is missing, and \"z\" is unknown"));
    assert!(sandbox.run("check n.csv").err.contains("line 1: the columns do not have the labels of the rows"));
    expect!(sandbox.run("check m.csv --property p --json"), "labels" => 0, "[a,b]");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_standard_error_is_no_panic() {
    let sandbox = Sandbox::with(&[("m", "a,b\n1,0\n4,1\n")]);
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    assert_eq!(sandbox.command("check m -vv").stderr(full).output().unwrap().status.code(), Some(0));
}

/// A matrix on a boundary: of PSD, of P, of sufficiency at a zero pivot, of dominance, of skewness or of rank one.
fn on_a_boundary(kind: u64, random: &mut Random) -> Matrix {
    let order = 2 + random.below(4);
    let mut draw = || Matrix::from_fn(order, |_, _| random.between(-3, 3));
    let (a, b) = (draw(), draw());
    let gram = |i: usize, j: usize| (1..order).fold(Rational::ZERO, |sum, k| sum + &a[(i, k)] * &a[(j, k)]);
    let skew = |i: usize, j: usize| &b[(i, j)] - &b[(j, i)];
    let weight = |i: usize| a[(i, 0)].sqr() + Rational::ONE;
    let beside = |i: usize| (0..order).filter(|&j| j != i).fold(Rational::ZERO, |sum, j| sum + a[(i, j)].sqr());
    Matrix::from_fn(order, |i, j| match kind % 7 {
        0 => gram(i, j),
        1 => gram(i, j) + skew(i, j),
        2 => weight(i) * (gram(i, j) + skew(i, j)),
        3 => weight(i) * skew(i, j),
        4 if i == j => beside(i),
        4 => -a[(i, j)].sqr(),
        5 => weight(i) * weight(j) * Rational::from(j + 1),
        _ if i == j => a[(i, i)].sqr(),
        _ => Rational::from(u8::from(i > j)) * &b[(i, j)],
    })
}

#[test]
fn every_command_answers_within_a_hair_of_each_boundary() {
    let sandbox = Sandbox::with(&[]);
    for seed in 0..std::env::var("SUFFMAT_SEEDS").map_or(28, |count| count.parse().unwrap()) {
        let random = &mut Random::new(seed);
        let edge = on_a_boundary(seed, random);
        let (order, moves_all) = (edge.order(), random.chance(50));
        let hair = |random: &mut Random| ratio(random.between(-1, 1), 10i64.pow(12 + random.below(4) as u32));
        let m = Matrix::from_fn(order, |i, j| {
            &edge[(i, j)] + if moves_all || i == j { hair(random) } else { Rational::ZERO }
        });
        let truth = oracle::classes(&m);
        let q: Vec<String> =
            (0..order).map(|_| (hair(random) + Rational::from(random.between(-2, 1))).to_string()).collect();
        fs::write(sandbox.path("m"), m.to_string()).unwrap();
        fs::write(sandbox.path("q"), q.join("\n")).unwrap();
        let point: String = (1..=order).map(|i| format!("x{i} {}\n", random.between(-2, 2))).collect();
        fs::write(sandbox.path("point"), point).unwrap();
        let _ = fs::remove_dir_all(sandbox.path("job"));
        let status = |command: &str| {
            let outcome = sandbox.run(command);
            let is_refusal =
                outcome.status == 2 && command.starts_with("instance") && !outcome.err.contains("internal");
            assert!(matches!(outcome.status, 0 | 1 | 3) || is_refusal, "seed {seed}, {command}\n{m}{}", outcome.err);
            outcome.status
        };
        for (property, holds) in
            [("sufficient", truth.sufficient), ("row", truth.row), ("p", truth.p), ("p0", truth.p0), ("psd", truth.psd)]
        {
            assert_eq!(
                status(&format!("check m --property {property} --explain --certificate proof")),
                i32::from(!holds),
                "{m}"
            );
            assert_eq!(status("verify m proof"), 0, "{m}");
        }
        for command in ["handicap m --rescale better", "margin m"] {
            if status(&format!("{command} --certificate proof --time-limit 0.3")) == 0 {
                assert_eq!(status("verify m proof"), 0, "{command}\n{m}");
            }
        }
        for method in ["valiaho", "lp", "schur", "race"] {
            assert_eq!(status(&format!("check m --method {method}")), i32::from(!truth.sufficient), "{method}\n{m}");
        }
        for method in ["auto", "criss-cross", "ipm", "lemke", "block", "enumeration", "predictor-corrector"] {
            assert!(status(&format!("solve m q --method {method}")) != 3 || !truth.sufficient, "{method}\n{m}");
        }
        let others = [
            "classify m",
            "horizon m",
            "check m --method nlp --time-limit 0.05",
            "handicap m --kappa 1e-13 --time-limit 0.2",
            "solve m q --all",
            "solve m q --digits 20",
            "instance m --kind degenerate",
            "instance m --kind infeasible",
            "instance m --kind steep --matrix steep --bends 2 --time-limit 0.3",
            "convert m m.mat --snap 1e-10",
            "export m --format nl -o m.nl",
            "import m point",
            "split m --parts 1 -o job",
            "work job --part 1",
        ];
        for command in others {
            status(command);
        }
        assert_eq!(status("merge job"), i32::from(!truth.sufficient), "{m}");
    }
}
