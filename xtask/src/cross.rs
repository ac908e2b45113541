//! Compiles for the systems that this one is not, and runs the error bounds on Arm's vector instructions.

use crate::process::{cargo, command, run};
use crate::setup::{self, ARM_TOOLS};
use anyhow::Result;
use std::process::Command;

const LINTED: [&str; 2] = ["x86_64-pc-windows-msvc", "aarch64-apple-darwin"];
const EMULATED: &str = "aarch64-unknown-linux-gnu";

pub fn check() -> Result<()> {
    setup::install(&ARM_TOOLS)?;
    run(command("rustup", "target add").args(LINTED).arg(EMULATED))?;
    for target in LINTED {
        run(cargo(&format!("clippy --locked --workspace --all-targets --target {target} -- --deny warnings")))?;
    }
    run(emulated("test --package rigorous"))?;
    run(emulated("run --package xtask").args(["--", "oracle", "--count", "1000"]))
}

fn emulated(words: &str) -> Command {
    let mut command = cargo(&format!("{words} --locked --target {EMULATED}"));
    command.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc");
    command.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", "qemu-aarch64 -L /usr/aarch64-linux-gnu");
    // With them, the oracle would hand over to a release build for this machine.
    command.env("CARGO_PROFILE_DEV_DEBUG_ASSERTIONS", "false");
    command
}
