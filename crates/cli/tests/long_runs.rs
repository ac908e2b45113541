//! Checkpoints and splits, under signals, damage and repetition.
#![cfg(unix)]

mod common;

use common::{Outcome, Sandbox};
use std::fs;
use std::process::Command;

/// `[0 A; -B 0]` for a Pascal matrix A and a B with the same signs of minors, unless it is flawed.
fn bipartite(half: usize, is_flawed: bool) -> String {
    let pascal = |i: usize, j: usize| (1..=i).fold(1, |value, k| value * (j + k) / k) as i64;
    let entry = |i: usize, j: usize| match (i.checked_sub(half), j.checked_sub(half)) {
        (None, Some(j)) => pascal(i, j),
        (Some(i), None) => 2 * i64::from(is_flawed && i + j == 2 * half - 2) - pascal(i, j) - i64::from(i + j == 0),
        _ => 0,
    };
    fractions::Matrix::from_fn(2 * half, entry).to_string()
}

fn sandbox() -> Sandbox {
    Sandbox::with(&[("yes", &bipartite(8, false)), ("no", &bipartite(8, true))])
}

#[test]
fn kills_at_any_moment_change_neither_the_verdict_nor_the_certificate() {
    let sandbox = Sandbox::with(&[("yes", &bipartite(10, false))]);
    let command = "check yes --json --checkpoint saved --certificate proof --save-every 0.002";
    let mut kills_in_mid_search = 0;
    for round in 0..12 {
        let before = fs::read(sandbox.path("saved")).ok();
        let mut child = sandbox.command(command).spawn().unwrap();
        while fs::read(sandbox.path("saved")).ok() == before && child.try_wait().unwrap().is_none() {}
        std::thread::sleep(std::time::Duration::from_micros(300 * round));
        child.kill().unwrap();
        let was_killed = child.wait().unwrap().code().is_none();
        // A tree that has begun and not ended has several open nodes, each with its share.
        kills_in_mid_search += usize::from(was_killed && sandbox.read("saved").matches("share").count() > 1);
    }
    assert!(kills_in_mid_search > 0, "every run ended before its kill, or was killed before its tree began");
    expect!(sandbox.run(command), "verdict" => 0, "yes");
    expect!(sandbox.run("verify yes proof --json"), "status" => 0, "verified");
    expect!(sandbox.run(command), "nodes" => 0, "0");
}

#[test]
fn a_signal_saves_the_search_and_gives_undecided() {
    let sandbox = Sandbox::with(&[("endless", &bipartite(20, false))]);
    for signal in ["-INT", "-TERM"] {
        let _ = fs::remove_file(sandbox.path("saved"));
        let child = sandbox.command("check endless --json --checkpoint saved --save-every 0.01").spawn().unwrap();
        while fs::read_to_string(sandbox.path("saved")).map_or(true, |text| text.matches("share").count() < 2) {}
        Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())]).status().unwrap();
        expect!(Outcome::from(child.wait_with_output().unwrap()), "verdict" => 3, "undecided");
        expect!(sandbox.run("check endless --json --checkpoint saved --time-limit 0.05"), "verdict" => 3, "undecided");
    }
}

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused_and_left_alone() {
    let sandbox = sandbox();
    expect!(sandbox.run("check no --json --checkpoint saved"), "verdict" => 1, "no");
    expect!(sandbox.run("check no --json --checkpoint saved --certificate proof"), "verdict" => 1, "no");
    let good = sandbox.read("saved");
    let cases = [
        ("yes", good.clone(), "another matrix"),
        ("no --property p0", good.clone(), "--property sufficient"),
        ("no", good[..good.len() / 2].into(), "damaged"),
        ("no", good.replacen("false", "true", 1), "damaged"),
        ("no", good.replacen(" 1\n", " 99\n", 1), "version \"99\""),
        ("no", "my notes".into(), "not a suffmat checkpoint"),
    ];
    for (words, text, cause) in cases {
        fs::write(sandbox.path("saved"), &text).unwrap();
        let outcome = sandbox.run(&format!("check {words} --checkpoint saved"));
        assert!(outcome.status == 2 && outcome.err.contains(cause) && sandbox.read("saved") == text, "{}", outcome.err);
    }
}

