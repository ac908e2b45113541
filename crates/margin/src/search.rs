//! Drives the two ends together.
//!
//! **Idea.** A proof is dear and a witness is cheap. So the engine is always asked about a shift just below the upper end.
//! A "yes" closes the interval, and a "no" is a witness, which inverse iteration improves. Most matrices thus need one
//! long proof. Between its turns, short trials at lower shifts raise the lower end, in case the search is stopped.
//!
//! **Example.** For `[2 3; 1 4]` the upper end starts at the diagonal entry 2. The shift just below fails on both indices,
//! whose eigenvalue is 1, and the shift just below that is proved. As 1 is a simple fraction, it is tried too.

use crate::dominance;
use crate::eigenvector::{Block, Shift};
use crate::interval::{Margin, Options, Proof};
use crate::structure::Room;
use crate::trial::{Outcome, Trial};
use budget::{IfItFits, Unfinished, Work, work};
use fractions::number::{placed, power_of_two, primitive, ratio, rationals, simplest_between, support};
use fractions::{Budget, Matrix, Nonzeros, Rational, Signed, Stopped, Value, Wide, nonzeros_of};
use rules::structure::form::signs_for;
use std::cell::OnceCell;
use std::io;
use std::time::Duration;
use verdict::{Property, Witness};

/// An interval narrower than the largest entry over this is closed.
const ABSOLUTE_DIVISOR: u64 = 10_000_000_000;
const FIRST_TURN: Work = 1_000_000_000;
/// Up to this order a trial takes less than the bisection of a rule.
const SMALL: usize = 12;
/// Even after a stop, this long may go to the lower end by dominance.
const GRACE: Duration = Duration::from_millis(200);
/// A proof that has got less far than this shares the time evenly with the short trials.
const HOPELESS_PROGRESS: f64 = 0.01;
/// After this many witnesses in a row, each is followed by a step of bisection, so that progress is certain.
const TRUSTED_WITNESSES: usize = 3;
/// An eigenvalue may be exact if it is this near a fraction with at most this denominator.
const EXACT_DISTANCE: f64 = 1e-11;
const EXACT_DENOMINATOR: u32 = 1000;
/// Up to this order its eigenvector is computed exactly.
const EXACT_ORDER: usize = 64;
/// For an interval that only the largest entry has closed: the most exact solves, up to which order, and the most trials.
const EXACT_ITERATIONS: usize = 8;
const LARGEST_ITERATED: usize = 200;
const MOST_LATE_TRIALS: usize = 40;

pub(crate) fn enclose(matrix: &Matrix, options: &Options, budget: &Budget) -> io::Result<Margin> {
    let (rows, order) = (nonzeros_of(matrix), matrix.order());
    let largest = largest_entry(rows);
    let (upper, least) = (0..order).map(|i| (rows.get(i, i).exact(), i)).min().expect("the matrix is not empty");
    let unit = Wide::new(1.0, if largest.is_zero() { 0 } else { Wide::from(&largest).exponent() + 1 });
    let x = placed(order, &[least], [Rational::ONE]);
    let lower = dominance::lower_end(matrix, &Budget::unlimited().with_time_limit(GRACE))
        .or_else(|Stopped| dominance::lower_end(matrix, budget))
        // Rounding may have picked an entry that is a little smaller than the largest.
        .unwrap_or_else(|Stopped| -&largest * Rational::from(2 * order));
    let found = Margin { lower, upper, x, is_closed: false, proof: Proof::Dominance };
    let least_width = largest / Rational::from(ABSOLUTE_DIVISOR);
    let budget = &work::allow(budget, Work::MAX);
    let mut search = Search { matrix, options, budget, whole: &OnceCell::new(), unit, least_width, found };
    search.run()?;
    Ok(Margin { is_closed: search.is_closed(), ..search.found })
}

/// The size of the largest entry, as far as doubles tell.
fn largest_entry(rows: &Nonzeros) -> Rational {
    if let Some(doubles) = rows.doubles() {
        return Value::Double(vectors::largest(doubles)).exact();
    }
    let sizes = rows.entries().map(|(.., entry)| (entry.wide().ln(), entry));
    sizes.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(Rational::ZERO, |(_, entry)| entry.exact().magnitude())
}

struct Search<'a> {
    matrix: &'a Matrix,
    options: &'a Options,
    budget: &'a Budget,
    whole: &'a OnceCell<Block>,
    /// What the doubles of `whole` are multiples of.
    unit: Wide,
    least_width: Rational,
    found: Margin,
}

