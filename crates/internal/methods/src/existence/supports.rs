//! The tree of supports.
//!
//! **Idea.** A node requires some indices in the support of a witness, and excludes others. The game on the required rows and the allowed
//! columns gives either multipliers that close the node, or an x whose image is negative on those rows. If x is no witness, some index of its
//! support spoils it, and the tree branches there.
//!
//! **Example.** In `[1 -2; -2 1]`, requiring index 1 gives x = (0, 1), which index 2 spoils. Requiring that too gives the witness (1, 1).

use super::game::{Board, NOISE, Player, integer_rows};
use crate::job::Certified;
use budget::{Meter, Unfinished, work};
use fractions::number::{placed, primitive, rationals};
use fractions::{Budget, Feasibility, Inequalities, Integer, Nonzeros, Rational, Signed};
use rules::existence::{Node, Role, Step};

/// The most lines of a proof, which is held in memory.
const MOST_STEPS: usize = 1 << 24;

enum Visit {
    Step(Step),
    Witness(Vec<Rational>),
}

struct Search<'a> {
    board: Board<'a>,
    transpose: Nonzeros,
    is_strict: bool,
    node: Node,
}

/// A witness, or else the tree is added to the proof.
pub(super) async fn search(
    part: &Nonzeros,
    is_strict: bool,
    keeps_proof: bool,
    proof: &mut Certified,
    meter: &Meter,
) -> Result<Option<Vec<Rational>>, Unfinished> {
    let mut search =
        Search { board: Board::new(part), transpose: part.transpose(), is_strict, node: Node::root(part.order()) };
    loop {
        meter.step(work::of(part.count() + 1000, 4)).await?;
        let step = match search.visit(meter).await? {
            Visit::Witness(x) => return Ok(Some(x)),
            Visit::Step(step) => step,
        };
        let goes_on = match step {
            Step::Branch(i) => search.node.branch(i).map(|()| true).expect("a spoiler is open"),
            _ => search.node.advance(),
        };
        meter.budget().set_progress(search.node.progress());
        proof.nodes += 1;
        proof.steps.extend(keeps_proof.then_some(step));
        if !goes_on {
            return Ok(None);
        }
        if proof.steps.len() > MOST_STEPS {
            return Err(Unfinished::TooLarge);
        }
    }
}

impl Search<'_> {
    async fn visit(&self, meter: &Meter) -> Result<Visit, Unfinished> {
        let (scaled, budget) = (&self.board.scaled, meter.budget());
        let allowed: Vec<usize> = (0..scaled.order()).filter(|&j| self.node.role(j) != Role::Excluded).collect();
        let required = self.node.required();
        if required.is_empty() {
            let ones = placed(scaled.order(), &allowed, std::iter::repeat(1.0));
            let sums = allowed.iter().map(|&i| (scaled.row_times(i, &ones), i));
            let (_, first) = sums.min_by(|a, b| a.0.total_cmp(&b.0)).expect("some index is allowed");
            return Ok(Visit::Step(Step::Branch(first)));
        }
        let solution = self.board.play(&required, &allowed, meter).await?;
        let closing = |y: &[Rational]| {
            let y: Vec<Rational> = required.iter().map(|&i| y[i].clone()).collect();
            Ok(self.node.is_closed_by(&self.transpose, &y, self.is_strict, budget)?.then_some(y))
        };
        if solution.value > -NOISE
            && let Some(y) = solution.exact(Player::Rows, budget, closing)?
        {
            return Ok(Visit::Step(Step::Close(y)));
        }
        let x = solution.mixture(Player::Columns);
        let images = allowed.iter().filter(|&&j| self.node.role(j) == Role::Open && x[j] > NOISE);
        let worst = images.map(|&j| (scaled.row_times(j, &x), j)).max_by(|a, b| a.0.total_cmp(&b.0));
        if worst.is_none_or(|(image, _)| image < NOISE)
            && let Some(x) = solution.exact(Player::Columns, budget, |x| self.as_witness(x, budget))?
        {
            return Ok(Visit::Witness(x));
        }
        match worst {
            Some((_, j)) if solution.value < -NOISE || !self.is_strict => Ok(Visit::Step(Step::Branch(j))),
            _ => {
                meter
                    .with_restarts(work::of(allowed.len(), 1000), |budget| self.exactly(&required, &allowed, budget))
                    .await
            }
        }
    }

    /// The indices of the support at which the image is too large.
    fn spoilers(&self, x: &[Rational], budget: &Budget) -> Result<Vec<usize>, Unfinished> {
        let image = self.board.exact.times(x, budget)?;
        Ok((0..x.len()).filter(|&i| !x[i].is_zero() && image[i].sgn() >= i8::from(self.is_strict)).collect())
    }

    fn as_witness(&self, x: &[Rational], budget: &Budget) -> Result<Option<Vec<Rational>>, Unfinished> {
        let is_fit = x.iter().all(|entry| entry.sgn() >= 0) && x.iter().any(|entry| !entry.is_zero());
        Ok((is_fit && self.spoilers(x, budget)?.is_empty()).then(|| x.to_vec()))
    }

    /// Seeks an image of at most -1 on the required rows; or for a strict class one of at most 0, with x at least 1 there.
    fn exactly(&self, required: &[usize], allowed: &[usize], budget: &Budget) -> Result<Visit, Unfinished> {
        let (factors, rows) = integer_rows(self.board.exact, required, allowed);
        let least = |j: usize| Integer::from(u8::from(self.is_strict && self.node.role(j) == Role::Required));
        let bound = |row: &Vec<Integer>| match self.is_strict {
            true => -row.iter().zip(allowed).map(|(entry, &j)| entry * least(j)).sum::<Integer>(),
            false => Integer::NEG_ONE,
        };
        let bounds = rows.iter().map(bound).collect();
        Ok(match (Inequalities { rows, bounds }).solve(budget)? {
            Feasibility::Multipliers(y) => {
                let y: Vec<Rational> = y.into_iter().zip(factors).map(|(y, factor)| y * factor).collect();
                assert!(self.node.is_closed_by(&self.transpose, &y, self.is_strict, budget)?, "Farkas's lemma");
                Visit::Step(Step::Close(rationals(primitive(&y).1)))
            }
            Feasibility::Point(excess) => {
                let entries = excess.into_iter().zip(allowed).map(|(excess, &j)| excess + least(j));
                let x = placed(self.transpose.order(), allowed, entries);
                self.spoilers(&x, budget)?.first().map_or(Visit::Witness(x), |&j| Visit::Step(Step::Branch(j)))
            }
        })
    }
}
