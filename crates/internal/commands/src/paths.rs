//! Checks all the paths of a command against one another, before any work.
//!
//! No output may be an input or another output, each must be writable, and each must be what its name says.

use crate::arguments::{Command, Output};
use crate::files::{format_of, is_standard_stream, vector_format_of};
use anyhow::{Context, Result, bail, ensure};
use formats::{ErrorKind, Format, ReadOptions, folder_of};
use fractions::Matrix;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// A larger file that is no certificate is not read to see whether it holds a matrix. It is taken to.
const LARGEST_INSPECTED: u64 = 1 << 20;
/// The files that a checkpoint keeps beside itself.
const SIDE_FILES: [&str; 3] = [".proof", ".lock", ".owner"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    /// In the format of its extension, or in this one.
    Matrix(Option<Format>),
    /// The same, but text under an extension that means nothing.
    Vector,
    /// Several variables, which only a `.mat` file holds.
    Problem,
    Certificate,
    /// One that a checkpoint writes.
    SideFile,
    /// Text in a format of its own, which this names.
    Text(&'static str),
    Folder,
}

#[derive(Clone, Default)]
pub(crate) struct Paths {
    inputs: Vec<PathBuf>,
    outputs: Vec<(PathBuf, Content)>,
    /// A matrix may be written over the file that it comes from.
    works_in_place: bool,
}

impl Paths {
    pub(crate) fn of(command: &Command) -> Result<Self> {
        let mut paths = Self::default();
        match command {
            Command::Check(check) => {
                paths.reads(&check.files);
                paths.writes(&check.certificate, Content::Certificate);
                paths.writes(&check.checkpoint, Content::Text("a checkpoint"));
                for checkpoint in check.checkpoint.iter().filter(|path| !is_standard_stream(path)) {
                    paths.writes(&SIDE_FILES.map(|ending| with_ending(checkpoint, ending)), Content::SideFile);
                }
            }
            Command::Classify { .. } | Command::Horizon(_) | Command::Work { .. } => {}
            Command::Verify { file, certificate } => paths.reads([file, certificate]),
            Command::Handicap(handicap) => {
                paths.reads(&handicap.files);
                paths.writes(&handicap.certificate, Content::Certificate);
                paths.writes(&handicap.rescale, Content::Matrix(None));
            }
            Command::Margin(margin) => {
                paths.reads(&margin.files);
                paths.writes(&margin.certificate, Content::Certificate);
            }
            Command::Generate(generate) => {
                paths.writes_matrix(&generate.output);
                paths.writes(&generate.recipe, Content::Text("a recipe"));
                paths.writes(&generate.witness, Content::Vector);
            }
            Command::Build { recipe, output } => {
                paths.reads([recipe]);
                paths.writes_matrix(output);
            }
            Command::Convert(convert) => {
                paths.reads([&convert.input]);
                paths.prints_or_writes([&convert.target], Content::Matrix(convert.writing.format));
                paths.works_in_place = !is_standard_stream(&convert.input);
            }
            Command::Export(export) => {
                paths.reads([&export.file]);
                let (one, model) = (Matrix::from_rows([[1]]), nlp::Model::Five(nlp::Norm::One));
                let files = nlp::export(&one, export.side, model, export.format)?;
                let others: Vec<PathBuf> =
                    files[1..].iter().map(|file| export.output.with_extension(file.extension)).collect();
                ensure!(
                    !others.contains(&export.output),
                    "{} is needed for another file of the export; use the extension .{}",
                    export.output.display(),
                    files[0].extension
                );
                paths.prints_or_writes([&export.output], Content::Text("a model"));
                paths.writes(&others, Content::Text("a model"));
            }
            Command::Import { file, solution, certificate } => {
                paths.reads([file, solution]);
                paths.writes(certificate, Content::Certificate);
            }
            Command::Solve(solve) => {
                paths.reads([&solve.matrix]);
                paths.reads(solve.q.iter().filter(|q| **q != solve.matrix));
                paths.reads(&solve.start);
                paths.reads(solve.lower.iter().chain(&solve.upper).filter(|bounds| **bounds != solve.matrix));
                paths.prints_or_writes(&solve.output, Content::Matrix(solve.format));
                paths.writes(&solve.trace, Content::Vector);
            }
            Command::Instance(instance) => {
                paths.reads([&instance.file]);
                paths.reads(&instance.witness);
                paths.prints_or_writes(&instance.output, Content::Vector);
                paths.writes(&instance.answer, Content::Vector);
                paths.writes(&instance.matrix, Content::Matrix(None));
            }
            Command::Problem { output, .. } => paths.writes([output], Content::Problem),
            Command::Problems { output, .. } => paths.writes([output], Content::Folder),
            Command::Split(split) => {
                paths.reads([&split.file]);
                paths.writes([&split.output], Content::Folder);
            }
            Command::Merge { folder, certificate } => {
                paths.reads([folder]);
                paths.writes(certificate, Content::Certificate);
            }
        }
        Ok(paths)
    }

    fn reads<'a>(&mut self, paths: impl IntoIterator<Item = &'a PathBuf>) {
        self.inputs.extend(paths.into_iter().cloned());
    }

    fn writes<'a>(&mut self, paths: impl IntoIterator<Item = &'a PathBuf>, content: Content) {
        self.outputs.extend(paths.into_iter().map(|path| (path.clone(), content)));
    }

    /// For an output that may be `-`.
    fn prints_or_writes<'a>(&mut self, paths: impl IntoIterator<Item = &'a PathBuf>, content: Content) {
        self.writes(paths.into_iter().filter(|path| !is_standard_stream(path)), content);
    }

    fn writes_matrix(&mut self, output: &Output) {
        self.prints_or_writes(&output.output, Content::Matrix(output.writing.format));
    }

    /// `is_in_memory` tells the names that stand for no file.
    pub(crate) fn check(&self, is_in_memory: impl Fn(&Path) -> bool) -> Result<()> {
        let inputs = || self.inputs.iter().filter(|path| !is_in_memory(path));
        ensure!(inputs().filter(|path| is_standard_stream(path)).count() < 2, "only one input can be standard input");
        let outputs: Vec<_> = self.outputs.iter().filter(|(path, _)| !is_in_memory(path)).collect();
        for (at, &(path, content)) in outputs.iter().enumerate() {
            ensure!(!is_standard_stream(path), "this output needs a file name, not -");
            check_name(path, *content)?;
            // Whatever is written to a device or a pipe replaces nothing.
            if fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir()) {
                continue;
            }
            let shown = path.display();
            let role = if *content == Content::SideFile { ", which the checkpoint keeps beside itself," } else { "" };
            let is_input = |input: &PathBuf| is_same_file(path, input) || is_part_of_split(path, input);
            ensure!(self.works_in_place || !inputs().any(is_input), "writing {shown}{role} would overwrite the input");
            if let Some((other, _)) = outputs[..at].iter().find(|(other, _)| is_same_file(path, other)) {
                bail!("two outputs need different files, but {shown}{role} is also {}", other.display());
            }
            check_existing(path, *content)?;
        }
        Ok(())
    }
}

