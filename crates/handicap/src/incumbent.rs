//! The best witness so far, which all threads share and which sets the bound to be proved.

use budget::IfItFits;
use doubles::Rows;
use fractions::number::{primitive, rationals, simplest_between, to_f64};
use fractions::{Budget, Matrix, Rational, Stopped, Wide, nonzeros_of, number::ratio};
use rules::faces::Face;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::{Mutex, OnceLock};
use verdict::{Kappa, kappa};

/// When to stop.
pub(crate) enum Target {
    /// The relative width of the interval.
    Tolerance(Rational),
    /// A value to be compared with.
    Threshold(Rational),
}

/// An independent diagonal block.
pub(crate) struct Block {
    pub(crate) indices: Vec<usize>,
    pub(crate) matrix: Matrix,
    root: OnceLock<Face>,
    in_doubles: OnceLock<Option<(Rows, Vec<Wide>)>>,
}

/// A tableau takes some hundred bytes an entry while it is made, which a larger block is spared.
const LARGEST_TABLEAU: usize = 1500;

impl Block {
    pub(crate) fn new(whole: &Matrix, indices: Vec<usize>) -> Self {
        let matrix = if indices.len() == whole.order() { whole.clone() } else { whole.principal(&indices) };
        Self { indices, matrix, root: OnceLock::new(), in_doubles: OnceLock::new() }
    }

    /// Its entries with a unit diagonal, if doubles hold them, and what each row and its column were divided by.
    pub(crate) fn in_doubles(&self) -> Option<&(Rows, Vec<Wide>)> {
        self.in_doubles.get_or_init(|| methods::congruent_unit_diagonal(nonzeros_of(&self.matrix))).as_ref()
    }

    /// Whether the exact methods on all its entries apply.
    pub(crate) fn has_tableau(&self) -> bool {
        self.indices.len() <= LARGEST_TABLEAU && self.matrix.fits_dense()
    }

    /// The face that holds every vector, for a block that [`Block::has_tableau`].
    pub(crate) fn root(&self, budget: &Budget) -> Result<&Face, Stopped> {
        if let Some(root) = self.root.get() {
            return Ok(root);
        }
        let root = Face::root(&self.matrix, budget).if_it_fits()?.expect("the block has a tableau");
        Ok(self.root.get_or_init(|| root))
    }
}

#[derive(Clone)]
pub(crate) struct Best {
    pub(crate) kappa: Kappa,
    pub(crate) x: Vec<Rational>,
    /// The value of `1 + 4κ` that is enough to prove.
    theta: Rational,
}

pub(crate) struct Incumbent<'a> {
    target: Target,
    best: Mutex<Best>,
    /// The bits of θ as a double, which every node reads.
    rounded_theta: AtomicU64,
    /// Cancelled as soon as a witness settles the question.
    pub(crate) budget: &'a Budget,
}

impl<'a> Incumbent<'a> {
    pub(crate) fn new(order: usize, target: Target, budget: &'a Budget) -> Self {
        let theta = if let Target::Threshold(kappa) = &target { verdict::theta_of(kappa) } else { Rational::ONE };
        Self {
            target,
            rounded_theta: to_f64(&theta).to_bits().into(),
            best: Mutex::new(Best { kappa: Kappa::Finite(Rational::ZERO), x: vec![Rational::ZERO; order], theta }),
            budget,
        }
    }

    fn lock(&self) -> std::sync::MutexGuard<'_, Best> {
        self.best.lock().expect("no thread panicked")
    }

    pub(crate) fn best(&self) -> Best {
        self.lock().clone()
    }

    /// The bound on `1 + 4κ` that would end the search. It never falls.
    pub(crate) fn theta(&self) -> Rational {
        self.lock().theta.clone()
    }

    /// The nearest double to [`Incumbent::theta`].
    pub(crate) fn rounded_theta(&self) -> f64 {
        f64::from_bits(self.rounded_theta.load(SeqCst))
    }

    /// Keeps the vector `x` of a block if it is the best so far.
    pub(crate) fn offer(&self, block: &Block, x: &[Rational]) -> Result<(), Stopped> {
        let value = kappa(&block.matrix, x, self.budget)?;
        let mut best = self.lock();
        if value <= best.kappa {
            return Ok(());
        }
        best.x.fill(Rational::ZERO);
        block.indices.iter().zip(rationals(primitive(x).1)).for_each(|(&i, entry)| best.x[i] = entry);
        match (&self.target, value.finite()) {
            (Target::Tolerance(tolerance), Some(lower)) => {
                let slack = lower * tolerance;
                let upper = simplest_between(&(lower + &slack * ratio(3, 4)), &(lower + slack));
                best.theta = verdict::theta_of(&upper).max(best.theta.clone());
                self.rounded_theta.store(to_f64(&best.theta).to_bits(), SeqCst);
            }
            (Target::Threshold(threshold), Some(lower)) if lower <= threshold => {}
            _ => self.budget.cancel(),
        }
        tracing::debug!(about = value.finite().map(to_f64), "better witness");
        best.kappa = value;
        Ok(())
    }

    /// The same for a vector of the block in doubles, whose entries are cut to so many `bits`.
    pub(crate) fn offer_doubles(&self, block: &Block, x: &[f64], bits: u32) -> Result<(), Stopped> {
        let Some((_, roots)) = block.in_doubles() else { return Ok(()) };
        let exact: Vec<Rational> =
            x.iter().zip(roots).map(|(&entry, &root)| (Wide::new(entry, 0) / root).round(bits)).collect();
        self.offer(block, &exact)
    }

    /// How closely, in relative terms, a witness should approach the best of its face.
    pub(crate) fn precision(&self) -> Rational {
        match &self.target {
            Target::Tolerance(tolerance) => tolerance * ratio(1, 8),
            Target::Threshold(_) => ratio(1, 1000),
        }
    }
}
