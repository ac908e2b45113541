//! The walk from node to node, until the subtree is proved or a pause is due.

use super::{Level, Walker};
use crate::search::{End, Pause};
use crate::task::Task;
use budget::{Stopped, Work};
use rules::path::Place;
use rules::proof::{Line, Step};

/// So much work is counted at once, since all threads share the counter.
const WORK_A_REPORT: Work = 50_000;

impl Walker<'_> {
    /// Walks below `task`, calling `at_intervals` on the way. What it leaves open comes deepest first.
    pub(crate) fn walk(&mut self, task: Task, pause: Pause, mut at_intervals: impl FnMut(&mut Self)) -> End {
        self.start(&task);
        let mut hint = task.hint();
        while let Some(parent) = self.path.last_mut() {
            let Some(way) = parent.waiting.pop() else {
                self.path.pop();
                let finished = self.attempt.take_if(|attempt| attempt.depth == self.path.len());
                self.unreported_progress += finished.map_or(0.0, |attempt| attempt.share);
                continue;
            };
            if parent.waiting.len() < parent.given_away {
                self.record(|| Step::Defer);
                continue;
            }
            let hint = hint.take().or_else(|| parent.hint.as_ref().map(|hint| hint.restrict(&way.keep)));
            let share = parent.weight(&way) * parent.child_share;
            let level = Level::new(parent.place.below(way, parent.child_goal), hint, share);
            self.path.push(level);
            match self.budget.check().and_then(|()| self.visit()) {
                Ok(Some(witness)) => return End::Refuted(witness),
                Ok(None) => self.statistics.nodes += 1,
                Err(Stopped) if self.path.len() == 2 => return End::Open(vec![task]),
                Err(Stopped) => {
                    let unvisited = self.path.pop().expect("it was just pushed").place.way;
                    self.top().waiting.push(unvisited);
                    break;
                }
            }
            if self.unreported_work >= WORK_A_REPORT {
                self.report_progress();
            }
            match &self.attempt {
                Some(attempt) if self.statistics.nodes > attempt.last_node => self.abandon_attempt(None),
                None if pause.is_due(self.budget) || self.segment_size > self.strategy.segment_size => break,
                _ => {}
            }
            if self.statistics.nodes.is_multiple_of(self.strategy.sharing_nodes) {
                self.report_progress();
                at_intervals(self);
            }
        }
        End::Open(self.finish())
    }

    fn start(&mut self, task: &Task) {
        let place = Place::root(task.node.piece, self.tree.goal, &self.tree.tableau, self.tree.block.as_ref());
        let mut root = Level::new(place, None, task.share);
        root.waiting.push(task.node.path_from_root());
        (self.path, self.attempt) = (vec![root], None);
        self.segment.clear();
        self.segment_size = 0;
        if self.sink.is_some() {
            self.segment.push(Line::Segment(task.node.clone()));
        }
    }

    /// Defers all that is still waiting, and hands the segment over.
    fn finish(&mut self) -> Vec<Task> {
        self.abandon_attempt(None);
        let mut deferred = Vec::new();
        while let Some(level) = self.path.pop() {
            level.waiting.iter().for_each(|_| self.record(|| Step::Defer));
            deferred.extend(level.waiting.iter().skip(level.given_away).rev().map(|child| level.task(child)));
        }
        if let Some(sink) = self.sink {
            sink(std::mem::take(&mut self.segment));
        }
        self.report_progress();
        deferred
    }
}
