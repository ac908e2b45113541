//! The standard streams.

use commands::Status;
use std::fmt::Display;
use std::io::{self, Write};

/// Writes to standard output. A reader that has gone away is no error.
pub fn print(bytes: &[u8]) -> Status {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            complain(format_args!("error: standard output: {error}"));
            Status::Error
        }
        _ => Status::Yes,
    }
}

/// Writes a line to standard error.
pub fn complain(message: impl Display) {
    let _ = writeln!(io::stderr(), "suffmat: {message}");
}
