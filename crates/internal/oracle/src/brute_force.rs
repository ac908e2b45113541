//! Every principal minor and every principal pivot transform, one by one.

use fractions::{Matrix, Rational, Signed};

/// The classes of a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Classes {
    pub sufficient: bool,
    pub column: bool,
    pub row: bool,
    pub p: bool,
    pub p0: bool,
    pub psd: bool,
    pub pd: bool,
}

impl Classes {
    /// Membership of the class with this name on the command line.
    pub fn named(&self, name: &str) -> bool {
        match name {
            "sufficient" => self.sufficient,
            "column" => self.column,
            "row" => self.row,
            "p" => self.p,
            "p0" => self.p0,
            "psd" => self.psd,
            _ => panic!("no class is named {name}"),
        }
    }
}

/// Classifies a small matrix. By Cottle and Guu, it is column sufficient exactly when every 2×2
/// principal submatrix of every principal pivot transform is.
pub fn classes(m: &Matrix) -> Classes {
    let n = m.order();
    let least_minor = least_minor_sign(m);
    let least_symmetric = least_minor_sign(&Matrix::from_fn(n, |i, j| &m[(i, j)] + &m[(j, i)]));
    let (mut column, mut row) = (least_minor >= 0, least_minor >= 0);
    if least_minor == 0 {
        for b in subsets(n).filter_map(|set| pivot(m, &set)) {
            for (i, j) in (0..n).filter(|&i| b[(i, i)].is_zero()).flat_map(|i| (0..n).map(move |j| (i, j))) {
                column &= !b[(i, j)].is_zero() || b[(j, i)].is_zero();
                row &= !b[(j, i)].is_zero() || b[(i, j)].is_zero();
            }
        }
    }
    let (p, p0) = (least_minor > 0, least_minor >= 0);
    Classes { sufficient: column && row, column, row, p, p0, psd: least_symmetric >= 0, pd: least_symmetric > 0 }
}

fn least_minor_sign(m: &Matrix) -> i8 {
    let mut least = 1;
    for set in subsets(m.order()) {
        least = least.min(determinant(&m.principal(&set)).sgn());
        if least < 0 {
            break;
        }
    }
    least
}

/// Every subset of `0..n`.
pub fn subsets(n: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..1u32 << n).map(move |mask| (0..n).filter(|i| mask >> i & 1 == 1).collect())
}

/// The determinant, by Gaussian elimination.
pub fn determinant(m: &Matrix) -> Rational {
    let mut rows: Vec<Vec<Rational>> = m.view().rows().into_iter().map(|row| row.to_vec()).collect();
    gauss_jordan(&mut rows)
}

/// The principal pivot transform on `set`, or `None` when its block is singular.
pub fn pivot(m: &Matrix, set: &[usize]) -> Option<Matrix> {
    // Solve y - Mx = 0 for the variables that become basic.
    let n = m.order();
    let coefficient =
        |i: usize, j: usize, of_x: bool| if of_x { -&m[(i, j)] } else { Rational::from(u8::from(i == j)) };
    let equation = |i| (0..2 * n).map(|j| coefficient(i, j % n, set.contains(&(j % n)) == (j < n))).collect();
    let mut rows: Vec<Vec<Rational>> = (0..n).map(equation).collect();
    (!gauss_jordan(&mut rows).is_zero()).then(|| Matrix::from_fn(n, |i, j| -&rows[i][n + j]))
}

/// Reduces the leading square block to the identity, and returns its determinant.
fn gauss_jordan(rows: &mut [Vec<Rational>]) -> Rational {
    let mut determinant = Rational::ONE;
    for k in 0..rows.len() {
        let Some(chosen) = (k..rows.len()).find(|&i| !rows[i][k].is_zero()) else { return Rational::ZERO };
        rows.swap(k, chosen);
        let pivot = rows[k][k].clone();
        determinant *= if chosen == k { pivot.clone() } else { -&pivot };
        let pivot_row: Vec<Rational> = rows[k].iter().map(|entry| entry / &pivot).collect();
        for row in rows.iter_mut().filter(|row| !row[k].is_zero()) {
            let factor = row[k].clone();
            for (entry, above) in row.iter_mut().zip(&pivot_row).filter(|(_, above)| !above.is_zero()) {
                *entry -= &factor * above;
            }
        }
        rows[k] = pivot_row;
    }
    determinant
}
