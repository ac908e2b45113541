//! A decision apart from its report, for a caller that has many matrices and looks at few reports.

use certificate::Property;
use decide::{Decision, Method};
use fractions::{Budget, Matrix};
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub struct Question {
    property: Property,
    method: Method,
    time_limit: Option<Duration>,
}

#[derive(Clone)]
pub struct Decided {
    pub(crate) decision: Decision,
    pub(crate) time: Duration,
}

impl Question {
    pub(crate) fn new(property: Property, method: Method) -> Self {
        Self { property, method, time_limit: None }
    }

    pub(crate) fn within(self, time_limit: Option<Duration>) -> Self {
        Self { time_limit, ..self }
    }

    pub fn decide(self, matrix: &Matrix, budget: &Budget) -> Decided {
        let started = Instant::now();
        let limited = self.time_limit.map(|limit| budget.with_time_limit(limit));
        let decision = decide::check(matrix, self.property, self.method, limited.as_ref().unwrap_or(budget));
        Decided { decision, time: started.elapsed() }
    }
}

impl Decided {
    pub fn holds(&self) -> Option<bool> {
        self.decision.verdict.holds()
    }
}
