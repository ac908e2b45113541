//! Sparse factorisations. Each is planned from the pattern, which bounds its memory and its work before it starts.

use crate::Rows;
use crate::panels::threads_for;
use budget::{Budget, Unfinished, Work, work};
use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::linalg::cholesky::llt::factor::LltError;
use faer::linalg::solvers::Solve;
use faer::perm::PermRef;
use faer::sparse::linalg::cholesky::{
    LdltRef, LltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::linalg::solvers::{Lu, SymbolicLu};
use faer::sparse::linalg::{colamd, qr};
use faer::{Conj, MatMut, Par, Side};
use std::sync::Arc;

/// The most entries in a factor: 2 GB of doubles.
pub(crate) const LARGEST_FACTOR: usize = 1 << 28;
/// The work of ordering a pattern, for each of its entries.
const ORDERING_WORK: usize = 100;
/// The work that each entry of a factor takes, beside the products.
const ENTRY_WORK: usize = 10;

/// The plan for the Cholesky factor of a symmetric matrix. Only the lower triangle is read.
#[derive(Clone)]
pub(crate) struct DefinitePlan(Arc<SymbolicCholesky<usize>>);

impl DefinitePlan {
    pub(crate) fn new(pattern: &Rows, budget: &Budget) -> Result<Self, Unfinished> {
        work::spend_at_once(budget, work::of(pattern.count(), ORDERING_WORK))?;
        let pattern = pattern.as_columns().symbolic();
        match factorize_symbolic_cholesky(pattern, Side::Upper, SymmetricOrdering::Amd, Default::default()) {
            Ok(plan) if plan.len_val() <= LARGEST_FACTOR => Ok(Self(Arc::new(plan))),
            _ => Err(Unfinished::TooLarge),
        }
    }

    /// At least the number of nonzeros in the factor.
    pub(crate) fn entries(&self) -> usize {
        self.0.len_val()
    }

    /// The indices in the order of elimination.
    pub(crate) fn sequence(&self) -> Vec<usize> {
        self.0.perm().map_or_else(|| (0..self.0.nrows()).collect(), |order| order.arrays().0.to_vec())
    }

    /// The sum of the squares of the lengths of the columns.
    fn products(&self) -> usize {
        match self.0.raw() {
            SymbolicCholeskyRaw::Simplicial(plan) => {
                plan.col_ptr().windows(2).map(|ends| (ends[1] - ends[0]).pow(2)).sum()
            }
            SymbolicCholeskyRaw::Supernodal(plan) => {
                let of_node = |node: usize| {
                    let width = plan.supernode_end()[node] - plan.supernode_begin()[node];
                    width * (plan.supernode(node).pattern().len() + width / 2).pow(2)
                };
                (0..plan.n_supernodes()).map(of_node).sum()
            }
        }
    }

    pub(crate) fn work(&self) -> Work {
        work_of(self.products() / 2, self.entries())
    }

    /// The factor, or the number of pivots before the first that is not positive.
    pub(crate) fn factor(&self, matrix: &Rows, budget: &Budget) -> Result<Result<Definite, usize>, Unfinished> {
        work::spend_at_once(budget, self.work())?;
        let threads = threads_for(self.products());
        let mut values = vec![0.0; self.entries()];
        let mut scratch = MemBuffer::new(self.0.factorize_numeric_llt_scratch::<f64>(threads, Default::default()));
        let ending = self.0.factorize_numeric_llt(
            &mut values,
            matrix.as_columns(),
            Side::Upper,
            Default::default(),
            threads,
            MemStack::new(&mut scratch),
            Default::default(),
        );
        // The simplicial code counts its pivots from 1.
        let offset = usize::from(matches!(self.0.raw(), SymbolicCholeskyRaw::Simplicial(_)));
        Ok(match ending.err() {
            Some(LltError::NonPositivePivot { index }) => Err(index.saturating_sub(offset)),
            None if values.iter().all(|entry| entry.is_finite()) => Ok(Definite { plan: self.clone(), values }),
            None => Err(0),
        })
    }

    /// `LDL'` without exchanges, for a matrix that is definite on the indices of each sign. A pivot that rounding has ruined is replaced.
    pub(crate) fn factor_signed(
        &self,
        matrix: &Rows,
        signs: &[i8],
        budget: &Budget,
    ) -> Result<Option<Signed>, Unfinished> {
        work::spend_at_once(budget, self.work())?;
        let threads = threads_for(self.products());
        let mut values = vec![0.0; self.entries()];
        let mut scratch = MemBuffer::new(self.0.factorize_numeric_ldlt_scratch::<f64>(threads, Default::default()));
        let regularisation = LdltRegularization {
            dynamic_regularization_signs: Some(signs),
            dynamic_regularization_delta: 1e-6,
            dynamic_regularization_epsilon: 1e-30,
        };
        let stack = MemStack::new(&mut scratch);
        let ending = self.0.factorize_numeric_ldlt(
            &mut values,
            matrix.as_columns(),
            Side::Upper,
            regularisation,
            threads,
            stack,
            Default::default(),
        );
        Ok(ending.is_ok().then(|| Signed { plan: self.clone(), values }))
    }
}

fn work_of(products: usize, entries: usize) -> Work {
    work::of_product(products, 1, 1).saturating_add(work::of(entries, ENTRY_WORK))
}

/// A sparse Cholesky factor.
pub(crate) struct Definite {
    plan: DefinitePlan,
    values: Vec<f64>,
}

impl Definite {
    pub(crate) fn solve_in_place(&self, x: &mut [f64]) {
        let mut scratch = MemBuffer::new(self.plan.0.solve_in_place_scratch::<f64>(1, Par::Seq));
        let factor = LltRef::new(&self.plan.0, &self.values);
        factor.solve_in_place_with_conj(Conj::No, as_column(x), Par::Seq, MemStack::new(&mut scratch));
    }
}

/// Sparse factors `LDL'`.
pub(crate) struct Signed {
    plan: DefinitePlan,
    values: Vec<f64>,
}

impl Signed {
    pub(crate) fn solve_in_place(&self, x: &mut [f64]) {
        let mut scratch = MemBuffer::new(self.plan.0.solve_in_place_scratch::<f64>(1, Par::Seq));
        let factor = LdltRef::new(&self.plan.0, &self.values);
        factor.solve_in_place_with_conj(Conj::No, as_column(x), Par::Seq, MemStack::new(&mut scratch));
    }
}

fn as_column(x: &mut [f64]) -> MatMut<'_, f64> {
    let height = x.len();
    MatMut::from_column_major_slice_mut(x, height, 1)
}

