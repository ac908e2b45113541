//! Running other programs.

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies within the workspace")
}

pub fn target() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or_else(|| root().join("target"), |folder| root().join(folder))
}

/// A command at the root of the workspace. `words` is split at spaces, so paths are added apart.
pub fn command(program: impl AsRef<OsStr>, words: &str) -> Command {
    let mut command = Command::new(program);
    command.args(words.split_whitespace()).current_dir(root());
    // What cargo sets for this program would make build scripts think that their package had changed.
    for (name, _) in std::env::vars_os().filter(|(name, _)| {
        ["CARGO_PKG_", "CARGO_MANIFEST_"].iter().any(|prefix| name.to_string_lossy().starts_with(prefix))
    }) {
        command.env_remove(name);
    }
    command
}

pub fn cargo(words: &str) -> Command {
    command(std::env::var_os("CARGO").unwrap_or("cargo".into()), words)
}

pub fn run(mut command: impl std::borrow::BorrowMut<Command>) -> Result<()> {
    let command = command.borrow_mut();
    let line =
        std::iter::once(command.get_program()).chain(command.get_args()).collect::<Vec<_>>().join(OsStr::new(" "));
    eprintln!("$ {}", line.display());
    let status = command.status().with_context(|| format!("cannot run {}", line.display()))?;
    ensure!(status.success(), "{} ended with {status}", line.display());
    Ok(())
}

pub fn succeeds(mut command: Command) -> bool {
    command.stdout(Stdio::null()).stderr(Stdio::null()).status().is_ok_and(|status| status.success())
}

/// The release binary that was built together with this program, with `--json`.
pub fn suffmat(words: &str) -> Command {
    let mut command = Command::new(target().join("release/suffmat"));
    command.arg("--json").args(words.split_whitespace());
    command
}

/// The JSON object that `command` prints. Where `/proc` tells, its peak memory is added as `megabytes`.
pub fn measure(command: &mut Command) -> Result<Value> {
    let child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .with_context(|| format!("cannot run {command:?}"))?;
    let status_file = format!("/proc/{}/status", child.id());
    let (output, peak) = std::thread::scope(|scope| {
        let (waiter, mut peak) = (scope.spawn(|| child.wait_with_output()), None);
        for polls in (1..).take_while(|_| !waiter.is_finished()) {
            let status = std::fs::read_to_string(&status_file).unwrap_or_default();
            peak = peak.max(
                status
                    .lines()
                    .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok()),
            );
            std::thread::sleep(Duration::from_millis(polls.min(20)));
        }
        (waiter.join().expect("waiting does not panic"), peak)
    });
    let mut result: Value =
        serde_json::from_slice(&output?.stdout).with_context(|| format!("{command:?} printed no JSON"))?;
    result["megabytes"] = peak.map(|kilobytes| kilobytes.div_ceil(1024)).into();
    Ok(result)
}
