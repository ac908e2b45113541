//! `problem` and `problems`: the bytes, and the commands that read them.

#[allow(dead_code)]
mod common;

use common::Sandbox;

#[test]
fn the_standard_problems_keep_their_bytes() {
    let sandbox = Sandbox::with(&[]);
    assert_eq!(sandbox.run("problems --max-order 100 -o set").status, 0);
    let (index, list) = (sandbox.read("set/index.tsv"), include_str!("../../../datasets/problems.tsv"));
    assert!(index.lines().count() > 200);
    for line in index.lines().skip(1) {
        let [name, .., arguments, hash] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        assert!(list.contains(&format!("\n{name}\t{arguments}\t{hash}\n")), "{name}");
    }
    let line = list.lines().find(|line| line.starts_with("unscalable-singular_10000_sparse_1e6")).unwrap();
    let [_, arguments, hash] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
    expect!(sandbox.run(&format!("problem {arguments} -o p.mat --json")), "sha256" => 0, hash);
}

#[test]
fn one_file_serves_every_command() {
    let sandbox = Sandbox::with(&[]);
    let steep = "problem singular --n 20 --kappa 100 --rank 12 --kind steep -o p.mat --json";
    expect!(sandbox.run(steep), "kappa_upper" => 0, "100");
    expect!(sandbox.run("check p.mat --json"), "verdict" => 0, "yes");
    let solved = sandbox.run("solve p.mat --method predictor-corrector --start p.mat --json");
    assert!((99.0..101.0).contains(&solved.with("largest_kappa").1.parse::<f64>().unwrap()));
    sandbox.run("problem singular --n 5000 --sparse --kind infeasible -o p.mat");
    assert!(std::fs::metadata(sandbox.path("p.mat")).unwrap().len() < 1 << 20);
}

#[test]
fn what_cannot_be_written_is_refused() {
    let sandbox = Sandbox::with(&[]);
    for (words, cause) in [
        ("problem singular --n 5 -o p.txt", "needs a .mat file"),
        ("problem singular --n 5 --kappa 1e30 -o p.mat", "doubles cannot hold M"),
        ("problem singular --n 100000 -o p.mat", "order limit"),
        ("problems nothing -o set", "starts with \"nothing\""),
    ] {
        let outcome = sandbox.run(words);
        assert!(outcome.status == 2 && outcome.err.contains(cause), "{}", outcome.err);
    }
    assert_eq!(sandbox.run("problem singular --n 5 -o p.mat --time-limit 0").status, 3);
    assert!(!sandbox.path("p.mat").exists());
}