/// The plan for LU factors with row exchanges.
pub(crate) struct GeneralPlan {
    symbolic: SymbolicLu<usize>,
    pub(crate) work: Work,
}

impl GeneralPlan {
    pub(crate) fn new(pattern: &Rows, budget: &Budget) -> Result<Self, Unfinished> {
        work::spend_at_once(budget, work::of(pattern.count(), 2 * ORDERING_WORK))?;
        let lengths = longest_lines(pattern).ok_or(Unfinished::TooLarge)?;
        let entries = 2 * lengths.iter().sum::<usize>();
        if entries > LARGEST_FACTOR {
            return Err(Unfinished::TooLarge);
        }
        let products = lengths.iter().map(|length| length * length).sum();
        let symbolic = SymbolicLu::try_new(pattern.as_columns().symbolic()).map_err(|_| Unfinished::TooLarge)?;
        Ok(Self { symbolic, work: work_of(products, entries) })
    }

    /// `None` if the pattern is singular.
    pub(crate) fn factor(&self, matrix: &Rows, budget: &Budget) -> Result<Option<General>, Unfinished> {
        work::spend_at_once(budget, self.work)?;
        Ok(Lu::try_new_with_symbolic(self.symbolic.clone(), matrix.as_columns()).ok().map(General))
    }
}

/// Bounds on the lengths of the lines of both factors, whichever rows are exchanged.
///
/// They are those of the Cholesky factor of `A'A`, in the order of columns that `faer` chooses (George and Ng).
fn longest_lines(pattern: &Rows) -> Option<Vec<usize>> {
    let order = pattern.order();
    let columns = pattern.as_columns().symbolic();
    let mut scratch = MemBuffer::new(StackReq::any_of(&[
        colamd::order_scratch::<usize>(order, order, pattern.count()),
        qr::col_etree_scratch::<usize>(order, order),
        qr::postorder_scratch::<usize>(order),
        qr::column_counts_aat_scratch::<usize>(order, order),
    ]));
    let stack = MemStack::new(&mut scratch);
    let [mut forward, mut backward, mut parents, mut postorder, mut lengths, mut firsts] =
        std::array::from_fn(|_| vec![0usize; order]);
    colamd::order(&mut forward, &mut backward, columns, Default::default(), stack).ok()?;
    let sequence = Some(PermRef::new_checked(&forward, &backward, order));
    let tree = qr::col_etree(columns, sequence, &mut parents, stack);
    qr::postorder(&mut postorder, tree, stack);
    let rows = columns.transpose().to_col_major().ok()?;
    qr::column_counts_ata(&mut lengths, &mut firsts, rows.as_ref(), sequence, tree, &postorder, stack);
    Some(lengths)
}

/// Sparse LU factors. They are those of the transpose.
pub(crate) struct General(Lu<usize, f64>);

impl General {
    pub(crate) fn solve_in_place(&self, x: &mut [f64]) {
        self.0.solve_transpose_in_place(as_column(x));
    }
}

#[test]
fn the_bound_sees_the_fill_that_a_dense_line_causes() {
    let order = 300;
    let band = |i: usize| (i.saturating_sub(1)..order.min(i + 2)).map(|j| (j, 1.0));
    let bordered = Rows::from_fn(order, |i| band(i).chain((i + 2 < order).then_some((order - 1, 1.0))));
    let entries = |pattern: &Rows| longest_lines(pattern).unwrap().iter().sum::<usize>();
    assert!(entries(&Rows::from_fn(order, band)) < 4 * order);
    assert_eq!(entries(&bordered), order * (order + 1) / 2);
}
