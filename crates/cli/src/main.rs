//! The `suffmat` command: arguments, files, output and exit status. `docs/commands.md` is its manual.
//!
//! ```text
//! echo '[1 0; 4 1]' | suffmat check -
//! ```

mod arguments;
mod commands;
mod decimal;
mod files;
mod report;
mod session;

use arguments::{Arguments, Command};
use clap::Parser;
use report::Status;
use session::Session;
use std::process::ExitCode;

// Linking this crate is what selects OpenBLAS as the LAPACK.
#[cfg(feature = "lapack")]
use ndarray_linalg as _;

fn main() -> ExitCode {
    let Arguments { common, command } = Arguments::parse();
    let status = Session::new(common).and_then(|session| run(&session, command)).unwrap_or_else(|error| {
        report::complain(format_args!("error: {error:#}"));
        Status::Error
    });
    status.into()
}

fn run(session: &Session, command: Command) -> anyhow::Result<Status> {
    Ok(match command {
        Command::Check(arguments) => commands::check::check(session, arguments)?,
        Command::Classify { files } => commands::check::classify(session, &files),
        Command::Verify { file, certificate } => commands::check::verify(session, &file, certificate),
        Command::Handicap(arguments) => commands::handicap::run(session, arguments)?,
        Command::Generate(arguments) => commands::matrices::generate(session, arguments),
        Command::Build { recipe, output } => commands::matrices::build(session, &recipe, output),
        Command::Convert { input, target, writing } => commands::matrices::convert(session, &input, target, writing),
        Command::Export(arguments) => commands::models::export(session, arguments),
        Command::Import { file, solution, certificate } => {
            commands::models::import(session, &file, solution, certificate)
        }
        Command::Solve(arguments) => commands::solve::run(session, arguments),
        Command::Instance(arguments) => commands::instance::run(session, arguments),
        Command::Split(arguments) => commands::cluster::split(session, arguments),
        Command::Work { folder, part, workers, saving } => {
            commands::cluster::work(session, &folder, part, workers, saving)?
        }
        Command::Merge { folder, certificate } => commands::cluster::merge(session, &folder, certificate),
        Command::Completions { shell } => commands::manual::completions(shell),
        Command::Man { folder } => commands::manual::man(&folder)?,
    })
}
