//! Decides a matrix from its strong components.
//!
//! The principal minors of a matrix are products of those of its strong components. So it is P if they all are, and
//! sufficient if the others among them are sufficient and stand alone. A singular one that does not stand alone
//! usually refutes it.

use crate::doubles::exact;
use crate::finding::{Finding, Proof, Test, minor_on_support};
use crate::{comparison, single};
use arithmetic::{Budget, Matrix, Rational, Signed, Stopped, nonzeros_of};
use rules::structure::form::signs_for;
use rules::structure::{Rule, Strength, components, of_diagonal_entry};
use verdict::{Property, Side, Witness};

/// Tries the `tests` in turn. `property` is neither PSD nor row sufficiency, for which the caller transposes.
pub fn examine(
    matrix: &Matrix,
    property: Property,
    tests: &[Test],
    budget: &Budget,
) -> Result<Option<Finding>, Stopped> {
    let (rows, needed) = (nonzeros_of(matrix), Strength::needed_for(property));
    let parts = components(rows);
    // A semidefinite matrix is sufficient however its components are joined.
    if parts.len() > 1 && tests.contains(&Test::Form) {
        match single::run(Test::Form, matrix, property, budget)? {
            Some(Finding::Proved(proof)) if proof.strength < needed => {}
            None => {}
            found => return Ok(found),
        }
    }
    let mut whole = Some(Proof { rules: Vec::new(), is_by_components: true, strength: Strength::P });
    for (part, is_isolated) in &parts {
        let component = Component { matrix, part, is_isolated: *is_isolated, property, budget };
        let found = match part[..] {
            [i] => of_diagonal_entry(rows, i).ok().map(|strength| Proof {
                rules: Vec::new(),
                is_by_components: true,
                strength,
            }),
            _ => match component.examine(tests)? {
                Some(Finding::Proved(proof)) if parts.len() > 1 => Some(proof),
                None => None,
                found => return Ok(found),
            },
        };
        whole = whole.zip(found).map(|(mut whole, proof)| {
            whole.rules.extend(proof.rules);
            Proof { strength: whole.strength.min(proof.strength.as_component(*is_isolated)), ..whole }
        });
    }
    Ok(whole.filter(|whole| whole.strength >= needed).map(Finding::Proved))
}

struct Component<'a> {
    matrix: &'a Matrix,
    part: &'a [usize],
    is_isolated: bool,
    property: Property,
    budget: &'a Budget,
}

impl Component<'_> {
    /// A proof that is strong enough for the component's place, or a witness against the whole matrix.
    fn examine(&self, tests: &[Test]) -> Result<Option<Finding>, Stopped> {
        let copy = (self.part.len() < self.matrix.order())
            .then(|| nonzeros_of(self.matrix).principal(self.part).into_matrix(arithmetic::largest_dense(self.matrix)));
        let block = copy.as_ref().unwrap_or(self.matrix);
        for &test in tests {
            match single::run(test, block, self.property, self.budget)? {
                Some(Finding::Refuted(witness, reason)) if copy.is_some() => {
                    let embedded = verdict::embed(&witness, self.matrix, self.part, self.budget)?;
                    return Ok(embedded.map(|witness| Finding::Refuted(witness, reason)));
                }
                Some(Finding::Proved(proof))
                    if proof.strength.as_component(self.is_isolated) < Strength::needed_for(self.property) =>
                {
                    if let Some(found) = self.refute_singular(block, &proof)? {
                        return Ok(Some(found));
                    }
                }
                None => {}
                found => return Ok(found),
            }
        }
        Ok(None)
    }

    /// Arcs into the block need its right null vector, and arcs out of it its left one.
    fn refute_singular(&self, block: &Matrix, proof: &Proof) -> Result<Option<Finding>, Stopped> {
        let [Rule::Dominant(side, factors)] = &proof.rules[..] else { return Ok(None) };
        if let Some(found) = self.refute_by_null_vector(block, *side, factors.as_deref())? {
            return Ok(Some(found));
        }
        let other = if *side == Side::Column { Side::Row } else { Side::Column };
        if self.property.sides().contains(&other)
            && let Some(Finding::Proved(proof)) = comparison::search_on(other, block, self.property, self.budget)?
            && let [Rule::Dominant(_, factors)] = &proof.rules[..]
        {
            return self.refute_by_null_vector(block, other, factors.as_deref());
        }
        Ok(None)
    }

    /// For a block whose dominance has no slack, the factors with the right signs are a null vector.
    fn refute_by_null_vector(
        &self,
        block: &Matrix,
        side: Side,
        factors: Option<&[f64]>,
    ) -> Result<Option<Finding>, Stopped> {
        let Some(signs) = signs_for(nonzeros_of(block), -1) else { return Ok(None) };
        let mut null = vec![0.0; self.matrix.order()];
        self.part
            .iter()
            .enumerate()
            .for_each(|(at, &i)| null[i] = f64::from(signs[at]) * factors.map_or(1.0, |u| u[at]));
        let null = exact(&null);
        if self.property == Property::P {
            let minor = minor_on_support(self.matrix, &null, self.budget)?;
            return Ok(minor.map(|minor| Finding::Refuted(minor, "a strong component is a singular M-matrix")));
        }
        let oriented = side.of(self.matrix);
        let image = oriented.times(&null, self.budget)?;
        let Some(j) = image.iter().position(|entry| !entry.is_zero()).filter(|_| self.property.sides().contains(&side))
        else {
            return Ok(None);
        };
        // Row j sees the null vector, which outweighs the diagonal there, and the block does not see j.
        let factor = -(nonzeros_of(&oriented).get(j, j).exact().magnitude() + image[j].magnitude()) / &image[j];
        let factor = Rational::from(if factor.sgn() > 0 { factor.ceil() } else { factor.floor() });
        let mut x: Vec<Rational> = null.iter().map(|entry| entry * &factor).collect();
        x[j] = Rational::ONE;
        let witness = Witness::vector(self.matrix, side, &x, self.budget)?;
        Ok(witness.map(|witness| Finding::Refuted(witness, "a singular M-matrix is joined one way to the rest")))
    }
}
