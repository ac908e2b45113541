//! The table of methods. To add one, write its file in `methods`, and give it a row here.
//!
//! A method is first due when the others have had its `cost`, and each pause doubles its turn. So a wrong cost only
//! delays the answer by a constant factor. In the costs, n is the order of the piece and z the number of its nonzeros.

use crate::settings::Settings;
use budget::{Pausable, Work};
use methods::branching::Shared;
use methods::hidden::{pivoting, reflections};
use methods::{
    Finding, Job, Piece, Proof, branching, comparison, cycles, existence, form, hard_core, hunt, minor, mirror,
    nonnegative, pairs, plain_rules, program, reduce, scaling, singular, small,
};
use verdict::{Property, Side};

/// Exact elimination for total nonnegativity is tried up to this order.
const LARGEST_ELIMINATED: usize = 600;
/// Every minor of a strong component is looked at up to this order.
const LARGEST_ENUMERATED: usize = 9;
/// Past an allowance of this size the hunt's share falls, so that it costs a long proof next to nothing.
const LONG_HUNT: Work = 1_000_000_000;
/// Up to about these orders a tree ends at once, and at all.
const QUICK_TREE: f64 = 32.0;
const TREE_REACH: f64 = 160.0;

/// The pieces that a method works on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    /// The matrix as it was given.
    Whole,
    /// That, or an independent block that the reductions have left.
    WholeOrBlock,
    /// Only such a block, if it may be made dense.
    Block,
    /// A piece that is one strong component.
    Connected,
    /// The same, and also one of the matrix as it was given, after pivots have changed its signs.
    AlsoAsGiven,
    /// Any piece.
    Any,
}

/// What a row may look at to tell whether it applies.
pub(crate) struct Site<'s, 'a> {
    pub(crate) piece: &'s Piece<'a>,
    pub(crate) property: Property,
    /// A proof of the piece that is too weak for the property.
    pub(crate) weak_proof: Option<&'s Proof>,
    pub(crate) settings: &'s Settings,
}

/// What a row needs beside its job.
pub(crate) struct Extras {
    pub(crate) settings: Settings,
    /// Present for a block.
    pub(crate) branching: Option<Shared>,
}

pub(crate) struct Method {
    /// It is shown as the phase of the work.
    pub(crate) name: &'static str,
    pub(crate) scope: Scope,
    pub(crate) applies: fn(&Site<'_, '_>) -> bool,
    /// Its first turn, from n, z and whether the piece looks rounded.
    pub(crate) cost: fn(f64, f64, bool) -> f64,
    /// The work that it may do in a turn. A method that is still going is the likelier to succeed, the more it gets.
    pub(crate) allowance: fn(Work) -> Work,
    /// Whether its result depends on the property that is asked. If not, it runs once for all questions.
    pub(crate) is_for_one_question: bool,
    /// Whether it may go on for ever, or for exponential time. A checkpoint waits until only such methods are left.
    pub(crate) is_endless: bool,
    pub(crate) start: for<'a> fn(Job<'a>, Extras) -> Pausable<'a, Finding>,
}

const USUAL: Method = Method {
    name: "",
    scope: Scope::Connected,
    applies: |_| true,
    cost: |_, z, _| z,
    allowance: |turn| turn.saturating_mul(4),
    is_for_one_question: false,
    is_endless: false,
    start: |job, _| job.start(async |_, _| Ok(Finding::Exhausted)),
};

/// The only method for PSD and PD, and for nothing else.
pub(crate) const SEMIDEFINITE: usize = 0;
/// The two that every search has.
pub(crate) const REDUCTIONS: usize = 20;
pub(crate) const TREE: usize = 22;

/// From here on, the rows are for the classes that tell of existence.
pub(crate) const EXISTENCE: usize = 23;

