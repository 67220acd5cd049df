//! Flows with one type of source, stored together so that their steps need no dynamic call.

use std::fmt::Debug;
use std::ops::Range;

use rand::RngExt;

use super::bundle::Bundle;
use super::transfers::Completions;
use super::{FlowState, Wires};
use crate::plan::Plan;
use crate::random::Stream;
use crate::{Error, Feedback, FlowGroup, Source};

#[derive(Debug, Clone)]
pub(super) struct Flow<S> {
    pub source: S,
    /// The steps in which it sends.
    pub active: Range<u32>,
    acknowledged: u64,
    lost: u64,
    rng: Stream,
}

impl<S: Source> Flow<S> {
    pub(super) fn new(source: S, active: Range<u32>, rng: Stream) -> Self {
        Self {
            source,
            active,
            acknowledged: 0,
            lost: 0,
            rng,
        }
    }

    #[inline]
    pub(super) fn step(&mut self, step: u32, feedback: &Feedback) -> u32 {
        if feedback.acknowledged | feedback.lost > 0 {
            self.acknowledged += u64::from(feedback.acknowledged);
            self.lost += u64::from(feedback.lost);
        }
        if !self.active.contains(&step) {
            return 0;
        }
        // Too many for a `u32` is still too many for the bundle, which reports it.
        self.source
            .step(feedback, &mut self.rng)
            .min(u32::MAX.into()) as u32
    }
}

/// The totals of `flows` after `steps` steps, apart from what their bundle knows.
pub(super) fn tally<S: Source>(flows: &[Flow<S>], steps: u32) -> FlowState {
    let mut state = FlowState::default();
    for flow in flows {
        state.acknowledged += flow.acknowledged;
        state.lost += flow.lost;
        state.duplicates += flow.source.duplicates();
        state.timeouts += flow.source.timeouts();
        if flow.active.start < steps && steps <= flow.active.end {
            state.active += 1;
            state.window_sum += flow.source.window();
        }
    }
    state
}

pub(crate) trait Pool: Debug + Send + Sync {
    /// Adds a group's flows after those already there.
    fn seat(&mut self, plan: &Plan, group: &FlowGroup, rng: &Stream);

    /// Steps some of the pool's bundles. An error comes with the place of its bundle among them.
    fn step(&mut self, bundles: &mut [Bundle], wires: &mut Wires) -> Result<(), (usize, Error)>;

    fn state(&self, flows: Range<usize>, steps: u32) -> FlowState;

    fn set_rate(&mut self, _flows: Range<usize>, _rate_pps: f64) -> bool {
        false
    }

    fn completions(&mut self) -> Option<&mut Completions> {
        None
    }

    fn boxed(&self) -> Box<dyn Pool>;
}

impl Clone for Box<dyn Pool> {
    fn clone(&self) -> Self {
        self.boxed()
    }
}

/// Flows that have data to send from their start to their stop.
#[derive(Debug, Clone)]
pub(crate) struct Endless<S> {
    prototype: S,
    flows: Vec<Flow<S>>,
}

impl<S> Endless<S> {
    pub(crate) const FLOW_BYTES: usize = size_of::<Flow<S>>();

    pub(crate) fn new(prototype: S) -> Self {
        Self {
            prototype,
            flows: Vec::new(),
        }
    }
}

impl<S: Source> Pool for Endless<S> {
    fn seat(&mut self, plan: &Plan, group: &FlowGroup, rng: &Stream) {
        let stop = group.stop_s.map_or(u32::MAX, |stop_s| plan.step_at(stop_s));
        self.flows.extend((0..group.count as u64).map(|index| {
            let mut rng = rng.child(index);
            let start = plan.step_at(group.start_s + group.start_spread_s * rng.random::<f64>());
            Flow::new(self.prototype.clone(), start..stop, rng)
        }));
    }

    fn step(&mut self, bundles: &mut [Bundle], wires: &mut Wires) -> Result<(), (usize, Error)> {
        const BATCH: usize = 32;

        for (batch, bundles) in bundles.chunks_mut(BATCH).enumerate() {
            // Reading a batch's histories first lets their cache misses overlap.

            std::hint::black_box(
                bundles
                    .iter()
                    .fold(0, |sum, bundle| sum ^ bundle.in_flight.touch()),
            );
            for (index, bundle) in bundles.iter_mut().enumerate() {
                let flows = &mut self.flows[bundle.flows.start as usize..bundle.flows.end as usize];
                bundle
                    .step(flows, wires)
                    .map_err(|error| (batch * BATCH + index, error))?;
            }
        }
        Ok(())
    }

    fn state(&self, flows: Range<usize>, steps: u32) -> FlowState {
        tally(&self.flows[flows], steps)
    }

    fn set_rate(&mut self, flows: Range<usize>, rate_pps: f64) -> bool {
        self.flows[flows]
            .iter_mut()
            .all(|flow| flow.source.set_rate(rate_pps))
    }

    fn boxed(&self) -> Box<dyn Pool> {
        Box::new(self.clone())
    }
}
