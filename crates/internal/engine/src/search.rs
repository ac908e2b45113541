//! One running search on a matrix, which is asked one question after another.

use crate::explanation::{Conclusion, Explanation};
use crate::parts::WHOLE;
use crate::schedule::{Schedule, Step};
use crate::settings::Settings;
use budget::{Budget, Stopped, Work, work};
use fractions::{Matrix, Signed};
use methods::branching::Sink;
use methods::{Certified, Evidence, FormSign, Piece, Reduced};
use rules::existence;
use rules::proof::{Line, Reduction};
use rules::structure::{Rule, Strength};
use rules::tree::Goal;
use rules::{Failure, Fault};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::time::{Duration, Instant};
use tree::Task;
use verdict::{Property, Side, Verdict, Witness, searched_side};

pub struct Search<'a> {
    whole: Arc<Piece<'a>>,
    settings: Settings,
    pub(crate) budget: Budget,
    /// That of the matrix, and that of its transpose, which only row sufficiency needs.
    schedules: [Option<Schedule<'a>>; 2],
    refutations: Vec<Refutation>,
    /// The proofs of the wider classes.
    certified: Vec<(Property, Certified)>,
    question: Option<Property>,
    /// Whether a "no" that follows from another is enough, without a witness of its own.
    wants_witness: bool,
    /// Where the proof goes, until what is known of it has been written.
    sink: Option<Sink>,
    keeps_proof: bool,
}

struct Refutation {
    witness: Witness,
    reason: &'static str,
    /// The widest class that it excludes.
    widest: Property,
}

/// What is left to prove. The reductions are stored, so a later release need not find the same ones.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    pub is_bare: bool,
    /// Whether the matrix is one piece, even if it has independent blocks.
    pub is_whole: bool,
    pub reductions: Vec<Reduction>,
    pub open: Vec<Task>,
}

/// Whether the class tells of existence, and lies outside those that the rules of sufficiency prove.
fn is_wider(property: Property) -> bool {
    Property::FURTHER.contains(&property) && property != Property::Pd
}

impl<'a> Search<'a> {
    /// It ends for good when `budget` does.
    pub fn new(matrix: &'a Matrix, settings: Settings, budget: &Budget) -> Self {
        Self::of(Cow::Borrowed(matrix), settings, budget)
    }

    /// The same for a matrix that it may keep.
    pub fn of(matrix: Cow<'a, Matrix>, settings: Settings, budget: &Budget) -> Self {
        Self {
            whole: Piece::new(matrix),
            settings,
            budget: work::allow(budget, Work::MAX),
            schedules: [None, None],
            refutations: Vec::new(),
            certified: Vec::new(),
            question: None,
            wants_witness: true,
            sink: None,
            keeps_proof: false,
        }
    }

    /// For a caller that asks only [`Search::holds`]. It is spared the determinant that a witness against P needs.
    pub fn without_witnesses(self) -> Self {
        Self { wants_witness: false, ..self }
    }

    pub fn matrix(&self) -> &Matrix {
        self.whole.matrix()
    }

    /// The work that it has done.
    pub fn work(&self) -> Work {
        work::done(&self.budget)
    }

    /// Asks about `property`, and searches until there is a verdict or no more can be done.
    pub fn decide(&mut self, property: Property) -> Verdict {
        self.ask(property, None);
        self.advance(Work::MAX);
        self.verdict()
    }

    /// Sets the question. The body of the certificate for "yes" goes to `sink`.
    pub fn ask(&mut self, property: Property, sink: Option<Sink>) {
        if self.question == Some(property) && sink.is_none() {
            return;
        }
        self.question = Some(property);
        self.keeps_proof = sink.is_some();
        self.sink = sink;
        if self.keeps_proof || !self.is_answered() {
            let (searched, keeps_proof) = (self.searched_property(), self.keeps_proof);
            // A tree that kept no lines is no proof for a certificate.
            self.certified.retain(|&(proved, _)| !(keeps_proof && proved == property));
            let may_hold = !is_wider(property) || self.may_imply_question();
            let schedule = self.schedule();
            (schedule.wider, schedule.may_hold) = (is_wider(property).then_some(property), may_hold);
            schedule.ask(searched, keeps_proof);
        }
    }

    fn property(&self) -> Property {
        self.question.expect("a question has been asked")
    }

    /// Row sufficiency is column sufficiency of the transpose. For a wider class, P or P0 may imply it.
    fn searched_property(&self) -> Property {
        match self.property() {
            Property::Row => Property::Column,
            Property::Semimonotone => Property::P0,
            property if is_wider(property) => Property::P,
            property => property,
        }
    }