#[test]
fn merge_says_yes_only_when_every_part_is_finished() {
    let sandbox = sandbox();
    expect!(sandbox.run("split yes --parts 4 -o job --json"), "verdict" => 0, "undecided");
    assert_eq!((sandbox.run("split yes --parts 4 -o job").status, sandbox.run("work job --part 5").status), (2, 2));
    let twice = ["work job --part 2", "work job --part 2"].map(|words| sandbox.command(words).spawn().unwrap());
    assert!(twice.into_iter().all(|child| child.wait_with_output().unwrap().status.success()));
    expect!(sandbox.run("merge job --json"), "missing" => 3, "[1,3,4]");
    assert!(
        sandbox
            .command("work job")
            .envs([("SLURM_PROCID", "0"), ("SLURM_NTASKS", "2")])
            .output()
            .unwrap()
            .status
            .success()
    );
    expect!(sandbox.run("merge job --json"), "missing" => 3, "[4]");

    fs::copy(sandbox.path("job/part-3.checkpoint"), sandbox.path("job/part-4.checkpoint")).unwrap();
    assert!(sandbox.run("merge job").err.contains("another part"));
    fs::remove_file(sandbox.path("job/part-4.checkpoint")).unwrap();
    sandbox.run("work job --part 4");
    expect!(sandbox.run("merge job --json --certificate proof"), "verdict" => 0, "yes");
    expect!(sandbox.run("verify yes proof --json"), "status" => 0, "verified");

    let whole = sandbox.read("proof");
    fs::write(sandbox.path("job/part-1.checkpoint.proof"), "").unwrap();
    assert!(sandbox.run("merge job --certificate proof").status == 2 && sandbox.read("proof") == whole);
}

#[test]
fn a_witness_in_one_part_ends_the_others() {
    let sandbox = sandbox();
    sandbox.run("split no --parts 3 -o job");
    (1..=3).for_each(|part| assert_eq!(sandbox.run(&format!("work job --part {part}")).status, 0));
    expect!(sandbox.run("merge job --json --certificate proof"), "verdict" => 1, "no");
    expect!(sandbox.run("verify no proof --json"), "status" => 0, "verified");
    fs::remove_file(sandbox.path("job/part-1.checkpoint")).unwrap();
    expect!(sandbox.run("work job --part 1 --json"), "nodes" => 0, "0");
}

#[test]
fn a_split_that_finds_the_witness_itself_cannot_turn_into_yes() {
    let sandbox = Sandbox::with(&[("no", "-1")]);
    sandbox.run("split no --parts 1 -o job");
    fs::remove_file(sandbox.path("job/refuted")).unwrap();
    sandbox.run("work job --part 1");
    expect!(sandbox.run("merge job --json"), "verdict" => 1, "no");
}

#[test]
fn the_slurm_script_keeps_an_odd_folder_name_as_text() {
    let (sandbox, name) = (sandbox(), "it's\n$(false)`false`");
    assert!(sandbox.command("split yes --parts 1 -o").arg(name).output().unwrap().status.success());
    let script =
        Command::new("sh").arg(sandbox.path(name).join("run.sbatch")).env("SLURM_ARRAY_TASK_ID", "1").output().unwrap();
    assert!(script.status.success() && sandbox.command("merge").arg(name).output().unwrap().status.success());
}

#[test]
fn the_slurm_script_stays_within_the_default_array_size() {
    let sandbox = Sandbox::with(&[("m", "1")]);
    sandbox.run("split m --parts 1002 -o job");
    assert!(sandbox.read("job/run.sbatch").contains("--array=1-1000\n"));
    let task = Command::new("sh").arg(sandbox.path("job/run.sbatch")).env("SLURM_ARRAY_TASK_ID", "2").output().unwrap();
    assert!(Outcome::from(task).out.contains("parts 2,1002 of 1002: finished"));
    assert!(sandbox.run("merge job").out.contains("--array=1,3-1000\n"));
}

