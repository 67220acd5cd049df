//! The UDP sources of the dissertation's sections 5.1 and 5.2.

use std::sync::Arc;

use rand::{Rng, RngExt};

use super::definition::Source;
use super::feedback::Feedback;
use crate::algebra::Renewal;
use crate::random::RenewalCount;
use crate::{Error, check};

/// A renewal count that starts at a random phase, so that equal flows do not send in step.
#[derive(Debug, Clone, Default, PartialEq)]
struct Emitter(Option<RenewalCount>);

impl Emitter {
    fn emit<R: Rng + ?Sized>(&mut self, mean: f64, scv: f64, rng: &mut R) -> u64 {
        self.0
            .get_or_insert_with(|| RenewalCount::with_phase(rng.random()))
            .draw(mean, scv, rng)
    }
}

fn sending(rate_pps: f64, scv: f64) -> Result<Renewal, Error> {
    Renewal::new(check::non_negative("rate_pps", rate_pps)?, scv)
}

/// A source whose rate and variability depend on time alone.
#[derive(Debug, Clone, PartialEq)]
pub struct Udp {
    pub(crate) sending: Renewal,
    pub(crate) schedule: Arc<Vec<(f64, Renewal)>>,
    next_change: usize,
    emitter: Emitter,
}

impl Udp {
    /// Sends `rate_pps` packets a second. An `scv` of 0 is a constant rate, and 1 is Poisson.
    ///
    /// # Errors
    ///
    /// Unless `rate_pps` is from 0 to 10¹⁵⁰, and `scv` from 0 to [`MAX_SCV`](crate::MAX_SCV).
    pub fn new(rate_pps: f64, scv: f64) -> Result<Self, Error> {
        let sending = sending(rate_pps, scv)?;
        Ok(Self {
            sending,
            schedule: Arc::default(),
            next_change: 0,
            emitter: Emitter::default(),
        })
    }

    /// Changes the rate and variability at `at_s`.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), and if `at_s` is negative, not finite or not after the last
    /// change.
    pub fn with_rate_change(mut self, at_s: f64, rate_pps: f64, scv: f64) -> Result<Self, Error> {
        let at_s = check::next_change(self.schedule.last().map(|change| change.0), at_s)?;
        Arc::make_mut(&mut self.schedule).push((at_s, sending(rate_pps, scv)?));
        Ok(self)
    }
}

impl Source for Udp {
    const REACTIVE: bool = false;

    fn step<R: Rng + ?Sized>(&mut self, feedback: &Feedback, rng: &mut R) -> u64 {
        // Integrating the rate keeps a burst that is shorter than the step.
        let (mut mean, mut elapsed) = (0.0, 0.0);
        while let Some(&(at_s, sending)) = self.schedule.get(self.next_change)
            && at_s < feedback.time_s + feedback.step_s
        {
            let until = (at_s - feedback.time_s).clamp(0.0, feedback.step_s);
            mean += self.sending.rate * (until - elapsed);
            (elapsed, self.sending) = (until, sending);
            self.next_change += 1;
        }
        mean += self.sending.rate * (feedback.step_s - elapsed);
        self.emitter.emit(mean, self.sending.scv, rng)
    }

    fn scv(&self) -> f64 {
        self.sending.scv
    }

    fn set_rate(&mut self, rate_pps: f64) -> bool {
        self.sending.rate = rate_pps;
        true
    }

    fn label(&self) -> String {
        let changes = self.schedule.iter().copied();
        let rates = [(0.0, self.sending)].into_iter().chain(changes);
        rates.fold("udp".into(), |label, (at_s, Renewal { rate, scv })| {
            format!("{label} {at_s} {rate} {scv}")
        })
    }
}

/// A source that switches between two rates on the round trip that it measures.
#[derive(Debug, Clone, PartialEq)]
pub struct AdaptiveUdp {
    pub(crate) high: Renewal,
    pub(crate) low: Renewal,
    pub(crate) low_round_trip_s: f64,
    pub(crate) high_round_trip_s: f64,
    slowed: bool,
    emitter: Emitter,
}

impl AdaptiveUdp {
    /// Starts at the high rate, takes the low rate when the round trip exceeds
    /// `high_round_trip_s`, and the high rate again when it falls under `low_round_trip_s`.
    /// Gaps are exponential.
    ///
    /// # Errors
    ///
    /// Unless each value is finite and above zero, each high value is above its low one, and the
    /// rates are at most 10¹⁵⁰.
    pub fn new(
        low_rate_pps: f64,
        high_rate_pps: f64,
        low_round_trip_s: f64,
        high_round_trip_s: f64,
    ) -> Result<Self, Error> {
        // A source that fell silent would never measure the round trip again.
        check::positive("low_rate_pps", low_rate_pps)?;
        check::positive("high_rate_pps", high_rate_pps)?;
        check::ordered(
            ("low_rate_pps", low_rate_pps),
            ("high_rate_pps", high_rate_pps),
        )?;
        check::positive("low_round_trip_s", low_round_trip_s)?;
        check::positive("high_round_trip_s", high_round_trip_s)?;
        check::ordered(
            ("low_round_trip_s", low_round_trip_s),
            ("high_round_trip_s", high_round_trip_s),
        )?;
        Ok(Self {
            high: sending(high_rate_pps, 1.0)?,
            low: sending(low_rate_pps, 1.0)?,
            low_round_trip_s,
            high_round_trip_s,
            slowed: false,
            emitter: Emitter::default(),
        })
    }

    /// Sets the variability of the gaps at the low rate and at the high rate.
    ///
    /// # Errors
    ///
    /// Unless both are from 0 to [`MAX_SCV`](crate::MAX_SCV).
    pub fn with_scvs(mut self, low_scv: f64, high_scv: f64) -> Result<Self, Error> {
        self.low.scv = check::scv("low_scv", low_scv)?;
        self.high.scv = check::scv("high_scv", high_scv)?;
        Ok(self)
    }

    fn sending(&self) -> Renewal {
        if self.slowed { self.low } else { self.high }
    }
}

impl Source for AdaptiveUdp {
    fn step<R: Rng + ?Sized>(&mut self, feedback: &Feedback, rng: &mut R) -> u64 {
        if feedback.round_trip_s > self.high_round_trip_s {
            self.slowed = true;
        } else if feedback.round_trip_s < self.low_round_trip_s {
            self.slowed = false;
        }
        let Renewal { rate, scv } = self.sending();
        self.emitter.emit(rate * feedback.step_s, scv, rng)
    }

    fn scv(&self) -> f64 {
        self.sending().scv
    }

    fn label(&self) -> String {
        let (low, high) = (self.low, self.high);
        format!(
            "udp_adaptive {} {} {} {} {} {}",
            low.rate, low.scv, high.rate, high.scv, self.low_round_trip_s, self.high_round_trip_s
        )
    }
}
