//! Seeded families of matrices. The output for given parameters never changes.

mod enm;
mod hard;
mod im;

use crate::{Error, ErrorKind, Handicap, Result, require};
use fractions::{Matrix, Random, Rational, Signed};
use serde::{Deserialize, Serialize};
use verdict::{Property, Verdict};

/// Decides sufficient, column, row or P, for the families that are found by trial.
///
/// `decide::check` is the fast choice. Any exact method gives the same matrices.
pub type Decider<'a> = &'a dyn Fn(&Matrix, Property) -> Verdict;

/// A family of matrices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Family {
    /// Csizmadia's matrix.
    Csizmadia,
    /// Random entries in -10..10, a shift and random changes, as in the paper's ENM set.
    Enm,
    /// Random entries in -10..10, plus the least multiple of I that gives a P-matrix.
    Shifted,
    /// Small seeds under the rules, with exact pivots, as in the paper's IM set.
    Im,
    /// A P-matrix with a prescribed handicap.
    Handicap,
    /// Sufficient, but neither P nor PSD.
    Singular,
    /// Sufficient, but no row scaling makes it PSD.
    Unscalable,
    /// Column sufficient, but not row sufficient.
    ColumnOnly,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[
        Self::Csizmadia,
        Self::Enm,
        Self::Shifted,
        Self::Im,
        Self::Handicap,
        Self::Singular,
        Self::Unscalable,
        Self::ColumnOnly,
    ];

    /// The name on the command line and in recipes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csizmadia => "csizmadia",
            Self::Enm => "enm",
            Self::Shifted => "shifted",
            Self::Im => "im",
            Self::Handicap => "handicap",
            Self::Singular => "singular",
            Self::Unscalable => "unscalable",
            Self::ColumnOnly => "column-only",
        }
    }

    /// The family with this [`Family::name`].
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|family| family.name() == name)
    }
}

/// All that determines a generated matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parameters {
    /// The family.
    pub family: Family,
    /// The order.
    pub order: usize,
    /// The seed.
    pub seed: u64,
    /// For the last four families: a few entries a row, instead of nearly all.
    pub sparse: bool,
    /// For `Enm`: neither row nor column sufficient.
    pub not_sufficient: bool,
    /// For `Handicap`, which needs it: the handicap.
    pub kappa: Option<Rational>,
}

impl Parameters {
    /// The parameters with every option at its default.
    pub fn new(family: Family, order: usize, seed: u64) -> Self {
        Self { family, order, seed, sparse: false, not_sufficient: false, kappa: None }
    }
}

/// A matrix and what its construction proves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The matrix.
    pub matrix: Matrix,
    /// Bounds on its handicap, or `None` when it is not sufficient.
    pub handicap: Option<Handicap>,
    /// A vector x whose κ_M(x) is the lower bound, where the family gives one.
    pub witness: Option<Vec<Rational>>,
}

impl From<crate::Sufficient> for Generated {
    fn from(built: crate::Sufficient) -> Self {
        Self { matrix: built.matrix(), handicap: Some(built.handicap()), witness: None }
    }
}

/// The matrix for these parameters. Only `Enm` and `Shifted` call `decider`.
pub fn generate(parameters: &Parameters, decider: Decider<'_>) -> Result<Generated> {
    let Parameters { family, order, seed, sparse, not_sufficient, ref kappa } = *parameters;
    let (least_order, has_sparse_form) = match family {
        Family::Csizmadia | Family::Enm | Family::Shifted | Family::Im => (1, false),
        Family::Handicap | Family::Singular | Family::ColumnOnly => (2, true),
        Family::Unscalable => (3, true),
    };
    let name = family.name();
    require!(order >= least_order, "the family {name} starts at order {least_order}");
    require!(has_sparse_form || !sparse, "the family {name} has no sparse form");
    require!(family == Family::Enm || !not_sufficient, "only the family enm has a form that is not sufficient");
    require!(family == Family::Handicap || kappa.is_none(), "only the family handicap takes a kappa");
    let random = &mut Random::new(seed);
    let found = |matrix| Generated { matrix, handicap: (!not_sufficient).then_some(Handicap::UNKNOWN), witness: None };
    Ok(match family {
        Family::Csizmadia => {
            let handicap = Some(Handicap::exactly(classes::csizmadia_handicap(order)));
            Generated { matrix: classes::csizmadia(order), handicap, witness: Some(classes::csizmadia_witness(order)) }
        }
        Family::Shifted => found(enm::shifted(random, order, decider)?),
        Family::Enm if not_sufficient => found(enm::not_sufficient(random, order, decider)?),
        Family::Enm => found(enm::sufficient(random, order, decider)?),
        Family::Im => im::build(random, order)?.into(),
        Family::Handicap => {
            let kappa = kappa.as_ref().filter(|kappa| kappa.sgn() >= 0);
            hard::with_handicap(
                random,
                order,
                sparse,
                kappa.ok_or_else(|| {
                    Error::new(ErrorKind::Precondition, "the family handicap needs a kappa that is not negative")
                })?,
            )
        }
        Family::Singular => hard::singular(random, order, sparse),
        Family::Unscalable => hard::unscalable(random, order, sparse),
        Family::ColumnOnly => hard::column_only(random, order, sparse),
    })
}
