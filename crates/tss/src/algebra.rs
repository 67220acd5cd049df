//! The first two moments of traffic as it leaves a queue, merges and splits.
//!
//! Equation numbers are those of Kochut's dissertation, *Timestep Stochastic Simulation of
//! Computer Networks using Diffusion Approximation*.
//!
//! ```
//! use tss::algebra::Renewal;
//!
//! let clock = Renewal::new(1.0, 0.0)?;
//! let merged = Renewal::merge_stationary_interval(&[clock, clock]);
//! assert!((merged.scv() - 1.0 / 3.0).abs() < 1e-12);
//! # Ok::<(), tss::Error>(())
//! ```

use crate::{Error, check};

/// A stream of packets described by its rate and the squared coefficient of variation of its gaps.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Renewal {
    pub(crate) rate: f64,
    pub(crate) scv: f64,
}

impl Renewal {
    const SILENT: Self = Self {
        rate: 0.0,
        scv: 0.0,
    };

    /// A stream of `rate` packets per unit of time, which may be zero.
    ///
    /// # Errors
    ///
    /// Unless `rate` is from 0 to 10¹⁵⁰, and `scv` from 0 to [`MAX_SCV`](crate::MAX_SCV).
    pub fn new(rate: f64, scv: f64) -> Result<Self, Error> {
        // Leaves room to add any number of rates without overflow.
        const MAX_RATE: f64 = 1e150;
        let rate = check::at_most("rate", check::non_negative("rate", rate)?, MAX_RATE)?;
        Ok(Self {
            rate,
            scv: check::scv("scv", scv)?,
        })
    }

    /// Packets per unit of time.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The variance of a gap over its squared mean.
    pub fn scv(&self) -> f64 {
        self.scv
    }

    /// The departures of a queue, by Marshall's relation (4.2).
    ///
    /// A gap is one `service` time, preceded with `empty_probability` by an idle period.
    /// `idle` gives the reciprocal of that period's mean, and its variability.
    ///
    /// # Errors
    ///
    /// If either rate is zero, or `empty_probability` is not between 0 and 1.
    pub fn departures(service: Self, idle: Self, empty_probability: f64) -> Result<Self, Error> {
        check::positive("the service rate", service.rate)?;
        check::positive("the reciprocal of the mean idle period", idle.rate)?;
        let p = check::probability("empty_probability", empty_probability)?;
        if p == 0.0 {
            return Ok(service);
        }
        // In units of the longer of the two means, so that no square overflows.
        let slower = service.rate.min(idle.rate);
        let (s, h) = (slower / service.rate, slower / idle.rate);
        let mean = s + p * h;
        let scv =
            service.scv * (s / mean).powi(2) + (p * h / mean) * (h / mean) * (idle.scv + 1.0 - p);
        Ok(Self {
            rate: slower / mean,
            scv,
        })
    }

    /// The packets that take a branch chosen independently with `probability` (4.15).
    ///
    /// # Errors
    ///
    /// If `probability` is not between 0 and 1.
    pub fn split(self, probability: f64) -> Result<Self, Error> {
        let q = check::probability("probability", probability)?;
        Ok(Self {
            rate: self.rate * q,
            scv: split_scv(self.scv, q),
        })
    }

    /// The superposition as a queue in heavy traffic sees it (4.3).
    pub fn merge_asymptotic(streams: &[Self]) -> Self {
        let rate: f64 = streams.iter().map(Self::rate).sum();
        if rate == 0.0 {
            return Self::SILENT;
        }
        Self {
            rate,
            scv: streams.iter().map(|s| s.rate / rate * s.scv).sum(),
        }
    }

    /// The superposition by the stationary-interval method (4.4 to 4.12), which matches the moments
    /// of a single gap. The streams are merged pair by pair, in order.
    pub fn merge_stationary_interval(streams: &[Self]) -> Self {
        streams.iter().copied().fold(Self::SILENT, merge_pair)
    }

    /// Albin's blend of the two (4.13, 4.14), for a queue that serves at `service_rate`.
    ///
    /// # Errors
    ///
    /// If `service_rate` is not finite and above zero.
    pub fn merge_albin(streams: &[Self], service_rate: f64) -> Result<Self, Error> {
        check::positive("service_rate", service_rate)?;
        let asymptotic = Self::merge_asymptotic(streams);
        let rate = asymptotic.rate;
        if rate == 0.0 || rate >= service_rate {
            return Ok(asymptotic);
        }
        let concentration: f64 = streams.iter().map(|s| (s.rate / rate).powi(2)).sum();
        let weight = 1.0 / (1.0 + 6.0 * (1.0 - rate / service_rate).powf(2.2) / concentration);
        let interval = Self::merge_stationary_interval(streams);
        Ok(Self {
            rate,
            scv: weight * asymptotic.scv + (1.0 - weight) * interval.scv,
        })
    }
}

pub(crate) fn split_scv(scv: f64, probability: f64) -> f64 {
    probability * scv + 1.0 - probability
}

/// The chance G(t) that no packet comes within t of a random instant: 1 − rate·t up to
/// `shift`, and from there a sum of terms weight·exp(−decay·(t − shift)).
struct ResidualGap {
    rate: f64,
    shift: f64,
    terms: [(f64, f64); 2],
}

impl ResidualGap {
    /// A balanced hyperexponential gap (4.6) or a shifted exponential one (4.8).
    fn new(rate: f64, scv: f64) -> Self {
        if scv >= 1.0 {
            let root = ((scv - 1.0) / (scv + 1.0)).sqrt();
            let slow = 2.0 / ((scv + 1.0) * (1.0 + root));
            let terms = [(0.5, rate * (1.0 + root)), (0.5, rate * slow)];
            return Self {
                rate,
                shift: 0.0,
                terms,
            };
        }
        let deviation = scv.sqrt();
        let tail = if scv > 0.0 {
            (deviation, rate / deviation)
        } else {
            (0.0, 1.0)
        };
        Self {
            rate,
            shift: (1.0 - deviation) / rate,
            terms: [tail, (0.0, 1.0)],
        }
    }
}

/// Evaluates 2·∫G₁G₂ at a total rate of 1. Equations (4.9) to (4.11) are the cases of this
/// integral, and (4.11) is misprinted.
fn merge_pair(first: Renewal, second: Renewal) -> Renewal {
    let rate = first.rate + second.rate;
    if first.rate.min(second.rate) <= rate * f64::EPSILON {
        return Renewal {
            rate,
            ..if first.rate > second.rate {
                first
            } else {
                second
            }
        };
    }
    let [a, b] = [first, second].map(|s| ResidualGap::new(s.rate / rate, s.scv));
    let (early, late) = if a.shift <= b.shift { (a, b) } else { (b, a) };
    let (d, gap) = (early.shift, late.shift - early.shift);

    let mut integral = d - d * d / 2.0 + early.rate * late.rate * d.powi(3) / 3.0;
    for (weight, decay) in early.terms {
        let x = decay * gap;
        let (fallen, left) = (-(-x).exp_m1(), (-x).exp());
        let ramp = (1.0 - late.rate * d) * fallen - late.rate * (fallen - x * left) / decay;
        let tails: f64 = late
            .terms
            .iter()
            .map(|(w, other)| w / (decay + other))
            .sum();
        integral += weight * (ramp / decay + left * tails);
    }
    Renewal {
        rate,
        scv: (2.0 * integral - 1.0).max(0.0),
    }
}
