//! Looks for column factors u > 0 that make every row dominant.
//!
//! **Idea.** They exist when the comparison matrix `I - N`, with the absolute values N beside a unit diagonal, is an
//! M-matrix. A few sweeps of the power method on N settle the clear cases, and inverse iteration the close ones. If
//! the matrix is singular, u must be a null vector exactly, so the simplest fractions near it are tried.
//!
//! **Example.** `[1 -4; -1 5]` is dominant with u = (9, 2). A vector that N enlarges refutes a Z-matrix.

use crate::balance::Balanced;
use crate::job::{Ending, Finding, Job};
use crate::power::{Radius, iterate};
use crate::proof::Proof;
use crate::unit_rows::exact;
use budget::{Budget, IfItFits, Meter, Stopped, Unfinished, work};
use doubles::{Rows, Shifted, Solver};
use fractions::number::{bit_length, power_of_two, primitive, ratio, simplest_near, to_f64};
use fractions::{Matrix, Rational, Value};
use rules::structure::Rule;
use rules::structure::form::signs_for;
use vectors::{largest, shortened};
use verdict::Side;

/// The sweeps before the first looks at the result. Two settle most dense matrices.
const FIRST_SWEEPS: [usize; 2] = [2, 10];
/// There are at most this many rounds of as many sweeps.
const ROUNDS: usize = 24;
/// The gap is the most by which a sweep still changes an entry of u. Below this, u is a null vector.
const SETTLED_GAP: f64 = 1e-13;
/// Sweeps are slow if a round leaves this share of the gap.
const SLOW_SHARE: f64 = 0.3;
/// It keeps a singular matrix solvable.
const NUDGE: f64 = 1e-14;
/// How far a computed null vector may be from the exact one.
const NULL_ERROR_DIVISOR: u64 = 1 << 32;

struct Search<'s, 'a> {
    job: &'s Job<'a>,
    matrix: &'s Matrix,
    /// The sizes beside the diagonal of the balanced form, and the units that carry its vectors to the matrix.
    beside: Rows,
    units: Vec<f64>,
    side: Side,
    meter: &'s Meter,
    budget: &'s Budget,
}

/// How the search of one side ends.
enum Outcome {
    Found(Finding),
    NotDominant,
    /// The comparison matrix may be singular.
    Unclear,
}

/// The method.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    // The transpose has the same radius, but a null vector may be simple on one side only.
    for side in [Side::Column, Side::Row] {
        match search(&job, side, &meter).await? {
            Outcome::Found(finding) => return Ok(finding),
            Outcome::NotDominant => break,
            Outcome::Unclear => {}
        }
    }
    Ok(Finding::Exhausted)
}

/// A proof by dominance on this side.
pub(crate) async fn proof_on(side: Side, job: &Job<'_>, meter: &Meter) -> Result<Option<Proof>, Unfinished> {
    if let Some(proof) = Proof::checked(Rule::Dominant(side, None), job.piece.matrix(), meter.budget())? {
        return Ok(Some(proof));
    }
    let outcome = search(job, side, meter).await?;
    Ok(if let Outcome::Found(Finding::Proved(proof)) = outcome { Some(proof) } else { None })
}

async fn search(job: &Job<'_>, side: Side, meter: &Meter) -> Result<Outcome, Unfinished> {
    let budget = meter.budget();
    let Some(balanced) = job.piece.balanced(budget)? else { return Ok(Outcome::NotDominant) };
    let balanced: &Balanced = &balanced.on(side);
    let beside = balanced.rows.map(|i, j, entry| if i == j { 0.0 } else { entry.abs() });
    Search { job, matrix: job.piece.matrix(), beside, units: balanced.centred_units(), side, meter, budget }.run().await
}

impl Search<'_, '_> {
    async fn run(&self) -> Result<Outcome, Unfinished> {
        let (rows, order) = (&self.beside, self.units.len());
        let beside = |u: &[f64]| (0..order).map(|i| rows.row_times(i, u)).collect();
        let mut u = vec![1.0; order];
        let (mut last_gap, mut may_factor) = (f64::INFINITY, true);
        for round in 0..ROUNDS {
            let sweeps = FIRST_SWEEPS.get(round).copied().unwrap_or(ROUNDS);
            match iterate(beside, &mut u, sweeps, work::of(rows.count(), 2), self.meter).await? {
                Radius::Below => {
                    if let Some(found) = self.prove(&u)? {
                        return Ok(Outcome::Found(found));
                    }
                }
                Radius::Above(v) => return Ok(self.refute(&v)?.map_or(Outcome::NotDominant, Outcome::Found)),
                Radius::Open => {}
            }
            let image: Vec<f64> = beside(&u);
            let gap = image.iter().zip(&u).map(|(image, entry)| (image / entry - 1.0).abs()).fold(0.0, f64::max);
            if gap < SETTLED_GAP {
                break;
            }
            let is_slow = rows.is_dense() || gap > SLOW_SHARE * std::mem::replace(&mut last_gap, gap);
            if round >= FIRST_SWEEPS.len() && is_slow && std::mem::take(&mut may_factor) {
                // Ordering a sparse matrix cannot pause, and the test of its form is the better use of that.
                if !rows.is_dense() {
                    self.meter.pause().await;
                }
                if let Some(solver) = self.factor(rows).await.if_it_fits()? {
                    return self.by_inverse_iteration(&solver, order);
                }
            }
        }
        self.prove_singular(&u)
    }

