//! The loop: it runs the job whose turn is shortest, and doubles that turn if the job pauses.
//!
//! A job is one method on one piece. Turns are compared for each nonzero of the piece, so that many small pieces together
//! get no more than one large one. No job can starve another, since each has at most a constant multiple of any other's work.

use crate::parts::{Parts, WHOLE};
use crate::settings::Settings;
use crate::table::{EXISTENCE, Extras, METHODS, REDUCTIONS, SEMIDEFINITE, Scope, Site, TREE};
use budget::{Budget, Pausable, Stopped, Unfinished, Work};
use methods::branching::{Branching, Output, Shared};
use methods::{Certified, Evidence, Finding, Job, Piece, Proof, Reduced};
use rules::structure::Strength;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;
use tree::Task;
use verdict::{Property, Witness};

/// From this much work on, turns no longer double.
const LONGEST_TURN: Work = 60_000_000_000;
/// The first turn of a resumed tree. Short turns would spend a fifth of every part of a split on the hunt.
const RESUMED_TURN: Work = 4_000_000_000;

/// A job's place in the queue: the sum of its turns for each nonzero, its row in the table, and its part.
type Place = (Work, usize, usize);

/// How far a job has got.
#[derive(Default)]
struct Progress<'a> {
    search: Option<Pausable<'a, Finding>>,
    /// What is left of the allowance of its current turn. `None` before that turn begins.
    owed: Option<Work>,
}

/// How one step ends.
pub(crate) enum Step {
    /// Some piece is proved.
    Proved,
    /// With a witness against the whole matrix, and the reason.
    Refuted(Witness, &'static str),
    /// The class that tells of existence is proved.
    Certified(Certified),
    /// The method has no more to give.
    Exhausted,
    /// It has used up this allowance.
    Paused(Work),
}

pub(crate) struct Schedule<'a> {
    pub(crate) parts: Parts<'a>,
    /// It is never row sufficiency, for which there is a schedule of the transpose.
    pub(crate) property: Property,
    /// A wider class that tells of existence, if that is the question. Its own methods then run beside those for `property`.
    pub(crate) wider: Option<Property>,
    /// False once `property` can do nothing for the wider class.
    pub(crate) may_hold: bool,
    settings: Settings,
    budget: Budget,
    keeps_proof: bool,
    /// The jobs that will end, and the endless ones.
    queues: [BTreeMap<Place, Progress<'a>>; 2],
    /// The blocks that are too large for a tree.
    treeless: Vec<usize>,
    /// For a search that is resumed, where its hunts start. The methods that end have all run before it was stored.
    resumed_seed: Option<u64>,
}

impl<'a> Schedule<'a> {
    pub(crate) fn new(whole: Arc<Piece<'a>>, settings: Settings, budget: &Budget) -> Self {
        Self {
            parts: Parts::new(whole, settings.tree_order < 2),
            property: Property::Psd,
            wider: None,
            may_hold: true,
            settings,
            budget: budget.clone(),
            keeps_proof: false,
            queues: Default::default(),
            treeless: Vec::new(),
            resumed_seed: None,
        }
    }

    pub(crate) fn needed(&self) -> Strength {
        Strength::needed_for(self.property)
    }

    /// Turns to another question. The jobs that serve any question go on from where they are.
    pub(crate) fn ask(&mut self, property: Property, keeps_proof: bool) {
        self.set_question(property, keeps_proof);
        self.treeless.clear();
        let own_rows = (0..METHODS.len()).filter(|&row| METHODS[row].is_for_one_question);
        let own_rows = own_rows.fold(0, |rows, row| rows | 1 << row);
        for queue in &mut self.queues {
            queue.retain(|&(_, row, _), _| own_rows & 1 << row == 0);
        }
        for part in &mut self.parts.all {
            (part.offered, part.is_closed, part.branching) = (part.offered & !own_rows, false, None);
            // The lines of an earlier tree are gone.
            part.proof.take_if(|proof| keeps_proof && matches!(proof.evidence, Evidence::Tree));
        }
        if !property.implies(Property::Psd) {
            self.open(WHOLE);
        }
        if property.implies(Property::Psd) || self.wider.is_some() {
            self.offer(WHOLE);
        }
    }

