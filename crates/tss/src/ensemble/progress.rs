//! What the progress callback is told.

/// How far a run has come, in steps over all of its replications. A sweep counts buffers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Progress {
    completed: u64,
    total: u64,
}

impl Progress {
    pub(super) fn new(completed: u64, total: u64) -> Self {
        Self { completed, total }
    }

    /// The steps or buffers done.
    pub fn completed(&self) -> u64 {
        self.completed
    }

    /// The steps or buffers in all.
    pub fn total(&self) -> u64 {
        self.total
    }
}
