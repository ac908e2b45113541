//! Certificates, and the checker that replays them.
//!
//! The checker searches for nothing, and computes exactly or under proved error bounds. `docs/certificates.md`
//! specifies the format and `docs/mathematics.md` proves its rules.
//!
//! ```
//! use certificate::{Claim, Property, Side, Witness};
//! use exact::{Budget, Matrix, number::rationals};
//!
//! let (m, budget) = (Matrix::from_rows([[1, 2], [2, 1]]), Budget::unlimited());
//! let witness = Witness::vector(&m, Side::Column, &rationals([1, -1]), &budget)?.expect("it refutes");
//! let mut file = Vec::new();
//! certificate::write_refutation(&mut file, &m, Property::Sufficient, &witness)?;
//! assert_eq!(certificate::verify(&m, &file[..], &budget)?, Claim::Fails(Property::Sufficient));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod document;
mod error;
mod verify;

pub use document::{Claim, fingerprint, write_proof, write_proof_from_version, write_refutation};
pub use error::VerifyError;
pub use verdict::{Kappa, Property, Side, Verdict, Witness, kappa};
pub use verify::verify;
