//! Seeded matrices that lie on and around the borders of the classes.

use crate::{classes, pivot};
use fractions::number::{power_of_two, ratio};
use fractions::{Integer, Matrix, Random, Rational};

/// A matrix of order 1 to `largest`, most often with zero minors. Some have huge, tiny or nearly
/// cancelling entries.
pub fn sample(seed: u64, largest: usize) -> Matrix {
    let random = &mut Random::new(seed);
    let n = (1 + random.below(largest)).max(1 + random.below(largest));
    let mut m = structured(random, n);
    for _ in 0..random.below(3) {
        let set: Vec<usize> = (0..n).filter(|_| random.chance(30)).collect();
        m = pivot(&m, &set).unwrap_or(m);
    }
    let (i, j) = (random.below(n), random.below(n));
    match random.below(10) {
        0 => m[(i, j)] += Rational::from(random.sign()),
        1 => m[(i, j)] = Rational::ZERO,
        2 => m[(i, j)] += Rational::from(random.sign()) * power_of_two(-random.between(30, 130)),
        3 => {
            let tiny = power_of_two(-random.between(30, 70));
            (0..n).for_each(|k| m[(k, k)] += &tiny);
        }
        _ => {}
    }
    let spread = if random.chance(2) { 400 } else { [0, 0, 0, 0, 0, 3, 3, 30][random.below(8)] };
    let factor = |random: &mut Random| {
        let power = Rational::from(Integer::from(10).pow(random.below(spread + 1)));
        ratio(random.between(1, 3), 1) * if random.chance(50) { power } else { Rational::ONE / power }
    };
    let factors: Vec<_> = (0..n).map(|_| (factor(random), factor(random))).collect();
    let order = random.permutation(n);
    Matrix::from_fn(n, |i, j| &factors[i].0 * &m[(order[i], order[j])] * &factors[j].1)
}

/// The first sufficient one of the samples that `seed` stands for.
pub fn sufficient_sample(seed: u64, largest: usize) -> Matrix {
    let mut candidates = (0..).map(|attempt| sample(seed << 16 | attempt, largest));
    candidates.find(|m| classes(m).sufficient).expect("many samples are sufficient")
}

/// Random entries in -10..10, plus `shift` on the diagonal.
pub fn shifted(seed: u64, n: usize, shift: i64) -> Matrix {
    let mut random = Random::new(seed);
    Matrix::from_fn(n, |i, j| random.between(-10, 10) + if i == j { shift } else { 0 })
}

/// `[0 A; -B 0]` for totally positive A and B of order `half`. It is sufficient, and every pivot is at a zero.
pub fn bipartite(seed: u64, half: usize) -> Matrix {
    let random = &mut Random::new(seed);
    // A product of positive bidiagonal factors, as many as there are entries off the diagonal.
    let [a, b] = [0; 2].map(|_| {
        let mut product = Matrix::from_fn(half, |i, j| u8::from(i == j));
        for i in (1..half).flat_map(|first| (1..=first).rev()) {
            let factors = [0; 2].map(|_| Rational::from(random.between(1, 2)));
            for j in 0..half {
                product[(i, j)] = &product[(i, j)] + &factors[0] * &product[(i - 1, j)];
            }
            for j in 0..half {
                product[(j, i)] = &product[(j, i)] + &factors[1] * &product[(j, i - 1)];
            }
        }
        product
    });
    Matrix::from_fn(2 * half, |i, j| match (i < half, j < half) {
        (true, false) => a[(i, j - half)].clone(),
        (false, true) => -&b[(i - half, j)],
        _ => Rational::ZERO,
    })
}

