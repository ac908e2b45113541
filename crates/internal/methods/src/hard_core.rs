//! Row weights for a small hard core that is tied to a large, easy and sparse rest.
//!
//! **Idea.** Weights that mirror the entries serve the rest. The *core* is the rows that they leave far from mirroring their
//! columns, and not dominant. The rest matters to the core only through the Schur complement of its form on the core's
//! neighbours. So the semidefinite program runs on the core and that complement, whose indices share one weight.

use crate::forest::Forest;
use crate::job::{Ending, Finding, Job};
use crate::scaling::proof_by_weights;
use crate::unit_rows::scaled_rows;
use budget::{Budget, Meter, Unfinished};
use doubles::{DenseLu, Rows, Shifted};
use fractions::{Matrix, Rational, Value, Wide, integer_rows};
use vectors::shortened;
use weights::search::{Attempt, attempt_with_fixed_ratios};

/// The most indices in the core and its neighbours together.
const LARGEST_PROGRAM: usize = 400;
/// A row mirrors its column if their sizes differ by less than this in all, beside a diagonal of 1.
const MISMATCH: f64 = 0.02;
/// The program's entries are cut to this many bits.
const ENTRY_BITS: u32 = 30;

/// The method.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    let (matrix, budget) = (job.piece.nonzeros(), meter.budget());
    let order = matrix.order();
    let mut weights = Forest::new(matrix, budget)?.rounded();
    let right: Vec<Wide> = (0..order).map(|i| Wide::ONE / (weights[i] * matrix.get(i, i).wide()).sqrt()).collect();
    let left: Vec<Wide> = weights.iter().zip(&right).map(|(&weight, &right)| weight * right).collect();
    let Some(rows) = scaled_rows(matrix, &left, &right) else { return Ok(Finding::Exhausted) };
    let form = rows.with_transpose(|_, _, forth, back| (forth + back) / 2.0);
    let Some((core, neighbours)) = core_and_neighbours(&rows, &form) else { return Ok(Finding::Exhausted) };

    let mut systems = Shifted::new(&form, budget)?;
    meter.wait_for(systems.work()).await?;
    let Some(complement) = complement(&mut systems, order, &core, &neighbours, budget)? else {
        return Ok(Finding::Exhausted);
    };
    let indices = [&core[..], &neighbours].concat();
    let small = Matrix::from_fn(indices.len(), |a, b| {
        let entry = match (a.checked_sub(core.len()), b.checked_sub(core.len())) {
            (Some(a), Some(b)) => complement[a * neighbours.len() + b],
            _ => rows.row(indices[a]).find(|&(j, _)| j == indices[b]).map_or(0.0, |(_, entry)| entry),
        };
        Value::Double(if entry.abs() < 1e-12 { 0.0 } else { shortened(entry, ENTRY_BITS) }).exact()
    });
    let (integers, factors) = integer_rows(&small, budget)?;
    let shared: Vec<(usize, Rational)> =
        (core.len()..indices.len()).map(|a| (a, Rational::ONE / &factors[a])).collect();
    let Attempt::Found { weights: found, .. } = attempt_with_fixed_ratios(&integers, &shared, &meter).await? else {
        return Ok(Finding::Exhausted);
    };
    let found: Vec<Wide> = found.iter().zip(&factors).map(|(weight, factor)| Wide::from(&(weight * factor))).collect();
    for (&i, &weight) in core.iter().zip(&found) {
        weights[i] = weights[i] * weight / found[core.len()];
    }
    Ok(proof_by_weights(matrix, &weights, f64::MANTISSA_DIGITS, budget)?.into())
}

/// `None` if either is empty, or they are too large for the program.
fn core_and_neighbours(rows: &Rows, form: &Rows) -> Option<(Vec<usize>, Vec<usize>)> {
    let mismatches = rows.with_transpose(|_, _, forth, back| forth.abs() - back.abs());
    let size = |rows: &Rows, i: usize| rows.row(i).map(|(_, entry)| entry.abs()).sum::<f64>();
    let is_hard = |&i: &usize| size(&mismatches, i) > MISMATCH && size(form, i) >= 2.0;
    let core: Vec<usize> = (0..rows.order()).filter(is_hard).collect();
    if core.len() > LARGEST_PROGRAM {
        return None;
    }
    let linked = core.iter().flat_map(|&i| mismatches.row(i).map(move |(j, entry)| (i, j, entry)));
    // A dense form holds its zeros too.
    let is_linked = |i: usize, j: usize| rows.row(i).any(|(column, entry)| column == j && entry != 0.0);
    let mut neighbours: Vec<usize> =
        linked.filter(|&(i, j, mismatch)| mismatch != 0.0 || is_linked(i, j)).map(|(_, j, _)| j).collect();
    neighbours.retain(|j| core.binary_search(j).is_err());
    neighbours.sort_unstable();
    neighbours.dedup();
    (!neighbours.is_empty() && core.len() + neighbours.len() <= LARGEST_PROGRAM).then_some((core, neighbours))
}

/// The Schur complement, by rows, of the form without the core. It is the inverse of a block of the inverse.
fn complement(
    systems: &mut Shifted<'_>,
    order: usize,
    core: &[usize],
    neighbours: &[usize],
    budget: &Budget,
) -> Result<Option<Vec<f64>>, Unfinished> {
    let mut shifts = vec![0.0; order];
    for &i in core {
        shifts[i] = f64::INFINITY;
    }
    let solver = systems.factor(&shifts, budget)?;
    let mut block = Vec::new();
    for &j in neighbours {
        budget.check()?;
        let unit: Vec<f64> = (0..order).map(|i| f64::from(i == j)).collect();
        let Some(column) = solver.solve(&unit) else { return Ok(None) };
        block.extend(neighbours.iter().map(|&i| column[i]));
    }
    Ok(DenseLu::new(&block, neighbours.len(), budget)?.inverse(budget)?)
}
