//! What tells long work when to stop or to pause: deadlines, cancellation and counted work.
//!
//! This crate serves the others of the workspace, and may change in any release.
//! [`Budget`] and [`Stopped`] are stable, as parts of the crate `exact`.
//!
//! ```
//! use budget::{Budget, Stopped, work};
//!
//! let budget = work::allow(&Budget::unlimited(), 100);
//! assert_eq!(work::spend(&budget, 60), Ok(()));
//! assert_eq!(work::spend(&budget, 60), Err(Stopped));
//! ```

mod budget;
mod meter;
mod unfinished;
pub mod work;

pub use budget::{Budget, Stopped};
pub use meter::{Meter, Pausable};
pub use unfinished::{IfItFits, Unfinished};
pub use work::Work;
