//! A face in doubles with proved radii, below an exact one from which it can be rebuilt.

use crate::signs;
use certificate::faces::{Face, Member};
use certificate::tree::Child;
use exact::{Budget, Rational, Stopped, Wide};
use scaling::refine::{Guess, Limits, Refinement, Refiner};
use schur::block::{Block, Diagonal};
use std::cell::RefCell;

/// The units and θ must lie within this factor of 1.
pub(crate) const RANGE: f64 = 1e30;
/// Covers the errors in the units and in θ, when the spread of some weights is compared with θ.
const MARGIN: f64 = 1.0 + 1e-12;

thread_local! {
    static REFINER: RefCell<Refiner> = RefCell::default();
}

pub(crate) struct Rounded<'a> {
    anchor: &'a Face,
    /// The way here from the anchor.
    way: Child,
    pub(crate) block: Block,
    /// For each row of the block, the weight that stands for a weight of 1 on the matrix's own row.
    pub(crate) units: Vec<f64>,
}

impl<'a> Rounded<'a> {
    /// `None` if the diagonal is not positive, or doubles cannot hold the weights.
    pub(crate) fn new(anchor: &'a Face) -> Option<Self> {
        let block = Block::from_tableau(&anchor.tableau)?;
        let unit = |(member, tilt): (&Member, &i64)| (Wide::new(1.0, 0) / Wide::from(&member.factor)).shifted(-tilt);
        let units: Vec<Wide> = anchor.members.iter().zip(&block.tilts).map(unit).collect();
        let common = units[0].exponent();
        let units: Vec<f64> = units.iter().map(|unit| unit.shifted(-common).to_f64()).collect();
        let way = Child::restrict((0..block.order).collect());
        let is_in_range = units.iter().all(|unit| (1.0 / RANGE..RANGE).contains(unit));
        is_in_range.then_some(Self { anchor, way, block, units })
    }

    /// The positions in the anchor of this face's indices.
    pub(crate) fn positions(&self) -> &[usize] {
        &self.way.keep
    }

    /// The index in the matrix's block at a position of this face.
    pub(crate) fn index(&self, at: usize) -> usize {
        self.anchor.members[self.way.keep[at]].index
    }

    /// The face that `step` leads to, if its diagonal is clearly positive.
    pub(crate) fn descend(&self, step: &Child) -> Option<Self> {
        let block = self.block.descend(step).filter(|block| block.diagonal() == Diagonal::Positive)?;
        let units = step.keep.iter().map(|&at| self.units[at]).collect();
        Some(Self { anchor: self.anchor, way: self.way_to(step), block, units })
    }

    fn way_to(&self, step: &Child) -> Child {
        let in_anchor = |at: &usize| self.way.keep[*at];
        Child {
            pivot: self.way.pivot.iter().copied().chain(step.pivot.iter().map(in_anchor)).collect(),
            keep: step.keep.iter().map(in_anchor).collect(),
        }
    }

    /// The exact face that `step` leads to, with `open` saying which of its positions are.
    pub(crate) fn exact(&self, step: &Child, open: impl Fn(usize) -> bool, budget: &Budget) -> Result<Face, Stopped> {
        let way = self.way_to(step);
        let mut face = self.anchor.restrict(&[&way.keep[..], &way.pivot].concat());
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
        let weights = || guess.weights.iter().zip(&self.units).map(|(weight, unit)| weight / unit);
        outcome == Refinement::Definite
            && weights().fold(0.0, f64::max) * MARGIN <= weights().fold(f64::MAX, f64::min) * theta
    }

    /// Proves that no pattern of signs is possible, or gives the one that is left if doubles can name it.
    pub(crate) fn rule_out_signs(&self, theta: f64) -> Result<(), Option<Vec<i8>>> {
        if theta < RANGE { signs::rule_out(&self.block, &self.units, theta) } else { Err(None) }
    }

    /// The weight on the matrix's own row that `weight` stands for, up to a factor common to all rows.
    pub(crate) fn exact_weight(&self, at: usize, weight: f64) -> Rational {
        Wide::new(weight, self.block.tilts[at]).round(53) * &self.anchor.members[self.way.keep[at]].factor
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use exact::Random;
    use exact::number::{power_of_two, ratio, to_f64};

    /// Bisection drives θ to the edge at which doubles only just close each face, where a wrong bound would show.
    #[test]
    fn weights_that_close_a_face_in_doubles_close_it_exactly() {
        let (budget, mut replayed) = (&Budget::unlimited(), [0; 2]);
        for seed in 0..500 {
            let (random, order) = (&mut Random::new(seed), 3 + seed as usize % 7);
            let mut factor =
                |_| ratio(random.between(1, 40), random.between(1, 40)) * power_of_two(random.between(-9, 9));
            let factors: Vec<Rational> = (0..order).map(&mut factor).collect();
            let anchor =
                Face::root(&oracle::shifted(seed, order, 4 * order as i64).scale_rows(&factors), budget).unwrap();
            let mut face = Rounded::new(&anchor);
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
}
