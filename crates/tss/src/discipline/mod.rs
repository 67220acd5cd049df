//! Queue disciplines: what a link drops or marks before its buffer is full.

mod red;

use std::any::Any;
use std::fmt::Debug;

use rand::Rng;

use crate::random::Stream;
use crate::{Error, check};

pub use red::Red;

/// Active queue management. The engine enforces the hard limit whatever this decides.
///
/// The value given to [`Link::with_queue`](crate::Link::with_queue) is the initial state,
/// which each replication clones. Its `Debug` text identifies it when shards are merged.
pub trait Discipline: Clone + Debug + Send + Sync + 'static {
    /// Decides how many of a step's arrivals to drop or mark. The engine picks them at random.
    fn admit<R: Rng + ?Sized>(&mut self, offer: &Offer, rng: &mut R) -> Verdict;
}

/// What a link faces in one step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Offer {
    queue: u64,
    buffer: u64,
    arrivals: u64,
    service: u64,
    step_s: f64,
}

impl Offer {
    /// An offer made by hand, to test a discipline alone. The step must be positive, and the queue
    /// must fit in the buffer.
    pub fn new(
        queue: u64,
        buffer: u64,
        arrivals: u64,
        service: u64,
        step_s: f64,
    ) -> Result<Self, Error> {
        check::at_most("queue", queue as f64, buffer as f64)?;
        check::delay("step_s", check::positive("step_s", step_s)?)?;
        Ok(Self::unchecked(queue, buffer, arrivals, service, step_s))
    }

    pub(crate) fn unchecked(
        queue: u64,
        buffer: u64,
        arrivals: u64,
        service: u64,
        step_s: f64,
    ) -> Self {
        Self {
            queue,
            buffer,
            arrivals,
            service,
            step_s,
        }
    }

    /// Packets waiting when the step begins.
    pub fn queue(&self) -> u64 {
        self.queue
    }

    /// The most packets that can wait.
    pub fn buffer(&self) -> u64 {
        self.buffer
    }

    /// Packets that arrive during the step.
    pub fn arrivals(&self) -> u64 {
        self.arrivals
    }

    /// Packets that the link can send during the step.
    pub fn service(&self) -> u64 {
        self.service
    }

    /// The length of the step.
    pub fn step_s(&self) -> f64 {
        self.step_s
    }
}

/// A discipline's decision. The default admits everything.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Verdict {
    dropped: u64,
    marked: u64,
}

impl Verdict {
    /// Drops this many arrivals, or all if there are fewer.
    #[must_use]
    pub fn with_dropped(self, dropped: u64) -> Self {
        Self { dropped, ..self }
    }

    /// Marks this many of the other arrivals. Those of flows without ECN are dropped instead.
    #[must_use]
    pub fn with_marked(self, marked: u64) -> Self {
        Self { marked, ..self }
    }

    /// Arrivals to drop.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }

    /// Arrivals to mark.
    pub fn marked(&self) -> u64 {
        self.marked
    }
}

/// Drops only what finds the buffer full.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct DropTail;

impl Discipline for DropTail {
    fn admit<R: Rng + ?Sized>(&mut self, _: &Offer, _: &mut R) -> Verdict {
        Verdict::default()
    }
}

/// A [`Discipline`] behind a pointer.
pub(crate) trait AnyDiscipline: Any + Debug + Send + Sync {
    fn decide(&mut self, offer: &Offer, rng: &mut Stream) -> Verdict;
    fn boxed(&self) -> Box<dyn AnyDiscipline>;
}

impl<D: Discipline> AnyDiscipline for D {
    fn decide(&mut self, offer: &Offer, rng: &mut Stream) -> Verdict {
        self.admit(offer, rng)
    }

    fn boxed(&self) -> Box<dyn AnyDiscipline> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn AnyDiscipline> {
    fn clone(&self) -> Self {
        (**self).boxed()
    }
}

impl PartialEq for dyn AnyDiscipline {
    fn eq(&self, other: &Self) -> bool {
        format!("{self:?}") == format!("{other:?}")
    }
}
