//! The determinant of an integer matrix, by residues.
//!
//! **Idea and source.** The denominator of the solution of a random system divides the determinant, and is nearly all of it
//! (Abbott, Bronstein and Mulders). Lifting finds that from one elimination, so only the short cofactor needs one for each prime.

use crate::lifting::{System, map_long};
use crate::lu::{Field, Row};
use crate::modular::Residues;
use crate::number::bit_length;
use crate::{Budget, Integer, IntegerMatrix, Random, Signed, Stopped, Tableau};
use budget::{IfItFits, Unfinished, work};
use dashu_base::Gcd;

/// Up to this order elimination in integers beats residues.
const LARGEST_ELIMINATED: usize = 20;
/// From this order on, lifting saves more primes than it costs.
const SMALLEST_LIFTED: usize = 60;
/// Below this, the products of a whole row add up in two words, with no reduction between them.
const PRIME_BOUND: u64 = 1 << 56;

impl IntegerMatrix {
    /// The determinant.
    pub fn determinant(&self, budget: &Budget) -> Result<Integer, Stopped> {
        let order = self.order();
        if order <= LARGEST_ELIMINATED {
            let all: Vec<usize> = (0..order).collect();
            let mut tableau = Tableau::new(self);
            return Ok(tableau.pivot(&all, budget)? * tableau.denominator());
        }
        let divisor = if order >= SMALLEST_LIFTED { self.divisor(budget).if_it_fits()? } else { None };
        let divisor = divisor.unwrap_or(Integer::ONE);
        if divisor.is_zero() {
            return Ok(divisor);
        }
        let hadamard_bits: usize = (0..order).map(|i| self.row_norm_bits(i)).sum();
        let cofactor_bits = (hadamard_bits + 1).saturating_sub(bit_length(&divisor));
        let all_fields = std::iter::successors(Some(Residues::of(PRIME_BOUND).next()), |field| Some(field.next()));
        let count = (cofactor_bits + 2).div_ceil(PRIME_BOUND.ilog2() as usize - 1);
        let fields: Vec<Residues> = all_fields.filter(|field| field.reduce(&divisor) != 0).take(count).collect();
        let residues = map_long(&fields, order.pow(3) / 3, |_, &field| self.determinant_modulo(field, budget))?;

        let (mut cofactor, mut modulus) = (Integer::ZERO, Integer::ONE);
        for (field, residue) in fields.into_iter().zip(residues) {
            budget.check()?;
            let wanted = field.product(residue, field.inverse(field.reduce(&divisor)));
            let gap = field.difference(wanted, field.reduce(&cofactor));
            cofactor += &modulus * field.product(gap, field.inverse(field.reduce(&modulus)));
            modulus *= field.prime();
        }
        Ok(divisor * if &cofactor * 2 > modulus { cofactor - modulus } else { cofactor })
    }

    /// A divisor of the determinant, which is 0 only if that is.
    fn divisor(&self, budget: &Budget) -> Result<Integer, Unfinished> {
        let order = self.order();
        let nonzeros =
            |i: usize| (0..).zip(self.row(i).iter().cloned()).filter(|(_, entry)| !entry.is_zero()).collect();
        let rows: Vec<Row<Integer>> = (0..order).map(nonzeros).collect();
        let system = System::new(&rows, order, budget)?;
        if let Some(free) = (0..order).find(|j| !system.columns().contains(j)) {
            // Unless the prime has hidden the rank, this column depends on the others.
            let column: Vec<Integer> = (0..order).map(|i| self[(i, free)].clone()).collect();
            let mut x = system.solve(&column, budget)?;
            x.numerators[free] = -x.denominator;
            let is_singular = self.times(&x.numerators, budget)?.iter().all(Integer::is_zero);
            return Ok(u8::from(!is_singular).into());
        }
        let random = &mut Random::new(0);
        let right: Vec<Integer> = (0..order).map(|_| random.between(-1 << 20, 1 << 20).into()).collect();
        let x = system.solve(&right, budget)?;
        let mut common = x.denominator.clone();
        for numerator in x.numerators.iter().filter(|numerator| numerator.sgn() != 0) {
            budget.check()?;
            common = (&common).gcd(numerator).into();
        }
        Ok(x.denominator / common)
    }

    /// A column at a time, so that each entry is one scalar product with one reduction.
    fn determinant_modulo(&self, field: Residues, budget: &Budget) -> Result<u64, Stopped> {
        let mut rows = field.reduce_rows(self, budget)?;
        let order = rows.len();
        let mut column = vec![0; order];
        let mut determinant = 1;
        for k in 0..order {
            work::spend(budget, work::of(k, order - k / 2) + work::of(order, 20))?;
            for (i, row) in rows.iter().enumerate() {
                column[i] = field.less_dot(row[k], &row[..i.min(k)], &column[..i.min(k)]);
            }
            let Some(chosen) = (k..order).find(|&i| column[i] != 0) else { return Ok(0) };
            if chosen != k {
                rows.swap(k, chosen);
                column.swap(k, chosen);
                determinant = field.difference(0, determinant);
            }
            determinant = field.product(determinant, column[k]);
            let inverse = field.inverse(column[k]);
            for i in k + 1..order {
                rows[i][k] = field.product(column[i], inverse);
            }
        }
        Ok(determinant)
    }
}

#[test]
fn residues_and_lifting_agree_with_elimination() {
    let budget = &Budget::unlimited();
    for seed in 0..12 {
        let (random, order) = (&mut Random::new(seed), [25, SMALLEST_LIFTED][seed as usize % 2]);
        let mut rows: Vec<Vec<i64>> = (0..order).map(|_| (0..order).map(|_| random.between(-2, 2)).collect()).collect();
        match seed / 2 {
            0 => rows[7] = rows[3].clone(),
            // The prime of the lifting takes this for singular.
            1 => rows[5] = (0..order).map(|j| i64::from(j == 2) * ((1 << 56) - 5)).collect(),
            // A solution shows only one of these factors.
            2 => rows.iter_mut().flatten().for_each(|entry| *entry *= 1 << 20),
            _ => {}
        }
        let m = IntegerMatrix::from_fn(order, |i, j| rows[i][j].into());
        let mut tableau = Tableau::new(&m);
        let expected = tableau.pivot(&Vec::from_iter(0..order), budget).unwrap() * tableau.denominator();
        assert_eq!(m.determinant(budget).unwrap(), expected, "seed {seed}");
    }
}
