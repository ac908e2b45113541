//! Searches that outlive a process: a [`Checkpoint`] on one machine, and a [`Split`] for a cluster.
//!
//! The files are those of `suffmat check --checkpoint` and `suffmat split`, so either can go on with the
//! other's work. `docs/long-runs.md` describes them.
//!
//! ```
//! use longrun::{Budget, Checkpoint, Matrix, Options, Property, Verdict};
//!
//! let (folder, budget) = (tempfile::tempdir()?, &Budget::unlimited());
//! let m = Matrix::from_rows([[1, 3, 0], [0, 1, 3], [3, 0, 1]]);
//! let mut options = Options::default();
//! options.keeps_proof = true;
//! let mut checkpoint = Checkpoint::open(&folder.path().join("saved"), &m, Property::P, options, budget)?;
//! assert_eq!(checkpoint.search(budget)?.verdict, Verdict::Yes);
//! checkpoint.certificate(budget)?.expect("it is decided").write(std::io::sink())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod checkpoint;
mod error;
mod folder;
mod lock;
mod matrix_file;
mod options;
mod outcome;
mod proof_log;
mod rank;
mod slurm;
mod state;
mod stored;

pub use checkpoint::Checkpoint;
pub use decide::{Budget, Decision, Matrix, Property, Stopped, Verdict, Witness};
pub use error::{Error, ErrorKind};
pub use folder::Split;
pub use options::{Event, Options};
pub use outcome::{Certificate, Merged, Worked};
pub use rank::Share;
pub use slurm::LARGEST_ARRAY;
