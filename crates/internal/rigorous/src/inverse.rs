//! Bounds how far the solution of a system, sparse or dense, moves with its right-hand side.
//!
//! Each function returns a β for which `Be = r` gives `max |e_j| ≤ β · max |r_i|`. A loose bound does no harm, since the caller
//! can make its residual as small as it likes. `docs/error-analysis.md` derives them.
//!
//! **Example.** `[2 -1; -1 2]` is dominant with a surplus of 1 in each row, so β = 1.

use crate::form;
use crate::system::{EPSILON, Inverse, UNDERFLOW};
use budget::{Budget, IfItFits, Stopped, Unfinished};
use doubles::{Rows, Shifted, Solver, Symmetry};
use fractions::nonzeros::Builder;
use fractions::{Nonzeros, Value, Wide};
use vectors::largest;

/// Up to this order a sparse matrix may be inverted as a dense one, if nothing else serves.
const LARGEST_INVERTED: usize = 2000;
/// The most products in `B'B`.
const MOST_PRODUCTS: usize = 1 << 25;

/// The matrix `B = RAC`, for diagonal R and C.
#[derive(Clone, Copy)]
pub struct Scaled<'a> {
    /// A.
    pub exact: &'a Nonzeros,
    /// B, with relative errors below 3 · 2^-52 and its whole diagonal. No entry is far above 1.
    pub rounded: &'a Rows,
    /// The binary exponents of R.
    pub rows: &'a [i64],
    /// Those of C.
    pub columns: &'a [i64],
}

/// For a matrix that is dominant or definite. It is then a P-matrix, and the bound holds whenever no `e_i · (Be - r)_i` is positive.
pub fn of_p_matrix(matrix: Scaled<'_>, budget: &Budget) -> Result<Option<f64>, Stopped> {
    if !(0..matrix.rows.len()).all(|i| matrix.exact.get(i, i).sgn() > 0) {
        return Ok(None);
    }
    match by_dominance(matrix.rounded, budget)? {
        None => by_definiteness(matrix, budget),
        found => Ok(found),
    }
}

/// For any matrix that is not too near a singular one.
pub fn of_any(matrix: Scaled<'_>, budget: &Budget) -> Result<Option<f64>, Stopped> {
    let (rounded, order) = (matrix.rounded, matrix.rows.len());
    if !rounded.is_dense() {
        let border = rounded.long_lines();
        let found = if border.is_empty() { of_sparse(matrix, budget)? } else { by_border(matrix, &border, budget)? };
        if found.is_some() || order > LARGEST_INVERTED {
            return Ok(found);
        }
    }
    Ok(Inverse::new(&rounded.dense(), order, 0.0, budget)?.map(|inverse| inverse.norm()))
}

fn of_sparse(matrix: Scaled<'_>, budget: &Budget) -> Result<Option<f64>, Stopped> {
    match of_p_matrix(matrix, budget)? {
        None => by_gram_matrix(matrix.rounded, budget),
        found => Ok(found),
    }
}

fn solver(matrix: &Rows, budget: &Budget) -> Result<Solver, Unfinished> {
    Shifted::with_symmetry(matrix, Symmetry::Weighted, budget)?.factor(&vec![0.0; matrix.order()], budget)
}

/// A bound on the relative error of a sum of so many products of entries.
fn rounding(terms: usize) -> f64 {
    (terms + 10) as f64 * EPSILON
}

/// The largest of some sizes, or infinity if one is NaN.
fn worst(sizes: impl IntoIterator<Item = f64>) -> f64 {
    sizes.into_iter().fold(0.0, |worst, size| if size.is_nan() { f64::INFINITY } else { worst.max(size) })
}

/// With w > 0 and `s = ⟨B⟩w > 0`, β is `max w / min s`.
fn by_dominance(matrix: &Rows, budget: &Budget) -> Result<Option<f64>, Stopped> {
    // Some row of such a matrix is dominant as it stands.
    let is_dominant =
        |i: usize| matrix.row(i).map(|(j, entry)| if i == j { entry } else { -entry.abs() }).sum::<f64>() > 0.0;
    if !(0..matrix.order()).any(is_dominant) {
        return Ok(None);
    }
    let comparison = matrix.map(|i, j, entry| if i == j { entry } else { -entry.abs() });
    let solved = solver(&comparison, budget).if_it_fits()?.and_then(|solver| solver.solve(&vec![1.0; matrix.order()]));
    let Some(w) = solved.filter(|w| w.iter().all(|&w| w > 0.0)) else { return Ok(None) };
    let widest = largest(&w);
    let has_surplus = |i: usize| {
        let terms = comparison.row(i).map(|(j, entry)| entry * w[j]);
        let error = rounding(terms.clone().count()) * terms.clone().map(f64::abs).sum::<f64>() + UNDERFLOW * widest;
        terms.sum::<f64>() - error > 0.126
    };
    Ok((0..w.len()).all(has_surplus).then_some(8.0 * widest))
}

