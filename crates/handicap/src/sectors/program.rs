//! The semidefinite program at a node: weights d and bonuses λ that make the form F definite.
//!
//! **Idea and source.** A barrier method lowers the shift σ with `F + σ·diag(d_i m_ii) ⪰ 0`, and stops once σ is
//! negative. The limits are `d - λ ≥ t` and `d + λ ≤ θt`, for a common unit t. Where the product has a sign s, the
//! variable in the place of d is `d + sλ`, and lies between t and θt.
//!
//! **Departures.** Each term of the barrier is divided by its own weight, or by t, so that no index can be neglected by
//! making its weight small. That is not convex, and the Hessian leaves the concave part out.
//! Each variable's term of F has rank two, so the Hessian comes from three products with the inverse W.
//!
//! Where the program fails, W is a mixture of the vectors that defeat it, and shows which sector to divide.

use super::square::Square;
use fractions::{Budget, Wide};
use pulp::{Arch, Simd, WithSimd};
use rules::sectors::{Multipliers, Sector};
use vectors::{add_multiple, dot};

/// The factor by which μ falls, once the squared Newton decrement is below `CENTRED`.
const REDUCTION: f64 = 0.4;
const CENTRED: f64 = 2.0;
const MOST_STEPS: usize = 120;
/// A start keeps this share of its room from each limit.
const INSIDE: f64 = 0.15;
/// With a sign, no limit binds the bonus. So that the barrier has a minimum, it is kept below this many weights.
const LARGEST_BONUS: f64 = 16.0;
/// σ is expected to fall by at least this many μ a row.
const LEAST_FALL: f64 = 0.3;
/// However large σ is, the program goes on until it is this near to its end, relatively.
const NEAR: f64 = 0.1;

/// One index, in the scaled matrix.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) sector: Sector,
    /// The coefficients of x² and y² in its bonus.
    pub(super) square: (f64, f64),
}

pub(super) struct Outcome {
    /// For t = 1.
    pub(super) multipliers: Multipliers,
    /// `None` if they make the form definite.
    pub(super) failure: Option<Mixture>,
    pub(super) steps: usize,
}

pub(super) struct Mixture {
    /// The means of `x_i²`, `x_i y_i` and `y_i²`.
    pub(super) moments: Vec<[f64; 3]>,
    /// Its main vector.
    pub(super) x: Vec<f64>,
}

pub(super) struct Program<'a> {
    pub(super) m: &'a Square,
    pub(super) terms: &'a [Term],
    pub(super) theta: f64,
    pub(super) start: &'a Multipliers,
    /// The program gives up once σ is this many times what it still expects to gain.
    pub(super) caution: f64,
    /// Once it has run out, the program fails.
    pub(super) budget: &'a Budget,
}

impl Program<'_> {
    /// `None` if doubles cannot hold the form, or find no room between the limits.
    pub(super) fn solve(self) -> Option<Outcome> {
        Arch::new().dispatch(self)
    }
}

impl WithSimd for Program<'_> {
    type Output = Option<Outcome>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Option<Outcome> {
        let (mut solver, mut mu) = (Solver::new(&self), None);
        // A θ at or just above 1 leaves no weights strictly within their limits.
        if !solver.limits.iter().all(|limit| room(limit, &solver.z) > 0.0) {
            return None;
        }
        let shift = solver.z.len() - 1;
        let mut factor = solver.first_factor()?;
        for steps in 1.. {
            if solver.z[shift] <= 0.0 {
                return Some(Outcome { multipliers: solver.multipliers(), failure: None, steps });
            }
            let products = Products::new(self.m, factor.inverse());
            let (mut gradient, hessian) = solver.derivatives(&products);
            let mu = mu.get_or_insert(-1.0 / gradient[shift]);
            gradient[shift] += 1.0 / *mu;
            if let Some(hessian) =
                solver.factored(hessian).filter(|_| steps < MOST_STEPS && self.budget.check().is_ok())
            {
                let is_centred = dot(&hessian.solve(&gradient), &gradient) < CENTRED;
                // Along the path, σ falls by about this much on the way to μ = 0.
                let fall = 1.0 / (*mu * hessian.at(shift, shift).powi(2));
                let is_hopeless = is_centred
                    && solver.z[shift].min(NEAR * (1.0 + solver.z[shift]))
                        > self.caution * fall.max(LEAST_FALL * *mu * self.m.order as f64);
                if is_centred {
                    gradient[shift] += (1.0 / REDUCTION - 1.0) / *mu;
                    *mu *= REDUCTION;
                }
                if !is_hopeless && let Some(next) = solver.advance(&factor, &hessian.solve(&gradient), &gradient, *mu) {
                    factor = next;
                    continue;
                }
            }
            return Some(Outcome { multipliers: solver.multipliers(), failure: Some(products.mixture()), steps });
        }
        None
    }
}