fn structured(random: &mut Random, n: usize) -> Matrix {
    let density = [25, 50, 100][random.below(3)];
    let entry =
        move |random: &mut Random, size: i64| if random.chance(density) { random.between(-size, size) } else { 0 };
    match random.below(if n > 2 { 10 } else { 6 }) {
        0 => Matrix::from_fn(n, |i, j| if i == j { random.between(0, 3) } else { entry(random, 2) }),
        1 => Matrix::from_fn(n, |i, j| {
            if i == j {
                random.between(0, 4).min(2)
            } else if i > j {
                entry(random, 3)
            } else {
                0
            }
        }),
        2 => Matrix::from_fn(n, |i, j| if i == j { random.between(2, 3 + n as i64) } else { entry(random, 4) }),
        3 | 4 => {
            let rank = random.below(n + 1);
            let (g, k) = (Matrix::from_fn(n, |_, _| entry(random, 2)), Matrix::from_fn(n, |_, _| entry(random, 1)));
            Matrix::from_fn(n, |i, j| (0..rank).fold(&k[(i, j)] - &k[(j, i)], |sum, c| sum + &g[(i, c)] * &g[(j, c)]))
        }
        5 => {
            let a = Matrix::from_fn(n, |_, _| entry(random, 2));
            let half = n / 2;
            Matrix::from_fn(n, |i, j| match (i < half, j < half) {
                (true, false) => a[(i, j)].clone(),
                (false, true) => -&a[(j, i)] * Rational::from(random.between(1, 2)),
                _ => Rational::ZERO,
            })
        }
        6 => {
            let diagonal = random.between(0, 1);
            Matrix::from_fn(n, |i, j| {
                if i == j {
                    diagonal
                } else if (i + 1) % n == j {
                    random.between(1, 2)
                } else {
                    0
                }
            })
        }
        7 => {
            let mut from: Vec<usize> = (0..n - 1).collect();
            from.push(random.below(n - 1));
            structured(random, n - 1).principal(&from)
        }
        _ => joined(random, n),
    }
}

/// Two blocks, with a pair of entries or a triangular part between them.
fn joined(random: &mut Random, n: usize) -> Matrix {
    let cut = 1 + random.below(n - 1);
    let (first, second) = (structured(random, cut), structured(random, n - cut));
    let triangular = random.chance(30);
    let mut m = Matrix::from_fn(n, |i, j| match (i < cut, j < cut) {
        (true, true) => first[(i, j)].clone(),
        (false, false) => second[(i - cut, j - cut)].clone(),
        (false, true) if triangular => random.between(-4, 4).into(),
        _ => Rational::ZERO,
    });
    if !triangular {
        let (i, j) = (random.below(cut), cut + random.below(n - cut));
        m[(i, j)] = random.between(1, 3).into();
        m[(j, i)] = random.between(-5, 1).into();
    }
    m
}

/// A random matrix of integers whose rows have the slack 1, or 0 if it `is_balanced`. Its graph has a cycle through all indices.
pub fn dominant(random: &mut Random, order: usize, is_balanced: bool) -> Matrix {
    let mut entry = |i: usize, j: usize| match j {
        _ if i == j => 0,
        _ if (i + 1) % order == j => random.sign() * random.between(1, 9),
        _ => random.between(-3, 3) * random.between(0, 1),
    };
    let rows: Vec<Vec<i64>> = (0..order).map(|i| (0..order).map(|j| entry(i, j)).collect()).collect();
    let size = |i: usize| rows[i].iter().map(|entry| entry.abs()).sum::<i64>() + i64::from(!is_balanced);
    Matrix::from_fn(order, |i, j| if i == j { size(i) } else { rows[i][j] })
}

/// A matrix M, and an X for which X and `MX` are strictly dominant.
pub fn hidden_dominant(random: &mut Random, order: usize) -> (Matrix, Matrix) {
    let (x, image) = (dominant(random, order, false), dominant(random, order, false));
    let inverse =
        x.pivot(&Vec::from_iter(0..order), &fractions::Budget::unlimited()).ok().flatten().expect("X is regular");
    let entry = |i: usize, j: usize| fractions::number::sum((0..order).map(|k| &image[(i, k)] * &inverse[(k, j)]));
    (Matrix::from_fn(order, entry), x)
}

/// A product of bidiagonal matrices with small entries that are not negative, and a positive diagonal.
pub fn totally_nonnegative(random: &mut Random, order: usize) -> Matrix {
    let mut m = Matrix::from_fn(order, |i, j| if i == j { random.between(1, 9) } else { 0 });
    for round in 0..2 * order {
        for i in 1..order {
            let factor = fractions::Rational::from(random.between(i64::from(round < 2), 2));
            let (to, from) = if round % 2 == 0 { (i, i - 1) } else { (i - 1, i) };
            for j in 0..order {
                m[(to, j)] = &m[(to, j)] + &factor * &m[(from, j)];
            }
        }
    }
    m
}
