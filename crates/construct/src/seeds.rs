//! The matrices from which the rules start.

use crate::{Error, ErrorKind, Handicap, Result, Sufficient, bounds, require};
use budget::Unfinished;
use certificate::{Claim, Kappa, Property, Verdict, VerifyError};
use classes::TwoByTwo;
use fractions::{Budget, Matrix, Rational, Signed, SparseMatrix, Stopped, Tableau};
use rules::tree::{self, Goal, Obstacle};
use std::io::BufRead;

/// The largest matrix that [`Sufficient::new`] decides by enumeration.
const LARGEST_ENUMERATED: usize = 16;

impl Sufficient {
    pub(crate) fn trusted(matrix: &Matrix, handicap: Handicap, weights: Option<Vec<Rational>>) -> Self {
        Self { entries: matrix.into(), handicap, weights }
    }

    /// Accepts a sufficient matrix that is PSD, triangular, of rank one, or of order at most 16.
    pub fn new(matrix: &Matrix) -> Result<Self> {
        let (order, budget) = (matrix.order(), &Budget::unlimited());
        require!(order > 0, "the matrix is empty");
        if classes::definiteness(matrix, budget)?.is_semidefinite() {
            return Ok(Self::trusted(matrix, Handicap::exactly(Rational::ZERO), Some(vec![Rational::ONE; order])));
        }
        let is_sufficient = match classes::triangular(matrix, Property::Sufficient, budget)
            .or_else(|| classes::rank_one(matrix, budget))
        {
            Some(verdict) => verdict == Verdict::Yes,
            None => {
                require!(
                    order <= LARGEST_ENUMERATED,
                    "a seed above order {LARGEST_ENUMERATED} must be PSD, triangular or of rank one, or come with a certificate"
                );
                enumerate(
                    &Tableau::new(&fractions::integer_rows(matrix, budget).map_err(Unfinished::as_released)?.0),
                    budget,
                )?
            }
        };
        require!(NotSufficient: is_sufficient, "the matrix is not sufficient");
        let closed_form =
            (order == 2).then(|| TwoByTwo::of(matrix, 0, 1).handicap()).flatten().map(|form| form.bounds(40));
        let handicap =
            closed_form.map_or(Handicap::UNKNOWN, |(lower, upper)| Handicap { lower, upper: Kappa::Finite(upper) });
        Ok(Self::trusted(matrix, handicap, None))
    }

    /// Accepts any matrix with a certificate that it is sufficient, P or PSD, or has a finite handicap.
    pub fn certified(matrix: &Matrix, certificate: impl BufRead, budget: &Budget) -> Result<Self> {
        let refusal = |error: VerifyError| {
            Error::new(
                if matches!(error, VerifyError::Stopped(_)) { ErrorKind::Stopped } else { ErrorKind::NotSufficient },
                error,
            )
        };
        let handicap = match certificate::verify(matrix, certificate, budget).map_err(refusal)? {
            Claim::Holds(Property::Sufficient | Property::P) => Handicap::UNKNOWN,
            Claim::Holds(Property::Psd | Property::Pd) => Handicap::exactly(Rational::ZERO),
            Claim::Handicap(lower, Some(upper)) => Handicap { lower, upper: Kappa::Finite(upper) },
            _ => {
                return Err(Error::new(
                    ErrorKind::NotSufficient,
                    "the certificate does not show that the matrix is sufficient",
                ));
            }
        };
        Ok(Self::trusted(matrix, handicap, None))
    }

    /// Csizmadia's matrix.
    pub fn csizmadia(order: usize) -> Result<Self> {
        require!(order > 0, "the matrix is empty");
        Ok(Self::trusted(
            &classes::csizmadia(order),
            Handicap::exactly(classes::csizmadia_handicap(order)),
            Some(classes::csizmadia_weights(order)),
        ))
    }

    /// Rule 4: the matrix `uv'`, where each `u_i v_i > 0` or `u_i = v_i = 0`.
    pub fn rank_one(u: &[Rational], v: &[Rational]) -> Result<Self> {
        require!(!u.is_empty() && u.len() == v.len(), "rule 4 (rank one): u and v must be equally long, and not empty");
        let mut entries = SparseMatrix::zero(u.len());
        for i in 0..u.len() {
            require!(
                u[i].sgn() == v[i].sgn(),
                "rule 4 (rank one): entry {} of u and v must have equal signs, or both be zero",
                i + 1
            );
            (0..u.len()).for_each(|j| entries.set(i, j, &u[i] * &v[j]));
        }
        let weight = |i: usize| (!u[i].is_zero()).then(|| &v[i] / &u[i]);
        let spare = (0..u.len()).find_map(weight).unwrap_or(Rational::ONE);
        let weights: Vec<Rational> = (0..u.len()).map(|i| weight(i).unwrap_or_else(|| spare.clone())).collect();
        // The pair with the extreme weights attains their ratio.
        Ok(Self { entries, handicap: Handicap::of_theta(&bounds::spread(&weights)), weights: Some(weights) })
    }
}

/// The tree in exact arithmetic, with no shortcuts.
fn enumerate(tableau: &Tableau, budget: &Budget) -> std::result::Result<bool, Stopped> {
    let children: std::result::Result<_, Obstacle> = tree::branch(tableau, 0, Goal::Sufficient);
    let Ok(children) = children else { return Ok(false) };
    for child in children {
        if !child.descend(tableau, Goal::Sufficient, budget)?.map_or(Ok(false), |below| enumerate(&below, budget))? {
            return Ok(false);
        }
    }
    Ok(true)
}
