//! A matrix whose graph is a tree, such as a tridiagonal one.
//!
//! **Idea.** Row weights make each pair of entries symmetric or skew, and the skew pairs drop out of the form. Its pivots,
//! from the leaves up, are `p_i = m_ii - Σ max(m_ic m_ci, 0) / p_c` over the children, and need no weights.

use budget::work;
use fractions::number::{height, power_of_two};
use fractions::{Budget, Nonzeros, Rational, Signed, Stopped, Wide};

/// A longer pivot is first rounded down to a quarter of this. That can only lower the later ones.
const SHORT_PIVOT: usize = 1024;

pub(super) fn holds(matrix: &Nonzeros, budget: &Budget) -> Result<bool, Stopped> {
    let Some(edges) = edges(matrix) else { return Ok(false) };
    match pivots_are_positive(matrix, &edges, SHORT_PIVOT, budget)? {
        Some(holds) => Ok(holds),
        None => Ok(pivots_are_positive(matrix, &edges, usize::MAX, budget)? == Some(true)),
    }
}

/// Each index but the first, after its parent, with that parent. `None` unless the entries beside the diagonal are
/// the pairs of a tree.
pub(super) fn edges(matrix: &Nonzeros) -> Option<Vec<(usize, usize)>> {
    let mut is_reached = vec![false; matrix.order()];
    *is_reached.first_mut()? = true;
    let (mut edges, mut waiting) = (Vec::new(), vec![(0, 0)]);
    while let Some((i, parent)) = waiting.pop() {
        for (j, _) in matrix.row(i).filter(|&(j, _)| j != i && j != parent) {
            if std::mem::replace(&mut is_reached[j], true) || matrix.get(j, i).sgn() == 0 {
                return None;
            }
            edges.push((j, i));
            waiting.push((j, i));
        }
    }
    (edges.len() + 1 == matrix.order()).then_some(edges)
}

/// `None` if one is not, after a pivot with more than `longest` bits was rounded.
fn pivots_are_positive(
    matrix: &Nonzeros,
    edges: &[(usize, usize)],
    longest: usize,
    budget: &Budget,
) -> Result<Option<bool>, Stopped> {
    let mut pivots: Vec<Rational> = (0..matrix.order()).map(|i| matrix.get(i, i).exact()).collect();
    let mut failure = Some(false);
    for &(child, parent) in edges.iter().rev() {
        let mut pivot = std::mem::take(&mut pivots[child]);
        work::spend(budget, work::of_big_products(20, height(&pivot)))?;
        if pivot.sgn() <= 0 {
            return Ok(failure);
        }
        let (forth, back) = (matrix.get(child, parent), matrix.get(parent, child));
        if forth.sgn() != back.sgn() {
            continue;
        }
        if height(&pivot) > longest {
            let unit = power_of_two(Wide::from(&pivot).exponent() - longest as i64 / 4);
            pivot = Rational::from((pivot / &unit).floor()) * unit;
            failure = None;
        }
        pivots[parent] -= forth.exact() * back.exact() / pivot;
    }
    Ok(if pivots[0].sgn() > 0 { Some(true) } else { failure })
}

#[test]
fn it_holds_just_for_the_p_matrices_on_a_tree() {
    use fractions::{Matrix, Random, nonzeros_of};
    let (budget, mut counts) = (&Budget::unlimited(), [0; 2]);
    for seed in 0..1500 {
        let (random, order) = (&mut Random::new(seed), 1 + seed as usize % 7);
        let parents: Vec<usize> = (0..order).map(|i| random.below(i.max(1))).collect();
        let m = Matrix::from_fn(order, |i, j| match parents[i.max(j)] == i.min(j) {
            _ if i == j => random.between(i64::from(seed % 5 > 0), 4),
            true => random.sign() * random.between(1, 2),
            false => 0,
        });
        let m = m.principal(&random.permutation(order));
        let (rows, is_p) = (nonzeros_of(&m), oracle::classes(&m).p);
        assert_eq!(holds(rows, budget), Ok(is_p), "{m}");
        let rounded = pivots_are_positive(rows, &edges(rows).unwrap(), 4, budget).unwrap();
        assert!(rounded.is_none_or(|holds| holds == is_p), "{m}");
        counts[usize::from(is_p)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
}