pub(crate) const METHODS: [Method; 26] = [
    Method {
        name: "test of semidefiniteness",
        scope: Scope::Whole,
        is_for_one_question: true,
        start: |job, _| job.start(form::semidefinite),
        ..USUAL
    },
    Method {
        name: "minors in doubles",
        scope: Scope::Whole,
        applies: |site| {
            // A matrix that was written by hand has a structure that its author wants to hear of.
            let is_computed = || site.piece.looks_rounded() || site.settings.tree_order < 2;
            site.piece.order() <= small::LARGEST && is_computed()
        },
        is_for_one_question: true,
        start: |job, _| job.start(small::run),
        ..USUAL
    },
    Method {
        name: "test of dominance",
        cost: |_, z, _| 8.0 * z,
        start: |job, _| job.start(plain_rules::dominance),
        ..USUAL
    },
    Method {
        name: "test of pairs",
        scope: Scope::Whole,
        cost: |_, z, _| 10.0 * z,
        is_for_one_question: true,
        start: |job, _| job.start(pairs::run),
        ..USUAL
    },
    Method {
        name: "search for a null vector",
        applies: |site| site.weak_proof.and_then(singular::dominance_of).is_some(),
        cost: |_, z, _| 12.0 * z,
        is_for_one_question: true,
        start: |job, _| job.start(singular::run),
        ..USUAL
    },
    Method {
        name: "exact determinant",
        scope: Scope::Whole,
        applies: |site| site.property.sides().is_empty() && site.piece.reversed.get().is_some(),
        allowance: |turn| turn.saturating_mul(1 << 20),
        is_for_one_question: true,
        start: |job, _| job.start(minor::run),
        ..USUAL
    },
    Method {
        name: "test of cycles",
        scope: Scope::WholeOrBlock,
        applies: |site| site.piece.order() > 2,
        cost: |_, z, _| 20.0 * z,
        is_for_one_question: true,
        start: |job, _| job.start(cycles::run),
        ..USUAL
    },
    Method {
        name: "test of the form",
        scope: Scope::Any,
        cost: |_, z, _| 30.0 * z,
        allowance: |turn| turn.saturating_mul(64),
        start: |job, _| job.start(form::run),
        ..USUAL
    },
    Method {
        name: "search for dominance",
        // On a large sparse piece its sweeps come before any factorisation, whose ordering alone can take seconds.
        cost: |n, z, _| if z < n * n / 1000.0 { 28.0 * z } else { 40.0 * z },
        allowance: |turn| turn.saturating_mul(128),
        start: |job, _| job.start(comparison::run),
        ..USUAL
    },
    Method {
        name: "Neville elimination",
        applies: |site| site.is_searched() && site.is_dense() && site.piece.order() <= LARGEST_ELIMINATED,
        cost: |_, z, _| 60.0 * z,
        allowance: |turn| turn.saturating_mul(1 << 12),
        start: |job, _| job.start(nonnegative::run),
        ..USUAL
    },
    Method {
        name: "enumeration of minors",
        applies: |site| site.piece.place().is_some() && site.piece.order() <= LARGEST_ENUMERATED,
        cost: |n, _, _| 200.0 * n.exp2(),
        start: |job, _| job.start(plain_rules::minors),
        ..USUAL
    },
    Method {
        name: "test of the mirrored form",
        applies: |site| site.piece.order() > site.settings.tree_order,
        cost: |n, z, is_rounded| if goes_before_tree(n, is_rounded) { 35.0 * z } else { 2.0 * cost_of_program(n) },
        allowance: |turn| turn.saturating_mul(16),
        start: |job, _| job.start(mirror::run),
        ..USUAL
    },
    Method {
        name: "test of an acyclic graph",
        applies: |site| site.is_searched() && site.piece.size() + 2 == 3 * site.piece.order(),
        cost: |n, z, is_rounded| if goes_before_tree(n, is_rounded) { 38.0 * z } else { 2.0 * cost_of_program(n) },
        allowance: |turn| turn.saturating_mul(256),
        start: |job, _| job.start(plain_rules::acyclic),
        ..USUAL
    },
    Method {
        name: "search for a hard core",
        applies: |site| site.is_searched() && (site.piece.is_sparse() || site.settings.tree_order < 2),
        cost: |n, z, is_rounded| if goes_before_tree(n, is_rounded) { 150.0 * z } else { cost_after_tree(n) },
        allowance: |turn| turn.saturating_mul(16),
        start: |job, _| job.start(hard_core::run),
        ..USUAL
    },
    Method {
        name: "search for a row scaling near the balance",
        applies: |site| site.is_searched() && site.is_dense(),
        cost: |n, z, is_rounded| if goes_before_tree(n, is_rounded) { 100.0 * z } else { cost_after_tree(n) },
        allowance: |turn| turn.saturating_mul(16),
        start: |job, _| job.start(scaling::if_near),
        ..USUAL
    },
    Method {
        name: "hunt for a negative minor",
        applies: |site| site.is_searched() && site.is_dense(),
        cost: |n, _, _| (n + 100.0) * n * n,
        allowance: |turn| (turn / 4).min(LONG_HUNT).max(turn / 64),
        is_for_one_question: true,
        is_endless: true,
        start: |job, _| job.start(hunt::run),
        ..USUAL
    },
    Method {
        name: "search for hidden dominance",
        applies: |site| site.is_searched() && site.is_dense(),
        cost: |n, _, is_rounded| cost_of_hidden(n, is_rounded),
        start: |job, _| job.start(reflections::run),
        ..USUAL
    },
    Method {
        name: "search for a row scaling",
        applies: |site| site.is_searched() && site.is_dense(),
        cost: |n, _, is_rounded| 1.9 * cost_of_hidden(n, is_rounded),
        start: |job, _| job.start(scaling::run),
        ..USUAL
    },
    Method {
        name: "pivoting for hidden dominance",
        scope: Scope::AlsoAsGiven,
        applies: |site| site.is_searched() && site.is_dense(),
        cost: |n, _, is_rounded| 2.5 * cost_of_hidden(n, is_rounded),
        start: |job, _| job.start(|job, meter| pivoting::run(job, meter, Side::Column)),
        ..USUAL
    },
    Method {
        name: "pivoting for hidden dominance in the columns",
        scope: Scope::AlsoAsGiven,
        applies: |site| site.is_searched() && site.is_dense(),
        cost: |n, _, is_rounded| 2.5 * cost_of_hidden(n, is_rounded),
        start: |job, _| job.start(|job, meter| pivoting::run(job, meter, Side::Row)),
        ..USUAL
    },
    Method {
        name: "reductions",
        scope: Scope::Whole,
        // A rounded matrix with long rows has no duplicates, and no zeros for a pivot to uncover.
        cost: |n, z, is_rounded| match () {
            () if n <= reduce::ENUMERATED_ORDER as f64 => 50.0 * z,
            () if is_rounded => (300.0 + 20.0 * z / n) * z,
            () => 200.0 * z,
        },
        allowance: |turn| turn.saturating_mul(64),
        start: |job, extras| job.start(|job, meter| reduce::run(job, meter, extras.settings.reduced_order)),
        ..USUAL
    },
    Method {
        name: "semidefinite program",
        scope: Scope::Block,
        applies: |site| site.piece.order() > site.settings.tree_order,
        cost: |n, _, _| cost_of_program(n),
        allowance: |turn| turn.saturating_mul(8),
        start: |job, _| job.start(program::run),
        ..USUAL
    },
    Method {
        name: "search of the tree",
        scope: Scope::Block,
        cost: |n, _, _| if n <= LARGEST_ENUMERATED as f64 { 4.0 * n.exp2() } else { (6.0 * n + 500.0) * n * n },
        allowance: |turn| turn,
        is_for_one_question: true,
        is_endless: true,
        start: |job, extras| {
            job.start(|job, meter| branching::run(job, meter, extras.branching.expect("a block has a tree")))
        },
        ..USUAL
    },
    Method {
        name: "search for a positive image",
        scope: Scope::Whole,
        applies: |site| site.property == Property::S,
        cost: |_, z, _| 25.0 * z,
        is_for_one_question: true,
        start: |job, _| job.start(existence::by_image),
        ..USUAL
    },
    Method {
        name: "search for a semidefinite part",
        scope: Scope::Whole,
        cost: |_, z, _| 25.0 * z,
        allowance: |turn| turn.saturating_mul(16),
        is_for_one_question: true,
        start: |job, _| job.start(existence::by_forms),
        ..USUAL
    },
    Method {
        name: "search of the tree of supports",
        scope: Scope::Whole,
        applies: |site| site.property != Property::S,
        cost: |_, z, _| 200.0 * z,
        allowance: |turn| turn.saturating_mul(16),
        is_for_one_question: true,
        is_endless: true,
        start: |job, _| job.start(existence::by_tree),
    },
];

