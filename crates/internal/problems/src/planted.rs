//! The families whose handicap is planted. `docs/problems.md` proves what they claim.
//!
//! **Idea.** A small core, whose handicap has a formula, is set in a semidefinite host of full rank. Copies of indices
//! raise the order and keep the rank. Then the *heavy* rows are multiplied by the numerator of θ = 1 + 4κ, and the others
//! by its denominator. In every core the vector (1, -1) has a light positive product and a heavy negative one of the same size.
//!
//! **Example.** With κ = 3/4 the core `[1 0; 2 1]` becomes `[1 0; 8 4]`, whose products at (1, -1) are 1 and -4.

mod base;
mod copies;

use crate::error::{Error, require};
use crate::held;
use crate::problem::Built;
use crate::request::Request;
use base::{Base, Core};
use construct::Family;
use fractions::nonzeros::Builder;
use fractions::number::{ceiling_exponent, power_of_two, ratio, square_root_bounds};
use fractions::{Budget, Random, Rational, Signed, Value};
use verdict::{Kappa, theta_of};

/// The bits of s - 1 in a cyclic core. With these, no row scaling gains more than a sixtieth of θ.
const ROOT_BITS: i64 = 8;
const FINEST_ROOT_BIT: i64 = -11;

pub(crate) fn build(request: &Request, budget: &Budget) -> Result<Built, Error> {
    let (kappa, rank) = (kappa_of(request)?, rank_of(request)?);
    let (order, theta) = (request.order, theta_of(&kappa));
    let parts = [theta.denominator().clone().into(), theta.numerator().clone().into()];
    let factors = held::doubles(&parts).ok_or(Error::LongKappa("M"))?;
    let core = match request.family {
        Family::Handicap => Core::Triangular,
        Family::Singular => Core::Skew,
        _ => cyclic_core(&theta)?,
    };
    let random = &mut Random::new(request.seed);
    let base = Base::new(core, rank, rank < order, request.is_sparse, random);
    budget.check()?;
    let (rows, obstruction) = copies::extend(base, order, request.is_sparse, random, budget)?;

    // Beside a cyclic core, only the witness's row may be heavy.
    let may_be_heavy = request.family != Family::Unscalable;
    let is_heavy: Vec<bool> = (0..order).map(|i| i == 1 || i > 1 && may_be_heavy && random.chance(50)).collect();
    let from = random.permutation(order);
    let mut place = vec![0; order];
    for (new, &old) in from.iter().enumerate() {
        place[old] = new;
    }
    let mut builder = Builder::new(order);
    for (new, &old) in from.iter().enumerate() {
        budget.check_at(new, 64)?;
        let mut row: Vec<(usize, f64)> = rows[old].iter().map(|&(j, entry)| (place[j], entry)).collect();
        row.sort_unstable_by_key(|&(j, _)| j);
        for (j, entry) in row {
            let scaled = held::product(entry, factors[usize::from(is_heavy[old])]).ok_or(Error::LongKappa("M"))?;
            builder.add(new, j, Value::Double(scaled));
        }
    }
    // The other factor makes up for that of the row. A weight is a power of two, so the product is exact.
    let weight = |y: &[f64], old: usize| y[old] * factors[usize::from(!is_heavy[old])];
    Ok(Built {
        matrix: builder.finish().into_matrix(usize::MAX),
        witness: from.iter().map(|&old| [1.0, -1.0, 0.0][old.min(2)]).collect(),
        lower: kappa.clone(),
        upper: Kappa::Finite(kappa),
        rank: Some(rank),
        obstruction: obstruction.map(|y| from.iter().map(|&old| weight(&y, old)).collect()),
    })
}

fn kappa_of(request: &Request) -> Result<Rational, Error> {
    require(request.kappa.is_some() || request.family != Family::Handicap, "the family handicap needs a kappa")?;
    let kappa = request.kappa.clone().unwrap_or(Rational::ONE);
    require(kappa.sgn() >= 0, "kappa cannot be negative")?;
    require(
        kappa.sgn() > 0 || request.family != Family::Unscalable,
        "a matrix with the handicap 0 is semidefinite, so the family unscalable needs a positive kappa",
    )?;
    Ok(kappa)
}

fn rank_of(request: &Request) -> Result<usize, Error> {
    let (order, name) = (request.order, request.family.name());
    let (least_order, least_rank, usual_rank) = match request.family {
        Family::Handicap => (2, order, order),
        Family::Singular => (2, 2, (order - order.div_ceil(5)).max(2)),
        _ => (3, order.min(5), order),
    };
    require(order >= least_order, format_args!("the family {name} starts at order {least_order}"))?;
    let rank = request.rank.unwrap_or(usual_rank);
    require(
        rank == order || least_rank < order,
        format_args!("the family {name} has full rank at order {order}; the family singular takes a lower one"),
    )?;
    require(
        (least_rank..=order).contains(&rank),
        format_args!("the family {name} takes a rank from {least_rank} to the order"),
    )?;
    Ok(rank)
}

/// The core with a short s, just below the root of θ and above 1.
fn cyclic_core(theta: &Rational) -> Result<Core, Error> {
    require(*theta >= theta_of(&ratio(1, 100_000)), "doubles hold the family unscalable from a kappa of 1e-5 on")?;
    let excess = square_root_bounds(theta, 128).0 - Rational::ONE;
    let exponent = ceiling_exponent(&excess);
    // Near 1, fewer bits do as well, and leave room in a double for the square times a factor of θ.
    let unit = power_of_two((exponent - ROOT_BITS).max(FINEST_ROOT_BIT).min(exponent - 2));
    let root = Rational::from((excess / &unit).floor()) * unit + Rational::ONE;
    let held = held::doubles(&[root.sqr(), root]).ok_or(Error::LongKappa("M"))?;
    Ok(Core::Cyclic { root: held[1] })
}
