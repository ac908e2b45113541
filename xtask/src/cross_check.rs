//! Every method against the brute-force oracle, on seeded matrices rich in zero minors.

use anyhow::{Result, bail, ensure};
use arithmetic::{Budget, Matrix};
use certificate::{Claim, Property, Verdict};
use decide::Method;
use engine::{Run, Settings};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Mutex;

/// How many matrices were sufficient, and how many of those had a zero minor.
type Tally = (u64, u64);

pub fn run(seeds: Range<u64>) -> Result<()> {
    let count = seeds.end - seeds.start;
    let (sufficient, singular) = compare_all(seeds)?;
    println!(
        "{count} matrices agree with the oracle; {sufficient} are sufficient, {singular} of them with a zero minor"
    );
    Ok(())
}

fn compare_all(seeds: Range<u64>) -> Result<Tally> {
    let compare = |seed: u64| {
        // The oracle's time grows fast with the order, but only orders from 8 fill the SIMD lanes.
        let matrix =
            oracle::sample(seed, [9, 7, 6, 5][(seed % 512).checked_ilog(8).map_or(0, |digits| digits as usize + 1)]);
        compare(seed, &matrix).map_err(|error| error.context(format!("seed {seed}:\n{matrix}")))
    };
    seeds.into_par_iter().map(compare).try_reduce(Tally::default, |a, b| Ok((a.0 + b.0, a.1 + b.1)))
}

fn compare(seed: u64, matrix: &Matrix) -> Result<Tally> {
    let (truth, budget) = (oracle::classes(matrix), &Budget::unlimited());
    for &property in Property::ALL {
        let expect = |verdict: &Verdict, how: &str| match verdict {
            Verdict::No(witness) if !witness.refutes(property) => {
                bail!("{how} gives the wrong kind of witness for {property:?}")
            }
            _ if verdict.holds() != Some(truth.named(property.name())) => {
                bail!("{how} says {} for {property:?}", verdict.name())
            }
            _ => Ok(()),
        };
        expect(&decide::check(matrix, property, Method::Schur, budget).verdict, "the bare tree")?;
        expect(
            &certified(matrix, property, Settings::EAGER[seed as usize % Settings::EAGER.len()])?,
            "the eager tree",
        )?;
        if seed.is_multiple_of(4) {
            expect(&decide::check(matrix, property, Method::Auto, budget).verdict, "auto")?;
        }
        if seed % 16 == 1 && !property.sides().is_empty() {
            expect(&decide::check(matrix, property, Method::Valiaho, budget).verdict, "valiaho")?;
            expect(&decide::check(matrix, property, Method::Lp(lpcheck::Options::default()), budget).verdict, "lp")?;
        }
    }
    Ok((truth.sufficient.into(), (truth.sufficient && !truth.p).into()))
}

/// The verdict, after its certificate has passed the checker.
fn certified(matrix: &Matrix, property: Property, settings: Settings) -> Result<Verdict> {
    let (body, budget, mut file) = (Mutex::new(String::new()), &Budget::unlimited(), Vec::new());
    let verdict = Run::decide(
        matrix,
        property,
        settings,
        Some(&|text| body.lock().expect("no writer panicked").push_str(text)),
        budget,
    )
    .verdict;
    match &verdict {
        Verdict::No(witness) => certificate::write_refutation(&mut file, matrix, property, witness)?,
        _ => certificate::write_proof(&mut file, matrix, &Claim::Holds(property), body.into_inner()?.as_bytes())?,
    }
    let claim = oracle::recorded(matrix, &file, certificate::verify);
    ensure!(
        claim.is_ok(),
        "the certificate for {property:?} is rejected: {claim:?}\n{}",
        String::from_utf8_lossy(&file)
    );
    Ok(verdict)
}

#[test]
fn a_quick_sample_agrees_with_the_oracle() {
    let (sufficient, singular) = compare_all(0..6000).unwrap();
    assert!(sufficient > 2000 && singular > 1000);
}
