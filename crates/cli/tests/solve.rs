//! `solve` and `instance`: the endings, what the terminal shows, and the files that are written.

#[allow(dead_code)]
mod common;

use common::Sandbox;
use fractions::number::ratio;

fn sandbox() -> Sandbox {
    Sandbox::with(&[
        ("m", "2 1\n1 2\n"),
        ("skew", "0 1\n-1 0\n"),
        ("game", "0 1\n1 0\n"),
        ("three", "1 3\n3 1\n"),
        ("none", "0 1\n0 1\n"),
        ("corner", "0 1\n0 0\n"),
        ("q", "-1 -1\n"),
        ("twos", "-2 -2\n"),
        ("first", "-1 0\n"),
        ("short", "1\n"),
    ])
}

#[test]
fn without_new_flags_there_are_only_the_first_statuses() {
    let sandbox = sandbox();
    expect!(sandbox.run("solve m q --json --method ipm"), "u" => 0, "[1/3,1/3]");
    expect!(sandbox.run("solve skew q --json"), "y" => 1, "[0,1]");
    expect!(sandbox.run("solve game q --json --method criss-cross"), "status" => 3, "not-sufficient");
    expect!(sandbox.run("solve game q --json"), "u" => 0, "[1,1]");
    expect!(sandbox.run("solve game q --json --method lemke"), "method" => 0, "lemke");
    let open = sandbox.run("solve none first --json");
    assert_eq!([open.with("status"), open.with("unsolvable")], [(3, "not-sufficient".into()), (3, "true".into())]);
    assert!(sandbox.run("solve m short").err.contains("q from short"));
    sandbox.run("instance m --kind degenerate --seed 3 -o planted --answer u");
    expect!(sandbox.run("solve m planted --json"), "u" => 0, format!("[{}]", sandbox.read("u").trim().replace('\n', ",")));
}

#[test]
fn all_lists_the_solutions_or_says_why_there_are_none() {
    let sandbox = sandbox();
    expect!(sandbox.run("solve three twos --all --json"), "solutions" => 0, "[[0,2],[1/2,1/2],[2,0]]");
    expect!(sandbox.run("solve m q --all --json"), "unique" => 0, "true");
    expect!(sandbox.run("solve skew q --all --json"), "status" => 1, "infeasible");
    expect!(sandbox.run("solve none first --all --json"), "status" => 1, "unsolvable");
    expect!(sandbox.run("solve corner first --all --json"), "nonbasic" => 0, "[[0,1]]");
    expect!(sandbox.run("solve corner first --all --json"), "isolated" => 0, "false");
    expect!(sandbox.run("solve m q --all --json --time-limit 0"), "complete" => 3, "false");
    assert!(sandbox.run("solve three twos --all -o u.csv").out.contains("exactly 3 solutions"));
    assert_eq!(sandbox.read("u.csv"), "0,0.5,2\n2,0.5,0\n");
    assert_eq!(sandbox.run("solve m q --all --digits 3").status, 2);
}

#[test]
fn digits_give_decimals_with_a_radius() {
    let sandbox = sandbox();
    let enclosed = sandbox.run("solve m q --digits 3 --json");
    let fields = ["status", "u", "v", "radius"].map(|field| enclosed.with(field).1);
    assert_eq!(fields, ["enclosed", "[0.33333,0.33333]", "[0,0]", "0.00001"]);
    expect!(sandbox.run("solve skew q --digits 3 --json"), "status" => 1, "infeasible");
    assert!(sandbox.run("solve m q").out.contains("u = (0.333333333, 0.333333333)"));
}

#[test]
fn u_is_written_in_every_format_and_reads_back() {
    let sandbox = sandbox();
    for extension in ["txt", "csv", "tex", "mtx", "mat", "npy", "npz"] {
        let outcome = sandbox.run(&format!("solve m q -o u.{extension}"));
        let bytes = std::fs::read(sandbox.path(&format!("u.{extension}"))).unwrap();
        let u = formats::read_vector(&bytes, 2, &Default::default()).unwrap().value;
        assert!(outcome.status == 0 && u.iter().all(|u| fractions::number::to_f64(u) == 1.0 / 3.0), "{extension}");
        assert_eq!(u[0] == ratio(1, 3), !outcome.err.contains("rounds 2 of the entries"));
    }
    assert_eq!(sandbox.run("solve m q -o -").out, "1/3\n1/3\n");
    assert!(sandbox.run("solve m q -o q").err.contains("overwrite") && sandbox.run("solve m q -o u.doc").status == 2);
    assert!(sandbox.run("solve skew q -o u.txt").err.contains("not written") && sandbox.read("u.txt") == "1/3\n1/3\n");
}

#[test]
fn a_sparse_problem_past_the_order_limit_is_read_and_summed_up() {
    let order = 4500;
    let entries: String = (1..=order).map(|i| format!("{i} {i} 3\n{i} {} -1\n", i % order + 1)).collect();
    let matrix = format!("%%MatrixMarket matrix coordinate integer general\n{order} {order} {}\n{entries}", 2 * order);
    let sandbox = Sandbox::with(&[("m.mtx", &matrix), ("q", &"-1\n".repeat(order))]);
    for flags in ["", " --digits 20", " --all"] {
        let outcome = sandbox.run(&format!("solve m.mtx q -o u.npy{flags}"));
        assert!(
            outcome.status == 0 && outcome.out.contains("u = (0.5, 0.5, ") && outcome.out.len() < 600,
            "{}",
            outcome.out
        );
    }
    expect!(sandbox.run("solve m.mtx u.npy --json"), "status" => 0, "solved");
}

#[test]
fn a_steep_instance_is_written_and_traced_from_its_start() {
    let sandbox = sandbox();
    sandbox.run("generate handicap --n 12 --kappa 1e4 -o h.txt");
    assert_eq!(sandbox.run("instance h.txt --kind steep -o hq --matrix steep.txt --answer start").status, 0);
    let solved = sandbox.run("solve steep.txt hq --method predictor-corrector --start start --trace trace.csv --json");
    assert!((9990.0..10_001.0).contains(&solved.with("largest_kappa").1.parse::<f64>().unwrap()));
    assert_eq!(sandbox.read("trace.csv").lines().count() - 1, solved.with("iterations").1.parse::<usize>().unwrap());
    expect!(sandbox.run("handicap steep.txt --kappa 10001 --json"), "verdict" => 0, "yes");
    assert!(sandbox.run("solve m q --trace t.csv").err.contains("need --method predictor-corrector"));
    assert!(sandbox.run("solve m q --method predictor-corrector --start q").err.contains("fails at index 1"));
    assert!(sandbox.run("instance m --kind steep --matrix out.txt").err.contains("no direction can be steep"));
    assert!(sandbox.run("instance m --kind steep").status == 2 && sandbox.run("instance m --bends 2").status == 2);
}
