//! Which parts a process takes when a launcher has started it.
//!
//! The tasks of a Slurm array, times the ranks within each, form one numbered team. Worker k of w
//! takes the parts k, k + w, k + 2w and so on, so each part is taken exactly once.

use crate::error::{Error, ErrorKind, Result, require};

/// The variables with the rank, from 0, and the number of ranks. They come before Slurm's, which
/// `mpirun` within a job passes on too.
const MPI_LAUNCHERS: [(&str, &str); 2] = [("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"), ("PMI_RANK", "PMI_SIZE")];
/// Slurm numbers the steps that no `srun` has started, such as the shell of `salloc`, from here on.
const FIRST_SPECIAL_STEP: usize = 0xffff_fff0;

/// The parts of one worker.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    /// The first part, counted from 1.
    first: usize,
    /// The distance to the next; `None` if it takes only one.
    stride: Option<usize>,
    /// Why some parts may be left to nobody.
    pub warning: Option<String>,
}

impl Share {
    /// Part `first`, and with `workers` also those that follow at that distance.
    pub fn new(first: usize, workers: Option<usize>) -> Self {
        Self { first, stride: workers, warning: None }
    }

    /// The share that the launcher's variables give, which `variable` looks up by name.
    ///
    /// `ranks` replaces its number of ranks.
    pub fn from_launcher(variable: impl Fn(&str) -> Option<String>, ranks: Option<usize>) -> Result<Self> {
        let number = |name: &str| variable(name)?.parse::<u32>().ok().map(|value| value as usize);
        let (task, launched) = (number("SLURM_ARRAY_TASK_ID"), rank_and_size(&variable, &number));
        let Some((rank, size, mut warning)) = launched.or(task.map(|_| (0, Some(1), None))) else {
            return Err(Error::new(
                ErrorKind::NoSuchPart,
                "say which part with --part, or start this under sbatch, srun or mpirun",
            ));
        };
        let Some(size) = ranks.or(size) else {
            require!(
                task.is_none(),
                NoSuchPart,
                "the launcher does not tell the number of ranks in each task of the array; give it with --workers"
            );
            let warning = "the launcher does not tell the number of ranks, so each takes one part; with fewer ranks than parts, give their number with --workers";
            return Ok(Self { warning: Some(warning.into()), ..Self::new(rank + 1, None) });
        };
        require!(rank < size, NoSuchPart, "this is rank {rank}, counted from 0, but there are said to be only {size}");
        warning.take_if(|_| ranks.is_some());
        let Some(task) = task else { return Ok(Self { warning, ..Self::new(rank + 1, Some(size)) }) };
        if let Some((place, tasks)) = place_in_array(task, &number) {
            return Ok(Self { warning, ..Self::new(place * size + rank + 1, Some(tasks * size)) });
        }
        // In a list such as 3,7,8 a task cannot know its place, so its index names a part, as in the list that merge gives.
        require!(
            task > 0 && size == 1,
            NoSuchPart,
            "the array is not an even range, so each index names one part: start it at 1, with one rank a task"
        );
        let warning = format!("the array is not an even range, so this task takes part {task} alone");
        Ok(Self { warning: Some(warning), ..Self::new(task, None) })
    }

    /// Its parts of a split into `parts`. A worker of a team may have none, but a lone part must exist.
    pub fn parts(&self, parts: usize) -> Vec<usize> {
        match self.stride {
            Some(stride) => (self.first..=parts).step_by(stride.max(1)).collect(),
            None if self.first > parts && self.warning.is_some() => Vec::new(),
            None => vec![self.first],
        }
    }
}

/// The rank, the number of ranks if it is known, and a warning.
fn rank_and_size(
    variable: &impl Fn(&str) -> Option<String>,
    number: &impl Fn(&str) -> Option<usize>,
) -> Option<(usize, Option<usize>, Option<String>)> {
    if let Some((rank, size)) = MPI_LAUNCHERS.iter().find_map(|(rank, size)| Some((number(rank)?, number(size)))) {
        return Some((rank, size, None));
    }
    let (rank, tasks) = (number("SLURM_PROCID"), number("SLURM_STEP_NUM_TASKS").or(number("SLURM_NTASKS")));
    let step = number("SLURM_STEP_ID").or(number("SLURM_STEPID"));
    let is_in_step =
        step.map_or(number("SLURM_STEP_NUM_TASKS").is_some(), |step| step < FIRST_SPECIAL_STEP) || rank > Some(0);
    // PMIx tells its processes their number through its library, and through no variable.
    let is_from_srun = is_in_step && variable("PMIX_NAMESPACE").is_none_or(|name| name.starts_with("slurm."));
    match (number("PMIX_RANK"), rank) {
        (Some(own), _) if !is_from_srun || rank != Some(own) => Some((own, None, None)),
        (_, Some(rank)) if is_in_step => Some((rank, tasks, None)),
        // A batch script is one process, however many tasks its job may start.
        _ if variable("SLURM_JOB_ID").or(variable("SLURM_ARRAY_TASK_ID")).is_some() => Some((0, Some(1), None)),
        (_, rank) => {
            let warning =
                "no srun step is visible, so the other ranks may not exist; --workers 1 takes every part here";
            rank.map(|rank| (rank, tasks, Some(warning.into()).filter(|_| tasks != Some(1))))
        }
    }
}

