//! Builds the checker that is proved in Coq.

use crate::process::{command, root, run, target};
use crate::setup::{self, COQ};
use anyhow::{Result, ensure};
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

const SOURCES: &str = "crates/certificate/verified";

pub fn folder() -> PathBuf {
    target().join("verified")
}

/// Checks every proof, and returns the program. What the theorem assumes is written to `assumptions.txt`.
pub fn build() -> Result<PathBuf> {
    setup::install(&COQ)?;
    // Nothing that an older proof left may stand in for a new one.
    if folder().exists() {
        fs::remove_dir_all(folder())?;
    }
    fs::create_dir_all(folder())?;
    let proofs = copied("proofs")?;
    let mut printed = String::new();
    for proof in output(in_folder("coqdep", "-sort -Q . Suffmat").args(proofs))?.split_whitespace() {
        printed += &output(in_folder("coqc", "-Q . Suffmat").arg(proof))?;
    }
    fs::write(folder().join("assumptions.txt"), printed)?;
    let modules = output(in_folder("ocamlfind", "ocamldep -sort checker.mli checker.ml").args(copied("program")?))?;
    let mut compiler = in_folder("ocamlfind", "ocamlopt -package zarith -linkpkg -inline 200 -o suffmat-verified");
    run(compiler.args(modules.split_whitespace()))?;
    Ok(folder().join("suffmat-verified"))
}

fn copied(part: &str) -> Result<Vec<PathBuf>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(root().join(SOURCES).join(part))? {
        let entry = entry?;
        fs::copy(entry.path(), folder().join(entry.file_name()))?;
        names.push(entry.file_name().into());
    }
    Ok(names)
}

fn in_folder(program: &str, words: &str) -> Command {
    let mut command = command(program, words);
    command.current_dir(folder());
    command
}

fn output(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "{command:?} ended with {}", output.status);
    Ok(String::from_utf8(output.stdout)?)
}
