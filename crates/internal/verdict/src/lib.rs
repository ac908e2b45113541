//! The vocabulary of answers: properties, verdicts, witnesses and handicaps.
//!
//! A [`Witness`] can be made only by a constructor that checks it exactly. The types are stable, and
//! the crates that return them export them too. The functions serve those crates, and may change.
//!
//! ```
//! use fractions::{Budget, Matrix, number::rationals};
//! use verdict::{Property, Side, Witness};
//!
//! let m = Matrix::from_rows([[1, 2], [2, 1]]);
//! let witness = Witness::vector(&m, Side::Column, &rationals([1, -1]), &Budget::unlimited())?;
//! assert!(witness.is_some_and(|witness| witness.refutes(Property::Sufficient)));
//! # Ok::<(), fractions::Stopped>(())
//! ```

mod clear_signs;
mod kappa;
mod pivot_witness;
mod property;
mod rounded_witness;
mod searches;
mod witness;

pub use kappa::{Kappa, kappa, theta_of};
pub use pivot_witness::witness_from_pivot;
pub use property::{Property, Side};
pub use rounded_witness::rounded_witness;
pub use searches::{embed, is_decided_when_triangular, of_search, restore_side, searched_side};
pub use witness::{Verdict, Witness, minor_if_it_fits};
