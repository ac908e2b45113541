//! A basis in floating point: a sparse factorisation, and the pivots since it was made.
//!
//! The ratio test is Harris's. It takes as tied all that block within a tolerance, drops the smallest pivots among
//! them, and breaks the tie by a random perturbation of q that is carried beside the values.

use super::dictionary::{Choice, Dictionary, Halt, Variable, complementary};
use super::entered::Entered;
use super::precision::{Doubles, Precision};
use crate::layout::Layout;
use crate::problem::Problem;
use crate::scaled::Scaled;
use fractions::lu::{Lu, Row};
use fractions::{Budget, Random, Stopped, Value};

/// The basis is factored anew after this many pivots at most, and earlier if that is quicker.
const MOST_UPDATES: usize = 150;
/// Of tied pivots, those below this share of the largest are not used.
const TIED_SHARE: f64 = 1e-3;
/// A start has no pivot within so many bits of what is taken for zero.
const CAUTION_BITS: i64 = 20;
/// A forced pivot must be this many times what is taken for a rounded zero.
const FORCED_MARGIN: f64 = 100.0;

type Vector<P> = Vec<<P as fractions::lu::Field>::Number>;

pub(crate) struct Floating<'a, P: Precision> {
    /// Those of -M, and then -d.
    columns: Vec<Row<P::Number>>,
    /// q and its perturbation.
    right: [Vector<P>; 2],
    /// The values of the basic variables for each of them.
    values: [Vector<P>; 2],
    basic: Vec<Variable>,
    layout: &'a Layout,
    /// The weight of each position in the covering vector.
    covering: Vec<f64>,
    /// Those of the transposed basis.
    factors: Lu<P>,
    /// Each pivot since: its position, and the column that entered, in terms of the basis before it.
    updates: Vec<(usize, Entered<P>)>,
    /// The entries in all of those.
    update_entries: usize,
    /// A hash of the basis, its value at the last power of two among the pivots, and their number.
    cycle_watch: (u64, u64, u64),
    /// The least t so far, and the scaled u there.
    pub(crate) nearest: (f64, Vec<f64>),
    budget: &'a Budget,
}

impl<'a, P: Precision> Floating<'a, P> {
    /// Starts at the complementary basis of `support`. The `covering` weights are positive.
    pub(crate) fn new(
        problem: &Problem<'a>,
        scaled: &Scaled,
        support: &[usize],
        covering: &[f64],
        budget: &'a Budget,
    ) -> Result<Self, Halt> {
        let (order, field) = (problem.order(), P::default());
        let mut columns = vec![Vec::new(); order + 1];
        for (i, j, entry) in problem.nonzeros().entries() {
            let entry = P::convert(entry, scaled.rows[i] + scaled.columns[j]);
            columns[j].push((i as u32, field.product(entry, P::of(-1.0))));
        }
        let basic = complementary(order, support);
        let q = problem.q.iter().zip(&scaled.rows).map(|(q, &shift)| P::convert(Value::Fraction(q), shift));
        let mut dictionary = Self {
            factors: factored(&columns, &basic, budget)?,
            columns,
            right: [q.collect(), vec![P::ZERO; order]],
            values: Default::default(),
            basic,
            layout: problem.layout,
            covering: covering.to_vec(),
            updates: Vec::new(),
            update_entries: 0,
            cycle_watch: (0, 0, 0),
            nearest: (f64::INFINITY, Vec::new()),
            budget,
        };
        dictionary.recompute_values();
        Ok(dictionary)
    }

    /// The basis times these weights, of which those of free indices are left out.
    fn image(&self, mut weight: impl FnMut(usize) -> f64) -> Vector<P> {
        let mut total = vec![P::ZERO; self.basic.len()];
        for (at, &variable) in self.basic.iter().enumerate().filter(|(_, variable)| !variable.is_pinned(self.layout)) {
            let factor = P::of(-weight(at));
            for (i, entry) in column::<P>(&self.columns, variable) {
                total[i as usize] = P::default().less_product(total[i as usize], factor, entry);
            }
        }
        total
    }