/// The place of `task`, from 0, and the number of tasks, if the array is a range with an even step.
fn place_in_array(task: usize, number: &impl Fn(&str) -> Option<usize>) -> Option<(usize, usize)> {
    let (first, last) = (number("SLURM_ARRAY_TASK_MIN")?, number("SLURM_ARRAY_TASK_MAX")?);
    let step = number("SLURM_ARRAY_TASK_STEP").unwrap_or(1).max(1);
    let (offset, tasks) = (task.checked_sub(first)?, last.checked_sub(first)? / step + 1);
    let is_even =
        offset % step == 0 && task <= last && number("SLURM_ARRAY_TASK_COUNT").is_none_or(|count| count == tasks);
    is_even.then_some((offset / step, tasks))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn share(variables: &str, ranks: Option<usize>) -> Result<Share> {
        let variable = |name: &str| {
            variables.split(' ').find_map(|pair| Some(pair.strip_prefix(name)?.strip_prefix('=')?.to_owned()))
        };
        Share::from_launcher(variable, ranks)
    }

    #[test]
    fn every_array_and_launcher_takes_each_part_once() {
        let launchers = [
            (1, "SLURM_PROCID=0 SLURM_NTASKS=4"),
            (1, "SLURM_PROCID=0 SLURM_NTASKS=4 SLURM_STEP_ID=4294967290"),
            (3, "SLURM_PROCID=_ SLURM_NTASKS=8 SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=3"),
            (3, "SLURM_PROCID=_ SLURM_STEP_NUM_TASKS=3 PMIX_RANK=_ PMIX_NAMESPACE=slurm.pmix.9.0"),
            (2, "SLURM_PROCID=0 SLURM_NTASKS=1 OMPI_COMM_WORLD_RANK=_ OMPI_COMM_WORLD_SIZE=2 PMIX_RANK=_"),
            (5, "PMI_RANK=_ PMI_SIZE=5"),
        ];
        for (ranks, launcher) in launchers {
            for (first, count, step) in [(0, 0, 1), (0, 7, 1), (1, 7, 1), (1, 3, 1), (0, 1, 1), (4, 3, 5), (1, 30, 1)] {
                let last = first + count.max(1) * step - step;
                let array = |task: usize| match count {
                    0 => String::new(),
                    _ => format!("_ID={task} _MIN={first} _MAX={last} _STEP={step} _COUNT={count}")
                        .replace('_', "SLURM_ARRAY_TASK_"),
                };
                let mut taken = Vec::new();
                for (task, rank) in
                    (first..=last).step_by(step).flat_map(|task| (0..ranks).map(move |rank| (task, rank)))
                {
                    let share = share(
                        &format!("SLURM_JOB_ID=9 {} {}", array(task), launcher.replace("=_", &format!("={rank}"))),
                        None,
                    )
                    .unwrap();
                    assert_eq!(share.warning, None);
                    taken.extend(share.parts(7));
                }
                taken.sort_unstable();
                assert_eq!(taken, [1, 2, 3, 4, 5, 6, 7], "{launcher} {}", array(first));
            }
        }
    }

    #[test]
    fn what_cannot_be_known_is_said() {
        let listed = "SLURM_ARRAY_TASK_MIN=0 SLURM_ARRAY_TASK_MAX=8 SLURM_ARRAY_TASK_COUNT=3";
        for variables in ["PMIX_RANK=2 PMIX_SIZE=4", &format!("{listed} SLURM_ARRAY_TASK_ID=3")] {
            let share = share(variables, None).unwrap();
            assert!(share.parts(9) == [3] && share.warning.is_some(), "{variables}");
        }
        assert_eq!(share("PMIX_RANK=2", Some(4)).unwrap(), Share::new(3, Some(4)));
        for variables in [
            "",
            "PMI_RANK=4 PMI_SIZE=4",
            &format!("{listed} SLURM_ARRAY_TASK_ID=0"),
            "PMIX_RANK=0 SLURM_ARRAY_TASK_ID=1",
        ] {
            assert!(share(variables, None).is_err(), "{variables}");
        }
    }
}
