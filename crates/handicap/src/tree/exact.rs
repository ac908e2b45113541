//! The tree in exact numbers, which hands each face that doubles can hold to `in_doubles`.

use super::in_doubles::InDoubles;
use super::{Tree, Unscaled};
use crate::proof::Proof;
use crate::upper::Bound;
use budget::Unfinished;
use rules::faces::{Face, FaceStep};

impl Tree<'_> {
    /// Raises the incumbent until no vector of the block beats its θ, and proves that.
    pub(crate) fn prove(&self, unscaled: Option<&Unscaled>) -> Result<Bound, Unfinished> {
        let root = self.block.root(self.incumbent.budget)?;
        loop {
            let before = self.incumbent.theta();
            self.incumbent.budget.set_progress(0.0);
            let proof = match unscaled.filter(|unscaled| unscaled.theta == before) {
                Some(unscaled) => self.divide(root, &unscaled.branching_scores, 1.0)?,
                None => self.close(root, 1.0)?,
            };
            let theta = self.incumbent.theta();
            if theta == before || rayon::current_num_threads() == 1 && !self.recorder.is_on() {
                return Ok(Bound::stated(theta, proof, &self.recorder));
            }
        }
    }

    fn close(&self, face: &Face, share: f64) -> Result<Proof, Unfinished> {
        let branching_scores = match self.scaler.scale(face, &self.incumbent.theta())? {
            Ok(weights) => return Ok(self.leaf(|| FaceStep::Scaling(weights), share)),
            Err(obstruction) => obstruction.map_or(Vec::new(), |obstruction| obstruction.branching_scores),
        };
        self.divide(face, &branching_scores, share)
    }

    /// Settles a face that no scaling closes, by way of its own faces.
    fn divide(&self, face: &Face, branching_scores: &[(f64, f64)], share: f64) -> Result<Proof, Unfinished> {
        let in_doubles = InDoubles { tree: self, close_exactly: &|face, share| self.close(face, share) };
        if let Some(proof) = in_doubles.close(face, share) {
            return proof;
        }
        let mut open: Vec<usize> = (0..face.members.len()).filter(|&at| face.members[at].open).collect();
        let score = |at: usize| branching_scores.get(at).map_or(0.0, |(column, row)| column * row);
        open.sort_by(|&a, &b| score(b).total_cmp(&score(a)));
        let (mut face, mut proof, share) = (face.clone(), Proof::default(), share / (2 * open.len() + 1) as f64);
        for at in open {
            let step = self.recorder.line(|| FaceStep::Branch(face.members[at].index));
            let mut children = face.branch(at, self.incumbent.budget)?.expect("the matrix is sufficient");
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
}
