//! Running replications on threads, and handing their records over in order.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, mpsc};
use std::thread;
use std::time::Duration;

use super::progress::Progress;
use super::replicate::{Job, Record};
use crate::Error;

/// For each worker, how many replications may be begun and not yet folded. It bounds the
/// memory.
const BACKLOG_PER_WORKER: usize = 4;
const REPORT_EVERY: Duration = Duration::from_millis(100);

/// Gives `fold` the record of each replication in order, so that no sum depends on `threads`.
pub(super) fn run(
    job: &Job<'_>,
    mut replications: Range<u64>,
    threads: usize,
    mut fold: impl FnMut(u64, Record),
    mut progress: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<(), Error> {
    let count = replications.end - replications.start;
    let total = count * u64::from(job.steps());
    let mut report = |completed| progress(Progress::new(completed, total));
    let mut completed = 0;
    if threads > 1 && count > 1 {
        run_in_parallel(
            job,
            &mut replications,
            threads as u64,
            &mut fold,
            &mut report,
        )?;
    }
    for replication in replications {
        let record = job.replicate(replication, threads, |steps| {
            completed += steps;
            report(completed)
        })?;
        fold(replication, record);
    }
    Ok(())
}

/// Removes the replications that it has run from `replications`. That is none if no thread can be
/// started.
fn run_in_parallel(
    job: &Job<'_>,
    replications: &mut Range<u64>,
    threads: u64,
    fold: &mut impl FnMut(u64, Record),
    report: &mut impl FnMut(u64) -> ControlFlow<()>,
) -> Result<(), Error> {
    let workers = threads.min(replications.end - replications.start);
    let threads_each = (threads / workers) as usize;
    let (completed, stopped) = (AtomicU64::new(0), AtomicBool::new(false));
    let count_steps = |steps| {
        completed.fetch_add(steps, Relaxed);
        if stopped.load(Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    // A ticket is a replication's number. Any free worker takes the next, so a slow core holds up
    // no other.
    let (issue, tickets) = mpsc::channel();
    let (send_record, records) = mpsc::channel();
    let tickets = Mutex::new(tickets);
    let next_ticket = || {
        tickets
            .lock()
            .ok()?
            .recv()
            .ok()
            .filter(|_| !stopped.load(Relaxed))
    };
    let work = || {
        std::iter::from_fn(next_ticket).all(|index| {
            send_record
                .send((index, job.replicate(index, threads_each, count_steps)))
                .is_ok()
        })
    };

    thread::scope(|scope| {
        // Dropping the sender ends the workers, so it must go on any exit from this closure.
        let issue = issue;
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
        let workers: Vec<_> = (0..workers).map_while(spawn).collect();
        let (mut unissued, mut early) = (replications.clone(), BTreeMap::new());
        let mut issue = |count| {
            unissued
                .by_ref()
                .take(count)
                .all(|index| issue.send(index).is_ok())
        };
        issue(BACKLOG_PER_WORKER * workers.len());

        let mut collect = || {
            while !workers.is_empty() && !replications.is_empty() {
                early.extend(records.recv_timeout(REPORT_EVERY));
                while let Some(record) = early.remove(&replications.start) {
                    fold(replications.start, record?);
                    replications.start += 1;
                    issue(1);
                }
                // A worker ends early only if a custom source panics, which the scope passes
                // on.
                if report(completed.load(Relaxed)).is_break()
                    || workers.iter().any(|w| w.is_finished())
                {
                    return Err(Error::Cancelled);
                }
            }
            Ok(())
        };
        let result = collect();
        stopped.store(true, Relaxed);
        result
    })
}
