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

/// The same for terms that are not rounded, if no sum of them is either. It can tell a slack that is zero.
#[inline]
pub fn sign_without_rounding(own: f64, others: impl Iterator<Item = f64>) -> Option<i8> {
    let mut sum = 0.0;
    for entry in others.map(f64::abs) {
        // The larger term comes off a sum exactly, and leaves the other only if nothing was lost.
        let next = sum + entry;
        if next - sum != entry || next - entry != sum {
            return None;
        }
        sum = next;
    }
    Some(own.partial_cmp(&sum)? as i8)
}

#[test]
fn only_a_sum_without_rounding_tells_a_zero() {
    let sign = |own: f64, others: &[f64]| sign_without_rounding(own, others.iter().copied());
    assert_eq!([2.0, 3.0, 4.0].map(|own| sign(own, &[-1.0, 2.0])), [Some(-1), Some(0), Some(1)]);
    assert_eq!([[1.0, 1e-17], [1e-17, 1.0], [0.1, 0.2], [f64::MAX; 2]].map(|others| sign(1.0, &others)), [None; 4]);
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
