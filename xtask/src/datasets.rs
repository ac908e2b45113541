//! Regenerates `datasets/`, byte for byte.
//!
//! What a search for the handicap finds depends on how the processor rounds. So its certificate is stored, and is
//! verified in the place of a new search. Deleting one has it searched for again.

use crate::process::root;
use anyhow::{Context, Result, bail, ensure};
use certificate::{Claim, Kappa, Verdict};
use construct::{Family, Generated, Parameters, Recipe};
use decide::Method;
use fractions::number::{power_of_two, ratio, to_f64};
use fractions::{Budget, Integer, Matrix, Rational, Wide};
use lcp::Kind;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::fs;

const HEADER: &str =
    "file\tn\tsufficient\tbasis\tcolumn\trow\tp\tp0\tpsd\thandicap_lower\thandicap_upper\tfamily\tseed\n";
/// The extension of a certificate for the handicap.
const HANDICAP: &str = "handicap.proof";
/// Larger matrices are stored as recipes.
const LARGEST_WRITTEN: usize = 100;
/// Up to this order an infeasible q is sought, which takes an exact LP.
const LARGEST_INFEASIBLE: usize = 50;
/// What the search for the handicap may spend on one matrix; see `handicap::Options`.
const HANDICAP_WORK: u64 = 3_000_000;
/// A large matrix gets at least the work of this many semidefinite programs.
const HANDICAP_PROGRAMS: u64 = 10;
/// The same up to order 10, where it is enough to close every interval.
const SMALL_HANDICAP_WORK: u64 = 30_000_000;

struct Item {
    set: &'static str,
    name: String,
    parameters: Parameters,
    /// Whether the matrix is stored as its 15-digit print.
    is_rounded: bool,
}

fn items() -> Result<Vec<Item>> {
    let item = |set, name, parameters| Item { set, name, parameters, is_rounded: false };
    let numbered = |family, order: usize, number: u64| Parameters::new(family, order, 100 * order as u64 + number);
    let mut items = Vec::new();
    for order in 3..=10 {
        items.extend(
            (1..=10 + u64::from(order >= 9))
                .map(|number| item("enm", format!("su_{order:02}_{number:02}"), numbered(Family::Enm, order, number))),
        );
        for number in 1..=10 {
            let mut parameters = numbered(Family::Enm, order, 50 + number);
            parameters.not_sufficient = true;
            items.push(item("enm", format!("nsu_{order:02}_{number:02}"), parameters));
        }
    }
    for (order, count, prints) in
        [(10, 10, 1), (20, 10, 2), (50, 10, 0), (100, 10, 0), (200, 10, 0), (500, 10, 0), (700, 1, 0)]
    {
        let named = |prefix: &str, number| {
            item("im", format!("{prefix}_{order:03}_{number:02}"), numbered(Family::Im, order, number))
        };
        items.extend((1..=count).map(|number| named("su", number)));
        let prints_of = (1..=count).map(|number| Item { is_rounded: true, ..named("nsu", number) });
        items.extend(
            prints_of.filter(|item| item.generate().is_ok_and(|printed| !is_sufficient(&printed.matrix))).take(prints),
        );
    }
    items.extend(
        [10, 15, 20, 22, 25, 27, 30]
            .map(|order| item("csizmadia", format!("n{order}"), Parameters::new(Family::Csizmadia, order, 0))),
    );
    let power = |exponent| Rational::from(Integer::from(10).pow(exponent));
    let kappas =
        [("0", Rational::ZERO), ("1", Rational::ONE), ("1e6", power(6)), ("1e30", power(30)), ("1e400", power(400))];
    let families = kappas.into_iter().map(|(text, kappa)| (Family::Handicap, format!("_{text}"), Some(kappa)));
    for (family, suffix, kappa) in families
        .chain([Family::Singular, Family::Unscalable, Family::ColumnOnly].map(|family| (family, String::new(), None)))
    {
        for (order, sparse) in [(10, false), (10, true), (50, false), (50, true), (200, false), (200, true)] {
            let mut parameters = numbered(family, order, 1);
            (parameters.sparse, parameters.kappa) = (sparse, kappa.clone());
            items.push(item(
                "hard",
                format!("{}{suffix}_{order:03}_{}", family.name(), if sparse { "sparse" } else { "dense" }),
                parameters,
            ));
        }
    }
    ensure!(items.iter().filter(|item| item.is_rounded).count() == 3, "three prints should lose sufficiency");
    Ok(items)
}

