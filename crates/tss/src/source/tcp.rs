//! What every TCP shares: slow start, loss recovery and the retransmission timer.
//!
//! The network returns packets in the order sent, so counts can stand for sequence numbers: a
//! packet has come back once as many have as were in flight when it left. The state therefore
//! has a fixed size, and a step costs the same for any window and any number of losses.

use std::fmt::Debug;

use rand::{Rng, RngExt};

use super::{Feedback, Source};
use crate::{MAX_PACKETS, random};

const INITIAL_WINDOW: f64 = 2.0;
const DUPLICATE_THRESHOLD: u32 = 3;
const MIN_TIMEOUT_S: f64 = 0.2;
const MAX_TIMEOUT_S: f64 = 60.0;
const CLOCK_TICK_S: f64 = 0.01;

/// The part in which TCP variants differ.
pub(super) trait Control: Debug + Clone + Default {
    /// Whether SACK repairs all of a window's losses in one round trip.
    const SELECTIVE: bool;

    /// The window after acknowledgments in congestion avoidance.
    fn grown(&mut self, window: f64, acknowledged: f64, feedback: &Feedback) -> f64;

    /// The slow-start threshold after congestion.
    fn reduced(&mut self, window: f64) -> f64;

    fn timed_out(&mut self) {}
}

