//! A face in doubles with proved radii, below an exact one from which it can be rebuilt.

use arithmetic::{Budget, Rational, Stopped, Wide};
use rigorous::signs::{self, RANGE};
use rigorous::{Block, Diagonal};
use rules::faces::{Face, Member};
use rules::tree::Child;
use std::cell::RefCell;
use weights::refine::{Guess, Limits, Refinement, Refiner};

thread_local! {
    static REFINER: RefCell<Refiner> = RefCell::default();
}

pub(crate) struct Rounded<'a> {
    exact_above: &'a Face,
    /// The way here from the exact face above.
    way: Child,
    pub(crate) block: Block,
    /// For each row of the block, the weight that stands for a weight of 1 on the matrix's own row.
    pub(crate) units: Vec<f64>,
}

impl<'a> Rounded<'a> {
    /// `None` if the diagonal is not positive, or doubles cannot hold the weights.
    pub(crate) fn new(exact_above: &'a Face) -> Option<Self> {
        let block = Block::from_tableau(&exact_above.tableau)?;
        let unit =
            |(member, exponent): (&Member, &i64)| (Wide::new(1.0, 0) / Wide::from(&member.factor)).shifted(-exponent);
        let units: Vec<Wide> = exact_above.members.iter().zip(&block.weight_exponents).map(unit).collect();
        let common = units[0].exponent();
        let units: Vec<f64> = units.iter().map(|unit| unit.shifted(-common).to_f64()).collect();
        let way = Child::restrict((0..block.order).collect());
        let is_in_range = units.iter().all(|unit| (1.0 / RANGE..RANGE).contains(unit));
        is_in_range.then_some(Self { exact_above, way, block, units })
    }

    /// The positions in the exact face above of this face's indices.
    pub(crate) fn positions(&self) -> &[usize] {
        &self.way.keep
    }

    /// The index in the matrix's block at a position of this face.
    pub(crate) fn index(&self, at: usize) -> usize {
        self.exact_above.members[self.way.keep[at]].index
    }

    /// The face that `step` leads to, if its diagonal is clearly positive.
    pub(crate) fn descend(&self, step: &Child) -> Option<Self> {
        let block =
            self.block.descend(&step.pivot, &step.keep).filter(|block| block.diagonal() == Diagonal::Positive)?;
        let units = step.keep.iter().map(|&at| self.units[at]).collect();
        Some(Self { exact_above: self.exact_above, way: self.way_to(step), block, units })
    }

    fn way_to(&self, step: &Child) -> Child {
        let in_exact = |at: &usize| self.way.keep[*at];
        Child {
            pivot: self.way.pivot.iter().copied().chain(step.pivot.iter().map(in_exact)).collect(),
            keep: step.keep.iter().map(in_exact).collect(),
        }
    }

    /// The exact face that `step` leads to, with `open` saying which of its positions are.
    pub(crate) fn exact(&self, step: &Child, open: impl Fn(usize) -> bool, budget: &Budget) -> Result<Face, Stopped> {
        let way = self.way_to(step);
        let mut face = self.exact_above.restrict(&[&way.keep[..], &way.pivot].concat());
        let is_positive = face.pivot(&(way.keep.len()..face.members.len()).collect::<Vec<_>>(), budget)?;
        assert!(is_positive, "each pivot on the way was proved positive");
        let mut face = face.restrict(&(0..way.keep.len()).collect::<Vec<_>>());
        face.members.iter_mut().enumerate().for_each(|(at, member)| member.open = open(at));
        Ok(face)
    }

    /// Weights in the middle of their ranges.
    pub(crate) fn first_guess(&self, theta: f64) -> Guess {
        Guess { weights: self.units.iter().map(|unit| unit * theta.sqrt()).collect(), deficit: 0.3 }
    }

    /// Improves `guess`, and tells whether its weights are proved to close the face.
    pub(crate) fn is_closed(&self, guess: &mut Guess, theta: f64, is_fresh: bool, is_portable: bool) -> bool {
        let limits = Limits { least: &self.units, ratio: theta, is_portable };
        let outcome = REFINER.with_borrow_mut(|refiner| {
            refiner.refine(&self.block.middle, &self.block.radius, guess, is_fresh, Some(limits))
        });
        outcome == Refinement::Definite && signs::is_spread_within(&guess.weights, &self.units, theta)
    }

