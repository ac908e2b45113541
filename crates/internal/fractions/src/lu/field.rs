//! The arithmetic that a factorisation needs.

/// A kind of number. The provided methods are the inner loops, which a field may do faster.
pub trait Field: Copy {
    /// The type of its elements.
    type Number: Copy;
    /// Zero.
    const ZERO: Self::Number;

    /// How fit a number is to be a pivot: 0 if it is not, and otherwise the larger the better.
    fn size(self, a: Self::Number) -> f64;

    /// Whether it is exactly zero.
    fn is_zero(self, a: Self::Number) -> bool;

    /// `1 / a`.
    fn inverse(self, a: Self::Number) -> Self::Number;

    /// `a · b`.
    fn product(self, a: Self::Number, b: Self::Number) -> Self::Number;

    /// `a - b · c`.
    fn less_product(self, a: Self::Number, b: Self::Number, c: Self::Number) -> Self::Number;

    /// Subtracts `factor · source` from `target`.
    #[inline]
    fn subtract_multiple(self, target: &mut [Self::Number], factor: Self::Number, source: &[Self::Number]) {
        target.iter_mut().zip(source).for_each(|(entry, &value)| *entry = self.less_product(*entry, factor, value));
    }

    /// `a` less the inner product of two vectors.
    #[inline]
    fn less_dot(self, a: Self::Number, left: &[Self::Number], right: &[Self::Number]) -> Self::Number {
        left.iter().zip(right).fold(a, |rest, (&b, &c)| self.less_product(rest, b, c))
    }

    /// The same for a vector with the `values` at the `places`, and a dense one.
    #[inline]
    fn less_sparse_dot(
        self,
        a: Self::Number,
        places: &[u32],
        values: &[Self::Number],
        x: &[Self::Number],
    ) -> Self::Number {
        places.iter().zip(values).fold(a, |rest, (&at, &value)| self.less_product(rest, value, x[at as usize]))
    }
}
