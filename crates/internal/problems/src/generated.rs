//! The other families of `generate`: their matrices in doubles, and bounds on their handicaps.

use crate::error::{Error, require};
use crate::problem::Built;
use crate::request::Request;
use crate::{held, pivot_walk};
use construct::{Decider, Family, Generated, Parameters};
use fractions::number::{bit_length, power_of_two, ratio};
use fractions::{Budget, Matrix, Rational, Stopped, Value, nonzeros_of};
use verdict::Kappa;

/// Up to this order P*(κ) is decided in moments.
const LARGEST_DECIDED: usize = 10;
const MOST_BOUNDS: usize = 64;

pub(crate) fn build(request: &Request, decider: Decider<'_>, budget: &Budget) -> Result<Built, Error> {
    require(request.kappa.is_none(), "only the families handicap, singular and unscalable take a kappa")?;
    require(request.rank.is_none(), "only the families singular and unscalable take a rank")?;
    let mut parameters = Parameters::new(request.family, request.order, request.seed);
    parameters.sparse = request.is_sparse;
    let Generated { mut matrix, handicap, witness, .. } = construct::generate(&parameters, decider)?;
    if request.family == Family::Im {
        matrix = without_odd_denominators(&matrix);
    }
    if !nonzeros_of(&matrix).entries().all(|(.., entry)| entry.as_double().is_some()) {
        return Err(Error::LongEntries("M"));
    }
    let witness = match witness {
        Some(x) => held::doubles(&x).ok_or(Error::LongEntries("the witness"))?,
        None => pivot_walk::witness(nonzeros_of(&matrix), budget)?,
    };
    let Kappa::Finite(lower) = verdict::kappa(&matrix, &held::exact(&witness), budget)? else {
        return Err(lcp::Error::NotSufficient.into());
    };
    let upper = match handicap {
        Some(known) if matrix.order() <= LARGEST_DECIDED => least_upper_end(&matrix, &lower, known.upper, budget)?,
        Some(known) => known.upper,
        None => Kappa::Infinite,
    };
    Ok(Built { matrix, witness, lower, upper, rank: None, obstruction: None })
}

/// Scales each row and its column alike, which keeps every product, and so the class and the handicap.
fn without_odd_denominators(matrix: &Matrix) -> Matrix {
    let rows = nonzeros_of(matrix);
    let mut factors = vec![Rational::ONE; rows.order()];
    for (i, j, entry) in rows.entries() {
        let scaled = entry.exact() * &factors[i] * &factors[j];
        let (_, odd, _) = Value::Fraction(&scaled).odd_parts();
        // The power of two keeps the sizes of the entries.
        factors[i] *= power_of_two(1 - bit_length(&odd) as i64) * Rational::from(odd);
    }
    rows.scaled(&factors, Some(&factors)).into_matrix(usize::MAX)
}

/// The first of a fixed list of bounds that holds. Each is decided exactly, so no search has a say in the result.
fn least_upper_end(matrix: &Matrix, lower: &Rational, known: Kappa, budget: &Budget) -> Result<Kappa, Stopped> {
    let mut bound = lower * ratio(65, 64);
    for _ in 0..MOST_BOUNDS {
        if known <= Kappa::Finite(bound.clone()) {
            break;
        }
        let interval = handicap::compare(matrix, &bound, &handicap::Options::default(), budget);
        if interval.is_at_most(&bound).ok_or(Stopped)? {
            return Ok(Kappa::Finite(bound));
        }
        bound = if bound.is_zero() { ratio(1, 1024) } else { bound * ratio(3, 2) };
    }
    Ok(known)
}
