//! All the classes at once. Inclusions between them spare most of the searches.

use arithmetic::{Budget, Definiteness, Matrix, Signed, Stopped};
use structure::{Finding, FormSign, Test};
use verdict::{Property, Verdict, Witness};

/// Up to this order exact arithmetic is as quick as a search in doubles.
const LARGEST_EXACT: usize = 160;

/// Membership of each class; `None` where it is undecided.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Classification {
    /// Skew-symmetric.
    pub skew: Option<bool>,
    /// Positive definite, symmetric or not.
    pub pd: Option<bool>,
    /// Positive semidefinite, symmetric or not.
    pub psd: Option<bool>,
    /// All principal minors positive.
    pub p: Option<bool>,
    /// No principal minor negative.
    pub p0: Option<bool>,
    /// Column sufficient.
    pub column: Option<bool>,
    /// Row sufficient.
    pub row: Option<bool>,
    /// Both.
    pub sufficient: Option<bool>,
}

impl Classification {
    /// Each class with its name.
    pub fn named(&self) -> Vec<(&'static str, Option<bool>)> {
        let Self { skew, pd, psd, p, p0, column, row, sufficient } = *self;
        vec![
            ("skew", skew),
            ("pd", pd),
            ("psd", psd),
            ("p", p),
            ("p0", p0),
            ("column", column),
            ("row", row),
            ("sufficient", sufficient),
        ]
    }

    fn slot(&mut self, property: Property) -> &mut Option<bool> {
        match property {
            Property::Sufficient => &mut self.sufficient,
            Property::Column => &mut self.column,
            Property::Row => &mut self.row,
            Property::P => &mut self.p,
            Property::P0 => &mut self.p0,
            _ => &mut self.psd,
        }
    }

    /// Records all that a witness against `property` refutes.
    fn learn_from(&mut self, witness: &Witness, property: Property, matrix: &Matrix, budget: &Budget) {
        let refuted = match witness {
            Witness::Vector { side, x, .. } => {
                // A P0-matrix reverses the signs of no vector strictly (Fiedler and Pták).
                let image = side.of(matrix).times(x, budget);
                let is_strict = image.is_ok_and(|y| x.iter().zip(y).all(|(x, y)| x.is_zero() || x.sgn() == -y.sgn()));
                if is_strict { Property::P0 } else { side.property() }
            }
            _ if witness.refutes(Property::P0) => Property::P0,
            _ => property,
        };
        self.learn(refuted, false);
    }

    /// Records an answer, and what follows from it.
    fn learn(&mut self, property: Property, holds: bool) {
        use Property::{Column, P, P0, Psd, Row, Sufficient};
        *self.slot(property) = Some(holds);
        for (narrow, wide) in
            [(P, Sufficient), (Psd, Sufficient), (Sufficient, Column), (Sufficient, Row), (Column, P0), (Row, P0)]
        {
            let (known, implied) = if holds { (narrow, wide) } else { (wide, narrow) };
            if known == property {
                self.learn(implied, holds);
            }
        }
    }
}

/// Sufficiency by the tests of structure alone. Plain dominance goes first, as it needs no factorisation.
fn by_structure(matrix: &Matrix, budget: &Budget) -> Result<Option<Finding>, Stopped> {
    let examine = |tests| structure::examine(matrix, Property::Sufficient, tests, budget);
    match examine(&[Test::PlainDominance])? {
        None => examine(&[Test::Form, Test::Dominance, Test::Scaling, Test::Hunt, Test::Hidden]),
        found => Ok(found),
    }
}

/// Decides every class, as far as the budget allows.
pub fn classify(matrix: &Matrix, budget: &Budget) -> Classification {
    let mut classes = Classification { skew: Some(classes::is_skew(matrix)), ..Classification::default() };
    let is_large = matrix.order() > LARGEST_EXACT || !matrix.fits_dense();
    let form = match is_large {
        true => structure::form_sign(matrix, true, budget)
            .ok()
            .filter(|sign| *sign != FormSign::Unknown)
            .map(|sign| (sign == FormSign::Definite, matches!(sign, FormSign::Definite | FormSign::Singular))),
        false => classes::definiteness(matrix, budget)
            .ok()
            .map(|found| (found == Definiteness::Definite, found.is_semidefinite())),
    };
    if let Some((is_definite, is_semidefinite)) = form {
        classes.pd = Some(is_definite);
        classes.learn(Property::Psd, is_semidefinite);
        if is_definite {
            classes.learn(Property::P, true);
        }
    }
    let mut properties = [Property::P, Property::Sufficient, Property::P0, Property::Column, Property::Row];
    if is_large && classes.sufficient.is_none() {
        // A "no" for P needs an exact determinant, while a vector is quick to check and often says as much.
        match by_structure(matrix, budget) {
            Ok(Some(Finding::Refuted(witness, _))) => {
                classes.learn_from(&witness, Property::Sufficient, matrix, budget)
            }
            Ok(Some(Finding::Proved(proof))) => {
                classes.learn(if proof.shows_p() { Property::P } else { Property::Sufficient }, true)
            }
            _ if !matrix.fits_dense() => properties.swap(0, 1),
            _ => {}
        }
    }
    for property in properties {
        if classes.slot(property).is_some() {
            continue;
        }
        match engine::decide(matrix, property, budget).verdict {
            Verdict::Yes => classes.learn(property, true),
            Verdict::No(witness) => classes.learn_from(&witness, property, matrix, budget),
            Verdict::Undecided => {}
        }
    }
    classes
}
