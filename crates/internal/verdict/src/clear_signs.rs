//! The signs of the products `x_i (Mx)_i`, from doubles where rounding cannot have changed them, and otherwise exactly.
//!
//! `docs/error-analysis.md` derives the bound.

use budget::work;
use fractions::number::{dot, primitive};
use fractions::{Budget, Integer, Nonzeros, Rational, Signed, Stopped, Value};

/// Far above all that underflow can lose in a row.
const UNDERFLOW: f64 = 1e-300;

/// Whether the products are nowhere positive and somewhere negative. `None` unless the matrix and x are doubles.
pub(crate) fn reverses(matrix: &Nonzeros, x: &[Rational], budget: &Budget) -> Result<Option<bool>, Stopped> {
    let rounded = x.iter().map(|entry| Value::Fraction(entry).as_double()).collect::<Option<Vec<f64>>>();
    let Some(rounded) = rounded else { return Ok(None) };
    let mut integers = None;
    let mut is_negative = false;
    for i in (0..x.len()).filter(|&i| rounded[i] != 0.0) {
        let Some((columns, values)) = matrix.double_row(i) else { return Ok(None) };
        work::spend(budget, work::of(values.len(), 1))?;
        let terms = columns.iter().zip(values).map(|(&j, value)| value * rounded[j as usize]);
        let sign = match sign_of_sum(terms) {
            Some(sign) => sign,
            None => exact_sign(matrix, i, integers.get_or_insert_with(|| primitive(x).1)),
        };
        match sign * x[i].sgn() {
            1 => return Ok(Some(false)),
            product => is_negative |= product < 0,
        }
    }
    Ok(Some(is_negative))
}

/// Each term is the rounded product of two doubles.
fn sign_of_sum(terms: impl ExactSizeIterator<Item = f64>) -> Option<i8> {
    let count = terms.len();
    let (mut sum, mut size) = (0.0, 0.0);
    for term in terms {
        sum += term;
        size += term.abs();
    }
    // After an overflow the error is infinite or NaN, and the comparison fails.
    let error = (count + 4) as f64 * f64::EPSILON * size + UNDERFLOW;
    (sum.abs() > error).then_some(if sum > 0.0 { 1 } else { -1 })
}

fn exact_sign(matrix: &Nonzeros, i: usize, x: &[Integer]) -> i8 {
    let mut row = Vec::new();
    let _ = matrix.integer_row(i, &mut row);
    dot(&row, &Vec::from_iter(matrix.row(i).map(|(j, _)| x[j].clone()))).sgn()
}

#[test]
fn it_agrees_with_fractions_where_the_products_nearly_vanish() {
    use fractions::Random;
    let (budget, mut counts) = (&Budget::unlimited(), [0; 2]);
    for seed in 0..3000 {
        let (random, order) = (&mut Random::new(seed), 2 + seed as usize % 3);
        let scale = 2f64.powi([0, -510, 505][seed as usize / 3 % 3]);
        let x: Vec<f64> = (0..order).map(|_| (0.1 + random.unit()) * random.sign() as f64 * scale).collect();
        let mut entries: Vec<f64> = (0..order * order).map(|_| (random.unit() - 0.5) * scale).collect();
        for (i, row) in entries.chunks_exact_mut(order).enumerate() {
            row[i] = 0.0;
            let own = -row.iter().zip(&x).map(|(a, b)| a * (b / x[i])).sum::<f64>();
            row[i] = own - own.abs() * f64::EPSILON * random.between(-2, 2).pow(random.below(9) as u32) as f64;
        }
        let matrix = Nonzeros::from_doubles(order, entries);
        let x: Vec<Rational> = x.iter().map(|&entry| Value::Double(entry).exact()).collect();
        let signs: Vec<i8> = matrix.times(&x, budget).unwrap().iter().zip(&x).map(|(y, x)| y.sgn() * x.sgn()).collect();
        let expected = !signs.contains(&1) && signs.contains(&-1);
        assert_eq!(reverses(&matrix, &x, budget), Ok(Some(expected)), "seed {seed}");
        counts[usize::from(expected)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
}