/// W, MW with its transpose, and MWM'.
struct Products {
    xx: Square,
    yx: Square,
    xy: Square,
    yy: Square,
}

impl Products {
    #[inline(always)]
    fn new(m: &Square, xx: Square) -> Self {
        let yx = m.times(&xx);
        let xy = yx.transposed();
        Self { yy: m.times(&xy), xx, yx, xy }
    }

    fn mixture(&self) -> Mixture {
        let order = self.xx.order;
        let heaviest = (0..order).max_by(|&i, &j| self.xx.at(i, i).total_cmp(&self.xx.at(j, j))).unwrap_or(0);
        let mut x = self.xx.row(heaviest).to_vec();
        for _ in 0..4 {
            let scale = 1.0 / dot(&x, &x).sqrt();
            x = (0..order).map(|i| dot(self.xx.row(i), &x) * scale).collect();
        }
        Mixture { moments: (0..order).map(|i| [self.xx.at(i, i), self.yx.at(i, i), self.yy.at(i, i)]).collect(), x }
    }
}

/// The coefficients of `x_i²`, `x_i y_i` and `y_i²`.
type Quadratic = [f64; 3];

/// The trace of WAWB, for the term A of an index i and B of j. The entries (i, j) are given of W, MW, WM' and MWM'.
#[inline(always)]
fn coupling([a, b, c]: Quadratic, other: Quadratic, [xx, yx, xy, yy]: [f64; 4]) -> f64 {
    other[0] * (a * xx * xx + b * xx * yx + c * yx * yx)
        + other[1] * (a * xx * xy + 0.5 * b * (xx * yy + yx * xy) + c * yx * yy)
        + other[2] * (a * xy * xy + b * xy * yy + c * yy * yy)
}

/// Up to three variables with their coefficients, whose sum must stay positive.
type Limit = [(usize, f64); 3];

#[inline(always)]
fn room(limit: &Limit, z: &[f64]) -> f64 {
    limit[0].1 * z[limit[0].0] + limit[1].1 * z[limit[1].0] + limit[2].1 * z[limit[2].0]
}

struct Solver<'a> {
    m: &'a Square,
    diagonal: Vec<f64>,
    /// The indices that have a bonus, each with the term that it adds.
    cut: Vec<(usize, Quadratic)>,
    limits: Vec<Limit>,
    /// For each variable, how many terms of the barrier are divided by it.
    divisors: Vec<f64>,
    /// The weights, the bonuses, t and σ.
    z: Vec<f64>,
    /// F, without the shift.
    form: Square,
}

impl<'a> Solver<'a> {
    #[inline(always)]
    fn new(&Program { m, terms, theta, start, .. }: &Program<'a>) -> Self {
        let order = m.order;
        let with_bonus = terms.iter().enumerate().filter(|(_, term)| term.square != (0.0, 0.0));
        let cut: Vec<_> =
            with_bonus.map(|(i, term)| (i, [term.square.0, -f64::from(term.sector.sign), term.square.1])).collect();
        let t = order + cut.len();
        let (mut z, mut divisors, mut limits, unused) = (vec![0.0; t + 2], vec![0.0; t + 2], Vec::new(), (t, 0.0));
        z[t] = 1.0;
        for (i, term) in terms.iter().enumerate() {
            let (sign, bonus) = (term.sector.sign, cut.iter().position(|cut| cut.0 == i).map(|at| order + at));
            let less_bonus = bonus.filter(|_| sign == 0).map_or(unused, |at| (at, -1.0));
            let known = limits.len();
            limits.extend([[(i, 1.0), less_bonus, (t, -1.0)], [(i, -1.0), less_bonus, (t, theta)]]);
            limits.extend(bonus.map(|at| [(at, 1.0), unused, unused]));
            limits.extend(bonus.filter(|_| sign != 0).map(|at| [(i, LARGEST_BONUS), (at, -1.0), unused]));
            // The upper limit is divided by t. The others, and the row of F, are divided by the weight.
            (divisors[i], divisors[t]) = ((limits.len() - known) as f64, divisors[t] + 1.0);
            let (weight, own_bonus) = inside(sign, theta, start.weights[i], start.bonuses[i]);
            z[i] = weight;
            bonus.inspect(|&at| z[at] = own_bonus);
        }
        let diagonal = (0..order).map(|i| m.at(i, i)).collect();
        let mut solver = Self { m, diagonal, cut, limits, divisors, z, form: Square::zeros(0) };
        solver.form = solver.form_of(&solver.z);
        solver
    }