    /// Takes up a stored search, which has these blocks and these open nodes.
    pub(crate) fn resume(
        &mut self,
        reduced: Option<Box<Reduced>>,
        blocks: Vec<Vec<usize>>,
        open: Vec<Task>,
        seed: u64,
    ) {
        self.resumed_seed = Some(seed);
        self.parts.add_blocks(reduced, blocks);
        let mut by_block: BTreeMap<usize, Vec<Task>> = BTreeMap::new();
        for task in open {
            by_block.entry(task.node.piece).or_default().push(task);
        }
        self.parts.all[WHOLE].open_below = by_block.len();
        for number in 0..self.parts.blocks.len() {
            let at = self.parts.blocks[number].0;
            let Some(tasks) = by_block.remove(&number) else {
                self.parts.all[at].proof = Some(Proof { strength: self.needed(), evidence: Evidence::Tree });
                self.parts.all[at].is_closed = true;
                continue;
            };
            self.plant_tree(at, tasks);
            self.parts.add_components(at);
            self.offer(at);
            for component in self.parts.all[at].components.clone().unwrap_or_default() {
                self.offer(component);
            }
        }
    }

    pub(crate) fn set_question(&mut self, property: Property, keeps_proof: bool) {
        (self.property, self.keeps_proof) = (property, keeps_proof);
    }

    /// Closes the part if what is known proves it. Otherwise it, and what is open below it, get their jobs.
    fn open(&mut self, at: usize) {
        let is_whole_replaced = at == WHOLE && self.parts.all[at].is_replaced;
        if self.settings.has_components && !is_whole_replaced {
            self.parts.add_components(at);
        }
        if self.parts.is_enough(at, self.needed()) {
            self.parts.all[at].is_closed = true;
            return;
        }
        let below: Vec<usize> = if is_whole_replaced {
            self.parts.blocks.iter().map(|block| block.0).collect()
        } else {
            self.parts.all[at].components.clone().unwrap_or_default().collect()
        };
        below.iter().for_each(|&part| self.open(part));
        self.parts.all[at].open_below = below.iter().filter(|&&part| !self.parts.all[part].is_closed).count();
        if self.parts.all[at].open_below == 0 && self.parts.is_enough(at, self.needed()) {
            self.parts.all[at].is_closed = true;
            return;
        }
        if let Some(number) = self.parts.block_number(at) {
            self.plant_tree(at, vec![Task::root(number, self.parts.all[at].piece.order())]);
        }
        self.offer(at);
    }

    fn plant_tree(&mut self, at: usize, open: Vec<Task>) {
        if !self.parts.all[at].piece.matrix().fits_dense() {
            return self.treeless.push(at);
        }
        self.parts.all[at].branching = Some(Shared::new(Branching {
            open,
            statistics: Default::default(),
            strategy: self.settings.strategy,
            output: if self.keeps_proof { Output::Held(Vec::new()) } else { Output::Nowhere },
            pause: None,
            is_resumed: self.resumed_seed.is_some(),
        }));
    }

    fn property_for(&self, row: usize) -> Property {
        self.wider.filter(|_| row >= EXISTENCE).unwrap_or(self.property)
    }

    /// Whether the method in this row has any business with the part.
    fn is_in_scope(&self, row: usize, at: usize) -> bool {
        let part = &self.parts.all[at];
        if row >= EXISTENCE {
            return self.wider.is_some() && at == WHOLE;
        }
        if (row == SEMIDEFINITE) != self.property.implies(Property::Psd) || !self.may_hold || !self.parts.is_open(at) {
            return false;
        }
        match METHODS[row].scope {
            Scope::Whole => at == WHOLE,
            Scope::AlsoAsGiven if part.is_replaced => part.piece.is_connected() && self.parts.has_pivots(),
            _ if part.is_replaced => false,
            Scope::WholeOrBlock => part.piece.place().is_none(),
            Scope::Block => part.branching.is_some(),
            Scope::Connected | Scope::AlsoAsGiven => part.piece.is_connected(),
            Scope::Any => true,
        }
    }

