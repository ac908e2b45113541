//! Counted work, by which searches share the time.
//!
//! A count is the same on every machine, and under any load. It needs to be right only within a small factor.

use crate::{Budget, Stopped, Unfinished};
use std::time::{Duration, Instant};

/// An amount of work. The unit is one product of two machine words in a plain loop.
pub type Work = u64;

/// A product of matrices does this many multiplications in the time of one unit.
const PRODUCTS_A_UNIT: u64 = 16;
/// What any operation on big numbers costs, however short they are.
const BIG_NUMBER_OVERHEAD: u64 = 30;
/// The one place where work meets the clock: to tell whether a step would overrun a deadline.
const UNITS_A_SECOND: f64 = 1e9;
/// A step may end this long after a deadline.
const OVERRUN: Duration = Duration::from_millis(500);

/// The work of `count` steps of `each` units.
pub fn of(count: usize, each: usize) -> Work {
    (count as u64).saturating_mul(each as u64)
}

/// The work of a product of two dense matrices in doubles.
pub fn of_product(height: usize, inner: usize, width: usize) -> Work {
    of(height, inner).saturating_mul(width as u64) / PRODUCTS_A_UNIT
}

/// The work of `count` products of integers that have so many `bits`.
pub fn of_big_products(count: usize, bits: usize) -> Work {
    let words = bits.div_ceil(64);
    (count as u64).saturating_mul(of(words, words).saturating_add(BIG_NUMBER_OVERHEAD))
}

/// A derived budget that counts what is spent on it, and also stops after `limit` of that.
pub fn allow(budget: &Budget, limit: Work) -> Budget {
    budget.counting(limit)
}

/// Counts `work`, and fails once the budget has ended.
pub fn spend(budget: &Budget, work: Work) -> Result<(), Stopped> {
    budget.count(work);
    budget.check()
}

/// The same for a step that cannot be interrupted. One that would overrun the deadline is too large.
pub fn spend_at_once(budget: &Budget, work: Work) -> Result<(), Unfinished> {
    budget.check()?;
    let duration = Duration::from_secs_f64(work as f64 / UNITS_A_SECOND);
    if let Some(deadline) = budget.deadline()
        && duration > deadline.saturating_duration_since(Instant::now()) + OVERRUN
    {
        return Err(Unfinished::TooLarge);
    }
    budget.count(work);
    Ok(())
}

/// What has been spent since the last [`allow`] from which `budget` derives.
pub fn done(budget: &Budget) -> Work {
    budget.counted()
}

/// The allowances for searches that take turns: `first`, and then twice as much each time, without end.
pub fn turns(first: Work) -> impl Iterator<Item = Work> {
    std::iter::successors(Some(first.max(1)), |turn| Some(turn.saturating_mul(2)))
}

#[test]
fn a_step_that_would_overrun_the_deadline_is_too_large_and_ends_nothing() {
    let budget = Budget::unlimited().with_time_limit(Duration::from_secs(1000)).child();
    assert_eq!(spend_at_once(&budget, Work::MAX), Err(Unfinished::TooLarge));
    assert_eq!(spend_at_once(&budget, 1 << 30), Ok(()));
    assert_eq!(spend_at_once(&Budget::unlimited(), Work::MAX), Ok(()));
}
