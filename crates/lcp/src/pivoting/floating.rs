//! A basis in floating point: a sparse factorisation, and the pivots since it was made.
//!
//! The ratio test is Harris's. It takes as tied all that block within a tolerance, drops the smallest pivots among
//! them, and breaks the tie by a random perturbation of q that is carried beside the values.

use super::dictionary::{Dictionary, Halt, Variable, complementary};
use super::precision::Precision;
use crate::problem::Problem;
use crate::scaled::Scaled;
use fractions::lu::{Lu, Row};
use fractions::{Budget, Random, Value};

/// The basis is factored anew after this many pivots at most, and earlier if that is quicker.
const MOST_UPDATES: usize = 150;
/// Of tied pivots, those below this share of the largest are not used.
const TIED_SHARE: f64 = 1e-3;

type Vector<P> = Vec<<P as fractions::lu::Field>::Number>;

pub(crate) struct Floating<'a, P: Precision> {
    /// Those of -M, and then -d.
    columns: Vec<Row<P::Number>>,
    /// q and its perturbation.
    right: [Vector<P>; 2],
    /// The values of the basic variables for each of them.
    values: [Vector<P>; 2],
    basic: Vec<Variable>,
    /// Those of the transposed basis.
    factors: Lu<P>,
    /// Each pivot since: its position, and the column that entered, in terms of the basis before it.
    updates: Vec<(usize, Vector<P>)>,
    /// A hash of the basis, its value at the last power of two among the pivots, and their number.
    cycle_watch: (u64, u64, u64),
    /// The least t so far, and the scaled u there.
    pub(crate) nearest: (f64, Vec<f64>),
    budget: &'a Budget,
}

impl<'a, P: Precision> Floating<'a, P> {
    /// Starts at the complementary basis of `support`. The `covering` weights are positive.
    pub(crate) fn new(
        problem: &Problem<'_>,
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
        let image = |weight: &mut dyn FnMut(usize) -> f64| {
            let mut total = vec![P::ZERO; order];
            for (at, &variable) in basic.iter().enumerate() {
                let factor = P::of(-weight(at));
                for (i, entry) in column::<P>(&columns, variable) {
                    total[i as usize] = field.less_product(total[i as usize], factor, entry);
                }
            }
            total
        };
        let random = &mut Random::new(order as u64);
        let q = problem.q.iter().zip(&scaled.rows).map(|(q, &shift)| P::convert(Value::Fraction(q), shift));
        let right = [q.collect(), image(&mut |_| 1.0 + random.unit())];
        columns[order] = (0..).zip(image(&mut |at| -covering[at])).collect();
        let factors = factored(&columns, &basic, budget)?;
        let (values, nearest) = (Default::default(), (f64::INFINITY, Vec::new()));
        let mut dictionary = Self {
            columns,
            right,
            values,
            basic,
            factors,
            updates: Vec::new(),
            cycle_watch: (0, 0, 0),
            nearest,
            budget,
        };
        dictionary.recompute_values();
        Ok(dictionary)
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
        let field = P::default();
        let mut steps: Vector<P> = self.factors.columns().iter().map(|&i| b[i]).collect();
        self.factors.solve_transposed(&mut steps);
        let mut x = vec![P::ZERO; b.len()];
        self.factors.rows().iter().zip(steps).for_each(|(&position, value)| x[position] = value);
        self.updates.iter().for_each(|(position, entered)| exchange(field, &mut x, *position, entered));
        x
    }

    /// A row of `B⁻¹`.
    fn inverse_row(&self, position: usize) -> Vector<P> {
        let (field, mut y) = (P::default(), vec![P::ZERO; self.basic.len()]);
        y[position] = P::of(1.0);
        for (position, entered) in self.updates.iter().rev() {
            let own = std::mem::replace(&mut y[*position], P::ZERO);
            y[*position] = field.product(field.less_dot(own, &y, entered), field.inverse(entered[*position]));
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
        let mut tied: Vec<usize> = (0..direction.len()).filter(|&at| rate(at) > least).collect();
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
        self.values.iter_mut().for_each(|values| exchange(P::default(), values, position, &direction));
        let left = std::mem::replace(&mut self.basic[position], entering);
        self.updates.push((position, direction));
        // The updates so far have cost about half of this many multiplications.
        let is_due = self.updates.len().pow(2) * self.basic.len() > 2 * self.factors.work();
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
        self.recompute_values();
        Ok(())
    }
}

impl<P: Precision> Dictionary for Floating<'_, P> {
    fn basic(&self) -> &[Variable] {
        &self.basic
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
        let gains = outside(0).map(Variable::V).chain(outside(1).map(Variable::U)).map(gain);
        Ok(gains.filter(|(gain, _)| *gain > least).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, variable)| variable))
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

/// Expresses x in the basis that has the column `entered` at `position`.
#[inline]
fn exchange<P: Precision>(field: P, x: &mut [P::Number], position: usize, entered: &[P::Number]) {
    if !field.is_zero(x[position]) {
        let step = field.product(x[position], field.inverse(entered[position]));
        field.subtract_multiple(x, step, entered);
        x[position] = step;
    }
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
