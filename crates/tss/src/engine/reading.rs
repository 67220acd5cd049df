//! Reading a simulation's links, groups and flows between steps.

use std::ops::Range;

use super::completions::Completions;
use super::group::Group;
use super::simulation::Simulation;
use super::state::{FlowState, LinkState};
use super::threads;
use crate::{Error, FlowGroup};

impl Simulation {
    /// The link named `"from->to"`.
    ///
    /// # Errors
    ///
    /// If there is no such link.
    pub fn link(&self, link: &str) -> Result<LinkState, Error> {
        Ok(*self.link_at(self.plan.link_index(link)?))
    }

    /// The sum of a group's flows.
    ///
    /// # Errors
    ///
    /// If there is no such group.
    pub fn group(&self, group: &str) -> Result<FlowState, Error> {
        Ok(self.group_at(self.group_index(group)?))
    }

    /// One flow of a group, counted from 0. With transfers it is one of the connections.
    ///
    /// # Errors
    ///
    /// If there is no such group, or it has no such flow.
    pub fn flow(&self, group: &str, index: usize) -> Result<FlowState, Error> {
        let (block, place) = self.place(self.group_of_flow(group, index)?);
        Ok(self.state(&self.blocks[block].groups[place], index..index + 1))
    }

    pub(crate) fn link_at(&self, index: usize) -> &LinkState {
        &self.network.links[index].state
    }

    pub(crate) fn group_at(&self, group: usize) -> FlowState {
        let (block, place) = self.place(group);
        self.state(&self.blocks[block].groups[place], 0..usize::MAX)
    }

    pub(crate) fn all_groups(&self) -> Vec<FlowState> {
        const GROUPS_AT_ONCE: usize = 256;
        let mut states = vec![FlowState::default(); self.group_count()];
        let threads = &mut vec![(); self.threads_for(self.plan.flows as usize)];
        let chunks = states.chunks_mut(GROUPS_AT_ONCE).enumerate();
        threads::for_each(chunks, threads, |(chunk, states), ()| {
            for (state, group) in states.iter_mut().zip(chunk * GROUPS_AT_ONCE..) {
                *state = self.group_at(group);
            }
        });
        states
    }

    fn state(&self, group: &Group, flows: Range<usize>) -> FlowState {
        let last_step_s = self.time_s() - self.step_s()..self.time_s();
        FlowState {
            totals: group.flows.totals(flows, last_step_s),
            round_trip_s: group.round_trip_s,
            ahead: group.acknowledged_after(self.time_s()),
        }
    }

    /// The group's completed transfers since the last call, if it has transfers.
    pub(crate) fn take_completions(&mut self, group: usize) -> Option<Completions> {
        let workload = self.group_mut(group).workload.as_mut()?;
        Some(workload.completions.take())
    }

    pub(super) fn group_count(&self) -> usize {
        self.plan.groups.len()
            + self
                .changes
                .as_ref()
                .map_or(0, |changes| changes.groups.len())
    }

    pub(super) fn group_index(&self, group: &str) -> Result<usize, Error> {
        let added = self
            .changes
            .as_ref()
            .and_then(|c| c.group_indices.get(group));
        added.map_or_else(|| self.plan.group_index(group), |&index| Ok(index))
    }

    /// The index of a group that must have this flow.
    pub(super) fn group_of_flow(&self, group: &str, index: usize) -> Result<usize, Error> {
        let found = self.group_index(group)?;
        (index < self.spec(found).senders())
            .then_some(found)
            .ok_or_else(|| Error::UnknownFlow {
                group: group.into(),
                index,
            })
    }

    pub(super) fn spec(&self, group: usize) -> &FlowGroup {
        let planned = self.plan.scenario.groups();
        match &self.changes {
            Some(changes) if group >= planned.len() => &changes.groups[group - planned.len()],
            _ => &planned[group],
        }
    }

    /// A group's block, and its index within that.
    pub(super) fn place(&self, group: usize) -> (usize, usize) {
        let added = || (self.plan.blocks.len() + group - self.plan.groups.len(), 0);
        self.plan
            .groups
            .get(group)
            .map_or_else(added, |planned| planned.place)
    }

    pub(super) fn group_mut(&mut self, group: usize) -> &mut Group {
        let (block, place) = self.place(group);
        &mut self.blocks[block].groups[place]
    }
}
