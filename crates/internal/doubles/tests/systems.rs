//! Each factorisation solves what it should, refuses what it should, and stops when it is told to.

use budget::{Budget, Unfinished, work};
use doubles::{Cholesky, CholeskyPlan, DenseLu, Rows, Shifted, product};
use ndarray::{Array1, Array2, array};
use vectors::largest;

/// A fixed number between -1 and 1 for each place.
fn noise(i: usize, j: usize) -> f64 {
    ((i * i * 31 + j * j * 17 + i * j * 7 + i + 1) as f64).sin()
}

fn definite(order: usize) -> Array2<f64> {
    Array2::from_shape_fn((order, order), |(i, j)| if i == j { order as f64 } else { noise(i.max(j), i.min(j)) })
}

#[test]
fn cholesky_inverts_and_solves_within_a_panel_and_across_them() {
    let budget = &Budget::unlimited();
    for order in [1, 3, 70, 600] {
        let (a, x) = (definite(order), Array1::from_shape_fn(order, |i| noise(i, 0)));
        let factor = Cholesky::new(&a, budget).unwrap().unwrap();
        let identity = product(&a, &factor.inverse(budget).unwrap().t(), budget).unwrap();
        assert!(largest(&(identity - Array2::<f64>::eye(order))) < 1e-12);
        assert!(largest(&(factor.solve(&a.dot(&x)) - x)) < 1e-12);
    }
    let factor = Cholesky::new(&array![[4.0, 2.0], [2.0, 5.0]], budget).unwrap().unwrap();
    assert!((factor.ln_determinant() - 16f64.ln()).abs() < 1e-12);
    assert!(Cholesky::new(&array![[1.0, 2.0], [2.0, 1.0]], budget).unwrap().is_none());
    assert!(Cholesky::new(&array![[f64::NAN]], budget).unwrap().is_none());
}

#[test]
fn a_breakdown_is_found_at_its_place_in_any_panel() {
    let (a, budget) = (&definite(600), &Budget::unlimited());
    let lower = Rows::from_fn(600, |i| (0..=i).map(move |j| (j, a[(i, j)])));
    let plan = CholeskyPlan::new(&lower, budget).unwrap();
    assert!(plan.breakdown(|_| 0.0, budget).unwrap().is_none());
    for place in [1, 511, 512, 599] {
        // The diagonal entry stays positive, so only the earlier columns make the pivot negative.
        let breakdown = plan.breakdown(|i| if i == place { -600.0 + 1e-9 } else { 0.0 }, budget).unwrap();
        assert_eq!(breakdown.map(|breakdown| breakdown.done), Some(place));
    }
}

#[test]
fn lu_exchanges_rows_across_panels_and_can_be_stopped_between_them() {
    let order = 600;
    let a = Array2::from_shape_fn((order, order), |(i, j)| noise(i, j) + if i + j + 1 == order { 60.0 } else { 0.0 });
    let x = Array2::from_shape_fn((order, 2), |(i, j)| noise(i, j));
    let (entries, right) = (a.as_slice().unwrap(), a.dot(&x));
    let lu = DenseLu::new(entries, order, &Budget::unlimited()).unwrap();
    let solved = lu.solve_many(right.as_slice().unwrap(), 2, &Budget::unlimited()).unwrap().unwrap();
    assert!(solved.iter().zip(&x).all(|(found, wanted)| (found - wanted).abs() < 1e-10));
    assert!(DenseLu::new(entries, order, &Budget::unlimited().with_check_limit(1)).is_err());
}

/// A tridiagonal matrix, with `width` full rows and columns after it whose diagonal is zero.
fn bordered(order: usize, width: usize, below: f64) -> Rows {
    let core = order - width;
    Rows::from_fn(order, |i| {
        let band = (i.saturating_sub(1)..core.min(i + 2)).map(|j| (j, [below, 4.0, -1.0][j + 1 - i]));
        let band = band.filter(|_| i < core);
        let full =
            (if i < core { core } else { 0 }..order).map(|j| (j, if i.min(j) < core { noise(i, j) } else { 0.0 }));
        band.chain(full).collect::<Vec<_>>()
    })
}

#[test]
fn a_dense_border_causes_no_fill() {
    let order = 3000;
    for (width, below) in [(0, -1.0), (0, -2.0), (1, -1.0), (3, -2.0)] {
        // Full factors would take a hundred times this.
        let budget = &work::allow(&Budget::unlimited(), 20_000_000);
        let matrix = bordered(order, width, below);
        let mut systems = Shifted::new(&matrix, budget).unwrap();
        for left_out in [5, order - 1] {
            let shifts: Vec<f64> =
                (0..order).map(|i| if i == left_out { f64::INFINITY } else { (i % 2) as f64 }).collect();
            let x: Vec<f64> = (0..order).map(|i| if i == left_out { 0.0 } else { noise(i, 1) }).collect();
            let right: Vec<f64> = (0..order).map(|i| matrix.row_times(i, &x) + (i % 2) as f64 * x[i]).collect();
            let solved = systems.factor(&shifts, budget).unwrap().solve(&right).unwrap();
            assert!(solved.iter().zip(&x).all(|(found, wanted)| (found - wanted).abs() < 1e-9), "{width} {below}");
        }
        assert!(budget.check().is_ok());
    }
}

#[test]
fn factors_that_would_fill_the_memory_are_refused() {
    // One column more than a border may have, each of them full.
    let order = 17_000;
    let columns = |i: usize| (0..129).chain((i >= 129).then_some(i)).map(|j| (j, 1.0));
    assert_eq!(Shifted::new(&Rows::from_fn(order, columns), &Budget::unlimited()).err(), Some(Unfinished::TooLarge));
}
