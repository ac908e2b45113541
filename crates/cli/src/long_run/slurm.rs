//! The Slurm array script of a split.

use std::path::Path;

/// Paths appear only as quoted shell words, never in a comment or an `#SBATCH` line.
pub fn script(program: &Path, folder: &Path, parts: usize) -> Vec<u8> {
    let head = format!(
        "#!/bin/sh\n\
         # Submit with sbatch, adding --time, --partition or --cpus-per-task as needed.\n\
         # Submitting it again resumes the unfinished parts. Afterwards run suffmat merge.\n\
         #SBATCH --job-name=suffmat\n\
         #SBATCH --array=1-{parts}\n\
         #SBATCH --ntasks=1\n\
         #SBATCH --signal=B:TERM@30\n\
         #SBATCH --requeue\n\
         exec "
    );
    let tail = b" --part \"$SLURM_ARRAY_TASK_ID\" --threads \"${SLURM_CPUS_PER_TASK:-1}\"\n";
    [head.as_bytes(), &quoted(program), b" work ", &quoted(folder), tail].concat()
}

fn quoted(path: &Path) -> Vec<u8> {
    let pieces: Vec<&[u8]> = path.as_os_str().as_encoded_bytes().split(|&byte| byte == b'\'').collect();
    [b"'", &pieces.join(&b"'\\''"[..])[..], b"'"].concat()
}
