//! Encloses the solution of a dense linear system, entry by entry.
//!
//! **Idea and source.** For any R, the solution of `Be = r` has `e = Rr + (I - RB)e`. If R is near the inverse, the second term is
//! a small share of e (Krawczyk). The residual r comes from sums that carry their rounding errors along (Ogita, Rump and Oishi).
//!
//! **Example.** For B = 3 and R = 0.33, `I - RB` is 0.01. So r = 1 gives an e within 0.0034 of 0.33.

use budget::{Budget, Stopped};
use doubles::DenseLu;
use fractions::{Value, Wide};
use vectors::{dot, sum_of_sizes};

/// Twice the unit roundoff.
pub(crate) const EPSILON: f64 = f64::EPSILON;
/// Far above all that underflow can lose among numbers of moderate size.
pub(crate) const UNDERFLOW: f64 = 1e-200;
/// No factor in an accurate sum, and no row of an inverse, is larger.
const MODERATE: f64 = 1e40;

/// A number within `radius` of `middle`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Near {
    /// It may be infinite or NaN, and the radius then is too.
    pub middle: f64,
    /// Not negative.
    pub radius: f64,
}

/// An exact number as the sum of two doubles, with a relative error below 2^-100, apart from underflow.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pair {
    /// The number, with a relative error below 3 · 2^-52.
    pub high: f64,
    low: f64,
}

impl Pair {
    /// `value · 2^shift`, if that is not too large for [`accurate_sum`].
    #[inline]
    pub fn new(value: Value<'_>, shift: i64) -> Option<Self> {
        let pair = match value.as_double() {
            Some(double) => Self::from(Value::Double(double).wide().shifted(shift).to_f64()),
            None => {
                let low = Wide::from(&(value.exact() - value.wide().round(53)));
                Self { high: value.wide().shifted(shift).to_f64(), low: low.shifted(shift).to_f64() }
            }
        };
        (pair.high.abs() < MODERATE).then_some(pair)
    }
}

impl From<f64> for Pair {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

/// The sum of the products, as if in twice the precision.
#[inline(always)]
pub fn accurate_sum(products: impl Iterator<Item = (Pair, Pair)>) -> Near {
    let (mut sum, mut lost, mut sizes, mut count) = (0.0, 0.0, 0.0, 8.0);
    for (a, b) in products {
        let product = a.high * b.high;
        let next = sum + product;
        let added = next - sum;
        let lost_in_sum = (sum - (next - added)) + (product - added);
        lost += lost_in_sum + a.high.mul_add(b.high, -product) + (a.high * b.low + a.low * b.high);
        sum = next;
        sizes += if a.high.abs().max(b.high.abs()) < MODERATE { product.abs() } else { f64::INFINITY };
        count += 1.0;
    }
    let middle = sum + lost;
    Near { middle, radius: EPSILON * middle.abs() + 4.0 * (count * EPSILON) * (count * EPSILON) * sizes + UNDERFLOW }
}

/// An approximate inverse R, which is proved to be near enough.
pub struct Inverse {
    entries: Vec<f64>,
    /// Bounds on the sums of sizes in each row of `I - RB`. All are below a half.
    defects: Vec<f64>,
}

impl Inverse {
    /// For every B that is within `error`, in the sum of sizes of each row, of a matrix that these entries give to 3 · 2^-52.
    pub fn new(rows: &[f64], order: usize, error: f64, budget: &Budget) -> Result<Option<Self>, Stopped> {
        if order == 0 {
            return Ok(Some(Self { entries: Vec::new(), defects: Vec::new() }));
        }
        let Some(entries) = DenseLu::new(rows, order, budget)?.inverse(budget)? else { return Ok(None) };
        let mut product = vec![0.0; order * order];
        doubles::add_product(&mut product, &entries, rows, order, budget)?;
        let doubt = |row| 2.0 * ((order + 4) as f64 * EPSILON * sum_of_sizes(row) + error) + UNDERFLOW;
        let doubts: Vec<f64> = rows.chunks_exact(order).map(doubt).collect();
        let mut defects = Vec::with_capacity(order);
        for (i, (row, own)) in product.chunks_exact_mut(order).zip(entries.chunks_exact(order)).enumerate() {
            row[i] -= 1.0;
            let defect = 1.01 * sum_of_sizes(row) + sizes_times(own, &doubts) + UNDERFLOW;
            if !(defect < 0.5 && sum_of_sizes(own) < MODERATE) {
                return Ok(None);
            }
            defects.push(defect);
        }
        Ok(Some(Self { entries, defects }))
    }

    /// The rows of R.
    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.entries.chunks_exact(self.defects.len().max(1))
    }

    /// A bound on the sum of sizes in each row of `B⁻¹`.
    pub fn norm(&self) -> f64 {
        2.1 * self.rows().map(sum_of_sizes).fold(0.0, f64::max)
    }

    /// `x - B⁻¹r`, for any r within the `residuals`.
    pub fn corrected(&self, x: &[f64], residuals: &[Near]) -> Vec<Near> {
        let rounding = (x.len() + 2) as f64 * EPSILON;
        let middles: Vec<f64> = residuals.iter().map(|r| r.middle).collect();
        let radii: Vec<f64> = residuals.iter().map(|r| r.radius + rounding * r.middle.abs()).collect();
        let step = |row: &[f64]| Near { middle: dot(row, &middles), radius: sizes_times(row, &radii) };
        let mut steps: Vec<Near> = self.rows().map(step).collect();
        // A sum, unlike a maximum, keeps a NaN.
        let largest = 2.0 * steps.iter().map(|step| step.middle.abs() + step.radius).sum::<f64>();
        for ((step, x), defect) in steps.iter_mut().zip(x).zip(&self.defects) {
            let middle = x - step.middle;
            *step =
                Near { middle, radius: 1.01 * (step.radius + defect * largest) + EPSILON * middle.abs() + UNDERFLOW };
        }
        steps
    }
}

/// `q + Mu`, from the columns of M that u reaches. All of them are given to 3 · 2^-52, and are of moderate size.
#[inline(always)]
pub fn slacks<'a>(q: &[f64], terms: impl Iterator<Item = (&'a [f64], Near)>) -> Vec<Near> {
    let rounding = (q.len() + 8) as f64 * EPSILON;
    let mut middles = q.to_vec();
    let mut radii: Vec<f64> = q.iter().map(|q| rounding * q.abs() + UNDERFLOW).collect();
    for (column, u) in terms {
        let doubt = rounding * u.middle.abs() + u.radius;
        for ((middle, radius), entry) in middles.iter_mut().zip(&mut radii).zip(column) {
            *middle += entry * u.middle;
            *radius += (entry.abs() + UNDERFLOW) * doubt;
        }
    }
    middles.into_iter().zip(radii).map(|(middle, radius)| Near { middle, radius: 1.01 * radius }).collect()
}

fn sizes_times(row: &[f64], factors: &[f64]) -> f64 {
    row.iter().zip(factors).map(|(entry, factor)| entry.abs() * factor).sum()
}
