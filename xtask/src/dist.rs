//! The archive with the binary and its companions, and the Python wheel.

use crate::process::{self, command, root};
use crate::{build, glibc, setup};
use anyhow::{Context, Result};
use std::env::consts::{ARCH, EXE_EXTENSION, EXE_SUFFIX, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn run(out: &Path) -> Result<()> {
    let is_linux = OS == "linux";
    let binary = if is_linux { glibc::binary()? } else { build::release(false, false)? };
    let out = std::path::absolute(out)?;
    let (scratch, name) = (tempfile::tempdir()?, format!("suffmat-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION")));
    let place = |path: &str| -> Result<PathBuf> {
        let path = scratch.path().join(&name).join(path);
        fs::create_dir_all(path.parent().context("the path has a folder")?)?;
        Ok(path)
    };
    fs::copy(&binary, place(&format!("bin/suffmat{EXE_SUFFIX}"))?)?;
    process::run(command(&binary, "man").arg(place("share/man/man1")?))?;
    let completions = [
        ("bash", "bash-completion/completions/suffmat"),
        ("zsh", "zsh/site-functions/_suffmat"),
        ("fish", "fish/vendor_completions.d/suffmat.fish"),
    ];
    for (shell, path) in completions {
        process::run(
            command(&binary, &format!("completions {shell}"))
                .stdout(fs::File::create(place(&format!("share/{path}"))?)?),
        )?;
    }
    for (from, to) in [
        ("crates/cli/matlab", "matlab"),
        ("crates/certificate/second_checker.py", "bin/second_checker.py"),
        ("docs", "docs"),
        ("README.md", "README.md"),
        ("CITATION.cff", "CITATION.cff"),
        ("LICENSE-MIT", "LICENSE-MIT"),
        ("LICENSE-APACHE", "LICENSE-APACHE"),
    ] {
        copy(&root().join(from), &place(to)?).with_context(|| format!("cannot copy {from}"))?;
    }
    fs::create_dir_all(&out)?;
    let archive = out.join(format!("{name}.tar.gz"));
    process::run(command("tar", "-czf").arg(&archive).arg("-C").arg(scratch.path()).arg(&name))?;
    let mut maturin = maturin("--release")?;
    if is_linux {
        // Maturin then refuses a wheel whose symbols are newer.
        glibc::with_zig(&mut maturin)?.args(["--zig", "--compatibility", &format!("manylinux_2_{}", glibc::OLDEST)]);
    }
    let wheel = wheel(maturin, &out)?;
    try_outside(&archive, &name, &wheel)?;
    println!("built {}\nbuilt {}", archive.display(), wheel.display());
    Ok(())
}

fn copy(from: &Path, to: &Path) -> std::io::Result<()> {
    if !from.is_dir() {
        return fs::copy(from, to).map(|_| ());
    }
    fs::create_dir_all(to)?;
    fs::read_dir(from)?.try_for_each(|entry| entry.and_then(|entry| copy(&entry.path(), &to.join(entry.file_name()))))
}

/// Has the archive prove a matrix sufficient, and the wheel verify that, in a folder of their own.
fn try_outside(archive: &Path, name: &str, wheel: &Path) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let (folder, environment) = (scratch.path(), scratch.path().join("environment"));
    let run_there = |command: &mut Command| process::run(command.current_dir(folder));
    run_there(command("tar", "-xzf").arg(archive))?;
    for words in ["generate shifted --n 40 -o m.txt", "check m.txt --certificate m.proof"] {
        run_there(&mut command(folder.join(name).join("bin/suffmat"), words))?;
    }
    run_there(setup::tool("python", "-m venv").arg(&environment))?;
    let python = |words| command(setup::program_in(&environment, "python"), words);
    run_there(python("-m pip install --quiet --no-index").arg(wheel))?;
    run_there(python("-c").arg("import suffmat; assert suffmat.verify(suffmat.read('m.txt'), 'm.proof')"))
}

/// Builds the wheel, and installs it beside the Python tools.
pub fn install_wheel(profile: &str) -> Result<()> {
    setup::python_tools()?;
    let folder = tempfile::tempdir()?;
    let built = wheel(maturin(profile)?, folder.path())?;
    process::run(setup::tool("python", "-m pip install --quiet --force-reinstall --no-deps").arg(built))
}

fn maturin(profile: &str) -> Result<Command> {
    setup::python_tool("maturin")?;
    let words = format!("build --locked {profile} --manifest-path crates/python/Cargo.toml --interpreter");
    let mut maturin = setup::tool("maturin", &words);
    maturin.arg(Path::new(setup::tool("python", "").get_program()).with_extension(EXE_EXTENSION));
    Ok(maturin)
}

/// Builds the wheel in `out`, and returns its path.
fn wheel(mut maturin: Command, out: &Path) -> Result<PathBuf> {
    process::run(maturin.arg("--out").arg(out))?;
    let wheels = fs::read_dir(out)?
        .flatten()
        .filter(|entry| entry.path().extension().is_some_and(|extension| extension == "whl"));
    Ok(wheels
        .max_by_key(|entry| entry.metadata().and_then(|metadata| metadata.modified()).ok())
        .context("maturin wrote no wheel")?
        .path())
}