/// The number with the fewest binary digits in an interval that is not a point. Such a shift keeps doubles doubles.
fn shortest_between(low: &Rational, high: &Rational) -> Rational {
    let coarsest = Wide::from(&(high - low)).exponent() + 2;
    let at_step =
        |finer: i64| Rational::from((high / power_of_two(coarsest - finer)).floor()) * power_of_two(coarsest - finer);
    (0..).map(at_step).find(|candidate| candidate >= low).expect("the steps get finer")
}

impl<'a> Search<'a> {
    fn whole(&self) -> Result<&'a Block, Stopped> {
        self.budget.check()?;
        Ok(self.whole.get_or_init(|| Block::whole(nonzeros_of(self.matrix), self.unit)))
    }

    /// The work since it stood at `before`, or the least turn.
    fn turn_since(&self, before: Work) -> Work {
        FIRST_TURN.max(work::done(self.budget) - before)
    }

    /// The width that closes an interval with an end at `end`, whichever side the other is on.
    fn width_at(&self, end: &Rational) -> Rational {
        let tolerance = &self.options.tolerance;
        (end.magnitude() * tolerance / (tolerance + Rational::ONE)).max(self.least_width.clone())
    }

    /// Whether the width is within the tolerance of the larger end.
    fn is_narrow(&self) -> bool {
        let Margin { lower, upper, .. } = &self.found;
        upper - lower <= lower.magnitude().max(upper.magnitude()) * &self.options.tolerance
    }

    fn is_closed(&self) -> bool {
        self.is_narrow() || &self.found.upper - &self.found.lower < self.least_width
    }

    fn in_units(&self, value: &Rational) -> f64 {
        (Wide::from(value) / self.unit).to_f64()
    }

    fn exact(&self, value: f64) -> Rational {
        Value::Double(value).exact() * self.unit.round(1)
    }

    fn run(&mut self) -> io::Result<()> {
        let form_bound =
            if self.found.lower < self.found.upper { self.start_from_the_whole().ok().flatten() } else { None };
        let mut turn = self.turn_since(0);
        if let Some(shift) = form_bound.filter(|shift| *shift > self.found.lower && !self.is_closed()) {
            self.probe(&shift, Property::Column, 4 * turn)?;
        }
        self.start_from_below(8 * turn);
        // The bisection stays above the shifts that were too slow, where the witnesses are.
        let (mut witnesses, mut too_slow) = (0, None);
        while !self.is_closed() && self.budget.check().is_ok() {
            let begun = work::done(self.budget);
            if !self.try_to_close(turn)? {
                break;
            }
            (witnesses, turn) = (witnesses + 1, turn.max(self.turn_since(begun)));
            if witnesses > TRUSTED_WITNESSES && !self.is_closed() {
                let floor = too_slow.take().filter(|floor| self.found.lower < *floor && *floor < self.found.upper);
                let shift = middle(floor.as_ref().unwrap_or(&self.found.lower), &self.found.upper);
                too_slow = if self.probe(
                    &shift,
                    Property::Column,
                    2 * (work::done(self.budget) - begun) + FIRST_TURN / 100,
                )? {
                    floor
                } else {
                    Some(shift)
                };
            }
        }
        if self.is_closed() { self.polish(self.turn_since(0)) } else { Ok(()) }
    }

    /// Takes the lower end from the rules that prove the matrix itself.
    fn start_from_below(&mut self, allowance: Work) {
        let is_near = self.found.upper < &self.found.lower * Rational::from(2);
        if self.found.upper.sgn() <= 0 || is_near || self.matrix.order() <= SMALL {
            return;
        }
        let Ok(Some(room)) = Room::find(self.matrix, &self.found.upper, allowance, self.budget) else { return };
        if room.shift > self.found.lower {
            self.found.proof = if self.options.keeps_proof { Proof::Rules(room.proof()) } else { Proof::Forgotten };
            self.found.lower = room.shift;
        }
    }

    /// Uses the symmetry or the signs of the matrix for the upper end. Returns a shift that makes it definite.
    fn start_from_the_whole(&mut self) -> Result<Option<Rational>, Unfinished> {
        self.budget.check()?;
        let (lower, upper) = (self.in_units(&self.found.lower), self.in_units(&self.found.upper));
        let all = Vec::from_iter(0..self.matrix.order());
        if let Some(signs) = signs_for(nonzeros_of(self.matrix), -1) {
            self.offer(&all, &rationals(signs.iter().copied()))?;
            self.refine(&all, signs.into_iter().map(f64::from).collect(), Shift::Below(lower))?;
            return Ok(None);
        }
        let least = self.whole()?.least_of_form(lower, upper, self.budget)?;
        if let Some(least) = least
            && self.whole()?.is_symmetric()
        {
            let mut random = fractions::Random::new(0);
            self.refine(&all, all.iter().map(|_| random.unit() - 0.5).collect(), Shift::Near(least))?;
            return Ok(None);
        }
        let room = |least: f64| 1e-3 * least.abs() + 1e-9;
        Ok(least
            .map(|least| shortest_between(&self.exact(least - 2.0 * room(least)), &self.exact(least - room(least)))))
    }

    /// One trial just below the upper end. Returns whether another can help.
    fn try_to_close(&mut self, turn: Work) -> io::Result<bool> {
        let upper = &self.found.upper;
        let width = self.width_at(upper);
        let shift = shortest_between(&(upper - &width * ratio(15, 16)), &(upper - &width * ratio(1, 2)));
        let mut trial = Trial::new(self.matrix, &shift, Property::Column, self.options, self.budget)?;
        // The first turns are short, so that an early stop finds the lower end raised.
        for turn in work::turns(turn / 8) {
            match trial.advance(turn)? {
                Outcome::Open => {}
                Outcome::Beyond => {
                    self.raise_lower_end(&shift, Work::MAX, usize::MAX)?;
                    return Ok(self.found.upper <= shift);
                }
                outcome => return Ok(self.learn(&shift, outcome)),
            }
            let is_far = trial.search.progress() < HOPELESS_PROGRESS;
            self.raise_lower_end(&shift, if is_far { turn / 2 } else { turn / 16 }, 2)?;
            if self.found.upper <= shift || self.is_closed() {
                break;
            }
        }
        Ok(true)
    }

    /// Bisects below `ceiling`, until so many `failures` have been trials without an answer in their `allowance`.
    fn raise_lower_end(&mut self, ceiling: &Rational, allowance: Work, mut failures: usize) -> io::Result<()> {
        let mut ceiling = ceiling.clone();
        while failures > 0
            && ceiling < self.found.upper
            && &ceiling - &self.found.lower > self.width_at(&ceiling)
            && self.budget.check().is_ok()
        {
            // Whether the matrix itself is P matters most.
            let holds_zero = self.found.lower.sgn() < 0 && ceiling.sgn() > 0;
            let shift = if holds_zero { Rational::ZERO } else { from_below(&self.found.lower, &ceiling) };
            if !self.probe(&shift, Property::Column, allowance)? {
                (ceiling, failures) = (shift, failures - 1);
            }
        }
        Ok(())
    }

    /// Gives a closed interval a sign, or makes it a point, where that is quick.
    fn polish(&mut self, allowance: Work) -> io::Result<()> {
        if self.found.lower.sgn() < 0 && self.found.upper.sgn() > 0 {
            self.probe(&Rational::ZERO, Property::Column, allowance)?;
        }
        let Margin { lower, upper, x, .. } = &self.found;
        let is_eigenvector = |image: Vec<Rational>| support(x).into_iter().all(|i| image[i] == upper * &x[i]);
        if lower < upper && nonzeros_of(self.matrix).times(x, self.budget).is_ok_and(is_eigenvector) {
            self.probe(&upper.clone(), Property::P0, allowance)?;
        }
        self.narrow_beside_large_entries(allowance)
    }

    /// Goes on toward a relative width where only the largest entry has closed the interval, for about so much work.
    fn narrow_beside_large_entries(&mut self, allowance: Work) -> io::Result<()> {
        if self.is_narrow() || self.found.lower.sgn() * self.found.upper.sgn() < 0 || self.found.upper.is_zero() {
            return Ok(());
        }
        let (least_width, end) = (std::mem::take(&mut self.least_width), work::done(self.budget) + allowance);
        let _ = self.iterate_exactly(&work::allow(self.budget, 2 * allowance));
        for _ in 0..MOST_LATE_TRIALS {
            let Margin { lower, upper, .. } = &self.found;
            if self.is_narrow() || work::done(self.budget) > end {
                break;
            }
            let shift = from_below(lower, upper);
            if !self.probe(&shift, Property::Column, allowance / 8)? {
                break;
            }
        }
        self.least_width = least_width;
        Ok(())
    }

    /// Inverse iteration with exact solutions, for an eigenvalue that is lost in doubles beside the large entries.
    fn iterate_exactly(&mut self, budget: &Budget) -> Result<(), Unfinished> {
        let order = self.matrix.order();
        if self.found.lower.sgn() < 0 || order > LARGEST_ITERATED {
            return Ok(());
        }
        let (all, random) = (Vec::from_iter(0..order), &mut fractions::Random::new(0));
        let mut x = rationals(all.iter().map(|_| random.between(1, 1000)));
        for _ in 0..EXACT_ITERATIONS {
            let Some(solved) = fractions::solve(self.matrix, &x, budget)? else { break };
            // The products of a rounded vector could be far off, so only the next right-hand side is rounded.
            self.offer(&all, &solved)?;
            if self.is_narrow() {
                break;
            }
            x = solved.iter().map(|entry| Wide::from(entry).round(40)).collect();
        }
        Ok(())
    }

    /// One trial of limited length. Returns whether it had an answer.
    fn probe(&mut self, shift: &Rational, property: Property, allowance: Work) -> io::Result<bool> {
        if self.budget.check().is_err() {
            return Ok(false);
        }
        let outcome = Trial::new(self.matrix, shift, property, self.options, self.budget)?.advance(allowance)?;
        Ok(self.learn(shift, outcome))
    }

    fn learn(&mut self, shift: &Rational, outcome: Outcome) -> bool {
        match outcome {
            Outcome::Holds(proof) if *shift > self.found.lower => {
                (self.found.lower, self.found.proof) = (shift.clone(), proof)
            }
            Outcome::Fails(Witness::Vector { x, .. }) => {
                let _ = self.follow(&x, shift);
            }
            Outcome::Holds(_) | Outcome::Fails(_) => {}
            Outcome::Open | Outcome::Beyond => return false,
        }
        tracing::debug!(lower = %fractions::number::to_f64(&self.found.lower), upper = %fractions::number::to_f64(&self.found.upper), "margin");
        true
    }

    /// Takes a witness against a shift, and the eigenvector near it.
    fn follow(&mut self, x: &[Rational], shift: &Rational) -> Result<(), Unfinished> {
        (self.found.upper, self.found.x) = (shift.clone(), x.to_vec());
        let indices = support(x);
        let part: Vec<Rational> = indices.iter().map(|&i| x[i].clone()).collect();
        self.offer(&indices, &part)?;
        let largest = part.iter().map(|entry| Wide::from(entry).exponent()).max().unwrap_or(0);
        let start = part.iter().map(|entry| Wide::from(entry).shifted(-largest).to_f64()).collect();
        self.refine(&indices, start, Shift::Near(self.in_units(&self.found.upper)))
    }

    fn refine(&mut self, indices: &[usize], start: Vec<f64>, shift: Shift) -> Result<(), Unfinished> {
        let (relative, absolute) =
            (fractions::number::to_f64(&self.options.tolerance).min(0.5), self.in_units(&self.least_width));
        let slack = |value: f64| (relative * value.abs()).max(absolute) / 8.0;
        self.whole()?.part(indices).refine(start, shift, slack, self.budget, |indices, x, value| {
            if value - slack(value) > self.in_units(&self.found.upper) {
                return Ok(true);
            }
            self.offer_exact_eigenvector(indices, value)?;
            self.offer(indices, &x.iter().map(|&entry| Value::Double(entry).exact()).collect::<Vec<_>>())?;
            Ok(self.in_units(&self.found.upper) <= value + slack(value))
        })
    }

    /// If the eigenvalue looks like a simple fraction, solves for its eigenvector.
    fn offer_exact_eigenvector(&mut self, indices: &[usize], value: f64) -> Result<(), Stopped> {
        let simple = simplest_between(&self.exact(value - EXACT_DISTANCE), &self.exact(value + EXACT_DISTANCE));
        if indices.len() > EXACT_ORDER || *simple.denominator() > EXACT_DENOMINATOR.into() {
            return Ok(());
        }
        let block = nonzeros_of(self.matrix).principal(indices).less_diagonal(&simple).into_matrix(EXACT_ORDER);
        methods::null_vector(&block, self.budget).if_it_fits()?.map_or(Ok(()), |x| self.offer(indices, &x))
    }

    /// Keeps the vector if it lowers the upper end.
    fn offer(&mut self, indices: &[usize], part: &[Rational]) -> Result<(), Stopped> {
        let x = placed(self.matrix.order(), indices, rationals(primitive(part).1));
        let Some(mut end) = rules::margin::upper_end(self.matrix, &x, self.budget)? else { return Ok(()) };
        if *end.denominator() > EXACT_DENOMINATOR.into() && indices.len() > 1 && end > self.found.lower {
            end = shortest_between(&end, &(&end + self.width_at(&end) / Rational::from(32)));
        }
        if end < self.found.upper {
            (self.found.upper, self.found.x) = (end, x);
        }
        Ok(())
    }
}

/// A short number between the two, which halves the ratio of two positive ends that are far apart.
fn from_below(low: &Rational, high: &Rational) -> Rational {
    if low.sgn() > 0 && *high > low * Rational::from(4) {
        return (Wide::from(low) * Wide::from(high)).sqrt().round(4);
    }
    if low.is_zero() { Wide::from(high).shifted(-3).round(4) } else { middle(low, high) }
}

/// A short number in the middle quarter.
fn middle(low: &Rational, high: &Rational) -> Rational {
    let step = (high - low) * ratio(3, 8);
    shortest_between(&(low + &step), &(high - &step))
}
