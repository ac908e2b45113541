//! Branch and bound over the faces of a block.
//!
//! One thread settles each face after all its own faces, so it stays settled when θ rises. Several
//! threads do not keep that order, and recorded signs hold for one θ only. Such a pass is a proof if θ stayed the same.

mod exact;
mod in_doubles;

use crate::climb::climb;
use crate::incumbent::{Block, Incumbent};
use crate::proof::{Proof, Recorder};
use crate::upper::Scaler;
use budget::Unfinished;
use fractions::Rational;
use rules::faces::{Face, FaceStep, Patterns};

pub(crate) struct Tree<'a> {
    pub(crate) block: &'a Block,
    pub(crate) incumbent: &'a Incumbent<'a>,
    pub(crate) scaler: &'a Scaler<'a>,
    pub(crate) recorder: Recorder,
}

/// What a failure to scale the whole block has shown, so that the tree need not repeat it.
pub(crate) struct Unscaled {
    pub(crate) theta: Rational,
    pub(crate) branching_scores: Vec<(f64, f64)>,
}

impl Tree<'_> {
    /// The patterns are empty if θ had to rise.
    fn settle_signs_exactly(&self, face: &Face) -> Result<Patterns, Unfinished> {
        self.scaler.spend_on_program(face)?;
        let theta = self.incumbent.theta();
        if let Ok(patterns) = face.search_signs(&theta, self.incumbent.budget)? {
            return Ok(patterns);
        }
        self.climb(face, None)?;
        // A vector beats θ here, so this leaf proves nothing unless θ has risen past the whole face.
        let raised = self.incumbent.theta();
        assert!(raised > theta, "a better vector raises θ");
        if face.search_signs(&raised, self.incumbent.budget)?.is_err() {
            return self.settle_signs_exactly(face);
        }
        Ok(Vec::new())
    }

    /// Raises the incumbent past every vector that has no zero product on `face`. With `signs` it
    /// tries only that pattern, and promises nothing.
    fn climb(&self, face: &Face, signs: Option<&[i8]>) -> Result<(), Unfinished> {
        self.scaler.spend_on_program(face)?;
        let is_bounded = climb(self.incumbent, self.block, face, signs, self.incumbent.theta())?;
        self.incumbent.budget.check()?;
        if is_bounded || signs.is_some() { Ok(()) } else { Err(Unfinished::TooLarge) }
    }

    fn leaf(&self, step: impl FnOnce() -> FaceStep, share: f64) -> Proof {
        if share > 0.0 {
            self.incumbent.budget.add_progress(share);
        }
        self.recorder.line(step)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::incumbent::Target;
    use certificate::Claim;
    use fractions::{Budget, Matrix, number::ratio};
    use rules::interval::IntervalLine;

    /// With no local search before it, the tree has to find every better witness itself.
    #[test]
    fn the_tree_alone_reaches_a_bound_that_the_checker_accepts() {
        let budget = &Budget::unlimited();
        let is_p = |m: &Matrix| oracle::classes(m).p;
        let barely_p = |seed| (5..).map(|shift| oracle::shifted(seed, 3 + seed as usize % 4, shift)).find(is_p);
        for (seed, matrix) in (0..40).filter_map(|seed| Some((seed, barely_p(seed)?))) {
            let order = matrix.order();
            let block = &Block::new(&matrix, (0..order).collect());
            let incumbent = &Incumbent::new(order, Target::Tolerance(ratio(1, 1000)), budget);
            let scaler = &Scaler::new((seed % 2 == 0).then_some(u64::MAX), budget);
            let pool = rayon::ThreadPoolBuilder::new().num_threads(1 + seed as usize % 3).build().unwrap();
            let bound = pool
                .install(|| Tree { block, incumbent, scaler, recorder: Recorder::new(true, None) }.prove(None))
                .unwrap();

            let (best, upper) = (incumbent.best(), verdict::Kappa::from_theta(&bound.theta));
            let claim = Claim::Handicap(best.kappa.finite().unwrap().clone(), upper.finite().cloned());
            let (body, mut file) =
                (Proof::from(format!("{}\n", IntervalLine::Witness(best.x))).then(bound.proof), Vec::new());
            certificate::write_proof(&mut file, &block.matrix, &claim, body.reader()).unwrap();
            assert_eq!(oracle::recorded(&block.matrix, &file, certificate::verify).unwrap(), claim, "seed {seed}");
        }
    }
}
