//! The ends of a bundle: sharing what comes back among its flows, and sending what they emit.
//!
//! The network counts a bundle's packets together. Since they come back in the order sent, the
//! bundle's own history tells whose they are.

use std::ops::Range;

use super::Wires;
use super::fifo::{Fifo, Picker};
use super::pool::Flow;
use crate::plan::Plan;
use crate::random::{self, Stream};
use crate::{Error, Feedback, MAX_PACKETS, Source, check};

/// The variance that a flow adds to a step's arrivals however evenly it sends, since its
/// packets fall at their own phase: at most that of a fair coin.
const PHASE_VARIANCE: f32 = 0.25;

/// A count for each flow of the bundle in hand.
#[derive(Debug, Clone, Default)]
pub(super) struct Shares {
    /// Acknowledgments on the way in, and packets sent on the way out.
    packets: Vec<u32>,
    /// Lost and marked.
    signals: Vec<(u32, u32)>,
}

impl Shares {
    pub(super) fn new(flows: usize) -> Self {
        Self {
            packets: vec![0; flows],
            signals: vec![(0, 0); flows],
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Bundle {
    pub(super) in_flight: Fifo,
    pub(super) flows: Range<u32>,
    pub(super) round_trip_s: f32,
    index: u32,
    lanes: Range<u32>,
    /// It is stepped once in this many steps.
    stride: u32,
    routed: bool,
    /// Whether what has come back was held up for want of a route, and so times nothing.
    stale: bool,
    rng: Stream,
}

impl Bundle {
    pub(super) fn new(plan: &Plan, index: usize, rng: Stream) -> Self {
        let planned = &plan.bundles[index];
        let narrow = |range: &Range<usize>| range.start as u32..range.end as u32;
        let round_trip_s = plan.lanes[planned.lanes.start].round_trip_s as f32;
        Self {
            in_flight: Fifo::new(planned.rows, planned.flows.len()),
            flows: narrow(&planned.flows),
            round_trip_s,

            index: index as u32,
            lanes: narrow(&planned.lanes),
            stride: planned.stride,

            routed: false,
            stale: false,
            rng,
        }
    }

    pub(super) fn reroute(&mut self, plan: &Plan, change: usize, wires: &mut Wires) {
        let itinerary =
            &plan.scenario.routing.itineraries[plan.bundles[self.index as usize].itinerary];
        let mut in_use = itinerary.changes[change].1.clone();
        in_use.sort_unstable();
        let lanes = self.lanes.start as usize..self.lanes.end as usize;

        let lanes = &mut wires.lanes[lanes];
        lanes.iter_mut().for_each(|lane| lane.chance = 0.0);
        let mut later = 0.0;
        for &way in in_use.iter().rev() {
            let probability = itinerary.ways[way].probability().max(f64::MIN_POSITIVE);
            later += probability;
            lanes[way].chance = (probability / later) as f32;
        }
        self.routed = !in_use.is_empty();
    }

    /// Steps `flows`, which are the bundle's first ones. Any others must have nothing in flight.
    #[inline]
    pub(super) fn step<S: Source>(
        &mut self,
        flows: &mut [Flow<S>],
        wires: &mut Wires,
    ) -> Result<(), Error> {
        let before = self.in_flight.packets();
        let Some(common) = self.receive(flows.len(), wires) else {
            return Ok(());
        };
        let (step, drained) = (wires.step, (before - self.in_flight.packets()) as u32);
        let Shares { packets, signals } = &mut wires.shares;
        let packets = &mut packets[..flows.len()];
        let (mut total, mut senders, mut variance) = (0, 0, 0.0);
        for ((flow, packets), signals) in flows.iter_mut().zip(&mut *packets).zip(signals) {
            let (lost, marked) = std::mem::take(signals);
            let feedback = Feedback {
                acknowledged: *packets,
                lost,
                marked,
                ..common
            };
            let sent = flow.step(step, &feedback);
            if flow.source.scv() > 0.0 {
                variance += (sent as f32 * flow.source.scv() as f32 - PHASE_VARIANCE).max(0.0);
            }
            // Even slow start sends only two for one. More is a window that opened all at once,
            // which lifts the queue above the step's ends by no more than drains in a step.
            let clocked = 2 * (*packets + lost) + 1;
            if sent > clocked && flow.source.window() > 0.0 {
                variance += ((sent - clocked).min(drained) as f32).powi(2);
            }
            senders += u32::from(sent > 0);
            total += u64::from(sent);
            *packets = sent;
        }
        let in_flight = (self.in_flight.packets() + total) as f64;
        check::at_most(
            "the number of packets in flight",
            in_flight,
            MAX_PACKETS as f64,
        )?;
        self.in_flight.push(packets, total as u32, step);
        packets.fill(0);
        self.send(
            total as u32,
            variance + PHASE_VARIANCE * senders as f32,
            wires,
        );
        Ok(())
    }

    /// Fills `wires.shares` and returns the feedback that all flows have in common, or `None`
    /// if they must wait for a route.
    #[inline]
    fn receive(&mut self, flows: usize, wires: &mut Wires) -> Option<Feedback> {
        let returned = &mut wires.returned[self.index as usize];
        if !self.routed {
            self.stale = true;
            return None;
        }
        let (acknowledged, lost) = (
            std::mem::take(&mut returned.acknowledged),
            std::mem::take(&mut returned.lost),
        );

        let marked = returned.marked.min(acknowledged);
        returned.marked -= marked;

        let packets = &mut wires.shares.packets[..flows];
        let ages = self
            .in_flight
            .take_in_turn(acknowledged + lost, packets, wires.step);
        if !std::mem::take(&mut self.stale) && acknowledged > 0 {
            self.time(ages, (acknowledged + lost) as f32, wires.step_s as f32);
        }
        if lost > 0 {
            let mut picker = Picker::new(lost.into(), (acknowledged + lost).into(), &mut self.rng);
            for (count, signals) in packets.iter_mut().zip(&mut wires.shares.signals) {
                signals.0 = picker.pick(*count);
                *count -= signals.0;
            }
        }
        if marked > 0 {
            let mut picker = Picker::new(marked.into(), acknowledged.into(), &mut self.rng);
            packets
                .iter()
                .zip(&mut wires.shares.signals)
                .for_each(|(&count, s)| s.1 = picker.pick(count));
        }
        Some(Feedback::unchecked(
            f64::from(wires.step) * wires.step_s,
            f64::from(self.stride) * wires.step_s,
            self.round_trip_s.into(),
        ))
    }

    /// Updates the round trip from the summed `ages` of `count` packets.
    #[inline]
    fn time(&mut self, ages: f32, count: f32, step_s: f32) {
        // One packet's age is a whole number of steps, so a few are averaged.
        const PACKETS_REMEMBERED: f32 = 4.0;
        self.round_trip_s =
            (ages * step_s + PACKETS_REMEMBERED * self.round_trip_s) / (count + PACKETS_REMEMBERED);
    }

    #[inline]
    fn send(&mut self, total: u32, variance: f32, wires: &mut Wires) {
        let scv = variance / total.max(1) as f32;
        let mut left = total;
        for lane in &mut wires.lanes[self.lanes.start as usize..self.lanes.end as usize] {
            let sent = match lane.chance {
                1.0 => left,
                0.0 => 0,
                chance => random::binomial(left.into(), chance.into(), &mut self.rng) as u32,
            };
            left -= sent;
            lane.send(sent, scv, self.stride);
        }
    }
}
