//! Runs the binary on a folder of matrices with known answers.

use crate::process::{measure, suffmat};
use anyhow::{Context, Result, ensure};
use certificate::Property;
use fractions::number::{parse_fraction, to_f64};
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// A folder with an index.tsv, or with folders that have one
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Seconds for each file
    #[arg(long, default_value = "60")]
    time_limit: f64,
    /// The method for check
    #[arg(long, default_value = "auto")]
    method: String,
    /// Skip matrices of a higher order
    #[arg(long, value_name = "N", default_value = "1000000")]
    largest: usize,
    /// Also write each certificate and verify it
    #[arg(long)]
    certificates: bool,
    /// Also solve each problem that has a NAME.q.txt, within any NAME.lower.txt and NAME.upper.txt
    #[arg(long)]
    solve: bool,
}

/// One line of an index.
pub struct Entry {
    pub name: String,
    pub path: PathBuf,
    pub order: usize,
    /// `yes`, `no` or `open`.
    pub sufficient: String,
    /// How its LCP ends: `solved`, `enclosed`, `infeasible` or `open`.
    pub ending: String,
    /// The further properties that the index states.
    labels: Vec<(Property, String)>,
}

pub fn read_index(folder: &Path) -> Result<Vec<Entry>> {
    let index = folder.join("index.tsv");
    let text = fs::read_to_string(&index).with_context(|| format!("cannot read {}", index.display()))?;
    let header: Vec<&str> = text.lines().next().unwrap_or("").split('\t').collect();
    let entry = |(line, number): (&str, usize)| {
        let field = |name: &str| header.iter().zip(line.split('\t')).find(|pair| *pair.0 == name).map(|pair| pair.1);
        let labels = Property::ALL[1..]
            .iter()
            .filter_map(|&property| Some((property, field(property.name())?.into())))
            .collect();
        let read = || {
            Some(Entry {
                name: field("file")?.into(),
                path: folder.join(field("file")?),
                order: field("n")?.parse().ok()?,
                sufficient: field("sufficient")?.into(),
                ending: field("solve").unwrap_or("open").into(),
                labels,
            })
        };
        read().with_context(|| {
            format!("{}, line {number}: the columns file, n and sufficient are needed", index.display())
        })
    };
    text.lines().zip(1..).skip(1).filter(|(line, _)| !line.trim().is_empty()).map(entry).collect()
}

#[derive(Default)]
struct Tally {
    right: usize,
    undecided: usize,
    wrong: usize,
    /// Answers to questions that the index leaves open.
    new: usize,
    seconds: f64,
}

impl Tally {
    /// Counts an answer, and returns the word for it.
    fn count(&mut self, expected: &str, found: &str) -> &'static str {
        let (counter, word) = match found {
            "undecided" => (&mut self.undecided, "undecided"),
            "yes" | "no" if expected == "open" => (&mut self.new, "new"),
            _ if found == expected => (&mut self.right, "right"),
            _ => (&mut self.wrong, "WRONG"),
        };
        *counter += 1;
        word
    }

    fn record(&mut self, name: &str, expected: &str, found: &str, result: &Value) {
        let seconds = result["seconds"].as_f64().unwrap_or(0.0);
        self.seconds += seconds;
        let shown = ["error", "verdict", "status", "upper"].iter().find_map(|key| result[key].as_str()).unwrap_or("");
        println!(
            "{:<10}{name:<56}{seconds:>9.3} s {:>5} MB  {shown}",
            self.count(expected, found),
            result["megabytes"].as_u64().unwrap_or(0)
        );
    }
}

pub fn run(options: &Options) -> Result<()> {
    let mut folders: Vec<PathBuf> = fs::read_dir(&options.folder)
        .with_context(|| format!("cannot read {}", options.folder.display()))?
        .flatten()
        .map(|entry| entry.path())
        .collect();
    folders.retain(|folder| folder.join("index.tsv").exists());
    folders.sort();
    if folders.is_empty() || options.folder.join("index.tsv").exists() {
        folders = vec![options.folder.clone()];
    }
    let (mut tally, scratch) = (Tally::default(), tempfile::tempdir()?);
    for folder in folders {
        for entry in read_index(&folder)?.iter().filter(|entry| entry.order <= options.largest) {
            check_entry(entry, options, &scratch.path().join("certificate"), &mut tally)?;
        }
    }
    for name in ["small.jsonl", "handicap.jsonl"] {
        for (line, number) in fs::read_to_string(options.folder.join(name)).unwrap_or_default().lines().zip(1..) {
            check_line(
                &format!("{name}:{number}"),
                &serde_json::from_str(line)?,
                options,
                &scratch.path().join("matrix"),
                &mut tally,
            )?;
        }
    }
    let Tally { right, undecided, wrong, new, seconds } = tally;
    println!("{right} right, {undecided} undecided, {wrong} wrong, {new} newly decided, in {seconds:.1} s");
    ensure!(wrong == 0, "some answers are wrong");
    Ok(())
}

