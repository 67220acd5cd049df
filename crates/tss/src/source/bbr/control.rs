//! BBR's four states, and the pace and the window that each asks for.

use super::estimates::{Aggregation, Bandwidth};
use super::policer::Policer;
use crate::random;
use crate::source::tcp::{
    Acknowledgment, Congestion, CongestionControl, Stack, Tcp, Window, burst_packets, tcp_source,
};

/// BBR, version 1, as in Linux. It paces at the bandwidth that it measures, and keeps about two
/// bandwidth-delay products in flight at most.
///
/// It takes no notice of ECN marks, and starts with the [`linux`](Stack::linux) stack.
#[derive(Debug, Clone, PartialEq)]
pub struct Bbr(Tcp<Model>);

tcp_source!(Bbr, Stack::linux(), |stack| Tcp::new(Model::new(stack))
    .with_stack(stack));

/// 2 / ln 2, which doubles the rate in each round trip.
const STARTUP_GAIN: f64 = 2.885;
const PROBING_GAINS: [f64; 8] = [1.25, 0.75, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0];
const WINDOW_GAIN: f64 = 2.0;
/// It paces a little below its estimate, to keep the queue short.
const PACING_SHARE: f64 = 0.99;
const LEAST_WINDOW: f64 = 4.0;
/// Start-up ends when the bandwidth has not grown by this factor in this many round trips.
const FULL_GROWTH: f64 = 1.25;
const FULL_ROUNDS: u32 = 3;
const ROUND_TRIP_LIFE_S: f64 = 10.0;
const PROBE_ROUND_TRIP_S: f64 = 0.2;
const LONGEST_AGGREGATION_S: f64 = 0.1;
/// Linux measures round trips in microseconds, and so misses a smaller change.
const CLOCK_TICK_S: f64 = 1e-6;

#[derive(Debug, Clone, Copy, PartialEq)]
enum State {
    Startup,
    Drain,
    ProbeBandwidth {
        phase: usize,
        since_s: f64,
    },
    /// Once few packets are in flight, it stays until this time and this round trip have passed.
    ProbeRoundTrip {
        until: Option<(f64, usize)>,
    },
}

#[derive(Debug, Clone, PartialEq)]
struct Model {
    state: State,
    round: usize,
    bandwidth: Bandwidth,
    aggregation: Aggregation,
    policer: Policer,
    /// The shortest round trip, and when it was seen.
    round_trip_s: f64,
    round_trip_seen_s: f64,
    /// The bandwidth when it last grew well, and the round trips since.
    full_pps: f64,
    full_rounds: u32,
    /// Packets sent before this tell little of the bandwidth, as the sender held back.
    limited_until_s: f64,
    pace_pps: f64,
    burst: Option<u32>,
    /// The window to go back to after a recovery or a probe of the round trip.
    prior_window: f64,
    recovering: bool,
    /// The packets to come back while it sends only one for each, at the start of a recovery.
    conserving: u64,
    in_flight: u64,
}

impl Model {
    fn new(stack: Stack) -> Self {
        Self {
            state: State::Startup,
            round: 0,
            bandwidth: Bandwidth::default(),
            aggregation: Aggregation::default(),
            policer: Policer::default(),
            round_trip_s: f64::INFINITY,
            round_trip_seen_s: 0.0,
            full_pps: 0.0,
            full_rounds: 0,
            limited_until_s: f64::NEG_INFINITY,
            pace_pps: 1.0,
            burst: stack.burst,
            prior_window: 0.0,
            recovering: false,
            conserving: 0,
            in_flight: 0,
        }
    }

    fn bandwidth_pps(&self) -> f64 {
        self.policer.rate_pps.unwrap_or(self.bandwidth.pps)
    }

    fn is_full(&self) -> bool {
        self.full_rounds >= FULL_ROUNDS
    }