/// The searches in doubles suit a large piece, and a computed one. On any other they wait for the program and the tree.
fn goes_before_tree(n: f64, is_rounded: bool) -> bool {
    n > TREE_REACH || is_rounded && n > QUICK_TREE
}

fn cost_of_program(n: f64) -> f64 {
    (5.0 * n + 400.0) * n * n
}

fn cost_after_tree(n: f64) -> f64 {
    (100.0 * n + 10_000.0) * n * n
}

/// It comes just after the first turn of the hunt.
fn cost_of_hidden(n: f64, is_rounded: bool) -> f64 {
    if goes_before_tree(n, is_rounded) { 1.1 * (n + 100.0) * n * n } else { cost_after_tree(n) }
}

impl Site<'_, '_> {
    /// Whether the piece is worth a search in doubles, and can have one.
    fn is_searched(&self) -> bool {
        self.piece.order() > self.settings.tree_order && self.piece.has_positive_diagonal()
    }

    fn is_dense(&self) -> bool {
        fractions::fits_in_doubles(self.piece.matrix())
    }
}

/// The names of the methods, in the order of the table.
pub fn method_names() -> impl Iterator<Item = &'static str> {
    METHODS.iter().map(|method| method.name)
}

#[test]
fn the_rows_that_have_names_are_where_those_say() {
    let names = [SEMIDEFINITE, REDUCTIONS, TREE, EXISTENCE].map(|row| METHODS[row].name);
    assert_eq!(names, ["test of semidefiniteness", "reductions", "search of the tree", "search for a positive image"]);
}
