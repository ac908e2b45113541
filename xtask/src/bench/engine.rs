//! The engine against its peers, and how far it reaches.

use super::page::{Axes, Page, figure, is_decided, seconds, timing};
use super::{Options, baseline};
use crate::conformance::read_index;
use crate::process::{measure, succeeds, suffmat};
use crate::setup::tool;
use anyhow::{Result, ensure};
use arithmetic::{Budget, number::to_f64};
use certificate::Verdict;
use construct::{Family, Parameters};
use serde_json::Value;
use std::cell::Cell;
use std::time::{Duration, Instant};

/// The quickest of several runs, which is the one least disturbed by other load.
pub fn quickest(runs: usize, mut run: impl FnMut() -> Result<Value>) -> Result<Value> {
    let results = (0..runs).map(|_| run()).collect::<Result<Vec<_>>>()?;
    Ok(results.into_iter().min_by(|a, b| seconds(a).total_cmp(&seconds(b))).unwrap_or_default())
}

pub fn kernel(options: &Options, page: &mut Page) -> Result<()> {
    let (scratch, runs) = (tempfile::tempdir()?, options.pick(3, 8));
    let mut file = options.corpus.join("shifted/n030.txt");
    let source = if file.exists() {
        "the corpus's `shifted/n030.txt`"
    } else {
        "`generate shifted --n 30`, as the corpus is not here"
    };
    if !file.exists() {
        file = scratch.path().join("n030.txt");
        measure(suffmat("generate shifted --n 30 -o").arg(&file))?;
    }
    let matrix = formats::read_matrix(&std::fs::read(&file)?, &Default::default())?.value;
    let doubles: Vec<Vec<f64>> = matrix.view().rows().into_iter().map(|row| row.iter().map(to_f64).collect()).collect();
    let plain = || {
        let started = Instant::now();
        ensure!(baseline::is_p(&doubles), "the matrix should be P");
        Ok(serde_json::json!({"seconds": started.elapsed().as_secs_f64()}))
    };
    let bare = |threads: usize| measure(suffmat(&format!("check --method schur --threads {threads}")).arg(&file));
    // Taking turns exposes the three to the same changes in the machine's load.
    let rounds = (0..runs).map(|_| Ok([plain()?, bare(1)?, bare(2)?])).collect::<Result<Vec<_>>>()?;
    let best = |at: usize| {
        rounds
            .iter()
            .map(|round| &round[at])
            .min_by(|a, b| seconds(a).total_cmp(&seconds(b)))
            .cloned()
            .unwrap_or_default()
    };
    let plain = best(0);
    let results = [
        ("Tsatsomeros–Li, plain doubles, 1 thread", best(0)),
        ("`--method schur`, 1 thread", best(1)),
        ("`--method schur`, 2 threads", best(2)),
    ];
    let row = |(name, result): &(&str, Value)| {
        let memory = result["megabytes"].as_u64().map_or("-".into(), |megabytes| megabytes.to_string());
        vec![
            name.to_string(),
            figure(seconds(result)),
            figure(seconds(result) * 1e9 / 2f64.powi(30)),
            figure(seconds(&plain) / seconds(result)),
            memory,
        ]
    };
    page.say(&format!("All 2^30 principal minors of {source}; the quickest of {runs} runs each, taken in turns. The baseline is `xtask/src/bench/baseline.rs`."));
    page.table(
        "kernel",
        &["Program", "Time", "ns a minor", "Speed-up", "MB"],
        &results.iter().map(row).collect::<Vec<_>>(),
    )?;

    let mut rows = Vec::new();
    for name in
        ["bipartite/n020.txt", "bipartite/n024.txt"].into_iter().filter(|name| options.corpus.join(name).exists())
    {
        let result = measure(suffmat("check --method schur").arg(options.corpus.join(name)))?;
        rows.push(vec![
            name.into(),
            figure(seconds(&result)),
            result["nodes"].to_string(),
            result["megabytes"].to_string(),
        ]);
    }
    page.say("The exact path, on all cores. Every pivot in these is at a zero diagonal entry.");
    page.table("exact-path", &["File", "Time", "Nodes", "MB"], &rows)
}

