//! Recovers a short fraction from its residue, by Euclid's algorithm in Lehmer's form.

use crate::number::bit_length;
use crate::{Budget, Integer, Signed, Stopped};
use dashu_base::RemEuclid;

/// The bits of the remainders from which several quotients are found at once.
const LEADING_BITS: usize = 124;

/// A numerator and a positive denominator within these lengths, whose quotient is `residue` modulo `modulus`.
pub(super) fn with_residue(
    residue: &Integer,
    modulus: &Integer,
    numerator_bits: usize,
    denominator_bits: usize,
    budget: &Budget,
) -> Result<Option<(Integer, Integer)>, Stopped> {
    // Each remainder is congruent to its cofactor times the residue.
    let mut remainders = [modulus.clone(), residue.rem_euclid(modulus).into()];
    let mut cofactors = [Integer::ZERO, Integer::ONE];
    for step in 1.. {
        if bit_length(&remainders[1]) <= numerator_bits || bit_length(&cofactors[1]) > denominator_bits {
            break;
        }
        budget.check_at(step, 64)?;
        let is_far = bit_length(&remainders[1]) > numerator_bits + LEADING_BITS;
        if let Some(matrix) = is_far.then(|| several_steps(&remainders)).flatten() {
            let apply = |[a, b]: &[Integer; 2]| matrix.map(|[left, right]| a * left + b * right);
            (remainders, cofactors) = (apply(&remainders), apply(&cofactors));
        } else {
            let quotient = &remainders[0] / &remainders[1];
            for pair in [&mut remainders, &mut cofactors] {
                pair[0] -= &quotient * &pair[1];
                pair.swap(0, 1);
            }
        }
    }
    let ([_, numerator], [_, denominator]) = (remainders, cofactors);
    Ok((bit_length(&denominator) <= denominator_bits).then(|| (numerator * denominator.sgn(), denominator.magnitude())))
}

/// The product of the steps on which the leading bits agree, whichever way the rest is rounded.
fn several_steps(remainders: &[Integer; 2]) -> Option<[[i64; 2]; 2]> {
    let shift = bit_length(&remainders[0]) - LEADING_BITS;
    let [mut x, mut y] = remainders.each_ref().map(|value| i128::try_from(value >> shift).expect("it is cut to fit"));
    let [[mut a, mut b], [mut c, mut d]] = [[1i128, 0], [0, 1]];
    while y + c > 0 && y + d > 0 {
        let quotient = (x + a) / (y + c);
        if quotient != (x + b) / (y + d) || quotient.saturating_mul(c.abs() + d.abs()) >= 1 << 61 {
            break;
        }
        (a, b, c, d) = (c, d, a - quotient * c, b - quotient * d);
        (x, y) = (y, x - quotient * y);
    }
    (b != 0).then_some([[a as i64, b as i64], [c as i64, d as i64]])
}
