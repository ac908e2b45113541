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

use fractions::{Budget, Matrix, integer_rows};
use rules::tree::Goal;
use tree::{End, Pause, Strategy, Task, Tree};
use verdict::{Property, Verdict};

/// Decides `property` by the bare tree, with no reductions, splitting or pruning.
///
/// The tree says nothing of [`Property::Psd`], which stays undecided.
pub fn check(matrix: &Matrix, property: Property, budget: &Budget) -> Verdict {
    let Some(goal) = Goal::of(property) else { return Verdict::Undecided };
    let side = verdict::searched_side(property);
    let oriented = side.of(matrix);
    let Ok((integers, _)) = integer_rows(&oriented, budget) else { return Verdict::Undecided };
    let tree = Tree::new(&oriented, &integers, goal, Strategy::BARE);
    match tree.run(vec![Task::root(0, matrix.order())], Pause::NEVER, None, budget).0 {
        End::Refuted(witness) => verdict::of_search(verdict::restore_side(witness, side, matrix, budget).map(Some)),
        End::Open(tasks) if tasks.is_empty() => Verdict::Yes,
        End::Open(_) => Verdict::Undecided,
    }
}
