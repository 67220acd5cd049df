/// How far a run has come, in paths.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Progress {
    pub(crate) completed: u64,
    pub(crate) total: u64,
}

impl Progress {
    /// The paths that are done.
    pub fn completed(&self) -> u64 {
        self.completed
    }

    /// The paths of the whole run.
    pub fn total(&self) -> u64 {
        self.total
    }
}
