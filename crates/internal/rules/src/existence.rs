//! The rules for S, and for the semimonotone and copositive classes.
//!
//! A matrix is copositive just when `M + M'` is semimonotone, so all four classes are asked as one question: has some x ≥ 0, x ≠ 0, a
//! negative image on its support? For a *strict* class, an image that is not positive counts too.

use crate::structure::form::{self, symmetric_part};
use crate::structure::{Strength, parse_hidden_row};
use crate::words::{Doubles, Numbers, parse_index, parse_numbers};
use crate::{Failure, Fault, require};
use fractions::nonzeros::Builder;
use fractions::number::placed;
use fractions::{Budget, Matrix, Nonzeros, Rational, Signed, Stopped, Value, largest_dense, nonzeros_of};
use std::borrow::Cow;
use std::fmt;
use verdict::Property;

/// One line.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// The proof of this narrower property follows.
    Implied(Property),
    /// An x ≥ 0 with `Mx > 0`.
    Positive(Vec<Rational>),
    /// A proof follows for each of the [`parts`] that has two or more indices.
    Parts,
    /// The form of the part is semidefinite, or definite for a strict class.
    Form,
    /// The same without its positive entries beside the diagonal.
    NegativeForm,
    /// The rows of a V with `VV'` below the symmetric part follow.
    Factor,
    Row(Vec<f64>),
    Branch(usize),
    /// Multipliers for the required rows.
    Close(Vec<Rational>),
}

impl Step {
    /// No list of numbers may exceed the `order`.
    pub fn parse(text: &str, order: usize) -> Option<Self> {
        Some(match text.split_once(' ').unwrap_or((text, "")) {
            ("implied", name) => Self::Implied(Property::from_name(name)?),
            ("positive", rest) => Self::Positive(parse_numbers(rest, order)?),
            ("parts", "") => Self::Parts,
            ("form", "") => Self::Form,
            ("negative-form", "") => Self::NegativeForm,
            ("factor", "") => Self::Factor,
            ("branch", rest) => Self::Branch(parse_index(rest)?),
            ("close", rest) => Self::Close(parse_numbers(rest, order)?),
            _ => Self::Row(parse_hidden_row(text, order)?),
        })
    }
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Implied(property) => write!(out, "implied {}", property.name()),
            Self::Positive(x) => write!(out, "positive{}", Numbers(x)),
            Self::Parts => out.write_str("parts"),
            Self::Form => out.write_str("form"),
            Self::NegativeForm => out.write_str("negative-form"),
            Self::Factor => out.write_str("factor"),
            Self::Row(row) => write!(out, "x{}", Doubles(row)),
            Self::Branch(i) => write!(out, "branch {}", i + 1),
            Self::Close(y) => write!(out, "close{}", Numbers(y)),
        }
    }
}

/// For each of the four classes, whether it is strict.
pub fn strictness(property: Property) -> Option<bool> {
    match property {
        Property::Semimonotone | Property::Copositive => Some(false),
        Property::StrictlySemimonotone | Property::StrictlyCopositive => Some(true),
        _ => None,
    }
}

/// The matrix that must be semimonotone.
pub fn tested<'a>(matrix: &'a Matrix, property: Property, budget: &Budget) -> Result<Cow<'a, Nonzeros>, Stopped> {
    let rows = nonzeros_of(matrix);
    if property.implies(Property::Copositive) { symmetric_part(rows, budget) } else { Ok(Cow::Borrowed(rows)) }
}

/// The strong components of the negative entries. A row with none is a part by itself.
pub fn parts(rows: &Nonzeros) -> Vec<Vec<usize>> {
    without_positive_entries(rows).strong_components()
}

/// The diagonal stays.
fn without_positive_entries(rows: &Nonzeros) -> Nonzeros {
    let mut builder = Builder::new(rows.order());
    for (i, j, entry) in rows.entries().filter(|&(i, j, entry)| i == j || entry.sgn() < 0) {
        builder.add(i, j, entry);
    }
    builder.finish()
}

/// An index whose diagonal entry is a witness by itself.
pub fn failing_index(rows: &Nonzeros, is_strict: bool) -> Option<usize> {
    (0..rows.order()).find(|&i| rows.get(i, i).sgn() < i8::from(is_strict))
}