    fn pacing_gain(&self) -> f64 {
        match self.state {
            State::Startup => STARTUP_GAIN,
            State::Drain => 1.0 / STARTUP_GAIN,
            State::ProbeBandwidth { phase, .. } if self.policer.rate_pps.is_none() => {
                PROBING_GAINS[phase]
            }
            _ => 1.0,
        }
    }

    /// `gain` bandwidth-delay products and `more` packets, with room for bursts and delayed
    /// acknowledgments at the two ends.
    fn target(&self, gain: f64, more: f64) -> f64 {
        let burst = self
            .burst
            .unwrap_or_else(|| burst_packets(self.pace_pps, f64::INFINITY));
        let product = (gain * self.bandwidth_pps() * self.round_trip_s).ceil();
        let even = 2.0 * ((product + more + 3.0 * f64::from(burst)) / 2.0).ceil();
        let probing = matches!(self.state, State::ProbeBandwidth { phase: 0, .. });
        even + if probing { 2.0 } else { 0.0 }
    }

    fn probe_bandwidth(&mut self, now_s: f64) {
        // Any phase but the one that drains. The jitter in the time makes the choice random.
        let phase = (2 + random::mix(now_s.to_bits()) % 7) as usize % PROBING_GAINS.len();
        self.state = State::ProbeBandwidth {
            phase,
            since_s: now_s,
        };
    }

    fn save(&mut self, window: &Window) {
        let reduced = self.recovering || matches!(self.state, State::ProbeRoundTrip { .. });
        self.prior_window = window
            .packets()
            .max(if reduced { self.prior_window } else { 0.0 });
    }

    fn measure(&mut self, window: &Window, acknowledgment: &Acknowledgment) {
        self.round += usize::from(acknowledgment.starts_round());
        let limited =
            acknowledgment.time_s() - acknowledgment.round_trip_s() < self.limited_until_s;
        let rate_pps = acknowledgment.delivery_rate_pps().unwrap_or(0.0);
        self.policer.update(acknowledgment, limited);
        if !limited || rate_pps >= self.bandwidth.pps {
            self.bandwidth.add(self.round, rate_pps);
        }
        self.aggregation
            .add(acknowledgment, self.bandwidth_pps(), window.packets());
        if acknowledgment.starts_round() && !limited && !self.is_full() {
            self.full_rounds += 1;
            if self.bandwidth.pps >= FULL_GROWTH * self.full_pps {
                (self.full_pps, self.full_rounds) = (self.bandwidth.pps, 0);
            }
        }
    }

    fn change_state(&mut self, window: &mut Window, acknowledgment: &Acknowledgment) {
        let now_s = acknowledgment.time_s();
        // Count these packets as still in flight, since their replacements have yet to be sent.
        let in_flight = (acknowledgment.in_flight() + acknowledgment.packets()) as f64;
        match self.state {
            State::Startup if self.is_full() => self.state = State::Drain,
            State::Drain if in_flight <= self.target(1.0, 0.0) => self.probe_bandwidth(now_s),
            State::ProbeBandwidth { phase, since_s } => {
                let (gain, end_s) = (self.pacing_gain(), since_s + self.round_trip_s);
                let done = if gain > 1.0 {
                    now_s > end_s
                        && (acknowledgment.lost() > 0 || in_flight >= self.target(gain, 0.0))
                } else {
                    now_s > end_s || gain < 1.0 && in_flight <= self.target(1.0, 0.0)
                };
                if done {
                    let since_s = end_s.max(acknowledgment.first_time_s()).min(now_s);
                    self.state = State::ProbeBandwidth {
                        phase: (phase + 1) % PROBING_GAINS.len(),
                        since_s,
                    };
                }
            }
            _ => {}
        }

        let expired = now_s > self.round_trip_seen_s + ROUND_TRIP_LIFE_S;
        let sample_s = acknowledgment.shortest_round_trip_s();
        if expired || sample_s < self.round_trip_s - CLOCK_TICK_S {
            (self.round_trip_s, self.round_trip_seen_s) = (sample_s, now_s);
        }
        if let State::ProbeRoundTrip { until } = self.state {
            self.probe_round_trip(until, window, acknowledgment);
        } else if expired {
            self.save(window);
            self.state = State::ProbeRoundTrip { until: None };
        }
    }

