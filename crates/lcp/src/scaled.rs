//! A problem in normal form and in doubles, with its rows and columns scaled by powers of two.

use crate::balance::{Balance, Balanced};
use crate::layout::Layout;
use crate::problem::Problem;
use doubles::Rows;
use fractions::{Budget, Rational, Stopped, Wide, nonzeros_of};

/// `RMC` and `Rq`, for diagonal R and C. A solution of theirs is `C⁻¹u`.
pub(crate) struct Scaled {
    /// The matrix without the multipliers of caps, whose entries are scaled to stay 1 and -1.
    pub(crate) core: Rows,
    /// Beside the caps, its largest entry is about 1.
    pub(crate) q: Vec<f64>,
    /// The exponents of R.
    pub(crate) rows: Vec<i64>,
    /// The exponents of C.
    pub(crate) columns: Vec<i64>,
    pub(crate) layout: Layout,
}

impl Scaled {
    pub(crate) fn new(problem: &Problem<'_>, balance: Balance, budget: &Budget) -> Result<Self, Stopped> {
        let Balanced { m: core, mut rows, mut columns } = Balanced::new(nonzeros_of(&problem.core()), balance, budget)?;
        for &i in &problem.layout.capped {
            rows.push(-columns[i]);
            columns.push(-rows[i]);
        }
        let q: Vec<Wide> = problem.q.iter().zip(&rows).map(|(q, &exponent)| Wide::from(q).shifted(exponent)).collect();
        let sizes = q[..core.order()].iter().filter(|entry| !entry.is_zero()).map(|entry| entry.exponent());
        let size = sizes.max().unwrap_or(0);
        rows.iter_mut().for_each(|exponent| *exponent -= size);
        columns.iter_mut().for_each(|exponent| *exponent += size);
        let q = q.iter().map(|entry| entry.shifted(-size).to_f64()).collect();
        Ok(Self { core, q, rows, columns, layout: problem.layout.clone() })
    }

    pub(crate) fn order(&self) -> usize {
        self.q.len()
    }

    /// Each capped index with its multiplier.
    pub(crate) fn caps(&self) -> impl Iterator<Item = (usize, usize)> {
        self.layout.caps(self.order())
    }

    pub(crate) fn times(&self, x: &[f64]) -> Vec<f64> {
        let core = &x[..self.core.order()];
        let mut image: Vec<f64> = (0..core.len()).map(|i| self.core.row_times(i, core)).collect();
        for (i, multiplier) in self.caps() {
            image[i] += x[multiplier];
            image.push(-x[i]);
        }
        image
    }

    /// Each row of the whole matrix, with its entry of q at the end.
    pub(crate) fn dense_rows(&self) -> Vec<Vec<f64>> {
        let order = self.order();
        let mut rows: Vec<Vec<f64>> = self.q.iter().map(|&q| [vec![0.0; order], vec![q]].concat()).collect();
        for i in 0..self.core.order() {
            for (j, entry) in self.core.row(i) {
                rows[i][j] = entry;
            }
        }
        for (i, multiplier) in self.caps() {
            (rows[i][multiplier], rows[multiplier][i]) = (1.0, -1.0);
        }
        rows
    }

    /// The original `u_i` for a scaled one, which is taken as zero if it is negative and may not be.
    pub(crate) fn unscaled(&self, i: usize, u: f64) -> Wide {
        Wide::new(if self.layout.is_free(i) { u } else { u.max(0.0) }, self.columns[i])
    }

    /// The same to so many bits.
    pub(crate) fn original(&self, i: usize, u: f64, bits: u32) -> Rational {
        self.unscaled(i, u).round(bits)
    }

    /// By how much the scaled u misses a solution.
    pub(crate) fn miss(&self, u: &[f64]) -> f64 {
        let u: Vec<f64> = (0..u.len()).map(|i| if self.layout.is_free(i) { u[i] } else { u[i].max(0.0) }).collect();
        let mut worst: f64 = 0.0;
        for (i, image) in self.times(&u).into_iter().enumerate() {
            // In a large point, a small slack may be all rounding.
            let terms = if i < self.core.order() { self.core.row(i).map(|(j, m)| (m * u[j]).abs()).sum() } else { 0.0 };
            let (slack, doubt) = (image + self.q[i], f64::EPSILON * terms);
            let own = if self.layout.is_free(i) { f64::INFINITY } else { u[i] };
            worst = worst.max(own.min(slack - doubt).abs()).max(own.min(slack + doubt).abs());
        }
        worst
    }
}
