//! No command destroys an input or one of its own outputs, and every output is what its name says.

#[allow(dead_code)]
mod common;

use common::Sandbox;
use std::collections::BTreeMap;
use std::fs;

const FILES: [(&str, &str); 7] = [
    ("a.txt", "1 0\n4 1\n"),
    ("b.txt", "2 1\n1 2\n"),
    ("w.txt", "1 -2\n"),
    ("c.proof", "1 0\n4 1\n"),
    ("both.m", "A = [1 0; 0 1]; B = [2 0; 0 2];\n"),
    ("problem.m", "M = [1 0; 0 1]; q = [1 2];\n"),
    ("m.dat", "1 0\n0 1\n"),
];

fn contents(sandbox: &Sandbox) -> BTreeMap<String, Option<Vec<u8>>> {
    let entries = fs::read_dir(sandbox.path("")).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).ok())).collect()
}

#[test]
fn a_refused_command_changes_no_file() {
    let sandbox = Sandbox::with(&FILES);
    fs::hard_link(sandbox.path("a.txt"), sandbox.path("linked.proof")).unwrap();
    assert_eq!(sandbox.run("split a.txt --parts 2 -o job").status, 0);
    let before = contents(&sandbox);
    let cases = [
        ("check --certificate a.txt b.txt", "holds a matrix"),
        ("margin --certificate both.m b.txt", "text"),
        ("handicap --certificate w.txt b.txt", "holds a matrix"),
        ("import a.txt w.txt --certificate ./w.txt", "overwrite the input"),
        ("merge job --certificate job/manifest", "overwrite the input"),
        ("check c.proof --checkpoint c", "overwrite the input"),
        ("check b.txt --checkpoint c --certificate new", "holds a matrix"),
        ("check a.txt --checkpoint linked --certificate new", "overwrite the input"),
        ("check a.txt --checkpoint d --certificate d.proof", "different files"),
        ("check a.txt --checkpoint d --certificate ./d", "different files"),
        ("check a.txt --certificate proof.mat", "a certificate is text"),
        ("handicap a.txt --certificate new --rescale new", "different files"),
        ("instance a.txt --kind steep --matrix s.txt --witness w.txt -o w.txt", "overwrite the input"),
        ("instance a.txt -o q.txt --answer job/../q.txt", "different files"),
        ("instance a.txt -o q.txt --answer u.xlsx", "cannot write u.xlsx"),
        ("instance a.txt -o q.txt --answer missing/u.txt", "cannot write missing"),
        ("generate handicap --n 3 --kappa 2 -o new.txt --witness new.txt", "different files"),
        ("generate im --n 3 -o new.txt --recipe missing/m.toml", "cannot write missing"),
        ("solve a.txt w.txt --method predictor-corrector -o t.csv --trace t.csv", "different files"),
        ("solve a.txt w.txt -o w.txt", "overwrite the input"),
        ("export m.dat --format ampl -o m.mod", "overwrite the input"),
        ("convert problem.m problem.m --format txt", "lose what else it holds"),
        ("verify - -", "standard input"),
    ];
    for (command, cause) in cases {
        let outcome = sandbox.run(command);
        assert!(outcome.status == 2 && outcome.err.contains(cause), "{command}: {}", outcome.err);
        assert_eq!(contents(&sandbox), before, "{command}");
    }
    for command in ["check a.txt --certificate proof", "check b.txt --certificate proof", "convert b.txt b.txt"] {
        assert_eq!(sandbox.run(command).status, 0, "{command}");
    }
}

#[test]
fn every_vector_is_written_in_the_format_of_its_name() {
    let sandbox = Sandbox::with(&[("m", "1/4 0\n4 1/8\n")]);
    let starts: [(&str, &[u8]); 5] =
        [("mat", b"MATLAB"), ("npy", b"\x93NUMPY"), ("npz", b"PK"), ("mtx", b"%%Matrix"), ("tex", b"\\begin")];
    let commands = [
        "instance m -o _",
        "instance m --answer _",
        "generate handicap --n 3 --kappa 2 --witness _",
        "solve m q -o _",
        "convert q _",
    ];
    fs::write(sandbox.path("q"), "-1/2 -9\n").unwrap();
    for command in commands {
        assert_eq!(sandbox.run(&command.replace('_', "v.txt")).status, 0, "{command}");
        let expected = sandbox.run("convert v.txt -").out;
        for (extension, start) in starts {
            let name = format!("v.{extension}");
            assert_eq!(sandbox.run(&command.replace('_', &name)).status, 0, "{command}");
            assert!(fs::read(sandbox.path(&name)).unwrap().starts_with(start), "{command} {name}");
            assert_eq!(sandbox.run(&format!("convert {name} -")).out, expected, "{command} {name}");
        }
    }
    assert_eq!(sandbox.run("solve m q --method predictor-corrector --trace t.npy").status, 0);
    assert!(sandbox.run("check t.npy").err.contains("x6, not square"));
}

#[test]
fn a_stopped_split_leaves_nothing_behind() {
    let sandbox = Sandbox::with(&[]);
    assert_eq!(sandbox.run("generate handicap --n 300 --kappa 1000 -o m").status, 0);
    for limit in ["0", "0.02", "0.1"] {
        assert_eq!(sandbox.run(&format!("split m --parts 2 -o job --time-limit {limit}")).status, 3);
        assert_eq!(contents(&sandbox).into_keys().collect::<Vec<_>>(), ["m"]);
    }
}
