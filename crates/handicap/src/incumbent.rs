//! The best witness so far, which all threads share and which sets the bound to be proved.

use certificate::faces::Face;
use certificate::{Kappa, kappa};
use exact::number::{primitive, rationals, simplest_between, simplest_near};
use exact::{Budget, Integer, Matrix, Rational, Signed, Stopped, Wide, number::ratio};
use std::sync::Mutex;

/// When to stop.
pub(crate) enum Target {
    /// The relative width of the interval.
    Tolerance(Rational),
    /// A value to be compared with.
    Threshold(Rational),
}

/// An independent diagonal block.
pub(crate) struct Block {
    pub(crate) indices: Vec<usize>,
    pub(crate) matrix: Matrix,
    pub(crate) root: Face,
}

#[derive(Clone)]
pub(crate) struct Best {
    pub(crate) kappa: Kappa,
    pub(crate) x: Vec<Rational>,
    /// The value of `1 + 4κ` that is enough to prove.
    theta: Rational,
}

pub(crate) struct Incumbent<'a> {
    target: Target,
    best: Mutex<Best>,
    /// Cancelled as soon as a witness settles the question.
    pub(crate) budget: &'a Budget,
}

fn theta_of(kappa: &Rational) -> Rational {
    Rational::ONE + kappa * Rational::from(4)
}

impl<'a> Incumbent<'a> {
    pub(crate) fn new(order: usize, target: Target, budget: &'a Budget) -> Self {
        let theta = if let Target::Threshold(kappa) = &target { theta_of(kappa) } else { Rational::ONE };
        Self {
            target,
            best: Mutex::new(Best { kappa: Kappa::Finite(Rational::ZERO), x: vec![Rational::ZERO; order], theta }),
            budget,
        }
    }

    fn lock(&self) -> std::sync::MutexGuard<'_, Best> {
        self.best.lock().expect("no thread panicked")
    }

    pub(crate) fn best(&self) -> Best {
        self.lock().clone()
    }

    /// The bound on `1 + 4κ` that would end the search. It never falls.
    pub(crate) fn theta(&self) -> Rational {
        self.lock().theta.clone()
    }

    /// Keeps the vector `x` of a block if it is the best so far.
    pub(crate) fn offer(&self, block: &Block, x: &[Rational]) -> Result<(), Stopped> {
        let value = kappa(&block.matrix, x, self.budget)?;
        let mut best = self.lock();
        if value <= best.kappa {
            return Ok(());
        }
        best.x.fill(Rational::ZERO);
        block.indices.iter().zip(rationals(primitive(x).1)).for_each(|(&i, entry)| best.x[i] = entry);
        match (&self.target, value.finite()) {
            (Target::Tolerance(tolerance), Some(lower)) => {
                let slack = lower * tolerance;
                let upper = simplest_between(&(lower + &slack * ratio(3, 4)), &(lower + slack));
                best.theta = theta_of(&upper).max(best.theta.clone());
            }
            (Target::Threshold(threshold), Some(lower)) if lower <= threshold => {}
            _ => self.budget.cancel(),
        }
        tracing::debug!(lower = value.finite().map(exact::number::to_f64), "better witness");
        best.kappa = value;
        Ok(())
    }

    /// Offers the best vector whose products are nonzero on all of `face`, found by bisection on θ.
    pub(crate) fn climb(&self, block: &Block, face: &Face, mut theta: Rational) -> Result<(), Stopped> {
        let precision = match &self.target {
            Target::Tolerance(tolerance) => tolerance * ratio(1, 8),
            Target::Threshold(_) => ratio(1, 1000),
        };
        let own = Matrix::from_fn(face.members.len(), |i, j| {
            Rational::from(face.tableau.numerator(i, j)) / &face.members[i].factor
        });
        let mut found: Option<(Rational, Vec<Rational>)> = None;
        let mut ceiling = None;
        // The count is a guard for matrices whose handicap is not finite.
        for _ in 0..20 {
            if ceiling.is_some() {
                break;
            }
            self.probe(face, &own, &theta, &mut found, &mut ceiling)?;
            theta = found
                .as_ref()
                .map_or(theta, |(kappa, _)| Wide::from(&(theta_of(kappa).sqr() * Rational::from(2))).round(8));
        }
        ceiling.as_ref().ok_or(Stopped)?;
        while let (Some((low, _)), Some(high)) = (&found, &ceiling) {
            if high - low <= low * &precision {
                break;
            }
            let quarter = (high - low) * ratio(1, 4);
            let middle = if *high > low * Rational::from(4) {
                (Wide::from(low) * Wide::from(high)).sqrt().round(8)
            } else {
                simplest_between(&(low + &quarter), &(high - quarter))
            };
            self.probe(face, &own, &theta_of(&middle), &mut found, &mut ceiling)?;
        }
        let Some((value, z)) = found else { return Ok(()) };
        self.offer(block, &lift(block, face, &simplify(&own, z, value, self.budget)?, self.budget)?)
    }

    /// Looks for a vector that beats θ, and moves the lower or the upper end of the bisection.
    fn probe(
        &self,
        face: &Face,
        own: &Matrix,
        theta: &Rational,
        found: &mut Option<(Rational, Vec<Rational>)>,
        ceiling: &mut Option<Rational>,
    ) -> Result<(), Stopped> {
        let limit = (theta - Rational::ONE) * ratio(1, 4);
        let Some(z) = face.search_signs(theta, self.budget)?.map(rationals::<Integer>) else {
            *ceiling = Some(limit);
            return Ok(());
        };
        match kappa(own, &z, self.budget)? {
            Kappa::Finite(value) => *found = Some((value, z)),
            Kappa::Infinite => (*found, *ceiling) = (Some((limit.clone(), z)), Some(limit)),
        }
        Ok(())
    }
}

/// A vector of simple fractions near `z` that is at least as good, such as an exact optimum.
fn simplify(matrix: &Matrix, z: Vec<Rational>, value: Rational, budget: &Budget) -> Result<Vec<Rational>, Stopped> {
    let value = Kappa::Finite(value).max(kappa(matrix, &z, budget)?);
    let unit = z.iter().map(Signed::magnitude).filter(|entry| !entry.is_zero()).min().unwrap_or(Rational::ONE);
    for digits in [1, 2, 3, 4, 6, 9, 12] {
        let distance = ratio(1, 10i64.pow(digits));
        let near: Vec<Rational> = z.iter().map(|entry| simplest_near(&(entry / &unit), &distance)).collect();
        if kappa(matrix, &near, budget)? >= value {
            return Ok(near);
        }
    }
    Ok(z)
}

/// The vector of the block for which the columns of `face` take the values `z`.
pub(crate) fn lift(block: &Block, face: &Face, z: &[Rational], budget: &Budget) -> Result<Vec<Rational>, Stopped> {
    let mut x = vec![Rational::ZERO; block.matrix.order()];
    face.members.iter().zip(z).for_each(|(member, value)| x[member.index] = value.clone());
    let targets: Vec<Rational> =
        face.pivoted.iter().map(|&k| std::mem::take(&mut x[k]) / &block.root.members[k].factor).collect();
    let image = block.matrix.times(&x, budget)?;
    let right: Vec<Rational> = face.pivoted.iter().zip(targets).map(|(&k, target)| target - &image[k]).collect();
    let solved = block.matrix.principal(&face.pivoted).solve(&right, budget)?.expect("the pivoted block is regular");
    face.pivoted.iter().zip(solved).for_each(|(&k, value)| x[k] = value);
    Ok(x)
}
