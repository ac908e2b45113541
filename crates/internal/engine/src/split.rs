//! Cuts the open search into parts of about equal work.
//!
//! The nodes with the largest estimates are expanded until each part can have many. They are then
//! dealt out largest first, each to the part with the least so far.

use crate::search::{Search, Snapshot};
use budget::{Budget, Unfinished};
use methods::Finding;
use methods::branching::{FAILED_NODE, Output, Sink};
use rayon::prelude::*;
use rules::tree::Goal;
use std::collections::BTreeMap;
use std::sync::Arc;
use tree::{End, Task, Tree};

/// Estimates are rough, so it takes this many subtrees to even out a part.
const SUBTREES_A_PART: usize = 128;
/// The open nodes are expanded in parallel, the largest sixteenth at a time.
const BATCHES_A_DOUBLING: usize = 16;

impl Search<'_> {
    /// One snapshot a part. The expansion takes the place of the tree's turns, and may itself reach a verdict.
    pub fn split(&mut self, parts: usize) -> Result<Vec<Snapshot>, Unfinished> {
        self.schedule().leave_out_trees();
        self.advance_until_storable();
        let Some(mut snapshot) = self.snapshot() else { return Err(Unfinished::unless_stopped(&self.budget)) };
        let open = self.expand(std::mem::take(&mut snapshot.open), parts.saturating_mul(SUBTREES_A_PART))?;
        let mut dealt = vec![(0.0f64, snapshot); parts];
        let largest = open.last().map_or(0.0, Task::estimate);
        for task in open.into_iter().rev() {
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

    /// At least `wanted` open nodes by rising estimate, or none after a verdict.
    fn expand(&mut self, open: Vec<Task>, wanted: usize) -> Result<Vec<Task>, Unfinished> {
        let budget: &Budget = &self.budget.clone();
        let schedule = self.schedule();
        let mut blocks = BTreeMap::new();
        for task in &open {
            let at = schedule.parts.blocks[task.node.piece].0;
            let part = &schedule.parts.all[at];
            blocks.insert(
                task.node.piece,
                (at, Arc::clone(&part.piece), part.branching.clone().expect("it has open nodes")),
            );
        }
        let mut trees: BTreeMap<usize, (Tree<'_>, Option<Sink>)> = BTreeMap::new();
        for (&number, (_, piece, branching)) in &blocks {
            let (goal, branching) = (Goal::of(schedule.property).expect("it has a tree"), branching.lock());
            let sink = if let Output::To(sink) = &branching.output { Some(Arc::clone(sink)) } else { None };
            trees.insert(
                number,
                (Tree::new(piece.matrix(), &piece.integer_rows(budget)?.0, goal, branching.strategy), sink),
            );
        }
        let expand = |task: Task| {
            let (number, (tree, sink)) = (task.node.piece, &trees[&task.node.piece]);
            match sink {
                Some(sink) => (number, tree.expand(task, Some(&|lines| sink(&lines)), budget)),
                None => (number, tree.expand(task, None, budget)),
            }
        };
        let key = |task: &Task| task.estimate().max(0.0).to_bits();
        let mut queue: BTreeMap<_, _> =
            open.into_iter().zip(0u64..).map(|(task, serial)| ((key(&task), serial), task)).collect();
        let mut serials = queue.len() as u64..;
        while !queue.is_empty() && queue.len() < wanted {
            budget.check()?;
            let size = queue.len().div_ceil(BATCHES_A_DOUBLING);
            let batch: Vec<Task> = (0..size).filter_map(|_| queue.pop_last()).map(|(_, task)| task).collect();
            for (number, (end, _)) in batch.into_par_iter().map(expand).collect::<Vec<_>>() {
                match end {
                    End::Open(children) => queue.extend(
                        children.into_iter().zip(&mut serials).map(|(task, serial)| ((key(&task), serial), task)),
                    ),
                    End::Refuted(witness) => {
                        let step = self.schedule().take(Finding::Refuted(witness, FAILED_NODE), blocks[&number].0)?;
                        self.learn(step)?;
                        return Ok(Vec::new());
                    }
                }
            }
        }
        if queue.is_empty() {
            blocks.values().try_for_each(|block| self.schedule().take_tree_as_proved(block.0))?;
        }
        Ok(queue.into_values().collect())
    }
}
