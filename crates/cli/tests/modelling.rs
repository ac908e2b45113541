//! `margin`, `horizon` and `check --explain`.

#[allow(dead_code)]
mod common;

use common::Sandbox;

const LABELLED: &str = ",output,rate,\"pri\tces\"\noutput,1,0,2\nrate,0,1,0\n\"pri\tces\",2,0,1\n";

#[test]
fn a_margin_has_a_certificate_and_a_stopped_one_has_ends() {
    let hard = oracle::shifted(1, 170, 100).to_string();
    let sandbox = Sandbox::with(&[("m", "2 1\n1 3\n"), ("hard", &hard)]);
    expect!(sandbox.run("--json margin m --certificate proof"), "closed" => 0, true);
    assert!(sandbox.run("verify m proof").out.contains("the margin is between 1.38196"));
    assert!(sandbox.run("margin m").out.contains("it is a P-matrix, and stays one if less than 1.38196"));
    let stopped = sandbox.run("--json margin hard --time-limit 1.5");
    expect!(stopped, "closed" => 3, false);
    assert!(stopped.with("witness").1.starts_with("{x:["));
    assert_eq!(sandbox.run("margin m m --certificate proof").status, 2);
}

#[test]
fn a_horizon_names_both_orders() {
    let sandbox = Sandbox::with(&[("m", LABELLED), ("bad", "-1\n"), ("good", "1 0\n4 1\n")]);
    let found = sandbox.run("--json horizon m --property p");
    assert_eq!((found.with("holds"), found.with("fails")), ((0, "2".into()), (0, "3".into())));
    expect!(found, "witness" => 0, "{minor:[1,3],determinant:-3}");
    assert!(sandbox.run("horizon m").out.contains("sufficient up to order 2 (rate), and not from order 3"));
    expect!(sandbox.run("--json horizon bad"), "holds" => 0, 0);
    expect!(sandbox.run("--json horizon good"), "fails" => 0, "null");
    expect!(sandbox.run("--json horizon good --time-limit 0"), "holds" => 3, 0);
}

#[test]
fn an_explanation_uses_the_labels_as_text() {
    let sandbox = Sandbox::with(&[("m", LABELLED), ("plain", "a b\n1 2\n2 1\n"), ("good", "1\n")]);
    let text = sandbox.run("check m --explain").out;
    assert!(
        text.contains("the submatrix on {output, pri\\tces} is not sufficient, though each smaller part"),
        "{text}"
    );
    assert!(sandbox.run("--json check m --explain").with("explanation").1.starts_with("{indices:[1,3],minimal:true"));
    assert!(sandbox.run("check plain --explain").out.contains("{a, b}"));
    expect!(sandbox.run("--json check m"), "explanation" => 1, "null");
    expect!(sandbox.run("--json check good --explain"), "explanation" => 0, "null");
}

#[test]
fn the_text_stays_short_at_order_one_thousand() {
    let mut text = String::from("%%MatrixMarket matrix coordinate real symmetric\n1000 1000 1999\n");
    (1..=1000).for_each(|i| {
        text += &format!("{i} {i} 1.99\n{}", if i > 1 { format!("{i} {} -1\n", i - 1) } else { "".into() })
    });
    let outcome = Sandbox::with(&[("m", &text)]).run("check m --explain --time-limit 100");
    assert!(outcome.status == 1 && outcome.out.lines().count() < 10 && outcome.out.len() < 1200, "{}", outcome.out);
    // A path of k indices has the least eigenvalue 1.99 - 2cos(π/(k + 1)), which is negative from 31 on.
    assert!(outcome.out.contains("the 31 indices") && outcome.out.contains("each smaller part"), "{}", outcome.out);
}
