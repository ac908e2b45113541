//! The rules of the handicap tree, which the search follows and the checker replays.
//!
//! **Idea.** If some x has `1 + 4κ_M(x) > θ`, take one with the most zero products `x_i (Mx)_i`. The tree
//! decides for each index which factor vanishes, or that neither does. A node is thus a face: a
//! principal submatrix of a principal pivot transform. `docs/handicap.md` has the proof.
//!
//! **Example.** Branching on index 1 of `[1 0; 4 1]` gives `[1]` for `x_1 = 0`, `[1]` again for
//! `(Mx)_1 = 0`, and the whole matrix with index 1 no longer open.

use crate::weights::{is_dominant_form, weighted_sign};
use crate::words::{Numbers, parse_index, parse_numbers};
use crate::{Failure, Fault, require};
use budget::Unfinished;
use fractions::{Budget, Definiteness, Integer, Matrix, QuadraticForm, Rational, Signed, Stopped, Tableau};
use std::fmt;

/// A tree of patterns of signs in preorder: the position whose sign is chosen next, + before -, or `None` at a leaf.
pub type Patterns = Vec<Option<usize>>;

/// How a face is shown to hold no such x.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FaceStep {
    /// These row weights, within a ratio θ of one another, make the face positive semidefinite.
    Scaling(Vec<Rational>),
    Branch(usize),
    /// No index is open, and no pattern of signs is possible. Without the tree of patterns, the checker searches.
    Signs(Patterns),
}

impl FaceStep {
    pub fn parse(text: &str, order: usize) -> Option<Self> {
        match text.split_once(' ') {
            Some(("scaling", weights)) => parse_numbers(weights, order).map(Self::Scaling),
            Some(("branch", index)) => parse_index(index).map(Self::Branch),
            Some(("signs", tree)) => {
                let choice = |word: &str| if word == "." { Some(None) } else { parse_index(word).map(Some) };
                tree.split(' ').map(choice).collect::<Option<_>>().map(Self::Signs)
            }
            _ => (text == "signs").then_some(Self::Signs(Vec::new())),
        }
    }
}

impl fmt::Display for FaceStep {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scaling(weights) => write!(out, "scaling{}", Numbers(weights)),
            Self::Branch(index) => write!(out, "branch {}", index + 1),
            Self::Signs(patterns) => {
                out.write_str("signs")?;
                patterns.iter().try_for_each(|choice| match choice {
                    Some(at) => write!(out, " {}", at + 1),
                    None => out.write_str(" ."),
                })
            }
        }
    }
}

/// One index of a face.
#[derive(Clone, Debug)]
pub struct Member {
    pub index: usize,
    /// The factor by which its row was scaled to integers.
    pub factor: Rational,
    /// Whether its product may still be zero.
    pub open: bool,
}

#[derive(Clone, Debug)]
pub struct Face {
    pub tableau: Tableau,
    pub members: Vec<Member>,
    /// The indices, in the face or not, that were pivoted on an odd number of times.
    pub pivoted: Vec<usize>,
}

impl Face {
    /// The whole matrix.
    pub fn root(matrix: &Matrix, budget: &Budget) -> Result<Self, Unfinished> {
        let (integers, factors) = fractions::integer_rows(matrix, budget)?;
        let members = factors.into_iter().enumerate().map(|(index, factor)| Member { index, factor, open: true });
        Ok(Self { tableau: Tableau::new(&integers), members: members.collect(), pivoted: Vec::new() })
    }

    /// Exchanges the two factors at `positions`, which changes no product. False if their block's
    /// determinant is not positive; the face is then unusable.
    pub fn pivot(&mut self, positions: &[usize], budget: &Budget) -> Result<bool, Stopped> {
        for index in positions.iter().map(|&at| self.members[at].index) {
            if self.pivoted.extract_if(.., |earlier| *earlier == index).count() == 0 {
                self.pivoted.push(index);
            }
        }
        Ok(self.tableau.pivot(positions, budget)? > 0)
    }

    /// The face on which the variables in all other columns vanish.
    pub fn restrict(&self, keep: &[usize]) -> Self {
        let members = keep.iter().map(|&at| self.members[at].clone()).collect();
        Self { tableau: self.tableau.select(keep, keep.len()), members, pivoted: self.pivoted.clone() }
    }

    /// The children for the open position `at`: either factor vanishes, or neither does.
    ///
    /// `None` means that the matrix is not sufficient.
    pub fn branch(&self, at: usize, budget: &Budget) -> Result<Option<Vec<Self>>, Stopped> {
        let others: Vec<usize> = (0..self.members.len()).filter(|&j| j != at).collect();
        let partner = others.iter().find(|&&j| self.tableau.sign(at, j) != 0 || self.tableau.sign(j, at) != 0);
        let pivot = match (self.tableau.sign(at, at), partner) {
            (0, None) => Vec::new(),
            (0, Some(&partner)) => vec![at, partner],
            _ => vec![at],
        };
        let mut children = vec![self.restrict(&others)];
        // An index with a zero row and column has no other case.
        if !pivot.is_empty() {
            let (mut pivoted, mut kept) = (self.clone(), self.clone());
            if !pivoted.pivot(&pivot, budget)? {
                return Ok(None);
            }
            kept.members[at].open = false;
            children.extend([pivoted.restrict(&others), kept]);
        }
        children.retain(|child| !child.members.is_empty());
        Ok(Some(children))
    }