    /// The scaled u of this basis.
    pub(crate) fn point(&self) -> Vec<f64> {
        let mut u = vec![0.0; self.basic.len()];
        for (variable, &value) in self.basic.iter().zip(&self.values[0]) {
            if let Variable::U(j) = *variable {
                u[j] = P::double(value);
            }
        }
        u
    }

    fn recompute_values(&mut self) {
        self.values = self.right.each_ref().map(|right| self.solve(right));
    }

    /// `B⁻¹b`, by positions.
    fn solve(&self, b: &[P::Number]) -> Vector<P> {
        let mut steps: Vector<P> = self.factors.columns().iter().map(|&i| b[i]).collect();
        self.factors.solve_transposed(&mut steps);
        let mut x = vec![P::ZERO; b.len()];
        self.factors.rows().iter().zip(steps).for_each(|(&position, value)| x[position] = value);
        self.updates.iter().for_each(|(position, entered)| entered.exchange(&mut x, *position));
        x
    }

    /// A row of `B⁻¹`.
    fn inverse_row(&self, position: usize) -> Vector<P> {
        let (field, mut y) = (P::default(), vec![P::ZERO; self.basic.len()]);
        y[position] = P::of(1.0);
        for (position, entered) in self.updates.iter().rev() {
            let own = std::mem::replace(&mut y[*position], P::ZERO);
            y[*position] = field.product(entered.less_dot(own, &y), entered.inverse);
        }
        let mut steps: Vector<P> = self.factors.rows().iter().map(|&position| y[position]).collect();
        self.factors.solve(&mut steps);
        self.factors.columns().iter().zip(steps).for_each(|(&i, value)| y[i] = value);
        y
    }

    /// How fast each basic variable falls as `entering` rises, and the least rate that is not taken for zero.
    fn direction(&self, entering: Variable) -> (Vector<P>, f64) {
        let mut b = vec![P::ZERO; self.basic.len()];
        column::<P>(&self.columns, entering).for_each(|(i, entry)| b[i as usize] = entry);
        let direction = self.solve(&b);
        let sizes = direction.iter().map(|&rate| P::double(rate).abs());
        let largest = sizes.fold(0.0, |largest, size| if size > largest { size } else { largest });
        (direction, P::PIVOT * largest)
    }

    /// The position whose value over its rate is least, among those whose rate times `sign` exceeds `least`.
    fn blocking(&self, direction: &[P::Number], sign: f64, least: f64, goal: &[Variable]) -> Option<usize> {
        let (field, [values, perturbed]) = (P::default(), &self.values);
        let rate = |at: usize| sign * P::double(direction[at]);
        let value = |at: usize| if sign > 0.0 { P::double(values[at]).max(0.0) } else { P::double(values[at]) };
        let blocks = |&at: &usize| rate(at) > least && !self.basic[at].is_pinned(self.layout);
        let mut tied: Vec<usize> = (0..direction.len()).filter(blocks).collect();
        let rough = tied.iter().map(|&at| (value(at) + P::SLACK) / rate(at)).fold(f64::INFINITY, f64::min);
        tied.retain(|&at| value(at) / rate(at) <= rough + 1e-14 * rough.abs());
        // Doubles cannot order what is left, so the ratios are taken again in full, less the first of them.
        let ratio = |at: usize| {
            let value = if value(at) == 0.0 { P::ZERO } else { values[at] };
            field.product(field.product(value, P::of(sign)), field.inverse(direction[at]))
        };
        let first = ratio(*tied.first()?);
        let excess = |at: usize| P::double(field.less_product(ratio(at), first, P::of(1.0)));
        let noise = 10.0 * P::SLACK * rough.abs().min(1e3);
        let bound = tied.iter().map(|&at| excess(at) + P::SLACK / rate(at)).fold(f64::INFINITY, f64::min);
        tied.retain(|&at| excess(at) <= bound + noise);
        if let Some(&at) = tied.iter().find(|&&at| goal.contains(&self.basic[at])) {
            return Some(at);
        }
        let least = TIED_SHARE * tied.iter().map(|&at| rate(at)).fold(0.0, f64::max);
        let perturbed_ratio = |at: usize| P::double(perturbed[at]) / rate(at);
        tied.into_iter()
            .filter(|&at| rate(at) >= least)
            .min_by(|&a, &b| perturbed_ratio(a).total_cmp(&perturbed_ratio(b)))
    }

