//! Builds for an old glibc, so that a release runs on clusters too. Zig brings the libraries to link against.

use crate::process::{run, target};
use crate::setup;
use anyhow::{Result, ensure};
use std::env::consts::ARCH;
use std::path::PathBuf;
use std::process::Command;

/// The 28 of glibc 2.28.
pub const OLDEST: u32 = 28;
const TOOLS: &str = "ziglang==0.14.1 cargo-zigbuild==0.23.4";

/// Lets a command find zig.
pub fn with_zig(command: &mut Command) -> Result<&mut Command> {
    setup::pip_install(TOOLS)?;
    Ok(command.env("CARGO_ZIGBUILD_PYTHON_PATH", setup::tool("python", "").get_program()))
}

/// Builds the command, and returns its path.
pub fn binary() -> Result<PathBuf> {
    let system = format!("{ARCH}-unknown-linux-gnu");
    let words = format!("zigbuild --locked --release --package cli --target {system}.2.{OLDEST}");
    run(with_zig(&mut setup::tool("cargo-zigbuild", &words))?)?;
    let binary = target().join(system).join("release/suffmat");
    let needed = newest_version(&std::fs::read(&binary)?);
    ensure!(needed.is_some_and(|needed| needed <= OLDEST), "{} needs glibc 2.{needed:?}", binary.display());
    Ok(binary)
}

/// The largest N among the symbol versions `GLIBC_2.N` that a binary names.
fn newest_version(binary: &[u8]) -> Option<u32> {
    let names = binary.split(|&byte| byte == 0).filter_map(|name| name.strip_prefix(b"GLIBC_2."));
    names.filter_map(|rest| str::from_utf8(rest).ok()?.split('.').next()?.parse().ok()).max()
}

#[cfg(test)]
mod tests {
    #[test]
    fn versions_compare_as_numbers() {
        assert_eq!(super::newest_version(b"\0GLIBC_2.3.4\0GLIBC_2.28\0GLIBC_2.9\0GCC_4.2\0"), Some(28));
        assert_eq!(super::newest_version(b"\0GLIBC_PRIVATE\0"), None);
    }
}