fn check_entry(entry: &Entry, options: &Options, certificate: &Path, tally: &mut Tally) -> Result<()> {
    let limited = |words: &str| suffmat(&format!("{words} --time-limit {}", options.time_limit));
    let mut check = limited(&format!("check --method {}", options.method));
    if options.certificates {
        check.arg("--certificate").arg(certificate);
    }
    let result = measure(check.arg(&entry.path))?;
    let verdict = result["verdict"].as_str().unwrap_or("error");
    tally.record(&entry.name, &entry.sufficient, verdict, &result);
    if options.certificates && verdict != "undecided" {
        let replay = measure(limited("verify").arg(&entry.path).arg(certificate))?;
        tally.record(
            &format!("{} (certificate)", entry.name),
            "verified",
            replay["status"].as_str().unwrap_or("error"),
            &replay,
        );
    }
    if !entry.labels.is_empty() {
        let result = measure(limited("classify").arg(&entry.path))?;
        let found = entry
            .labels
            .iter()
            .map(|(property, label)| (result["classes"][property.name()].as_str().unwrap_or("error"), label));
        let differing = found
            .filter(|(found, label)| found != label)
            .map(|(found, _)| found)
            .min_by_key(|&found| found == "undecided");
        tally.record(&format!("{} (classes)", entry.name), "same", differing.unwrap_or("same"), &result);
    }
    let q = entry.path.with_extension("q.txt");
    if options.solve && q.exists() {
        let mut command = limited(if entry.ending == "enclosed" { "solve --digits 12" } else { "solve" });
        for side in ["lower", "upper"] {
            let bounds = entry.path.with_extension(format!("{side}.txt"));
            if bounds.exists() {
                command.arg(format!("--{side}")).arg(bounds);
            }
        }
        let result = measure(command.arg(&entry.path).arg(q))?;
        let found = match result["status"].as_str().unwrap_or("error") {
            status if status == entry.ending => "ended",
            "solved" | "infeasible" if entry.ending == "open" => "ended",
            "not-sufficient" if entry.sufficient != "yes" => {
                if entry.ending == "open" {
                    "ended"
                } else {
                    "undecided"
                }
            }
            other => other,
        };
        tally.record(&format!("{} (LCP)", entry.name), "ended", found, &result);
    }
    Ok(())
}

/// A matrix with its classes or its handicap. Only disagreements on classes are printed.
fn check_line(name: &str, case: &Value, options: &Options, file: &Path, tally: &mut Tally) -> Result<()> {
    fs::write(file, case["matrix"].to_string())?;
    if let Some(handicap) = case["handicap"].as_f64() {
        let result = measure(suffmat(&format!("handicap --time-limit {}", options.time_limit)).arg(file))?;
        let end = |key: &str| result[key].as_str().and_then(parse_fraction).map_or(f64::INFINITY, |end| to_f64(&end));
        // The stated values have about nine digits.
        let encloses = end("lower") <= handicap * (1.0 + 1e-8) && end("upper") >= handicap * (1.0 - 1e-8);
        tally.record(
            name,
            "closed",
            if !encloses {
                "missed"
            } else if result["closed"] == true {
                "closed"
            } else {
                "undecided"
            },
            &result,
        );
    }
    let is_tree = matches!(options.method.as_str(), "auto" | "schur" | "race");
    for property in Property::ALL.iter().filter(|property| is_tree || !property.sides().is_empty()) {
        let Some(holds) = case[property.name()].as_bool() else { continue };
        let result =
            measure(suffmat(&format!("check --method {} --property {}", options.method, property.name())).arg(file))?;
        if tally.count(if holds { "yes" } else { "no" }, result["verdict"].as_str().unwrap_or("error")) != "right" {
            println!("{name}: {result}");
        }
    }
    Ok(())
}
