//! Väliaho's classification of 2×2 matrices, and their handicap.

use fractions::number::square_root_bounds;
use fractions::{Matrix, Rational, Signed};
use std::fmt;

/// The matrix `[a b; c d]`.
#[derive(Clone, Copy, Debug)]
pub struct TwoByTwo<'a> {
    a: &'a Rational,
    b: &'a Rational,
    c: &'a Rational,
    d: &'a Rational,
}

impl<'a> TwoByTwo<'a> {
    /// The principal submatrix on the indices `i` and `j`.
    pub fn of(matrix: &'a Matrix, i: usize, j: usize) -> Self {
        Self { a: &matrix[(i, i)], b: &matrix[(i, j)], c: &matrix[(j, i)], d: &matrix[(j, j)] }
    }

    pub(crate) fn determinant_sign(&self) -> i8 {
        let (main, cross) = (self.a.sgn() * self.d.sgn(), self.b.sgn() * self.c.sgn());
        if main != cross || main == 0 {
            return (main - cross).signum();
        }
        // Unreduced products spare the greatest common divisors.
        (self.a.as_relaxed() * self.d.as_relaxed()).cmp(&(self.b.as_relaxed() * self.c.as_relaxed())) as i8
    }

    fn least_diagonal_sign(&self) -> i8 {
        self.a.sgn().min(self.d.sgn())
    }

    /// Whether every principal minor is positive.
    pub fn is_p(&self) -> bool {
        self.least_diagonal_sign() > 0 && self.determinant_sign() > 0
    }

    /// Whether the matrix is positive semidefinite.
    pub fn is_psd(&self) -> bool {
        self.least_diagonal_sign() >= 0 && (self.b + self.c).sqr() <= self.a * self.d * Rational::from(4)
    }

    /// Whether the matrix is sufficient.
    pub fn is_sufficient(&self) -> bool {
        match self.least_diagonal_sign() {
            1 => self.determinant_sign() >= 0,
            0 => self.b.sgn() == -self.c.sgn(),
            _ => false,
        }
    }

    /// The handicap, or `None` when the matrix is not sufficient.
    pub fn handicap(&self) -> Option<ClosedForm> {
        if self.is_psd() {
            return Some(ClosedForm { square: Rational::ONE, main: Rational::ZERO, determinant: Rational::ONE });
        }
        // Where ad or the determinant is zero, this is the paper's max(|b/c|, |c/b|).
        let main = self.a * self.d;
        self.is_sufficient().then(|| ClosedForm {
            square: self.b.sqr().max(self.c.sqr()),
            determinant: &main - self.b * self.c,
            main,
        })
    }
}

/// The handicap κ of a 2×2 matrix, where `1 + 4κ = max(b², c²) / (√(ad) + √(ad - bc))²`.
#[derive(Clone, Debug)]
pub struct ClosedForm {
    square: Rational,
    main: Rational,
    determinant: Rational,
}

impl ClosedForm {
    /// Fractions below and above κ. They are equal when κ is rational, and otherwise put `1 + 4κ`
    /// within a factor `1 + 2^-bits`.
    pub fn bounds(&self, bits: usize) -> (Rational, Rational) {
        let (low, high) = square_root_bounds(&(&self.main * &self.determinant), bits);
        let kappa = |root: Rational| {
            let theta = &self.square / (&self.main + &self.determinant + root * Rational::from(2));
            ((theta - Rational::ONE) / Rational::from(4)).max(Rational::ZERO)
        };
        (kappa(high), kappa(low))
    }
}

/// The exact value: a fraction, or an expression with square roots.
impl fmt::Display for ClosedForm {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.bounds(64) {
            (low, high) if low == high => low.fmt(out),
            _ => write!(out, "(({})/(sqrt({}) + sqrt({}))^2 - 1)/4", self.square, self.main, self.determinant),
        }
    }
}