/// A source that can carry one finite transfer after another.
pub(crate) trait Connection: Source + Default {
    fn begin(&mut self, packets: u64);
    fn finished(&self) -> bool;
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Phase {
    Open,
    /// The window was cut and nothing needs repair; it stays put until `ahead` have come back.
    Reduced,
    /// A packet is missing, and the sender has yet to see enough duplicate acknowledgments.
    Disorder {
        duplicates: u8,
        reduced: bool,
    },
    /// NewReno's fast recovery, which repairs one hole each round trip.
    Recovery {
        repaired: u8,
    },
    /// A retransmission was lost, and only the timer can end the wait.
    Stalled {
        recovering: bool,
    },
    /// After a timeout: slow start from the first hole, resending what follows it.
    GoBack,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Tcp<C> {
    window: f64,
    /// Packets never sent, and with SACK those to send again.
    unsent: u64,
    deadline_s: f64,
    duplicates: u64,
    threshold: f32,
    /// Packets sent and not yet acknowledged or reported lost.
    in_flight: u32,
    /// How many of those must come back before the phase moves on.
    ahead: u32,
    /// Lost packets that the current recovery has to repair.
    holes: u32,
    /// Packets lost after the current recovery began.
    later_holes: u32,
    /// The packets over which the holes are spread.
    span: u32,
    timeouts: u32,
    backoff: u8,
    phase: Phase,
    control: C,
}

impl<C: Control> Default for Tcp<C> {
    fn default() -> Self {
        Self {
            window: INITIAL_WINDOW,
            unsent: u64::MAX,
            deadline_s: 0.0,
            duplicates: 0,
            threshold: f32::INFINITY,
            in_flight: 0,
            ahead: 0,
            holes: 0,
            later_holes: 0,
            span: 0,
            timeouts: 0,
            backoff: 0,
            phase: Phase::Open,
            control: C::default(),
        }
    }
}

impl<C: Control> Tcp<C> {
    #[inline]
    pub(super) fn step<R: Rng + ?Sized>(&mut self, feedback: &Feedback, rng: &mut R) -> u64 {
        if matches!(self.phase, Phase::Open) && feedback.lost | feedback.marked == 0 {
            self.in_flight = self.in_flight.saturating_sub(feedback.acknowledged);
            self.grow(feedback.acknowledged, feedback);
            return self.fill_window(0).into();
        }
        self.step_in_trouble(*feedback, rng).into()
    }

    #[inline(never)]
    fn step_in_trouble<R: Rng + ?Sized>(&mut self, feedback: Feedback, rng: &mut R) -> u32 {
        let feedback = &feedback;
        let Feedback {
            acknowledged, lost, ..
        } = *feedback;
        self.in_flight = self
            .in_flight
            .saturating_sub(acknowledged.saturating_add(lost));
        match self.phase {
            Phase::Open | Phase::Reduced if lost > 0 => self.first_loss(feedback, rng),
            Phase::Open => {
                self.cut_window();
                self.enter_reduced()
            }
            Phase::Reduced => {
                self.count_down(feedback);
                self.fill_window(0)
            }
            Phase::Disorder {
                duplicates,
                reduced,
            } => {
                self.holes += lost;
                self.disorder(duplicates.into(), acknowledged, reduced, feedback)
            }
            Phase::Recovery { repaired } => self.recover(repaired, feedback, rng),
            Phase::Stalled { recovering } => {
                self.holes += lost;
                if self.expired(feedback) {
                    self.time_out(feedback)
                } else if recovering {
                    self.fill_window(self.holes)
                } else {
                    0
                }
            }
            Phase::GoBack => self.go_back(feedback, rng),
        }
    }

    #[inline]
    fn grow(&mut self, acknowledged: u32, feedback: &Feedback) {
        let mut acknowledged = f64::from(acknowledged);
        let threshold = f64::from(self.threshold);
        if self.window < threshold {
            let doubling = acknowledged.min((threshold - self.window).ceil());
            self.window = (self.window + doubling).min(MAX_PACKETS as f64);
            acknowledged -= doubling;
            if acknowledged == 0.0 {
                return;
            }
        }
        self.window = self.control.grown(self.window, acknowledged, feedback);
    }

    /// Sends new data until the window is used. `holes` are gone but still count against it.
    #[inline]
    fn fill_window(&mut self, holes: u32) -> u32 {
        self.send((self.window as u32).saturating_sub(self.in_flight + holes))
    }

    #[inline]
    fn send(&mut self, allowed: u32) -> u32 {
        let packets = u64::from(allowed).min(self.unsent);
        self.unsent -= packets;
        self.in_flight += packets as u32;
        packets as u32
    }

    fn cut_window(&mut self) {
        self.threshold = self.control.reduced(self.window).max(2.0) as f32;
        self.window = self.window.min(self.threshold.into());
    }

    fn enter_reduced(&mut self) -> u32 {
        self.phase = Phase::Reduced;
        self.ahead = self.in_flight + 1;
        self.fill_window(0)
    }

    /// Counts what came back against `ahead`, and reopens once all of that has.
    fn count_down(&mut self, feedback: &Feedback) {
        self.ahead = self
            .ahead
            .saturating_sub(feedback.acknowledged + feedback.lost);
        if self.ahead == 0 {
            self.phase = Phase::Open;
        }
    }

    fn first_loss<R: Rng + ?Sized>(&mut self, feedback: &Feedback, rng: &mut R) -> u32 {
        let reduced = self.phase == Phase::Reduced;
        if reduced && C::SELECTIVE && self.in_flight > 0 {
            self.unsent = self.unsent.saturating_add(feedback.lost.into());
            self.count_down(feedback);
            return self.fill_window(0);
        }
        // The acknowledgments that precede the step's first loss are ordinary ones.
        let share = 1.0 - rng.random::<f64>().powf(1.0 / f64::from(feedback.lost));
        let before =
            ((f64::from(feedback.acknowledged + 1) * share) as u32).min(feedback.acknowledged);
        let after = feedback.acknowledged - before;
        self.grow(before, feedback);
        let sent = self.fill_window(after + feedback.lost);

        self.holes = feedback.lost;
        self.backoff = 0;
        self.restart_timer(feedback);
        sent + self.disorder(0, after, reduced, feedback)
    }

    fn disorder(&mut self, seen: u32, more: u32, reduced: bool, feedback: &Feedback) -> u32 {
        // Limited transmit (RFC 3042): the first two duplicates each release a new packet.
        let sent = self.send(more.min(DUPLICATE_THRESHOLD - 1 - seen));
        self.span = self.window as u32;
        if seen + more < DUPLICATE_THRESHOLD {
            self.phase = Phase::Disorder {
                duplicates: (seen + more) as u8,
                reduced,
            };
            let silent = self.in_flight == 0 && self.expired(feedback);
            return if silent {
                self.time_out(feedback)
            } else {
                sent
            };
        }
        if !reduced {
            self.cut_window();
        }
        if C::SELECTIVE {
            self.unsent = self
                .unsent
                .saturating_add(std::mem::take(&mut self.holes).into());
            let retransmission = self.send(1);
            return sent + retransmission + self.enter_reduced();
        }
        self.restart_timer(feedback);
        sent + self.retransmit(0)
    }

    /// Resends the first hole.
    fn retransmit(&mut self, repaired: u8) -> u32 {
        self.phase = Phase::Recovery { repaired };
        self.in_flight += 1;
        self.ahead = self.in_flight;
        1 + self.fill_window(self.holes - 1 + self.later_holes)
    }

    fn recover<R: Rng + ?Sized>(&mut self, repaired: u8, feedback: &Feedback, rng: &mut R) -> u32 {
        let Feedback {
            acknowledged,
            mut lost,
            ..
        } = *feedback;
        let returned = acknowledged + lost;
        let answered = returned >= self.ahead;
        let lost_again = answered && lost > 0 && rng.random_range(0..returned) < lost;
        lost -= u32::from(lost_again);

        // Only what was sent before the first retransmission belongs to this recovery.
        let own = match (repaired, answered) {
            (0, false) => lost,
            (0, true) if lost > 0 => {
                let share = f64::from(self.ahead - 1) / f64::from(returned - 1);
                (random::round(f64::from(lost) * share, rng) as u32).min(lost)
            }
            _ => 0,
        };
        self.holes += own;
        self.later_holes += lost - own;

        if lost_again {
            self.holes += std::mem::take(&mut self.later_holes);
            self.phase = Phase::Stalled { recovering: true };
            return self.fill_window(self.holes);
        }
        if !answered {
            self.ahead -= returned;
            // A timer set within the last round trip is still running, whatever the step's rounding.
            if repaired >= 2 && self.expired(feedback) {
                return self.time_out(feedback);
            }
            return self.fill_window(self.holes - 1 + self.later_holes);
        }

        self.holes -= 1;
        if self.holes > 0 {
            if repaired == 0 {
                self.restart_timer(feedback);
            }
            return self.retransmit(repaired.saturating_add(1));
        }
        self.holes = std::mem::take(&mut self.later_holes);
        self.phase = Phase::Open;
        if self.holes > 0 {
            self.phase = Phase::Disorder {
                duplicates: 0,
                reduced: false,
            };
            self.restart_timer(feedback);
        } else {
            self.grow(returned - self.ahead + 1, feedback);
        }
        self.fill_window(self.holes)
    }

    fn restart_timer(&mut self, feedback: &Feedback) {
        let margin = (4.0 * feedback.round_trip_deviation_s).max(CLOCK_TICK_S);
        let timeout_s = (feedback.round_trip_s + margin).max(MIN_TIMEOUT_S);
        let backed_off = (timeout_s * f64::from(1_u32 << self.backoff)).min(MAX_TIMEOUT_S);
        self.deadline_s = feedback.time_s + backed_off.max(timeout_s);
    }

    fn expired(&self, feedback: &Feedback) -> bool {
        feedback.time_s + feedback.step_s / 2.0 >= self.deadline_s
    }

    fn time_out(&mut self, feedback: &Feedback) -> u32 {
        self.timeouts = self.timeouts.saturating_add(1);
        self.cut_window();
        self.control.timed_out();
        self.window = 1.0;
        self.holes += std::mem::take(&mut self.later_holes);
        self.backoff = (self.backoff + 1).min(10);
        self.restart_timer(feedback);
        self.phase = Phase::GoBack;
        self.ahead = self.in_flight;
        self.in_flight += 1;
        1
    }

    fn go_back<R: Rng + ?Sized>(&mut self, feedback: &Feedback, rng: &mut R) -> u32 {
        // What was in flight at the timeout comes back first, and opens no window.
        let returned = feedback.acknowledged + feedback.lost;
        let stale = returned.min(self.ahead);
        self.ahead -= stale;
        let fresh = returned - stale;
        let mut lost = 0;
        if feedback.lost > 0 {
            let share = f64::from(fresh) / f64::from(returned);
            lost = (random::round(f64::from(feedback.lost) * share, rng) as u32)
                .min(fresh)
                .min(feedback.lost);
            self.holes += feedback.lost - lost;
        }

        // Each burst starts at a hole, and the rest of it is as dense in holes as the span was.
        let density = if C::SELECTIVE {
            1.0
        } else {
            f64::from(self.holes) / f64::from(self.span.max(1))
        };
        let useful = density.max(1.0 / self.window.floor()).min(1.0);
        let arrived = fresh - lost;
        let repaired = (random::round(f64::from(arrived) * useful, rng) as u32).min(self.holes);
        self.duplicates += u64::from(arrived.saturating_sub(repaired));
        if repaired > 0 {
            self.holes -= repaired;
            self.span = self
                .span
                .saturating_sub((f64::from(repaired) / density) as u32);
            self.backoff = 0;
            self.grow(repaired, feedback);
            self.restart_timer(feedback);
        }

        let resent = self.in_flight - self.ahead.min(self.in_flight);
        if self.holes == 0 {
            // What went out past the last hole was new data, as far as there was any.
            let new = u64::from(resent).min(self.unsent);
            self.unsent -= new;
            self.duplicates += u64::from(resent) - new;
            self.phase = Phase::Open;
            return self.fill_window(0);
        }
        // Duplicate acknowledgments start no fast retransmit until the old window is covered.
        if lost > 0 && rng.random::<f64>() >= (1.0 - useful).powf(lost.into()) {
            self.phase = Phase::Stalled { recovering: false };
            return 0;
        }
        let packets = (self.window as u32)
            .min(self.span.max(self.holes))
            .saturating_sub(resent);
        self.in_flight += packets;
        packets
    }

    pub(super) fn window(&self) -> f64 {
        self.window
    }

    pub(super) fn duplicates(&self) -> u64 {
        self.duplicates
    }

    pub(super) fn timeouts(&self) -> u64 {
        self.timeouts.into()
    }

    /// Starts a transfer, keeping the running totals.
    pub(super) fn begin(&mut self, packets: u64) {
        *self = Self {
            unsent: packets,
            duplicates: self.duplicates,
            timeouts: self.timeouts,
            ..Self::default()
        };
    }

    pub(super) fn finished(&self) -> bool {
        self.unsent == 0 && self.in_flight == 0 && self.holes == 0
    }
}

/// Makes a public newtype of [`Tcp`] a source, without exposing how it recovers.
macro_rules! tcp_source {
    ($name:ident) => {
        impl $name {
            /// A connection that has sent nothing yet, and always has data to send.
            pub fn new() -> Self {
                Self::default()
            }
        }

        impl $crate::Source for $name {
            #[inline]
            fn step<R: rand::Rng + ?Sized>(&mut self, feedback: &Feedback, rng: &mut R) -> u64 {
                self.0.step(feedback, rng)
            }

            fn window(&self) -> f64 {
                self.0.window()
            }

            fn duplicates(&self) -> u64 {
                self.0.duplicates()
            }

            fn timeouts(&self) -> u64 {
                self.0.timeouts()
            }
        }

        impl $crate::source::Connection for $name {
            fn begin(&mut self, packets: u64) {
                self.0.begin(packets);
            }

            fn finished(&self) -> bool {
                self.0.finished()
            }
        }
    };
}
pub(super) use tcp_source;