    fn multipliers(&self) -> Multipliers {
        let (order, t) = (self.m.order, self.z[self.z.len() - 2]);
        let mut bonuses = vec![0.0; order];
        let mut weights: Vec<f64> = self.z[..order].iter().map(|weight| weight / t).collect();
        for (&(i, term), bonus) in self.cut.iter().zip(&self.z[order..]) {
            bonuses[i] = bonus / t;
            weights[i] += term[1] * bonuses[i];
        }
        Multipliers { weights, bonuses }
    }

    /// Sets σ to 0 if that will do, and otherwise to well above what is needed.
    #[inline(always)]
    fn first_factor(&mut self) -> Option<Square> {
        let shift = self.z.len() - 1;
        while self.shifted(&self.form, &self.z).factored().is_none() {
            self.z[shift] = Some(2.0 * self.z[shift] + 0.02).filter(|shift| *shift < 1e30)?;
        }
        self.z[shift] *= 1.5;
        self.shifted(&self.form, &self.z).factored()
    }

    /// F, which is linear in z.
    #[inline(always)]
    fn form_of(&self, z: &[f64]) -> Square {
        let order = self.m.order;
        let mut half = Square::zeros(order);
        let mut weights = z[..order].to_vec();
        self.cut.iter().zip(&z[order..]).for_each(|(&(i, term), bonus)| weights[i] += term[1] * bonus);
        for i in 0..order {
            add_multiple(half.row_mut(i), 0.5 * weights[i], self.m.row(i));
        }
        let mut form = half.transposed();
        add_multiple(&mut form.entries, 1.0, &half.entries);
        for (&(k, [on_x, _, on_y]), bonus) in self.cut.iter().zip(&z[order..]) {
            form.row_mut(k)[k] += bonus * on_x;
            for i in 0..if on_y == 0.0 { 0 } else { order } {
                add_multiple(form.row_mut(i), bonus * on_y * self.m.at(k, i), self.m.row(k));
            }
        }
        form
    }

    #[inline(always)]
    fn shifted(&self, form: &Square, z: &[f64]) -> Square {
        let mut form = form.clone();
        for i in 0..form.order {
            form.row_mut(i)[i] += z[z.len() - 1] * z[i] * self.diagonal[i];
        }
        form
    }