    fn pivot(&mut self, entering: Variable, position: usize, direction: Vector<P>) -> Result<Variable, Halt> {
        self.budget.check()?;
        let entered = Entered::<P>::new(direction, position);
        self.values.iter_mut().for_each(|values| entered.exchange(values, position));
        let left = std::mem::replace(&mut self.basic[position], entering);
        self.update_entries += entered.work();
        self.updates.push((position, entered));
        // The updates so far have cost about half of this many multiplications.
        let is_due = self.updates.len() * self.update_entries > 2 * self.factors.work();
        if is_due || self.updates.len() >= MOST_UPDATES {
            self.refactor()?;
        }
        if let Some(at) = self.basic.iter().position(|&variable| variable == Variable::Relaxation)
            && P::double(self.values[0][at]) < 0.5 * self.nearest.0
        {
            self.nearest = (P::double(self.values[0][at]).abs(), self.point());
        }
        let (hash, remembered, pivots) = &mut self.cycle_watch;
        (*hash, *pivots) = (*hash ^ key(entering) ^ key(left), *pivots + 1);
        if hash == remembered {
            return Err(Halt::Lost);
        }
        if pivots.is_power_of_two() {
            *remembered = *hash;
        }
        Ok(left)
    }

    fn refactor(&mut self) -> Result<(), Halt> {
        self.factors = factored(&self.columns, &self.basic, self.budget)?;
        self.updates.clear();
        self.update_entries = 0;
        self.recompute_values();
        Ok(())
    }
}

impl<P: Precision> Dictionary for Floating<'_, P> {
    fn basic(&self) -> &[Variable] {
        &self.basic
    }

    fn force(&mut self, entering: Variable, choose: Choice<'_>) -> Result<Option<Variable>, Halt> {
        let (direction, least) = self.direction(entering);
        let size = |&rate: &P::Number| Some(P::double(rate).abs()).filter(|&size| size > FORCED_MARGIN * least);
        let rates: Vec<f64> = direction.iter().map(|rate| size(rate).unwrap_or(0.0)).collect();
        choose(&self.basic, &rates).map(|position| self.pivot(entering, position, direction)).transpose()
    }

    fn cover(&mut self) {
        let order = self.basic.len();
        // A cap that holds is not relaxed. Then a problem whose u all have one has no ray, whatever its matrix.
        let is_cap = |at: usize| matches!(self.basic[at], Variable::V(i) if i + self.layout.capped.len() >= order);
        let holds = |at: usize| is_cap(at) && P::double(self.values[0][at]) > P::SLACK;
        self.columns[order] = (0..).zip(self.image(|at| if holds(at) { 0.0 } else { -self.covering[at] })).collect();
        let random = &mut Random::new(order as u64);
        self.right[1] = self.image(|_| 1.0 + random.unit());
        self.recompute_values();
    }

    fn lift(&mut self, entering: Variable) -> Result<Option<Variable>, Halt> {
        let (direction, least) = self.direction(entering);
        let position = self.blocking(&direction, -1.0, least, &[]).filter(|&at| P::double(self.values[0][at]) < 0.0);
        position.map(|position| self.pivot(entering, position, direction)).transpose()
    }

    fn advance(&mut self, entering: Variable, goal: &[Variable]) -> Result<Option<Variable>, Halt> {
        loop {
            let (direction, least) = self.direction(entering);
            let position = self.blocking(&direction, 1.0, least, goal);
            // A ray or a small pivot may be the work of the errors in the updates.
            if self.updates.is_empty() || position.is_some_and(|at| P::double(direction[at]) > 1e3 * least) {
                return position.map(|position| self.pivot(entering, position, direction)).transpose();
            }
            self.refactor()?;
        }
    }

    fn improving(&mut self) -> Result<Option<Variable>, Halt> {
        let (field, order) = (P::default(), self.basic.len());
        let y = self
            .inverse_row(self.basic.iter().position(|&variable| variable == Variable::Relaxation).ok_or(Halt::Lost)?);
        let mut is_basic = [vec![false; order], vec![false; order]];
        for variable in &self.basic {
            match *variable {
                Variable::V(i) => is_basic[0][i] = true,
                Variable::U(j) => is_basic[1][j] = true,
                Variable::Relaxation => {}
            }
        }
        let outside = |kind: usize| (0..order).zip(&is_basic[kind]).filter(|(_, is_basic)| !**is_basic).map(|(i, _)| i);
        let gain = |variable: Variable| {
            let terms = column::<P>(&self.columns, variable);
            (
                -P::double(terms.fold(P::ZERO, |rest, (i, entry)| field.less_product(rest, entry, y[i as usize]))),
                variable,
            )
        };
        let least = 10.0 * P::PIVOT * y.iter().map(|&entry| P::double(entry).abs()).fold(0.0, f64::max);
        let gains = outside(0).map(Variable::V).chain(outside(1).map(Variable::U));
        let gains = gains.filter(|variable| !variable.is_pinned(self.layout)).map(gain);
        Ok(gains.filter(|(gain, _)| *gain > least).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, variable)| variable))
    }
}