    fn may_imply_question(&self) -> bool {
        self.searched_property().implies(self.property()) && self.holds(self.searched_property()) != Some(false)
    }

    fn certificate(&self) -> Option<&Certified> {
        self.certified.iter().find(|(property, _)| *property == self.property()).map(|(_, proof)| proof)
    }

    pub(crate) fn schedule(&mut self) -> &mut Schedule<'a> {
        let side = searched_side(self.property());
        self.schedules[side as usize].get_or_insert_with(|| {
            let piece = if side == Side::Row {
                Piece::owning(self.whole.matrix().transpose())
            } else {
                Arc::clone(&self.whole)
            };
            Schedule::new(piece, self.settings, &self.budget)
        })
    }

    fn current(&self) -> Option<&Schedule<'a>> {
        self.schedules[searched_side(self.property()) as usize].as_ref()
    }

    /// Searches for about so much work. Returns whether more of it can help.
    pub fn advance(&mut self, allowance: Work) -> bool {
        self.run(allowance, None, |_| false) == Ok(true)
    }

    /// Searches until a [`Search::snapshot`] can be taken. Returns whether more work can help.
    pub fn advance_until_storable(&mut self) -> bool {
        self.run(Work::MAX, None, Schedule::is_settled) == Ok(true)
    }

    /// Searches for about this long, between two checkpoints. Returns whether more work can help.
    pub fn advance_for(&mut self, period: Duration) -> bool {
        let pause = Instant::now().checked_add(period);
        let mut has_stepped = false;
        let is_due = |_: &mut Schedule<'a>| {
            std::mem::replace(&mut has_stepped, true) && pause.is_some_and(|pause| Instant::now() >= pause)
        };
        self.run(Work::MAX, pause, is_due) == Ok(true)
    }

    fn run(
        &mut self,
        mut left: Work,
        pause: Option<Instant>,
        mut is_due: impl FnMut(&mut Schedule<'a>) -> bool,
    ) -> Result<bool, Stopped> {
        let mut is_answered = self.is_answered();
        while !is_answered {
            if self.schedule().too_large().is_some() {
                return Ok(false);
            }
            // Which of two ways proves a wider class is known only at the end.
            if self.sink.is_some() && !is_wider(self.property()) && self.schedule().is_settled() {
                self.write_proof();
            }
            if left == 0 || is_due(self.schedule()) {
                return Ok(true);
            }
            let before = self.work();
            let step = self.schedule().step(left, pause)?;
            tracing::trace!(work = self.work() - before, "the step has ended");
            // A job that waits for a larger allowance has had its turn too.
            let used = (self.work() - before).max(if let Step::Paused(allowance) = step { allowance } else { 0 });
            if left != Work::MAX {
                left = left.saturating_sub(used);
            }
            is_answered = self.learn(step)?;
        }
        if self.holds(self.property()) == Some(true) {
            self.write_proof();
        }
        Ok(false)
    }

    /// Returns whether the question is answered.
    pub(crate) fn learn(&mut self, step: Step) -> Result<bool, Stopped> {
        let (witness, reason) = match step {
            Step::Refuted(witness, reason) => (witness, reason),
            Step::Certified(proof) => {
                self.certified.push((self.property(), proof));
                return Ok(true);
            }
            _ if self.property() == Property::Pd || is_wider(self.property()) => return Ok(self.is_answered()),
            _ => return Ok(self.schedule().parts.all[WHOLE].is_closed),
        };
        let side = searched_side(self.property());
        let witness = verdict::restore_side(witness, side, self.whole.matrix(), &Budget::unlimited())?;
        let widest = match &witness {
            Witness::Vector { side, x, .. } => {
                if *side == Side::Column {
                    self.whole.reversed.get_or_init(|| x.clone());
                }
                // A P0-matrix reverses the signs of no vector strictly (Fiedler and Pták).
                let is_strict = |image: Vec<_>| {
                    x.iter().zip(&image).all(|(x, y): (_, &fractions::Rational)| x.is_zero() || x.sgn() == -y.sgn())
                };
                let refutes_p0 =
                    !self.wants_witness && side.of(self.matrix()).times(x, &self.budget).is_ok_and(is_strict);
                if refutes_p0 { Property::P0 } else { side.property() }
            }
            Witness::Minor { .. } if witness.refutes(Property::P0) => Property::P0,
            Witness::Minor { .. } => Property::P,
            Witness::Direction { against, .. } => *against,
        };
        self.refutations.push(Refutation { witness, reason, widest });
        if is_wider(self.property()) {
            self.schedule().may_hold = self.may_imply_question();
        }
        if !self.is_answered() {
            self.schedule().offer(WHOLE);
        }
        Ok(self.is_answered())
    }

    pub(crate) fn write_proof(&mut self) {
        let Some(sink) = self.sink.take() else { return };
        if self.property().implies(Property::Psd) {
            return sink(&[Line::Psd]);
        }
        if let Some(proof) = self.certificate() {
            return proof.steps.iter().for_each(|step| sink(&[Line::Existence(step.clone())]));
        }
        if is_wider(self.property()) {
            sink(&[Line::Existence(existence::Step::Implied(self.searched_property()))]);
        }
        let schedule = self.schedule();
        schedule.parts.write(schedule.needed(), &sink);
    }

    fn is_answered(&self) -> bool {
        if self.wants_witness {
            self.refutation().is_some() || self.is_proved()
        } else {
            self.holds(self.property()).is_some()
        }
    }

    /// Whether the matrix has `property`, if that follows from what has been found.
    pub fn holds(&self, property: Property) -> Option<bool> {
        if self.refutations.iter().any(|refutation| property.implies(refutation.widest)) {
            return Some(false);
        }
        if property == Property::Psd {
            return self.whole.form.get().map(|sign| !matches!(sign, FormSign::Negative(_)));
        }
        if property == Property::Pd {
            return self.whole.form.get().map(|sign| *sign == FormSign::Definite);
        }
        if is_wider(property) {
            let narrow = [Property::Pd, Property::Psd, Property::P, Property::P0].into_iter();
            let mut proved = narrow
                .filter(|&narrow| self.holds(narrow) == Some(true))
                .chain(self.certified.iter().map(|proof| proof.0));
            return proved.any(|proved| proved.implies(property)).then_some(true);
        }
        let [own, transposed] = self.schedules.each_ref().map(|schedule| schedule.as_ref()?.parts.strength(WHOLE));
        let on_both = own.max(transposed).filter(|&strength| strength != Strength::Column);
        let on_one = match property {
            Property::Column | Property::P0 => own.max(transposed.map(|_| Strength::P0)),
            Property::Row => transposed,
            _ => own.min(transposed).filter(|&strength| strength >= Strength::Column).map(|_| Strength::Sufficient),
        };
        (on_both.max(on_one) >= Some(Strength::needed_for(property))).then_some(true)
    }

    /// The rule of structure that proves the matrix as it was given, if one has.
    pub fn rule(&self) -> Option<Rule> {
        let whole = &self.schedules[Side::Column as usize].as_ref()?.parts.all[WHOLE];
        match &whole.proof.as_ref()?.evidence {
            Evidence::Rule(rule) => Some(rule.clone()),
            Evidence::Weights(weights) => {
                let weights = weights.iter().zip(whole.piece.row_factors()).map(|(weight, factor)| weight * factor);
                Some(Rule::Weights(Some(weights.collect())))
            }
            Evidence::Cycles | Evidence::Tree => None,
        }
    }

    fn refutation(&self) -> Option<&Refutation> {
        self.refutations.iter().find(|refutation| refutation.witness.refutes(self.property()))
    }

    /// The answer to the question. A "yes" has its whole proof in the sink, and a "no" a witness of its own.
    pub fn verdict(&self) -> Verdict {
        match self.refutation() {
            Some(refutation) => Verdict::No(refutation.witness.clone()),
            None if self.is_proved() => Verdict::Yes,
            None => Verdict::Undecided,
        }
    }

    fn is_proved(&self) -> bool {
        match self.current() {
            Some(schedule) if self.keeps_proof && !self.property().implies(Property::Psd) => {
                self.certificate().is_some() || schedule.may_hold && schedule.parts.all[WHOLE].is_closed
            }
            _ => self.holds(self.property()) == Some(true),
        }
    }

    /// The verdict, with how it was reached.
    pub fn conclusion(&mut self) -> Conclusion {
        let (verdict, side) = (self.verdict(), searched_side(self.property()));
        let too_large = self.schedule().too_large().filter(|_| verdict == Verdict::Undecided);
        let schedule = self.current().expect("it was just made");
        let mut explanation = Explanation::of(&schedule.parts, schedule.needed(), side, &verdict);
        if let Some(refutation) = self.refutation() {
            explanation.reason = Some(refutation.reason.into());
        } else if let Some(order) = too_large {
            explanation.give_up(order, fractions::largest_dense(self.matrix()));
        } else if let Some(proof) = self.certificate() {
            explanation = Explanation::after_nodes(proof.reason, proof.nodes);
        } else if is_wider(self.property()) {
            let implied = format!("{} implies it, and {explanation}", self.searched_property().name().to_uppercase());
            explanation.reason =
                Some(if verdict == Verdict::Yes { implied } else { "its search has not ended".into() });
        }
        Conclusion { verdict, is_bare: self.settings.is_bare(), explanation }
    }

    /// The share that is proved of the tree that has got least far.
    pub fn progress(&self) -> f64 {
        let trees = self.current().into_iter().flat_map(|schedule| &schedule.parts.all);
        let open =
            trees.filter(|part| !part.is_closed).filter_map(|part| Some(part.branching.as_ref()?.lock().progress()));
        open.reduce(f64::min).unwrap_or(0.0)
    }

    /// What is left to prove. `None` while a method that will end is still under way, since only trees can be stored.
    pub fn snapshot(&mut self) -> Option<Snapshot> {
        let is_bare = self.settings.is_bare();
        if self.is_answered() {
            return Some(Snapshot { is_bare, ..Snapshot::default() });
        }
        if !self.schedule().is_settled() || self.schedule().too_large().is_some() {
            return None;
        }
        self.write_proof();
        let snapshot = self.open_trees();
        assert!(!snapshot.open.is_empty(), "a stored search with no open node would pass for a proof");
        Some(snapshot)
    }

    fn open_trees(&self) -> Snapshot {
        let mut snapshot = Snapshot { is_bare: self.settings.is_bare(), ..Snapshot::default() };
        let Some(Schedule { parts, .. }) = self.current() else { return snapshot };
        snapshot.is_whole = parts.blocks.len() == 1;
        snapshot.reductions = parts.reduced.as_ref().map_or(Vec::new(), |reduced| reduced.steps.clone());
        for part in parts.all.iter().filter(|part| !part.is_closed) {
            snapshot.open.extend(part.branching.iter().flat_map(|branching| branching.lock().open.clone()));
        }
        snapshot
    }

    /// What is left to prove of the leading submatrix of this order, whatever the verdict on the whole.
    ///
    /// A closed subtree holds no failing index set, so it is closed for any submatrix. `None` if reductions have
    /// mixed the indices, or there is no tree.
    pub fn snapshot_within(&self, order: usize) -> Option<Snapshot> {
        self.current()?.parts.all[WHOLE].branching.as_ref().filter(|_| !is_wider(self.property()))?;
        let snapshot = self.open_trees();
        Some(Snapshot { open: snapshot.open.iter().filter_map(|task| task.within(order)).collect(), ..snapshot })
    }

    /// Takes up a search where `snapshot` left it. "Yes" then means that its open nodes are proved.
    pub fn resume(
        matrix: Cow<'a, Matrix>,
        property: Property,
        snapshot: Snapshot,
        sink: Option<Sink>,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let mut search = Self::of(matrix, if snapshot.is_bare { Settings::BARE } else { Settings::AUTO }, budget);
        // The certificate has all but the open trees already, so only they get the sink.
        (search.question, search.keeps_proof) = (Some(property), sink.is_some());
        let searched = search.searched_property();
        let schedule = search.schedule();
        let oriented = Arc::clone(&schedule.parts.all[WHOLE].piece);
        let reduced = match snapshot.reductions {
            steps if steps.is_empty() => None,
            steps => Some(Box::new(Reduced::replay(oriented.matrix(), steps, budget)?)),
        };
        let blocks = match &reduced {
            _ if snapshot.is_whole => vec![(0..oriented.order()).collect()],
            Some(reduced) => reduced.pieces(),
            None => oriented.nonzeros().blocks(),
        };
        let fits = |task: &Task| blocks.get(task.node.piece).is_some_and(|block| task.node.fits(block.len()));
        if Goal::of(property).is_none() || snapshot.open.is_empty() || !snapshot.open.iter().all(fits) {
            return Err(Fault::NoSuchNode.into());
        }
        // Each part and each resumed search should hunt somewhere else.
        let mut seed = DefaultHasher::new();
        snapshot.open.iter().for_each(|task| (&task.node.pivoted, &task.node.free).hash(&mut seed));
        schedule.set_question(searched, sink.is_some());
        schedule.resume(reduced, blocks, snapshot.open, seed.finish() >> 1);
        if let Some(sink) = &sink {
            schedule.parts.write_trees_to(sink);
        }
        Ok(search)
    }
}
