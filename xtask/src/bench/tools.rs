//! The handicap, the LCP solver, splitting, and the linear algebra back ends.

use super::Options;
use super::engine::quickest;
use super::page::{Axes, Page, figure, seconds};
use crate::process::{cargo, measure, root, run, suffmat, target};
use crate::setup;
use anyhow::{Result, ensure};
use arithmetic::Rational;
use arithmetic::number::parse_fraction;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Writes what a command prints to a file in `folder`.
fn made(folder: &Path, name: &str, command: &mut Command) -> Result<PathBuf> {
    let path = folder.join(name);
    let result = measure(command.arg("-o").arg(&path))?;
    ensure!(result["error"].is_null(), "{result}");
    Ok(path)
}

fn generated(folder: &Path, words: &str) -> Result<PathBuf> {
    made(folder, "matrix.txt", &mut suffmat(&format!("generate {words}")))
}

pub fn handicap(options: &Options, page: &mut Page) -> Result<()> {
    let (limit, scratch) = (options.limit(3.0, 600.0), tempfile::tempdir()?);
    let enclose = |name: String, file: &Path, tolerance: &str| {
        let result = measure(suffmat(&format!("handicap --tolerance {tolerance} --time-limit {limit}")).arg(file))?;
        // Seven decimals, rounded outward.
        let end = |key: &str| {
            let Some(scaled) =
                result[key].as_str().and_then(parse_fraction).map(|end| end * Rational::from(10_000_000))
            else {
                return "inf".into();
            };
            let digits = format!("{:0>8}", if key == "upper" { scaled.ceil() } else { scaled.floor() }.to_string());
            format!("{}.{}", &digits[..digits.len() - 7], &digits[digits.len() - 7..])
        };
        let time = (result["closed"] == true).then(|| seconds(&result));
        anyhow::Ok((
            vec![name, tolerance.into(), time.map_or(format!("> {limit}"), figure), end("lower"), end("upper")],
            time,
        ))
    };
    let (mut rows, mut series) = (Vec::new(), Vec::new());
    for (name, tolerance) in [("shifted/n010.txt", "1e-6"), ("shifted/n020.txt", "1e-3")]
        .into_iter()
        .filter(|case| options.corpus.join(case.0).exists())
    {
        rows.push(enclose(format!("corpus `{name}`"), &options.corpus.join(name), tolerance)?.0);
    }
    for seed in 1..=3 {
        series.push((format!("seed {seed}"), Vec::new()));
        for order in (2..=20).map(|half| 2 * half) {
            let (row, time) = enclose(
                format!("shifted, order {order}, seed {seed}"),
                &generated(scratch.path(), &format!("shifted --n {order} --seed {seed}"))?,
                "1e-6",
            )?;
            rows.push(row);
            let Some(time) = time else { break };
            series[seed - 1].1.push((f64::from(order), time.log10()));
        }
    }
    page.say("`suffmat handicap` on all cores, with every upper end proved. A seed drops out at its first time-out.");
    page.plot(
        "handicap",
        Axes {
            title: "Closing the handicap of a barely P random matrix to 1e-6",
            labels: ["order", "seconds"],
            is_log: [false, true],
        },
        &series,
    )?;
    page.table("handicap", &["Matrix", "Tolerance", "Time", "Lower", "Upper"], &rows)
}

fn solve(folder: &Path, matrix: &Path, kind: &str, method: &str) -> Result<Value> {
    let q = made(folder, "q.txt", suffmat(&format!("instance --kind {kind}")).arg(matrix))?;
    measure(suffmat(&format!("solve --time-limit 120 --method {method}")).arg(matrix).arg(q))
}

pub fn lcp(options: &Options, page: &mut Page) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let mut rows = Vec::new();
    let mut iterations = |words: String, kappa: String| {
        let result = solve(scratch.path(), &generated(scratch.path(), &words)?, "interior", "ipm")?;
        let met = result["largest_kappa"].as_f64().map_or("-".into(), |kappa| format!("{kappa:.2e}"));
        rows.push(vec![
            format!("`{words}`"),
            kappa,
            result["iterations"].to_string(),
            met,
            result["pivots"].to_string(),
            figure(seconds(&result)),
            result["status"].as_str().unwrap_or("error").into(),
        ]);
        anyhow::Ok(result["iterations"].as_f64().unwrap_or(0.0))
    };
    let (mut by_order, mut by_handicap) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
    for order in options
        .pick(&[10, 20, 30, 50, 100][..], &[10, 20, 30, 50, 75, 100, 150, 200])
        .iter()
        .map(|&order| f64::from(order))
    {
        let exponent = (2.0 * order - 8.0) * 2f64.log10();
        let count = iterations(format!("csizmadia --n {order}"), format!("1e{exponent:.1}"))?;
        by_order[0].push((order, count));
        by_handicap[0].extend((exponent < 60.0).then_some((exponent, count)));
        by_order[1].push((order, iterations(format!("handicap --n {order} --kappa 1e6"), "1e6".into())?));
    }
    for exponent in [0, 3, 6, 9, 12, 20, 30, 45, 60] {
        by_handicap[1].push((
            f64::from(exponent),
            iterations(format!("handicap --n 50 --kappa 1e{exponent}"), format!("1e{exponent}"))?,
        ));
    }
    page.say("`solve --method ipm` with q = e - Me, from u = v = e where doubles can hold that point. Every answer is finished and checked exactly. Where the handicap outgrows doubles, the count ends when the method stalls.");
    let named = |series: [Vec<(f64, f64)>; 2], second: &str| {
        ["Csizmadia".to_string(), second.into()].into_iter().zip(series).collect::<Vec<_>>()
    };
    page.plot(
        "lcp-order",
        Axes { title: "Iterations against order", labels: ["order", "iterations"], is_log: [false; 2] },
        &named(by_order, "prescribed handicap 1e6"),
    )?;
    page.plot(
        "lcp-handicap",
        Axes { title: "Iterations against handicap", labels: ["handicap", "iterations"], is_log: [true, false] },
        &named(by_handicap, "prescribed handicap, order 50"),
    )?;
    page.table("lcp", &["Matrix", "Handicap", "Iterations", "Largest κ met", "Exact pivots", "Time", "Status"], &rows)?;

    let mut rows = Vec::new();
    for (name, matrix) in [
        ("`im/su_700_01`", root().join("datasets/im/su_700_01.toml")),
        ("`handicap --n 700 --kappa 1000`", generated(scratch.path(), "handicap --n 700 --kappa 1000")?),
    ] {
        for kind in ["interior", "planted", "degenerate"] {
            let result = solve(scratch.path(), &matrix, kind, "auto")?;
            rows.push(vec![
                name.into(),
                kind.into(),
                figure(seconds(&result)),
                result["iterations"].to_string(),
                result["status"].as_str().unwrap_or("error").into(),
            ]);
        }
    }
    page.say("Order 700, by `solve --method auto`, reading included.");
    page.table("lcp-700", &["Matrix", "q", "Time", "Iterations", "Status"], &rows)
}

