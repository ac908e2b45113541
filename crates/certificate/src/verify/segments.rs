//! Checks that the segments prove every piece of the reduced matrix, and shares them among the threads.
//!
//! A segment proves one node, given the nodes that it defers. Those have fewer free indices, so
//! segments cannot support each other in a circle, and they may be checked in any order.

use super::replay::{Replay, Root};
use super::{proof_line, structure};
use crate::VerifyError;
use crate::document::Reader;
use fractions::{Budget, Matrix, SparseMatrix};
use rules::proof::Line;
use rules::tree::{Goal, Node};
use rules::{Fault, require};
use std::collections::hash_map::{Entry, HashMap};
use std::io::BufRead;
use std::sync::{Arc, Mutex, MutexGuard};
use verdict::Property;

/// A shorter segment is not worth handing over, and a longer one is checked as it is read, to bound the memory.
const SHARED_BYTES: std::ops::Range<usize> = 1 << 10..1 << 22;

/// What the threads have found so far.
#[derive(Default)]
struct Ledger {
    /// The nodes that are owed a proof, less those that have one.
    unproved: HashMap<Node, i64>,
    /// The segments that have been handed over and are not done.
    busy: usize,
    /// The first failure in the order of the file, after the line at which its segment starts.
    failure: Option<(u64, VerifyError)>,
}

impl Ledger {
    fn count(&mut self, mut node: Node, change: i64) {
        node.pivoted.sort_unstable();
        let balance = self.unproved.remove(&node).unwrap_or(0) + change;
        if balance != 0 {
            self.unproved.insert(node, balance);
        }
    }

    fn settle(&mut self, top: Node, deferred: Vec<Node>) {
        self.count(top, -1);
        deferred.into_iter().for_each(|node| self.count(node, 1));
    }

    fn fail(&mut self, line: u64, error: VerifyError) {
        if self.failure.as_ref().is_none_or(|(earliest, _)| line < *earliest) {
            self.failure = Some((line, error));
        }
    }
}

struct Checker<'a> {
    pieces: Vec<Matrix>,
    property: Property,
    goal: Goal,
    ledger: Mutex<Ledger>,
    budget: &'a Budget,
}

/// Reads the rest of the body, from the line `first` on.
pub(super) fn check(
    matrix: &SparseMatrix,
    largest_dense: usize,
    (property, goal): (Property, Goal),
    first: Option<Line>,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<(), VerifyError> {
    let blocks = matrix.blocks(0..matrix.order());
    let unproved = blocks.iter().enumerate().map(|(piece, indices)| (Node::root(piece, indices.len()), 1)).collect();
    let pieces = blocks.iter().map(|indices| matrix.block(indices).into_matrix(largest_dense)).collect();
    let checker =
        Checker { pieces, property, goal, ledger: Mutex::new(Ledger { unproved, ..Ledger::default() }), budget };
    let read = rayon::in_place_scope(|scope| checker.read(first, reader, scope));
    let mut ledger = checker.ledger();
    ledger.failure.take().map_or(read, |(_, error)| Err(error))?;
    Ok(require(ledger.unproved.is_empty(), Fault::NotProvedOnce)?)
}

impl Checker<'_> {
    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().expect("no thread panicked")
    }

    fn read<'scope>(
        &'scope self,
        mut line: Option<Line>,
        reader: &mut Reader<impl BufRead>,
        scope: &rayon::Scope<'scope>,
    ) -> Result<(), VerifyError> {
        let mut roots = HashMap::new();
        while let Some(opening) = line.filter(|_| self.ledger().failure.is_none()) {
            line = match opening {
                Line::Segment(top) => {
                    let piece = self.pieces.get(top.piece).filter(|piece| top.fits(piece.order()));
                    let piece = piece.ok_or(Fault::NoSuchNode)?;
                    let root = match roots.entry(top.piece) {
                        Entry::Occupied(root) => root.into_mut(),
                        Entry::Vacant(place) => place.insert(Arc::new(Root::new(piece, self.budget)?)),
                    };
                    self.read_segment(Arc::clone(root), top, reader, scope)?
                }
                Line::Piece(number) => {
                    let piece = self.pieces.get(number).ok_or(Fault::NoSuchPiece)?;
                    let heading = structure::next_heading(piece.order(), reader)?;
                    structure::check(piece, heading, self.property, reader, self.budget)?;
                    self.ledger().settle(Node::root(number, piece.order()), Vec::new());
                    super::next_proof_line(reader)?
                }
                _ => return Err(Fault::NoSegment.into()),
            };
        }
        Ok(())
    }

    /// Checks one segment or hands it over, and returns the line that follows it.
    fn read_segment<'scope>(
        &'scope self,
        root: Arc<Root>,
        top: Node,
        reader: &mut Reader<impl BufRead>,
        scope: &rayon::Scope<'scope>,
    ) -> Result<Option<Line>, VerifyError> {
        let (start, order, mut text) = (reader.line_number, reader.order, String::new());
        let mut end = read_steps(reader, &mut text);
        // The reader works too, whenever the others have enough to do.
        let is_wanted = || self.ledger().busy < 2 * (rayon::current_num_threads() - 1);
        if let Ok(End::Before(following)) = &mut end
            && SHARED_BYTES.contains(&text.len())
            && is_wanted()
        {
            self.ledger().busy += 1;
            scope.spawn(move |_| {
                let mut replay = Replay::new(&root, &top, self.goal, (start, order), self.budget);
                let outcome = replay.follow(&text).and_then(|()| replay.finish());
                let mut ledger = self.ledger();
                ledger.busy -= 1;
                match outcome {
                    Ok(deferred) => ledger.settle(top, deferred),
                    Err(error) => ledger.fail(start, error),
                }
            });
            return Ok(following.take());
        }
        let mut replay = Replay::new(&root, &top, self.goal, (start, order), self.budget);
        loop {
            replay.follow(&text)?;
            if let End::Before(following) = end? {
                let deferred = replay.finish()?;
                self.ledger().settle(top, deferred);
                return Ok(following);
            }
            end = read_steps(reader, &mut text);
        }
    }
}

/// Where some lines of a segment end.
enum End {
    /// With the segment, before this line or the checksum.
    Before(Option<Line>),
    /// With the room for them.
    Full,
}

/// Replaces `text` by the next lines of a segment.
fn read_steps(reader: &mut Reader<impl BufRead>, text: &mut String) -> Result<End, VerifyError> {
    let (order, knows_structure) = (reader.order, reader.knows_structure());
    text.clear();
    while text.len() < SHARED_BYTES.end {
        match reader.next_line()? {
            Some(line) if !Line::is_opening(line) => text.extend([line, "\n"]),
            line => return Ok(End::Before(line.map(|line| proof_line(line, order, knows_structure)).transpose()?)),
        }
    }
    Ok(End::Full)
}
