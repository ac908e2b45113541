//! The whole test suite, and the lints.

use crate::process::{cargo, run, target};
use crate::setup::{self, OCTAVE, OPEN_MPI, OPENBLAS, TCSH, tool};
use crate::{datasets, dist, outside, verified};
use anyhow::Result;
use std::process::Command;

/// The test files that reach HiGHS or LAPACK. The others would only repeat the default build.
const FEATURE_TESTS: [&str; 6] = ["agreement", "commands", "decisions", "enclosure", "recovery", "systems"];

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
    run(with_features("test", &FEATURE_TESTS.map(|name| format!("--test {name}")).join(" "))?)?;
    // The default build has another linear algebra. It comes last, so the clients get its binary.
    let certificates = tempfile::tempdir()?;
    run(cargo("test --locked --workspace").env("SUFFMAT_CERTIFICATES", certificates.path()))?;
    datasets::run(true)?;
    outside::test()?;
    verified::build()?;
    dist::install_wheel("--profile dev")?;
    run(tool("python", "-m pytest --quiet -p no:cacheprovider xtask/clients")
        .env("SUFFMAT_CERTIFICATES", certificates.path())
        .env("SUFFMAT_VERIFIED", verified::folder())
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
    run(tool("mypy", "--strict --ignore-missing-imports crates/python/suffmat crates/python/examples crates/certificate/second_checker.py xtask/peers --cache-dir")
        .arg(target().join("mypy")))
}
