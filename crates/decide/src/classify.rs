//! All the classes at once. Inclusions between them spare most of the searches.

use budget::{Budget, Work, work};
use engine::{Search, Settings};
use fractions::{Matrix, nonzeros_of};
use verdict::Property;

/// What each class gets for each nonzero, and in any case, before one of them may take all the time.
const FIRST_LOOK: (usize, Work) = (20_000, 50_000_000);

/// The classes that tell of existence, the narrowest first.
const EXISTENCE: [Property; 5] = [
    Property::StrictlyCopositive,
    Property::StrictlySemimonotone,
    Property::Copositive,
    Property::Semimonotone,
    Property::S,
];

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
    /// The classes that tell of existence, if they were asked for.
    existence: Option<[Option<bool>; 5]>,
}

impl Classification {
    /// Each class with its name.
    pub fn named(&self) -> Vec<(&'static str, Option<bool>)> {
        let Self { skew, pd, psd, p, p0, column, row, sufficient, existence } = *self;
        let mut named = vec![
            ("skew", skew),
            ("pd", pd),
            ("psd", psd),
            ("p", p),
            ("p0", p0),
            ("column", column),
            ("row", row),
            ("sufficient", sufficient),
        ];
        named.extend(EXISTENCE.map(Property::name).into_iter().zip(existence.into_iter().flatten()));
        named
    }

    /// Whether the matrix has the property, if that was asked and is decided.
    pub fn holds(&self, property: Property) -> Option<bool> {
        self.named().into_iter().find(|(name, _)| *name == property.name())?.1
    }
}

/// Decides every class that has a field in the result, as far as the budget allows.
pub fn classify(matrix: &Matrix, budget: &Budget) -> Classification {
    classify_with(matrix, &[], budget)
}

/// The same, and also S and the semimonotone and copositive classes.
pub fn classify_all(matrix: &Matrix, budget: &Budget) -> Classification {
    classify_with(matrix, &EXISTENCE, budget)
}

fn classify_with(matrix: &Matrix, further: &[Property], budget: &Budget) -> Classification {
    use Property::{Column, P, P0, Psd, Row, Sufficient};
    let mut search = Search::new(matrix, Settings::AUTO, budget).without_witnesses();
    let first_look = work::of(nonzeros_of(matrix).count(), FIRST_LOOK.0) + FIRST_LOOK.1;
    // Those may be easy where sufficiency is out of reach, or the reverse, so neither kind may take all the time.
    let longer_looks = work::turns(4 * first_look).step_by(2).take(if further.is_empty() { 0 } else { 8 });
    for allowance in std::iter::once(first_look).chain(longer_looks).chain([Work::MAX]) {
        // PSD comes last, since a "no" for any other spares it a factorisation.
        for &property in [P, Sufficient, P0, Column, Row, Psd].iter().chain(further) {
            if budget.check().is_ok() {
                search.ask(property, None);
                search.advance(allowance);
            }
        }
    }
    Classification {
        skew: Some(classes::is_skew(matrix)),
        pd: search.holds(Property::Pd),
        psd: search.holds(Psd),
        p: search.holds(P),
        p0: search.holds(P0),
        column: search.holds(Column),
        row: search.holds(Row),
        sufficient: search.holds(Sufficient),
        existence: (!further.is_empty()).then(|| EXISTENCE.map(|property| search.holds(property))),
    }
}
