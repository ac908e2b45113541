//! Runs the binary in a folder of its own.

use serde_json::Value;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

pub struct Sandbox(tempfile::TempDir);

pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Outcome {
    /// The status and one field of the only JSON object.
    pub fn with(&self, field: &str) -> (i32, String) {
        let object: Value = serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{}{}", self.out, self.err));
        (self.status, object[field].to_string().replace('"', ""))
    }
}

impl Sandbox {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| fs::write(sandbox.path(name), text).unwrap());
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_suffmat"));
        command.args(words.split(' ')).current_dir(self.0.path()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, words: &str) -> Outcome {
        let outcome = Outcome::from(self.command(words).output().unwrap());
        if let ["verify", matrix, certificate, ..] =
            words.trim_start_matches("--json ").split(' ').collect::<Vec<_>>()[..]
            && outcome.status < 2
        {
            let matrix =
                formats::read_matrix(&fs::read(self.path(matrix)).unwrap(), &Default::default()).unwrap().value;
            oracle::record(
                &matrix,
                &fs::read(self.path(certificate)).unwrap(),
                if outcome.status == 0 { Ok(()) } else { Err("") },
            );
        }
        outcome
    }
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code().unwrap_or(-1), out: text(output.stdout), err: text(output.stderr) }
    }
}

/// Asserts the exit status and one field of the JSON.
#[macro_export]
macro_rules! expect {
    ($outcome:expr, $field:literal => $status:literal, $value:expr) => {
        assert_eq!($outcome.with($field), ($status, $value.to_string()))
    };
}
