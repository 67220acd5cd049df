//! Running replications on threads, and handing their records over in order.

use std::ops::{ControlFlow, Range};

use super::replicate::{Job, Record};
use crate::Error;

/// How far a run has come, in steps over all of its replications.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Progress {
    completed: u64,
    total: u64,
}

impl Progress {
    /// The steps done.
    pub fn completed(&self) -> u64 {
        self.completed
    }

    /// The steps in all.
    pub fn total(&self) -> u64 {
        self.total
    }
}

/// Gives `fold` the record of each replication in turn, so that no sum depends on `threads`.
pub(super) fn run(
    job: &Job<'_>,
    replications: Range<u64>,
    threads: usize,
    mut fold: impl FnMut(u64, Record),
    mut progress: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<(), Error> {
    let count = replications.end - replications.start;
    let total = count * u64::from(job.steps());
    let mut report = |completed| progress(Progress { completed, total });
    let mut completed = 0;
    let mut replications = replications;
    if cfg!(feature = "parallel") && threads > 1 && count > 1 {
        parallel::run(
            job,
            &mut replications,
            count.min(threads as u64),
            &mut fold,
            &mut report,
        )?;
    }
    for replication in replications {
        let record = job.replicate(replication, |steps| {
            completed += steps;
            report(completed)
        })?;
        fold(replication, record);
    }
    Ok(())
}

mod parallel {
    use std::sync::atomic::Ordering::Relaxed;
    use std::sync::atomic::{AtomicBool, AtomicU64};
    use std::sync::mpsc::{RecvTimeoutError, sync_channel};
    use std::thread;
    use std::time::Duration;

    use super::{ControlFlow, Error, Job, Range, Record};

    /// How many records a worker may be ahead, which bounds the memory.
    const LEAD: usize = 4;
    const REPORT_EVERY: Duration = Duration::from_millis(100);

    /// Removes from `replications` what it has done: nothing, if the system grants no threads.
    pub(super) fn run(
        job: &Job<'_>,
        replications: &mut Range<u64>,
        workers: u64,
        fold: &mut impl FnMut(u64, Record),
        report: &mut impl FnMut(u64) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let (completed, stopped) = (AtomicU64::new(0), AtomicBool::new(false));
        let count_steps = |steps| {
            completed.fetch_add(steps, Relaxed);
            if stopped.load(Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        thread::scope(|scope| {
            let spawn = |worker| {
                let (sender, receiver) = sync_channel(LEAD);
                let share =
                    (replications.start + worker..replications.end).step_by(workers as usize);
                let work = move || {
                    share
                        .map(|index| job.replicate(index, count_steps))
                        .all(|r| sender.send(r).is_ok())
                };
                thread::Builder::new()
                    .spawn_scoped(scope, work)
                    .map(|_| receiver)
                    .ok()
            };
            let receivers: Vec<_> = (0..workers)
                .map(spawn)
                .collect::<Option<_>>()
                .unwrap_or_default();
            let result = receivers.iter().cycle().zip(replications).try_for_each(
                |(receiver, replication)| {
                    loop {
                        let received = receiver.recv_timeout(REPORT_EVERY);
                        if report(completed.load(Relaxed)).is_break() {
                            return Err(Error::Cancelled);
                        }
                        match received {
                            Ok(record) => return record.map(|record| fold(replication, record)),
                            Err(RecvTimeoutError::Timeout) => {}
                            // A custom source panicked, which the scope passes on.
                            Err(RecvTimeoutError::Disconnected) => return Err(Error::Cancelled),
                        }
                    }
                },
            );
            stopped.store(true, Relaxed);
            result
        })
    }
}
