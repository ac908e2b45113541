//! Väliaho's test for sufficiency (sections 4.1 and 5.1 of the paper).
//!
//! Principal submatrices are visited by increasing order, so each is known to be sufficient of one
//! order less. They are produced one at a time, and tested in parallel on the current rayon pool.
//!
//! ```
//! use valiaho::{Budget, Matrix, Property, Verdict};
//!
//! let m = Matrix::from_rows([[1, 2, 0], [0, 1, 2], [2, 0, 1]]);
//! assert_eq!(valiaho::check(&m, Property::Sufficient, &Budget::unlimited()), Verdict::Yes);
//! ```

mod core_procedure;
mod order_three;

pub use fractions::{Budget, Entry, Integer, Matrix, MatrixError, Rational, Stopped, ndarray};
pub use verdict::{Property, Side, Verdict, Witness};

use budget::Unfinished;
use itertools::Itertools;
use rayon::prelude::*;

/// Decides sufficiency, column sufficiency or row sufficiency. Other properties stay undecided.
pub fn check(matrix: &Matrix, property: Property, budget: &Budget) -> Verdict {
    if property.sides().is_empty() {
        return Verdict::Undecided;
    }
    verdict::of_search(search(matrix, property, budget))
}

/// The core procedure: decides `property` for a matrix whose proper principal submatrices have it.
///
/// A "no" is right for any matrix. A "yes" is right only under that condition.
pub fn check_given_submatrices(matrix: &Matrix, property: Property, budget: &Budget) -> Verdict {
    if property.sides().is_empty() {
        return Verdict::Undecided;
    }
    let all = (0..matrix.order()).collect();
    verdict::of_search(fractions::integer_rows(matrix, budget).map_err(Unfinished::as_released).and_then(
        |(integers, _)| {
            core_procedure::find_witness(matrix, &fractions::Tableau::new(&integers), all, property, budget)
        },
    ))
}

fn search(matrix: &Matrix, property: Property, budget: &Budget) -> Result<Option<Witness>, Stopped> {
    if classes::definiteness(matrix, budget)?.is_semidefinite() {
        return Ok(None);
    }
    if let Some(witness) = classes::order_two_witness(matrix, property, budget)? {
        return Ok(Some(witness));
    }
    let (integers, _) = fractions::integer_rows(matrix, budget).map_err(Unfinished::as_released)?;
    let whole = fractions::Tableau::new(&integers);
    for order in 3..=matrix.order() {
        let test = |set: Vec<usize>| {
            budget.check()?;
            match set[..] {
                [i, j, k] if order_three::passes(&integers, [i, j, k], property) => Ok(None),
                _ => core_procedure::find_witness(matrix, &whole, set, property, budget),
            }
        };
        if let Some(ending) =
            (0..matrix.order()).combinations(order).par_bridge().find_map_any(|set| test(set).transpose())
        {
            return ending.map(Some);
        }
        budget.set_progress(order as f64 / matrix.order() as f64);
    }
    Ok(None)
}
