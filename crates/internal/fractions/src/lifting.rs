//! Exact linear systems, sparse or dense, by Dixon's p-adic lifting.
//!
//! **Idea and source.** One factorisation modulo a prime p yields the digits of the solution in base p, one after
//! another. The fractions are guessed from the digits so far.
//!
//! **Departures.** The matrix is written in base p too, so a step is a long multiplication in machine words. Only
//! one random combination of the unknowns is watched, for the common denominator. A guess satisfies the system modulo
//! a power of p by construction, and is returned once both sides are too short to differ by a multiple of that.
//!
//! **Example.** `3x = 1` has the digits 2, 3, 1 in base 5. They make 42, and 1/3 is the one small fraction that equals
//! 42 modulo 125.

mod digits;
mod fraction;

use crate::lu::{Lu, Row};
use crate::modular::Residues;
use crate::number::{bit_length, primitive, ratio};
use crate::{Budget, Integer, Random, Rational, Stopped};
use budget::{Unfinished, work};
use digits::Base;
use rayon::prelude::*;

/// The most digits of all unknowns together: 2 GB.
const MOST_DIGITS: usize = 1 << 28;
/// Where Hadamard's bound is past that, a short solution is still looked for, up to this many.
const MOST_HOPEFUL_DIGITS: usize = 1 << 23;
/// Less work than this, in products of words, is not worth waking a thread for.
const PARALLEL_WORK: usize = 1 << 16;
/// A guess must be this many bits shorter than chance would make it.
const SPARE_BITS: usize = 24;

/// By chance, the combination can be this many bits simpler than the unknowns.
const HIDDEN_BITS: usize = 96;

/// A vector of fractions over one denominator, not in lowest terms.
#[derive(Clone, Debug)]
pub struct Fractions {
    /// One for each entry.
    pub numerators: Vec<Integer>,
    /// It is positive.
    pub denominator: Integer,
}

impl Fractions {
    /// The values over their least common denominator.
    pub fn of(values: &[Rational]) -> Self {
        let (factor, numerators) = primitive(values);
        Self { numerators, denominator: Integer::ONE }.over(&factor)
    }

    /// The vector divided by a positive number.
    pub fn over(mut self, divisor: &Rational) -> Self {
        if !divisor.denominator().is_one() {
            self.numerators.iter_mut().for_each(|numerator| *numerator *= divisor.denominator());
        }
        Self { denominator: self.denominator * divisor.numerator(), ..self }
    }

    /// The entries in lowest terms.
    pub fn reduced(self, budget: &Budget) -> Result<Vec<Rational>, Stopped> {
        let words = bit_length(&self.denominator) / 64 + 4;
        map_long(&self.numerators, words * words, |_, numerator| {
            if numerator.is_zero() {
                return Ok(Rational::ZERO);
            }
            budget.check().map(|()| ratio(numerator.clone(), self.denominator.clone()))
        })
    }
}

/// Maps the items with their places, on all cores if each takes enough `work`, in products of words.
pub fn map_long<T: Sync, R: Send>(
    items: &[T],
    work: usize,
    map: impl Fn(usize, &T) -> Result<R, Stopped> + Sync,
) -> Result<Vec<R>, Stopped> {
    match items.len().saturating_mul(work) < 4 * PARALLEL_WORK {
        true => items.iter().enumerate().map(|(at, item)| map(at, item)).collect(),
        false => items.par_iter().enumerate().map(|(at, item)| map(at, item)).collect(),
    }
}

/// The digits of one row of the matrix, each with the place of the digit of x that it meets in a step.
#[derive(Default)]
struct Terms {
    places: Vec<u32>,
    digits: Vec<i64>,
}

impl Terms {
    #[inline]
    fn dot(&self, window: &[i64]) -> i128 {
        self.places
            .iter()
            .zip(&self.digits)
            .map(|(&at, &digit)| i128::from(digit) * i128::from(window[at as usize]))
            .sum()
    }
}

/// A factored integer matrix. Its equations and unknowns are those of a regular submatrix.
pub struct System {
    base: Base,
    factors: Lu<Residues>,
    shape: (usize, usize),
    /// For each step of the elimination, the lowest digits of its row and the higher ones.
    terms: Vec<[Terms; 2]>,
    /// The most digits of an entry.
    depth: usize,
    /// For each step, a bound on the bits of the sum of the absolute values in its row.
    row_bits: Vec<usize>,
}