    /// Whether these weights for the unscaled rows close the face.
    pub fn is_closed_by(&self, weights: &[Rational], theta: &Rational, budget: &Budget) -> Result<bool, Stopped> {
        let within =
            weights.iter().min().is_some_and(|least| least.sgn() > 0 && weights.iter().max() <= Some(&(least * theta)));
        if !within || weights.len() != self.members.len() {
            return Ok(false);
        }
        let weights: Vec<Rational> =
            weights.iter().zip(&self.members).map(|(weight, member)| weight / &member.factor).collect();
        let block = self.tableau.active_block();
        Ok(is_dominant_form(&block, &weights, budget)? || weighted_sign(&block, &weights, budget)? >= 0)
    }

    /// The definiteness of the weighted block on the positions that have a sign, which is 0 for the others.
    fn definiteness(&self, signs: &[i8], theta: &Rational, budget: &Budget) -> Result<Definiteness, Stopped> {
        let signed: Vec<usize> = (0..signs.len()).filter(|&at| signs[at] != 0).collect();
        let weight = |&at: &usize| if signs[at] > 0 { theta.clone() } else { Rational::ONE } / &self.members[at].factor;
        let weights: Vec<Rational> = signed.iter().map(weight).collect();
        let block =
            fractions::IntegerMatrix::from_fn(signed.len(), |i, j| self.tableau.numerator(signed[i], signed[j]));
        QuadraticForm::new(&block, &weights, budget)?.definiteness(budget)
    }

    /// Goes through the signs of the products. Returns a vector that beats θ, or the patterns that show that no
    /// vector with the most zero products can lie here with all of this face's products nonzero.
    ///
    /// Weight positive products by θ and negative ones by 1. A segment from such an x to any other
    /// vector with a negative weighted sum stays negative, so it may not meet a zero product.
    pub fn search_signs(&self, theta: &Rational, budget: &Budget) -> Result<Result<Patterns, Vec<Integer>>, Stopped> {
        let (mut waiting, mut patterns) = (vec![Vec::new()], Vec::new());
        while let Some(signs) = waiting.pop() {
            let is_full = signs.len() == self.members.len();
            if is_full && let Some(z) = self.vector_with_signs(&signs, theta, budget)? {
                return Ok(Err(z));
            }
            let goes_on = !is_full && (signs.is_empty() || self.definiteness(&signs, theta, budget)?.is_semidefinite());
            patterns.push(goes_on.then_some(signs.len()));
            waiting.extend([-1, 1].map(|sign| [&signs[..], &[sign]].concat()).into_iter().filter(|_| goes_on));
        }
        Ok(Ok(patterns))
    }

    /// Checks a tree of patterns exactly.
    pub fn check_signs(&self, patterns: &[Option<usize>], theta: &Rational, budget: &Budget) -> Result<(), Failure> {
        let mut waiting = vec![vec![0; self.members.len()]];
        for &choice in patterns {
            let signs = waiting.pop().ok_or(Fault::BadPatterns)?;
            match choice {
                Some(at) => {
                    require(signs.get(at) == Some(&0), Fault::BadPatterns)?;
                    waiting.extend([-1, 1].map(|sign| [&signs[..at], &[sign], &signs[at + 1..]].concat()));
                }
                None if signs.contains(&0) => {
                    let is_ruled_out = signs.iter().any(|&sign| sign != 0)
                        && !self.definiteness(&signs, theta, budget)?.is_semidefinite();
                    require(is_ruled_out, Fault::PatternNotRuledOut)?
                }
                None => require(self.vector_with_signs(&signs, theta, budget)?.is_none(), Fault::UpperEndExceeded)?,
            }
        }
        Ok(require(waiting.is_empty(), Fault::BadPatterns)?)
    }

    /// The same for one pattern, with a sign for each position.
    pub fn vector_with_signs(
        &self,
        signs: &[i8],
        theta: &Rational,
        budget: &Budget,
    ) -> Result<Option<Vec<Integer>>, Stopped> {
        let Definiteness::Negative(z) = self.definiteness(signs, theta, budget)? else {
            return Ok(None);
        };
        let image = self.tableau.active_block().times(&z, budget)?;
        Ok(z.iter().zip(&image).map(|(x, y)| x.sgn() * y.sgn()).eq(signs.iter().copied()).then_some(z))
    }
}
