//! Strong components that are single cycles, whose determinants have a closed form.

use arithmetic::{Budget, Matrix, Rational, Signed, Stopped, largest_dense, nonzeros_of};
use verdict::{Property, Verdict, Witness};

/// Decides `property`, other than PSD, from the strong components that are single cycles with a positive diagonal.
///
/// One with a negative determinant refutes. If all components are such cycles with positive
/// determinants, the matrix is P, since its principal minors are products of those and of diagonal entries.
pub(crate) fn by_cycles(
    matrix: &Matrix,
    components: &[Vec<usize>],
    property: Property,
    budget: &Budget,
) -> Result<Option<Verdict>, Stopped> {
    let side = verdict::searched_side(property);
    let oriented = side.of(matrix);
    let rows = nonzeros_of(&oriented);
    let entry = |i: usize, j: usize| rows.get(i, j).exact();
    let mut is_p = true;
    for part in components {
        let successors =
            |i: usize| rows.row(i).map(|(j, _)| j).filter(move |&j| j != i && part.binary_search(&j).is_ok());
        let is_cycle = |&i: &usize| rows.get(i, i).sgn() > 0 && successors(i).nth(1).is_none();
        // The values grow by some digits at each step, which costs as much memory as a dense matrix.
        if part.len() > largest_dense(matrix) || !part.iter().all(is_cycle) {
            is_p = false;
            continue;
        }
        // Each value makes the row before it vanish. The determinant has the sign of 1 - 1/value after a full turn.
        let (mut x, mut i, mut value) = (Vec::new(), part[0], Rational::ONE);
        while let Some(next) = successors(i).next().filter(|_| x.len() < part.len()) {
            budget.check()?;
            x.push((i, value.clone()));
            (i, value) = (next, -(value * entry(i, i) / entry(i, next)));
        }
        is_p &= x.is_empty() || value != Rational::ONE;
        if value.sgn() > 0 && value < Rational::ONE {
            let mut whole = vec![Rational::ZERO; matrix.order()];
            x.into_iter().for_each(|(i, value)| whole[i] = value);
            let witness = match property.sides() {
                [] => Witness::minor(matrix, part, budget)?,
                _ => Witness::vector(matrix, side, &whole, budget)?,
            };
            return Ok(witness.map(Verdict::No));
        }
    }
    Ok(is_p.then_some(Verdict::Yes))
}

#[cfg(test)]
mod tests {
    use super::*;
    use arithmetic::{Random, graph};

    fn verdict(m: &Matrix, property: Property) -> Option<Verdict> {
        let components = graph::strong_components(m.order(), |i, j| !m[(i, j)].is_zero());
        by_cycles(m, &components, property, &Budget::unlimited()).unwrap()
    }

    #[test]
    fn only_a_p_matrix_passes() {
        for m in (0..3000).map(|seed| oracle::sample(seed, 5)) {
            assert!(oracle::classes(&m).p || verdict(&m, Property::P) != Some(Verdict::Yes), "{m}");
        }
    }

    #[test]
    fn a_cycle_is_decided_unless_it_is_singular() {
        let random = &mut Random::new(3);
        for order in (0..600).map(|round| 2 + round % 5) {
            let cycle = Matrix::from_fn(order, |i, j| match (j + order - i) % order {
                0 => random.between(1, 3),
                1 => random.sign() * random.between(1, 3),
                _ => 0,
            });
            let m = cycle.principal(&random.permutation(order));
            let truth = oracle::classes(&m);
            for &property in Property::ALL.iter().filter(|&&property| property != Property::Psd) {
                let verdict = verdict(&m, property);
                assert_eq!(verdict.as_ref().and_then(Verdict::holds), (truth.p || !truth.p0).then_some(truth.p), "{m}");
                assert!(!matches!(verdict, Some(Verdict::No(witness)) if !witness.refutes(property)));
            }
        }
    }
}