    /// The gradient of the barrier, and the upper triangle of the convex part of its Hessian.
    #[inline(always)]
    fn derivatives(&self, Products { xx, yx, xy, yy }: &Products) -> (Vec<f64>, Square) {
        let (z, order, shift) = (&self.z, self.m.order, self.z.len() - 1);
        let (mut gradient, mut hessian) = (vec![0.0; z.len()], Square::zeros(z.len()));
        // What the shift adds to the diagonal of M, and how F changes with it.
        let added: Vec<f64> = self.diagonal.iter().map(|entry| entry * z[shift]).collect();
        let shape: Vec<f64> = self.diagonal.iter().zip(z).map(|(entry, weight)| entry * weight).collect();
        let (mut shaped, mut shaped_image) = (vec![0.0; order], vec![0.0; order]);
        for i in 0..order {
            let [xx, yx, xy, yy, added, shape] =
                [xx.row(i), yx.row(i), xy.row(i), yy.row(i), &added, &shape].map(|row| &row[..order]);
            let (own, (target, later)) = (added[i], hessian.row_mut(i).split_at_mut(order));
            for j in 0..order {
                let (forth, back) = (yx[j] + own * xx[j], xy[j] + added[j] * xx[j]);
                target[j] = 0.5 * (xx[j] * (yy[j] + own * xy[j] + added[j] * forth) + forth * back);
                (shaped[j], shaped_image[j]) = (shape[j] * xx[j], shape[j] * yx[j]);
            }
            for (entry, &(j, term)) in later.iter_mut().zip(&self.cut) {
                *entry = coupling([own, 1.0, 0.0], term, [xx[j], yx[j], xy[j], yy[j]]);
            }
            let (squares, mixed) = (dot(&shaped, xx), dot(&shaped, yx));
            later[shift - order] = mixed + own * squares - self.diagonal[i] * xx[i];
            hessian.row_mut(shift)[shift] += shape[i] * squares;
            gradient[i] = -yx[i] - own * xx[i];
            gradient[shift] -= shaped[i];
            let Some(at) = self.cut.iter().position(|cut| cut.0 == i) else { continue };
            let ((_, own), target) = (self.cut[at], hessian.row_mut(order + at));
            for (entry, &(j, term)) in target[order..].iter_mut().zip(&self.cut).skip(at) {
                *entry = coupling(own, term, [xx[j], yx[j], xy[j], yy[j]]);
            }
            target[shift] = dot(&own, &[squares, mixed, dot(&shaped_image, yx)]);
            gradient[order + at] = -dot(&own, &[xx[i], yx[i], yy[i]]);
        }
        for limit in &self.limits {
            let inverse = 1.0 / room(limit, z);
            for &(a, of_a) in limit {
                gradient[a] -= of_a * inverse;
                for &(b, of_b) in limit {
                    hessian.row_mut(a)[b] += of_a * of_b * inverse * inverse;
                }
            }
        }
        for a in 0..shift {
            gradient[a] += self.divisors[a] / z[a];
        }
        (gradient, hessian)
    }

    /// The coupling of σ with the weights is not convex, so a ridge may be needed.
    #[inline(always)]
    fn factored(&self, hessian: Square) -> Option<Square> {
        for ridge in [1e-13, 1e-3, 0.3] {
            let mut raised = hessian.clone();
            for a in 0..self.z.len() {
                raised.row_mut(a)[a] *= 1.0 + ridge;
            }
            if let Some(factor) = raised.factored() {
                return Some(factor);
            }
        }
        None
    }

    /// Moves against the Newton `direction`, and returns the new factor.
    #[inline(always)]
    fn advance(&mut self, factor: &Square, direction: &[f64], gradient: &[f64], mu: f64) -> Option<Square> {
        let (change, shift) = (self.form_of(direction), self.z.len() - 1);
        let falls: Vec<f64> = self.limits.iter().map(|limit| room(limit, direction) / room(limit, &self.z)).collect();
        let unit_fall = direction[shift - 1] / self.z[shift - 1];
        let mut length = 0.9 / falls.iter().fold(unit_fall.max(0.9), |most: f64, &fall| most.max(fall));
        for _ in 0..30 {
            let (mut form, mut z) = (self.form.clone(), self.z.clone());
            add_multiple(&mut form.entries, -length, &change.entries);
            add_multiple(&mut z, -length, direction);
            if let Some(next) = self.shifted(&form, &z).factored() {
                let mut ratio =
                    falls.iter().fold(Wide::new(1.0, 0), |ratio, fall| ratio * Wide::new(1.0 - length * fall, 0));
                for a in 0..shift {
                    let fall = Wide::new(self.z[a] / z[a], 0);
                    ratio = (0..self.divisors[a] as usize).fold(ratio, |ratio, _| ratio * fall);
                }
                let gain =
                    (self.z[shift] - z[shift]) / mu + next.ln_determinant() - factor.ln_determinant() + ratio.ln();
                if gain > 0.2 * length * dot(direction, gradient) {
                    (self.form, self.z) = (form, z);
                    return Some(next);
                }
            }
            length *= 0.6;
        }
        None
    }
}

/// A weight and a bonus near these, and well within their limits.
fn inside(sign: i8, theta: f64, weight: f64, bonus: f64) -> (f64, f64) {
    let step = 1.0 + INSIDE * (1.0 - 1.0 / theta);
    let weight = (weight + f64::from(sign) * bonus).max(step).min(theta / step);
    let room = (weight - 1.0).min(theta - weight);
    match () {
        () if bonus == 0.0 => (weight, 0.5 * room),
        () if sign != 0 => (weight, bonus.max(INSIDE * room).min(0.5 * LARGEST_BONUS * weight)),
        () => (weight, bonus.max(INSIDE * room).min((1.0 - INSIDE) * room)),
    }
}
