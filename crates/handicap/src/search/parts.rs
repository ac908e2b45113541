//! Both ends from searches on other matrices: parts of a block, or the block with a lower diagonal.

use super::context::{Role, Search};
use super::{FIRST_LOOK, State};
use crate::incumbent::{Block, Incumbent, Target};
use crate::upper::{Bound, Scaler};
use crate::{carry, chain, neighbourhood, structure, sweeps};
use budget::{Budget, IfItFits, Stopped, Work};
use engine::Settings;
use fractions::number::{placed, power_of_two, ratio, simplest_between};
use fractions::{Matrix, Rational, Signed, Wide, largest_dense, nonzeros_of};
use rules::chain::remainder;
use rules::interval::IntervalLine;
use rules::structure::Rule;
use verdict::{Property, Verdict};

/// The work on one piece, and the relative width that is enough there.
const PIECE_WORK: u64 = 3_000_000;
const PIECE_WIDTH: (u8, u8) = (1, 100);
/// A component sets two to minus one of these of its diagonal aside: the first that leaves it with a bound.
const SHARES: [i64; 8] = [1, 3, 6, 11, 20, 40, 100, 300];
/// A diagonal entry is nearly simple within this share of the largest entry in its row, above a fraction with at most this denominator.
const NEARLY_SIMPLE: f64 = 1e-5;
const SIMPLE_DENOMINATOR: u8 = 64;

/// A search for sufficiency, after at most about so much work.
pub(super) fn prove<'a>(matrix: &'a Matrix, allowance: Work, budget: &Budget) -> engine::Search<'a> {
    let mut search = engine::Search::new(matrix, Settings::AUTO, budget).without_witnesses();
    search.ask(Property::Sufficient, None);
    search.advance(allowance);
    search
}

