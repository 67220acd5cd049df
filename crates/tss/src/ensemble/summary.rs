//! The result of an ensemble.

use super::measure::{GroupMeasure, LinkMeasure, PER_GROUP, PER_LINK};
use super::totals::{Run, Totals};
use super::{Estimate, Probe, Series, SizeClassSummary};
use crate::engine::SizeClass;
use crate::histogram::Histogram;
use crate::{Error, Kernel, Warning, check};

/// Time averages with their intervals, and the series that were asked for.
///
/// Each average is taken over the measuring window within a replication, then over replications.
#[derive(Debug, Clone, PartialEq)]
pub struct Summary {
    run: Run,
    links: Vec<LinkSummary>,
    groups: Vec<GroupSummary>,
    series: Vec<Series>,
}

impl Summary {
    pub(super) fn new(mut run: Run, totals: Totals) -> Self {
        let estimate = |index: usize| totals.measures[index].estimate(totals.parts.get(index));
        let links = std::mem::take(&mut run.links)
            .into_iter()
            .enumerate()
            .map(|(link, name)| LinkSummary {
                name,
                estimates: std::array::from_fn(|measure| estimate(PER_LINK * link + measure)),
            });
        let links: Vec<_> = links.collect();
        let groups =
            std::mem::take(&mut run.groups)
                .into_iter()
                .enumerate()
                .map(|(group, name)| GroupSummary {
                    name,
                    estimates: std::array::from_fn(|measure| {
                        estimate(PER_LINK * links.len() + PER_GROUP * group + measure)
                    }),
                    completion_times_s: None,
                    stack: run.stacks.get_mut(group).and_then(Option::take),
                    size_classes: Vec::new(),
                });
        let mut groups: Vec<_> = groups.collect();

        for (&group, classes) in run.transfer_groups.iter().zip(totals.size_classes) {
            groups[group].size_classes = classes;
        }
        let transfers = run.transfer_groups.iter().zip(totals.transfers);
        let waited = transfers.fold(None, |first, (&group, (times_s, waited))| {
            groups[group].completion_times_s = Some(times_s);
            first.or(waited.then_some(group))
        });
        run.warnings
            .extend(waited.map(|group| Warning::TransfersWaited {
                group: groups[group].name.clone(),
            }));

        let probes = std::mem::take(&mut run.probes);
        let count = probes.len();
        let series = probes.into_iter().enumerate().map(|(index, probe)| {
            let column =
                |values: &[f64]| values.iter().skip(index).step_by(count).copied().collect();
            let sample_paths = totals
                .sample_paths
                .iter()
                .map(|path| (path.0, column(&path.1)))
                .collect();
            Series {
                probe,
                points: Vec::with_capacity(run.times_s.len()),
                sample_paths,
            }
        });
        let mut series: Vec<_> = series.collect();
        for (index, point) in totals.readings.into_iter().enumerate() {
            series[index % count].points.push(point);
        }
        Self {
            run,
            links,
            groups,
            series,
        }
    }

    /// Every link, in the scenario's order.
    pub fn links(&self) -> &[LinkSummary] {
        &self.links
    }

    /// The link named `"from->to"`.
    ///
    /// # Errors
    ///
    /// If there is no such link.
    pub fn link(&self, link: &str) -> Result<&LinkSummary, Error> {
        self.links
            .iter()
            .find(|summary| summary.name == link)
            .ok_or_else(|| Error::UnknownLink { link: link.into() })
    }

    /// Every group, in the scenario's order.
    pub fn groups(&self) -> &[GroupSummary] {
        &self.groups
    }

    /// The group of this name.
    ///
    /// # Errors
    ///
    /// If there is no such group.
    pub fn group(&self, group: &str) -> Result<&GroupSummary, Error> {
        let found = self.groups.iter().find(|summary| summary.name == group);
        found.ok_or_else(|| Error::UnknownGroup {
            group: group.into(),
        })
    }

    /// A series for each probe, in the order asked for.
    pub fn series(&self) -> &[Series] {
        &self.series
    }

    /// The series of `probe`, if it was asked for.
    pub fn series_of(&self, probe: &Probe) -> Option<&Series> {
        self.series.iter().find(|series| series.probe == *probe)
    }

    /// The times of the series: the step boundaries nearest to each multiple of the interval.
    pub fn times_s(&self) -> &[f64] {
        &self.run.times_s
    }

    /// Reasons to doubt the result.
    pub fn warnings(&self) -> &[Warning] {
        &self.run.warnings
    }

    /// The number of replications.
    pub fn replications(&self) -> u64 {
        self.run.replications
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.run.seed
    }

    /// The kernel.
    pub fn kernel(&self) -> Kernel {
        self.run.kernel
    }

    /// The length of a step.
    pub fn step_s(&self) -> f64 {
        self.run.step_s
    }