/// With `x'Ax ≥ λ Σ a_ii x_i²`, β is `√n / λ` in the units that make the diagonal 1.
fn by_definiteness(matrix: Scaled<'_>, budget: &Budget) -> Result<Option<f64>, Stopped> {
    let Some(margin) = form::margin(matrix.exact, budget)? else { return Ok(None) };
    let order = matrix.rows.len();
    let widest = |exponents: &[i64]| {
        let unit = |i: usize| Wide::ONE / matrix.exact.get(i, i).wide().sqrt().shifted(exponents[i]);
        (0..order).map(unit).max_by(Wide::compare_sizes).unwrap_or_default()
    };
    let bound = (widest(matrix.rows) * widest(matrix.columns)).to_f64() * 1.01 * (order as f64).sqrt() / margin;
    Ok(Some(bound).filter(|bound| bound.is_normal()))
}

/// If `B'B` is still definite once its diagonal is lowered by twice its errors δ, no singular value of B is below `√δ`.
fn by_gram_matrix(matrix: &Rows, budget: &Budget) -> Result<Option<f64>, Stopped> {
    let (order, transpose) = (matrix.order(), matrix.transpose());
    if (0..order).map(|i| matrix.row(i).count().pow(2)).sum::<usize>() > MOST_PRODUCTS {
        return Ok(None);
    }
    let norm = |rows: &Rows| worst((0..order).map(|i| rows.row(i).map(|(_, entry)| entry.abs()).sum()));
    let longest = (0..order).map(|j| transpose.row(j).count()).max().unwrap_or(0);
    let error = 2.0 * rounding(longest) * norm(matrix) * norm(&transpose) + UNDERFLOW;
    let (mut gram, mut sums, mut touched) = (Builder::new(order), vec![0.0; order], Vec::new());
    for j in 0..order {
        budget.check_at(j, 256)?;
        for (i, left) in transpose.row(j) {
            for (k, right) in matrix.row(i) {
                sums[k] += left * right;
                touched.push(k);
            }
        }
        sums[j] -= 2.0 * error;
        if !(sums[j] > 0.0 && sums[j].is_finite()) {
            return Ok(None);
        }
        touched.sort_unstable();
        touched.dedup();
        for k in touched.drain(..) {
            gram.add(j, k, Value::Double(std::mem::take(&mut sums[k])));
        }
    }
    let is_definite = matches!(form::test(&gram.finish(), None, budget)?, form::Outcome::Definite);
    Ok(is_definite.then(|| 1.01 * (order as f64 / error).sqrt()))
}

/// For `B = [A C; R D]` with a narrow border. With X near `A⁻¹C`, column operations leave `[A E; R S]`, in which E is tiny.
fn by_border(matrix: Scaled<'_>, border: &[usize], budget: &Budget) -> Result<Option<f64>, Stopped> {
    let (rounded, order, width) = (matrix.rounded, matrix.rows.len(), border.len());
    let inner: Vec<usize> = (0..order).filter(|i| border.binary_search(i).is_err()).collect();
    let core = rounded.principal(&inner);
    let [rows, columns] = [matrix.rows, matrix.columns].map(|all| Vec::from_iter(inner.iter().map(|&i| all[i])));
    let scaled = Scaled { exact: &matrix.exact.principal(&inner), rounded: &core, rows: &rows, columns: &columns };
    let Some(of_core) = of_sparse(scaled, budget)? else { return Ok(None) };
    let Some(solver) = solver(&core, budget).if_it_fits()? else { return Ok(None) };

    // For each row: the sum of the sizes in E, or of the errors in S; and that of the sizes in X.
    let (mut left_over, mut spreads) = (vec![0.0; order], vec![1.0; order]);
    let mut complement = vec![0.0; width * width];
    for (at, &line) in border.iter().enumerate() {
        budget.check()?;
        let entry = |&i: &usize| rounded.row(i).find(|&(j, _)| j == line).map_or(0.0, |(_, entry)| entry);
        let Some(solved) = solver.solve(&Vec::from_iter(inner.iter().map(entry))) else { return Ok(None) };
        let mut x = vec![0.0; order];
        x[line] = 1.0;
        for (&i, value) in inner.iter().zip(solved) {
            x[i] = -value;
            spreads[i] += value.abs();
        }
        let underflow = UNDERFLOW * largest(&x);
        for i in 0..order {
            let terms = rounded.row(i).map(|(j, entry)| entry * x[j]);
            left_over[i] += rounding(terms.clone().count()) * terms.clone().map(f64::abs).sum::<f64>() + underflow;
            match border.binary_search(&i) {
                Ok(row) => complement[row * width + at] = terms.sum(),
                Err(_) => left_over[i] += terms.sum::<f64>().abs(),
            }
        }
    }
    let [in_complement, in_core] = [border, &inner].map(|rows| worst(rows.iter().map(|&i| left_over[i])));
    let Some(of_complement) = Inverse::new(&complement, width, in_complement, budget)? else { return Ok(None) };
    let of_complement = of_complement.norm();
    let inner_sizes = |&i: &usize| rounded.row(i).map(|(_, entry)| entry.abs()).sum::<f64>() + UNDERFLOW;
    let carried = of_core * (1.0 + 1.01 * of_complement * worst(border.iter().map(inner_sizes)));
    let bound = 2.1 * worst(spreads) * (carried + of_complement);
    Ok(Some(bound).filter(|bound| bound.is_finite() && carried * in_core < 0.49))
}
