//! The interval, and its certificate.

use crate::proof::Proof;
use certificate::{Claim, Kappa, Property, Witness};
use fractions::{Matrix, Rational};
use rules::interval::IntervalLine;
use std::io::{self, Read, Write};

/// An interval that holds the handicap.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Enclosure {
    /// Exactly κ_M(x) of `x`; infinite when the matrix is not sufficient.
    pub lower: Kappa,
    /// A proved bound; infinite when none is known.
    pub upper: Kappa,
    /// The witness of a finite lower end. It is zero when that is.
    pub x: Vec<Rational>,
    /// The witness that the matrix is not sufficient.
    pub refutation: Option<Witness>,
    /// Whether the search reached its goal, rather than a limit.
    pub is_complete: bool,
    pub(crate) proof: Option<Proof>,
}

impl Enclosure {
    /// Whether the matrix is P*(κ), if the interval tells. After `false`, `x` or `refutation` shows why.
    pub fn is_at_most(&self, kappa: &Rational) -> Option<bool> {
        let kappa = Kappa::Finite(kappa.clone());
        (self.upper <= kappa || self.lower > kappa).then_some(self.upper <= kappa)
    }

    /// Writes the certificate for `matrix`. It covers the upper end if the proof was kept.
    pub fn write_certificate(&self, out: impl Write, matrix: &Matrix) -> io::Result<()> {
        if let Some(witness) = &self.refutation {
            return certificate::write_refutation(out, matrix, Property::Sufficient, witness);
        }
        let proved = self.upper.finite().zip(self.proof.as_ref());
        let claim =
            Claim::Handicap(self.lower.finite().cloned().unwrap_or_default(), proved.map(|(upper, _)| upper.clone()));
        certificate::write_proof_from_version(
            out,
            matrix,
            &claim,
            format!("{}\n", IntervalLine::Witness(self.x.clone()))
                .as_bytes()
                .chain(proved.map_or(&Proof::default(), |(_, proof)| proof).reader()),
            proved.map_or(0, |(_, proof)| proof.version),
        )
    }
}
