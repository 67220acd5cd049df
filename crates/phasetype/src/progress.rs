/// How far a long piece of work has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Progress {
    pub(crate) completed: u64,
    pub(crate) total: u64,
}

impl Progress {
    /// The steps that are done.
    pub fn completed(&self) -> u64 {
        self.completed
    }

    /// The most steps that there can be.
    pub fn total(&self) -> u64 {
        self.total
    }
}
