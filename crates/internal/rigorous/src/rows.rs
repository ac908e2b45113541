//! One step of Gaussian elimination on a row of middles and radii. `docs/error-analysis.md` derives the bounds.

/// Twice the unit roundoff.
pub(crate) const EPSILON: f64 = f64::EPSILON;
/// The least radius of a nonzero multiplier. Its square is a normal number that outweighs any underflow.
pub(crate) const FLOOR: f64 = 1e-120;
/// Makes up for the rounding in the radii themselves.
pub(crate) const INFLATION: f64 = 1.0 + 16.0 * EPSILON;

/// A number within `radius` of `middle`. If both are 0, it is exactly zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ball {
    pub(crate) middle: f64,
    pub(crate) radius: f64,
}

impl Ball {
    /// Holds an exact number that was rounded to `middle`.
    pub(crate) fn around(middle: f64, is_zero: bool) -> Self {
        Self { middle, radius: if is_zero { 0.0 } else { 2.0 * EPSILON * middle.abs() + FLOOR * FLOOR } }
    }

    #[inline(always)]
    pub(crate) fn is_zero(self) -> bool {
        (self.middle == 0.0) & (self.radius == 0.0)
    }

    /// Whether it is far enough from zero, and from overflow, to divide by.
    #[inline(always)]
    pub(crate) fn is_safe_pivot(self) -> bool {
        let size = self.middle.abs();
        size > 2.0 * self.radius && size > FLOOR && size < 1.0 / FLOOR
    }

    /// The quotient by a safe `pivot`.
    #[inline(always)]
    pub(crate) fn over(self, pivot: Self) -> Self {
        let middle = self.middle / pivot.middle;
        let spread = (self.radius + middle.abs() * pivot.radius) / (pivot.middle.abs() - pivot.radius);
        Self { middle, radius: spread + 2.0 * EPSILON * middle.abs() + FLOOR }
    }

    /// This less `factor · above`, where `factor` comes from [`Ball::over`].
    #[inline(always)]
    pub(crate) fn less(self, factor: Self, above: Self) -> Self {
        let middle = self.middle - factor.middle * above.middle;
        let above_radius = if above.is_zero() { 0.0 } else { above.radius + FLOOR };
        let radius = self.radius
            + factor.radius * above.middle.abs()
            + (factor.middle.abs() + factor.radius) * above_radius
            + EPSILON * middle.abs();
        Self { middle, radius: radius * INFLATION }
    }
}

/// The middles and the radii of a row.
pub(crate) type Row<'a> = (&'a [f64], &'a [f64]);

/// Writes `row - factor · above` to `out`.
#[inline(always)]
pub(crate) fn subtract(out: (&mut [f64], &mut [f64]), row: Row<'_>, factor: Ball, above: Row<'_>) {
    let length = out.0.len();
    let (radii, row, above) =
        (&mut out.1[..length], (&row.0[..length], &row.1[..length]), (&above.0[..length], &above.1[..length]));
    for j in 0..length {
        let entry = Ball { middle: row.0[j], radius: row.1[j] };
        let result = entry.less(factor, Ball { middle: above.0[j], radius: above.1[j] });
        (out.0[j], radii[j]) = (result.middle, result.radius);
    }
}
