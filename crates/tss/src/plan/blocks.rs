//! Gathering groups into blocks, which are the units of work for threads.

use super::links::CROWD;
use super::paths::{Layout, TimedPath};
use super::timing::STEPS_PER_ROUND_TRIP;
use crate::routing::Path;
use crate::{FlowGroup, random};

/// A block takes groups until it has this many flows. The blocks do not depend on the number of
/// threads, so neither do the results.
const BLOCK_FLOWS: usize = 2048;
const LONGEST_STRIDE: f64 = 1024.0;
const MOST_PHASES: u32 = 8;

/// When a block is run: a period begins whenever the step plus `phase` is a multiple of `stride`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Schedule {
    pub stride: u32,
    pub phase: u32,
    /// Whether it is run a step early, so that other threads can do that while the links are
    /// stepped.
    pub early: bool,
}

impl Schedule {
    pub(crate) const EVERY_STEP: Self = Self {
        stride: 1,
        phase: 0,
        early: false,
    };

    /// A period lasts about a quarter of the group's round trip, whatever the step, so that its
    /// packets are joined into the same batches for any step. They keep their exact times.
    ///
    /// If all its links are crowded, a small group is run as seldom as its round trip allows, and
    /// so fills fewer batches.
    pub(super) fn new(layout: &Layout<'_>, group: &FlowGroup, paths: &[Path]) -> Self {
        if !group.traffic.reactive() {
            return Self::EVERY_STEP;
        }
        let (mut steps, mut free_steps) = (f64::INFINITY, f64::INFINITY);
        for path in paths {
            let own = layout.round_trip_s(group, path) / layout.step_s;
            (steps, free_steps) = (
                steps.min(own),
                free_steps.min(own - layout.backward_hops(path) as f64),
            );
        }
        let crowded = paths.iter().all(|path| layout.small_batch(path) > 0);
        let early = crowded && free_steps >= 2.0;
        let wanted = match crowded && group.count < CROWD && group.transfers.is_none() {
            true => steps,
            false => (steps / STEPS_PER_ROUND_TRIP).round(),
        };
        let most = free_steps - f64::from(u8::from(early));
        let stride = (wanted.min(most).min(LONGEST_STRIDE) as u32).max(1);
        // Spreading the periods evens out the work of the steps.
        let phases = if crowded { stride.min(MOST_PHASES) } else { 1 };
        let phase = (random::hash(format_args!("{}", group.name)) >> 8) % u64::from(phases);
        Self {
            stride,
            phase: phase as u32 * stride / phases,
            early,
        }
    }

    /// How many steps ahead a block must know what comes back to it.
    pub(crate) fn lead(self) -> u32 {
        self.stride + u32::from(self.early)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct BlockPlan {
    pub schedule: Schedule,
    pub groups: Vec<usize>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct GroupPlan {
    /// Its block, and its index within that.
    pub place: (usize, usize),
    /// The number of its first flow in the whole network.
    pub first_flow: u32,
    /// One for each path in its table.
    pub timed_paths: Vec<TimedPath>,
}

pub(super) fn gather(groups: &[FlowGroup], schedules: &[Schedule]) -> Vec<BlockPlan> {
    let mut order: Vec<usize> = (0..groups.len()).collect();
    order.sort_by_key(|&group| schedules[group]);
    let (mut blocks, mut flows) = (Vec::<BlockPlan>::new(), 0);
    for group in order {
        let schedule = schedules[group];
        match blocks.last_mut() {
            Some(block) if block.schedule == schedule && flows < BLOCK_FLOWS => {
                block.groups.push(group);
            }
            _ => {
                let groups = vec![group];
                blocks.push(BlockPlan { schedule, groups });
                flows = 0;
            }
        }
        flows += groups[group].senders();
    }
    blocks
}
