//! How a stored search is run.

use std::fmt;
use std::path::Path;
use std::time::Duration;

/// What a stored search tells its caller on the way.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Another process holds this lock, and is waited for.
    Waiting(&'a Path),
    /// From now on there is work to store, so the process should not end before the call returns.
    Storing,
}

/// Choices for a stored search. One that is resumed keeps the first two as it started.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Whether to keep the proof, without which a "yes" has no certificate.
    pub keeps_proof: bool,
    /// Whether a checkpoint uses the bare tree, with no reductions or pruning.
    pub is_bare: bool,
    /// The time between saves. The default is five seconds.
    pub save_every: Duration,
    /// Is told of each [`Event`].
    pub on_event: &'a (dyn Fn(Event<'_>) + Sync),
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self { keeps_proof: false, is_bare: false, save_every: Duration::from_secs(5), on_event: &|_| {} }
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Options");
        fields.field("keeps_proof", &self.keeps_proof).field("is_bare", &self.is_bare);
        fields.field("save_every", &self.save_every).finish_non_exhaustive()
    }
}