    /// Queues each method that applies to the part, unless it has been already.
    pub(crate) fn offer(&mut self, at: usize) {
        for (row, method) in METHODS.iter().enumerate() {
            let part = &self.parts.all[at];
            let site = Site {
                piece: &part.piece,
                property: self.property_for(row),
                weak_proof: part.proof.as_ref(),
                settings: &self.settings,
            };
            let is_left_out = self.settings.left_out >> row & 1 == 1
                && row < EXISTENCE
                && ![SEMIDEFINITE, REDUCTIONS, TREE].contains(&row);
            let has_run = part.offered >> row & 1 == 1 || self.resumed_seed.is_some() && !method.is_endless;
            if is_left_out || has_run || !self.is_in_scope(row, at) || !(method.applies)(&site) {
                continue;
            }
            let size = part.piece.size() as u64;
            let least_turn = match (self.resumed_seed, row) {
                (Some(_), TREE) => RESUMED_TURN,
                (Some(_), _) => 2 * RESUMED_TURN,
                (None, TREE) => self.settings.tree_delay,
                (None, _) => 0,
            };
            let turn = least_turn
                .max((method.cost)(part.piece.order() as f64, size as f64, part.piece.looks_rounded()) as Work);
            self.queues[usize::from(method.is_endless)].insert((turn.div_ceil(size), row, at), Progress::default());
            self.parts.all[at].offered |= 1 << row;
        }
    }

    /// The first job of a queue that still has something to do.
    fn first_of(&mut self, queue: usize) -> Option<Place> {
        while let Some((&(turns, row, at), _)) = self.queues[queue].first_key_value() {
            if self.is_in_scope(row, at) {
                return Some((turns, row, at));
            }
            // A later question may need it again.
            self.parts.all[at].offered &= !(1 << row);
            self.queues[queue].pop_first();
        }
        None
    }

    /// Whether only endless methods are left.
    pub(crate) fn is_settled(&mut self) -> bool {
        self.first_of(0).is_none()
    }

    /// The order of a piece that nothing can prove any more, since the methods that are left need it dense.
    pub(crate) fn too_large(&mut self) -> Option<usize> {
        let has_own_job = self.wider.is_some() && self.queues[1].keys().any(|&(_, row, _)| row >= EXISTENCE);
        if !self.is_settled() || has_own_job {
            return None;
        }
        if self.property.implies(Property::Psd) || !self.may_hold {
            return Some(self.parts.all[WHOLE].piece.order());
        }
        self.treeless.iter().filter(|&&at| self.parts.is_open(at)).map(|&at| self.parts.all[at].piece.order()).max()
    }

