//! Integers in a prime base p, with digits between -p/2 and p/2.

use crate::Integer;
use crate::lu::Row;
use crate::modular::Residues;
use crate::number::bit_length;
use dashu_base::{DivRem, UnsignedAbs};
use dashu_int::fast_div::ConstDivisor;

/// The largest prime below 2^56. A row of 2^16 digits times as many others fits in 127 bits.
const USUAL_PRIME: u64 = (1 << 56) - 5;
/// So many digits are joined one by one, and more by halves.
const SHORT: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Base {
    field: Residues,
    /// That of p modulo 2^128.
    inverse: i128,
}

impl Base {
    fn new(field: Residues) -> Self {
        let prime = i128::from(field.prime());
        let inverse = (0..7).fold(prime, |x, _| x.wrapping_mul(2i128.wrapping_sub(prime.wrapping_mul(x))));
        Self { field, inverse }
    }

    /// A base in which no row's sum of products overflows.
    pub(super) fn for_rows(rows: &[Row<Integer>]) -> Self {
        let digits = |row: &Row<Integer>| row.iter().map(|(_, entry)| bit_length(entry) / 32 + 2).sum::<usize>();
        Self::new(match rows.iter().map(digits).max().unwrap_or(0).max(1).ilog2() {
            ..16 => Residues::of(USUAL_PRIME),
            length => Residues::of(1 << ((127 - length) / 2)).next(),
        })
    }

    /// The next smaller base.
    pub(super) fn next(self) -> Self {
        Self::new(self.field.next())
    }

    pub(super) fn field(self) -> Residues {
        self.field
    }

    /// Enough digits for any number with so many bits.
    pub(super) fn digits_for(self, bits: usize) -> usize {
        (bits + 1).div_ceil(self.field.prime().ilog2() as usize)
    }

    /// The digit with this residue.
    #[inline]
    pub(super) fn balanced(self, residue: u64) -> i64 {
        let prime = self.field.prime();
        residue as i64 - if residue > prime / 2 { prime as i64 } else { 0 }
    }

    /// A multiple of p, over p.
    #[inline]
    pub(super) fn carry(self, multiple: i128) -> i128 {
        multiple.wrapping_mul(self.inverse)
    }

    /// Puts the digits of `value` into `digits`, lowest first.
    pub(super) fn split(self, value: &Integer, digits: &mut Vec<i64>) {
        digits.clear();
        let (prime, mut rest) = (self.field.prime() as i64, value.clone());
        while bit_length(&rest) > 126 {
            let (quotient, remainder) = rest.div_rem(prime);
            let digit = self.balanced(remainder.rem_euclid(prime) as u64);
            rest = quotient + (remainder - digit) / prime;
            digits.push(digit);
        }
        let mut rest = i128::try_from(rest).expect("it is short");
        while rest != 0 {
            let digit = self.balanced(self.field.reduce_word(rest));
            rest = self.carry(rest - i128::from(digit));
            digits.push(digit);
        }
    }

    pub(super) fn digits(self, value: &Integer) -> Vec<i64> {
        let mut digits = Vec::new();
        self.split(value, &mut digits);
        digits
    }

    /// The means to work with numbers of `length` digits.
    pub(super) fn powers(self, length: usize) -> Powers {
        let prime = Integer::from(self.field.prime());
        let squares = std::iter::successors(Some(prime.pow(SHORT)), |power| Some(power * power));
        let squares = squares.take(length.div_ceil(SHORT).next_power_of_two().ilog2() as usize).collect();
        let modulus = prime.pow(length);
        let divisor = ConstDivisor::new((&modulus).unsigned_abs());
        Powers { prime: self.field.prime(), length, squares, half: &modulus >> 1, modulus, divisor }
    }
}

/// Numbers modulo a power of p.
pub(super) struct Powers {
    prime: u64,
    length: usize,
    /// p to the powers `SHORT · 2^k`.
    squares: Vec<Integer>,
    modulus: Integer,
    half: Integer,
    divisor: ConstDivisor,
}

impl Powers {
    pub(super) fn modulus(&self) -> &Integer {
        &self.modulus
    }

    /// The number with `digit(k)` at each power k.
    pub(super) fn join(&self, digit: impl Fn(usize) -> i64) -> Integer {
        let short = |first: usize| {
            (first..self.length.min(first + SHORT)).rev().fold(Integer::ZERO, |high, at| high * self.prime + digit(at))
        };
        let mut parts: Vec<Integer> = (0..self.length).step_by(SHORT).map(short).collect();
        for power in &self.squares {
            parts =
                parts.chunks(2).map(|pair| pair.get(1).map_or(Integer::ZERO, |high| high * power) + &pair[0]).collect();
        }
        parts.pop().unwrap_or_default()
    }

    /// The congruent number that is nearest to zero.
    pub(super) fn balanced(&self, value: Integer) -> Integer {
        let (sign, size) = value.into_parts();
        let size = Integer::from(size % &self.divisor);
        sign * if size > self.half { size - &self.modulus } else { size }
    }
}
