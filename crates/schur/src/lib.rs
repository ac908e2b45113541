//! The tree of principal pivots that decides sufficient, column, row, P and P0.
//!
//! It runs in doubles with proved error bounds, and in exact arithmetic where those leave a sign
//! open. It uses the current rayon pool, and memory polynomial in the order.
//!
//! ```
//! use certificate::{Property, Verdict};
//! use exact::{Budget, Matrix};
//!
//! let m = Matrix::from_rows([[1, 2, 0], [0, 1, 2], [2, 0, 1]]);
//! assert_eq!(schur::check(&m, Property::Sufficient, &Budget::unlimited()), Verdict::Yes);
//! ```

use arithmetic::{Budget, Matrix, Stopped};
use rules::tree::Goal;
use tree::{End, Search, Strategy, Task};
use verdict::{Property, Verdict};

/// Decides `property` by the bare tree, with no reductions, splitting or pruning.
///
/// The tree says nothing of [`Property::Psd`], which stays undecided.
pub fn check(matrix: &Matrix, property: Property, budget: &Budget) -> Verdict {
    let Some(goal) = Goal::of(property) else { return Verdict::Undecided };
    let side = verdict::searched_side(property);
    let search = || {
        let search = Search::new(vec![side.of(matrix).into_owned()], goal, Strategy::BARE, budget)?;
        match search.run(vec![Task::root(0, matrix.order(), 1.0)], None, None, budget).0 {
            End::Refuted(_, witness) => verdict::restore_side(witness, side, matrix, budget).map(Some),
            End::Open(tasks) if tasks.is_empty() => Ok(None),
            End::Open(_) => Err(Stopped),
        }
    };
    verdict::of_search(search())
}