pub fn corpus(options: &Options, page: &mut Page) -> Result<()> {
    let Ok(entries) = read_index(&options.corpus) else {
        page.say("Skipped: the corpus is not here.");
        return Ok(());
    };
    let has_z3 = succeeds({
        let mut probe = tool("python", "-c");
        probe.arg("import z3");
        probe
    });
    page.say(match has_z3 {
        true => "`check` on all cores, reading included, beside z3 on one, whose time counts solving only. The encoding is in `xtask/peers/z3_check.py`.",
        false => "z3 is skipped, as it is not installed; `cargo xtask test` installs it.",
    });
    let mut rows = Vec::new();
    for entry in entries {
        let check = || measure(suffmat("check --time-limit 600").arg(&entry.path));
        let first = check()?;
        let ours = if seconds(&first) < 1.0 { quickest(3, check)? } else { first };
        ensure!(ours["verdict"] == *entry.sufficient, "{} is not decided rightly", entry.name);
        // In a full run z3 gets long enough to show whether it is ten times slower.
        let limit = options.limit(0.5, 60.0).max(options.pick(0.0, 12.0 * seconds(&ours)));
        let theirs = has_z3
            .then(|| {
                measure(
                    tool("python", &format!("xtask/peers/z3_check.py {limit}")).arg(std::path::absolute(&entry.path)?),
                )
            })
            .transpose()?;
        ensure!(
            theirs.as_ref().is_none_or(|theirs| !is_decided(theirs) || theirs["verdict"] == ours["verdict"]),
            "z3 disagrees on {}",
            entry.name
        );
        let ratio = |theirs: &Value| {
            if is_decided(theirs) {
                figure(seconds(theirs) / seconds(&ours))
            } else {
                format!("> {}", figure(limit / seconds(&ours)))
            }
        };
        let peer = theirs.map_or(["-".into(), "-".into()], |theirs| [timing(&theirs, limit), ratio(&theirs)]);
        rows.push(
            [entry.name, entry.sufficient, figure(seconds(&ours)), ours["megabytes"].to_string()]
                .into_iter()
                .chain(peer)
                .collect(),
        );
    }
    page.table("corpus", &["File", "Sufficient", "suffmat", "MB", "z3", "Ratio"], &rows)
}

pub fn reach(options: &Options, page: &mut Page) -> Result<()> {
    let (limit, seeds) = (options.limit(5.0, 600.0), [1, 2, 3]);
    page.say("The time of `auto` to prove that `generate shifted --n N --seed S` is a P-matrix, on all cores, with the nodes in brackets. A seed drops out at its first time-out.");
    let mut series: Vec<_> = seeds.iter().map(|seed| (format!("seed {seed}"), Vec::new())).collect();
    let (mut is_running, mut rows) = ([true; 3], Vec::new());
    for order in (2..).map(|tens| 10 * tens) {
        let mut row = vec![order.to_string()];
        for (at, seed) in seeds.into_iter().enumerate() {
            let found = is_running[at].then(|| last_proof(order, seed, limit));
            row.push(found.map_or("-".into(), |found| {
                found.map_or(format!("> {limit}"), |(time, nodes)| format!("{} ({nodes})", figure(time)))
            }));
            series[at].1.extend(found.flatten().map(|(time, _)| (order as f64, time.log10())));
            is_running[at] = found.flatten().is_some();
        }
        eprintln!("{}", row.join("  "));
        rows.push(row);
        if !is_running.contains(&true) {
            break;
        }
    }
    page.table("reach", &["Order", "Seed 1", "Seed 2", "Seed 3"], &rows)?;
    page.plot(
        "reach",
        Axes { title: "Proving a barely P random matrix", labels: ["order", "seconds"], is_log: [false, true] },
        &series,
    )
}

/// The generator bisects on the shift, so its last "yes" is the proof for the matrix that it returns.
fn last_proof(order: usize, seed: u64, limit: f64) -> Option<(f64, u64)> {
    let last = Cell::new(None);
    let generated = construct::generate(&Parameters::new(Family::Shifted, order, seed), &|matrix, property| {
        let started = Instant::now();
        let decision = decide::check(
            matrix,
            property,
            decide::Method::Auto,
            &Budget::unlimited().with_time_limit(Duration::from_secs_f64(limit)),
        );
        if decision.verdict == Verdict::Yes {
            last.set(Some((started.elapsed().as_secs_f64(), decision.explanation.nodes())));
        }
        decision.verdict
    });
    generated.ok().and(last.get())
}
