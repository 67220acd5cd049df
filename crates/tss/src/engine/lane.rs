//! The two ends of a lane: out of its source, and back from its last link.

use std::ops::Range;

use rand::Rng;

use super::Wires;
use crate::plan::LanePlan;
use crate::random::Stream;

#[derive(Debug, Clone)]
pub(super) struct Lane {
    bundle: u32,
    /// Its ring in `Wires::returning`, with a cell for each whole step of delay.
    line: Range<u32>,
    cursor: u32,
    /// The share of packets that take one step more, and the carry of that division, over 2³².
    late_share: u32,
    carry: u32,
    late: u32,
    /// What its bundle has sent and it has yet to let out, and the steps left for that.
    unsent: u32,
    steps_left: u32,
    /// A linear congruential generator, of which only the top bits are used.
    dither: u32,
    /// The variance of each packet sent.
    scv: f32,
    /// The chance that a packet takes this lane, given that it takes no earlier one.
    pub chance: f32,
}

impl Lane {
    pub(super) fn new(plan: &LanePlan, line_start: u32, rng: &mut Stream) -> Self {
        // One step passes before the bundle reads what the last link delivered.
        let steps = plan.return_steps - 1.0;
        let carry = rng.next_u32();
        Self {
            bundle: plan.bundle,
            line: line_start..line_start + steps as u32,
            cursor: line_start,
            late_share: (steps.fract() * 2_f64.powi(32)) as u32,
            carry,
            late: 0,
            unsent: 0,
            steps_left: 0,
            dither: carry,
            scv: 0.0,
            chance: 0.0,
        }
    }

    pub(super) fn line_end(&self) -> u32 {
        self.line.end
    }

    /// Takes `packets` to be let out evenly over `steps`, beginning with this one.
    #[inline]
    pub(super) fn send(&mut self, packets: u32, scv: f32, steps: u32) {
        (self.unsent, self.scv, self.steps_left) = (packets, scv, steps);
        if steps > 1 {
            // A regular carry could lock onto the stride and make the same packets late each time.
            self.carry = self.dither.rotate_left(8);
        }
    }

    #[inline]
    fn release(&mut self) -> u32 {
        // Rounding at random keeps a lone packet from always being last.
        self.dither = self
            .dither
            .wrapping_mul(747_796_405)
            .wrapping_add(2_891_336_453);
        let steps = self.steps_left.max(1);
        let dither = ((u64::from(self.dither) * u64::from(steps)) >> 32) as u32;
        let packets = (self.unsent + dither) / steps;
        self.unsent -= packets;
        self.steps_left = steps - 1;
        packets
    }

    #[inline]
    fn delay(&mut self, delivered: u32, returning: &mut [u32]) -> u32 {
        let late = u64::from(delivered) * u64::from(self.late_share) + u64::from(self.carry);
        self.carry = late as u32;
        let late = (late >> 32) as u32;
        let entering = delivered - late + std::mem::replace(&mut self.late, late);
        if self.line.is_empty() {
            return entering;
        }
        let leaving = std::mem::replace(&mut returning[self.cursor as usize], entering);
        self.cursor = if self.cursor + 1 == self.line.end {
            self.line.start
        } else {
            self.cursor + 1
        };
        leaving
    }
}

impl Wires {
    /// Brings the acknowledgments a step nearer to their bundles.
    pub(super) fn return_acknowledgments(&mut self) {
        for (lane, &delivered) in self.lanes.iter_mut().zip(&self.delivered) {
            self.returned[lane.bundle as usize].acknowledged +=
                lane.delay(delivered, &mut self.returning);
        }
    }

    /// Sets out this step's packets for the first links.
    pub(super) fn release_packets(&mut self) {
        for ((lane, output), variance) in self
            .lanes
            .iter_mut()
            .zip(&mut self.outputs)
            .zip(&mut self.variances)
        {
            *output = lane.release();
            *variance = *output as f32 * lane.scv;
        }
    }
}
