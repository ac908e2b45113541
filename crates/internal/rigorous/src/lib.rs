//! Every test in floating point that may decide a verdict, each under a proved error bound.
//!
//! A test that succeeds is a proof, and one that fails says nothing. `docs/error-analysis.md` has a
//! section for each module. Floating point anywhere else in the workspace only guides a search.
//!
//! This crate serves the others of the workspace, and may change in any release.
//!
//! ```
//! use fractions::{Budget, Matrix, Tableau, integer_rows};
//! use rigorous::{Block, Kernel};
//!
//! let m = Matrix::from_rows([[1, 2, 0], [0, 1, 2], [2, 0, 1]]);
//! let block = Block::from_tableau(&Tableau::new(&integer_rows(&m, &Budget::unlimited())?.0));
//! assert!(block.is_some_and(|block| Kernel::default().proves_p(&block)));
//! # Ok::<(), budget::Unfinished>(())
//! ```

mod block;
pub mod bonus;
pub mod definite;
pub mod form;
pub mod handicap;
pub mod inverse;
pub mod kernel;
pub mod lanes;
pub mod product;
mod rows;
pub mod signs;
pub mod slack;
pub mod system;
mod zero_pivots;

pub use block::{Block, Diagonal};
pub use kernel::{Kernel, instruction_set};
pub use zero_pivots::ZeroPivots;
