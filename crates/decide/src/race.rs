//! Runs the methods side by side and takes the first answer, as the paper advises.

use crate::{Decision, Method, check};
use fractions::{Budget, Matrix};
use std::sync::OnceLock;
use verdict::{Property, Verdict};

pub(crate) fn race(matrix: &Matrix, property: Property, budget: &Budget) -> Decision {
    let (budget, winner) = (budget.child(), OnceLock::new());
    let enter = |method: Method| {
        let decision = check(matrix, property, method, &budget);
        if decision.verdict != Verdict::Undecided && winner.set(decision.clone()).is_ok() {
            budget.cancel();
        }
        decision
    };
    let rival_threads = rayon::current_num_threads().div_ceil(4);
    let automatic = std::thread::scope(|scope| {
        for method in [Method::Valiaho, Method::Lp(lpcheck::Options::default()), Method::Nlp] {
            // In a shared pool, one method's long job could keep the others from ever starting.
            if let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(rival_threads).build() {
                scope.spawn(move || pool.install(|| enter(method)));
            }
        }
        enter(Method::Auto)
    });
    winner.into_inner().unwrap_or(Decision { method: Method::Race, ..automatic })
}