/// A part of `support` whose principal submatrix has no pivot near rounding.
pub(crate) fn well_conditioned_part(
    problem: &Problem<'_>,
    scaled: &Scaled,
    support: &[usize],
    budget: &Budget,
) -> Result<Vec<usize>, Stopped> {
    let mut support = support.to_vec();
    loop {
        let part = problem.nonzeros().principal(&support);
        // In smaller entries, the factorisation takes larger shares for zero.
        let shift = |i: usize, j: usize| scaled.rows[support[i]] + scaled.columns[support[j]] - CAUTION_BITS;
        let row = |i: usize| part.row(i).map(|(j, entry)| (j as u32, Doubles::convert(entry, shift(i, j)))).collect();
        let factors = Lu::new(Doubles, (0..support.len()).map(row).collect(), support.len(), budget)?;
        if factors.columns().len() == support.len() {
            return Ok(support);
        }
        support = factors.columns().iter().map(|&at| support[at]).collect();
        support.sort_unstable();
    }
}

fn column<P: Precision>(columns: &[Row<P::Number>], variable: Variable) -> impl Iterator<Item = (u32, P::Number)> {
    let (stored, unit): (&[_], _) = match variable {
        Variable::V(i) => (&[], Some((i as u32, P::of(1.0)))),
        Variable::U(j) => (&columns[j], None),
        Variable::Relaxation => (&columns[columns.len() - 1], None),
    };
    stored.iter().copied().chain(unit)
}

fn factored<P: Precision>(columns: &[Row<P::Number>], basic: &[Variable], budget: &Budget) -> Result<Lu<P>, Halt> {
    let rows = basic.iter().map(|&variable| column::<P>(columns, variable).collect()).collect();
    Some(Lu::new(P::default(), rows, basic.len(), budget)?)
        .filter(|factors| factors.rows().len() == basic.len())
        .ok_or(Halt::Lost)
}

/// A number for each variable, such that sets of them rarely have the same exclusive or.
fn key(variable: Variable) -> u64 {
    let seed = match variable {
        Variable::V(i) => 2 * i + 1,
        Variable::U(j) => 2 * j + 2,
        Variable::Relaxation => 0,
    };
    Random::new(seed as u64).below(usize::MAX) as u64
}
