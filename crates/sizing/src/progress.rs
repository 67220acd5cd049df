use std::ops::ControlFlow;

use crate::Error;

/// How far the work has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Progress {
    completed: u64,
    total: u64,
}

impl Progress {
    /// The searches and passes over the trace that are done.
    pub fn completed(&self) -> u64 {
        self.completed
    }

    /// About how many there will be.
    pub fn total(&self) -> u64 {
        self.total
    }
}

pub(crate) struct Steps<'a> {
    observer: &'a mut dyn FnMut(Progress) -> ControlFlow<()>,
    progress: Progress,
}

impl<'a> Steps<'a> {
    pub fn new(total: u64, observer: &'a mut dyn FnMut(Progress) -> ControlFlow<()>) -> Self {
        Self {
            observer,
            progress: Progress {
                completed: 0,
                total,
            },
        }
    }

    pub fn advance(&mut self) -> Result<(), Error> {
        self.progress.completed += 1;
        self.progress.total = self.progress.total.max(self.progress.completed);
        match (self.observer)(self.progress) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::Cancelled),
        }
    }
}
