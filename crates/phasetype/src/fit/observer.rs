use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

use super::Error;
use crate::Progress;

/// The caller's callback, shared by the stages of a fit. It is not called again once it breaks.
pub(super) struct Observer<F> {
    callback: RefCell<F>,
    total: u64,
    is_cancelled: Cell<bool>,
}

impl<F: FnMut(Progress) -> ControlFlow<()>> Observer<F> {
    pub(crate) fn new(callback: F, total: u64) -> Self {
        Self {
            callback: RefCell::new(callback),
            total,
            is_cancelled: Cell::new(false),
        }
    }

    /// Whether the fit may go on.
    pub(crate) fn report(&self, completed: u64) -> bool {
        let progress = Progress {
            completed,
            total: self.total,
        };
        self.is_cancelled
            .update(|was| was || self.callback.borrow_mut()(progress).is_break());
        !self.is_cancelled.get()
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.is_cancelled.get() {
            return Err(Error::Cancelled);
        }
        Ok(())
    }
}