pub fn has_positive_image(matrix: &Matrix, x: &[Rational], budget: &Budget) -> Result<bool, Stopped> {
    let is_fit = x.len() == matrix.order() && x.iter().all(|entry| entry.sgn() >= 0);
    Ok(is_fit && matrix.times(x, budget)?.iter().all(|entry| entry.sgn() > 0))
}

/// [`Step::Form`], or with `is_negative` [`Step::NegativeForm`].
pub fn check_form(part: &Matrix, is_negative: bool, is_strict: bool, budget: &Budget) -> Result<(), Failure> {
    let lowered = match is_negative {
        true => Cow::Owned(
            without_positive_entries(&*symmetric_part(nonzeros_of(part), budget)?).into_matrix(largest_dense(part)),
        ),
        false => Cow::Borrowed(part),
    };
    let strength = form::strength(&lowered, None, budget)?.ok_or(Fault::NotSemidefinite)?;
    Ok(require(!is_strict || strength == Strength::P, Fault::NotDefinite)?)
}

/// Whether no entry of `VV'` is above that of `B + B'`, nor for a strict class equal to it on the diagonal. V is given by rows.
pub fn check_factor(part: &Nonzeros, factor: Vec<f64>, is_strict: bool, budget: &Budget) -> Result<(), Failure> {
    let order = part.order();
    let rows: Vec<Vec<Rational>> =
        factor.chunks_exact(order).map(|row| row.iter().map(|&entry| Value::Double(entry).exact()).collect()).collect();
    let factor = Nonzeros::from_doubles(order, factor);
    for (i, row) in rows.iter().enumerate() {
        for (j, product) in factor.times(row, budget)?.into_iter().enumerate().take(i + 1) {
            let rest = part.get(i, j).exact() + part.get(j, i).exact() - product;
            require(rest.sgn() >= i8::from(is_strict && i == j), Fault::FactorTooLarge)?;
        }
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Open,
    Required,
    Excluded,
}

/// The node of a tree of supports that a walk in preorder has reached. It claims that no witness has each required index in its
/// support, and no excluded one.
pub struct Node {
    roles: Vec<Role>,
    /// The indices that have been branched on.
    path: Vec<usize>,
}

impl Node {
    pub fn root(order: usize) -> Self {
        Self { roles: vec![Role::Open; order], path: Vec::new() }
    }

    pub fn role(&self, i: usize) -> Role {
        self.roles[i]
    }

    /// They ascend.
    pub fn required(&self) -> Vec<usize> {
        let mut required: Vec<usize> = self.path.iter().copied().filter(|&i| self.roles[i] == Role::Required).collect();
        required.sort_unstable();
        required
    }

    /// The share of the tree that lies before it.
    pub fn progress(&self) -> f64 {
        self.path.iter().rev().fold(0.0, |share, &i| (share + f64::from(self.roles[i] == Role::Excluded)) / 2.0)
    }

    /// Goes to the first child, which requires `i`. The second excludes it.
    pub fn branch(&mut self, i: usize) -> Result<(), Fault> {
        require(self.roles.get(i) == Some(&Role::Open), Fault::NotOpen)?;
        self.roles[i] = Role::Required;
        self.path.push(i);
        Ok(())
    }

    /// Leaves a closed node, and tells whether another follows. The node that excludes every index needs no proof.
    pub fn advance(&mut self) -> bool {
        while let Some(&i) = self.path.last() {
            if self.roles[i] == Role::Required {
                self.roles[i] = Role::Excluded;
                return self.roles.iter().any(|&role| role != Role::Excluded);
            }
            self.roles[i] = Role::Open;
            self.path.pop();
        }
        false
    }

    /// Whether `y'Bx` cannot be negative, or for a strict class zero, although a witness here would make it so.
    pub fn is_closed_by(
        &self,
        transpose: &Nonzeros,
        y: &[Rational],
        is_strict: bool,
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        let required = self.required();
        if y.len() != required.len() || y.iter().any(|entry| entry.sgn() < 0) || y.iter().all(Rational::is_zero) {
            return Ok(false);
        }
        let combined = transpose.times(&placed(self.roles.len(), &required, y.to_vec()), budget)?;
        let is_not_negative =
            combined.iter().zip(&self.roles).all(|(entry, &role)| entry.sgn() >= 0 || role == Role::Excluded);
        Ok(is_not_negative && (!is_strict || required.iter().any(|&j| combined[j].sgn() > 0)))
    }
}
