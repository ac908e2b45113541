//! Searches that outlive a process: checkpoints, and the folder of a split. See `docs/long-runs.md`.

mod checkpoint;
mod folder;
mod lock;
mod proof_log;
mod rank;
mod slurm;
mod stored;

pub use checkpoint::Checkpoint;
pub use folder::Folder;
pub use rank::Share;
pub use slurm::LARGEST_ARRAY;
