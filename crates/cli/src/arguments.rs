//! The command line.

use clap::{Parser, Subcommand};
use commands::Common;
use std::path::PathBuf;

const STATUSES: &str = "Exit status: 0 yes, verified or solved; 1 no, rejected or unsolvable; 2 error; 3 undecided.";

/// Decides sufficiency of matrices exactly, measures their handicap, and builds benchmarks.
#[derive(Parser)]
#[command(name = "suffmat", version, after_help = STATUSES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    #[command(flatten)]
    Work(Box<commands::Command>),
    /// Print completions for a shell
    #[command(after_help = "Example: suffmat completions bash > suffmat.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the man pages
    #[command(after_help = "Example: suffmat man man1")]
    Man {
        /// The folder to write them in
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
}