impl System {
    /// Factors the matrix with these rows and `width` columns. In rare cases the submatrix falls short of the rank.
    pub fn new(rows: &[Row<Integer>], width: usize, budget: &Budget) -> Result<Self, Unfinished> {
        Self::modulo(Base::for_rows(rows), rows, width, budget)
    }

    /// Factors a square matrix that is known to be regular.
    pub fn regular(rows: &[Row<Integer>], budget: &Budget) -> Result<Self, Unfinished> {
        Self::independent(rows, rows.len(), budget)
    }

    /// Factors rows that are known to be independent, with another prime where the first hides that.
    pub fn independent(rows: &[Row<Integer>], width: usize, budget: &Budget) -> Result<Self, Unfinished> {
        let mut system = Self::new(rows, width, budget)?;
        while system.rows().len() < rows.len() {
            budget.check()?;
            system = Self::modulo(system.base.next(), rows, width, budget)?;
        }
        Ok(system)
    }

    fn modulo(base: Base, rows: &[Row<Integer>], width: usize, budget: &Budget) -> Result<Self, Unfinished> {
        let residues = |row: &Row<Integer>| row.iter().map(|(j, entry)| (*j, base.field().reduce(entry))).collect();
        let factors = Lu::new(base.field(), rows.iter().map(residues).collect(), width, budget)?;
        work::spend(budget, work::of(factors.work() + 100 * rows.len(), 1))?;
        let mut step_of = vec![None; width];
        factors.columns().iter().enumerate().for_each(|(step, &j)| step_of[j] = Some(step));
        let longest = |row: &Row<Integer>| row.iter().map(|(_, entry)| bit_length(entry)).max().unwrap_or(0);
        let depth = base.digits_for(factors.rows().iter().map(|&i| longest(&rows[i])).max().unwrap_or(0));
        let order = factors.rows().len();
        if depth.saturating_mul(order) > MOST_DIGITS {
            return Err(Unfinished::TooLarge);
        }
        let (mut terms, mut digits) = (Vec::with_capacity(order), Vec::new());
        for (at, &i) in factors.rows().iter().enumerate() {
            budget.check_at(at, 64)?;
            let mut row: [Terms; 2] = Default::default();
            for (step, entry) in rows[i].iter().filter_map(|(j, entry)| Some((step_of[*j as usize]?, entry))) {
                base.split(entry, &mut digits);
                for (power, &digit) in digits.iter().enumerate().filter(|(_, digit)| **digit != 0) {
                    row[power.min(1)].places.push(((depth - power.max(1)) * order + step) as u32);
                    row[power.min(1)].digits.push(digit);
                }
            }
            terms.push(row);
        }
        let row_bits = factors.rows().iter().map(|&i| longest(&rows[i]) + rows[i].len().ilog2() as usize + 1).collect();
        Ok(Self { base, factors, shape: (rows.len(), width), terms, depth, row_bits })
    }

    /// The rows of the regular submatrix, in no particular order.
    pub fn rows(&self) -> &[usize] {
        self.factors.rows()
    }

    /// Its columns.
    pub fn columns(&self) -> &[usize] {
        self.factors.columns()
    }

