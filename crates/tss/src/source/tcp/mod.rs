//! What every TCP shares: slow start, loss recovery and the retransmission timer.
//!
//! The network returns packets in the order sent, so counts can stand for sequence numbers: a
//! packet has come back once as many have as were in flight when it left. The state therefore
//! has a fixed size, and a step costs the same for any window and any number of losses.

mod recovery;
mod timeout;
mod timer;

use std::fmt::Debug;

use rand::Rng;

use super::{Feedback, Source};
use crate::MAX_PACKETS;
use timer::Timer;

const INITIAL_WINDOW: f64 = 2.0;

/// The part in which TCP variants differ.
pub(super) trait Control: Debug + Clone + Default {
    /// Whether SACK repairs all of a window's losses in one round trip.
    const SELECTIVE: bool;

    /// The window after acknowledgments in congestion avoidance.
    fn grown(&mut self, window: f64, acknowledged: f64, feedback: &Feedback) -> f64;

    /// The window after congestion.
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
    /// The window was cut and nothing needs repair. It stays put until `ahead` have come back.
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
    /// A packet is missing that only the timer will resend.
    Stalled {
        recovering: bool,
    },
    /// After a timeout: slow start from the first hole, resending what follows it.
    GoBack,
    /// After a timeout with nothing lost: the whole window goes out a second time.
    Spurious,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Tcp<C> {
    window: f64,
    /// Packets never sent, and with SACK those to send again.
    unsent: u64,
    timer: Timer,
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
    /// Packets that arrived behind a later hole. Their duplicate acknowledgments were spent on
    /// the recovery before, so they count against the window until that hole is repaired.
    unseen: u32,
    /// The packets that a timeout would resend.
    span: u32,
    /// Needless copies in flight after a timeout.
    copies: u32,
    timeouts: u32,

    phase: Phase,
    control: C,
}

impl<C: Control> Default for Tcp<C> {
    fn default() -> Self {
        Self {
            window: INITIAL_WINDOW,
            unsent: u64::MAX,
            timer: Timer::default(),
            duplicates: 0,
            threshold: f32::INFINITY,
            in_flight: 0,
            ahead: 0,
            holes: 0,
            later_holes: 0,
            unseen: 0,
            span: 0,
            copies: 0,
            timeouts: 0,

            phase: Phase::Open,
            control: C::default(),
        }
    }
}

impl<C: Control> Tcp<C> {
    #[inline]
    pub(super) fn step<R: Rng + ?Sized>(&mut self, feedback: &Feedback, rng: &mut R) -> u64 {
        let Feedback {
            acknowledged,
            lost,
            marked,
            ..
        } = *feedback;
        if acknowledged | lost == 0 {
            if self.in_flight | self.holes > 0 && self.timer.is_far_off(feedback) {
                return 0;
            }
        } else if lost | marked == 0 && matches!(self.phase, Phase::Open) {
            self.in_flight = self.in_flight.saturating_sub(acknowledged);
            self.advance(acknowledged, feedback);
            return self.fill_window(0).into();
        }
        self.step_in_trouble(*feedback, rng).into()
    }

    #[inline(never)]
    fn step_in_trouble<R: Rng + ?Sized>(&mut self, feedback: Feedback, rng: &mut R) -> u32 {
        let Feedback {
            acknowledged,
            lost,
            marked,
            ..
        } = feedback;
        let feedback = &feedback;
        self.in_flight = self
            .in_flight
            .saturating_sub(acknowledged.saturating_add(lost));
        match self.phase {
            Phase::Open | Phase::Reduced if lost > 0 => self.first_loss(feedback, rng),
            Phase::Open if marked > 0 => {
                self.timer.restart(feedback);
                self.cut_window();
                self.enter_reduced()
            }
            Phase::Open
                if acknowledged == 0 && self.in_flight > 0 && self.timer.outrun(feedback) =>
            {
                self.time_out_spuriously(feedback)
            }
            Phase::Open => {
                self.advance(acknowledged, feedback);
                self.fill_window(0)
            }
            Phase::Reduced => self.stay_reduced(feedback),
            Phase::Disorder {
                duplicates,
                reduced,
            } => {
                self.holes = self.holes.saturating_add(lost);
                self.disorder(duplicates.into(), acknowledged, reduced, feedback)
            }
            Phase::Recovery { repaired } => self.recover(repaired, feedback, rng),
            Phase::Stalled { recovering } => self.stall(recovering, feedback),
            Phase::GoBack => self.go_back(feedback, rng),
            Phase::Spurious => self.resend_window(feedback, rng),
        }
    }

    /// Takes in acknowledgments of new data.
    #[inline]
    fn advance(&mut self, acknowledged: u32, feedback: &Feedback) {
        if acknowledged > 0 {
            self.timer
                .acknowledge(acknowledged, self.in_flight, feedback);
            self.grow(acknowledged, feedback);
        }
    }

    #[inline]
    fn grow(&mut self, acknowledged: u32, feedback: &Feedback) {
        let mut acknowledged = f64::from(acknowledged);
        let threshold = f64::from(self.threshold);
        if self.window < threshold {
            let doubling = acknowledged.min(f64::from((threshold - self.window) as u32).max(1.0));
            self.window = (self.window + doubling).min(MAX_PACKETS as f64);
            acknowledged -= doubling;
            if acknowledged == 0.0 {
                return;
            }
        }
        self.window = self.control.grown(self.window, acknowledged, feedback);
    }

    /// Sends new data until the window is used. `gone` packets still count against it.
    #[inline]
    fn fill_window(&mut self, gone: u32) -> u32 {
        self.send((self.window as u32).saturating_sub(self.in_flight.saturating_add(gone)))
    }

    #[inline]
    fn send(&mut self, allowed: u32) -> u32 {
        let packets = u64::from(allowed).min(self.unsent);
        self.unsent -= packets;
        self.in_flight += packets as u32;
        packets as u32
    }

    fn cut_window(&mut self) {
        self.window = self.control.reduced(self.window).max(1.0);
        self.threshold = (self.window as u32).max(2) as f32;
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
