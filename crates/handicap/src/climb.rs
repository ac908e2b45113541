//! The best vector whose products are all nonzero on one face, found exactly by bisection on θ.

use crate::incumbent::{Block, Incumbent};
use budget::IfItFits;
use fractions::number::{placed, ratio, rationals, simplest_between, simplest_near};
use fractions::{Budget, Integer, Matrix, Rational, Signed, Stopped, Wide};
use rules::faces::Face;
use verdict::{Kappa, kappa};

/// The probes that may look for a ceiling: a guard for matrices whose handicap is not finite.
const SQUARINGS: usize = 20;
/// The same for one pattern of signs, which may be tried before the matrix is known to be sufficient.
const SQUARINGS_A_PATTERN: usize = 3;

/// Offers the best vector of `face` that beats `theta`, among all or among those with these signs.
///
/// Returns false if it found no ceiling; a better vector may then exist.
pub(crate) fn climb(
    incumbent: &Incumbent<'_>,
    block: &Block,
    face: &Face,
    signs: Option<&[i8]>,
    theta: Rational,
) -> Result<bool, Stopped> {
    let (best, is_bounded) = best_vector(incumbent, face, signs, theta)?;
    if let Some(z) = best {
        incumbent.offer(block, &lift(block, face, &z, incumbent.budget)?)?;
    }
    Ok(is_bounded)
}

/// Offers the best vector whose products vanish outside `pair`, with a zero image on `pivots` and zeros elsewhere.
///
/// It needs two exact systems and no tableau, so it suits large blocks. A singular system offers nothing.
pub(crate) fn climb_pair(
    incumbent: &Incumbent<'_>,
    block: &Block,
    pivots: &[usize],
    pair: [usize; 2],
) -> Result<(), Stopped> {
    let (matrix, budget) = (&block.matrix, incumbent.budget);
    let (system, mut vectors, mut images) = (matrix.principal(pivots), Vec::new(), Vec::new());
    for j in pair {
        let right: Vec<Rational> = pivots.iter().map(|&k| -&matrix[(k, j)]).collect();
        let Some(solved) = fractions::solve(&system, &right, budget).if_it_fits()?.flatten() else {
            return Ok(());
        };
        let mut x = placed(matrix.order(), pivots, solved);
        x[j] = Rational::ONE;
        images.push(matrix.times(&x, budget)?);
        vectors.push(x);
    }
    let two_by_two = Matrix::from_fn(2, |i, j| images[j][pair[i]].clone());
    let Some(face) = Face::root(&two_by_two, budget).if_it_fits()? else { return Ok(()) };
    let (Some(z), _) = best_vector(incumbent, &face, None, Rational::ONE)? else { return Ok(()) };
    incumbent.offer(block, &vectors[0].iter().zip(&vectors[1]).map(|(a, b)| a * &z[0] + b * &z[1]).collect::<Vec<_>>())
}

/// The vector in the face's own terms, if one beats `theta`, and whether a ceiling was found.
fn best_vector(
    incumbent: &Incumbent<'_>,
    face: &Face,
    signs: Option<&[i8]>,
    mut theta: Rational,
) -> Result<(Option<Vec<Rational>>, bool), Stopped> {
    let (budget, precision) = (incumbent.budget, incumbent.precision());
    let entry = |i: usize, j: usize| Rational::from(face.tableau.numerator(i, j)) / &face.members[i].factor;
    let own = Matrix::from_fn(face.members.len(), entry);
    let mut bracket = Bracket { face, signs, own: &own, budget, found: None, ceiling: None };
    for _ in 0..if signs.is_some() { SQUARINGS_A_PATTERN } else { SQUARINGS } {
        bracket.probe(&theta)?;
        let (Some((kappa, _)), None) = (&bracket.found, &bracket.ceiling) else { break };
        theta = Wide::from(&(verdict::theta_of(kappa).sqr() * Rational::from(2))).round(8);
    }
    while let (Some((low, _)), Some(high)) = (&bracket.found, &bracket.ceiling)
        && high - low > low * &precision
    {
        let quarter = (high - low) * ratio(1, 4);
        let middle = if *high > low * Rational::from(4) {
            (Wide::from(low) * Wide::from(high)).sqrt().round(8)
        } else {
            simplest_between(&(low + &quarter), &(high - quarter))
        };
        bracket.probe(&verdict::theta_of(&middle))?;
    }
    let best = bracket.found.map(|(value, z)| simplify(&own, z, value, budget)).transpose()?;
    Ok((best, bracket.ceiling.is_some()))
}

struct Bracket<'a> {
    face: &'a Face,
    signs: Option<&'a [i8]>,
    /// The face as a matrix.
    own: &'a Matrix,
    budget: &'a Budget,
    /// The best κ so far, and its vector.
    found: Option<(Rational, Vec<Rational>)>,
    /// A κ that no vector beats.
    ceiling: Option<Rational>,
}

impl Bracket<'_> {
    /// Looks for a vector that beats θ, and moves the lower or the upper end.
    fn probe(&mut self, theta: &Rational) -> Result<(), Stopped> {
        let limit = Kappa::from_theta(theta).finite().expect("θ is finite").clone();
        let z = match self.signs {
            Some(signs) => self.face.vector_with_signs(signs, theta, self.budget)?,
            None => self.face.search_signs(theta, self.budget)?.err(),
        };
        let Some(z) = z.map(rationals::<Integer>) else {
            self.ceiling = Some(limit);
            return Ok(());
        };
        match kappa(self.own, &z, self.budget)? {
            Kappa::Finite(value) => self.found = Some((value, z)),
            Kappa::Infinite => (self.found, self.ceiling) = (Some((limit.clone(), z)), Some(limit)),
        }
        Ok(())
    }
}

/// A vector of simple fractions near `z` that is at least as good, such as an exact optimum.
fn simplify(matrix: &Matrix, z: Vec<Rational>, value: Rational, budget: &Budget) -> Result<Vec<Rational>, Stopped> {
    let value = Kappa::Finite(value).max(kappa(matrix, &z, budget)?);
    let unit = z.iter().map(Signed::magnitude).filter(|entry| !entry.is_zero()).min().unwrap_or(Rational::ONE);
    for digits in [1, 2, 3, 4, 6, 9, 12] {
        let distance = ratio(1, 10i64.pow(digits));
        let near: Vec<Rational> = z.iter().map(|entry| simplest_near(&(entry / &unit), &distance)).collect();
        if kappa(matrix, &near, budget)? >= value {
            return Ok(near);
        }
    }
    Ok(z)
}

/// The vector of the block for which the columns of `face` take the values `z`.
fn lift(block: &Block, face: &Face, z: &[Rational], budget: &Budget) -> Result<Vec<Rational>, Stopped> {
    let members = &block.root(budget)?.members;
    let mut x = vec![Rational::ZERO; block.matrix.order()];
    face.members.iter().zip(z).for_each(|(member, value)| x[member.index] = value.clone());
    let targets: Vec<Rational> = face.pivoted.iter().map(|&k| std::mem::take(&mut x[k]) / &members[k].factor).collect();
    let image = block.matrix.times(&x, budget)?;
    let right: Vec<Rational> = face.pivoted.iter().zip(targets).map(|(&k, target)| target - &image[k]).collect();
    let solved = block.matrix.principal(&face.pivoted).solve(&right, budget)?.expect("the pivoted block is regular");
    face.pivoted.iter().zip(solved).for_each(|(&k, value)| x[k] = value);
    Ok(x)
}
