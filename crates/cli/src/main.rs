//! The `suffmat` command: signals, progress, output and exit status around the crate `commands`. `docs/commands.md` is its manual.
//!
//! ```text
//! echo '[1 0; 4 1]' | suffmat check -
//! ```

mod arguments;
mod manual;
mod output;
mod session;

use arguments::{Arguments, Command};
use clap::Parser;
use commands::{Common, Status};
use session::Session;
use std::process::ExitCode;

// Linking this crate is what selects OpenBLAS as the LAPACK.
#[cfg(feature = "lapack")]
use ndarray_linalg as _;

fn main() -> ExitCode {
    let Arguments { common, command } = Arguments::parse();
    let status = run(common, command).unwrap_or_else(|error| {
        output::complain(format_args!("error: {error:#}"));
        Status::Error
    });
    status.into()
}

fn run(common: Common, command: Command) -> anyhow::Result<Status> {
    match command {
        Command::Work(command) => Ok(Session::new(common)?.run(&commands::plan(*command)?)),
        Command::Completions { shell } => Ok(manual::completions(shell)),
        Command::Man { folder } => manual::man(&folder),
    }
}
