//! Uses crates as a stranger would: each as the only dependency of a project of its own, by git URL.

use crate::process::{cargo, command, root, run, target};
use anyhow::{Context, Result, ensure};
use std::fs;

/// Each has a program of this name in `xtask/outside`, which names every type in its signatures.
const CRATES: [&str; 5] = ["classes", "construct", "valiaho", "lpcheck", "nlp"];

pub fn test() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    // A repository of its own holds the files as they are now, committed or not.
    let (repository, projects) = (scratch.path().join("suffmat"), scratch.path().join("projects"));
    fs::create_dir(&repository)?;
    run(command("cp", "-R Cargo.toml crates xtask").arg(&repository))?;
    for words in [
        "init --quiet",
        "add --all",
        "-c user.name=test -c user.email=test -c commit.gpgsign=false commit --quiet --message test",
    ] {
        run(command("git", words).current_dir(&repository))?;
    }
    let url = serde_json::to_string(&format!("file://{}", repository.display()))?;
    for name in CRATES {
        let project = projects.join(name);
        fs::create_dir_all(project.join("src/bin"))?;
        let manifest = format!(
            "[package]\nname = \"with-{name}\"\nedition = \"2024\"\n\n[dependencies]\n{name} = {{ git = {url} }}\n"
        );
        fs::write(project.join("Cargo.toml"), manifest)?;
        fs::copy(root().join(format!("xtask/outside/{name}.rs")), project.join(format!("src/bin/{name}-types.rs")))?;
        fs::write(project.join(format!("src/bin/{name}-example.rs")), example(name)?)?;
    }
    // One workspace builds what the five share only once, while each still sees only its own dependency.
    fs::write(
        projects.join("Cargo.toml"),
        format!("[workspace]\nresolver = \"3\"\nmembers = {CRATES:?}\n\n[profile.dev]\ndebug = false\n"),
    )?;
    fs::copy(root().join("Cargo.lock"), projects.join("Cargo.lock"))?;
    let built = target().join("outside");
    run(cargo("build --quiet").current_dir(&projects).env("CARGO_TARGET_DIR", &built))?;
    for program in CRATES.iter().flat_map(|name| ["types", "example"].map(|kind| format!("debug/{name}-{kind}"))) {
        run(command(built.join(program), ""))?;
    }
    Ok(())
}

/// The example at the top of a crate's documentation, as a program.
fn example(name: &str) -> Result<String> {
    let source = fs::read_to_string(root().join(format!("crates/{name}/src/lib.rs")))?;
    let code = source.split("//! ```").nth(1).with_context(|| format!("{name} has no example"))?;
    let lines: Vec<&str> =
        code.lines().map(|line| line.trim_start_matches("//!")).filter(|line| !line.starts_with(" # ")).collect();
    ensure!(lines.iter().any(|line| line.contains("assert")), "the example of {name} asserts nothing");
    Ok(format!("fn main() -> Result<(), Box<dyn std::error::Error>> {{{}\nOk(())\n}}\n", lines.join("\n")))
}
