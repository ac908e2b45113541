//! `completions` and `man`.

use crate::arguments::Arguments;
use crate::output;
use anyhow::{Context, Result};
use clap::CommandFactory;
use commands::Status;
use std::path::Path;

pub fn completions(shell: clap_complete::Shell) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "suffmat", &mut script);
    output::print(&script)
}

pub fn man(folder: &Path) -> Result<Status> {
    let written = std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(Arguments::command(), folder));
    written.with_context(|| format!("cannot write in {}", folder.display())).map(|()| Status::Yes)
}
