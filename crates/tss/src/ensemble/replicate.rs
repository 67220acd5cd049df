//! Running one replication and recording it.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::estimate::Moments;
use super::measure::{Sampled, Snapshot};
use super::probe::Meter;
use crate::engine::SizeClass;
use crate::histogram::Histogram;
use crate::plan::Plan;
use crate::random::Stream;
use crate::{Error, Simulation};

/// A lone replication takes its intervals from this many consecutive parts.
const PARTS: u32 = 10;
/// Windows and round trips are sampled, since summing them on every step would cost as much as the
/// step.
const GROUP_SAMPLES: u32 = 200;
/// With many flows there are fewer samples: this many over all flows, but at least two in each
/// part.
const FLOW_SAMPLES: u32 = 20_000_000;
const FEWEST_STEPS_BETWEEN_SAMPLES: u32 = 17;
/// About this many flows and hops are stepped between two reports of progress.
const WORK_BETWEEN_REPORTS: usize = 2_000_000;

/// What all replications of a run have in common.
pub(super) struct Job<'a> {
    pub plan: Arc<Plan>,
    pub seed: u64,
    pub window: Range<u32>,
    pub in_parts: bool,
    pub meters: Vec<Meter<'a>>,
    /// The steps at which the meters are read, in order.
    pub readings: Vec<u32>,
}

/// What one replication measured.
#[derive(Default)]
pub(super) struct Record {
    pub measures: Vec<Option<f64>>,
    pub parts: Vec<Moments>,
    /// For each group with transfers: the completion times, and whether any waited.
    pub transfers: Vec<(Histogram, bool)>,
    pub size_classes: Vec<Vec<SizeClass>>,
    /// By time, then by meter.
    pub readings: Vec<f64>,
}

impl Job<'_> {
    pub(super) fn steps(&self) -> u32 {
        self.window
            .end
            .max(self.readings.last().copied().unwrap_or(0))
    }

    /// Runs a replication. `report` is told how many more steps are done, and may cancel.
    pub(super) fn replicate(
        &self,
        replication: u64,
        threads: usize,
        mut report: impl FnMut(u64) -> ControlFlow<()>,
    ) -> Result<Record, Error> {
        let mut simulation = Simulation::start(
            self.plan.clone(),
            &Stream::for_replication(self.seed, replication),
            threads,
        );
        let mut averages = Averages::new(self);
        let mut meters = self.meters.clone();
        let mut readings = self.readings.iter().copied().peekable();
        let kernel_cost = if self.plan.kernel == crate::Kernel::Laplace {
            1000
        } else {
            10
        };
        let work = self.plan.flows as usize
            + self.plan.hops.len() / 4
            + kernel_cost * self.plan.order.len()
            + 1;
        let between_reports = (WORK_BETWEEN_REPORTS / work).max(1) as u32;

        let (mut step, mut reported) = (0, 0);
        loop {
            averages.observe(&mut simulation, step);
            while readings.next_if_eq(&step).is_some() {
                averages
                    .record
                    .readings
                    .extend(meters.iter_mut().map(|meter| meter.read(&simulation)));
            }
            if step - reported >= between_reports || step == self.steps() {
                if report((step - reported).into()).is_break() {
                    return Err(Error::Cancelled);
                }
                reported = step;
            }
            if step == self.steps() {
                return Ok(averages.record);
            }
            let stops = [
                averages.next_stop(),
                readings.peek().copied(),
                Some(reported + between_reports),
            ];
            let stop = stops.into_iter().flatten().fold(self.steps(), u32::min);
            (step..stop).try_for_each(|_| simulation.step())?;
            step = stop;
        }
    }
}

/// Takes the snapshots and samples of the measuring window.
struct Averages<'a> {
    plan: &'a Plan,
    /// The steps at which the window's parts begin or end, last first.
    edges: Vec<u32>,
    next_sample: u32,
    between_samples: u32,
    sampled: Vec<Sampled>,
    first: Option<Snapshot>,
    latest: Option<Snapshot>,
    record: Record,
}

impl<'a> Averages<'a> {
    fn new(job: &'a Job<'_>) -> Self {
        let Range { start, end } = job.window;
        let parts = u64::from(if job.in_parts {
            PARTS.min(end - start)
        } else {
            1
        });
        let samples = (FLOW_SAMPLES / job.plan.flows.max(1)).clamp(2 * PARTS, GROUP_SAMPLES);
        let between_samples = ((end - start) / samples)
            .max(FEWEST_STEPS_BETWEEN_SAMPLES)
            .min(end - start);
        Self {
            plan: &job.plan,
            edges: (0..=parts)
                .rev()
                .map(|part| start + (u64::from(end - start) * part / parts) as u32)
                .collect(),
            next_sample: start + between_samples.div_ceil(2),
            between_samples,
            sampled: vec![Sampled::default(); job.plan.groups.len()],
            first: None,
            latest: None,
            record: Record::default(),
        }
    }

    fn next_stop(&self) -> Option<u32> {
        self.edges.last().map(|&edge| edge.min(self.next_sample))
    }

    fn observe(&mut self, simulation: &mut Simulation, step: u32) {
        if step == self.next_sample && !self.edges.is_empty() {
            self.sampled
                .iter_mut()
                .zip(simulation.all_groups())
                .for_each(|(sums, group)| sums.add(&group));
            self.next_sample += self.between_samples;
        }
        if self.edges.pop_if(|edge| *edge == step).is_none() {
            return;
        }
        self.collect_transfers(simulation);
        let now = Snapshot::new(simulation, step, self.plan.links.len(), &self.sampled);
        let Some(first) = &self.first else {
            self.first = Some(now);
            return;
        };
        if self.latest.is_some() || !self.edges.is_empty() {
            let part = self
                .latest
                .as_ref()
                .unwrap_or(first)
                .until(&now, self.plan.step_s);
            self.record.parts.resize(part.len(), Moments::default());
            for (moments, value) in self.record.parts.iter_mut().zip(part) {
                value.into_iter().for_each(|value| moments.add(value));
            }
        }
        if self.edges.is_empty() {
            self.record.measures = first.until(&now, self.plan.step_s);
        }
        self.latest = Some(now);
    }

    fn collect_transfers(&mut self, simulation: &mut Simulation) {
        let groups = self.sampled.iter_mut().enumerate();
        let completions =
            groups.filter_map(|(group, sums)| Some((simulation.take_completions(group)?, sums)));
        for (index, (completions, sums)) in completions.enumerate() {
            // What ended before the window is left out.
            let Some((times_s, waited)) = self.record.transfers.get_mut(index) else {
                self.record.transfers.push(Default::default());
                self.record.size_classes.push(Vec::new());
                continue;
            };
            times_s.merge(&completions.times_s);
            SizeClass::merge(&mut self.record.size_classes[index], &completions.classes);
            *waited |= completions.waited;
            sums.completed += completions.times_s.count() as f64;
            sums.completion_s += completions.sum_s;
        }
    }
}
