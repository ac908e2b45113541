//! The lower end from the rules that prove the matrix itself to be P.
//!
//! **Idea.** Dominance, weights, hidden dominance and the pivots of a tree all have some room, so the same rule holds
//! for `M - tI` up to some t, which bisection finds. A totally nonnegative matrix has a formula instead.
//!
//! **Example.** `[2 1; 1 2]` stays dominant up to t = 1.

use budget::{Budget, Unfinished, Work};
use engine::{Search, Settings};
use fractions::number::{power_of_two, ratio};
use fractions::{Matrix, Rational, Wide, nonzeros_of};
use methods::hidden::{with_better_columns, with_room};
use rules::margin::shifted;
use rules::proof::{Line, text_of};
use rules::structure::{Heading, Rule, inverse_trace, is_weight};
use verdict::Property;

/// The shift has so many significant bits, and is at most so many halvings below the upper end.
const BITS: u32 = 6;
const MOST_HALVINGS: i64 = 1024;

/// A positive shift that leaves the matrix P, with its rules.
pub(crate) struct Room {
    pub(crate) shift: Rational,
    /// One for each strong component of two or more indices.
    rules: Vec<Rule>,
}

impl Room {
    /// `None` unless a rule proves each component within `allowance`. `upper` is positive, and at most any diagonal entry.
    pub(crate) fn find(
        matrix: &Matrix,
        upper: &Rational,
        allowance: Work,
        budget: &Budget,
    ) -> Result<Option<Self>, Unfinished> {
        let parts = nonzeros_of(matrix).strong_components();
        let (mut shift, mut proved) = (below(upper, BITS), Vec::new());
        for part in parts.iter().filter(|part| part.len() > 1) {
            let component = if parts.len() == 1 { matrix.clone() } else { matrix.principal(part) };
            let mut search = Search::new(&component, Settings::AUTO, budget).without_witnesses();
            search.ask(Property::Column, None);
            search.advance(allowance);
            let Some(rule) = search.rule().filter(|_| search.holds(Property::P) == Some(true)) else { return Ok(None) };
            let Some(mut best) = largest_shift(&rule, &component, &shift, budget)? else { return Ok(None) };
            if let Rule::Hidden(..) = rule {
                // A stop leaves the best so far.
                let _ = widen_hidden(&mut best, &component, &shift, allowance, budget);
            }
            let (own, rule) = best;
            shift = own;
            proved.push(rule);
        }
        // Each rule holds at every smaller positive shift too.
        let rules = proved.into_iter().map(|rule| match rule {
            Rule::Nonnegative { .. } => Rule::Lowered(shift.clone(), Box::new(rule)),
            _ => rule,
        });
        let rules: Vec<Rule> = rules.collect();
        let is_spelled = is_weight(&shift) && !rules.is_empty();
        Ok(is_spelled.then_some(Self { shift, rules }))
    }

    /// The body of the certificate that the matrix less the shift is P.
    pub(crate) fn proof(&self) -> String {
        let headings = [Heading::Components].into_iter().chain(self.rules.iter().cloned().map(Heading::Rule));
        text_of(&Vec::from_iter(headings.map(Line::Structure)))
    }
}

/// Looks for an X with more room at the shift that has been reached, for as long as that gains.
fn widen_hidden(
    best: &mut (Rational, Rule),
    matrix: &Matrix,
    ceiling: &Rational,
    allowance: Work,
    budget: &Budget,
) -> Result<(), Unfinished> {
    let mut start = Rational::ZERO;
    while best.0 < *ceiling {
        for rule in with_room(&shifted(matrix, &start), allowance, budget)? {
            if let Some(found) = largest_shift(&rule, matrix, ceiling, budget)?.filter(|found| found.0 > best.0) {
                *best = found;
            }
        }
        if best.0 < &start * ratio(21, 20) || best.0 == start {
            break;
        }
        start = best.0.clone();
    }
    Ok(())
}

/// A number with so many `bits` a little below the positive `value`.
fn below(value: &Rational, bits: u32) -> Rational {
    (Wide::from(value) * Wide::new(1.0 - 0.5f64.powi(bits as i32 - 1), 0)).round(bits)
}

/// A short shift up to `ceiling`, and near the largest for which the rule holds. It comes with the rule as it is for that.
fn largest_shift(
    rule: &Rule,
    matrix: &Matrix,
    ceiling: &Rational,
    budget: &Budget,
) -> Result<Option<(Rational, Rule)>, Unfinished> {
    if let Rule::Nonnegative { .. } = rule {
        let shift = below(&(Rational::ONE / inverse_trace(matrix, budget)?), 30).min(ceiling.clone());
        return Ok(Some((shift, rule.clone())));
    }
    let attempt = |shift: &Rational| -> Result<Option<Rule>, Unfinished> {
        let shifted = shifted(matrix, shift);
        if rule.clearly_proves_p(&shifted, budget)? {
            return Ok(Some(rule.clone()));
        }
        Ok(with_better_columns(rule, &shifted, budget)?)
    };
    let (mut high, mut low) = (ceiling.clone(), ceiling.clone());
    let mut halvings = 1;
    let mut best = loop {
        if let Some(rule) = attempt(&low)? {
            break rule;
        }
        if halvings > MOST_HALVINGS {
            return Ok(None);
        }
        high = low.clone();
        low *= power_of_two(-halvings);
        halvings *= 2;
    };
    loop {
        let middle = (Wide::from(&low) * Wide::from(&high)).sqrt().round(BITS);
        if middle <= low || middle >= high {
            return Ok(Some((low, best)));
        }
        match attempt(&middle)? {
            Some(rule) => (low, best) = (middle, rule),
            None => high = middle,
        }
    }
}
