//! The whole test suite, the lints, and builds with features.

use crate::process::{cargo, run, target};
use crate::setup::{self, OCTAVE, OPEN_MPI, OPENBLAS, TCSH, tool};
use crate::{datasets, dist};
use anyhow::Result;
use std::path::PathBuf;
use std::process::Command;

/// Tests and lints name the same packages and features, so that cargo builds HiGHS only once.
fn with_features(subcommand: &str, rest: &str) -> Result<Command> {
    setup::install(&[OPENBLAS])?;
    let mut command = cargo(&format!("{subcommand} --locked --workspace --features cli/highs,cli/lapack {rest}"));
    command.envs(setup::highs_variables()?).env("OPENBLAS_NUM_THREADS", "1");
    Ok(command)
}

pub fn test() -> Result<()> {
    setup::install(&[OPENBLAS, OCTAVE, TCSH, OPEN_MPI])?;
    setup::python_tools()?;
    run(with_features("test", "")?)?;
    // The default build has another linear algebra. It comes last, so the clients get its binary.
    run(cargo("test --locked --workspace"))?;
    datasets::run(true)?;
    let wheels = tempfile::tempdir()?;
    let wheel = dist::wheel(wheels.path(), "--profile dev")?;
    run(tool("python", "-m pip install --quiet --force-reinstall --no-deps").arg(wheel))?;
    run(tool("python", "-m pytest --quiet -p no:cacheprovider xtask/clients")
        .env("SUFFMAT", target().join("debug/suffmat")))
}

pub fn lint() -> Result<()> {
    setup::python_tools()?;
    run(cargo("fmt --all --check"))?;
    run(with_features("clippy", "--all-targets -- --deny warnings")?)?;
    run(cargo("clippy --locked --workspace --features python/extension --all-targets -- --deny warnings")
        .env("PYO3_PYTHON", tool("python", "").get_program()))?;
    run(tool("ruff", "check --no-cache"))?;
    run(tool("ruff", "format --no-cache --check"))?;
    run(tool("mypy", "--strict --ignore-missing-imports crates/python/suffmat xtask/peers --cache-dir")
        .arg(target().join("mypy")))
}

/// Builds the release binary, and returns its path.
pub fn build(highs: bool, lapack: bool) -> Result<PathBuf> {
    let mut command = cargo("build --locked --release --package cli");
    if highs {
        command.args(["--features", "highs"]).envs(setup::highs_variables()?);
    }
    if lapack {
        setup::install(&[OPENBLAS])?;
        command.args(["--features", "lapack"]);
    }
    run(command).map(|()| target().join("release/suffmat").with_extension(std::env::consts::EXE_EXTENSION))
}
