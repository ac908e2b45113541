//! Exact linear systems by Dixon's p-adic lifting.
//!
//! One factorisation modulo a prime yields the solution's digits in that base. The fractions are
//! guessed from the digits so far, and a guess is returned only after it satisfies the system.
//!
//! For example, `3x = 1` has the digits 2, 3, 1 in base 5. They make 42, and 1/3 is the one small fraction
//! that equals 42 modulo 125.

use crate::modular::{Factors, Field};
use crate::number::bit_length;
use crate::{Budget, Integer, IntegerMatrix, Signed, Stopped};

/// Numerators and their positive common denominator.
type Fractions = (Vec<Integer>, Integer);

/// The solution of `matrix · x = right`, or `None` when the matrix is singular.
pub(crate) fn solve(matrix: &IntegerMatrix, right: &[Integer], budget: &Budget) -> Result<Option<Fractions>, Stopped> {
    let mut field = Field::FIRST;
    let factors = loop {
        if let Some(factors) = Factors::new(matrix, field, budget)? {
            break factors;
        }
        if matrix.determinant(budget)?.is_zero() {
            return Ok(None);
        }
        field = field.next();
    };
    let mut residual = right.to_vec();
    let mut lifted = vec![Integer::ZERO; right.len()];
    let mut modulus = Integer::ONE;
    let mut next_guess = 1;
    for digits in 1usize.. {
        let digit: Vec<Integer> = factors.solve(&residual).into_iter().map(Integer::from).collect();
        for (i, product) in matrix.times(&digit, budget)?.into_iter().enumerate() {
            residual[i] = (&residual[i] - product) / field.prime();
            lifted[i] += &digit[i] * &modulus;
        }
        modulus *= field.prime();
        if digits == next_guess {
            next_guess += digits.div_ceil(2);
            if let Some((x, denominator)) = guess(&lifted, &modulus, budget)?
                && matrix.times(&x, budget)?.iter().zip(right).all(|(y, b)| *y == b * &denominator)
            {
                return Ok(Some((x, denominator)));
            }
        }
    }
    unreachable!("the digits determine the solution in the end")
}

/// Fractions with short numerators and one short denominator that have the given residues.
fn guess(residues: &[Integer], modulus: &Integer, budget: &Budget) -> Result<Option<Fractions>, Stopped> {
    let short = (bit_length(modulus) - 2) / 2;
    let mut denominator = Integer::ONE;
    let balanced = |value: Integer| if &value * 2 > *modulus { value - modulus } else { value };
    for residue in residues {
        budget.check()?;
        let mut previous = (modulus.clone(), Integer::ZERO);
        let mut current = (residue * &denominator % modulus, Integer::ONE);
        while bit_length(&current.0) > short {
            budget.check()?;
            let quotient = &previous.0 / &current.0;
            let next = (previous.0 - &quotient * &current.0, previous.1 - &quotient * &current.1);
            (previous, current) = (current, next);
        }
        denominator *= current.1.magnitude();
        if bit_length(&denominator) > short {
            return Ok(None);
        }
    }
    let numerator = |residue| budget.check().map(|()| balanced(residue * &denominator % modulus));
    let numerators = residues.iter().map(numerator).collect::<Result<_, _>>()?;
    Ok(Some((numerators, denominator)))
}
