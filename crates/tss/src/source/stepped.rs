//! Running a [`Source`], which deals in whole steps, among batches that have exact times.

use rand::RngExt;

use super::definition::Source;
use super::feedback::Feedback;
use super::sender::{Burst, Outlet, Period, Sender};
use super::tcp::DUPLICATE_THRESHOLD;
use crate::batch::Batch;
use crate::check;
use crate::random::Stream;

#[derive(Debug, Clone)]
pub(super) struct Stepped<S> {
    source: S,
    start_s: f64,
    /// What has come back and has yet to be told to the source.
    returned: Vec<Batch>,
    round_trip_s: Option<f32>,
    /// The offset of an even stream's packets, as a share of their gap, so that flows do not send
    /// together.
    phase: f32,
    rng: Stream,
}

impl<S: Source> Stepped<S> {
    pub(super) fn new(source: S, start_s: f64, mut rng: Stream) -> Self {
        Self {
            source,
            start_s,
            returned: Vec::new(),
            round_trip_s: None,
            phase: rng.random(),
            rng,
        }
    }

    /// Runs the step of `feedback`, in which the first `batches` come back.
    fn step(&mut self, mut feedback: Feedback, batches: usize, outlet: &mut Outlet<'_>) {
        let mut intact = 0;
        for batch in &self.returned[..batches] {
            intact += if feedback.lost == 0 { batch.intact } else { 0 };
            feedback.acknowledged += batch.packets;
            feedback.lost += batch.lost;
            feedback.marked += batch.marked;
            feedback.order = Some((self.returned[0].first_s, batch.last_s, intact));
            if batch.packets > 0 {
                self.round_trip_s = Some(batch.last_delay_s);
            }
        }
        feedback.round_trip_s = self.round_trip_s.map_or(feedback.round_trip_s, f64::from);
        // Too many for a `u32` is still too many for the outlet, which reports it.
        let packets = self.source.step(&feedback, &mut self.rng);
        let packets = packets.min(u32::MAX.into()) as u32;
        let scv = match check::non_negative("a source's scv", self.source.scv()) {
            Ok(scv) => scv,
            Err(error) => return outlet.fail(error),
        };

        let returned = feedback.acknowledged + feedback.lost;
        let clocked = match S::REACTIVE && scv == 0.0 && returned > 0 {
            false => 0,
            true if self.source.window() > 0.0 => packets,
            // Without a window, more than slow start's two for each acknowledgment must be sent by
            // rate.
            true => packets.min(2 * returned),
        };
        if clocked > 0 {
            let unaware = match feedback.lost {
                0 => 0,
                _ => intact + 1 + DUPLICATE_THRESHOLD,
            };
            send_clocked(
                clocked,
                &self.returned[..batches],
                (returned, unaware),
                outlet,
            );
        }
        if packets > clocked {
            self.send_unclocked(packets - clocked, scv, &feedback, outlet);
        }
    }

    fn send_unclocked(&mut self, packets: u32, scv: f64, step: &Feedback, outlet: &mut Outlet<'_>) {
        let windowed = S::REACTIVE && scv == 0.0 && self.source.window() > 0.0;
        let phase = if windowed || (scv > 0.0 && packets == 1) {
            self.rng.random()
        } else {
            f64::from(self.phase)
        };
        // A window that opens without an acknowledgment goes out all at once.
        let slots = f64::from(if windowed { 1 } else { packets });
        let at = |slot: f64| step.time_s + step.step_s * (slot + phase) / slots;
        let burst = Burst {
            packets,
            first_s: at(0.0),
            last_s: at(slots - 1.0),
            retransmission: false,
        };
        if windowed {
            outlet.send(burst);
        } else {
            outlet.spread(burst, scv);
        }
    }
}

/// Sends `packets` at the times of the `returned` acknowledgments in `batches`.
///
/// A sender with fewer packets than acknowledgments has cut its window. It sends on the first
/// `unaware`, which came before it could know of a loss, then pauses, and sends on the last ones.
fn send_clocked(
    packets: u32,
    batches: &[Batch],
    (returned, unaware): (u32, u32),
    outlet: &mut Outlet<'_>,
) {
    let pause = unaware.min(packets)..unaware.min(packets) + returned.saturating_sub(packets);
    let sent_by = |seen: u32| match pause.is_empty() {
        true => (u64::from(packets) * u64::from(seen) / u64::from(returned)) as u32,
        false => seen.min(pause.start) + seen.saturating_sub(pause.end),
    };
    let mut seen = 0;
    for batch in batches {
        let (first, end) = (seen, seen + batch.sent());
        let gap_s = (batch.last_s - batch.first_s) / f64::from(batch.sent().max(2) - 1);
        let at = |place: u32| batch.first_s + gap_s * f64::from(place - first);
        let parts = match pause.is_empty() {
            true => [first..end, end..end],
            false => [first..end.min(pause.start), first.max(pause.end)..end],
        };
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            outlet.send(Burst {
                packets: sent_by(part.end) - sent_by(part.start),
                first_s: at(part.start),
                last_s: at(part.end - 1),
                retransmission: false,
            });
        }
        seen = end;
    }
}

impl<S: Source> Sender for Stepped<S> {
    fn open(&self, start_s: f64, _: Option<u64>, rng: Stream) -> Self {
        Self::new(self.source.clone(), start_s, rng)
    }

    fn receive(&mut self, batch: &Batch, _: &mut Outlet<'_>) {
        self.returned.push(*batch);
    }

    fn wake(&mut self, period: &Period, until_s: f64, outlet: &mut Outlet<'_>) {
        if !period.routed && self.source.window() == 0.0 {
            return;
        }
        for step in period.steps.clone() {
            let (start_s, step_s) = (step as f64 * period.step_s, period.step_s);
            // A start or a stop moves to the nearest edge of a step.
            if !(self.start_s..until_s).contains(&(start_s + step_s / 2.0)) {
                continue;
            }
            let due =
                |batch: &&Batch| batch.first_s < start_s + step_s || step + 1 == period.steps.end;
            let batches = self.returned.iter().take_while(due).count();
            let feedback = Feedback::unchecked(start_s, step_s, period.round_trip_s);
            self.step(feedback, batches, outlet);
            self.returned.drain(..batches);
        }
    }

    fn wake_s(&self) -> f64 {
        self.start_s
    }

    fn window(&self) -> f64 {
        self.source.window()
    }

    fn duplicates(&self) -> u64 {
        self.source.duplicates()
    }

    fn timeouts(&self) -> u64 {
        self.source.timeouts()
    }

    fn set_rate(&mut self, rate_pps: f64) -> bool {
        self.source.set_rate(rate_pps)
    }
}
