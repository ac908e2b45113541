//! The project's chores: set-up, tests, data sets, benchmarks and packaging.
//!
//! ```text
//! cargo xtask test
//! ```

mod bench;
mod build;
mod conformance;
mod corpus;
mod cross;
mod cross_check;
mod datasets;
mod dist;
mod fuzz;
mod glibc;
mod outside;
mod process;
mod setup;
mod suite;
mod verified;

use anyhow::Result;
use clap::Parser;
use std::path::PathBuf;

/// The chores of the suffmat workspace.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Chore {
    /// Install what the tests need, and run them all
    Test,
    /// Check formatting, lints and types, in Rust and Python
    Lint,
    /// Install what the chosen features need, and build the release binary
    Build {
        /// Solve LPs with HiGHS
        #[arg(long)]
        highs: bool,
        /// Do dense linear algebra with OpenBLAS
        #[arg(long)]
        lapack: bool,
    },
    /// Install Coq if it is missing, and build the checker that is proved in it
    Verified,
    /// Lint for Windows and macOS, and test the error bounds on an emulated Arm
    Cross,
    /// Compare every method with brute force on seeded matrices
    Oracle {
        /// How many matrices
        #[arg(long, default_value = "1000000")]
        count: u64,
        /// The first seed
        #[arg(long, default_value = "0")]
        first: u64,
    },
    /// Feed mutated files to every parser
    Fuzz {
        /// How many inputs
        #[arg(long, default_value = "2000000")]
        count: u64,
    },
    /// Check a folder with an index.tsv against its answers
    Conformance(conformance::Options),
    /// Write the corpus of the benchmarks, with an index.tsv
    Corpus {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Regenerate datasets/
    Datasets {
        /// Write nothing, and fail if the folder differs
        #[arg(long)]
        check: bool,
    },
    /// Measure, and write tables and plots
    Bench(bench::Options),
    /// Use each crate that works alone from a project outside the workspace, by git URL
    Outside,
    /// Build the archive and the wheel
    Dist {
        /// Where to put them
        #[arg(long, default_value = "target/dist")]
        out: PathBuf,
    },
}

fn main() -> Result<()> {
    let chore = Chore::parse();
    // Set-up and tests share the debug build. Only the chores that compute pay for a release one.
    if cfg!(debug_assertions)
        && matches!(
            chore,
            Chore::Oracle { .. } | Chore::Conformance(_) | Chore::Bench(_) | Chore::Datasets { check: false }
        )
    {
        process::run(process::cargo("build --quiet --release --package xtask --package cli"))?;
        let status = std::process::Command::new(process::target().join("release/xtask"))
            .args(std::env::args_os().skip(1))
            .status()?;
        std::process::exit(status.code().unwrap_or(1));
    }
    match chore {
        Chore::Test => suite::test(),
        Chore::Lint => suite::lint(),
        Chore::Build { highs, lapack } => {
            build::release(highs, lapack).map(|binary| println!("built {}", binary.display()))
        }
        Chore::Verified => verified::build().map(|program| println!("built {}", program.display())),
        Chore::Cross => cross::check(),
        Chore::Oracle { count, first } => cross_check::run(first..first + count),
        Chore::Fuzz { count } => fuzz::run(0..count),
        Chore::Conformance(options) => conformance::run(&options),
        Chore::Corpus { folder } => corpus::write(&folder),
        Chore::Datasets { check } => datasets::run(check),
        Chore::Bench(options) => bench::run(&options),
        Chore::Outside => outside::test(),
        Chore::Dist { out } => dist::run(&out),
    }
}
