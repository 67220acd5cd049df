//! The links, and the batches on their way from one stop to the next.

use std::sync::Arc;

use super::inbox::{Inbox, SpareLists};
use super::link::{LinkEngine, Scratch, Transport};
use crate::Error;
use crate::batch::Batch;
use crate::plan::{Hop, Plan};
use crate::random::Stream;

#[derive(Debug, Clone)]
pub(super) struct Network {
    pub links: Vec<LinkEngine>,
    /// The links in use, in the order in which they are stepped.
    pub order: Vec<usize>,
    /// One for each link, then one for each block of senders.
    pub inboxes: Vec<Inbox>,
    pub hops: Arc<Vec<Hop>>,
    pub spare: SpareLists,
    /// What the senders have sent since the last step.
    pub sent: Vec<Vec<Batch>>,
    scratch: Scratch,
}

impl Network {
    pub(super) fn new(plan: &Plan, rng: &Stream) -> Self {
        let count = plan.links.len();
        Self {
            links: (0..count)
                .map(|index| LinkEngine::new(plan, index, rng))
                .collect(),
            order: plan.order.clone(),
            inboxes: vec![Inbox::new(plan.step_s, 0.0); count],
            hops: plan.hops.clone(),
            spare: SpareLists::default(),
            sent: Vec::new(),
            scratch: Scratch::new(count),
        }
    }

    /// Takes what was sent to its first links, and runs each link for the step from `start_s`.
    /// An error comes with the index of its link.
    #[inline]
    pub(super) fn step(&mut self, start_s: f64) -> Result<(), (usize, Error)> {
        for batches in self.sent.drain(..) {
            for batch in &batches {
                let link = self.hops[batch.hop as usize].next;
                let list = self.inboxes[link as usize].list_for(batch.first_s, &mut self.spare);
                list.push(*batch);
            }
            self.spare.put(batches);
        }
        for &index in &self.order {
            let transport = Transport {
                hops: &self.hops,
                inboxes: &mut self.inboxes,
                spare: &mut self.spare,
            };
            let stepped = self.links[index].step(start_s, transport, &mut self.scratch);
            stepped.map_err(|error| (index, error))?;
        }
        Ok(())
    }

    /// The batches held at links and in inboxes, for the check on memory.
    pub(super) fn batches(&self) -> usize {
        let at_link = |&link: &usize| self.links[link].batches() + self.inboxes[link].batches;
        let returning = self.inboxes[self.links.len()..]
            .iter()
            .map(|inbox| inbox.batches);
        self.order.iter().map(at_link).chain(returning).sum()
    }
}