fn with_ending(path: &Path, ending: &str) -> PathBuf {
    let mut name = OsString::from(path);
    name.push(ending);
    name.into()
}

fn check_name(path: &Path, content: Content) -> Result<()> {
    let what = match content {
        Content::Matrix(None) => return format_of(path).map(drop),
        Content::Vector => return vector_format_of(path).map(drop),
        Content::Problem => {
            // A device has no extension.
            let is_mat = format_of(path).ok() == Some(Format::Mat) || path.exists() && !path.is_file();
            ensure!(is_mat, "cannot write {}: a whole problem needs a .mat file", path.display());
            return Ok(());
        }
        Content::Matrix(Some(_)) | Content::Folder | Content::SideFile => return Ok(()),
        Content::Certificate => "a certificate",
        Content::Text(what) => what,
    };
    let is_other_format = match vector_format_of(path) {
        Ok(format) => format != Format::Text,
        // Ours are text, and some have parts in JSON.
        Err(_) => path.extension().is_some_and(|extension| extension != "json"),
    };
    ensure!(
        !is_other_format,
        "cannot write {}: {what} is text, which that extension does not stand for",
        path.display()
    );
    Ok(())
}

fn check_existing(path: &Path, content: Content) -> Result<()> {
    let shown = path.display();
    ensure!(content == Content::Folder || !path.is_dir(), "cannot write {shown}: it is a folder");
    if !path.exists() {
        let probe = tempfile::tempfile_in(folder_of(path)).map_err(|error| io::Error::from(error.kind()));
        return probe.map(drop).with_context(|| format!("cannot write {shown}"));
    }
    let is_guarded = match content {
        Content::Certificate => !is_certificate(path) && may_hold_data(path),
        // An earlier run has left its own, with numbers in it.
        Content::SideFile => inspect(path) == Some(Ok(())),
        _ => false,
    };
    ensure!(!is_guarded, "{shown} holds a matrix or other data, which a proof never replaces; name another file");
    Ok(())
}

fn is_certificate(path: &Path) -> bool {
    const START: &[u8] = b"suffmat-certificate";
    let mut start = [0; START.len()];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok_and(|()| start == START)
}

/// How reading the file as a matrix ends. `None` if it is too large to try.
fn inspect(path: &Path) -> Option<Result<(), ErrorKind>> {
    fs::metadata(path).ok().filter(|found| found.len() <= LARGEST_INSPECTED)?;
    let mut options = ReadOptions::default();
    options.large_sparse = true;
    Some(formats::read_matrix(&fs::read(path).ok()?, &options).map(drop).map_err(|error| error.kind()))
}

/// A matrix that needs an option to be read is a matrix too.
fn may_hold_data(path: &Path) -> bool {
    inspect(path) != Some(Err(ErrorKind::Empty))
}

/// Whether `path` is one of the files that a split keeps in `folder`.
fn is_part_of_split(path: &Path, folder: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_reserved =
        name.starts_with("part-") || ["manifest", "matrix.txt", "top.proof", "refuted", "run.sbatch"].contains(&&*name);
    is_reserved && is_same_file(folder_of(path), folder)
}

/// Whether two names lead to one file, which need not exist yet.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    let [a, b] = [a, b].map(|path| if is_standard_stream(path) { Path::new("/dev/stdin") } else { path });
    #[cfg(unix)]
    if let (Ok(a), Ok(b)) = (fs::metadata(a), fs::metadata(b)) {
        use std::os::unix::fs::MetadataExt;
        return (a.dev(), a.ino()) == (b.dev(), b.ino());
    }
    let (a, b) = (resolved(a), resolved(b));
    let ignores_case = cfg!(any(windows, target_os = "macos"));
    a == b || ignores_case && a.as_os_str().eq_ignore_ascii_case(b)
}

/// The path without links, also where the last of them leads to no file yet.
fn resolved(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(target);
    }
    match (fs::canonicalize(folder_of(&path)), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => path,
    }
}
