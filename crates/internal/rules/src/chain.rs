//! Joins bounds on the handicap of the strong components of a block triangular matrix.
//!
//! **Idea.** Each component sets a share of its diagonal aside, and is bounded without it. That share pays for the entries
//! which link the components, once each has a factor of its own. `docs/handicap.md` has the proof.
//!
//! **Example.** In `[1 0; 4 1]` both components give up their whole diagonal, and the factors 4 and 1 pay for the 4.

use crate::{Failure, Fault, require};
use fractions::graph::part_numbers;
use fractions::{Budget, Matrix, Nonzeros, Rational, Signed, largest_dense, nonzeros_of};

/// What is proved of one component.
#[derive(Clone, Debug)]
pub struct Member {
    /// The share of its diagonal that is set aside.
    pub share: Rational,
    /// The bound on what is left.
    pub theta: Rational,
}

impl Member {
    /// A component of one index, of which nothing is left.
    pub const SINGLE: Self = Self { share: Rational::ONE, theta: Rational::ONE };
}

/// A component without this share of its diagonal.
pub fn remainder(matrix: &Matrix, share: &Rational) -> Matrix {
    let kept = Rational::ONE - share;
    nonzeros_of(matrix).with_diagonal(|_, entry| entry * &kept).into_matrix(largest_dense(matrix))
}

/// For each index, the number of entries in its row and its column that join it to another component.
pub fn link_counts(matrix: &Nonzeros, numbers: &[usize]) -> Vec<u64> {
    let mut counts = vec![0; matrix.order()];
    for (i, j, _) in matrix.entries().filter(|&(i, j, _)| numbers[i] != numbers[j]) {
        counts[i] += 1;
        counts[j] += 1;
    }
    counts
}

/// The bound on the whole, if the `factors` pay for every link. Each of the `parts` has a member and a factor.
pub fn theta(
    matrix: &Nonzeros,
    parts: &[Vec<usize>],
    members: &[Member],
    factors: &[Rational],
    budget: &Budget,
) -> Result<Rational, Failure> {
    require(factors.len() == parts.len() && factors.iter().all(|factor| factor.sgn() > 0), Fault::LinkNotPaid)?;
    require(members.iter().all(|member| member.share.sgn() > 0), Fault::LinkNotPaid)?;
    require((0..matrix.order()).all(|i| matrix.get(i, i).sgn() > 0), Fault::LinkNotPaid)?;
    let numbers = part_numbers(matrix.order(), parts);
    let counts = link_counts(matrix, &numbers);
    let heaviest = |part: usize| &factors[part] * &members[part].theta;
    let set_aside = |i: usize| {
        &factors[numbers[i]] * &members[numbers[i]].share * matrix.get(i, i).exact() / Rational::from(counts[i])
    };
    for (i, j, entry) in matrix.entries().filter(|&(i, j, _)| numbers[i] != numbers[j]) {
        budget.check()?;
        let link = heaviest(numbers[i]) * entry.exact();
        require(link.sqr() <= Rational::from(4) * set_aside(i) * set_aside(j), Fault::LinkNotPaid)?;
    }
    let ends = (0..parts.len()).map(heaviest).max().zip(factors.iter().min());
    Ok(ends.map_or(Rational::ONE, |(largest, least)| largest / least))
}
