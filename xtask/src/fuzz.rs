//! Mutation fuzzing of every parser that the workspace has of its own.
//!
//! It runs in the debug build, so that an arithmetic overflow counts as a failure too. An input
//! that makes a parser panic is saved in `xtask/fuzz-cases`, which the tests replay.

use crate::process::root;
use anyhow::{Result, bail};
use certificate::{Claim, Property};
use construct::{Family, Parameters, Recipe, RecipeLimits};
use engine::Settings;
use formats::{Format, ReadOptions};
use fractions::{Budget, Matrix, Random};
use rayon::prelude::*;
use std::fs;
use std::ops::Range;
use std::path::Path;

const OTHER_SAMPLES: usize = 34;
const TOKENS: [&str; 30] = [
    "0",
    "1",
    "-1",
    "2",
    "4294967295",
    "18446744073709551615",
    "9223372036854775807",
    "1e999999999",
    "/",
    "e",
    ".",
    ",",
    ";",
    "|",
    "\n",
    " ",
    "\t",
    "[",
    "]",
    "{",
    "(",
    "\"",
    "#",
    "%",
    "−",
    "é",
    "...",
    "p-9",
    "defer\n",
    "\0\0\0\0",
];

/// The matrices against which certificates are checked.
fn subjects() -> [Matrix; 3] {
    let joined =
        Matrix::from_rows([[1, 3, 0, 0, 0], [0, 1, 3, 0, 0], [3, 0, 1, 2, 2], [0, 0, -1, 0, 0], [0, 0, -1, 0, 0]]);
    [
        joined,
        Matrix::from_rows([[2, 1, -3], [10, 7, 7], [9, 6, 7]]),
        Matrix::from_rows([[1, 2, 0], [0, 1, 2], [-2, 0, 1]]),
    ]
}

fn files_in(folder: &Path) -> Result<Vec<Vec<u8>>> {
    let mut paths: Vec<_> =
        fs::read_dir(folder)?.flatten().map(|entry| entry.path()).filter(|path| path.is_file()).collect();
    paths.sort();
    Ok(paths.iter().map(fs::read).collect::<Result<_, _>>()?)
}

fn samples() -> Result<Vec<Vec<u8>>> {
    let mut samples = files_in(&root().join("crates/formats/tests/samples"))?;
    samples.extend(files_in(&root().join("crates/formats/tests/inputs"))?);
    let inputs = files_in(&root().join("crates/cli/tests/inputs"))?;
    samples.extend(inputs.into_iter().filter(|bytes| bytes.len() < 6000));
    let pasted = fs::read_to_string(root().join("crates/formats/tests/pasted.txt"))?;
    samples.extend(pasted.split("\n=== ").filter_map(|case| Some(case.split_once('\n')?.1.into())));
    samples.push(fs::read(root().join("crates/construct/tests/every_rule_v1.toml"))?);
    samples.push(Recipe::text_for(&Parameters::new(Family::Im, 5, 1)).into());
    samples.push(b"ok\n\nOptions\n3\n1\n1\n0\n2\n2\n3\n3\n7\n7\n0.5\n0\n-1\n".into());
    samples.push(b"x1 0.5 (obj:0)\nx[3] = -1\nx [*] :=\n1 0.5 2 1\n;\n".into());
    let mut options = handicap::Options::default();
    options.keeps_proof = true;
    for matrix in subjects() {
        samples.extend(
            [Format::Mat, Format::Npy, Format::Npz, Format::MatrixMarket]
                .iter()
                .flat_map(|&format| formats::encode(&matrix, format))
                .map(|encoded| encoded.bytes),
        );
        for (&property, settings) in Property::ALL.iter().zip(Settings::EAGER.iter().cycle()) {
            let mut file = Vec::new();
            engine::certify(&matrix, property, *settings, &mut file, &Budget::unlimited())?;
            samples.push(file);
        }
        for settings in (0..32).map(|row| Settings::eager_with_methods(!(1 << row))) {
            let mut file = Vec::new();
            engine::certify(&matrix, Property::Sufficient, settings, &mut file, &Budget::unlimited())?;
            samples.push(file);
        }
        let mut file = Vec::new();
        handicap::enclose(&matrix, &options, &Budget::unlimited()).write_certificate(&mut file, &matrix)?;
        samples.push(file);
    }
    Ok(samples)
}