    /// Gives the job that is due at most `limit` of its allowance. The tree also pauses at the moment `pause`.
    pub(crate) fn step(&mut self, limit: Work, pause: Option<Instant>) -> Result<Step, Stopped> {
        self.budget.check()?;
        let Some(place) = [self.first_of(0), self.first_of(1)].into_iter().flatten().min() else {
            return Ok(Step::Exhausted);
        };
        let (turns, row, at) = place;
        let (method, part) = (&METHODS[row], &self.parts.all[at]);
        let queue = usize::from(method.is_endless);
        let Progress { search, owed } = self.queues[queue].remove(&place).expect("it was just found");
        let mut search = search.unwrap_or_else(|| {
            let mut job = Job::new(Arc::clone(&part.piece), self.property_for(row), &self.budget);
            job.keeps_proof = self.keeps_proof;
            (job.weak_proof, job.seed) = (part.proof.clone(), self.resumed_seed.unwrap_or(0));
            (method.start)(job, Extras { settings: self.settings, branching: part.branching.clone() })
        });
        let size = part.piece.size() as u64;
        let turn = turns.saturating_mul(size).min(LONGEST_TURN);
        let owed = owed.unwrap_or_else(|| (method.allowance)(turn));
        let allowance = owed.min(limit);
        if let Some(branching) = &part.branching {
            branching.lock().pause = pause;
        }
        self.budget.begin(method.name);
        tracing::trace!(method = method.name, order = part.piece.order(), allowance);
        let step = match search.run(allowance) {
            None => {
                let is_over = allowance == owed && pause.is_none_or(|moment| Instant::now() < moment);
                let (turns, owed) = if is_over {
                    (turns.saturating_add(turn.div_ceil(size)), None)
                } else {
                    (turns, Some(owed - allowance))
                };
                self.queues[queue].insert((turns, row, at), Progress { search: Some(search), owed });
                Ok(Step::Paused(allowance))
            }
            Some(Ok(finding)) => self.take(finding, at),
            Some(Err(Unfinished::TooLarge)) => Ok(Step::Exhausted),
            Some(Err(Unfinished::Stopped)) => Err(Stopped),
        };
        if step.is_err() {
            // The job is not done, and must not pass for that when the search is stored.
            self.queues[queue].insert(place, Progress::default());
        }
        step
    }

    /// For a split, which expands the trees itself.
    pub(crate) fn leave_out_trees(&mut self) {
        self.settings.tree_delay = Work::MAX;
    }

    pub(crate) fn take_tree_as_proved(&mut self, at: usize) -> Result<(), Stopped> {
        self.take(Finding::Proved(Proof { strength: self.needed(), evidence: Evidence::Tree }), at).map(drop)
    }

    pub(crate) fn take(&mut self, finding: Finding, at: usize) -> Result<Step, Stopped> {
        Ok(match finding {
            Finding::Proved(proof) => {
                if Some(proof.strength) > self.parts.own_strength(at) {
                    self.parts.all[at].proof = Some(proof);
                }
                self.close_if_enough(at);
                self.offer(at);
                Step::Proved
            }
            Finding::Refuted(witness, reason) => Step::Refuted(self.lift(witness, at)?, reason),
            Finding::Reduced(reduced) => {
                let blocks = reduced
                    .as_ref()
                    .map_or_else(|| self.parts.all[WHOLE].piece.nonzeros().blocks(), |reduced| reduced.pieces());
                self.parts.add_blocks(reduced, blocks);
                self.open(WHOLE);
                Step::Exhausted
            }
            Finding::Certified(proof) => Step::Certified(proof),
            Finding::Exhausted => Step::Exhausted,
        })
    }

    fn close_if_enough(&mut self, at: usize) {
        if self.parts.all[at].is_closed || !self.parts.is_enough(at, self.needed()) {
            return;
        }
        self.parts.all[at].is_closed = true;
        let Some(parent) = self.parts.all[at].parent else { return };
        // The whole no longer counts the components that blocks have replaced.
        if self.parts.all[at].is_replaced {
            return self.close_if_enough(parent);
        }
        self.parts.all[parent].open_below -= 1;
        if self.parts.all[parent].open_below == 0 {
            self.close_if_enough(parent);
        }
    }

    /// Mapping a witness back is short beside finding it, and a stop here would lose it.
    fn lift(&self, witness: Witness, at: usize) -> Result<Witness, Stopped> {
        let part = &self.parts.all[at];
        let top = if part.piece.place().is_some() { part.parent.expect("a component has a parent") } else { at };
        let Some(number) = self.parts.block_number(top).filter(|_| top != WHOLE) else { return Ok(witness) };
        let (whole, indices, unlimited) =
            (self.parts.all[WHOLE].piece.matrix(), &self.parts.blocks[number].1, &Budget::unlimited());
        match &self.parts.reduced {
            Some(reduced) => reduced.lift(&witness, indices, whole, unlimited),
            None => Ok(verdict::embed(&witness, whole, indices, unlimited)?.expect("a block is a submatrix")),
        }
    }
}