pub fn split(options: &Options, page: &mut Page) -> Result<()> {
    let (scratch, parts) = (tempfile::tempdir()?, options.pick(8, 64));
    let words = options.pick("shifted --n 90 --seed 1", "shifted --n 130 --seed 2");
    let matrix = generated(scratch.path(), words)?;
    // A round is the single run, the splitting and then each part. A part is too short to even out the machine's load.
    let round = |name: &str| {
        let folder = scratch.path().join(name);
        let mut results = vec![
            measure(suffmat("check --threads 1").arg(&matrix))?,
            measure(suffmat(&format!("split --threads 1 --parts {parts} -o")).arg(&folder).arg(&matrix))?,
        ];
        for part in 1..=parts {
            results.push(measure(suffmat(&format!("work --threads 1 --part {part}")).arg(&folder))?);
        }
        ensure!(measure(suffmat("merge").arg(&folder))?["verdict"] == "yes", "the parts should add up to yes");
        Ok(results)
    };
    let pairs = round("first")?.into_iter().zip(round("second")?);
    let quicker: Vec<Value> = pairs.map(|(a, b)| if seconds(&a) <= seconds(&b) { a } else { b }).collect();
    let (whole, cut, results) = (&quicker[0], &quicker[1], &quicker[2..]);
    let (total, largest) = (results.iter().map(seconds).sum::<f64>(), results.iter().map(seconds).fold(0.0, f64::max));
    let counts = || results.iter().filter_map(|result| result["nodes"].as_u64());
    let (nodes, most_nodes) = (counts().sum::<u64>(), counts().max().unwrap_or(0));
    page.say(&format!("`generate {words}` in {parts} parts, each process on one thread, and each time the quicker of two. The parts keep their proofs, and the single run keeps none."));
    let rows = [
        ("One run", format!("{} ({} nodes)", figure(seconds(whole)), whole["nodes"])),
        ("Splitting", figure(seconds(cut))),
        ("All parts together", format!("{} ({nodes} nodes)", figure(total))),
        ("Largest part", figure(largest)),
        ("Splitting and parts, over one run", figure((seconds(cut) + total) / seconds(whole))),
        ("Largest part, over the mean", figure(largest / total * f64::from(parts))),
        ("The same in nodes", figure(most_nodes as f64 / nodes as f64 * f64::from(parts))),
    ];
    page.table("split", &["Measure", "Value"], &rows.map(|(name, value)| vec![name.into(), value]))
}

pub fn backends(options: &Options, page: &mut Page) -> Result<()> {
    if !setup::is_installed(setup::OPENBLAS) || !options.full && options.only.is_empty() {
        page.say("Skipped: this needs OpenBLAS, and a second build that only `--full` or `--only lapack` makes.");
        return Ok(());
    }
    let scratch = tempfile::tempdir()?;
    // The second binary is installed apart, so that the first stays as it is.
    run(cargo("install --quiet --locked --path crates/cli --features lapack --target-dir")
        .arg(target().join("lapack"))
        .arg("--root")
        .arg(scratch.path()))?;
    let make = |name, words: &str| made(scratch.path(), name, &mut suffmat(&format!("generate {words}")));
    let (small, large) =
        (make("small.txt", "handicap --n 200 --kappa 1000")?, make("large.txt", "handicap --n 700 --kappa 1000")?);
    let mut rows = Vec::new();
    for (name, words, files) in
        [("Scaling, order 200", "check", vec![&small]), ("Scaling, order 700", "check", vec![&large])]
    {
        let mut lapack = Command::new(scratch.path().join("bin/suffmat"));
        // Variables that pin OpenBLAS to an older kernel would make the comparison unfair.
        lapack
            .arg("--json")
            .args(words.split(' '))
            .args(&files)
            .env_remove("OPENBLAS_CORETYPE")
            .env_remove("OPENBLAS_L2_SIZE");
        let (pure, lapack) =
            (quickest(2, || measure(suffmat(words).args(&files)))?, quickest(2, || measure(&mut lapack))?);
        rows.push(vec![name.into(), figure(seconds(&pure)), figure(seconds(&lapack))]);
    }
    page.say(
        "Whole commands on `generate handicap --kappa 1000`, exact confirmation included; the quicker of two runs.",
    );
    page.table("lapack", &["Task", "Default (nalgebra)", "`lapack` (OpenBLAS)"], &rows)
}