    async fn factor(&self, rows: &Rows) -> Result<Solver, Unfinished> {
        let comparison = rows.map(|i, j, entry| if i == j { 1.0 } else { -entry });
        let mut systems = Shifted::new(&comparison, self.budget)?;
        self.meter.wait_for(systems.work()).await?;
        systems.factor(&vec![NUDGE; rows.order()], self.budget)
    }

    fn by_inverse_iteration(&self, solver: &Solver, order: usize) -> Result<Outcome, Unfinished> {
        let mut u = vec![1.0; order];
        for _ in 0..3 {
            self.budget.check()?;
            let Some(solved) = solver.solve(&u) else { return Ok(Outcome::NotDominant) };
            let (top, is_positive) = (largest(&solved), solved.iter().all(|&entry| entry > 0.0));
            u = solved.iter().map(|entry| entry.abs() / top).collect();
            // Where the solution is negative, the comparison matrix takes its absolute value to a negative vector.
            let negative_part = || solved.iter().map(|entry| (-entry / top).max(0.0)).collect::<Vec<_>>();
            if let Some(found) = if is_positive { self.prove(&u)? } else { self.refute(&negative_part())? } {
                return Ok(Outcome::Found(found));
            }
            if !is_positive && top < NULL_ERROR_DIVISOR as f64 {
                return Ok(Outcome::NotDominant);
            }
        }
        self.prove_singular(&u)
    }

    /// The vector for the matrix itself.
    fn unbalanced(&self, u: &[f64]) -> Vec<f64> {
        u.iter().zip(&self.units).map(|(entry, unit)| entry * unit).collect()
    }

    fn prove(&self, u: &[f64]) -> Result<Option<Finding>, Unfinished> {
        let u = self.unbalanced(u);
        for bits in [20, 53] {
            let rule = Rule::Dominant(self.side, Some(u.iter().map(|&entry| shortened(entry, bits)).collect()));
            if let Some(proof) = Proof::checked(rule, self.matrix, self.budget)? {
                return Ok(Some(Finding::Proved(proof)));
            }
        }
        Ok(None)
    }

    fn prove_singular(&self, u: &[f64]) -> Result<Outcome, Unfinished> {
        let u = self.unbalanced(u);
        // A simple fraction times a large power of two does not look simple until that is taken out.
        for takes_out_twos in [false, true] {
            let Some(factors) = simple_multiple(&u, takes_out_twos, self.budget)? else { continue };
            if let Some(proof) = Proof::checked(Rule::Dominant(self.side, Some(factors)), self.matrix, self.budget)? {
                return Ok(Outcome::Found(Finding::Proved(proof)));
            }
        }
        Ok(Outcome::Unclear)
    }

    /// A vector that N enlarges is a witness, if sign changes make the matrix its own comparison matrix.
    fn refute(&self, v: &[f64]) -> Result<Option<Finding>, Unfinished> {
        let Some(signs) = signs_for(self.job.piece.nonzeros(), -1).filter(|_| self.side == Side::Column) else {
            return Ok(None);
        };
        for (unit, bits) in [(2f64.powi(20), 20), (2f64.powi(60), 53)] {
            let rounded = v.iter().zip(&signs).map(|(entry, &sign)| (entry * unit).round() * f64::from(sign));
            let x: Vec<f64> = rounded.zip(&self.units).map(|(entry, unit)| shortened(entry * unit, bits)).collect();
            let reason = "it has the signs of an M-matrix, but no scaling makes it dominant";
            if let Some(found) = self.job.refuted_by(&exact(&x), reason, self.budget)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

/// Integers in the proportions of the simplest fractions near the positive `u`, if doubles hold them.
fn simple_multiple(u: &[f64], takes_out_twos: bool, budget: &Budget) -> Result<Option<Vec<f64>>, Stopped> {
    let least = u.iter().copied().fold(f64::MAX, f64::min);
    let distance = ratio(1, NULL_ERROR_DIVISOR);
    let (mut fractions, mut multiple) = (Vec::new(), Rational::ONE);
    for entry in u.iter().map(|entry| entry / least) {
        budget.check()?;
        if !entry.is_finite() || bit_length(multiple.numerator()) > 53 {
            return Ok(None);
        }
        let value = Value::Double(entry);
        let power = power_of_two(if takes_out_twos { value.wide().exponent() } else { 0 });
        let fraction = simplest_near(&(value.exact() / &power), &distance);
        multiple *= Rational::from((&fraction * &multiple).denominator().clone());
        fractions.push(fraction * power);
    }
    Ok(Some(primitive(&fractions).1.into_iter().map(|integer| to_f64(&integer.into())).collect()))
}
