//! Installs what the optional features and the tests against real clients need.
//!
//! Python packages, cmake and libclang go into a virtual environment under `target/`. OpenBLAS,
//! Octave, tcsh, Open MPI and Coq come from the system's package manager.

use crate::process::{command, root, run, succeeds, target};
use anyhow::{Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A command that succeeds when the Debian packages beside it are installed.
pub type SystemNeed = (&'static str, &'static str, &'static str);

pub const OPENBLAS: SystemNeed = ("pkg-config", "--exists openblas", "libopenblas-dev pkg-config");
pub const OCTAVE: SystemNeed = ("octave-cli", "--version", "octave");
pub const TCSH: SystemNeed = ("tcsh", "--version", "tcsh");
pub const OPEN_MPI: SystemNeed = ("mpirun", "--version", "openmpi-bin");
pub const COQ: [SystemNeed; 3] = [
    ("coqc", "--version", "coq"),
    ("coqtop", "-batch -w none -require-import mathcomp.algebra.matrix", "libcoq-mathcomp-algebra"),
    ("ocamlfind", "query zarith", "ocaml-findlib libzarith-ocaml-dev libgmp-dev"),
];
pub const ARM_TOOLS: [SystemNeed; 2] = [
    ("aarch64-linux-gnu-gcc", "--version", "gcc-aarch64-linux-gnu libc6-dev-arm64-cross"),
    ("qemu-aarch64", "--version", "qemu-user"),
];

const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };

fn is_installed((program, words, _): SystemNeed) -> bool {
    succeeds(command(program, words))
}

pub fn install(needs: &[SystemNeed]) -> Result<()> {
    let missing = needs.iter().filter(|&&need| !is_installed(need)).map(|need| need.2).collect::<Vec<_>>().join(" ");
    if missing.is_empty() {
        return Ok(());
    }
    ensure!(
        succeeds(command("apt-get", "--version")),
        "install these with your package manager, then run this again: {missing}"
    );
    let is_root = command("id", "-u").output().is_ok_and(|output| output.stdout == b"0\n");
    let apt = |words: &str| {
        command(if is_root { "env" } else { "sudo" }, &format!("DEBIAN_FRONTEND=noninteractive apt-get -qq {words}"))
    };
    run(apt("update"))?;
    run(apt(&format!("install --yes --no-install-recommends {missing}")))
}

fn environment() -> PathBuf {
    target().join("venv")
}

/// A program in the virtual environment.
pub fn tool(name: &str, words: &str) -> Command {
    command(program_in(&environment(), name), words)
}

pub fn program_in(environment: &Path, name: &str) -> PathBuf {
    environment.join(if cfg!(windows) { "Scripts" } else { "bin" }).join(name)
}

pub fn pip_install(words: &str) -> Result<()> {
    if !succeeds(tool("python", "-m pip --version")) {
        install(&[(PYTHON, "-m ensurepip --version", "python3 python3-venv")])?;
        run(command(PYTHON, "-m venv --clear").arg(environment()))?;
    }
    run(tool("python", &format!("-m pip install --quiet {words}")))
}

/// Installs `xtask/requirements.txt`, unless that was done already.
pub fn python_tools() -> Result<()> {
    let (wanted, stamp) =
        (fs::read(root().join("xtask/requirements.txt"))?, environment().join("requirements.installed"));
    if fs::read(&stamp).ok().as_ref() != Some(&wanted) {
        pip_install("--requirement xtask/requirements.txt")?;
        fs::write(stamp, wanted)?;
    }
    Ok(())
}

/// Installs one package, at the version in `xtask/requirements.txt`.
pub fn python_tool(name: &str) -> Result<()> {
    pip_install(&format!("--constraint xtask/requirements.txt {name}"))
}

/// The variables that let cargo build HiGHS, after installing cmake and libclang where they are missing.
pub fn highs_variables() -> Result<Vec<(&'static str, PathBuf)>> {
    let mut variables = Vec::new();
    if !succeeds(command("cmake", "--version")) {
        pip_install("cmake")?;
        variables.push(("CMAKE", environment().join("bin/cmake")));
    }
    if !has_libclang() {
        pip_install("libclang")?;
        let package = tool("python", "-c").arg("import clang; print(clang.__path__[0])").output()?.stdout;
        variables.push(("LIBCLANG_PATH", PathBuf::from(String::from_utf8(package)?.trim()).join("native")));
    }
    Ok(variables)
}

fn has_libclang() -> bool {
    let listed =
        command("/sbin/ldconfig", "-p").output().map(|output| String::from_utf8_lossy(&output.stdout).into_owned());
    let is_c_interface = |line: &str| line.trim_start().starts_with("libclang") && !line.contains("libclang-cpp");
    std::env::var_os("LIBCLANG_PATH").is_some()
        || listed.map_or(cfg!(target_os = "macos"), |listed| listed.lines().any(is_c_interface))
}
