//! What is asked for, the interval, and its certificate.

use crate::dominance;
use certificate::{Claim, Property};
use fractions::number::ratio;
use fractions::{Matrix, Rational};
use rules::interval::IntervalLine;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;

/// How far to go.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The interval is closed once its width is at most this share of its larger end, or 1e-10 of the largest entry.
    /// In the second case the search goes on toward the first while that is cheap. The default is 1e-6.
    pub tolerance: Rational,
    /// Whether to keep the proof, for [`Margin::write_certificate`].
    pub keeps_proof: bool,
    /// Where it is kept until then. The default is the folder for temporary files.
    pub scratch_folder: Option<PathBuf>,
}

impl Default for Options {
    fn default() -> Self {
        Self { tolerance: ratio(1, 1_000_000), keeps_proof: false, scratch_folder: None }
    }
}

/// An interval that holds the margin.
#[derive(Debug)]
#[non_exhaustive]
pub struct Margin {
    /// `M - lower·I` is proved to be a P0-matrix.
    pub lower: Rational,
    /// `x ∘ (M - upper·I)x ≤ 0`.
    pub upper: Rational,
    /// The witness of the upper end, in coprime integers.
    pub x: Vec<Rational>,
    /// Whether the interval is as narrow as was asked for.
    pub is_closed: bool,
    pub(crate) proof: Proof,
}

/// Why the lower end holds.
#[derive(Debug)]
pub(crate) enum Proof {
    Dominance,
    /// The body for P of the shifted matrix.
    Rules(String),
    /// The body for this property of the shifted matrix.
    Kept(Property, File),
    Forgotten,
}

impl Margin {
    /// Writes the certificate for `matrix`. It fails unless [`Options::keeps_proof`] was set.
    pub fn write_certificate(&self, out: impl Write, matrix: &Matrix) -> io::Result<()> {
        let (property, body): (_, Box<dyn Read + '_>) = match &self.proof {
            Proof::Dominance => (Property::P0, Box::new(io::Cursor::new(dominance::proof(matrix, &self.lower)?))),
            Proof::Rules(body) => (Property::Column, Box::new(body.as_bytes())),
            Proof::Kept(property, file) => {
                let mut body = file;
                body.rewind()?;
                (*property, Box::new(body))
            }
            Proof::Forgotten => return Err(io::Error::other("the proof of the lower end was not kept")),
        };
        let start = format!("{}\n{}\n", IntervalLine::Witness(self.x.clone()), IntervalLine::Shifted(property));
        let claim = Claim::Margin(self.lower.clone(), self.upper.clone());
        certificate::write_proof(out, matrix, &claim, start.as_bytes().chain(body))
    }
}
