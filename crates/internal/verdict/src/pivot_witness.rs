//! Turns a bad entry of a principal pivot transform into a witness for the matrix itself.

use crate::rounded_witness::rounded_witness;
use crate::{Property, Side, Witness, embed};
use fractions::number::{height, placed, primitive, rationals};
use fractions::{Budget, Matrix, Rational, Signed, Stopped, Wide, nonzeros_of};

/// A witness with entries of more bits than this is worth shortening.
const LONG: usize = 64;

/// The witness against `property` that shows in the transform B on `pivoted`, if one does.
///
/// Without `j`, the diagonal entry `b_ii` is too small. With it, `b_ii = 0` and the entries
/// `b_ij` and `b_ji` are not allowed beside that. `i` and a `j` for P0 are not pivoted.
pub fn witness_from_pivot(
    matrix: &Matrix,
    property: Property,
    pivoted: &[usize],
    i: usize,
    j: Option<usize>,
    budget: &Budget,
) -> Result<Option<Witness>, Stopped> {
    let mut indices = [pivoted, &[i]].concat();
    indices.extend(j.filter(|j| !pivoted.contains(j)));
    if property.sides().is_empty() {
        return Ok(Witness::minor(matrix, &indices, budget)?.filter(|minor| minor.refutes(property)));
    }
    let local = matrix.principal(&indices);
    let j = j.and_then(|j| indices.iter().position(|&index| index == j));
    // With long entries the exact witness is dear, and would have to be shortened anyway.
    let is_long = j.is_none() && (0..indices.len()).any(|k| height(&nonzeros_of(&local).get(k, k).exact()) > LONG);
    for &side in property.sides() {
        let entry = |a: usize, b: usize| {
            let (a, b) = if side == Side::Row { (b, a) } else { (a, b) };
            nonzeros_of(&local).get(a, b).wide().to_f64()
        };
        if let Some(x) = is_long.then(|| rounded_witness(indices.len(), entry)).flatten()
            && let Some(witness) = Witness::vector(matrix, side, &placed(matrix.order(), &indices, x), budget)?
        {
            return Ok(Some(witness));
        }
        if let Some(x) = candidate(&side.of(&local), pivoted.len(), j, budget)?
            && let Some(witness) = Witness::vector(&local, side, &x, budget)?
        {
            return embed(&witness, matrix, &indices, budget);
        }
    }
    Ok(None)
}

/// The first `i` indices of `matrix` are the pivoted ones.
fn candidate(matrix: &Matrix, i: usize, j: Option<usize>, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    let unit = |k| rationals((0..matrix.order()).map(|at| u8::from(at == k)));
    let Some(first) = Point::new(matrix, i, &unit(i), budget)? else { return Ok(None) };
    let Some(j) = j else {
        return Ok(Some(shorten(matrix, i, &first, budget)?.unwrap_or(first.x)));
    };
    let Some(second) = Point::new(matrix, i, &unit(j), budget)? else { return Ok(None) };
    let (b_ji, b_jj) = if j < i { (&first.x[j], &second.x[j]) } else { (&first.y[j], &second.y[j]) };
    // With w = t·e_i + e_j the two products are t·b_ij and t·b_ji + b_jj.
    Ok((!b_ji.is_zero()).then(|| first.multiple_plus(&(-(b_jj.magnitude() + Rational::ONE) / b_ji), &second)))
}

/// A pair with `y = Mx`.
struct Point {
    x: Vec<Rational>,
    y: Vec<Rational>,
}

impl Point {
    /// The pair whose first `pivoted` entries of y, and whose other entries of x, are those of `w`.
    fn new(matrix: &Matrix, pivoted: usize, w: &[Rational], budget: &Budget) -> Result<Option<Self>, Stopped> {
        let mut x = w.to_vec();
        x[..pivoted].fill(Rational::ZERO);
        let right: Vec<Rational> = matrix.times(&x, budget)?.iter().zip(&w[..pivoted]).map(|(y, w)| w - y).collect();
        let leading: Vec<usize> = (0..pivoted).collect();
        let Some(solved) = matrix.principal(&leading).solve(&right, budget)? else { return Ok(None) };
        x.splice(..pivoted, solved);
        Ok(Some(Self { y: matrix.times(&x, budget)?, x }))
    }

    fn multiple_plus(&self, factor: &Rational, other: &Self) -> Vec<Rational> {
        self.x.iter().zip(&other.x).map(|(a, b)| factor * a + b).collect()
    }
}

/// Moves a long witness to where all its products are negative, so that it survives rounding.
fn shorten(matrix: &Matrix, i: usize, point: &Point, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    if point.y[i].sgn() >= 0 || rationals(primitive(&point.x).1).iter().all(|entry| height(entry) <= LONG) {
        return Ok(None);
    }
    let inward: Vec<Rational> = (0..=i)
        .map(|k| if k < i { -(Wide::from(&point.x[k]).round(4) * matrix[(k, k)].magnitude()) } else { Rational::ZERO })
        .collect();
    let Some(direction) = Point::new(matrix, i, &inward, budget)? else { return Ok(None) };
    let moving = point.x.iter().zip(&direction.x).chain([(&point.y[i], &direction.y[i])]);
    let limits = moving
        .filter(|(_, change)| !change.is_zero())
        .map(|(value, change)| (Wide::from(value) / Wide::from(change)).shifted(-2).round(4).magnitude());
    let inside = direction.multiple_plus(&limits.min().unwrap_or_default(), point);
    for bits in [6, 12, 20, 32, 53] {
        let rounded: Vec<Rational> = inside.iter().map(|entry| Wide::from(entry).round(bits)).collect();
        if Witness::vector(matrix, Side::Column, &rounded, budget)?.is_some() {
            return Ok(Some(rounded));
        }
    }
    Ok(None)
}
