//! Row weights under which entries mirror each other in size, along the pairs that matter most.
//!
//! **Idea.** If `DM` is mostly symmetric or mostly skew, then `d_i |m_ij| = d_j |m_ji|`. A spanning forest of such pairs
//! fixes D. The strength `|m_ij m_ji| / (m_ii m_jj)` of a pair does not depend on the units, so the forest is the strongest
//! one, by Prim's method. Beside a zero on the diagonal the strength is infinite, and the equation must hold exactly.
//!
//! **Example.** `[0 2; -1 0]` gets the weights (1, 2).

use crate::balance::centred;
use budget::{Budget, Stopped, work};
use fractions::number::{bit_length, primitive, rationals};
use fractions::{Integer, Nonzeros, Rational, Signed, Value, Wide};
use std::collections::BinaryHeap;

/// A weight with more significant bits is rounded, unless a zero on the diagonal forces it.
const LONGEST_CHOSEN: usize = 128;
const INFINITE: u64 = u64::MAX;

pub(crate) struct Forest<'a> {
    matrix: &'a Nonzeros,
    /// Each index that is not a root, after its parent, with that parent.
    edges: Vec<(usize, usize)>,
}

impl<'a> Forest<'a> {
    pub(crate) fn new(matrix: &'a Nonzeros, budget: &Budget) -> Result<Self, Stopped> {
        let order = matrix.order();
        work::spend(budget, work::of(matrix.count(), 20))?;
        let transpose = matrix.transpose();
        let diagonal: Vec<Wide> = (0..order).map(|i| matrix.get(i, i).wide()).collect();
        // The bits of a positive double are in the order of its size, and 0 stands for no pair at all.
        let mut strongest = vec![0; order];
        let mut is_reached = vec![false; order];
        let mut edges = Vec::new();
        let mut waiting = BinaryHeap::new();
        for root in 0..order {
            waiting.push((0, root, root));
            while let Some((_, i, parent)) = waiting.pop() {
                if std::mem::replace(&mut is_reached[i], true) {
                    continue;
                }
                budget.check_at(edges.len(), 64)?;
                edges.extend((i != root).then_some((i, parent)));
                for (j, forth, back) in matrix.pairs(&transpose, i) {
                    if is_reached[j] || forth.sgn() == 0 || back.sgn() == 0 {
                        continue;
                    }
                    let main = diagonal[i] * diagonal[j];
                    let strength = match main.is_zero() {
                        true => INFINITE,
                        false => (forth.wide() * back.wide() / main).to_f64().abs().to_bits().max(1),
                    };
                    if strength > strongest[j] {
                        strongest[j] = strength;
                        waiting.push((strength, j, i));
                    }
                }
            }
        }
        Ok(Self { matrix, edges })
    }

    /// The weights, rounded.
    pub(crate) fn rounded(&self) -> Vec<Wide> {
        let mut weights = vec![Wide::ONE; self.matrix.order()];
        for &(i, parent) in &self.edges {
            weights[i] =
                (weights[parent] * self.matrix.get(parent, i).wide() / self.matrix.get(i, parent).wide()).abs();
        }
        centred(&weights)
    }

    /// The weights, exact wherever that is forced or short. `None` if they are too long for a proof.
    pub(crate) fn exact(&self, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
        let matrix = self.matrix;
        let mut weights = vec![Rational::ONE; matrix.order()];
        for &(i, parent) in &self.edges {
            work::spend(budget, work::of_big_products(10, 0))?;
            let weight = (&weights[parent] * matrix.get(parent, i).exact() / matrix.get(i, parent).exact()).magnitude();
            let is_forced = matrix.get(i, i).sgn() == 0 || matrix.get(parent, parent).sgn() == 0;
            let (above, below, _) = Value::Fraction(&weight).odd_parts();
            let is_short = bit_length(&above) + bit_length(&below) <= LONGEST_CHOSEN;
            weights[i] = if is_forced || is_short { weight } else { Wide::from(&weight).round(f64::MANTISSA_DIGITS) };
            if !rules::structure::is_weight(&weights[i]) {
                return Ok(None);
            }
        }
        Ok(Some(as_doubles(&weights).unwrap_or(weights)))
    }
}

/// A multiple of the weights that doubles hold, if there is one. Earlier releases can check such a proof.
fn as_doubles(weights: &[Rational]) -> Option<Vec<Rational>> {
    let mut multiple = Integer::ONE;
    for weight in weights.iter().filter(|weight| !weight.is_int()) {
        multiple *= Value::Fraction(&(weight * &multiple)).odd_parts().1;
        if bit_length(&multiple) > f64::MANTISSA_DIGITS as usize {
            return None;
        }
    }
    let integers = rationals(primitive(weights).1);
    integers.iter().all(|weight| Value::Fraction(weight).as_double().is_some()).then_some(integers)
}
