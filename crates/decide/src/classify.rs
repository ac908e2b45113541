//! All the classes at once. Inclusions between them spare most of the searches.

use budget::{Budget, Work, work};
use engine::{Search, Settings};
use fractions::{Matrix, nonzeros_of};
use verdict::Property;

/// What each class gets for each nonzero, and in any case, before one of them may take all the time.
const FIRST_LOOK: (usize, Work) = (20_000, 50_000_000);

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
}

/// Decides every class, as far as the budget allows.
pub fn classify(matrix: &Matrix, budget: &Budget) -> Classification {
    use Property::{Column, P, P0, Psd, Row, Sufficient};
    let mut search = Search::new(matrix, Settings::AUTO, budget).without_witnesses();
    let first_look = work::of(nonzeros_of(matrix).count(), FIRST_LOOK.0) + FIRST_LOOK.1;
    for allowance in [first_look, Work::MAX] {
        // PSD comes last, since a "no" for any other spares it a factorisation.
        for property in [P, Sufficient, P0, Column, Row, Psd] {
            if budget.check().is_ok() {
                search.ask(property, None);
                search.advance(allowance);
            }
        }
    }
    Classification {
        skew: Some(classes::is_skew(matrix)),
        pd: search.is_definite(),
        psd: search.holds(Psd),
        p: search.holds(P),
        p0: search.holds(P0),
        column: search.holds(Column),
        row: search.holds(Row),
        sufficient: search.holds(Sufficient),
    }
}
