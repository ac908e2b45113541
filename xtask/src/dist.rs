//! The archive with the binary and its companions, and the Python wheel.

use crate::process::{self, command, root};
use crate::{build, setup};
use anyhow::{Context, Result};
use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::{Path, PathBuf};

pub fn run(out: &Path) -> Result<()> {
    let (binary, out) = (build::release(false, false)?, std::path::absolute(out)?);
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
        ("LICENSE-MIT", "LICENSE-MIT"),
        ("LICENSE-APACHE", "LICENSE-APACHE"),
    ] {
        process::run(command("cp", "-R").arg(root().join(from)).arg(place(to)?))?;
    }
    fs::create_dir_all(&out)?;
    let archive = out.join(format!("{name}.tar.gz"));
    process::run(command("tar", "-czf").arg(&archive).arg("-C").arg(scratch.path()).arg(&name))?;
    println!("built {}\nbuilt {}", archive.display(), wheel(&out, "--release")?.display());
    Ok(())
}

/// Builds the wheel, and installs it beside the Python tools.
pub fn install_wheel(profile: &str) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let built = wheel(folder.path(), profile)?;
    process::run(setup::tool("python", "-m pip install --quiet --force-reinstall --no-deps").arg(built))
}

/// Builds the wheel in `out`, and returns its path.
fn wheel(out: &Path, profile: &str) -> Result<PathBuf> {
    setup::python_tools()?;
    let mut maturin = setup::tool(
        "maturin",
        &format!("build --locked {profile} --manifest-path crates/python/Cargo.toml --interpreter"),
    );
    process::run(maturin.arg(setup::tool("python", "").get_program()).arg("--out").arg(out))?;
    let wheels = fs::read_dir(out)?
        .flatten()
        .filter(|entry| entry.path().extension().is_some_and(|extension| extension == "whl"));
    Ok(wheels
        .max_by_key(|entry| entry.metadata().and_then(|metadata| metadata.modified()).ok())
        .context("maturin wrote no wheel")?
        .path())
}
