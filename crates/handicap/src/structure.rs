//! The bound from the rule of structure that has proved a block.

use crate::proof::Recorder;
use crate::upper::Bound;
use budget::{Budget, IfItFits, Stopped};
use fractions::{Matrix, Rational};
use methods::hidden::with_better_columns;
use rules::interval::IntervalLine;
use rules::structure::{Heading, Rule, bound};

/// Lowers `best` to the bound of a rule that holds, if it has a formula.
pub(crate) fn lower(
    best: &mut Option<Bound>,
    rule: &Rule,
    matrix: &Matrix,
    recorder: &Recorder,
    budget: &Budget,
) -> Result<(), Stopped> {
    if let Rule::Weights(weights) = rule {
        Bound::of_weights(weights.clone().unwrap_or_else(|| vec![Rational::ONE; matrix.order()])).improve(best);
        return Ok(());
    }
    let mut take = |rule: &Rule| {
        let theta = bound::theta(rule, matrix, budget).if_it_fits()?.flatten();
        if let Some(theta) = theta.filter(|theta| best.as_ref().is_none_or(|best| *theta < best.theta)) {
            let proof = recorder.frame(IntervalLine::Structure).then(recorder.line(|| Heading::Rule(rule.clone())));
            *best = Some(Bound::new(theta, proof));
        }
        Ok(())
    };
    take(rule)?;
    with_better_columns(rule, matrix, budget)?.map_or(Ok(()), |rule| take(&rule))
}
