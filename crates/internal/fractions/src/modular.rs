//! Arithmetic modulo a prime below 2^62.

use crate::lu::Field;
use crate::{Budget, Integer, IntegerMatrix, Stopped};

/// The residues modulo one prime.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Residues(u64);

impl Residues {
    /// Those of the largest prime below 2^62.
    pub(crate) const FIRST: Self = Self((1 << 62) - 57);

    pub(crate) fn of(prime: u64) -> Self {
        Self(prime)
    }

    /// Those of the next smaller prime.
    pub(crate) fn next(self) -> Self {
        Self((2..self.0).rev().find(|&candidate| primal_check::miller_rabin(candidate)).expect("primes remain"))
    }

    pub(crate) fn prime(self) -> u64 {
        self.0
    }

    pub(crate) fn reduce(self, value: &Integer) -> u64 {
        if value.is_zero() {
            return 0;
        }
        let remainder = value % self.0 as i64;
        (if remainder < 0 { remainder + self.0 as i64 } else { remainder }) as u64
    }

    #[inline]
    pub(crate) fn reduce_word(self, value: i128) -> u64 {
        let size = (value.unsigned_abs() % u128::from(self.0)) as u64;
        if value < 0 { self.difference(0, size) } else { size }
    }

    pub(crate) fn reduce_rows(self, matrix: &IntegerMatrix, budget: &Budget) -> Result<Vec<Vec<u64>>, Stopped> {
        let reduce_row = |i| budget.check().map(|()| matrix.row(i).iter().map(|entry| self.reduce(entry)).collect());
        (0..matrix.order()).map(reduce_row).collect()
    }

    /// The difference of two residues.
    #[inline]
    pub(crate) fn difference(self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.0))
    }

    /// `a` less the sum of the products that `part` gives for ranges of `0..count`, each short enough to fit.
    #[inline]
    fn less_sum(self, a: u64, count: usize, part: impl Fn(std::ops::Range<usize>) -> u128) -> u64 {
        let longest = 1 << (2 * self.0.leading_zeros()).min(30);
        let parts = (0..count).step_by(longest).map(|first| part(first..count.min(first + longest)));
        parts.fold(a, |rest, sum| self.difference(rest, (sum % u128::from(self.0)) as u64))
    }
}

impl Field for Residues {
    type Number = u64;
    const ZERO: u64 = 0;

    #[inline]
    fn size(self, a: u64) -> f64 {
        f64::from(u8::from(a != 0))
    }

    #[inline]
    fn is_zero(self, a: u64) -> bool {
        a == 0
    }

    /// The inverse of 0 is 0.
    fn inverse(self, value: u64) -> u64 {
        let (mut previous, mut current) = ((self.0 as i64, 0i64), (value as i64, 1i64));
        while current.0 != 0 {
            let quotient = previous.0 / current.0;
            (previous, current) = (current, (previous.0 - quotient * current.0, previous.1 - quotient * current.1));
        }
        previous.1.rem_euclid(self.0 as i64) as u64
    }

    #[inline]
    fn product(self, a: u64, b: u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(self.0)) as u64
    }

    #[inline]
    fn less_product(self, a: u64, b: u64, c: u64) -> u64 {
        self.difference(a, self.product(b, c))
    }

    /// By Shoup's multiplication, without division.
    fn subtract_multiple(self, target: &mut [u64], factor: u64, source: &[u64]) {
        if factor == 0 {
            return;
        }
        let scaled = (u128::from(factor) << 64) / u128::from(self.0);
        for (entry, &value) in target.iter_mut().zip(source) {
            let quotient = ((u128::from(scaled as u64) * u128::from(value)) >> 64) as u64;
            let product = factor.wrapping_mul(value).wrapping_sub(quotient.wrapping_mul(self.0));
            *entry = self.difference(*entry, product.min(product.wrapping_sub(self.0)));
        }
    }

    #[inline]
    fn less_dot(self, a: u64, left: &[u64], right: &[u64]) -> u64 {
        self.less_sum(a, left.len(), |range| {
            left[range.clone()].iter().zip(&right[range]).map(|(&b, &c)| u128::from(b) * u128::from(c)).sum()
        })
    }

    #[inline]
    fn less_sparse_dot(self, a: u64, places: &[u32], values: &[u64], x: &[u64]) -> u64 {
        self.less_sum(a, places.len(), |range| {
            let terms = places[range.clone()].iter().zip(&values[range]);
            terms.map(|(&at, &value)| u128::from(value) * u128::from(x[at as usize])).sum()
        })
    }
}
