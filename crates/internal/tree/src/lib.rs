//! The tree of principal pivots that decides sufficient, column, row, P and P0.
//!
//! `walker` is one thread's way through the tree, and `pool` shares the subtrees among threads.
//!
//! This crate serves the others of the workspace, and may change in any release.
//! The crate `schur` is its stable part.
//!
//! ```
//! use fractions::{Budget, Matrix, integer_rows};
//! use tree::{End, Pause, Strategy, Task, Tree};
//!
//! let (m, budget) = (Matrix::from_rows([[1, 2], [2, 1]]), &Budget::unlimited());
//! let tree = Tree::new(&m, &integer_rows(&m, budget)?.0, rules::tree::Goal::P, Strategy::PRUNED);
//! assert!(matches!(tree.run(vec![Task::root(0, 2)], Pause::NEVER, None, budget).0, End::Refuted(_)));
//! # Ok::<(), budget::Unfinished>(())
//! ```

// What is left without a comment is a plain count or a constructor.
#![allow(missing_docs)]

mod pool;
mod search;
mod task;
mod walker;

pub use search::{End, Pause, Sink, Statistics, Strategy, Tree};
pub use task::Task;
