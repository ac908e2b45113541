//! The models as quadratic programs, with every product expanded into monomials.
//!
//! Given `x1*(a*x1 + b*x2)`, BARON can report a false optimum, which it does not for the expanded form.

use crate::Error;
use fractions::Matrix;
use fractions::number::to_f64;
use std::collections::BTreeMap;

/// The norm that bounds x in model (5).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Norm {
    /// The sum of the absolute values.
    One,
    /// The Euclidean length.
    Two,
    /// The largest absolute value, which the paper found fastest.
    Infinity,
}

/// A model, by its number in the paper.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Model {
    /// Minimise `x'Mx` subject to `x ∘ Mx ≤ 0` and `‖x‖ ≤ 1`.
    Five(Norm),
    /// Minimise t subject to `x ∘ Mx ≤ te` and `x'Mx ≤ -1`.
    Six {
        /// The bound on each `|x_i|`, which a global solver needs.
        bound: f64,
    },
    /// Minimise `e'z + λ‖r‖²` subject to `r = z - x ∘ Mx` and `z ≤ 0`. Its optimum is never 0.
    Seven {
        /// The penalty λ.
        lambda: f64,
        /// The bound on each `|x_i|`.
        bound: f64,
    },
}

pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Quadratic {
    pub(crate) linear: BTreeMap<usize, f64>,
    pub(crate) products: BTreeMap<(usize, usize), f64>,
}

impl Quadratic {
    fn plus(mut self, factor: f64, variable: usize) -> Self {
        self.linear.insert(variable, factor);
        self
    }

    fn of(terms: impl IntoIterator<Item = (usize, usize, f64)>) -> Self {
        let mut products = BTreeMap::new();
        terms.into_iter().for_each(|(i, j, factor)| *products.entry((i.min(j), i.max(j))).or_default() += factor);
        products.retain(|_, factor| *factor != 0.0);
        Self { linear: BTreeMap::new(), products }
    }
}

pub(crate) struct Constraint {
    pub(crate) body: Quadratic,
    pub(crate) is_equation: bool,
    pub(crate) bound: f64,
}

/// The variables start with x. Those in products come first, as do the constraints with products.
pub(crate) struct Program {
    pub(crate) variables: Vec<Variable>,
    pub(crate) objective: Quadratic,
    pub(crate) constraints: Vec<Constraint>,
}

/// The entries as the nearest doubles.
pub(crate) fn approximate(matrix: &Matrix) -> Result<Vec<Vec<f64>>, Error> {
    let entry = |i: usize, j: usize| {
        Some(to_f64(&matrix[(i, j)]))
            .filter(|value| value.abs() < 1e150 && (*value != 0.0 || matrix[(i, j)].is_zero()))
            .ok_or(Error::OutOfRange(i + 1, j + 1))
    };
    (0..matrix.order()).map(|i| (0..matrix.order()).map(|j| entry(i, j)).collect()).collect()
}

impl Model {
    /// The bound on each `|x_i|`, once the parameters are found sensible.
    pub(crate) fn checked_bound(self) -> Result<f64, Error> {
        let checked =
            |value: f64, name| if (1e-50..=1e50).contains(&value) { Ok(value) } else { Err(Error::BadParameter(name)) };
        match self {
            Self::Five(_) => Ok(1.0),
            Self::Six { bound } => checked(bound, "the bound"),
            Self::Seven { lambda, bound } => checked(lambda, "lambda").and(checked(bound, "the bound")),
        }
    }
}

impl Program {
    pub(crate) fn new(m: &[Vec<f64>], model: Model) -> Result<Self, Error> {
        let (n, bound) = (m.len(), model.checked_bound()?);
        let family = |letter: char, low: f64, high: f64| {
            (1..=n).map(move |i| Variable { name: format!("{letter}{i}"), low, high })
        };
        let terms = |i: usize| m[i].iter().enumerate().map(move |(j, &entry)| (i, j, entry));
        let at_most = |body, bound| Constraint { body, is_equation: false, bound };
        let whole_form = Quadratic::of((0..n).flat_map(terms));
        let largest_product =
            bound * bound * m.iter().map(|row| row.iter().map(|entry| entry.abs()).sum()).fold(0.0, f64::max);
        let mut variables: Vec<Variable> = family('x', -bound, bound).collect();
        let mut constraints: Vec<Constraint> = Vec::new();
        let objective = match model {
            Model::Five(norm) => {
                constraints.extend((0..n).map(|i| at_most(Quadratic::of(terms(i)), 0.0)));
                if norm == Norm::Two {
                    constraints.push(at_most(Quadratic::of((0..n).map(|i| (i, i, 1.0))), 1.0));
                } else if norm == Norm::One {
                    variables.extend(family('a', 0.0, 1.0));
                    constraints.extend((0..n).flat_map(|i| {
                        [1.0, -1.0].map(|sign| at_most(Quadratic::default().plus(sign, i).plus(-1.0, n + i), 0.0))
                    }));
                    constraints.push(at_most((n..2 * n).fold(Quadratic::default(), |sum, a| sum.plus(1.0, a)), 1.0));
                }
                whole_form
            }
            Model::Six { .. } => {
                variables.push(Variable { name: "t".into(), low: -largest_product, high: largest_product });
                constraints.extend((0..n).map(|i| at_most(Quadratic::of(terms(i)).plus(-1.0, n), 0.0)));
                constraints.push(at_most(whole_form, -1.0));
                Quadratic::default().plus(1.0, n)
            }
            Model::Seven { lambda, .. } => {
                // Naming the residuals r keeps the model quadratic, and its size of order n².
                let reach = largest_product + 0.5 / lambda;
                variables.extend(family('r', -reach, reach).chain(family('z', -reach, 0.0)));
                let residual = |i| Quadratic::of(terms(i)).plus(1.0, n + i).plus(-1.0, 2 * n + i);
                constraints.extend((0..n).map(|i| Constraint { body: residual(i), is_equation: true, bound: 0.0 }));
                (2 * n..3 * n).fold(Quadratic::of((n..2 * n).map(|r| (r, r, lambda))), |sum, z| sum.plus(1.0, z))
            }
        };
        constraints.sort_by_key(|constraint| constraint.body.products.is_empty());
        Ok(Self { variables, objective, constraints })
    }
}
