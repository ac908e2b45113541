//! Replays a tree of faces: in doubles with proved radii below a positive diagonal, and exactly where they do not tell.

use crate::VerifyError;
use crate::document::Reader;
use fractions::number::to_f64;
use fractions::{Budget, Rational, Signed, Stopped};
use rigorous::signs;
use rules::faces::{Face, FaceStep};
use rules::rounded::Rounded;
use rules::tree::Child;
use rules::weights::spread;
use rules::{Fault, require};
use std::io::BufRead;

enum Node {
    Exact(Face),
    /// With the positions that are open.
    InDoubles(Rounded, Vec<bool>),
}

/// `line` is the first of the tree.
pub(super) fn check(
    root: Face,
    theta: &Rational,
    line: &str,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<(), VerifyError> {
    let (mut pending, mut first, knows_patterns) = (vec![Node::Exact(root)], Some(line), reader.knows_structure());
    while let Some(node) = pending.pop() {
        budget.check()?;
        let text = if first.is_some() { first.take() } else { reader.next_line()? };
        let step = text.and_then(|text| FaceStep::parse(text, node.order()));
        let step =
            step.filter(|step| knows_patterns || !matches!(step, FaceStep::Signs(patterns) if !patterns.is_empty()));
        pending.extend(node.children(step.ok_or(Fault::UnreadableLine)?, theta, budget)?.into_iter().rev());
    }
    Ok(())
}

impl Node {
    fn order(&self) -> usize {
        match self {
            Self::Exact(face) => face.members.len(),
            Self::InDoubles(_, open) => open.len(),
        }
    }

    fn children(self, step: FaceStep, theta: &Rational, budget: &Budget) -> Result<Vec<Self>, VerifyError> {
        let (face, open) = match self {
            Self::InDoubles(face, open) => (face, open),
            Self::Exact(face) => match Rounded::new(&face) {
                Some(rounded) => (rounded, face.members.iter().map(|member| member.open).collect()),
                None => return exact_children(&face, step, theta, budget),
            },
        };
        let is_proved = match &step {
            FaceStep::Branch(index) => {
                let at = (0..open.len()).find(|&at| face.index(at) == *index && open[at]).ok_or(Fault::NotOpen)?;
                return Ok(rounded_children(face, open, at, budget)?);
            }
            FaceStep::Scaling(weights) => {
                weights.len() == open.len()
                    && weights.iter().all(|weight| weight.sgn() > 0)
                    && spread(weights) <= *theta
                    && face.is_definite_with(weights)
            }
            FaceStep::Signs(_) if open.contains(&true) => false,
            FaceStep::Signs(patterns) if patterns.is_empty() => face.rule_out_signs(to_f64(theta)).is_ok(),
            FaceStep::Signs(patterns) => signs::confirm(&face.block, &face.units, to_f64(theta), patterns),
        };
        if is_proved {
            return Ok(Vec::new());
        }
        exact_children(
            &face.exact(&Child::restrict((0..open.len()).collect()), |at| open[at], budget)?,
            step,
            theta,
            budget,
        )
    }
}

fn rounded_children(face: Rounded, mut open: Vec<bool>, at: usize, budget: &Budget) -> Result<Vec<Node>, Stopped> {
    let (keep, mut children): (Vec<usize>, _) = ((0..open.len()).filter(|&other| other != at).collect(), Vec::new());
    let still_open: Vec<bool> = keep.iter().map(|&other| open[other]).collect();
    for pivot in [Vec::new(), vec![at]].into_iter().filter(|_| !keep.is_empty()) {
        let step = Child { pivot, keep: keep.clone() };
        children.push(match face.descend(&step) {
            Some(child) => Node::InDoubles(child, still_open.clone()),
            None => Node::Exact(face.exact(&step, |at| still_open[at], budget)?),
        });
    }
    open[at] = false;
    children.push(Node::InDoubles(face, open));
    Ok(children)
}

fn exact_children(face: &Face, step: FaceStep, theta: &Rational, budget: &Budget) -> Result<Vec<Node>, VerifyError> {
    match step {
        FaceStep::Scaling(weights) => require(face.is_closed_by(&weights, theta, budget)?, Fault::FaceNotClosed)?,
        FaceStep::Branch(index) => {
            let at = face.members.iter().position(|member| member.index == index && member.open);
            let children = face.branch(at.ok_or(Fault::NotOpen)?, budget)?;
            return Ok(children.ok_or(Fault::NotSufficient)?.into_iter().map(Node::Exact).collect());
        }
        FaceStep::Signs(patterns) => {
            require(face.members.iter().all(|member| !member.open), Fault::StillOpen)?;
            match patterns.is_empty() {
                true => require(face.search_signs(theta, budget)?.is_ok(), Fault::UpperEndExceeded)?,
                false => face.check_signs(&patterns, theta, budget)?,
            }
        }
    }
    Ok(Vec::new())
}
