//! Splitting, and the linear algebra back ends.

use super::Options;
use super::engine::quickest;
use super::page::{Page, figure, seconds};
use crate::process::{cargo, measure, run, suffmat, target};
use crate::setup;
use anyhow::{Result, ensure};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Writes what a command prints to a file in `folder`.
pub fn made(folder: &Path, name: &str, command: &mut Command) -> Result<PathBuf> {
    let path = folder.join(name);
    let result = measure(command.arg("-o").arg(&path))?;
    ensure!(result["error"].is_null(), "{result}");
    Ok(path)
}

pub fn generated(folder: &Path, words: &str) -> Result<PathBuf> {
    made(folder, "matrix.txt", &mut suffmat(&format!("generate {words}")))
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