fn mutate(random: &mut Random, samples: &[Vec<u8>]) -> Vec<u8> {
    // The last samples, which are for the other parsers, get as many turns as the many matrix files.
    let first = if random.chance(50) { samples.len() - OTHER_SAMPLES } else { 0 };
    let mut bytes = samples[first + random.below(samples.len() - first)].clone();
    for _ in 0..random.between(1, 4) {
        let start = random.below(bytes.len() + 1);
        let span = start..bytes.len().min(start + [0, 1, 1, 2, 4, 30][random.below(6)]);
        let other = &samples[random.below(samples.len())];
        let replacement: Vec<u8> = match random.below(6) {
            0 => Vec::new(),
            1 => span.clone().map(|_| [0, 1, 0x7f, 0xff, random.below(256) as u8][random.below(5)]).collect(),
            2 => other[random.below(other.len())..].iter().take(random.below(24)).copied().collect(),
            3 => bytes[span.clone()].repeat(2 + random.below(20)),
            _ => TOKENS[random.below(TOKENS.len())].into(),
        };
        bytes.splice(span, replacement);
    }
    bytes.truncate(if random.chance(10) { random.below(bytes.len() + 1) } else { usize::MAX });
    bytes
}

/// Gives the input to every parser. Only a panic, or an accepted falsehood, is a failure.
fn exercise(bytes: &[u8], subjects: &[Matrix]) {
    let (mut options, budget) = (ReadOptions::default(), &Budget::unlimited().with_check_limit(200_000));
    (options.limits.order, options.limits.unpacked) = (40, 1 << 20);
    (options.large_sparse, options.limits.nonzeros) = (bytes.len().is_multiple_of(2), 5000);
    let _ = (formats::read_matrix(bytes, &options), formats::read_vector(bytes, 3, &options));
    let _ = (formats::read_problem(bytes, None, &options), formats::read_any_vector(bytes, &options));
    let text = String::from_utf8_lossy(bytes);
    let _ = nlp::read_solution(&text, 3);
    let limits = RecipeLimits { order: 14, digits: 100, ..RecipeLimits::default() };
    let _ = Recipe::parse(&text).and_then(|recipe| {
        recipe.build(&limits, &|matrix, property| decide::check(matrix, property, decide::Method::Auto, budget).verdict)
    });
    for matrix in subjects {
        let _ = certificate::verify(matrix, bytes, budget);
        // A fresh checksum lets the damage through to the rules themselves.
        let Some((_, claim)) = text.split_once("\nclaim ") else {
            continue;
        };
        let (first, body) = claim.split_once('\n').unwrap_or_default();
        let stated = match first.split_once(' ').and_then(|(name, _)| Property::from_name(name)) {
            Some(property) if first.ends_with("yes") => Claim::Holds(property),
            Some(property) => Claim::Fails(property),
            None => Claim::Handicap(0.into(), Some(2.into())),
        };
        let body = body.rsplit_once("end ").map_or(body, |parts| parts.0);
        let body = if first.starts_with("handicap") {
            format!("witness\n{}", body.split_once('\n').unwrap_or_default().1)
        } else {
            body.into()
        };
        let mut sealed = Vec::new();
        certificate::write_proof(&mut sealed, matrix, &stated, body.as_bytes()).expect("a vector takes any bytes");
        if let Ok(claim @ (Claim::Holds(property) | Claim::Fails(property))) =
            certificate::verify(matrix, &sealed[..], budget)
        {
            assert_eq!(oracle::classes(matrix).named(property.name()), claim == Claim::Holds(property));
        }
    }
}

pub fn run(seeds: Range<u64>) -> Result<()> {
    let (samples, subjects, count) = (samples()?, subjects(), seeds.end - seeds.start);
    let fails = |bytes: &Vec<u8>| {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| exercise(bytes, &subjects))).is_err()
    };
    let failure = seeds
        .into_par_iter()
        .map(|seed| (seed, mutate(&mut Random::new(seed), &samples)))
        .find_any(|(_, bytes)| fails(bytes));
    if let Some((seed, bytes)) = failure {
        let path = root().join(format!("xtask/fuzz-cases/{seed}"));
        fs::write(&path, bytes)?;
        bail!("a parser failed on the input saved as {}", path.display());
    }
    println!("{count} mutated inputs caused no panic");
    Ok(())
}

#[test]
fn the_cases_found_and_a_quick_sample_cause_no_panic() {
    let cases = files_in(&root().join("xtask/fuzz-cases")).unwrap();
    assert!(!cases.is_empty());
    cases.iter().for_each(|bytes| exercise(bytes, &subjects()));
    run(0..10_000).unwrap();
}