    /// When the measuring window begins and ends.
    pub fn window_s(&self) -> (f64, f64) {
        self.run.window_s
    }
}

/// A link's time averages. A ratio with nothing to divide by is 0.
#[derive(Debug, Clone, PartialEq)]
pub struct LinkSummary {
    name: String,
    estimates: [Estimate; PER_LINK],
}

impl LinkSummary {
    /// `"from->to"`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The packets waiting, without the one in transmission.
    pub fn mean_queue(&self) -> Estimate {
        self.estimates[LinkMeasure::MeanQueue as usize]
    }

    /// The standard deviation of the queue over time.
    pub fn std_queue(&self) -> Estimate {
        self.estimates[LinkMeasure::StdQueue as usize]
    }

    /// The packets sent over those that could have been sent while the link was up.
    pub fn utilization(&self) -> Estimate {
        self.estimates[LinkMeasure::Utilization as usize]
    }

    /// Losses over arrivals.
    pub fn loss_ratio(&self) -> Estimate {
        self.estimates[LinkMeasure::LossRatio as usize]
    }

    /// ECN marks over arrivals.
    pub fn mark_ratio(&self) -> Estimate {
        self.estimates[LinkMeasure::MarkRatio as usize]
    }

    /// The packets sent a second.
    pub fn throughput_pps(&self) -> Estimate {
        self.estimates[LinkMeasure::Throughput as usize]
    }

    /// A packet's mean wait before its transmission.
    pub fn queueing_delay_s(&self) -> Estimate {
        self.estimates[LinkMeasure::QueueingDelay as usize]
    }
}

/// A group's time averages. They are 0 for a group that was not active in the window.
#[derive(Debug, Clone, PartialEq)]
pub struct GroupSummary {
    name: String,
    estimates: [Estimate; PER_GROUP],
    completion_times_s: Option<Histogram>,
    stack: Option<String>,
    size_classes: Vec<SizeClass>,
}

impl GroupSummary {
    /// The group's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole group's packets delivered a second, each counted once.
    pub fn goodput_pps(&self) -> Estimate {
        self.estimates[GroupMeasure::Goodput as usize]
    }

    /// The share of its packets lost anywhere on the way.
    pub fn loss_ratio(&self) -> Estimate {
        self.estimates[GroupMeasure::LossRatio as usize]
    }

    /// An active flow's congestion window in packets, or 0 for a source that has none.
    pub fn mean_window(&self) -> Estimate {
        self.estimates[GroupMeasure::Window as usize]
    }

    /// The round trip, queueing included.
    pub fn round_trip_s(&self) -> Estimate {
        self.estimates[GroupMeasure::RoundTrip as usize]
    }

    /// An active flow's retransmission timeouts a second.
    pub fn timeouts_per_flow_per_s(&self) -> Estimate {
        self.estimates[GroupMeasure::Timeouts as usize]
    }

    /// The [`Stack`](crate::Stack) that ran, with its departures from the usual, if it is TCP.
    pub fn stack(&self) -> Option<&str> {
        self.stack.as_deref()
    }

    /// The transfers that ended within the window, if the group has transfers.
    pub fn transfers(&self) -> Option<TransferSummary<'_>> {
        self.completion_times_s
            .as_ref()
            .map(|times_s| TransferSummary {
                group: self,
                times_s,
            })
    }
}

/// Completed transfers. One lasts from its arrival until its last packet is acknowledged.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TransferSummary<'a> {
    group: &'a GroupSummary,
    times_s: &'a Histogram,
}

impl<'a> TransferSummary<'a> {
    /// Those of each [size class](crate::Transfers::with_size_classes) that has any, smallest first.
    pub fn size_classes(&self) -> Vec<SizeClassSummary<'a>> {
        let mut next = 1;
        let classes = self.group.size_classes.iter().map(|class| {
            let least_packets =
                std::mem::replace(&mut next, class.most_packets.unwrap_or(0).saturating_add(1));
            SizeClassSummary {
                least_packets,
                class,
            }
        });
        classes.filter(|class| class.completed() > 0).collect()
    }

    /// How many there were in all replications together.
    pub fn completed(&self) -> u64 {
        self.times_s.count()
    }

    /// How many ended a second.
    pub fn completions_per_s(&self) -> Estimate {
        self.group.estimates[GroupMeasure::Completions as usize]
    }

    /// The mean completion time, or 0 if none was completed.
    pub fn completion_time_s(&self) -> Estimate {
        self.group.estimates[GroupMeasure::CompletionTime as usize]
    }

    /// A quantile of the completion time in seconds over all replications, or 0 if none was
    /// completed.
    ///
    /// # Errors
    ///
    /// If `probability` is not between 0 and 1.
    pub fn quantile(&self, probability: f64) -> Result<f64, Error> {
        Ok(self
            .times_s
            .quantile(check::probability("probability", probability)?))
    }
}
