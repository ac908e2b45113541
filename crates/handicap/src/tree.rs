//! Branch and bound over the faces of a block.
//!
//! The two smaller faces at a branch run in parallel, and the face that keeps the index only after
//! them. So each face is settled after all its own faces are, and stays settled when θ rises.

use crate::incumbent::{Block, Incumbent};
use crate::upper::Scaler;
use certificate::faces::{Face, FaceStep};
use exact::Stopped;

pub(crate) struct Tree<'a> {
    pub(crate) block: &'a Block,
    pub(crate) incumbent: &'a Incumbent<'a>,
    pub(crate) scaler: &'a Scaler<'a>,
    pub(crate) keeps_proof: bool,
}

impl Tree<'_> {
    /// Raises the incumbent until no vector of the face beats its θ. Returns the proof of that.
    pub(crate) fn close(&self, face: &Face, share: f64) -> Result<String, Stopped> {
        let pressure = match self.scaler.scale(face, &self.incumbent.theta())? {
            Ok(weights) => return Ok(self.leaf(FaceStep::Scaling(weights), share)),
            Err(obstruction) => obstruction.map_or(Vec::new(), |obstruction| obstruction.pressure),
        };
        let mut open: Vec<usize> = (0..face.members.len()).filter(|&at| face.members[at].open).collect();
        let score = |at: usize| pressure.get(at).map_or(0.0, |(column, row)| column * row);
        open.sort_by(|&a, &b| score(b).total_cmp(&score(a)));
        let (mut face, mut proof, share) = (face.clone(), String::new(), share / (2 * open.len() + 1) as f64);
        for at in open {
            proof += &self.line(FaceStep::Branch(face.members[at].index));
            let mut children = face.branch(at, self.incumbent.budget)?.ok_or(Stopped)?;
            let kept = children.pop_if(|child| child.members.len() == face.members.len());
            let close = |child: Option<&Face>| child.map_or(Ok(String::new()), |child| self.close(child, share));
            let (first, second) = rayon::join(|| close(children.first()), || close(children.get(1)));
            proof.extend([first?, second?]);
            let Some(kept) = kept else { return Ok(proof) };
            face = kept;
        }
        self.scaler.spend(&face)?;
        self.incumbent.climb(self.block, &face, self.incumbent.theta())?;
        self.incumbent.budget.check()?;
        Ok(proof + &self.leaf(FaceStep::Signs, share))
    }

    fn leaf(&self, step: FaceStep, share: f64) -> String {
        self.incumbent.budget.add_progress(share);
        self.line(step)
    }

    fn line(&self, step: FaceStep) -> String {
        if self.keeps_proof { format!("{step}\n") } else { String::new() }
    }
}
