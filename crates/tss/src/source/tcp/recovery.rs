//! Repairing losses on duplicate acknowledgments.

use rand::{Rng, RngExt};

use super::timeout::LIMITED_TRANSMIT;
use super::{Control, Phase, Tcp};
use crate::{Feedback, random};

const DUPLICATE_THRESHOLD: u32 = 3;

impl<C: Control> Tcp<C> {
    pub(super) fn enter_reduced(&mut self) -> u32 {
        self.phase = Phase::Reduced;
        self.ahead = self.in_flight + 1;
        self.fill_window(0)
    }

    pub(super) fn stay_reduced(&mut self, feedback: &Feedback) -> u32 {
        if feedback.acknowledged > 0 {
            self.timer
                .acknowledge(feedback.acknowledged, self.in_flight, feedback);
        }
        self.ahead = self
            .ahead
            .saturating_sub(feedback.acknowledged + feedback.lost);
        if self.ahead == 0 {
            self.phase = Phase::Open;
        }
        self.fill_window(0)
    }

    pub(super) fn first_loss<R: Rng + ?Sized>(&mut self, feedback: &Feedback, rng: &mut R) -> u32 {
        let Feedback {
            acknowledged, lost, ..
        } = *feedback;
        let reduced = self.phase == Phase::Reduced;
        if reduced && C::SELECTIVE && self.in_flight > 0 {
            self.unsent = self.unsent.saturating_add(lost.into());
            return self.stay_reduced(feedback);
        }
        // The acknowledgments that precede the step's first loss are ordinary ones.
        let uniform = rng.random::<f64>();
        let share = 1.0
            - if lost == 1 {
                uniform
            } else {
                uniform.powf(1.0 / f64::from(lost))
            };
        let before = ((f64::from(acknowledged + 1) * share) as u32).min(acknowledged);
        let after = acknowledged - before;
        self.advance(before, feedback);
        let sent = self.fill_window(after + lost);

        self.holes = lost;
        self.timer.start_if_new(feedback);
        sent + self.disorder(0, after, reduced, feedback)
    }

    /// Takes in `more` duplicate acknowledgments, after those `seen`.
    pub(super) fn disorder(
        &mut self,
        seen: u32,
        more: u32,
        reduced: bool,
        feedback: &Feedback,
    ) -> u32 {
        let limited = if self.unseen > DUPLICATE_THRESHOLD {
            0
        } else {
            LIMITED_TRANSMIT - seen
        };
        let sent = self.send(more.min(limited));
        self.span = self.window as u32;
        if seen + more < DUPLICATE_THRESHOLD {
            self.phase = Phase::Disorder {
                duplicates: (seen + more) as u8,
                reduced,
            };
            return sent
                + if self.timer.expired(feedback) {
                    self.time_out(feedback)
                } else {
                    0
                };
        }
        if !reduced {
            self.cut_window();
        }
        self.timer.restart(feedback);
        if C::SELECTIVE {
            self.unsent = self
                .unsent
                .saturating_add(std::mem::take(&mut self.holes).into());
            let retransmission = self.send(1);
            return sent + retransmission + self.enter_reduced();
        }
        sent + self.retransmit(0)
    }

    /// Resends the first hole.
    fn retransmit(&mut self, repaired: u8) -> u32 {
        self.phase = Phase::Recovery { repaired };
        self.in_flight += 1;
        self.ahead = self.in_flight;
        1 + self.inflate()
    }

    /// Sends the new data that duplicate acknowledgments have made room for.
    fn inflate(&mut self) -> u32 {
        let unseen = if self.later_holes == 0 {
            self.unseen
        } else {
            0
        };
        let sent = self.fill_window((self.holes - 1 + self.later_holes).saturating_add(unseen));
        self.span = self.span.saturating_add(sent);
        sent
    }

    pub(super) fn recover<R: Rng + ?Sized>(
        &mut self,
        repaired: u8,
        feedback: &Feedback,
        rng: &mut R,
    ) -> u32 {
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
        let own = match (repaired == 0, answered) {
            (true, false) => lost,
            (true, true) if lost > 0 => {
                let share = f64::from(self.ahead - 1) / f64::from(returned - 1);
                (random::round(f64::from(lost) * share, rng) as u32).min(lost)
            }
            _ => 0,
        };
        self.holes = self.holes.saturating_add(own);
        self.unseen = match self.later_holes {
            0 if lost > own => 0,
            0 => self.unseen,
            _ => self.unseen.saturating_add(acknowledged),
        };
        self.later_holes = self.later_holes.saturating_add(lost - own);

        if lost_again {
            self.holes = self
                .holes
                .saturating_add(std::mem::take(&mut self.later_holes));
            self.phase = Phase::Stalled { recovering: true };
            return self.fill_window(self.holes);
        }
        if !answered {
            self.ahead -= returned;
            let late = if repaired < 2 {
                self.timer.outrun(feedback)
            } else {
                self.timer.expired(feedback)
            };
            return if late {
                self.time_out(feedback)
            } else {
                self.inflate()
            };
        }
        self.holes -= 1;
        if self.holes == 0 {
            return self.leave_recovery(returned - self.ahead + 1, feedback, rng);
        }
        if repaired == 0 {
            self.timer.restart(feedback);
        }
        self.retransmit(repaired.saturating_add(1))
    }

    fn leave_recovery<R: Rng + ?Sized>(
        &mut self,
        acknowledged: u32,
        feedback: &Feedback,
        rng: &mut R,
    ) -> u32 {
        self.timer.restart(feedback);
        self.timer.skip(0);
        self.holes = std::mem::take(&mut self.later_holes);
        if self.holes == 0 {
            self.phase = Phase::Open;
            self.unseen = 0;
            self.grow(acknowledged, feedback);
        } else if rng.random::<f64>() * self.window < f64::from(self.holes) {
            // The hole is the very next packet, for which RFC 6582 allows no fast retransmit.
            self.phase = Phase::Stalled { recovering: false };
        } else {
            self.phase = Phase::Disorder {
                duplicates: 0,
                reduced: false,
            };
        }
        self.fill_window(self.holes.saturating_add(self.unseen))
    }
}
