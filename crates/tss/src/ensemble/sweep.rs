//! A link's results against the size of its buffer, and the smallest buffer that meets targets.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use super::{Ensemble, LinkSummary, Progress};
use crate::{Error, MAX_PACKETS, Scenario, Warning, check};

const DEFAULT_POINTS: u32 = 20;
/// The default buffers, in bandwidth-delay products. The least is also divided by √flows.
const LEAST_PRODUCTS: f64 = 0.1;
const MOST_PRODUCTS: f64 = 2.0;
/// If those are too small for the targets, the buffer is doubled up to this many times.
const MOST_DOUBLINGS: u32 = 5;
/// The search stops once it knows the buffer to this share, which is finer than the noise.
const PRECISION: f64 = 0.01;

/// Runs an [`Ensemble`] for several buffers of one link.
///
/// Every buffer gets the same random numbers, so that the curve is smoother than its intervals.
///
/// ```
/// use tss::{Ensemble, FlowGroup, Link, NewReno, Rate, Route, Scenario, Sweep};
///
/// let link = Link::new("a", "b", Rate::PacketsPerSecond(1000.0), 100).with_delay(0.05);
/// let flow = FlowGroup::new("reno", NewReno::new(), Route::path(["a", "b"]));
/// let scenario = Scenario::builder(400.0).with_link(link).with_group(flow).build()?;
/// let ensemble = Ensemble::new(&scenario).with_warmup(40.0).with_replications(2);
///
/// // One Reno flow needs 0.6 bandwidth-delay products to use 98% of its link.
/// let curve = Sweep::new(&ensemble, "a->b").with_utilization(0.98).run()?;
/// let buffer = curve.smallest().unwrap().buffer_packets() as f64;
/// assert!((buffer / curve.bandwidth_delay_product() - 0.6).abs() < 0.05);
/// # Ok::<(), tss::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Sweep {
    ensemble: Ensemble,
    link: String,
    buffers: Option<Vec<usize>>,
    utilization: Option<f64>,
    loss_ratio: Option<f64>,
    delay_s: Option<f64>,
}

/// The result of a [`Sweep`].
#[derive(Debug, Clone, PartialEq)]
pub struct SweepCurve {
    points: Vec<SweepPoint>,
    smallest: Option<SweepPoint>,
    bandwidth_delay_product: f64,
    flows: f64,
    warnings: Vec<Warning>,
}

/// The link's results with one buffer.
#[derive(Debug, Clone, PartialEq)]
pub struct SweepPoint {
    buffer_packets: usize,
    link: LinkSummary,
    warnings: Vec<Warning>,
}

impl Sweep {
    /// Twenty buffers for the link named `"from->to"`, up to two bandwidth-delay products.
    pub fn new(ensemble: &Ensemble, link: impl Into<String>) -> Self {
        Self {
            ensemble: Ensemble {
                series: None,
                sample_paths: Vec::new(),
                ..ensemble.clone()
            },
            link: link.into(),
            buffers: None,
            utilization: None,
            loss_ratio: None,
            delay_s: None,
        }
    }

    /// Sets the buffers of the curve, in packets. The search then stays within their range.
    pub fn with_buffers(self, buffers: impl IntoIterator<Item = usize>) -> Self {
        Self {
            buffers: Some(buffers.into_iter().collect()),
            ..self
        }
    }

    /// Asks for at least this utilization.
    pub fn with_utilization(self, utilization: f64) -> Self {
        Self {
            utilization: Some(utilization),
            ..self
        }
    }

    /// Asks for at most this loss ratio.
    pub fn with_loss_ratio(self, loss_ratio: f64) -> Self {
        Self {
            loss_ratio: Some(loss_ratio),
            ..self
        }
    }

    /// Asks for at most this mean wait in the queue.
    pub fn with_delay(self, delay_s: f64) -> Self {
        Self {
            delay_s: Some(delay_s),
            ..self
        }
    }

    /// Runs the ensemble for each buffer, and searches for the smallest that meets the targets.
    ///
    /// # Errors
    ///
    /// If a target or buffer is out of range, the list of buffers is empty, the link is unknown or
    /// has no traffic, or a run fails.
    pub fn run(&self) -> Result<SweepCurve, Error> {
        self.run_with_progress(|_| ControlFlow::Continue(()))
    }

