//! Controlled delay (RFC 8289), alone and with a queue for each flow (RFC 8290).

use rand::Rng;

use super::definition::Discipline;
use super::offer::{Departures, Offer, Verdict};
use crate::{Error, check};

/// Dropping that resumes within this many intervals continues at about its last rate.
const INTERVALS_REMEMBERED: f64 = 16.0;

/// Controlled delay (RFC 8289). Once packets have waited longer than a target for a whole interval,
/// it drops at the head, more and more often, until one has not.
///
/// The default has a target of 5 ms and an interval of 100 ms, and marks where it can.
#[derive(Debug, Clone, PartialEq)]
pub struct Codel {
    pub(crate) target_s: f64,
    pub(crate) interval_s: f64,
    pub(crate) ecn: bool,
    /// While the wait is above the target, the time at which it will have been so for an interval.
    too_long_s: Option<f64>,
    dropping: bool,
    next_drop_s: f64,
    /// The RFC's `count`, which sets the rate of drops, and its value when dropping began.
    count: f64,
    first_count: f64,
}

impl Default for Codel {
    fn default() -> Self {
        Self {
            target_s: 0.005,
            interval_s: 0.1,
            ecn: true,
            too_long_s: None,
            dropping: false,
            next_drop_s: f64::NEG_INFINITY,
            count: 0.0,
            first_count: 0.0,
        }
    }
}

impl Codel {
    /// CoDel with this target and interval, which marks where it can.
    ///
    /// # Errors
    ///
    /// If either time is not finite and above zero.
    pub fn new(target_s: f64, interval_s: f64) -> Result<Self, Error> {
        Ok(Self {
            target_s: check::positive("target_s", target_s)?,
            interval_s: check::positive("interval_s", interval_s)?,
            ..Self::default()
        })
    }

    /// Whether packets of ECN flows are marked and not dropped.
    #[must_use]
    pub fn with_ecn(self, ecn: bool) -> Self {
        Self { ecn, ..self }
    }

    /// Drops at each time that the control law sets before `end_s`, up to `most` times.
    fn drop_until(&mut self, end_s: f64, most: u64) -> u64 {
        if self.next_drop_s >= end_s {
            return 0;
        }
        // The gaps are interval / √count, so that √count grows in a straight line.
        let root = (self.count + 0.5).sqrt();
        let reached = root + (end_s - self.next_drop_s) / (2.0 * self.interval_s);
        let drops = (((reached - root) * (reached + root)) as u64)
            .saturating_add(1)
            .min(most);
        self.count += drops as f64;
        self.next_drop_s += 2.0 * self.interval_s * ((self.count + 0.5).sqrt() - root);
        drops
    }
}

impl Discipline for Codel {
    fn admit<R: Rng + ?Sized>(&mut self, _: &Offer, _: &mut R) -> Verdict {
        Verdict::default()
    }

    fn dequeue<R: Rng + ?Sized>(&mut self, departures: &Departures, _: &mut R) -> Verdict {
        let (start_s, end_s) = (
            departures.time_s(),
            departures.time_s() + departures.step_s(),
        );
        // It never drops when at most one packet would be left.
        if departures.shortest_wait_s() < self.target_s
            || departures.queue() + departures.packets() <= 2
        {
            (self.too_long_s, self.dropping) = (None, false);
            return Verdict::default();
        }
        let too_long_s = *self.too_long_s.get_or_insert(start_s + self.interval_s);
        if !self.dropping && too_long_s < end_s {
            let (now_s, drops) = (too_long_s.max(start_s), self.count - self.first_count);
            let recent = now_s - self.next_drop_s < INTERVALS_REMEMBERED * self.interval_s;
            self.first_count = if drops > 1.0 && recent { drops } else { 1.0 };
            (self.count, self.next_drop_s, self.dropping) = (self.first_count - 1.0, now_s, true);
        }
        match self.dropping {
            true => Verdict::signal(self.drop_until(end_s, departures.packets()), self.ecn),
            false => Verdict::default(),
        }
    }

    fn label(&self) -> String {
        format!(
            "codel {} {} ecn={}",
            self.target_s, self.interval_s, self.ecn
        )
    }
}

/// FQ-CoDel (RFC 8290): queues that share the link equally, each under its own [`Codel`].
///
/// Flows are assigned to the queues in rotation, so no two share one until there are more flows
/// than queues. The default has 1,024.
#[derive(Debug, Clone, PartialEq)]
pub struct FqCodel {
    pub(crate) codel: Codel,
    pub(crate) queues: usize,
}

impl Default for FqCodel {
    fn default() -> Self {
        Self {
            codel: Codel::default(),
            queues: 1024,
        }
    }
}

impl FqCodel {
    /// This many queues, each with a copy of `codel`.
    ///
    /// # Errors
    ///
    /// If `queues` is zero.
    pub fn new(codel: Codel, queues: usize) -> Result<Self, Error> {
        check::positive("queues", queues as f64)?;
        Ok(Self { codel, queues })
    }
}

impl Discipline for FqCodel {
    fn admit<R: Rng + ?Sized>(&mut self, offer: &Offer, rng: &mut R) -> Verdict {
        self.codel.admit(offer, rng)
    }

    fn dequeue<R: Rng + ?Sized>(&mut self, departures: &Departures, rng: &mut R) -> Verdict {
        self.codel.dequeue(departures, rng)
    }

    fn queues(&self) -> usize {
        self.queues
    }

    fn label(&self) -> String {
        format!("fq_{} queues={}", self.codel.label(), self.queues)
    }
}
