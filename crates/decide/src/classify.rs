//! All the classes at once. Inclusions between them spare most of the searches.

use arithmetic::{Budget, Definiteness, Matrix};
use verdict::{Property, Side, Verdict, Witness};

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

/// Decides every class, as far as the budget allows.
pub fn classify(matrix: &Matrix, budget: &Budget) -> Classification {
    let mut classes = Classification { skew: Some(classes::is_skew(matrix)), ..Classification::default() };
    if let Ok(definiteness) = classes::definiteness(matrix, budget) {
        classes.pd = Some(definiteness == Definiteness::Definite);
        classes.learn(Property::Psd, definiteness.is_semidefinite());
        if definiteness == Definiteness::Definite {
            classes.learn(Property::P, true);
        }
    }
    for property in [Property::P, Property::Sufficient, Property::P0, Property::Column, Property::Row] {
        if classes.slot(property).is_some() {
            continue;
        }
        match engine::decide(matrix, property, budget).verdict {
            Verdict::Yes => classes.learn(property, true),
            Verdict::No(Witness::Vector { side, .. }) => classes.learn(Side::property(side), false),
            Verdict::No(witness) => {
                classes.learn(if witness.refutes(Property::P0) { Property::P0 } else { property }, false)
            }
            Verdict::Undecided => {}
        }
    }
    classes
}