    /// Proves that no pattern of signs is possible, or gives the one that is left if doubles can name it.
    pub(crate) fn rule_out_signs(&self, theta: f64) -> Result<(), Option<Vec<i8>>> {
        signs::rule_out(&self.block, &self.units, theta)
    }

    /// The weight on the matrix's own row that `weight` stands for, up to a factor common to all rows.
    pub(crate) fn exact_weight(&self, at: usize, weight: f64) -> Rational {
        Wide::new(weight, self.block.weight_exponents[at]).round(53)
            * &self.exact_above.members[self.way.keep[at]].factor
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use arithmetic::Random;
    use arithmetic::number::{power_of_two, ratio, to_f64};

    /// Bisection drives θ to the edge at which doubles only just close each face, where a wrong bound would show.
    #[test]
    fn weights_that_close_a_face_in_doubles_close_it_exactly() {
        let (budget, mut replayed) = (&Budget::unlimited(), [0; 2]);
        for seed in 0..500 {
            let (random, order) = (&mut Random::new(seed), 3 + seed as usize % 7);
            let mut factor =
                |_| ratio(random.between(1, 40), random.between(1, 40)) * power_of_two(random.between(-9, 9));
            let factors: Vec<Rational> = (0..order).map(&mut factor).collect();
            let exact_above =
                Face::root(&oracle::shifted(seed, order, 4 * order as i64).scale_rows(&factors), budget).unwrap();
            let mut face = Rounded::new(&exact_above);
            while let Some(rounded) = face.filter(|face| face.block.order > 1) {
                let size = rounded.block.order;
                let exact = rounded.exact(&Child::restrict((0..size).collect()), |_| true, budget).unwrap();
                let (mut low, mut high) = (Rational::ONE, power_of_two(40));
                for step in 0..24 {
                    let theta = (Wide::from(&low) * Wide::from(&high)).sqrt().round(40)
                        * ratio(3_000_000_001u64, 3_000_000_000u64);
                    let mut guess = rounded.first_guess(to_f64(&theta));
                    if !rounded.is_closed(&mut guess, to_f64(&theta), true, step % 2 == 0) {
                        low = theta;
                        continue;
                    }
                    let weights: Vec<Rational> =
                        (0..size).map(|at| rounded.exact_weight(at, guess.weights[at])).collect();
                    assert_eq!(exact.is_closed_by(&weights, &theta, budget), Ok(true), "seed {seed}, order {size}");
                    replayed[usize::from(!exact.pivoted.is_empty())] += 1;
                    high = theta;
                }
                let at = random.below(size);
                face = rounded
                    .descend(&Child { pivot: vec![at; random.below(2)], keep: (0..at).chain(at + 1..size).collect() });
            }
        }
        assert!(replayed.iter().all(|&count| count > 3000), "{replayed:?}");
    }

    /// The exact search in every order of the indices, since any one order may miss a failing submatrix.
    fn is_ruled_out_exactly(face: &Face, theta: &Rational) -> bool {
        let order = face.members.len();
        let rotated = |by: usize| face.restrict(&(0..order).map(|i| (i + by) % order).collect::<Vec<_>>());
        let searches = (0..order).map(|by| rotated(by).search_signs(theta, &Budget::unlimited()).unwrap());
        searches.filter(Option::is_none).count() > 0
    }

    #[test]
    fn doubles_rule_out_only_what_exact_arithmetic_does() {
        let mut outcomes = [0; 2];
        for seed in 0..1500 {
            let face = Face::root(&oracle::shifted(seed, 2 + seed as usize % 4, 6), &Budget::unlimited()).unwrap();
            let Some(rounded) = Rounded::new(&face) else { continue };
            let theta = ratio(9 + seed as i64 % 23, 8);
            let is_ruled_out = rounded.rule_out_signs(to_f64(&theta)).is_ok();
            assert!(!is_ruled_out || is_ruled_out_exactly(&face, &theta), "seed {seed}");
            outcomes[usize::from(is_ruled_out)] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 30), "{outcomes:?}");
    }
}