    /// The x that satisfies the equations of [`System::rows`], and is zero outside [`System::columns`].
    pub fn solve(&self, right: &[Integer], budget: &Budget) -> Result<Fractions, Unfinished> {
        assert_eq!(right.len(), self.shape.0);
        let (order, field) = (self.terms.len(), self.base.field());
        if order == 0 {
            return Ok(Fractions { numerators: vec![Integer::ZERO; self.shape.1], denominator: Integer::ONE });
        }
        let right_bits = self.rows().iter().map(|&i| bit_length(&right[i])).max().unwrap_or(0);
        let right: Vec<Vec<i64>> = self.rows().iter().map(|&i| self.base.digits(&right[i])).collect();
        let right_digit = |step: usize, power: usize| i128::from(right[step].get(power).copied().unwrap_or(0));
        let hadamard = self.base.digits_for(2 * (self.row_bits.iter().sum::<usize>() + right_bits));
        let room = if hadamard.saturating_mul(order) <= 2 * MOST_DIGITS { MOST_DIGITS } else { MOST_HOPEFUL_DIGITS };
        let count: usize = self.terms.iter().flatten().map(|terms| terms.digits.len()).sum();

        // The digits of x, power after power, behind enough zeros for every term to have a partner.
        let mut history = vec![0; (self.depth - 1) * order];
        // What the lowest digits of each row must still produce at the current power.
        let mut pending: Vec<i128> = (0..order).map(|step| right_digit(step, 0)).collect();
        let random = &mut Random::new(0);
        let weights: Vec<i64> = (0..order).map(|_| random.between(1, 1 << 20)).collect();
        let (mut combination, mut modulus, mut residues, mut next_guess) = (Integer::ZERO, Integer::ONE, Vec::new(), 2);
        let mut was_misled = false;
        for done in 1.. {
            work::spend(budget, work::of(2 * count + 10 * order, 1))?;
            if history.len() > room {
                break;
            }
            residues.clear();
            residues.extend(pending.iter().map(|&value| field.reduce_word(value)));
            self.factors.solve(&mut residues);
            history.extend(residues.iter().map(|&residue| self.base.balanced(residue)));
            let window = &history[(done - 1) * order..];
            let advance = |(step, (pending, [lowest, higher])): (usize, (&mut i128, &[Terms; 2]))| {
                *pending =
                    self.base.carry(*pending - lowest.dot(window)) + right_digit(step, done) - higher.dot(window);
            };
            match count < PARALLEL_WORK {
                true => pending.iter_mut().zip(&self.terms).enumerate().for_each(advance),
                false => pending.par_iter_mut().zip(&self.terms).enumerate().for_each(advance),
            }
            let newest = history[history.len() - order..].iter().zip(&weights);
            combination +=
                &modulus * newest.map(|(&digit, &weight)| i128::from(digit) * i128::from(weight)).sum::<i128>();
            modulus *= field.prime();
            if done == next_guess {
                next_guess += done.div_ceil(6);
                let half = (bit_length(&modulus) - SPARE_BITS) / 2;
                let Some(guess) = fraction::with_residue(&combination, &modulus, half, half, budget)? else { continue };
                // About half of the digits hold the numerators, unless the combination has misled.
                let bits = (!was_misled).then(|| bit_length(&guess.0) + HIDDEN_BITS);
                match self.confirm(&history[(self.depth - 1) * order..], bits, guess.1, right_bits, budget)? {
                    Some(x) => return Ok(x),
                    None => was_misled = true,
                }
            }
        }
        Err(Unfinished::TooLarge)
    }

    /// The solution, if these digits suffice to prove it. The denominator is a guess, and may lack a factor.
    fn confirm(
        &self,
        history: &[i64],
        numerator_bits: Option<usize>,
        mut denominator: Integer,
        right_bits: usize,
        budget: &Budget,
    ) -> Result<Option<Fractions>, Stopped> {
        let (order, row_bits) = (self.terms.len(), self.row_bits.iter().copied().max().unwrap_or(0));
        let known = history.len() / order;
        let needed = |bits: usize| (bits + row_bits).max(bit_length(&denominator) + right_bits) + 2 * HIDDEN_BITS;
        let powers =
            self.base.powers(numerator_bits.map_or(known, |bits| known.min(self.base.digits_for(needed(bits)))));
        let (modulus, bits) = (powers.modulus(), bit_length(powers.modulus()));
        let Some(longest) = bits.checked_sub(row_bits + 3 + SPARE_BITS) else { return Ok(None) };
        let (steps, work): (Vec<usize>, _) = ((0..order).collect(), (bits / 64 + 4).pow(2));
        let mut numerators = map_long(&steps, work, |_, &step| {
            budget.check_at(step, 16)?;
            Ok(powers.balanced(powers.join(|power| history[power * order + step]) * &denominator))
        })?;
        while let Some(long) = numerators.iter().find(|numerator| bit_length(numerator) > longest) {
            let factor_bits = (longest / 2).min(numerator_bits.map_or(usize::MAX, |_| HIDDEN_BITS));
            let found = fraction::with_residue(long, modulus, longest - factor_bits, factor_bits, budget)?;
            let Some((_, factor)) = found.filter(|_| bit_length(&denominator) < bits) else { return Ok(None) };
            numerators.iter_mut().for_each(|numerator| *numerator = powers.balanced(&*numerator * &factor));
            denominator *= factor;
        }
        if bit_length(&denominator) + right_bits + 3 > bits {
            return Ok(None);
        }
        let mut spread = vec![Integer::ZERO; self.shape.1];
        self.columns().iter().zip(numerators).for_each(|(&j, numerator)| spread[j] = numerator);
        Ok(Some(Fractions { numerators: spread, denominator }))
    }
}
