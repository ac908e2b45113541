//! Frictional contact between rigid bodies, as the LCP of Stewart and Trinkle's time step.
//!
//! A contact has eight indices: its normal force, six friction forces in opposite pairs, and a multiplier λ.
//! With the Jacobian J, the matrix is `[JJ'/mass, (0; E); (μI, -E'), 0] + εI`, where E sums each contact's friction.
//! Only μ keeps it from being positive definite.

use fractions::number::ratio;
use fractions::{Matrix, Random, Rational};

type Vector = [f64; 3];

const FRICTIONS: usize = 6;
/// The Jacobian is rounded to multiples of one over this.
const GRID: f64 = 10_000.0;
const MASS: i64 = 10;

fn cross(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|k| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])
}

fn unit(a: Vector) -> Vector {
    let length = a.iter().map(|entry| entry * entry).sum::<f64>().sqrt();
    a.map(|entry| entry / length)
}

/// A matrix of order `8 · contacts`, for a chain of bodies with three contacts each, the first on the ground.
pub fn contact(seed: u64, contacts: usize, friction: &Rational, regularisation: &Rational) -> Matrix {
    let (random, bodies) = (&mut Random::new(seed), contacts.div_ceil(3));
    let mut point = || [0; 3].map(|_| 2.0 * random.unit() - 1.0);
    let (mut normals, mut frictions) = (Vec::new(), Vec::new());
    for body in (0..contacts).map(|contact| contact / 3) {
        let (normal, arms) = (unit(point()), [point(), point()]);
        let along = unit(cross(normal, point()));
        let across = cross(normal, along);
        let jacobian_row = |direction: Vector| {
            let mut row = vec![0; 6 * bodies];
            for ((body, sign), arm) in [(Some(body), 1.0), (body.checked_sub(1), -1.0)].into_iter().zip(arms) {
                let Some(body) = body else { continue };
                for (k, entry) in direction.into_iter().chain(cross(arm, direction)).enumerate() {
                    row[6 * body + k] = (sign * entry * GRID).round() as i64;
                }
            }
            row
        };
        normals.push(jacobian_row(normal));
        for (cosine, sine) in [(1.0, 0.0), (0.5, 0.75f64.sqrt()), (-0.5, 0.75f64.sqrt())] {
            let row = jacobian_row([0, 1, 2].map(|k| cosine * along[k] + sine * across[k]));
            frictions.extend([row.iter().map(|entry| -entry).collect(), row]);
        }
    }
    let jacobian = [normals, frictions].concat();
    let forces = jacobian.len();
    let is_friction_of =
        |i: usize, multiplier: usize| i >= contacts && (i - contacts) / FRICTIONS == multiplier - forces;
    Matrix::from_fn(forces + contacts, |i, j| {
        let entry = match (i < forces, j < forces) {
            (true, true) => {
                let product: i64 = jacobian[i].iter().zip(&jacobian[j]).map(|(a, b)| a * b).sum();
                ratio(product, MASS * (GRID * GRID) as i64)
            }
            (true, false) => Rational::from(u8::from(is_friction_of(i, j))),
            (false, true) if j == i - forces => friction.clone(),
            (false, true) => -Rational::from(u8::from(is_friction_of(j, i))),
            (false, false) => Rational::ZERO,
        };
        if i == j { entry + regularisation } else { entry }
    })
}
