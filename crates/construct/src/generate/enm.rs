//! Matrices found by trial, after the recipe for the ENM set in section 5.4 of the paper.

use super::Decider;
use crate::{Error, ErrorKind, Result};
use certificate::Property;
use fractions::{Budget, Matrix, Random, Rational};

/// Above this order `enm` is shifted until it is positive definite, which takes polynomial time.
const LARGEST_SEARCHED: usize = 80;
const CHANGES: usize = 4;

fn holds(decider: Decider<'_>, matrix: &Matrix, property: Property) -> Result<bool> {
    decider(matrix, property)
        .holds()
        .ok_or_else(|| Error::new(ErrorKind::Stopped, "stopped before the matrix was found"))
}

fn shift(matrix: &Matrix, by: usize) -> Matrix {
    let mut shifted = matrix.clone();
    (0..matrix.order()).for_each(|i| shifted[(i, i)] += Rational::from(by));
    shifted
}

fn uniform(random: &mut Random, order: usize) -> Matrix {
    Matrix::from_fn(order, |_, _| random.between(-10, 10))
}

pub(super) fn shifted(random: &mut Random, order: usize, decider: Decider<'_>) -> Result<Matrix> {
    let matrix = uniform(random, order);
    // Adding to the diagonal keeps a P-matrix one, and the upper end is diagonally dominant.
    let (mut low, mut high) = (0, 10 * order + 1);
    while low < high {
        let middle = (low + high) / 2;
        if holds(decider, &shift(&matrix, middle), Property::P)? { high = middle } else { low = middle + 1 }
    }
    Ok(shift(&matrix, low))
}

fn definite(random: &mut Random, order: usize) -> Result<Matrix> {
    // The symmetric part of the random matrix has its least eigenvalue near -8.6·√n.
    let mut matrix = shift(&uniform(random, order), (81 * order).isqrt());
    while !classes::definiteness(&matrix, &Budget::unlimited())?.is_semidefinite() {
        matrix = shift(&matrix, 3);
    }
    Ok(matrix)
}

pub(super) fn sufficient(random: &mut Random, order: usize, decider: Decider<'_>) -> Result<Matrix> {
    if order > LARGEST_SEARCHED {
        return definite(random, order);
    }
    let mut matrix = shifted(random, order, decider)?;
    for _ in 0..CHANGES {
        let mut changed = matrix.clone();
        changed[(random.below(order), random.below(order))] += Rational::from(random.between(-3, 3));
        if holds(decider, &changed, Property::Sufficient)? {
            matrix = changed;
        }
    }
    if random.chance(30) {
        // Single changes almost never give a zero minor, but copying one index over another does.
        let mut sources: Vec<usize> = (0..order).collect();
        sources[random.below(order)] = random.below(order);
        matrix = matrix.principal(&sources);
    }
    Ok(matrix)
}

pub(super) fn not_sufficient(random: &mut Random, order: usize, decider: Decider<'_>) -> Result<Matrix> {
    if order > LARGEST_SEARCHED {
        let mut matrix = uniform(random, order);
        // One pair of entries outweighs its diagonal, so a minor of order two is negative.
        let (pair, by) = (random.permutation(order), (81 * order).isqrt());
        matrix[(pair[0], pair[1])] = (by + 11).into();
        matrix[(pair[1], pair[0])] = (by + 11).into();
        return Ok(shift(&matrix, by));
    }
    let mut matrix = sufficient(random, order, decider)?;
    while holds(decider, &matrix, Property::Column)? || holds(decider, &matrix, Property::Row)? {
        let (i, j) = (random.below(order), random.below(order));
        matrix[(i, j)] = if i == j {
            &matrix[(i, i)] - Rational::from(random.between(1, 3))
        } else {
            random.between(-10, 10).into()
        };
    }
    Ok(matrix)
}
