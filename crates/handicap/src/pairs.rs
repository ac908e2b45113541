//! Looks for a good witness among the 2×2 principal submatrices of principal pivot transforms.
//!
//! Their handicaps have a closed form, and the best vector often has just two nonzero products.
//! For a fixed pair, the search takes the pivot that raises its handicap most until none does.

use crate::climb::climb;
use crate::incumbent::{Block, Incumbent};
use fractions::{Integer, Random, Rational, Stopped, Wide};
use rules::faces::Face;

/// The entries that a first stretch of the search may compute, and a second one.
pub(crate) const QUICK: usize = 100_000;
pub(crate) const THOROUGH: usize = 4_000_000;
const CLIMBS_AN_INDEX: usize = 3;

/// Where the search in one block stands.
pub(crate) struct Progress {
    random: Random,
    face: Face,
    /// The logarithm of the best θ so far.
    record: f64,
    rounds: usize,
}

/// Starts the search, or goes on where it stopped. Returns whether it raised the incumbent.
pub(crate) fn search(
    block: &Block,
    progress: &mut Option<Progress>,
    incumbent: &Incumbent<'_>,
    limit: usize,
) -> Result<bool, Stopped> {
    let (order, before) = (block.matrix.order(), incumbent.theta());
    let root = block.root(incumbent.budget)?;
    let start = || Progress { random: Random::new(order as u64), face: root.clone(), record: 0.0, rounds: 0 };
    let (Progress { random, face, record, rounds }, mut effort) = (progress.get_or_insert_with(start), 0);
    for round in *rounds..*rounds + CLIMBS_AN_INDEX * (order - 1) {
        *rounds += 1;
        let mut pair = best_pair(face, (round > 0).then(|| random.below(order)), incumbent)?;
        loop {
            effort += order * order;
            // One long climb is worth finishing, so the effort is not a hard limit.
            match best_pivot(face, pair).filter(|_| effort < 10 * limit) {
                Some(k) => _ = face.pivot(&[k], incumbent.budget)?,
                None if round == 0 && best_pair(face, None, incumbent)? != pair && effort < limit => {
                    pair = best_pair(face, None, incumbent)?
                }
                None => break,
            }
        }
        let value = ln_theta(face, pair, None);
        if value > *record + 1e-9 {
            *record = value;
            climb(incumbent, block, &face.restrict(&[pair.0, pair.1]), None, Rational::ONE)?;
        }
        if effort > limit {
            break;
        }
        let random_index = random.below(order);
        let partner = (0..order).find(|&j| face.tableau.sign(random_index, j) * face.tableau.sign(j, random_index) < 0);
        match (face.tableau.sign(random_index, random_index), partner) {
            (1, _) => _ = face.pivot(&[random_index], incumbent.budget)?,
            (0, Some(partner)) => _ = face.pivot(&[random_index, partner], incumbent.budget)?,
            _ => {}
        }
    }
    Ok(incumbent.theta() > before)
}

/// The pair with the largest handicap, among all or among those that hold `fixed`.
fn best_pair(face: &Face, fixed: Option<usize>, incumbent: &Incumbent<'_>) -> Result<(usize, usize), Stopped> {
    let order = face.members.len();
    let mut best = (f64::NEG_INFINITY, (0, 1));
    for i in fixed.map_or(0..order, |fixed| fixed..fixed + 1) {
        incumbent.budget.check()?;
        for j in (0..order).filter(|&j| j != i && (face.tableau.sign(i, j) != 0 || face.tableau.sign(j, i) != 0)) {
            let value = ln_theta(face, (i, j), None);
            if value > best.0 + 1e-9 {
                best = (value, (i, j));
            }
        }
    }
    Ok(best.1)
}

fn best_pivot(face: &Face, pair: (usize, usize)) -> Option<usize> {
    let candidates = (0..face.members.len()).filter(|&k| k != pair.0 && k != pair.1 && face.tableau.sign(k, k) > 0);
    let better = |best: (f64, Option<usize>), k| {
        Some((ln_theta(face, pair, Some(k)), Some(k))).filter(|next| next.0 > best.0 + 1e-9).unwrap_or(best)
    };
    candidates.fold((ln_theta(face, pair, None), None), better).1
}

/// The logarithm of the formula for `1 + 4κ` on a pair, perhaps after a pivot on another index.
///
/// The formula falls below 1 for a definite block, which gives the search a slope there too.
fn ln_theta(face: &Face, (i, j): (usize, usize), pivot: Option<usize>) -> f64 {
    let at = |r, c| face.tableau.numerator(r, c);
    let entry = |r: usize, c: usize| -> Integer {
        pivot.map_or_else(|| at(r, c), |k| at(r, c) * at(k, k) - at(r, k) * at(k, c))
    };
    let [a, b, c, d] = [(i, i), (i, j), (j, i), (j, j)].map(|(r, c)| entry(r, c));
    let main = a * d;
    let (determinant, main) = (Wide::from(&(&main - &b * &c)).sqrt(), Wide::from(&main).sqrt());
    let (small, large) = if main.is_zero() || !determinant.is_zero() && determinant.ln() > main.ln() {
        (main, determinant)
    } else {
        (determinant, main)
    };
    if large.is_zero() {
        return f64::NEG_INFINITY;
    }
    let ln_row_ratio = (Wide::from(&face.members[j].factor) / Wide::from(&face.members[i].factor)).ln();
    let widest = (2.0 * Wide::from(&b).ln() + ln_row_ratio).max(2.0 * Wide::from(&c).ln() - ln_row_ratio);
    widest - 2.0 * (large * Wide::new(1.0 + (small / large).to_f64(), 0)).ln()
}
