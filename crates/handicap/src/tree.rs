//! Branch and bound over the faces of a block.
//!
//! One thread settles each face after all its own faces, so it stays settled when θ rises. Several
//! threads do not keep that order, and recorded signs hold for one θ only. Such a pass is a proof if θ stayed the same.

mod in_doubles;

use crate::climb::climb;
use crate::incumbent::{Block, Incumbent};
use crate::proof::{Proof, Recorder};
use crate::upper::{Bound, Scaler};
use arithmetic::{Rational, Stopped};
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
    /// Raises the incumbent until no vector of the block beats its θ, and proves that.
    pub(crate) fn prove(&self, unscaled: Option<&Unscaled>) -> Result<Bound, Stopped> {
        loop {
            let before = self.incumbent.theta();
            self.incumbent.budget.set_progress(0.0);
            let proof = match unscaled.filter(|unscaled| unscaled.theta == before) {
                Some(unscaled) => self.divide(&self.block.root, &unscaled.branching_scores, 1.0)?,
                None => self.close(&self.block.root, 1.0)?,
            };
            let theta = self.incumbent.theta();
            if theta == before || rayon::current_num_threads() == 1 && !self.recorder.is_on() {
                return Ok(Bound::stated(theta, proof, &self.recorder));
            }
        }
    }

    fn close(&self, face: &Face, share: f64) -> Result<Proof, Stopped> {
        let branching_scores = match self.scaler.scale(face, &self.incumbent.theta())? {
            Ok(weights) => return Ok(self.leaf(|| FaceStep::Scaling(weights), share)),
            Err(obstruction) => obstruction.map_or(Vec::new(), |obstruction| obstruction.branching_scores),
        };
        self.divide(face, &branching_scores, share)
    }

    /// Settles a face that no scaling closes, by way of its own faces.
    fn divide(&self, face: &Face, branching_scores: &[(f64, f64)], share: f64) -> Result<Proof, Stopped> {
        if let Some(proof) = self.close_in_doubles(face, share) {
            return proof;
        }
        let mut open: Vec<usize> = (0..face.members.len()).filter(|&at| face.members[at].open).collect();
        let score = |at: usize| branching_scores.get(at).map_or(0.0, |(column, row)| column * row);
        open.sort_by(|&a, &b| score(b).total_cmp(&score(a)));
        let (mut face, mut proof, share) = (face.clone(), Proof::default(), share / (2 * open.len() + 1) as f64);
        for at in open {
            let step = self.recorder.line(|| FaceStep::Branch(face.members[at].index));
            let mut children = face.branch(at, self.incumbent.budget)?.ok_or(Stopped)?;
            let kept = children.pop_if(|child| child.members.len() == face.members.len());
            let close = |child: Option<&Face>| child.map_or(Ok(Proof::default()), |child| self.close(child, share));
            let (first, second) = rayon::join(|| close(children.first()), || close(children.get(1)));
            proof = self.recorder.joined([proof, step, first?, second?]);
            let Some(kept) = kept else { return Ok(proof) };
            face = kept;
        }
        let patterns = self.settle_signs_exactly(&face)?;
        Ok(proof.then(self.leaf(|| FaceStep::Signs(patterns), share)))
    }

    /// The patterns are empty if θ had to rise.
    fn settle_signs_exactly(&self, face: &Face) -> Result<Patterns, Stopped> {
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
    fn climb(&self, face: &Face, signs: Option<&[i8]>) -> Result<(), Stopped> {
        self.scaler.spend_on_program(face)?;
        let is_bounded = climb(self.incumbent, self.block, face, signs, self.incumbent.theta())?;
        if is_bounded || signs.is_some() { self.incumbent.budget.check() } else { Err(Stopped) }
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
    use arithmetic::{Budget, Matrix, number::ratio};
    use certificate::Claim;
    use rules::faces::witness_line;

    /// With no local search before it, the tree has to find every better witness itself.
    #[test]
    fn the_tree_alone_reaches_a_bound_that_the_checker_accepts() {
        let budget = &Budget::unlimited();
        let is_p = |m: &Matrix| oracle::classes(m).p;
        let barely_p = |seed| (5..).map(|shift| oracle::shifted(seed, 3 + seed as usize % 4, shift)).find(is_p);
        for (seed, matrix) in (0..40).filter_map(|seed| Some((seed, barely_p(seed)?))) {
            let (order, root) = (matrix.order(), Face::root(&matrix, budget).unwrap());
            let block = &Block { indices: (0..order).collect(), matrix, root };
            let incumbent = &Incumbent::new(order, Target::Tolerance(ratio(1, 1000)), budget);
            let scaler = &Scaler::new((seed % 2 == 0).then_some(u64::MAX), budget);
            let pool = rayon::ThreadPoolBuilder::new().num_threads(1 + seed as usize % 3).build().unwrap();
            let bound = pool
                .install(|| Tree { block, incumbent, scaler, recorder: Recorder::new(true, None) }.prove(None))
                .unwrap();

            let (best, upper) = (incumbent.best(), verdict::Kappa::from_theta(&bound.theta));
            let claim = Claim::Handicap(best.kappa.finite().unwrap().clone(), upper.finite().cloned());
            let (body, mut file) = (Proof::from(witness_line(&best.x)).then(bound.proof), Vec::new());
            certificate::write_proof(&mut file, &block.matrix, &claim, body.reader()).unwrap();
            assert_eq!(oracle::recorded(&block.matrix, &file, certificate::verify).unwrap(), claim, "seed {seed}");
        }
    }
}
