//! Builds sufficient matrices: by the paper's rules, from recipes, and in seeded families.
//!
//! A [`Sufficient`] can only hold a sufficient matrix. Its constructors and rules check their
//! preconditions exactly, and carry along what is known of the handicap.
//!
//! ```
//! use construct::{Matrix, Rational, Sufficient};
//!
//! let seed = Sufficient::new(&Matrix::from_rows([[1, 0], [4, 1]]))?;
//! let built = seed.duplicate_index(0)?.pivot(&[1])?.direct_sum(&Sufficient::csizmadia(3)?);
//! assert_eq!(built.matrix().order(), 6);
//! assert_eq!(built.handicap().exact(), Some(&(Rational::from(3) / Rational::from(4))));
//! # Ok::<(), construct::Error>(())
//! ```

mod bounds;
mod compose;
mod error;
mod generate;
mod recipe;
mod seeds;
mod transform;

pub use bounds::Handicap;
pub use error::{Error, ErrorKind};
pub use fractions::{Budget, Entry, Integer, Matrix, MatrixError, Rational, Stopped, ndarray};
pub use generate::{Decider, Family, Generated, Parameters, generate};
pub use recipe::{Recipe, RecipeLimits};
pub use verdict::{Kappa, Property, Side, Verdict, Witness};

use error::{Result, require};
use fractions::SparseMatrix;

/// A matrix that is known to be sufficient. Indices count from 0.
#[derive(Clone, Debug)]
pub struct Sufficient {
    entries: SparseMatrix,
    handicap: Handicap,
    /// Row weights that make it positive semidefinite, while such are known.
    weights: Option<Vec<Rational>>,
}

impl Sufficient {
    /// The number of rows.
    pub fn order(&self) -> usize {
        self.entries.order()
    }

    /// The matrix.
    pub fn matrix(&self) -> Matrix {
        Matrix::from(&self.entries)
    }

    /// What is known of its handicap.
    pub fn handicap(&self) -> Handicap {
        let by_weights =
            self.weights.as_ref().map_or(Kappa::Infinite, |weights| Kappa::from_theta(&bounds::spread(weights)));
        Handicap { lower: self.handicap.lower.clone(), upper: by_weights.min(self.handicap.upper.clone()) }
    }

    fn check_indices(&self, rule: &str, indices: &[usize]) -> Result<()> {
        let mut seen = vec![false; self.order()];
        for &i in indices {
            require!(i < self.order(), "{rule}: index {} is beyond the order {}", i.saturating_add(1), self.order());
            require!(!std::mem::replace(&mut seen[i], true), "{rule}: index {} is given twice", i + 1);
        }
        Ok(())
    }

    fn check_length<T>(&self, rule: &str, name: &str, values: &[T]) -> Result<()> {
        require!(
            values.len() == self.order(),
            "{rule}: {name} has {} entries, but the order is {}",
            values.len(),
            self.order()
        );
        Ok(())
    }
}
