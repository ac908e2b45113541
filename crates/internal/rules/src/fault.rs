//! Every reason to reject a certificate. The tests hold a forgery for each.

use budget::{Stopped, Unfinished};

macro_rules! faults {
    ($($name:ident: $text:literal,)*) => {
        /// A condition of `docs/certificates.md` that does not hold.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Fault {
            $(#[doc = $text] $name,)*
        }

        impl Fault {
            /// Every fault.
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            /// The cause, as `verify` gives it.
            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$name => $text,)*
                }
            }
        }
    };
}

faults! {
    NotACertificate: "this is not a suffmat certificate",
    UnknownVersion: "the format version is unknown to this release",
    OtherMatrix: "the certificate is for another matrix",
    UnreadableClaim: "the claim cannot be read",
    MissingLine: "a line of the header, or the witness, is missing",
    CutShort: "the certificate is cut short",
    NotText: "the line is not text",
    WrongChecksum: "the checksum is wrong, so the certificate was altered",
    TextAfterChecksum: "text follows the checksum",
    UnreadableLine: "the line cannot be read, or has more numbers than the matrix has rows",
    LinesAfterProof: "the proof is complete, but more lines follow",
    FalseWitness: "the witness does not refute the property",
    NotSemidefinite: "the matrix is not positive semidefinite",
    NotDefinite: "the matrix is not positive definite",
    NoTree: "a tree cannot prove this property",
    BadIndices: "the indices must differ and be in range",
    PivotSize: "a pivot takes one or two indices",
    PivotSign: "the pivot is not positive",
    NotDuplicate: "the row and column are not multiples of equal sign",
    CutSigns: "the entries do not have opposite signs",
    CutJoined: "other entries join the two blocks",
    NoSegment: "a segment should start here",
    NoSuchNode: "there is no such node",
    SegmentEnds: "the segment ends before its tree does",
    NotProvedOnce: "some node is not proved exactly once",
    CannotDefer: "this node cannot be deferred",
    NodeMinor: "the pivoted minor is not positive",
    NotFree: "the index is not free at this node",
    Signs: "the signs at this node do not allow the step",
    NoPartition: "the parts do not partition the free indices",
    EntryBetweenParts: "an entry between the parts is not zero",
    BadWeights: "each free index needs one positive weight",
    WeightsNotDefinite: "the weights do not make the block positive definite",
    WeightsNotSemidefinite: "the weights do not make the block semidefinite",
    SemidefiniteMisplaced: "a semidefinite block proves nothing at this node",
    RuleEnds: "the certificate ends before its rule does",
    RuleTooWeak: "the rule proves only a wider class than the claim needs",
    NoSuchPiece: "there is no such piece",
    BadFactors: "each index needs one positive number",
    NotDominant: "a row is not dominant",
    Reducible: "a row is not strictly dominant, and the matrix is reducible",
    NotHidden: "X or MX is not strictly dominant",
    NotNonnegative: "the matrix is not nonsingular and totally nonnegative",
    BadShift: "the shift is not positive, or not below one over the trace of the inverse",
    NotAcyclic: "the graph is not a tree with positive pivots",
    MinorNotPositive: "a principal minor is not positive",
    NegativeDiagonal: "a diagonal entry is negative",
    WrongLowerEnd: "the witness does not give the lower end",
    WrongUpperEnd: "the witness does not give the upper end",
    EndsReversed: "the ends are in the wrong order",
    FaceNotClosed: "the weights do not close the face",
    NotOpen: "the index is not open",
    NotSufficient: "the matrix is not sufficient",
    StillOpen: "an index is still open",
    BadDivision: "the sector cannot be divided in this way",
    MultipliersOutOfRange: "the weights and bonuses do not keep within 1 and the upper end",
    SectorNotClosed: "the weights and bonuses do not make the form semidefinite",
    BadPatterns: "the list of signs does not cover every pattern exactly once",
    PatternNotRuledOut: "a pattern of signs is semidefinite where the list ends it",
    BoundTooLarge: "the bound that this rule gives is above the upper end",
    NoBound: "this rule gives no bound on the handicap",
    DiagonalRaised: "each index needs a diagonal entry that is at most its own",
    LinkNotPaid: "the factors and shares do not pay for the links between the components",
    NotACycle: "the terms along these indices can all be negative, or are not all there",
    NotImplied: "that property does not imply the claimed one",
    ImageNotPositive: "the vector has a negative entry, or its image is not positive",
    DiagonalFails: "a diagonal entry is too small",
    FactorTooLarge: "the factor's product is not below the symmetric part",
    SupportsNotClosed: "the multipliers do not close the node",
    SupportsEnd: "the certificate ends before the tree of supports does",
    UpperEndExceeded: "a vector exceeds the upper end",
}

/// Why a rule was not applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// Its condition does not hold.
    Fault(Fault),
    /// It could not be checked.
    Unfinished(Unfinished),
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<Stopped> for Failure {
    fn from(stopped: Stopped) -> Self {
        Self::Unfinished(stopped.into())
    }
}

impl From<Unfinished> for Failure {
    fn from(unfinished: Unfinished) -> Self {
        Self::Unfinished(unfinished)
    }
}

/// Fails with `fault` unless the condition holds.
pub fn require(condition: bool, fault: Fault) -> Result<(), Fault> {
    if condition { Ok(()) } else { Err(fault) }
}
