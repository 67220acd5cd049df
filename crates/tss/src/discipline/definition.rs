//! The trait of active queue management.

use std::any::Any;
use std::fmt::Debug;

use rand::Rng;

use super::offer::{Departures, Offer, Verdict};
use crate::random::Stream;

/// Active queue management. The engine enforces the hard limit whatever this decides.
///
/// The value given to [`Link::with_queue`](crate::Link::with_queue) is the initial state,
/// which each queue of each replication clones.
pub trait Discipline: Clone + Debug + Send + Sync + 'static {
    /// Decides how many of a step's arrivals to drop or mark. The engine picks them at random.
    fn admit<R: Rng + ?Sized>(&mut self, offer: &Offer, rng: &mut R) -> Verdict;

    /// Decides how many of a step's departures to drop or mark as they reach the head.
    ///
    /// The engine picks them at random, and the time that a dropped one would have taken goes to
    /// those behind it.
    fn dequeue<R: Rng + ?Sized>(&mut self, _departures: &Departures, _rng: &mut R) -> Verdict {
        Verdict::default()
    }

    /// How many queues the link has, each with its own clone of the discipline.
    ///
    /// The network's flows are assigned to them in rotation. The queues share the link's rate
    /// equally as far as they can use it, and a full buffer drops from the longest. If there are
    /// several, a queue is stepped only while it has packets.
    fn queues(&self) -> usize {
        1
    }

    /// Names the discipline with all its settings. Scenarios are equal, and their shards merge,
    /// only if their labels are. The default is the `Debug` text, which no result depends on.
    fn label(&self) -> String {
        format!("{self:?}")
    }
}

/// Drops only what finds the buffer full.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct DropTail;

impl Discipline for DropTail {
    fn admit<R: Rng + ?Sized>(&mut self, _: &Offer, _: &mut R) -> Verdict {
        Verdict::default()
    }

    fn label(&self) -> String {
        "droptail".into()
    }
}

/// The object-safe form of [`Discipline`].
pub(crate) trait AnyDiscipline: Any + Debug + Send + Sync {
    fn on_arrivals(&mut self, offer: &Offer, rng: &mut Stream) -> Verdict;
    fn on_departures(&mut self, departures: &Departures, rng: &mut Stream) -> Verdict;
    fn queue_count(&self) -> usize;
    fn name(&self) -> String;
    fn boxed(&self) -> Box<dyn AnyDiscipline>;
}

impl<D: Discipline> AnyDiscipline for D {
    fn on_arrivals(&mut self, offer: &Offer, rng: &mut Stream) -> Verdict {
        self.admit(offer, rng)
    }

    fn on_departures(&mut self, departures: &Departures, rng: &mut Stream) -> Verdict {
        self.dequeue(departures, rng)
    }

    fn queue_count(&self) -> usize {
        self.queues()
    }

    fn name(&self) -> String {
        self.label()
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
        let kind = |discipline: &Self| (discipline as &dyn Any).type_id();
        kind(self) == kind(other) && self.name() == other.name()
    }
}
