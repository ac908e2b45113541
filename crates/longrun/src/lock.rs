//! Keeps a second process from writing to the same checkpoint.
//!
//! `flock` does that best, since the system releases it on a kill. But Lustre refuses it under
//! `noflock`, and holds it for one node only under `localflock`; NFS does the same under `nolock`
//! and `local_lock`. There the lock is a file that only one process can create.

use crate::error::{self, Error, Result, cannot_write};
use fractions::Budget;
use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

const POLLING: Duration = Duration::from_millis(100);
/// Mount options under which a lock is not seen by other nodes.
const LOCAL_LOCKS: [&str; 4] = ["localflock", "nolock", "local_lock=all", "local_lock=flock"];

pub(crate) struct Lock {
    file: File,
    /// The file that stands for the lock where `flock` cannot.
    claim: Option<PathBuf>,
}

impl Lock {
    /// Takes the lock `path`. While another process has it, calls `on_waiting` once and waits.
    pub(crate) fn take(path: &Path, on_waiting: impl FnOnce(), budget: &Budget) -> Result<Self> {
        Self::take_by(File::try_lock, path, on_waiting, budget)
    }

    fn take_by(
        try_lock: impl Fn(&File) -> std::result::Result<(), TryLockError>,
        path: &Path,
        on_waiting: impl FnOnce(),
        budget: &Budget,
    ) -> Result<Self> {
        // Windows cannot lock a file that is open only for appending.
        let file = File::options().create(true).write(true).truncate(false).open(path).map_err(cannot_write(path))?;
        let mut on_waiting = Some(on_waiting);
        let is_locked = loop {
            match try_lock(&file) {
                Err(TryLockError::WouldBlock) => on_waiting.take().into_iter().for_each(|tell| tell()),
                outcome => break outcome.is_ok(),
            }
            budget.check()?;
            std::thread::sleep(POLLING);
        };
        let mounts = fs::read_to_string("/proc/self/mounts").unwrap_or_default();
        let claim = path.with_extension("owner");
        if is_locked && !has_local_locks(&mounts, &fs::canonicalize(path)?) && !claim.exists() {
            return Ok(Self { file, claim: None });
        }
        match File::create_new(&claim) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Err(Error::new(
                error::ErrorKind::Claimed,
                format!(
                    "{} has claimed this search, on a file system whose locks cannot tell whether it still runs; if it has ended, delete {}",
                    fs::read_to_string(&claim)
                        .ok()
                        .filter(|owner| !owner.is_empty())
                        .unwrap_or("another process".into()),
                    claim.display()
                ),
            )),
            created => {
                let host = fs::read_to_string("/proc/sys/kernel/hostname").unwrap_or("some host".into());
                let mut created = created.map_err(cannot_write(&claim))?;
                // The name only helps a person, so failing to write it loses nothing.
                let _ = write!(created, "process {} on {}", std::process::id(), host.trim());
                Ok(Self { file, claim: Some(claim) })
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = self.claim.as_ref().map(fs::remove_file);
        let _ = self.file.unlock();
    }
}

/// Whether the mount that holds `path` keeps its locks to this node. `mounts` is as in `/proc/self/mounts`.
fn has_local_locks(mounts: &str, path: &Path) -> bool {
    let holding = mounts.lines().filter_map(|line| match line.split(' ').collect::<Vec<_>>()[..] {
        [_, point, _, options, ..] if path.starts_with(point.replace("\\040", " ")) => Some((point.len(), options)),
        _ => None,
    });
    holding
        .max_by_key(|(length, _)| *length)
        .is_some_and(|(_, options)| options.split(',').any(|option| LOCAL_LOCKS.contains(&option)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_flock_only_one_process_holds_the_lock() {
        let (folder, budget) = (tempfile::tempdir().unwrap(), &Budget::unlimited());
        let path = &folder.path().join("part-1.checkpoint.lock");
        let take = || Lock::take_by(|_| Err(TryLockError::Error(ErrorKind::Unsupported.into())), path, || {}, budget);
        let first = take().unwrap();
        for second in [take(), Lock::take(path, || {}, budget)] {
            assert!(second.err().unwrap().to_string().contains("part-1.checkpoint.owner"));
        }
        drop(first);
        assert!(take().is_ok());
    }

    #[test]
    fn the_innermost_mount_tells_whether_locks_are_local() {
        let mounts = "/dev/a / ext4 rw 0 0\nm:/f /my\\040scratch lustre rw,localflock 0 0\nm:/g /my\\040scratch/b lustre rw,flock 0 0\ns:/h /home nfs4 rw,local_lock=none 0 0";
        let answers = ["/my scratch/a/x", "/my scratch/b/x", "/my scratchy", "/home/x"]
            .map(|path| has_local_locks(mounts, Path::new(path)));
        assert_eq!(answers, [true, false, false, false]);
    }
}
