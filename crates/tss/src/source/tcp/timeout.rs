//! The retransmission timer, and going back to resend when it expires.

use rand::{Rng, RngExt};

use super::{Control, Phase, Tcp};
use crate::{Feedback, random};

/// Each of the first two duplicate acknowledgments releases a packet (RFC 3042).
pub(super) const LIMITED_TRANSMIT: u32 = 2;

impl<C: Control> Tcp<C> {
    pub(super) fn stall(&mut self, recovering: bool, feedback: &Feedback) -> u32 {
        self.holes = self.holes.saturating_add(feedback.lost);
        if self.timer.expired(feedback) {
            self.time_out(feedback)
        } else if recovering {
            self.fill_window(self.holes)
        } else {
            0
        }
    }

    /// Closes the window and resends one packet.
    fn restart(&mut self, phase: Phase, feedback: &Feedback) -> u32 {
        self.timeouts = self.timeouts.saturating_add(1);
        self.cut_window();
        self.control.timed_out();
        self.window = 1.0;
        self.timer.back_off();
        self.timer.restart(feedback);
        self.phase = phase;
        self.ahead = self.in_flight;
        self.in_flight += 1;
        1
    }

    pub(super) fn time_out(&mut self, feedback: &Feedback) -> u32 {
        self.holes = self
            .holes
            .saturating_add(std::mem::take(&mut self.later_holes));
        (self.unseen, self.copies) = (0, 0);
        self.restart(Phase::GoBack, feedback)
    }

    pub(super) fn go_back<R: Rng + ?Sized>(&mut self, feedback: &Feedback, rng: &mut R) -> u32 {
        // What was in flight at the timeout comes back first, and opens no window.
        let returned = feedback.acknowledged + feedback.lost;
        let stale = returned.min(self.ahead);
        self.ahead -= stale;
        let fresh = returned - stale;
        let lost = lost_among(fresh, feedback, rng);
        self.holes = self.holes.saturating_add(feedback.lost - lost);

        // Each burst starts at a hole, and the rest of it is as dense in holes as the span was.
        let density = if C::SELECTIVE {
            1.0
        } else {
            f64::from(self.holes) / f64::from(self.span.max(1))
        };
        let useful = density.max(1.0 / f64::from(self.window as u32)).min(1.0);
        let arrived = fresh - lost;
        let repaired = (random::round(f64::from(arrived) * useful, rng) as u32)
            .min(self.holes)
            .min(arrived);
        self.duplicates += u64::from(arrived - repaired);
        if repaired > 0 {
            self.holes -= repaired;
            self.span = self
                .span
                .saturating_sub((f64::from(repaired) / density) as u32);
            self.timer.restart(feedback);
            self.grow(repaired, feedback);
            self.copies = if self.holes == 0 { self.copies } else { 0 };
        }

        let resent = self.in_flight.saturating_sub(self.ahead);
        if self.holes == 0 {
            // What went out past the last hole was new data, as far as there was any.
            let new = u64::from(resent.saturating_sub(self.copies)).min(self.unsent);
            self.timer.skip(self.copies);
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
        if self.window < 2.0 {
            self.copies = (self.copies + stale - (feedback.lost - lost)).min(LIMITED_TRANSMIT);
        }
        let packets = ((self.window as u32).min(self.span.max(self.holes)) + self.copies)
            .saturating_sub(resent);
        self.in_flight += packets;
        packets
    }

    /// A timeout with nothing lost, as when a queue grows faster than the timer adapts.
    pub(super) fn time_out_spuriously(&mut self, feedback: &Feedback) -> u32 {
        if C::SELECTIVE {
            // A stack with SACK also detects the mistake and undoes it (RFC 5682).
            self.timer.restart(feedback);
            return 0;
        }
        // Copies left from a timeout before this one come back ahead of everything else.
        self.unseen = if self.phase == Phase::Spurious {
            self.copies
        } else {
            0
        };
        (self.span, self.copies) = (self.in_flight - self.unseen - 1, 1);
        let sent = self.restart(Phase::Spurious, feedback);
        self.ahead -= self.unseen;
        sent
    }

    /// The first window comes back, then its copies, then new data.
    pub(super) fn resend_window<R: Rng + ?Sized>(
        &mut self,
        feedback: &Feedback,
        rng: &mut R,
    ) -> u32 {
        let old_copies = (feedback.acknowledged + feedback.lost).min(self.unseen);
        self.unseen -= old_copies;
        let returned = feedback.acknowledged + feedback.lost - old_copies;
        let originals = returned.min(self.ahead);
        let copies = (returned - originals).min(self.copies);
        let new = returned - originals - copies;
        self.ahead -= originals;
        self.copies -= copies;
        let lost = lost_among(new, feedback, rng);
        // A packet is taken to survive in one of its two copies.
        self.duplicates = (self.duplicates + u64::from(old_copies + copies))
            .saturating_sub((feedback.lost - lost).into());

        let mut sent = 0;
        if originals > 0 {
            let before = self.window as u32;
            self.grow(originals, feedback);
            self.timer.restart(feedback);
            let allowed = originals + (self.window as u32 - before);
            let copies = allowed.min(self.span);
            self.span -= copies;
            self.copies += copies;
            self.in_flight += copies;
            sent = copies + self.send(allowed - copies);
        }
        if self.ahead == 0 && self.copies == 0 {
            self.phase = Phase::Open;
            self.timer.skip(0);
            self.in_flight += new;
            return sent
                + self.step_in_trouble(
                    Feedback {
                        acknowledged: new - lost,
                        lost,
                        marked: 0,
                        ..*feedback
                    },
                    rng,
                );
        }
        if self.ahead == 0 && self.in_flight > self.copies && self.timer.outrun(feedback) {
            // The copies delay the new data behind them into a second timeout.
            return sent + self.time_out_spuriously(feedback);
        }
        sent
    }
}

/// How many of the step's losses fall among `part` of what came back in it.
fn lost_among<R: Rng + ?Sized>(part: u32, feedback: &Feedback, rng: &mut R) -> u32 {
    let Feedback {
        acknowledged, lost, ..
    } = *feedback;
    if lost == 0 {
        return 0;
    }
    let expected = f64::from(lost) * f64::from(part) / f64::from(acknowledged + lost);
    (random::round(expected, rng) as u32).clamp(part.saturating_sub(acknowledged), part.min(lost))
}
