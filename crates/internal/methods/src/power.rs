//! The power method for a map that is monotone and homogeneous, such as a nonnegative matrix.
//!
//! A positive u with `map(u) < u` shows that its radius is below 1, and any `v ≥ 0` with `map(v) ≥ v` that it is not.

use budget::{Meter, Stopped, Work};
use vectors::largest;

/// The share of u that each sweep keeps, without which a periodic map would never settle.
const DAMPING: f64 = 0.1;
/// Entries this far below the largest are left out of an obstacle.
const NEGLIGIBLE: f64 = 1e-3;
/// Entries are kept far above underflow.
const SMALLEST: f64 = 1e-270;

/// How far the method has got.
pub(crate) enum Radius {
    /// The current u shrinks in every entry.
    Below,
    /// This vector grows wherever it is not zero.
    Above(Vec<f64>),
    Open,
}

/// Improves `u` by `sweeps` sweeps, each of which takes this much `work`.
pub(crate) async fn iterate(
    map: impl Fn(&[f64]) -> Vec<f64>,
    u: &mut [f64],
    sweeps: usize,
    work: Work,
    meter: &Meter,
) -> Result<Radius, Stopped> {
    for _ in 0..sweeps {
        meter.step(work).await?;
        map(u).iter().zip(u.iter_mut()).for_each(|(image, entry)| *entry = image + DAMPING * *entry);
        let top = largest(&*u);
        u.iter_mut().for_each(|entry| *entry = (*entry / top).max(SMALLEST));
    }
    let mut image = map(u);
    if image.iter().zip(u.iter()).all(|(image, entry)| image < entry) {
        return Ok(Radius::Below);
    }
    let mut v = u.to_vec();
    for _ in 0..4 {
        v.iter_mut()
            .zip(&image)
            .filter(|(entry, image)| **entry < NEGLIGIBLE || **image <= **entry)
            .for_each(|(entry, _)| *entry = 0.0);
        image = map(&v);
        if largest(&v) > 0.0
            && image.iter().zip(&v).all(|(&image, &entry)| entry == 0.0 || image > entry * (1.0 + 1e-9))
        {
            return Ok(Radius::Above(v));
        }
    }
    Ok(Radius::Open)
}
