//! Undoes rounding.

use fractions::number::simplest_near;
use fractions::{Budget, Rational, Stopped};

/// Replaces each value by the simplest fraction within the relative `distance`, and counts the changes.
///
/// That is the fraction with the least denominator. Integers stay as they are.
pub fn snap<'a>(
    values: impl IntoIterator<Item = &'a mut Rational>,
    distance: &Rational,
    budget: &Budget,
) -> Result<usize, Stopped> {
    let mut changed = 0;
    for value in values.into_iter().filter(|value| !value.is_int()) {
        budget.check()?;
        let simplest = simplest_near(value, distance);
        // When several integers are in reach, the nearest is meant.
        let simplest = if simplest.is_int() { value.round().into() } else { simplest };
        changed += usize::from(simplest != *value);
        *value = simplest;
    }
    Ok(changed)
}
