//! A decision in progress, which can be paused, stored, resumed and cut into parts.

mod pieces;
mod prepare;
mod proof_file;
mod settings;
mod shortcut;
mod snapshot;
mod split;

pub use proof_file::{ProofFile, certify, prove};
pub use settings::Settings;
pub use snapshot::Snapshot;

use crate::reduce::Reduced;
use crate::{Conclusion, Explanation};
use arithmetic::{Budget, Matrix, Stopped};
use rayon::prelude::*;
use rules::proof::Line;
use std::borrow::Cow;
use std::time::{Duration, Instant};
use tree::Hunt;
use tree::Task;
use tree::{End, Search, Sink};
use verdict::{Property, Verdict, Witness};

/// The tree's first turn before the hunt has one. Each later turn is twice as long.
const FIRST_TURN: Duration = Duration::from_millis(20);
const LONGEST_TURN: Duration = Duration::from_secs(30);
/// The hunt gets a quarter as long as the tree did, up to this.
const LONGEST_HUNT: Duration = Duration::from_millis(400);

pub struct Run<'a> {
    original: &'a Matrix,
    property: Property,
    settings: Settings,
    verdict: Verdict,
    explanation: Explanation,
    /// `None` when a polynomial test has decided.
    trees: Option<Trees<'a>>,
    turn: Duration,
    hunts: u64,
}

/// The searches that are left when the polynomial tests have not decided.
struct Trees<'a> {
    /// The matrix, transposed for row sufficiency.
    oriented: Cow<'a, Matrix>,
    reduced: Reduced,
    pieces: Vec<Vec<usize>>,
    search: Search,
    open: Vec<Task>,
}

fn write(sink: Option<Sink<'_>>, lines: impl IntoIterator<Item = Line>) {
    if let Some(sink) = sink {
        let mut text = String::new();
        lines.into_iter().for_each(|line| line.append_to(&mut text));
        sink(&text);
    }
}

impl<'a> Run<'a> {
    fn new(original: &'a Matrix, property: Property, settings: Settings) -> Self {
        Self {
            original,
            property,
            settings,
            verdict: Verdict::Undecided,
            explanation: Explanation::on_side(verdict::searched_side(property)),
            trees: None,
            turn: FIRST_TURN,
            hunts: 0,
        }
    }

    /// Runs from start to end.
    pub fn decide(
        matrix: &'a Matrix,
        property: Property,
        settings: Settings,
        sink: Option<Sink<'_>>,
        budget: &Budget,
    ) -> Conclusion {
        let mut run = Self::new(matrix, property, settings);
        // A proof cannot take back the segments that a tree has written, so there nothing is put off.
        let puts_off = sink.is_none() && settings.takes_shortcuts;
        if let Ok(tried) = run.prepare(puts_off, sink, budget)
            && (!puts_off || run.close_after_head_start(&tried, budget).is_ok())
        {
            run.advance(None, sink, budget);
        }
        run.conclusion()
    }

    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    pub fn conclusion(&self) -> Conclusion {
        Conclusion {
            verdict: self.verdict.clone(),
            is_bare: self.settings.is_bare(),
            explanation: self.explanation.clone(),
        }
    }

    /// Searches until there is a verdict, the budget ends or `period` has passed.
    pub fn advance(&mut self, period: Option<Duration>, sink: Option<Sink<'_>>, budget: &Budget) {
        let end = period.and_then(|period| Instant::now().checked_add(period));
        while self.verdict == Verdict::Undecided
            && self.take_turn(end, sink, budget).is_ok()
            && end.is_none_or(|end| Instant::now() < end)
        {}
    }

    /// One turn of the tree and one of the hunt.
    fn take_turn(&mut self, end: Option<Instant>, sink: Option<Sink<'_>>, budget: &Budget) -> Result<(), Stopped> {
        let trees = self.trees.as_mut().ok_or(Stopped)?;
        budget.begin("search of the tree");
        budget.set_progress(1.0 - trees.open.iter().map(|task| task.share).sum::<f64>());
        let hunt_at = (!self.settings.is_bare()).then(|| Instant::now() + self.turn);
        let (ending, statistics) =
            trees.search.run(trees.open.clone(), end.into_iter().chain(hunt_at).min(), sink, budget);
        self.explanation.tree += statistics;
        tracing::debug!(nodes = self.explanation.tree.nodes, progress = budget.progress(), "searched");
        match ending {
            End::Refuted(piece, witness) => return self.refute(piece, &witness),
            End::Open(tasks) => trees.open = tasks,
        }
        if trees.open.is_empty() {
            self.verdict = Verdict::Yes;
            return Ok(());
        }
        budget.check()?;
        if hunt_at.is_some_and(|moment| Instant::now() >= moment) {
            let period = (self.turn / 4).min(LONGEST_HUNT);
            self.turn = (self.turn * 2).min(LONGEST_TURN);
            self.hunt(|started, _| started.elapsed() < period, budget)?;
        }
        Ok(())
    }

    /// Hunts on every thread through the open pieces, while `goes_on(start, finished rounds)`.
    fn hunt(&mut self, goes_on: impl Fn(Instant, usize) -> bool + Sync, budget: &Budget) -> Result<(), Stopped> {
        let Some(trees) = &self.trees else { return Ok(()) };
        let mut pieces: Vec<usize> = trees
            .open
            .iter()
            .map(|task| task.node.piece)
            .filter(|&piece| trees.pieces[piece].len() > self.settings.tree_order)
            .collect();
        pieces.sort_unstable();
        pieces.dedup();
        let (started, shared) = (Instant::now(), budget.child());
        let hunt = |seed| {
            let mut hunts: Vec<_> =
                pieces.iter().filter_map(|&piece| Some((piece, Hunt::new(&trees.search, piece, seed)?))).collect();
            for _ in
                (0..).take_while(|&rounds| goes_on(started, rounds)).take(if hunts.is_empty() { 0 } else { usize::MAX })
            {
                for (piece, hunt) in &mut hunts {
                    if let Some(witness) = hunt.round(&shared).ok()? {
                        shared.cancel();
                        return Some((*piece, witness));
                    }
                }
            }
            None
        };
        let seeds = self.hunts..self.hunts + if pieces.is_empty() { 0 } else { rayon::current_num_threads() as u64 };
        self.hunts = seeds.end;
        let Some((piece, witness)) = seeds.into_par_iter().find_map_any(hunt) else { return budget.check() };
        self.explanation.reason = Some(structure::found_by_hunt(&witness).into());
        self.refute(piece, &witness)
    }

    /// Mapping a witness back is short beside finding it, and a stop here would lose it.
    fn refute(&mut self, piece: usize, witness: &Witness) -> Result<(), Stopped> {
        let (trees, budget) = (self.trees.as_ref().expect("a piece comes from the trees"), &Budget::unlimited());
        let lifted = match trees.pieces.len() == 1 && trees.reduced.steps.is_empty() {
            true => witness.clone(),
            false => trees.reduced.lift(witness, &trees.pieces[piece], &trees.oriented, budget)?,
        };
        self.verdict =
            Verdict::No(verdict::restore_side(lifted, verdict::searched_side(self.property), self.original, budget)?);
        Ok(())
    }
}
