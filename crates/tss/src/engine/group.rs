//! A group's senders in the network: what comes back to them, and where their packets go.

use rand::{Rng, RngExt};
use smallvec::SmallVec;

use super::link::scv_after_split;
use super::sharing::Shared;
use super::transfers::Workload;
use crate::batch::Batch;
use crate::plan::TimedPath;
use crate::random::{self, Stream};
use crate::source::{Flows, Outbox, Period};
use crate::{Error, FlowGroup, Route};

#[derive(Debug, Clone)]
pub(super) struct Group {
    pub flows: Box<dyn Flows>,
    pub workload: Option<Box<Workload>>,
    /// The mean round trip in the last period that acknowledged any packet.
    pub round_trip_s: f64,
    /// The packets acknowledged in its latest period, and when that begins and ends.
    latest: (f64, f64, f64),
    /// The paths in use, or the last that were.
    paths: SmallVec<[TimedPath; 1]>,
    routed: bool,
    /// Whether each connection keeps to one path. Otherwise each packet draws its own.
    by_connection: bool,
    ecn: bool,
    /// Its index within its block.
    place: u32,
    pub first_flow: u32,
    pub rng: Stream,
    /// The seed of each flow's jitter and choice of path.
    jitter_key: u64,
}

impl Group {
    /// Its flows start no earlier than `now_s`. It has `path` until it is first routed.
    pub(super) fn new(
        spec: &FlowGroup,
        (place, first_flow): (usize, u32),
        path: TimedPath,
        (now_s, packet_bytes): (f64, f64),
        replication: &Stream,
    ) -> Self {
        let mut flows = spec.traffic.flows();
        let workload = spec.transfers.as_ref().map(|transfers| {
            let rng = replication.named("transfers", &spec.name);
            Box::new(Workload::new(spec, transfers, (now_s, packet_bytes), rng))
        });
        if workload.is_none() {
            let (rng, stop_s) = (replication.named("group", &spec.name), spec.stop_s);
            flows.reserve(spec.count);
            for flow in 0..spec.count {
                let mut rng = rng.child(flow as u64);
                let start_s = spec.start_s.max(now_s) + spec.start_spread_s * rng.random::<f64>();
                flows.open(flow, start_s..stop_s.unwrap_or(f64::INFINITY), None, rng);
            }
        }
        Self {
            flows,
            workload,
            round_trip_s: path.round_trip_s,
            latest: (0.0, 0.0, 0.0),
            paths: [path].into(),
            routed: false,
            by_connection: matches!(spec.route, Route::EqualCost { .. }),
            ecn: spec.ecn,
            place: place as u32,
            first_flow,
            rng: replication.named("route", &spec.name),
            jitter_key: replication.named("jitter", &spec.name).next_u64(),
        }
    }

    /// Takes these paths from now on. With none it keeps the old ones, and its packets are lost at
    /// the link that is down.
    pub(super) fn reroute(&mut self, paths: impl ExactSizeIterator<Item = TimedPath>) {
        self.routed = paths.len() > 0;
        if self.routed {
            self.paths = paths.collect();
        }
    }

    /// Runs the flows for a period in which `returned` come back, and adds their packets to `sent`.
    #[inline]
    pub(super) fn run(
        &mut self,
        period: &mut Period,
        returned: &[Batch],
        (shared, outbox): (&mut Shared, &mut Outbox),
        sent: &mut Vec<Batch>,
    ) -> Result<(), Error> {
        let path = self.paths[0];
        (period.routed, period.round_trip_s) = (self.routed, path.round_trip_s);
        self.latest = (self.measure(returned), period.start_s, period.end_s);
        period.latest_round_trip_s = self.round_trip_s;
        (outbox.ecn, outbox.least_buffer) = (self.ecn, path.least_buffer);
        outbox.join_tolerance = 0.5 + f64::from(path.small_batch) / 8.0;
        if !returned.is_empty() {
            self.flows.receive(returned, self.first_flow, outbox);
        }
        if let Some(workload) = &mut self.workload {
            workload.run(&mut *self.flows, &path, period.end_s);
        }
        self.flows.wake(period, self.first_flow, outbox);
        // Looking first saves a write in every period.
        if outbox.error.is_some() {
            return outbox.error.take().map_or(Ok(()), Err);
        }

        if path.small_batch > 0 && self.paths.len() == 1 && outbox.batches.len() > 1 {
            let longest_s = self.round_trip_s / 4.0;
            shared.pack(
                &mut outbox.batches,
                path.small_batch,
                longest_s,
                &mut self.rng,
            );
        }
        if self.paths.len() == 1 {
            let rounds_per_s = 1.0 / path.round_trip_s;
            sent.extend(
                outbox
                    .batches
                    .iter()
                    .map(|batch| self.put_on_path(batch, &path, rounds_per_s)),
            );
        } else if self.by_connection {
            sent.extend(outbox.batches.iter().map(|batch| {
                let path = self.path_of(batch.flow - self.first_flow);
                self.put_on_path(batch, path, 1.0 / path.round_trip_s)
            }));
        } else {
            outbox
                .batches
                .iter()
                .for_each(|&batch| self.split(batch, sent));
        }
        outbox.batches.clear();
        Ok(())
    }

