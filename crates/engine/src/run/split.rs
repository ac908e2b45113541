//! Cuts the open search into parts of about equal work.
//!
//! The nodes with the largest estimates are expanded until each part can have many. They are then
//! dealt out largest first, each to the part with the least so far.

use super::{Run, Sink, Snapshot};
use arithmetic::{Budget, Stopped};
use rayon::prelude::*;
use std::collections::BTreeMap;
use tree::End;
use tree::Task;
use verdict::Verdict;

/// Estimates are rough, so it takes this many subtrees to even out a part.
const SUBTREES_A_PART: usize = 128;
/// The open nodes are expanded in parallel, the largest sixteenth at a time.
const BATCHES_A_DOUBLING: usize = 16;

impl Run<'_> {
    /// One snapshot a part. The expansion may itself reach a verdict.
    pub fn split(&mut self, parts: usize, sink: Option<Sink<'_>>, budget: &Budget) -> Result<Vec<Snapshot>, Stopped> {
        let mut queue = BTreeMap::new();
        let mut serial = 0u64;
        let mut enqueue = |queue: &mut BTreeMap<_, _>, tasks: Vec<Task>| {
            for task in tasks {
                serial += 1;
                queue.insert((task.estimate().max(0.0).to_bits(), serial), task);
            }
        };
        if let Some(trees) = self.trees.as_mut().filter(|_| self.verdict == Verdict::Undecided) {
            enqueue(&mut queue, std::mem::take(&mut trees.open));
            while queue.len() < parts.saturating_mul(SUBTREES_A_PART) {
                budget.check()?;
                if queue.is_empty() {
                    self.verdict = Verdict::Yes;
                    break;
                }
                let size = queue.len().div_ceil(BATCHES_A_DOUBLING);
                let batch: Vec<Task> = (0..size).filter_map(|_| queue.pop_last()).map(|(_, task)| task).collect();
                let expanded: Vec<_> =
                    batch.into_par_iter().map(|task| trees.search.expand(task, sink, budget)).collect();
                for (ending, statistics) in expanded {
                    self.explanation.tree += statistics;
                    match ending {
                        End::Open(children) => enqueue(&mut queue, children),
                        End::Refuted(piece, witness) => {
                            return self.refute(piece, &witness).map(|()| vec![Snapshot::default(); parts]);
                        }
                    }
                }
            }
        }
        let mut dealt = vec![(0.0f64, Snapshot { open: Vec::new(), ..self.snapshot() }); parts];
        let largest = queue.last_key_value().map_or(0.0, |(_, task)| task.estimate());
        for task in queue.into_values().rev() {
            let (load, part) = dealt.iter_mut().min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a part");
            *load += (task.estimate() - largest).exp2().max(1e-9);
            part.open.push(task);
        }
        for (_, part) in &mut dealt {
            let share = 1.0 / part.open.len() as f64;
            part.open.iter_mut().for_each(|task| task.share = share);
        }
        Ok(dealt.into_iter().map(|(_, part)| part).collect())
    }
}
