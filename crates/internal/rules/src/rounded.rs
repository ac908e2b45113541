//! A face in doubles with proved radii, below an exact one from which it can be rebuilt.

use crate::faces::{Face, Member, Patterns};
use crate::tree::Child;
use fractions::{Budget, Rational, Stopped, Wide};
use rigorous::signs::{self, RANGE};
use rigorous::{Block, Diagonal};
use std::sync::Arc;

#[derive(Clone)]
pub struct Rounded {
    exact_above: Arc<Face>,
    /// The way here from the exact face above.
    way: Child,
    pub block: Block,
    /// For each row of the block, the weight that stands for a weight of 1 on the matrix's own row.
    pub units: Vec<f64>,
}

impl Rounded {
    /// `None` if the diagonal is not positive, or doubles cannot hold the weights.
    pub fn new(exact_above: &Face) -> Option<Self> {
        let block = Block::from_tableau(&exact_above.tableau)?;
        let unit =
            |(member, exponent): (&Member, &i64)| (Wide::new(1.0, 0) / Wide::from(&member.factor)).shifted(-exponent);
        let units: Vec<Wide> = exact_above.members.iter().zip(&block.weight_exponents).map(unit).collect();
        let common = units[0].exponent();
        let units: Vec<f64> = units.iter().map(|unit| unit.shifted(-common).to_f64()).collect();
        let way = Child::restrict((0..block.order).collect());
        let is_in_range = units.iter().all(|unit| (1.0 / RANGE..RANGE).contains(unit));
        is_in_range.then(|| Self { exact_above: exact_above.clone().into(), way, block, units })
    }

    /// The positions in the exact face above of this face's indices.
    pub fn positions(&self) -> &[usize] {
        &self.way.keep
    }

    /// The index in the matrix's block at a position of this face.
    pub fn index(&self, at: usize) -> usize {
        self.exact_above.members[self.way.keep[at]].index
    }

    /// The face that `step` leads to, if its diagonal is clearly positive.
    pub fn descend(&self, step: &Child) -> Option<Self> {
        let block =
            self.block.descend(&step.pivot, &step.keep).filter(|block| block.diagonal() == Diagonal::Positive)?;
        let units = step.keep.iter().map(|&at| self.units[at]).collect();
        Some(Self { exact_above: Arc::clone(&self.exact_above), way: self.way_to(step), block, units })
    }

    fn way_to(&self, step: &Child) -> Child {
        let in_exact = |at: &usize| self.way.keep[*at];
        Child {
            pivot: self.way.pivot.iter().copied().chain(step.pivot.iter().map(in_exact)).collect(),
            keep: step.keep.iter().map(in_exact).collect(),
        }
    }

    /// The exact face that `step` leads to, with `open` saying which of its positions are.
    pub fn exact(&self, step: &Child, open: impl Fn(usize) -> bool, budget: &Budget) -> Result<Face, Stopped> {
        let way = self.way_to(step);
        let mut face = self.exact_above.restrict(&[&way.keep[..], &way.pivot].concat());
        let is_positive = face.pivot(&(way.keep.len()..face.members.len()).collect::<Vec<_>>(), budget)?;
        assert!(is_positive, "each pivot on the way was proved positive");
        let mut face = face.restrict(&(0..way.keep.len()).collect::<Vec<_>>());
        face.members.iter_mut().enumerate().for_each(|(at, member)| member.open = open(at));
        Ok(face)
    }

    /// Proves that no pattern of signs is possible, or gives the one that is left if doubles can name it.
    pub fn rule_out_signs(&self, theta: f64) -> Result<Patterns, Option<Vec<i8>>> {
        signs::rule_out(&self.block, &self.units, theta)
    }

    /// Whether doubles prove that these positive weights on the matrix's own rows make the face definite.
    pub fn is_definite_with(&self, weights: &[Rational]) -> bool {
        let in_block = |(at, weight): (usize, &Rational)| {
            let factor = &self.exact_above.members[self.way.keep[at]].factor;
            (Wide::from(weight) / Wide::from(factor)).shifted(-self.block.weight_exponents[at])
        };
        let weights: Vec<Wide> = weights.iter().enumerate().map(in_block).collect();
        let common = weights[0].exponent();
        self.block.is_definite_near(&weights.iter().map(|weight| weight.shifted(-common).to_f64()).collect::<Vec<_>>())
    }

    /// The weight on the matrix's own row that `weight` stands for, up to a factor common to all rows.
    pub fn exact_weight(&self, at: usize, weight: f64) -> Rational {
        Wide::new(weight, self.block.weight_exponents[at]).round(53)
            * &self.exact_above.members[self.way.keep[at]].factor
    }
}
