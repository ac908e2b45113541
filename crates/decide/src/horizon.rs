//! The largest leading submatrix with a property.
//!
//! **Idea.** Every property but S passes to principal submatrices. So one proof settles all the orders below it, and one
//! witness all those from its last index on. The orders grow fourfold until a witness turns up, and then witnesses lead
//! back down, since they are far cheaper than proofs. A tree that is refuted keeps its closed subtrees for the next order.

use budget::{Budget, Stopped, Work, work};
use engine::{Settings, Snapshot};
use fractions::Matrix;
use fractions::number::support;
use std::borrow::Cow;
use std::num::NonZeroUsize;
use verdict::{Property, Verdict, Witness};

const FIRST_ORDER: usize = 8;
const GROWTH: usize = 4;
/// A tree's first turn before other orders are tried. Each later turn is twice as long.
const FIRST_TURN: Work = 500_000_000;
/// With more of its tree still open, a fresh start is better, as it may find a scaling or some structure.
const MOST_OPEN_SHARE: f64 = 0.75;

/// How far a property reaches along the diagonal.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Horizon {
    /// The largest order that is proved to have the property.
    pub holds: usize,
    /// The least order that is refuted.
    pub fails: Option<usize>,
    /// The witness against that order. It is one against the whole matrix, and uses no later index.
    pub witness: Option<Witness>,
    /// Whether no order lies between.
    pub is_complete: bool,
}

/// Decides `property` for every leading principal submatrix, as far as the budget allows.
///
/// [`Property::S`] does not pass to submatrices, so it stays undecided.
pub fn horizon(matrix: &Matrix, property: Property, budget: &Budget) -> Horizon {
    horizon_in_periods(matrix, property, NonZeroUsize::MIN, budget)
}

/// The same where `step` rows make a period, and orders are counted in periods. Rows after the last whole period are left out.
pub fn horizon_in_periods(matrix: &Matrix, property: Property, step: NonZeroUsize, budget: &Budget) -> Horizon {
    if property == Property::S {
        return Horizon::default();
    }
    let mut search = Search { matrix, property, step: step.get(), found: Horizon::default(), unfinished: None, budget };
    let _ = search.run();
    Horizon { is_complete: search.found.holds == search.top(), ..search.found }
}

struct Search<'a> {
    matrix: &'a Matrix,
    property: Property,
    /// The rows of a period. Every order here counts periods.
    step: usize,
    found: Horizon,
    /// An order, and what a refuted tree has left to prove of it.
    unfinished: Option<(usize, Snapshot)>,
    budget: &'a Budget,
}

impl<'a> Search<'a> {
    /// The largest order that is not refuted.
    fn top(&self) -> usize {
        self.found.fails.map_or(self.matrix.order() / self.step, |fails| fails - 1)
    }

    /// A search of the leading submatrix, from what a larger tree has left of it if there is that.
    fn start(&mut self, order: usize) -> Result<engine::Search<'a>, Stopped> {
        self.budget.check()?;
        let leading = || match order * self.step == self.matrix.order() {
            true => Cow::Borrowed(self.matrix),
            false => Cow::Owned(self.matrix.principal(&Vec::from_iter(0..order * self.step))),
        };
        if let Some((_, snapshot)) = self.unfinished.take().filter(|(of_order, _)| *of_order == order)
            && let Ok(search) = engine::Search::resume(leading(), self.property, snapshot, None, self.budget)
        {
            return Ok(search);
        }
        let mut search = engine::Search::of(leading(), Settings::AUTO, self.budget);
        search.ask(self.property, None);
        Ok(search)
    }

    fn run(&mut self) -> Result<(), Stopped> {
        // No method applies from `beyond` on. Each further witness in a row doubles the step down.
        let (mut beyond, mut refutations) = (usize::MAX, 0u32);
        while let (holds, top) = (self.found.holds, self.top().min(beyond - 1))
            && holds < top
        {
            let middle = (holds + top).div_ceil(2);
            let order = match self.found.fails {
                _ if self.unfinished.is_some() => top,
                _ if beyond <= self.top() => middle,
                None if 2 * GROWTH * holds >= top => top,
                None => (GROWTH * holds).max(FIRST_ORDER).min(top),
                Some(_) => top.saturating_sub((1 << refutations.saturating_sub(1).min(30)) - 1).max(middle),
            };
            if !self.settle(order)? {
                beyond = order;
            }
            refutations = if self.found.holds >= order { 0 } else { refutations + 1 };
        }
        Ok(())
    }

    /// Decides one order, unless it is too large. Between its turns, others get a little, so that a stop finds both ends near.
    fn settle(&mut self, order: usize) -> Result<bool, Stopped> {
        let mut search = self.start(order)?;
        for turn in work::turns(FIRST_TURN) {
            let goes_on = search.advance(turn);
            if self.learn(order, &search.verdict()) {
                break;
            }
            self.budget.check()?;
            if !goes_on {
                return Ok(false);
            }
            self.bisect(order, turn / 16)?;
            if self.top() > order {
                self.probe(self.top(), turn / 8)?;
            }
            if !(self.found.holds + 1..=self.top()).contains(&order) {
                break;
            }
        }
        let top = self.top();
        if let Some(left) = search.snapshot_within(top * self.step).filter(|_| top < order)
            && left.open.iter().map(|task| task.share).sum::<f64>() < MOST_OPEN_SHARE
        {
            if left.open.is_empty() {
                self.found.holds = top;
            }
            self.unfinished = Some((top, left));
        }
        Ok(true)
    }

    /// Tries orders below `order`, until two have needed more than the `allowance`.
    fn bisect(&mut self, mut order: usize, allowance: Work) -> Result<(), Stopped> {
        let mut failures = 0;
        while failures < 2 && self.found.holds + 1 < order.min(self.top() + 1) {
            let middle = (self.found.holds + order.min(self.top() + 1)) / 2;
            if !self.probe(middle, allowance)? {
                (order, failures) = (middle, failures + 1);
            }
        }
        Ok(())
    }

    fn probe(&mut self, order: usize, allowance: Work) -> Result<bool, Stopped> {
        let mut search = self.start(order)?;
        search.advance(allowance);
        Ok(self.learn(order, &search.verdict()))
    }

    /// Whether the verdict on this order is one.
    fn learn(&mut self, order: usize, verdict: &Verdict) -> bool {
        match verdict {
            Verdict::Yes => self.found.holds = self.found.holds.max(order),
            Verdict::No(witness) => {
                let (last, whole) = match witness {
                    // A leading submatrix keeps its indices, so the determinant need not be computed again.
                    Witness::Minor { indices, .. } => (indices.last().copied(), Some(witness.clone())),
                    Witness::Vector { x, .. } | Witness::Direction { x, .. } => {
                        let whole = verdict::embed(
                            witness,
                            self.matrix,
                            &Vec::from_iter(0..order * self.step),
                            &Budget::unlimited(),
                        );
                        (support(x).pop(), whole.ok().flatten())
                    }
                };
                let (last, whole) = last.zip(whole).expect("a witness against a submatrix is one against the matrix");
                (self.found.fails, self.found.witness) = (Some(last / self.step + 1), Some(whole));
            }
            Verdict::Undecided => return false,
        }
        true
    }
}
