//! What each command does: its options, its files and its report. `docs/commands.md` is the manual.
//!
//! The binary and the Python package both run these, so neither can fall behind the other.
//!
//! This crate serves the others of the workspace, and may change in any release.
//!
//! ```
//! use fractions::{Budget, Matrix};
//! use commands::{Held, Job};
//!
//! let (common, plan) = commands::parse(["horizon", "m"])?;
//! let mut job = Job::new("m".into(), common, &Budget::unlimited(), |_| {});
//! job.memory.insert("m".into(), Held::Matrix(Matrix::from_rows([[1, 2], [2, 1]]).into()));
//! assert_eq!(plan.run(&job)?.fields["fails"], 2);
//! # Ok::<(), anyhow::Error>(())
//! ```

// The options are documented by their help, and what else is left without a comment is a plain field.
#![allow(missing_docs)]

mod arguments;
mod decimal;
mod files;
mod job;
mod names;
mod paths;
mod question;
mod read;
mod report;
mod tasks;
mod write;

pub use arguments::{Command, Common};
pub use job::{Held, Input, Job, ManyAnswers, Plan};
pub use question::{Decided, Question};
pub use report::{Report, Status};
pub use tasks::plan;

use clap::Parser;
use std::ffi::OsString;

#[derive(Parser)]
#[command(no_binary_name = true)]
struct Words {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

/// Plans the command that these words make. An error has the cause, without the usage.
pub fn parse(words: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> anyhow::Result<(Common, Plan)> {
    let Words { command, common } = Words::try_parse_from(words).map_err(|error| {
        let text = error.to_string();
        let cause: Vec<&str> = text.lines().take_while(|line| !line.is_empty()).map(str::trim).collect();
        anyhow::anyhow!("{}", cause.join(" ").trim_start_matches("error: "))
    })?;
    Ok((common, plan(command)?))
}
