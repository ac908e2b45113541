//! Every method against the brute-force oracle, on seeded matrices rich in zero minors.

use anyhow::{Result, bail, ensure};
use certificate::{Claim, Property, Verdict};
use decide::Method;
use engine::{Conclusion, Search, Settings};
use fractions::{Budget, Matrix, Random};
use rayon::prelude::*;
use rules::structure::Heading;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

/// How often each thing was seen: kinds of matrices, and rules of structure in verified certificates.
type Tally = BTreeMap<String, u64>;

const SUFFICIENT: &str = "sufficient matrices";
const SINGULAR: &str = "sufficient matrices with a zero minor";
/// These tell the reasons of the searches for a witness from the rest of an explanation.
const WITNESS_WORDS: [&str; 3] = ["M-matrix", "symmetric", "local search"];

pub fn run(seeds: Range<u64>) -> Result<()> {
    let count = seeds.end - seeds.start;
    let tally = compare_all(seeds)?;
    println!("{count} matrices agree with the oracle");
    tally.iter().for_each(|(what, count)| println!("{count:>9} {what}"));
    Ok(())
}

/// Counts the rules of structure in the body of a proof, or the reason for a witness that their searches found.
fn count_rules(conclusion: &Conclusion, body: &str, tally: &mut Tally) {
    let mut count = |what: String| *tally.entry(what).or_default() += 1;
    if let Verdict::No(_) = conclusion.verdict {
        let explanation = conclusion.explanation.to_string();
        let reason =
            explanation.rsplit("; ").next().filter(|reason| WITNESS_WORDS.iter().any(|word| reason.contains(word)));
        return reason.into_iter().for_each(|reason| count(format!("witnesses: {reason}")));
    }
    for line in body.lines().filter(|line| Heading::parse(line, usize::MAX - 1).is_some()) {
        if rules::proof::version_before_trees(line) == Some(3) {
            count(format!("version 3 for {}", line.split(' ').next().unwrap_or(line)));
        }
        let name: Vec<&str> = line.split(' ').take_while(|word| word.starts_with(char::is_alphabetic)).collect();
        count(format!(
            "rule {}{}",
            name.join(" "),
            if name.len() < line.split(' ').count() { ", with numbers" } else { "" }
        ));
    }
}

fn compare_all(seeds: Range<u64>) -> Result<Tally> {
    let compare = |seed: u64| {
        // The oracle's time grows fast with the order, but only orders from 8 fill the SIMD lanes.
        let matrix =
            oracle::sample(seed, [9, 7, 6, 5][(seed % 512).checked_ilog(8).map_or(0, |digits| digits as usize + 1)]);
        compare(seed, &matrix).map_err(|error| error.context(format!("seed {seed}:\n{matrix}")))
    };
    seeds.into_par_iter().map(compare).try_reduce(Tally::default, |mut total, part| {
        part.into_iter().for_each(|(what, count)| *total.entry(what).or_default() += count);
        Ok(total)
    })
}

fn compare(seed: u64, matrix: &Matrix) -> Result<Tally> {
    let (truth, budget) = (oracle::classes(matrix), &Budget::unlimited());
    let mut tally = Tally::from([
        (SUFFICIENT.into(), truth.sufficient.into()),
        (SINGULAR.into(), (truth.sufficient && !truth.p).into()),
    ]);
    let random = &mut Random::new(seed);
    let mut running = Search::new(matrix, Settings::eager_with_methods(random.below(1 << 40) as u64), budget);
    for property in random.permutation(Property::ALL.len()).into_iter().map(|at| Property::ALL[at]) {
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
            &certified(matrix, property, Settings::EAGER[seed as usize % Settings::EAGER.len()])?.0.verdict,
            "the eager tree",
        )?;
        let (conclusion, body) =
            certified(matrix, property, Settings::eager_with_methods(random.below(1 << 40) as u64))?;
        expect(&conclusion.verdict, "the tests of structure")?;
        count_rules(&conclusion, &body, &mut tally);
        // What one search has learnt from the earlier questions must never mislead it.
        expect(&running.decide(property), "one search for all properties")?;
        if seed.is_multiple_of(4) {
            expect(&decide::check(matrix, property, Method::Auto, budget).verdict, "auto")?;
        }
        if seed % 16 == 1 && !property.sides().is_empty() {
            expect(&decide::check(matrix, property, Method::Valiaho, budget).verdict, "valiaho")?;
            expect(&decide::check(matrix, property, Method::Lp(lpcheck::Options::default()), budget).verdict, "lp")?;
        }
    }
    Ok(tally)
}

/// The conclusion and the body of its proof, after its certificate has passed the checker.
fn certified(matrix: &Matrix, property: Property, settings: Settings) -> Result<(Conclusion, String)> {
    let (lines, mut file) = (Arc::new(Mutex::new(Vec::new())), Vec::new());
    let written = Arc::clone(&lines);
    let mut search = Search::new(matrix, settings, &Budget::unlimited());
    search.ask(property, Some(Arc::new(move |new| written.lock().expect("no writer panicked").extend_from_slice(new))));
    search.decide(property);
    let conclusion = search.conclusion();
    let body = rules::proof::text_of(&lines.lock().expect("no writer panicked"));
    match &conclusion.verdict {
        Verdict::No(witness) => certificate::write_refutation(&mut file, matrix, property, witness)?,
        _ => certificate::write_proof(&mut file, matrix, &Claim::Holds(property), body.as_bytes())?,
    }
    let claim = oracle::recorded(matrix, &file, certificate::verify);
    ensure!(
        claim.is_ok(),
        "the certificate for {property:?} is rejected: {claim:?}\n{}",
        String::from_utf8_lossy(&file)
    );
    Ok((conclusion, body))
}

#[test]
fn a_quick_sample_agrees_with_the_oracle() {
    let tally = compare_all(0..6000).unwrap();
    assert!(tally[SUFFICIENT] > 2000 && tally[SINGULAR] > 1000);
    for rule in [
        "components",
        "one-way",
        "dominant rows",
        "dominant columns",
        "dominant rows, with numbers",
        "weights",
        "weights, with numbers",
        "hidden rows",
        "nonnegative",
        "acyclic",
        "minors",
    ] {
        assert!(tally.contains_key(&format!("rule {rule}")), "{rule} never fired: {tally:#?}");
    }
    assert!(tally.contains_key("version 3 for nonnegative"), "{tally:#?}");
}