#[test]
fn what_version_one_stored_still_opens() {
    let sandbox = Sandbox::with(&[]);
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/v1/.");
    assert!(Command::new("cp").arg("-R").arg(stored).arg(sandbox.path("")).status().unwrap().success());
    for name in ["reduced", "pruned", "refuted", "handicap"] {
        expect!(sandbox.run(&format!("verify {name}.txt {name}.certificate --json")), "status" => 0, "verified");
    }
    expect!(sandbox.run("check job/matrix.txt --checkpoint saved --certificate proof --json"), "verdict" => 0, "yes");
    expect!(sandbox.run("verify job/matrix.txt proof --json"), "status" => 0, "verified");
    assert!((1..=2).all(|part| sandbox.run(&format!("work job --part {part}")).status == 0));
    expect!(sandbox.run("merge job --certificate proof --json"), "verdict" => 0, "yes");
    expect!(sandbox.run("verify job/matrix.txt proof --json"), "status" => 0, "verified");
}

#[test]
fn certificates_of_version_two_still_verify() {
    let sandbox = Sandbox::with(&[]);
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/v2/.");
    assert!(Command::new("cp").arg("-R").arg(stored).arg(sandbox.path("")).status().unwrap().success());
    for name in ["components", "dominant", "hidden", "nonnegative"] {
        expect!(sandbox.run(&format!("verify {name}.txt {name}.certificate --json")), "status" => 0, "verified");
        // A stored search keeps a proof by structure too.
        expect!(sandbox.run(&format!("check {name}.txt --checkpoint {name}.saved --certificate proof --json")), "verdict" => 0, "yes");
        expect!(sandbox.run(&format!("verify {name}.txt proof --json")), "status" => 0, "verified");
    }
    for name in ["signs", "sectors", "cycle", "reduced", "magnitude"] {
        assert!(sandbox.read(&format!("{name}.certificate")).contains(&format!("\n{name}")));
        expect!(sandbox.run(&format!("verify {name}.txt {name}.certificate --json")), "status" => 0, "verified");
    }
}

#[test]
fn the_searches_and_the_margin_that_the_second_release_stored_still_open() {
    let sandbox = Sandbox::with(&[]);
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/v2/.");
    assert!(Command::new("cp").arg("-R").arg(stored).arg(sandbox.path("")).status().unwrap().success());
    expect!(sandbox.run("verify job/matrix.txt margin.certificate --json"), "status" => 0, "verified");
    expect!(sandbox.run("check job/matrix.txt --checkpoint saved --certificate proof --json"), "verdict" => 0, "yes");
    expect!(sandbox.run("verify job/matrix.txt proof --json"), "status" => 0, "verified");
    assert!((1..=2).all(|part| sandbox.run(&format!("work job --part {part}")).status == 0));
    expect!(sandbox.run("merge job --certificate proof --json"), "verdict" => 0, "yes");
    expect!(sandbox.run("verify job/matrix.txt proof --json"), "status" => 0, "verified");
}

#[test]
fn no_mutation_of_a_checkpoint_is_accepted() {
    let sandbox = Sandbox::with(&[("m", "1 3 0\n0 1 3\n3 0 1\n")]);
    sandbox.run("check m --checkpoint saved");
    let good = fs::read(sandbox.path("saved")).unwrap();
    for at in (0..good.len()).step_by(3) {
        for mutated in [good[..at].to_vec(), [&good[..at], &[!good[at]], &good[at + 1..]].concat()] {
            fs::write(sandbox.path("saved"), mutated).unwrap();
            assert!(
                sandbox.run("check m --checkpoint saved").err.starts_with("suffmat: error: m: checkpoint saved"),
                "byte {at}"
            );
        }
    }
}
