//! Decides a submatrix A whose own proper principal submatrices are sufficient.
//!
//! Principal pivots, 1×1 or else 2×2, reduce A until none is left. If they use up A, its
//! determinant decides. If one index remains, its column and row hold the right and left null
//! vectors, which must have the same support. If more remain, the rank is low and A is sufficient.
//! The paper's figure of this procedure was not available, so the steps may differ from it.
//!
//! For example, `[0 1; 0 1]` leaves index 1 after a pivot on 2. Its null vectors are (1, 0) and (1, -1),
//! whose supports differ, so it is not sufficient.

use fractions::{Budget, Matrix, Stopped, Tableau, graph};
use verdict::{Property, Side, Witness};

/// Tests the submatrix on `set`. `whole` is the matrix with its rows scaled to integers.
pub(crate) fn find_witness(
    matrix: &Matrix,
    whole: &Tableau,
    mut set: Vec<usize>,
    property: Property,
    budget: &Budget,
) -> Result<Option<Witness>, Stopped> {
    let mut tableau = whole.select(&set, set.len());
    if passes_quickly(&tableau, budget)? {
        return Ok(None);
    }
    while tableau.active() > 0 {
        let left = tableau.active();
        let witness = |i: usize, j: Option<usize>| {
            let found = verdict::witness_from_pivot(matrix, property, &set[left..], set[i], j.map(|j| set[j]), budget)?;
            Ok(Some(found.expect("these signs give a witness")))
        };
        let pivot = match (0..left).rev().find(|&i| tableau.sign(i, i) != 0) {
            Some(i) if tableau.sign(i, i) < 0 => return witness(i, None),
            Some(i) => vec![i],
            None => {
                let pairs = || (0..left).flat_map(|i| (0..set.len()).map(move |j| (i, j)));
                if let Some((i, j)) =
                    pairs().find(|&(i, j)| property.sides().iter().any(|&side| offends(&tableau, side, i, j)))
                {
                    return witness(i, Some(j));
                }
                let Some((i, j)) = pairs().find(|&(i, j)| j < left && tableau.sign(i, j) != 0) else { break };
                vec![i, j]
            }
        };
        let remaining = left - pivot.len();
        if pivot != [remaining] {
            let order: Vec<usize> = (0..left)
                .filter(|at| !pivot.contains(at))
                .chain(pivot.iter().copied())
                .chain(left..set.len())
                .collect();
            tableau = tableau.select(&order, left);
            set = order.iter().map(|&at| set[at]).collect();
        }
        tableau.pivot(&[remaining, remaining + 1][..pivot.len()], budget)?;
        tableau.deactivate_from(remaining);
    }
    Ok(None)
}

/// The two commonest cases: independent blocks, which have passed already, and positive pivots
/// throughout, for which the pivoted rows and columns need not be kept.
fn passes_quickly(submatrix: &Tableau, budget: &Budget) -> Result<bool, Stopped> {
    if graph::components(submatrix.size(), |i, j| submatrix.sign(i, j) != 0).len() > 1 {
        return Ok(true);
    }
    let (mut complement, all): (_, Vec<usize>) = (submatrix.clone(), (0..submatrix.size()).collect());
    for last in (0..submatrix.size()).rev() {
        if complement.pivot(&[last], budget)? <= 0 {
            return Ok(false);
        }
        complement = complement.select(&all[..last], last);
    }
    Ok(true)
}

/// Whether the entries against `j` are impossible beside the zero diagonal entry `i`.
fn offends(tableau: &Tableau, side: Side, i: usize, j: usize) -> bool {
    let (in_row, in_column) = (tableau.sign(i, j), tableau.sign(j, i));
    in_row != -in_column && if side == Side::Column { in_column != 0 } else { in_row != 0 }
}
