//! Whichever back end is built solves what it should and refuses what it should.

use dense::Cholesky;
use ndarray::{Array2, array};

fn is_small<'a>(entries: impl IntoIterator<Item = &'a f64>) -> bool {
    entries.into_iter().all(|entry| entry.abs() < 1e-12)
}

#[test]
fn cholesky_inverts_and_solves() {
    let a = array![[4.0, 2.0, 0.0], [2.0, 5.0, 1.0], [0.0, 1.0, 3.0]];
    let factor = Cholesky::new(&a).unwrap();
    assert!(is_small(&(a.dot(&factor.inverse()) - Array2::<f64>::eye(3))));
    assert!(is_small(&(factor.solve(&array![8.0, 15.0, 11.0]) - array![1.0, 2.0, 3.0])));
    assert!(is_small(&[factor.ln_determinant() - 44f64.ln()]));
    assert!(Cholesky::new(&array![[1.0, 2.0], [2.0, 1.0]]).is_none());
    assert!(Cholesky::new(&array![[f64::NAN]]).is_none());
}

#[test]
fn the_least_eigenpair_is_one() {
    let a = array![[1.0, 3.0, 0.5], [3.0, 2.0, 1.0], [0.5, 1.0, 4.0]];
    let (value, vector) = dense::least_eigenpair(&a).unwrap();
    assert!(value < 0.0 && is_small(&(a.dot(&vector) - value * &vector)));
}
