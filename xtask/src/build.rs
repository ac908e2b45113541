//! The release binary, with or without features.

use crate::process::{cargo, run, target};
use crate::setup::{self, OPENBLAS};
use anyhow::Result;
use std::path::PathBuf;

/// Builds the release binary, and returns its path.
pub fn release(highs: bool, lapack: bool) -> Result<PathBuf> {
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
