//! The state that only stacks other than the classic one need: delayed acknowledgments, HyStart,
//! probes and rate samples. It is boxed, to keep classic flows small.

use super::control::{Acknowledgment, Window};
use super::hystart::HyStart;
use super::offload::{self, BURST_S, PACING_GAIN};
use super::rate::Deliveries;
use super::receiver::Receiver;
use super::reduction::Reduction;
use super::stack::Stack;

/// The tail loss probe since the last acknowledgment.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum TailProbe {
    None,
    New,
    Resent,
    /// A resent one was acknowledged sooner than any packet before, so the sender takes that for
    /// the original's acknowledgment and learns nothing (RFC 8985, 6.2). It happens to short
    /// transfers that have only seen a full queue.
    Ambiguous,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Host {
    pub stack: Stack,
    pub receiver: Receiver,
    pub deliveries: Deliveries,
    pub reduction: Option<Reduction>,
    hystart: Option<HyStart>,
    pub least_round_trip_s: f64,
    /// The latest packet or acknowledgment, from which the wait for a probe runs.
    pub active_s: f64,
    pub probe: TailProbe,
    /// When the first loss that the sender has yet to notice would have been acknowledged.
    pub lost_s: f64,
    /// The earliest of its timers.
    pub due_s: f64,
}

impl Host {
    /// `hystart` tells whether the congestion control uses HyStart on the Linux stack.
    pub(super) fn new(stack: Stack, hystart: bool) -> Self {
        Self {
            stack,
            receiver: Receiver::new(),
            deliveries: Deliveries::default(),
            reduction: None,
            hystart: (stack.hystart.unwrap_or(stack.linux && hystart)).then(HyStart::default),
            least_round_trip_s: f64::INFINITY,
            active_s: 0.0,
            probe: TailProbe::None,
            lost_s: 0.0,
            due_s: f64::INFINITY,
        }
    }

    /// Takes in acknowledgments, ahead of the congestion control.
    #[inline]
    pub(super) fn on_acknowledgment(
        &mut self,
        window: &mut Window,
        acknowledgment: &Acknowledgment,
    ) {
        self.active_s = self.active_s.max(acknowledgment.time_s);
        self.probe = match self.probe {
            TailProbe::Resent if acknowledgment.round_trip_s() < self.least_round_trip_s => {
                TailProbe::Ambiguous
            }
            _ => TailProbe::None,
        };
        self.least_round_trip_s = self
            .least_round_trip_s
            .min(acknowledgment.shortest_round_trip_s());
        if let Some(hystart) = &mut self.hystart
            && window.packets() < window.threshold()
            && !acknowledgment.recovering
        {
            let each = if self.stack.delayed_ack { 2.0 } else { 1.0 };
            hystart.update(window, acknowledgment, self.least_round_trip_s, each);
        }
    }

    #[inline]
    pub(super) fn limit(&self, window: &mut Window) {
        if let Some(most) = self
            .stack
            .max_window
            .filter(|&most| window.packets() > most.into())
        {
            window.set_packets(most.into());
        }
    }

    /// The packets in each burst of a sender that keeps this pace.
    pub(super) fn paced_burst(&self, rate_pps: f64) -> u32 {
        let automatic = || offload::burst_packets(rate_pps, self.least_round_trip_s);
        self.stack.burst.unwrap_or_else(automatic)
    }

    /// The packets in each burst of an unpaced sender, whose window lets out a packet every
    /// `gap_s`.
    pub(super) fn clocked_burst(&self, window: &Window, round_trip_s: f64, gap_s: f64) -> u32 {
        let automatic = || {
            // Linux works out a pace even where it does not keep one.
            let gain = if window.packets() < window.threshold() / 2.0 {
                2.0
            } else {
                PACING_GAIN
            };
            let rate_pps = gain * window.packets() / round_trip_s;
            self.paced_burst(rate_pps).min((BURST_S / gap_s) as u32)
        };
        let burst = self.stack.burst.unwrap_or_else(automatic);
        burst.min((window.packets() / 3.0) as u32).max(1)
    }
}
