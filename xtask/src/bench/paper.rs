//! The paper's timing tables, on our regenerated data sets.

use super::Options;
use super::page::{Page, figure, is_decided, seconds, timing};
use crate::conformance::{Entry, read_index};
use crate::process::{measure, root, succeeds, suffmat};
use crate::setup::tool;
use anyhow::{Result, ensure};
use serde_json::Value;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

const METHODS: [&str; 4] = ["auto", "schur", "valiaho", "lp"];

/// The matrices of the sets `enm` and `im` up to an order, by set and order.
fn groups(sufficient: &str, largest: usize, most: usize) -> Result<BTreeMap<(&'static str, usize), Vec<Entry>>> {
    let mut groups: BTreeMap<_, Vec<Entry>> = BTreeMap::new();
    for set in ["enm", "im"] {
        let entries = read_index(&root().join("datasets").join(set))?
            .into_iter()
            .filter(|entry| entry.sufficient == sufficient && entry.order <= largest);
        entries.for_each(|entry| groups.entry((set, entry.order)).or_default().push(entry));
    }
    groups.values_mut().for_each(|group| group.truncate(most));
    Ok(groups)
}

fn check(file: &Path, words: &str, limit: f64) -> Result<Value> {
    measure(suffmat(&format!("check --time-limit {limit} --method {words}")).arg(file))
}

/// The mean time. With time-outs it is a lower bound, and their number follows.
fn mean_time(results: &[Value]) -> String {
    let mean = figure(results.iter().map(seconds).sum::<f64>() / results.len() as f64);
    match results.iter().filter(|result| !is_decided(result)).count() {
        0 => mean,
        timeouts => format!("> {mean} ({timeouts} out of time)"),
    }
}

pub fn exact_methods(options: &Options, page: &mut Page) -> Result<()> {
    let (limit, hard) =
        (options.limit(1.0, 600.0), groups("yes", 20, options.pick(3, 10))?.remove(&("im", 20)).unwrap_or_default());
    let backend = check(&hard[0].path, "lp", 0.05)?["backend"].as_str().unwrap_or("default").to_owned();
    page.say(&format!("The matrices follow the paper's recipes and are not its files. The limit is {limit} s, and `lp` runs on the {backend} back end."));
    for (name, sufficient, title) in
        [("table-2", "no", "## Table 2: not sufficient"), ("table-3", "yes", "## Table 3: sufficient")]
    {
        let mut rows = Vec::new();
        for ((set, order), group) in groups(sufficient, 20, options.pick(4, 11))? {
            let mut row = vec![set.into(), order.to_string(), group.len().to_string()];
            for method in METHODS {
                let results =
                    group.iter().map(|entry| check(&entry.path, method, limit)).collect::<Result<Vec<_>>>()?;
                ensure!(
                    results.iter().all(|result| !is_decided(result) || result["verdict"] == sufficient),
                    "{method} is wrong in {set} at order {order}"
                );
                row.push(mean_time(&results));
                row.extend((method == "lp").then(|| {
                    format!(
                        "{:.1}",
                        results.iter().filter_map(|result| result["lps"].as_f64()).sum::<f64>() / results.len() as f64
                    )
                }));
            }
            rows.push(row);
        }
        page.say(&format!("{title}\n\nMeans over the matrices of each order."));
        page.table(name, &["Set", "Order", "Matrices", "auto", "schur", "valiaho", "lp", "LPs"], &rows)?;
    }
    leading_submatrices(&hard, limit, page)?;

    let mut rows = Vec::new();
    for entry in read_index(&root().join("datasets/csizmadia"))? {
        let times = METHODS.iter().map(|method| Ok(timing(&check(&entry.path, method, limit)?, limit)));
        rows.push(std::iter::once(Ok(entry.order.to_string())).chain(times).collect::<Result<_>>()?);
    }
    page.say("## Table 6: Csizmadia's matrices");
    page.table("table-6", &["Order", "auto", "schur", "valiaho", "lp"], &rows)
}