fn is_sufficient(matrix: &Matrix) -> bool {
    decide::check(matrix, certificate::Property::Sufficient, Method::Auto, &Budget::unlimited()).verdict == Verdict::Yes
}

fn fifteen_digits(matrix: &Matrix) -> String {
    let print = |entry: &Rational| format!("{:.14e}", to_f64(entry)).parse::<f64>().unwrap_or_default().to_string();
    matrix.view().rows().into_iter().map(|row| row.iter().map(print).collect::<Vec<_>>().join(" ") + "\n").collect()
}

/// What a reader makes of the matrix printed to 15 digits.
pub fn as_printed(matrix: &Matrix) -> Result<Matrix> {
    Ok(formats::read_matrix(fifteen_digits(matrix).as_bytes(), &Default::default())?.value)
}

pub fn generate(parameters: &Parameters) -> Result<Generated> {
    let decider =
        |matrix: &Matrix, property| decide::check(matrix, property, Method::Auto, &Budget::unlimited()).verdict;
    Ok(construct::generate(parameters, &decider)?)
}

/// Four significant digits, rounded outward, which hides the last bits of the search.
fn bound(kappa: &Kappa, is_upper: bool) -> String {
    let Some(value) = kappa.finite().filter(|value| !value.is_zero()) else { return kappa.to_string() };
    let ten = Rational::from(10);
    let estimate = (Wide::from(value).ln() / std::f64::consts::LN_10) as isize;
    let exponent = (estimate - 2..).find(|&exponent| *value < ten.pow(exponent + 1)).expect("the powers grow");
    let scaled = value / ten.pow(exponent - 3);
    let digits = to_f64(&(Rational::from(if is_upper { scaled.ceil() } else { scaled.floor() }) * ratio(1, 1000)));
    if (-3..4).contains(&exponent) {
        format!("{digits}e{exponent}").parse::<f64>().unwrap_or_default().to_string()
    } else {
        format!("{digits}e{exponent}")
    }
}

impl Item {
    fn generate(&self) -> Result<Generated> {
        let mut generated = generate(&self.parameters)?;
        if self.is_rounded {
            generated.matrix = as_printed(&generated.matrix)?;
            generated.handicap = None;
        }
        Ok(generated)
    }

    /// The certificate of an interval for the handicap: the stored one, or else that of a new search.
    fn handicap_certificate(&self, matrix: &Matrix, only_check: bool) -> Result<String> {
        let path = root().join(format!("datasets/{}/{}.{HANDICAP}", self.set, self.name));
        if only_check || path.exists() {
            return fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()));
        }
        let (order, mut options) = (matrix.order() as u64, handicap::Options::default());
        let work = if order <= 10 { SMALL_HANDICAP_WORK } else { HANDICAP_WORK.max(HANDICAP_PROGRAMS * order.pow(3)) };
        options.work_limit = Some(work);
        options.keeps_proof = true;
        let mut file = Vec::new();
        handicap::enclose(matrix, &options, &Budget::unlimited()).write_certificate(&mut file, matrix)?;
        Ok(String::from_utf8(file)?)
    }

    /// The line of the index, and the files with their names.
    fn render(&self, only_check: bool) -> Result<(String, Vec<(String, String)>)> {
        let (Generated { matrix, handicap, .. }, budget) = (self.generate()?, &Budget::unlimited());
        let (order, Parameters { family, seed, kappa, .. }) = (matrix.order(), &self.parameters);
        let is_huge = kappa.as_ref().is_some_and(|kappa| *kappa > power_of_two(64));
        let mut files = vec![match () {
            () if self.is_rounded => ("txt", fifteen_digits(&matrix)),
            () if order > LARGEST_WRITTEN || is_huge && order > 10 => ("toml", Recipe::text_for(&self.parameters)),
            () => ("txt", matrix.to_string()),
        }];
        let column = |values: &[Rational]| values.iter().map(|value| format!("{value}\n")).collect::<String>();
        let planted = lcp::instance(&matrix, Kind::Planted, *seed, budget)?;
        files.extend([
            ("q.txt", column(&lcp::instance(&matrix, Kind::Interior, *seed, budget)?.q)),
            ("planted.q.txt", column(&planted.q)),
            ("planted.z.txt", column(&planted.answer)),
        ]);
        if let Some(infeasible) = (order <= LARGEST_INFEASIBLE && !is_huge)
            .then(|| lcp::instance(&matrix, Kind::Infeasible, *seed, budget).ok())
            .flatten()
        {
            files.extend([
                ("infeasible.q.txt", column(&infeasible.q)),
                ("infeasible.y.txt", column(&infeasible.answer)),
            ]);
        }

        let classes = decide::classify(&matrix, budget);
        ensure!(classes.sufficient == Some(handicap.is_some()), "the construction and the engine disagree");
        let (lower, upper) = match handicap {
            None => (Kappa::Infinite, Kappa::Infinite),
            Some(known) if known.exact().is_some() => (known.upper.clone(), known.upper),
            Some(known) => {
                let text = self.handicap_certificate(&matrix, only_check)?;
                let Claim::Handicap(lower, upper) = certificate::verify(&matrix, text.as_bytes(), budget)? else {
                    bail!("its certificate is not about the handicap");
                };
                files.push((HANDICAP, text));
                (Kappa::Finite(lower.max(known.lower)), upper.map_or(Kappa::Infinite, Kappa::Finite).min(known.upper))
            }
        };
        ensure!(lower <= upper, "the bounds on the handicap contradict each other");
        let word = |holds: Option<bool>| if holds == Some(true) { "yes" } else { "no" };
        let basis = if self.is_rounded {
            "exact witness"
        } else if *family == Family::Enm {
            "exact search"
        } else {
            "construction"
        };
        let labels = [classes.column, classes.row, classes.p, classes.p0, classes.psd].map(word).join("\t");
        let (file, sufficient, interval) = (
            format!("{}.{}", self.name, files[0].0),
            word(classes.sufficient),
            format!("{}\t{}", bound(&lower, false), bound(&upper, true)),
        );
        let line = format!("{file}\t{order}\t{sufficient}\t{basis}\t{labels}\t{interval}\t{}\t{seed}\n", family.name());
        Ok((
            line,
            files
                .into_iter()
                .map(|(extension, text)| (format!("{}/{}.{extension}", self.set, self.name), text))
                .collect(),
        ))
    }
}

