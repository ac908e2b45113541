//! The Slurm array script of a split.

use std::path::Path;

/// Slurm's default MaxArraySize of 1001 allows no larger index. With more parts, each task takes several.
pub const LARGEST_ARRAY: usize = 1000;

/// Paths appear only as quoted shell words, never in a comment or an `#SBATCH` line.
pub(crate) fn script(program: &Path, folder: &Path, parts: usize) -> Vec<u8> {
    let tasks = parts.min(LARGEST_ARRAY);
    let head = format!(
        "#!/bin/sh\n\
         # Submit with sbatch, adding --time, --partition or --cpus-per-task as needed.\n\
         # Submitting it again resumes the unfinished parts. Afterwards run suffmat merge.\n\
         #SBATCH --job-name=suffmat\n\
         #SBATCH --array=1-{tasks}\n\
         #SBATCH --ntasks=1\n\
         #SBATCH --signal=B:TERM@30\n\
         #SBATCH --requeue\n\
         exec "
    );
    let tail =
        format!(" --part \"$SLURM_ARRAY_TASK_ID\" --workers {tasks} --threads \"${{SLURM_CPUS_PER_TASK:-1}}\"\n");
    [head.as_bytes(), &quoted(program), b" work ", &quoted(folder), tail.as_bytes()].concat()
}

fn quoted(path: &Path) -> Vec<u8> {
    let pieces: Vec<&[u8]> = path.as_os_str().as_encoded_bytes().split(|&byte| byte == b'\'').collect();
    [b"'", &pieces.join(&b"'\\''"[..])[..], b"'"].concat()
}
