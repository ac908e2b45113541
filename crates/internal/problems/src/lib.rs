//! Whole benchmark problems that doubles hold exactly: a matrix with a known handicap, and a q with a known answer.
//!
//! The same request gives the same problem on every platform and in every release. So nothing here uses a search that may
//! change, or any arithmetic in doubles but the five operations that IEEE 754 fixes.
//!
//! ```
//! use problems::{Family, Kind, Request};
//!
//! let kappa = Some(100.into());
//! let request = Request { kappa, kind: Kind::Steep, ..Request::new(Family::Unscalable, 50) };
//! let problem = problems::make(&request, &|_, _| verdict::Verdict::Undecided, &fractions::Budget::unlimited())?;
//! assert_eq!(problem.kappa, [100.0, 100.0]);
//! # Ok::<(), problems::Error>(())
//! ```

mod error;
mod generated;
mod held;
mod pivot_walk;
mod planted;
mod problem;
mod request;
mod steep;

pub use construct::Family;
pub use error::Error;
pub use problem::Problem;
pub use request::{Kind, Request};

use fractions::{Budget, Random};
use problem::Built;

/// The problem for this request. Only the families that are found by trial call `decider`.
pub fn make(request: &Request, decider: construct::Decider<'_>, budget: &Budget) -> Result<Problem, Error> {
    let built = if request.is_planted() {
        planted::build(request, budget)?
    } else {
        generated::build(request, decider, budget)?
    };
    let (q, answer) = match request.kind {
        Kind::Steep => return steep::problem(built, budget),
        Kind::Plain(lcp::Kind::Infeasible) if request.is_planted() => infeasible(&built, request.seed)?,
        Kind::Plain(kind) => {
            let instance = lcp::instance(&built.matrix, kind, request.seed, budget)?;
            let inexact = || if request.is_planted() { Error::LongKappa("q") } else { Error::LongEntries("q") };
            (held::doubles(&instance.q).ok_or_else(inexact)?, held::doubles(&instance.answer).ok_or_else(inexact)?)
        }
    };
    Ok(built.into_problem(q, answer))
}

/// A q with q'y < 0, and the y of the construction.
fn infeasible(built: &Built, seed: u64) -> Result<(Vec<f64>, Vec<f64>), Error> {
    let y = built.obstruction.clone().ok_or(lcp::Error::AlwaysFeasible)?;
    let random = &mut Random::new(seed);
    let q = y.iter().map(|&weight| random.between(-9, if weight > 0.0 { -1 } else { 9 }) as f64).collect();
    Ok((q, y))
}