pub fn run(only_check: bool) -> Result<()> {
    let items = items()?;
    // One thread a matrix makes the work limit end each search at the same place.
    let render = |item: &Item| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(16 << 20).build()?;
        // Waiting in a plain thread keeps this worker from starting other items in the meantime.
        std::thread::scope(|scope| scope.spawn(|| pool.install(|| item.render(only_check))).join().expect("no panic"))
    };
    let rendered: Vec<_> = items
        .par_iter()
        .with_max_len(1)
        .map(|item| render(item).with_context(|| item.name.clone()))
        .collect::<Result<_>>()?;
    let mut files = BTreeMap::new();
    for (item, (line, own)) in items.iter().zip(rendered) {
        files.entry(format!("{}/index.tsv", item.set)).or_insert_with(|| HEADER.to_string()).push_str(&line);
        files.extend(own);
    }
    let folder = root().join("datasets");
    let sets = fs::read_dir(&folder).into_iter().flatten().flatten();
    let present = sets.flat_map(|set| {
        fs::read_dir(set.path())
            .into_iter()
            .flatten()
            .flatten()
            .map(move |file| format!("{}/{}", set.file_name().display(), file.file_name().display()))
    });
    let stale: Vec<String> = present.filter(|name| !files.contains_key(name)).collect();
    files.retain(|name, text| fs::read_to_string(folder.join(name)).ok().as_ref() != Some(text));
    if only_check {
        for (name, text) in &files {
            let old = fs::read_to_string(folder.join(name)).unwrap_or_default();
            text.lines()
                .zip(old.lines())
                .filter(|(new, old)| new != old)
                .take(5)
                .for_each(|(new, old)| eprintln!("{name}:\n- {old}\n+ {new}"));
        }
        ensure!(
            files.is_empty() && stale.is_empty(),
            "datasets/ differs from what is generated: {:?}",
            files.keys().chain(&stale).take(10).collect::<Vec<_>>()
        );
    }
    stale.iter().try_for_each(|name| fs::remove_file(folder.join(name)))?;
    items.iter().try_for_each(|item| fs::create_dir_all(folder.join(item.set)))?;
    files.iter().try_for_each(|(name, text)| {
        formats::write_atomically(&folder.join(name), |out| out.write_all(text.as_bytes()))
    })?;
    println!("datasets/ holds {} matrices; {} files were rewritten", items.len(), files.len() + stale.len());
    Ok(())
}
