//! Long calls: they release the GIL, report progress and stop on Ctrl-C.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{panic, thread};

use pyo3::prelude::*;

use crate::error::Outcome;

/// How often the calling thread looks for signals and reports progress.
const TICK: Duration = Duration::from_millis(100);

/// As much as a main thread has, where the command runs the same code.
const STACK_BYTES: usize = 8 << 20;

/// Python's `progress(completed, total)`.
pub type Callback<'py> = Option<Bound<'py, PyAny>>;

/// What the work and the calling thread tell each other.
#[derive(Default)]
pub struct Watch {
    completed: AtomicU64,
    total: AtomicU64,
    is_stopped: AtomicBool,
}

impl Watch {
    pub fn report(&self, completed: u64, total: u64) -> ControlFlow<()> {
        self.total.store(total, Relaxed);
        self.completed.store(completed, Relaxed);
        match self.is_stopped.load(Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    fn pass_on(&self, progress: &Callback<'_>) -> PyResult<()> {
        let total = self.total.load(Relaxed);
        if let Some(progress) = progress.as_ref().filter(|_| total > 0) {
            progress.call1((self.completed.load(Relaxed).min(total), total))?;
        }
        Ok(())
    }
}

/// A progress callback for any library, each of which has its own `Progress`.
macro_rules! observer {
    ($watch:expr) => {
        |progress| $watch.report(progress.completed(), progress.total())
    };
}
pub(crate) use observer;

/// Runs `work` on a thread of its own, because only Python's calling thread can handle signals.
///
/// After an exception the caller returns at once. The work ends at its next report, or where it
/// makes none, when it is done.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    progress: Callback<'_>,
    work: impl FnOnce(&Watch) -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    let watch = Arc::new(Watch::default());
    let (alive, mut ended) = mpsc::channel::<()>();
    let shared = Arc::clone(&watch);
    let worker = thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || {
            // Dropping this wakes the caller, also after a panic.
            let _alive = alive;
            work(&shared)
        })
        .map_err(PyErr::from)?;
    loop {
        let ended = &mut ended;
        if py.detach(move || ended.recv_timeout(TICK)) != Err(mpsc::RecvTimeoutError::Timeout) {
            break;
        }
        if let Err(exception) = py.check_signals().and_then(|()| watch.pass_on(&progress)) {
            watch.is_stopped.store(true, Relaxed);
            return Err(exception.into());
        }
    }
    let result = worker
        .join()
        .unwrap_or_else(|cause| panic::resume_unwind(cause))?;
    let total = watch.total.load(Relaxed).max(1);
    let _ = watch.report(total, total);
    watch.pass_on(&progress)?;
    Ok(result)
}

/// Applies `function` to each value, as long work.
pub fn map<T: Send + 'static>(
    py: Python<'_>,
    progress: Callback<'_>,
    values: Vec<f64>,
    mut function: impl FnMut(f64) -> Outcome<T> + Send + 'static,
) -> Outcome<Vec<T>> {
    run(py, progress, move |watch| {
        let total = values.len() as u64;
        (0..)
            .zip(values)
            .take_while(|&(done, _)| watch.report(done, total).is_continue())
            .map(|(_, value)| function(value))
            .collect()
    })
}