    /// A period is run at its start. This estimates how many of its acknowledgments arrive after
    /// `now_s`.
    pub(super) fn acknowledged_after(&self, now_s: f64) -> f64 {
        let (packets, start_s, end_s) = self.latest;
        packets * (end_s - now_s).max(0.0)
            / (end_s - start_s).max(end_s - now_s).max(f64::MIN_POSITIVE)
    }

    /// Notes the round trip of these batches, and returns their packets.
    #[inline]
    fn measure(&mut self, returned: &[Batch]) -> f64 {
        let (mut packets, mut sum_s) = (0.0, 0.0);
        for batch in returned {
            packets += f64::from(batch.packets);
            sum_s += f64::from(batch.packets) * f64::from(batch.first_delay_s + batch.last_delay_s);
        }
        if packets > 0.0 {
            self.round_trip_s = sum_s / (2.0 * packets);
        }
        packets
    }

    /// Points a batch at the first hop of `path`, and adds the sender's jitter.
    #[inline(always)]
    fn put_on_path(&self, batch: &Batch, path: &TimedPath, rounds_per_s: f64) -> Batch {
        // A flow keeps its jitter for a round trip, so that it does not matter how its packets are
        // cut into batches.
        let flow = if batch.shared {
            0
        } else {
            batch.flow - self.first_flow
        };
        let own = random::mix(self.jitter_key ^ u64::from(flow));
        let round = (batch.first_s * rounds_per_s + random::fraction(own)) as i64;
        let jitter_s =
            path.jitter_s * random::fraction(random::mix(own.wrapping_add(round as u64)));
        // The sender must measure the true round trip. So add back the mean jitter, which the hops
        // leave out, and take off what a long step adds to them.
        let delay_s = (path.jitter_s / 2.0 - path.stretch_s) as f32;
        Batch {
            first_s: batch.first_s + jitter_s,
            last_s: batch.last_s + jitter_s,
            first_delay_s: delay_s,
            last_delay_s: delay_s,
            group: self.place,
            hop: path.first_hop,
            spaced_by: u32::MAX,
            scv: scv_after_split(batch.scv, path.first_choice),
            ..*batch
        }
    }

    /// The path that a hash of the flow's connection picks.
    fn path_of(&self, flow: u32) -> &TimedPath {
        let connection = match &self.workload {
            Some(workload) => workload.transfers[flow as usize].number as u64,
            None => flow.into(),
        };
        let mut left = random::fraction(random::mix(!self.jitter_key ^ random::mix(connection)));
        let picked = self.paths.iter().find(|path| {
            left -= path.probability;
            left < 0.0
        });
        picked.unwrap_or(&self.paths[0])
    }

    /// Sends each packet of a batch on one of the paths, at random.
    fn split(&mut self, batch: Batch, sent: &mut Vec<Batch>) {
        let mut chance_left: f64 = self.paths.iter().map(|path| path.probability).sum();
        let mut left = batch.packets;
        for index in 0..self.paths.len() {
            let path = self.paths[index];
            let packets = match index + 1 == self.paths.len() || path.probability >= chance_left {
                true => left,
                false => {
                    random::binomial(left.into(), path.probability / chance_left, &mut self.rng)
                        as u32
                }
            };
            (left, chance_left) = (left - packets, chance_left - path.probability);
            if packets > 0 {
                // Fewer packets in the same time leave longer gaps, at the ends too.
                let gap_s = (batch.last_s - batch.first_s) / batch.gaps();
                let margin_s = gap_s * (f64::from(batch.packets) / f64::from(packets) - 1.0);
                let before_s = margin_s * self.rng.random::<f64>();
                let part = Batch {
                    first_s: batch.first_s + before_s,
                    last_s: (batch.last_s + before_s - margin_s).max(batch.first_s + before_s),
                    packets,
                    intact: packets,
                    ..batch
                };
                sent.push(self.put_on_path(&part, &path, 1.0 / path.round_trip_s));
            }
        }
    }
}