impl Search<'_> {
    pub(super) fn of_piece(&self, matrix: &Matrix) -> Result<carry::Interval, Stopped> {
        self.of_other(matrix, Role::Piece, ratio(PIECE_WIDTH.0, PIECE_WIDTH.1), PIECE_WORK)
    }

    /// For a matrix that is sufficient. It has a bound only if it is one block.
    fn of_other(&self, matrix: &Matrix, role: Role, width: Rational, work: u64) -> Result<carry::Interval, Stopped> {
        let budget = &self.incumbent.budget.child();
        let incumbent = &Incumbent::new(matrix.order(), Target::Tolerance(width), budget);
        let scaler = &Scaler::new(Some(work), budget);
        let mut state = State { parts: Vec::new(), verdict: Verdict::Yes, last_resort: None };
        // The end of its own work leaves it with the bound that it has.
        let _ = Search { matrix, incumbent, scaler, role, ..*self }.run(&mut state);
        self.incumbent.budget.check()?;
        Ok((incumbent.best().x, state.parts.pop().filter(|_| state.parts.is_empty()).and_then(|part| part.bound)))
    }

    fn seems_sufficient(&self, matrix: &Matrix) -> bool {
        prove(matrix, FIRST_LOOK, self.incumbent.budget).holds(Property::Sufficient) == Some(true)
    }

    /// Lowers `bound` to that of the chain of strong components. Returns whether one of them has hidden dominance.
    pub(super) fn by_components(
        &self,
        block: &Block,
        bound: &mut Option<Bound>,
        allowance: Work,
    ) -> Result<bool, Stopped> {
        let (budget, mut has_hidden) = (self.incumbent.budget, false);
        let found = chain::bound(&block.matrix, self.recorder, budget, |component| {
            let rule = prove(component, allowance, budget).rule();
            has_hidden |= matches!(rule, Some(Rule::Hidden(..)));
            for share in SHARES.map(|exponent| power_of_two(-exponent)) {
                if let Some(bound) = self.of_remainder(&remainder(component, &share), rule.as_ref())? {
                    return Ok(Some((share, bound)));
                }
            }
            Ok(None)
        })?;
        found.into_iter().for_each(|found| found.improve(bound));
        Ok(has_hidden)
    }

    /// A bound on what is left of a component, which `rule` has proved whole.
    fn of_remainder(&self, rest: &Matrix, rule: Option<&Rule>) -> Result<Option<Bound>, Stopped> {
        let (budget, mut bound) = (self.incumbent.budget, None);
        match rule {
            Some(rule @ (Rule::Weights(_) | Rule::Hidden(..) | Rule::Acyclic)) => {
                let is_proved = rule.clearly_proves_p(rest, budget).if_it_fits()? == Some(true);
                if is_proved {
                    structure::lower(&mut bound, rule, rest, self.recorder, budget)?;
                }
            }
            // The links lose far more than this width.
            _ if self.seems_sufficient(rest) => {
                bound = self.of_other(rest, Role::Piece, Rational::ONE, PIECE_WORK / 10)?.1
            }
            _ => {}
        }
        budget.check().map(|()| bound)
    }

    /// A matrix just above one with a simple diagonal has at most that one's handicap, and that one's exact zeros help to bound it.
    pub(super) fn by_lower_diagonal(&self, block: &Block) -> Result<Option<Bound>, Stopped> {
        let rows = nonzeros_of(&block.matrix);
        let simple = |i: usize| {
            let (entry, largest) =
                (rows.get(i, i).exact(), rows.row(i).map(|(_, entry)| entry.wide()).max_by(Wide::compare_sizes)?);
            let lowered =
                simplest_between(&(&entry - (largest * Wide::new(NEARLY_SIMPLE, 0)).round(8).magnitude()), &entry);
            (*lowered.denominator() <= SIMPLE_DENOMINATOR.into()).then_some(lowered)
        };
        let Some(diagonal) = (0..rows.order()).map(simple).collect::<Option<Vec<_>>>() else { return Ok(None) };
        if (0..rows.order()).all(|i| diagonal[i] == rows.get(i, i).exact()) {
            return Ok(None);
        }
        let lowered = rows.with_diagonal(|i, _| diagonal[i].clone()).into_matrix(largest_dense(&block.matrix));
        if !self.seems_sufficient(&lowered) {
            return Ok(None);
        }
        let work = PIECE_WORK.max(10 * (rows.order() as u64).pow(3));
        let (x, bound) = self.of_other(&lowered, Role::Lowered, self.incumbent.precision(), work)?;
        self.incumbent.offer(block, &x)?;
        Ok(bound.map(|Bound { theta, proof, weights }| Bound {
            theta,
            proof: self.recorder.frame(IntervalLine::Diagonal(diagonal)).then(proof),
            weights,
        }))
    }

    /// Offers the best vectors of a few small submatrices, and sweeps on from the best.
    pub(super) fn search_neighbourhoods(&self, block: &Block, bound: Option<&Bound>) -> Result<(), Stopped> {
        let order = block.indices.len();
        let weights = bound.and_then(|bound| bound.weights.as_deref()).unwrap_or_default();
        let by_weight = |&i: &usize| &weights[i];
        let ends = [(0..weights.len()).min_by_key(by_weight), (0..weights.len()).max_by_key(by_weight)];
        let before = self.incumbent.theta();
        for set in neighbourhood::candidates(nonzeros_of(&block.matrix), &Vec::from_iter(ends.into_iter().flatten())) {
            let (x, _) = self.of_other(&block.matrix.principal(&set), Role::Piece, ratio(1, 10), PIECE_WORK / 30)?;
            self.incumbent.offer(block, &placed(order, &set, x))?;
        }
        let Some((_, roots)) = block.in_doubles().filter(|_| self.incumbent.theta() > before) else { return Ok(()) };
        let x = self.incumbent.best().x;
        let start: Vec<Wide> = block.indices.iter().zip(roots).map(|(&i, &root)| Wide::from(&x[i]) * root).collect();
        let largest = start.iter().copied().max_by(Wide::compare_sizes).expect("the block is not empty");
        sweeps::raise_lower_end(
            block,
            self.incumbent,
            Some(start.iter().map(|&entry| (entry / largest).to_f64()).collect()),
        )
    }
}
