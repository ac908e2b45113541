//! One module for each group of commands.

mod check;
mod classify;
mod cluster;
mod explain;
mod handicap;
mod horizon;
mod instance;
mod margin;
mod matrices;
mod models;
mod problem;
mod problem_set;
mod solve;
mod verify;

use crate::arguments::Command;
use crate::job::Plan;
use crate::paths::Paths;

/// Checks the options that need no file.
pub fn plan(command: Command) -> anyhow::Result<Plan> {
    let paths = Paths::of(&command)?;
    let plan = match command {
        Command::Check(arguments) => check::check(arguments)?,
        Command::Classify { files, all } => classify::plan(files, all),
        Command::Verify { file, certificate } => verify::plan(file, certificate),
        Command::Handicap(arguments) => handicap::plan(arguments)?,
        Command::Margin(arguments) => margin::plan(arguments)?,
        Command::Horizon(arguments) => horizon::plan(arguments)?,
        Command::Generate(arguments) => matrices::generate(arguments),
        Command::Build { recipe, output } => matrices::build(recipe, output),
        Command::Convert(arguments) => matrices::convert(arguments),
        Command::Export(arguments) => models::export(arguments),
        Command::Import { file, solution, certificate } => models::import(file, solution, certificate),
        Command::Solve(arguments) => solve::plan(arguments),
        Command::Instance(arguments) => instance::plan(arguments),
        Command::Problem { problem, output } => problem::plan(problem, output),
        Command::Problems { names, max_order, output } => problem_set::plan(&names, max_order, output)?,
        Command::Split(arguments) => cluster::split(arguments),
        Command::Work { folder, part, workers, saving } => cluster::work(folder, part, workers, saving)?,
        Command::Merge { folder, certificate } => cluster::merge(folder, certificate),
    };
    Ok(plan.with_paths(paths))
}
