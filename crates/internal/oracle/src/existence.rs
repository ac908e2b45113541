//! S and the semimonotone and copositive classes, by looking at every vertex.

use crate::brute_force::{determinant, subsets};
use fractions::number::sum;
use fractions::{Matrix, Rational, Signed};

/// Whether the matrix has the property of this name, which is `pd`, `s` or one of the four others.
pub fn further_class(m: &Matrix, name: &str) -> bool {
    let (order, is_strict) = (m.order(), name.starts_with("strictly"));
    let symmetric = Matrix::from_fn(order, |i, j| &m[(i, j)] + &m[(j, i)]);
    let blocks = |m: &Matrix| {
        Vec::from_iter(subsets(order).skip(1).map(|set| Matrix::from_fn(set.len(), |i, j| m[(set[i], set[j])].clone())))
    };
    match name {
        "pd" => blocks(&symmetric).iter().all(|block| determinant(block).sgn() > 0),
        "s" => sign_of_value(m) > 0,
        // A matrix is semimonotone just when the game on each principal submatrix has a value of at least zero.
        "semimonotone" | "strictly-semimonotone" => {
            blocks(m).iter().all(|block| sign_of_value(block) >= i8::from(is_strict))
        }
        _ => blocks(&symmetric)
            .iter()
            .all(|block| stationary_value(block).is_none_or(|value| value.sgn() >= i8::from(is_strict))),
    }
}

/// The x ≥ 0 with the sum 1 and the t for which `Ax = t·e`, if they are the only such.
fn equaliser(a: &dyn Fn(usize, usize) -> Rational, size: usize) -> Option<(Vec<Rational>, Rational)> {
    let entry = |i: usize, j: usize| match (i < size, j < size) {
        (true, true) => a(i, j),
        (true, false) => Rational::NEG_ONE,
        (false, is_weight) => u8::from(is_weight).into(),
    };
    let mut rows: Vec<Vec<Rational>> =
        (0..=size).map(|i| (0..=size).map(|j| entry(i, j)).chain([u8::from(i == size).into()]).collect()).collect();
    for k in 0..=size {
        let at = (k..=size).find(|&i| !rows[i][k].is_zero())?;
        rows.swap(k, at);
        let pivot: Vec<Rational> = rows[k].iter().map(|entry| entry / &rows[k][k]).collect();
        for row in &mut rows {
            let factor = row[k].clone();
            row.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry -= &factor * above);
        }
        rows[k] = pivot;
    }
    let mut x: Vec<Rational> = rows.into_iter().map(|row| row[size + 1].clone()).collect();
    let t = x.pop()?;
    x.iter().all(|entry| entry.sgn() >= 0).then_some((x, t))
}

/// The least value of a form on the simplex is such a value of a principal submatrix.
fn stationary_value(block: &Matrix) -> Option<Rational> {
    equaliser(&|i, j| block[(i, j)].clone(), block.order()).map(|(_, value)| value)
}

/// That of the largest `min (Mx)_i` over the simplex. Some optimal x equalises a square submatrix.
fn sign_of_value(m: &Matrix) -> i8 {
    let (order, mut best) = (m.order(), -1);
    for columns in subsets(order).skip(1) {
        for rows in subsets(order).filter(|rows| rows.len() == columns.len()) {
            let Some((x, _)) = equaliser(&|i, j| m[(rows[i], columns[j])].clone(), rows.len()) else { continue };
            let image = |i: usize| sum(columns.iter().zip(&x).map(|(&j, x)| &m[(i, j)] * x)).sgn();
            best = best.max((0..order).map(image).min().unwrap_or(0));
            if best > 0 {
                return best;
            }
        }
    }
    best
}
