//! Which parts a process takes when a launcher has started it.

/// The variables with the rank, from 0, and the number of ranks. MPI comes first, because `mpirun`
/// within a Slurm job passes on Slurm's variables too.
const LAUNCHERS: [(&str, &str); 4] = [
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("PMI_RANK", "PMI_SIZE"),
    ("SLURM_PROCID", "SLURM_NTASKS"),
    ("PMIX_RANK", "PMIX_SIZE"),
];

/// The first part, from 1, and the distance to the next. With fewer ranks than parts, each takes several.
pub fn parts_for_this_rank() -> Option<(usize, usize)> {
    let number = |name: &str| std::env::var(name).ok()?.parse::<usize>().ok();
    let launched = LAUNCHERS.iter().find_map(|(rank, size)| {
        Some((number(rank)?.checked_add(1)?, number(size).filter(|&size| size > 0).unwrap_or(usize::MAX)))
    });
    // In an array job, each task is rank 0 of a job of its own.
    let in_array = number("SLURM_ARRAY_TASK_ID")
        .filter(|&task| task > 0 && launched.is_none_or(|(_, size)| size == 1 || size == usize::MAX));
    in_array.map(|task| (task, usize::MAX)).or(launched)
}