    fn probe_round_trip(
        &mut self,
        until: Option<(f64, usize)>,
        window: &mut Window,
        acknowledgment: &Acknowledgment,
    ) {
        let now_s = acknowledgment.time_s();
        self.limited_until_s = now_s + acknowledgment.round_trip_s();
        match until {
            None if acknowledgment.in_flight() as f64 <= LEAST_WINDOW => {
                let until = Some((now_s + PROBE_ROUND_TRIP_S, self.round));
                self.state = State::ProbeRoundTrip { until };
            }
            Some((until_s, round)) if now_s > until_s && self.round > round => {
                self.round_trip_seen_s = now_s;
                window.set_packets(window.packets().max(self.prior_window));
                match self.is_full() {
                    true => self.probe_bandwidth(now_s),
                    false => self.state = State::Startup,
                }
            }
            _ => {}
        }
    }

    fn next_window(&mut self, window: f64, acknowledgment: &Acknowledgment) -> f64 {
        let (packets, lost) = (acknowledgment.packets(), acknowledgment.lost());
        let mut window = (window - lost as f64).max(1.0);
        if self.recovering && !acknowledgment.is_recovering() {
            (self.recovering, self.conserving) = (false, 0);
            window = window.max(self.prior_window);
        }
        self.in_flight = acknowledgment.in_flight() + packets;
        self.conserving = self.conserving.saturating_sub(packets + lost);
        if self.conserving > 0 {
            return window.max(self.in_flight as f64);
        }
        let grown = window + packets as f64;
        let gain = match self.state {
            State::Startup | State::Drain => STARTUP_GAIN,
            _ => WINDOW_GAIN,
        };
        let window = if self.is_full() {
            let most = self.bandwidth_pps() * LONGEST_AGGREGATION_S;
            grown.min(self.target(gain, self.aggregation.packets().min(most)))
        } else if self.round <= 1 {
            grown
        } else {
            grown.min(self.target(gain, 0.0)).max(window)
        };
        window.max(LEAST_WINDOW)
    }
}

impl CongestionControl for Model {
    const MEASURES_DELIVERY_RATE: bool = true;

    fn label(&self) -> String {
        "bbr".into()
    }

    fn on_start(&mut self, window: &mut Window, time_s: f64, round_trip_s: f64) {
        (self.round_trip_s, self.round_trip_seen_s) = (round_trip_s, time_s);
        self.pace_pps = PACING_SHARE * STARTUP_GAIN * window.packets() / round_trip_s;
    }

    fn on_acknowledgment(&mut self, window: &mut Window, acknowledgment: &Acknowledgment) {
        self.measure(window, acknowledgment);
        self.change_state(window, acknowledgment);
        let pace_pps = PACING_SHARE * self.pacing_gain() * self.bandwidth_pps();
        if pace_pps > if self.is_full() { 0.0 } else { self.pace_pps } {
            self.pace_pps = pace_pps;
        }
        let next = self.next_window(window.packets(), acknowledgment);
        window.set_packets(match self.state {
            State::ProbeRoundTrip { .. } => next.min(LEAST_WINDOW),
            _ => next,
        });
    }

    fn on_congestion(&mut self, window: &mut Window, congestion: &Congestion) {
        if congestion.is_mark() {
            return;
        }
        self.save(window);
        let begins = !std::mem::replace(&mut self.recovering, true);
        if congestion.is_timeout() {
            (self.full_pps, self.conserving) = (0.0, 0);
        } else if begins {
            self.conserving = self.in_flight;
            window.set_packets(self.in_flight as f64);
        }
    }

    fn pacing_rate_pps(&self) -> Option<f64> {
        Some(self.pace_pps)
    }
}
