//! Turns a point that is nearly a witness into one that is.

use budget::Unfinished;
use fractions::number::{from_f64, simplest_near};
use fractions::{Budget, Feasibility, Inequalities, Matrix, Rational, Stopped};
use verdict::{Property, Side, Verdict, Witness};

/// Coordinates below these shares of the largest are taken for zero, in turn.
const THRESHOLDS: [f64; 6] = [1e-2, 1e-4, 1e-6, 1e-9, 1e-13, 0.0];

/// An exact witness near `x` on a side that refutes `property`, or else "undecided".
///
/// The point is rounded to simple fractions. Failing that, its orthant is searched by an exact LP.
pub fn repair(matrix: &Matrix, property: Property, x: &[f64], budget: &Budget) -> Verdict {
    let mut found = property.sides().iter().map(|&side| repair_side(matrix, side, x, usize::MAX, budget));
    found.find_map(|found| found.ok().flatten()).map_or(Verdict::Undecided, Verdict::No)
}

/// Solves no LP on more than `largest_program` indices.
pub(crate) fn repair_side(
    matrix: &Matrix,
    side: Side,
    x: &[f64],
    largest_program: usize,
    budget: &Budget,
) -> Result<Option<Witness>, Stopped> {
    let largest = x.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    if x.len() != matrix.order() || !largest.is_normal() {
        return Ok(None);
    }
    let mut supports: Vec<Vec<usize>> =
        THRESHOLDS.iter().map(|share| (0..x.len()).filter(|&i| x[i].abs() > share * largest).collect()).collect();
    supports.dedup();
    for support in supports {
        let submatrix = matrix.principal(&support);
        let point: Vec<f64> = support.iter().map(|&i| x[i] / largest).collect();
        let mut found = round(&submatrix, side, &point, budget)?;
        if found.is_none() && support.len() <= largest_program {
            found = search_orthant(&submatrix, side, &point, budget)?;
        }
        if let Some(witness) = found {
            return verdict::embed(&witness, matrix, &support, budget);
        }
    }
    Ok(None)
}

fn round(matrix: &Matrix, side: Side, x: &[f64], budget: &Budget) -> Result<Option<Witness>, Stopped> {
    for distance in [1e-2, 1e-5, 0.0].into_iter().filter_map(from_f64) {
        let rounded: Vec<Rational> =
            x.iter().filter_map(|&value| from_f64(value)).map(|value| simplest_near(&value, &distance)).collect();
        if let Some(witness) = Witness::vector(matrix, side, &rounded, budget)? {
            return Ok(Some(witness));
        }
    }
    Ok(None)
}

fn search_orthant(matrix: &Matrix, side: Side, x: &[f64], budget: &Budget) -> Result<Option<Witness>, Stopped> {
    let signs: Vec<i8> = x.iter().map(|value| value.signum() as i8).collect();
    let system = Inequalities::of_orthant(
        &fractions::integer_rows(&side.of(matrix), budget).map_err(Unfinished::as_released)?.0,
        &signs,
    );
    let Feasibility::Point(excess) = system.solve(budget)? else { return Ok(None) };
    Witness::vector(matrix, side, &Inequalities::orthant_point(&excess, &signs), budget)
}