    /// Calls `progress` with the buffers done, whose total grows as the search goes on.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run), and [`Error::Cancelled`] after a break.
    pub fn run_with_progress(
        &self,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<SweepCurve, Error> {
        check::probability("the utilization", self.utilization.unwrap_or(0.0))?;
        check::probability("the loss ratio", self.loss_ratio.unwrap_or(0.0))?;
        check::non_negative("the delay", self.delay_s.unwrap_or(0.0))?;
        let plan = self.ensemble.plan()?;
        let link = plan.link_index(&self.link)?;
        let empty = || {
            Error::Empty {
                what: "its traffic",
            }
            .in_link(&self.link)
        };
        let (flows, round_trip_s) = plan.traffic_on(link, |_| true).ok_or_else(empty)?;
        let product = plan.links[link].rate_pps * round_trip_s;
        let buffers = self.buffers(product, flows)?;

        let mut done = 0;
        let mut run = |buffer: usize| {
            let so_far = Progress::new(done, (buffers.len() as u64).max(done + 1));
            done += 1;
            self.point(link, buffer, || progress(so_far))
        };
        let mut points = buffers
            .iter()
            .map(|&buffer| run(buffer))
            .collect::<Result<Vec<_>, _>>()?;
        let doublings = self.buffers.as_ref().map_or(MOST_DOUBLINGS, |_| 0);
        for _ in 0..doublings {
            let last = &points[points.len() - 1];
            let doubled = 2 * last.buffer_packets;
            if !self.is_too_small(last) || self.is_too_slow(last) || doubled as u64 > MAX_PACKETS {
                break;
            }
            points.push(run(doubled)?);
        }
        let smallest = self.search(&points, run)?;
        // Without an answer, a warning of any one buffer may bear on the curve.
        let warned = smallest
            .as_ref()
            .or(points.iter().find(|point| !point.warnings.is_empty()));
        Ok(SweepCurve {
            warnings: warned
                .map(|point| point.warnings.clone())
                .unwrap_or_default(),
            points,
            smallest,
            bandwidth_delay_product: product,
            flows,
        })
    }

    fn buffers(&self, product: f64, flows: f64) -> Result<Vec<usize>, Error> {
        let mut buffers = self.buffers.clone().unwrap_or_else(|| {
            let least = (LEAST_PRODUCTS * product / flows.sqrt()).clamp(1.0, MAX_PACKETS as f64);
            let most = (MOST_PRODUCTS * product).clamp(DEFAULT_POINTS.into(), MAX_PACKETS as f64);
            let at = |point| {
                least * (most / least).powf(f64::from(point) / f64::from(DEFAULT_POINTS - 1))
            };
            (0..DEFAULT_POINTS)
                .map(|point| at(point).round() as usize)
                .collect()
        });
        buffers.sort_unstable();
        buffers.dedup();
        let most = buffers.last().ok_or(Error::Empty {
            what: "the list of buffers",
        })?;
        check::at_most("a buffer", *most as f64, MAX_PACKETS as f64)?;
        Ok(buffers)
    }

    fn point(
        &self,
        link: usize,
        buffer_packets: usize,
        mut progress: impl FnMut() -> ControlFlow<()>,
    ) -> Result<SweepPoint, Error> {
        let mut parts = self.ensemble.scenario.to_builder();
        parts.links[link].buffer_packets = buffer_packets;
        // Routes do not depend on buffers.
        let scenario = Scenario {
            parts: Arc::new(parts),
            ..self.ensemble.scenario.clone()
        };
        let ensemble = Ensemble {
            scenario,
            plan: OnceLock::new(),
            ..self.ensemble.clone()
        };
        let summary = ensemble.run_with_progress(|_| progress())?;
        Ok(SweepPoint {
            buffer_packets,
            link: summary.links()[link].clone(),
            warnings: summary.warnings().to_vec(),
        })
    }

    fn is_too_small(&self, point: &SweepPoint) -> bool {
        self.utilization
            .is_some_and(|least| point.link.utilization().mean() < least)
            || self
                .loss_ratio
                .is_some_and(|most| point.link.loss_ratio().mean() > most)
    }

    fn is_too_slow(&self, point: &SweepPoint) -> bool {
        self.delay_s
            .is_some_and(|most| point.link.queueing_delay_s().mean() > most)
    }

    /// Bisects above the largest buffer that is too small, as a smaller one may meet the targets by
    /// chance.
    fn search(
        &self,
        points: &[SweepPoint],
        mut run: impl FnMut(usize) -> Result<SweepPoint, Error>,
    ) -> Result<Option<SweepPoint>, Error> {
        let has_targets = self
            .utilization
            .or(self.loss_ratio)
            .or(self.delay_s)
            .is_some();
        let too_small = points.iter().rposition(|point| self.is_too_small(point));
        let enough = points.get(too_small.map_or(0, |index| index + 1));
        let Some(mut enough) = enough.filter(|_| has_targets).cloned() else {
            return Ok(None);
        };
        let mut low = match too_small {
            Some(index) => points[index].buffer_packets,
            None if self.buffers.is_some() => enough.buffer_packets,
            None => 0,
        };
        while (enough.buffer_packets - low) as f64 > (PRECISION * low as f64).max(1.0) {
            match run(low.midpoint(enough.buffer_packets))? {
                point if self.is_too_small(&point) => low = point.buffer_packets,
                point => enough = point,
            }
        }
        Ok(Some(enough).filter(|point| !self.is_too_slow(point)))
    }
}

impl SweepCurve {
    /// The curve, by rising buffer.
    pub fn points(&self) -> &[SweepPoint] {
        &self.points
    }

    /// The smallest buffer whose means meet the targets, if there are targets and one does. A
    /// buffer of zero is tried only if it was listed.
    pub fn smallest(&self) -> Option<&SweepPoint> {
        self.smallest.as_ref()
    }

    /// The packets that the link sends in the mean round trip of its flows, with empty queues.
    pub fn bandwidth_delay_product(&self) -> f64 {
        self.bandwidth_delay_product
    }

    /// The flows that cross the link. A stream of transfers counts as one.
    pub fn flows(&self) -> f64 {
        self.flows
    }

    /// Reasons to doubt the smallest buffer, or else the curve.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl SweepPoint {
    /// The packets that can wait.
    pub fn buffer_packets(&self) -> usize {
        self.buffer_packets
    }

    /// The link's time averages.
    pub fn link(&self) -> &LinkSummary {
        &self.link
    }
}
