//! The sign of the slack of a row of doubles, where rounding cannot have changed it.

/// Far above all that underflow can lose in a row.
const UNDERFLOW: f64 = 1e-300;

/// The sign of `own` less the sizes of the `others`, each of which is a double or the rounded product of two.
#[inline]
pub fn sign(own: f64, others: impl Iterator<Item = f64>) -> Option<i8> {
    let (mut sum, mut count) = (0.0, 0usize);
    for entry in others {
        sum += entry.abs();
        count += 1;
    }
    let error = (count + 4) as f64 * f64::EPSILON * (sum + own.abs()) + UNDERFLOW;
    let slack = own - sum;
    // After an overflow the error is infinite or NaN, and the comparison fails.
    (slack.abs() > error).then_some(if slack > 0.0 { 1 } else { -1 })
}

#[test]
fn it_is_never_wrong_about_a_slack_near_zero() {
    use fractions::number::{from_f64, sum};
    use fractions::{Random, Signed};
    let (random, mut decided) = (&mut Random::new(0), 0);
    for round in 0..4000 {
        let scale = 2f64.powi([0, -500, -530, 500][round % 4]);
        let terms: Vec<[f64; 2]> = (0..1 + round % 30).map(|_| [0; 2].map(|_| (random.unit() - 0.5) * scale)).collect();
        let size: f64 = terms.iter().map(|[a, b]| (a * b).abs()).sum();
        let own = size * (1.0 + f64::EPSILON * (random.sign() << random.below(9)) as f64);
        let exact = sum(terms.iter().map(|&[a, b]| (from_f64(a).unwrap() * from_f64(b).unwrap()).magnitude()));
        if let Some(sign) = sign(own, terms.iter().map(|[a, b]| a * b)) {
            assert_eq!(sign, (from_f64(own).unwrap() - exact).sgn(), "round {round}");
            decided += 1;
        }
    }
    assert!(decided > 300, "{decided}");
}
