//! The tree of principal pivots that decides sufficient, column, row, P and P0, and the local search
//! for a witness that runs beside it.
//!
//! `walker` is one thread's way through the tree, and `pool` shares the subtrees among threads.
//!
//! This crate serves the others of the workspace, and may change in any release.
//! The crate `schur` is its stable part.
//!
//! ```
//! use arithmetic::{Budget, Matrix};
//! use tree::{End, Search, Strategy, Task};
//!
//! let (m, budget) = (Matrix::from_rows([[1, 2], [2, 1]]), &Budget::unlimited());
//! let search = Search::new(vec![m], rules::tree::Goal::P, Strategy::PRUNED, budget)?;
//! assert!(matches!(search.run(vec![Task::root(0, 2, 1.0)], None, None, budget).0, End::Refuted(..)));
//! # Ok::<(), arithmetic::Stopped>(())
//! ```

// What is left without a comment is a plain count or a constructor.
#![allow(missing_docs)]

mod hunt;
mod pool;
mod search;
mod task;
mod walker;

pub use hunt::Hunt;
pub use search::{End, Search, Sink, Statistics, Strategy};
pub use task::Task;