fn leading_submatrices(entries: &[Entry], limit: f64, page: &mut Page) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let (mut reached, mut scaling) = (Vec::new(), Vec::new());
    for entry in entries {
        let matrix = formats::read_matrix(&fs::read(&entry.path)?, &Default::default())?.value;
        let file = |order: usize| scratch.path().join(format!("{order}.txt"));
        let mut largest = (0, Value::Null);
        for order in 1..=matrix.order() {
            fs::write(file(order), matrix.principal(&(0..order).collect::<Vec<_>>()).to_string())?;
            match check(&file(order), "lp", limit)? {
                result if is_decided(&result) => largest = (order, result),
                _ => break,
            }
        }
        let (order, result) = largest;
        reached.push(vec![entry.name.clone(), order.to_string(), result["lps"].to_string(), figure(seconds(&result))]);
        let mut row = vec![entry.name.clone()];
        for (method, file) in [("valiaho", entry.path.clone()), ("lp", file(order))] {
            let (one, all) =
                (check(&file, &format!("{method} --threads 1"), 4.0 * limit)?, check(&file, method, 4.0 * limit)?);
            row.extend([
                timing(&one, 4.0 * limit),
                timing(&all, 4.0 * limit),
                if is_decided(&one) { figure(seconds(&one) / seconds(&all)) } else { "-".into() },
            ]);
        }
        scaling.push(row);
    }
    page.say("## Table 4: the largest leading submatrix that LP-B-Alg decides within the limit");
    page.table("table-4", &["Matrix in `im`", "Order", "LPs", "Time"], &reached)?;
    page.say(
        "## Table 5: one thread against all\n\n`valiaho` takes the whole matrix, and `lp` the submatrix of Table 4.",
    );
    page.table(
        "table-5",
        &["Matrix in `im`", "valiaho, 1", "valiaho, all", "Speed-up", "lp, 1", "lp, all", "Speed-up"],
        &scaling,
    )
}

pub fn global_solver(options: &Options, page: &mut Page) -> Result<()> {
    if !succeeds(tool("python", "xtask/peers/scip_solve.py --help")) {
        page.say("Skipped: SCIP is not installed; `cargo xtask test` installs it.");
        return Ok(());
    }
    let (limit, scratch) = (options.limit(1.0, 600.0), tempfile::tempdir()?);
    let (model, solution) = (scratch.path().join("model.nl"), scratch.path().join("model.sol"));
    let row = |set: &str, group: &[Entry]| {
        let (mut solved, mut searched, mut repaired) = (Vec::new(), Vec::new(), 0);
        for entry in group {
            measure(suffmat("export --model 5 --format nl -o").arg(&model).arg(&entry.path))?;
            let mut result = measure(
                tool("python", &format!("xtask/peers/scip_solve.py --time-limit {limit}")).arg(&model).arg(&solution),
            )?;
            result["verdict"] = if result["status"] == "timelimit" { "undecided" } else { "yes" }.into();
            solved.push(result);
            repaired += usize::from(measure(suffmat("import").arg(&entry.path).arg(&solution))?["verdict"] == "no");
            searched.extend((entry.sufficient == "no").then(|| check(&entry.path, "nlp", limit)).transpose()?);
        }
        let mut row = vec![
            set.into(),
            group[0].order.to_string(),
            group.len().to_string(),
            mean_time(&solved),
            repaired.to_string(),
        ];
        row.extend((!searched.is_empty()).then(|| {
            format!(
                "{} found, {}",
                searched.iter().filter(|result| is_decided(result)).count(),
                figure(searched.iter().map(seconds).sum::<f64>() / searched.len() as f64)
            )
        }));
        anyhow::Ok(row)
    };
    page.say(&format!("SCIP stands in for BARON, on model (5) with the infinity norm, for the column side, with a limit of {limit} s. Its point then goes to `suffmat import`."));
    let header = ["Set", "Order", "Matrices", "SCIP, mean", "Exact witnesses", "`--method nlp`"];
    for (name, sufficient, title, columns) in
        [("table-7", "yes", "## Table 7: sufficient", 5), ("table-8", "no", "## Table 8: not sufficient", 6)]
    {
        let rows = groups(sufficient, 10, options.pick(1, 3))?
            .iter()
            .map(|((set, _), group)| row(set, group))
            .collect::<Result<Vec<_>>>()?;
        page.say(title);
        page.table(name, &header[..columns], &rows)?;
    }
    let rows = read_index(&root().join("datasets/csizmadia"))?
        .chunks(1)
        .map(|group| row("csizmadia", group))
        .collect::<Result<Vec<_>>>()?;
    page.say("## Table 9: Csizmadia's matrices");
    page.table("table-9", &header[..5], &rows)
}
