//! Strong components that are single cycles, whose determinants have a closed form.

use crate::job::{Ending, Finding, Job};
use crate::piece::Piece;
use crate::proof::{Evidence, Proof};
use budget::{Budget, Meter, Stopped};
use fractions::{Rational, Signed, graph, largest_dense};
use rules::proof::Step;
use rules::structure::Strength;
use verdict::{Property, Side, Verdict, Witness};

/// The method.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    Ok(match by_cycles(&job.piece, job.property, meter.budget())? {
        Some(Verdict::No(witness)) => Finding::Refuted(witness, "a cycle has a negative determinant"),
        // Its proof is a tree, which needs one independent block that may be made dense.
        Some(Verdict::Yes) if job.piece.matrix().fits_dense() && job.piece.nonzeros().blocks().len() == 1 => {
            Finding::Proved(Proof { strength: Strength::P, evidence: Evidence::Cycles })
        }
        _ => Finding::Exhausted,
    })
}

/// The steps of the tree for a piece that the method has proved, in preorder.
///
/// A pivot leaves a shorter cycle, and leaving an index out a path, whose indices are blocks of their own.
pub fn steps(piece: &Piece<'_>, mut take: impl FnMut(Step)) {
    let rows = piece.nonzeros();
    let parts = graph::strong_components(rows.order(), |i, j| rows.get(i, j).sgn() != 0);
    if parts.len() > 1 {
        take(Step::Blocks(parts.clone()));
    }
    for part in parts {
        let mut cycle = vec![part[0]];
        while cycle.len() < part.len() {
            let last = cycle[cycle.len() - 1];
            cycle.extend(rows.row(last).map(|(j, _)| j).find(|&j| j != last && part.binary_search(&j).is_ok()));
        }
        for &i in &cycle[..cycle.len() - 1] {
            take(Step::Branch(i));
        }
        take(Step::Enumerate);
        for first in (1..cycle.len()).rev() {
            let path = &cycle[first..];
            if path.len() > 1 {
                take(Step::Blocks(path.iter().map(|&i| vec![i]).collect()));
            }
            path.iter().for_each(|_| take(Step::Enumerate));
        }
    }
}

/// Decides `property` from the strong components that are single cycles with a positive diagonal.
///
/// One with a negative determinant refutes. If all components are such cycles with positive
/// determinants, the matrix is P, since its principal minors are products of those and of diagonal entries.
fn by_cycles(piece: &Piece<'_>, property: Property, budget: &Budget) -> Result<Option<Verdict>, Stopped> {
    let (matrix, rows) = (piece.matrix(), piece.nonzeros());
    let entry = |i: usize, j: usize| rows.get(i, j).exact();
    let mut is_p = true;
    for (part, _) in piece.components() {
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
                _ => Witness::vector(matrix, Side::Column, &whole, budget)?,
            };
            return Ok(witness.map(Verdict::No));
        }
    }
    Ok(is_p.then_some(Verdict::Yes))
}

#[cfg(test)]
mod tests {
    use super::*;
    use fractions::{Matrix, Random};

    fn verdict(m: &Matrix, property: Property) -> Option<Verdict> {
        by_cycles(&Piece::owning(m.clone()), property, &Budget::unlimited()).unwrap()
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
            for property in [Property::Sufficient, Property::Column, Property::P, Property::P0] {
                let verdict = verdict(&m, property);
                assert_eq!(verdict.as_ref().and_then(Verdict::holds), (truth.p || !truth.p0).then_some(truth.p), "{m}");
                assert!(!matches!(verdict, Some(Verdict::No(witness)) if !witness.refutes(property)));
            }
        }
    }
}
