//! `problems`: the standard set.

use super::problem;
use crate::arguments;
use crate::job::Plan;
use crate::report::{Report, Status};
use anyhow::{Context, Result, ensure};
use clap::Parser;
use fractions::nonzeros_of;
use problems::{Family, Problem, Request};
use rayon::prelude::*;
use serde_json::json;
use std::path::PathBuf;

const LIST: &str = include_str!("../../../../../datasets/problems.tsv");
const HEADER: &str =
    "name\tfile\tn\tnonzeros\tfamily\tclass\trank\tkappa_lower\tkappa_upper\tkind\targuments\tsha256\n";

/// A row of the list.
struct Named {
    name: &'static str,
    arguments: &'static str,
    request: Request,
}

pub fn plan(names: &[String], max_order: Option<usize>, folder: PathBuf) -> Result<Plan> {
    let chosen = choose(names, max_order.unwrap_or(usize::MAX))?;
    Ok(Plan::new(vec![folder.clone()], json!({}), move |job| {
        std::fs::create_dir_all(&folder).context("cannot make the folder")?;
        let path = |named: &Named| folder.join(format!("{}.mat", named.name));
        let write = |named: &Named| {
            let problem = problem::make(job, &named.request)?;
            let (bytes, hash) = problem::encode(&named.request, &problem)?;
            job.deliver(Some(&path(named)), bytes)?;
            anyhow::Ok(index_line(named, &problem, &hash))
        };
        let lines: Vec<String> =
            chosen.par_iter().map(|named| write(named).context(named.name)).collect::<Result<_>>()?;
        job.deliver(Some(&folder.join("index.tsv")), (HEADER.to_owned() + &lines.concat()).into())?;
        let files: Vec<String> = chosen.iter().map(|named| path(named).to_string_lossy().into()).collect();
        let fields = json!({"output": folder.to_string_lossy(), "files": files});
        Ok(Report::new(Status::Yes, format!("wrote {} of the standard problems, and index.tsv", lines.len()), fields))
    }))
}

fn choose(names: &[String], max_order: usize) -> Result<Vec<Named>> {
    let mut chosen = Vec::new();
    for line in LIST.lines().skip(1) {
        let [name, arguments, _] = line.split('\t').collect::<Vec<_>>()[..] else { unreachable!("three columns") };
        let parsed = arguments::Problem::try_parse_from(std::iter::once("problem").chain(arguments.split(' ')))?;
        let is_named = names.is_empty() || names.iter().any(|start| name.starts_with(start));
        if is_named && parsed.n <= max_order {
            chosen.push(Named { name, arguments, request: problem::request(&parsed) });
        }
    }
    for start in names {
        let is_found = chosen.iter().any(|named| named.name.starts_with(start));
        ensure!(is_found, "no standard problem of these orders has a name that starts with {start:?}");
    }
    ensure!(!chosen.is_empty(), "no standard problem is that small");
    Ok(chosen)
}

fn index_line(Named { name, arguments, request }: &Named, problem: &Problem, hash: &str) -> String {
    let class = match (request.family, problem.rank) {
        (Family::Csizmadia, _) => "p",
        (Family::Handicap | Family::Unscalable, Some(rank)) if rank == request.order => "p",
        (_, Some(_)) => "singular",
        (_, None) => "sufficient",
    };
    let (order, family, kind) = (request.order, request.family.name(), request.kind.name());
    let nonzeros = nonzeros_of(&problem.matrix).count();
    let rank = problem.rank.map_or("-".into(), |rank| rank.to_string());
    let [lower, upper] = problem.kappa;
    format!(
        "{name}\t{name}.mat\t{order}\t{nonzeros}\t{family}\t{class}\t{rank}\t{lower}\t{upper}\t{kind}\t{arguments}\t{hash}\n"
    )
}
