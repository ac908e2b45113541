//! The exact product of a long row of doubles with a vector of integers, without a big number for each entry.
//!
//! **Idea and source.** As in Kulisch's accumulator, nothing is rounded. A double is a word times a power of two, and so is
//! each digit of the vector. Their product fits in two words, and is added to the bucket of its exponent.
//! Only the few buckets of a row become big numbers.

use crate::number::bit_length;
use crate::{Integer, Rational, Signed};

/// A digit has this many bits. With the 53 of a double, `2^18` products fit in a bucket.
const DIGIT_BITS: usize = 56;
pub(super) const LONGEST_ROW: usize = 1 << 18;
/// With more digits an entry, or a wider range, big numbers are as quick.
const MOST_DIGITS: usize = 8;
const MOST_SHIFT: usize = 4096;
/// The exponent field of a double takes this many values, and the field f stands for `2^(f - BIAS)`.
const FIELDS: usize = 2048;
const BIAS: i64 = 1075;

/// `digit · 2^shift`.
#[derive(Clone, Copy, Default)]
struct Digit {
    digit: i64,
    shift: u32,
}

/// A vector, ready to be multiplied by one row after another.
pub(super) struct Accumulator {
    /// Vectors of digits, which add up to it.
    layers: Vec<Vec<Digit>>,
    /// All zero between two rows.
    buckets: Vec<i128>,
}

impl Accumulator {
    /// `None` if the entries are too long.
    pub(super) fn new(x: &[Integer]) -> Option<Self> {
        let mut layers: Vec<Vec<Digit>> = Vec::new();
        let mut widest = 0;
        for (j, entry) in x.iter().enumerate() {
            let Some(zeros) = entry.trailing_zeros() else { continue };
            let length = bit_length(entry);
            if length > MOST_SHIFT || length - zeros > MOST_DIGITS * DIGIT_BITS {
                return None;
            }
            widest = widest.max(length);
            let size = entry.magnitude();
            for (layer, shift) in (zeros..length).step_by(DIGIT_BITS).enumerate() {
                if layer == layers.len() {
                    layers.push(vec![Digit::default(); x.len()]);
                }
                let digit = i64::try_from((&size >> shift) & Integer::from((1u64 << DIGIT_BITS) - 1)).ok()?;
                layers[layer][j] = Digit { digit: digit * i64::from(entry.sgn()), shift: shift as u32 };
            }
        }
        Some(Self { layers, buckets: vec![0; FIELDS + widest] })
    }

    /// The product with the row that has these `values`, at most [`LONGEST_ROW`], in these `columns`.
    pub(super) fn times(&mut self, columns: &[u32], values: &[f64]) -> Rational {
        let mut total = Integer::ZERO;
        let mut ends = Vec::with_capacity(self.layers.len());
        for layer in &self.layers {
            let (mut lowest, mut highest) = (usize::MAX, 0);
            for (&j, value) in columns.iter().zip(values) {
                let Digit { digit, shift } = layer[j as usize];
                if digit == 0 {
                    continue;
                }
                let bits = value.to_bits();
                let field = (bits >> 52) as usize % FIELDS;
                let size = (bits & ((1 << 52) - 1) | u64::from(field > 0) << 52) as i64;
                let sign = bits as i64 >> 63;
                let place = field.max(1) + shift as usize;
                self.buckets[place] += i128::from((size ^ sign) - sign) * i128::from(digit);
                lowest = lowest.min(place);
                highest = highest.max(place);
            }
            if lowest <= highest {
                ends.push((drained(&mut self.buckets[lowest..=highest]), lowest));
            }
        }
        let Some(lowest) = ends.iter().map(|&(_, place)| place).min() else { return Rational::ZERO };
        for (sum, place) in ends {
            total += sum << (place - lowest);
        }
        Rational::from(total) * crate::number::power_of_two(lowest as i64 - BIAS)
    }
}

/// The sum of each bucket times two to its place. It leaves them zero.
fn drained(buckets: &mut [i128]) -> Integer {
    let mut sum = Integer::ZERO;
    for (place, bucket) in buckets.iter_mut().enumerate() {
        if *bucket != 0 {
            sum += Integer::from(std::mem::take(bucket)) << place;
        }
    }
    sum
}

#[test]
fn it_agrees_with_fractions_at_every_size() {
    use crate::number::{from_f64, sum};
    let random = &mut crate::Random::new(1);
    for round in 0..300 {
        let length = 1 + round % 40;
        let spread = [3, 60, 1074][round % 3];
        let mut double = || {
            let size = (1.0 + random.unit()) * 2f64.powi(random.between(-spread / 2, 0) as i32);
            size * 2f64.powi(random.between(-spread / 2, spread.min(1020)) as i32) * random.sign() as f64
        };
        let mut values: Vec<f64> = (0..length).map(|_| double()).collect();
        values[0] = [f64::MAX, -f64::from_bits(3), f64::MIN_POSITIVE, values[0]][round % 4];
        let mut integer = || {
            let power = Integer::from(random.between(-(1 << 40), 1 << 40)).pow(random.below(9));
            (power * random.between(-1, 1)) << random.below(spread as usize)
        };
        let x: Vec<Integer> = (0..length).map(|_| integer()).collect();
        let expected = sum(values.iter().zip(&x).map(|(&value, entry)| from_f64(value).unwrap() * entry));
        let mut accumulator = Accumulator::new(&x).unwrap();
        let columns = Vec::from_iter(0..length as u32);
        assert_eq!(accumulator.times(&columns, &values), expected, "round {round}");
        assert!(accumulator.buckets.iter().all(|&bucket| bucket == 0));
    }
}
