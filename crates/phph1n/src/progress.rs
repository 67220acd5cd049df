use std::ops::ControlFlow;

use crate::Error;

/// How far a long piece of work has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Progress {
    completed: u64,
    total: u64,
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

pub(crate) type Observer<'a> = &'a mut dyn FnMut(Progress) -> ControlFlow<()>;

pub(crate) fn report(observer: Observer, completed: usize, total: usize) -> Result<(), Error> {
    match observer(Progress {
        completed: completed as u64,
        total: total as u64,
    }) {
        ControlFlow::Continue(()) => Ok(()),
        ControlFlow::Break(()) => Err(Error::Cancelled),
    }
}

pub(crate) fn ignore(_: Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}
