//! The benchmarks. Each section writes one page, with its tables as CSV and its plots as SVG.

mod applied;
mod baseline;
mod cells;
mod checkers;
mod coupled;
mod dense;
mod engine;
mod existence;
mod global;
mod intervals;
mod modelling;
mod page;
mod paper;
mod paths;
mod problem_set;
mod proof;
mod reach;
mod solvers;
mod tools;

use crate::process::{root, target};
use anyhow::{Result, ensure};
use page::Page;
use std::path::PathBuf;

type Section = fn(&Options, &mut Page) -> Result<()>;

const SECTIONS: [(&str, &str, Section); 19] = [
    ("applied", "Matrices from applications, beside SciPy", applied::applied),
    ("dense", "Dense doubles, beside SciPy's load and LU", dense::dense),
    ("modelling", "Margins, horizons, explanations and sweeps", modelling::modelling),
    ("kernel", "The bare tree against plain doubles", engine::kernel),
    ("corpus", "The corpus, beside z3", engine::corpus),
    ("reach", "Time against order on the shifted family", reach::shifted),
    ("contact", "Frictional contact", reach::contact),
    ("checkers", "The three checkers", checkers::checkers),
    ("existence", "Copositivity on the clique family, beside SCIP", existence::cliques),
    ("paper", "The paper's Tables 2 to 6", paper::exact_methods),
    ("nlp", "The paper's Tables 7 to 9, through SCIP", global::tables),
    ("handicap", "The handicap against order", intervals::handicap),
    ("solvers", "Exact solutions of LCPs, beside QuantEcon and FLINT", solvers::solvers),
    ("coupled", "Bounds, equations and many right-hand sides", coupled::coupled),
    ("lcp", "Interior-point iterations", paths::lcp),
    ("steep", "Instances on which the handicap shows", paths::steep),
    ("problems", "Interior-point methods on the standard set", problem_set::iterations),
    ("split", "The balance of a split", tools::split),
    ("lapack", "The two linear algebra back ends", tools::backends),
];

#[derive(clap::Args)]
pub struct Options {
    /// Use long time limits and large orders, which takes hours
    #[arg(long)]
    full: bool,
    /// Run only these sections
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    only: Vec<String>,
    /// The time limit for one run, instead of each section's own
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// A folder with an index.tsv, in place of the generated corpus
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// A further contact matrix
    #[arg(long, value_name = "FILE")]
    contact: Vec<PathBuf>,
    /// A further folder of LCPs, each a matrix with NAME.q.txt beside it
    #[arg(long, value_name = "DIR")]
    problems: Vec<PathBuf>,
    /// Write to docs/benchmarks instead of target/bench
    #[arg(long)]
    publish: bool,
}

impl Options {
    fn pick<T>(&self, quick: T, full: T) -> T {
        if self.full { full } else { quick }
    }

    fn limit(&self, quick: f64, full: f64) -> f64 {
        self.time_limit.unwrap_or(self.pick(quick, full))
    }
}

pub fn run(options: &Options) -> Result<()> {
    let names = SECTIONS.map(|section| section.0);
    ensure!(options.only.iter().all(|name| names.contains(&name.as_str())), "the sections are {}", names.join(", "));
    let folder = if options.publish { root().join("docs/benchmarks") } else { target().join("bench") };
    std::fs::create_dir_all(&folder)?;
    if options.only.is_empty() {
        crate::datasets::run(false)?;
    }
    for (name, title, section) in SECTIONS
        .into_iter()
        .filter(|section| options.only.is_empty() || options.only.iter().any(|name| name == section.0))
    {
        let limit = options.time_limit.map_or(String::new(), |limit| format!(" --time-limit {limit}"));
        let mut page = Page::new(
            &folder,
            name,
            title,
            &format!("cargo xtask bench --only {name}{}{limit}", options.pick("", " --full")),
        );
        section(options, &mut page)?;
        page.save()?;
    }
    println!("wrote {}", folder.display());
    Ok(())
}
